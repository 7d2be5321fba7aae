"""Which sections a report has, and the analyses behind them."""

from dataclasses import dataclass, field
from typing import Any

from app.analysis.options import Options
from app.analysis.result import Result
from app.elicitation.records import recorded
from app.errors import AlphacutError
from app.model.sources import Deviate, Law, MissionTime, Uncertain
from app.report.subject import SECTION_KEYS, SectionKey, Subject, quantities

MOST_SCENARIOS = 50
LISTED_SETS = 1000

ANALYSES: dict[SectionKey, Options] = {
    "bands": Options(alpha_levels=11),
    "rankings": Options(importance=True),
    "cut_sets": Options(cut_sets=LISTED_SETS),
    "lifetime": Options(lifetime=True, time_points=401),
    "uncertainty": Options(uncertainty=True),
}
"""Those that need a model small enough for exact analysis."""


class UnansweredError(AlphacutError):
    """An analysis gave no result, for the reasons that this holds."""


@dataclass
class Answers:
    """By the name of each analysis, its result as data or why there is none."""

    found: dict[str, dict[str, Any] | AlphacutError] = field(default_factory=dict)
    cautions: tuple[str, ...] = ()
    """The model's. The first page has them, so the sections do not repeat them."""

    def has(self, name: str) -> bool:
        return isinstance(self.found.get(name), dict)

    def data(self, name: str) -> dict[str, Any]:
        found = self.found[name]
        if isinstance(found, AlphacutError):
            raise UnansweredError(found.problems)
        return found

    def result(self, name: str) -> Result:
        data = self.data(name)
        notes = [note for note in data.get("notes", ()) if note not in self.cautions]
        return Result.model_validate(data | {"notes": notes})

    def results(self) -> list[Result]:
        names = (name for name, one in self.found.items() if self.has(name))
        return [self.result(name) for name in names if "engine" in self.data(name)]


def absent_sections(subject: Subject) -> dict[SectionKey, str]:
    """Those that the report does not have, each with the reason."""
    parts = [part for _, part in quantities(subject.model)]
    ages = any(isinstance(p, MissionTime) or (isinstance(p, Law) and p.time is None) for p in parts)
    needs: dict[SectionKey, tuple[object, str]] = {
        "panels": (any(map(recorded, parts)), "No number of this revision comes from a panel."),
        "bands": (any(isinstance(p, Uncertain) for p in parts), "No input is a fuzzy number."),
        "lifetime": (ages, "No input depends on time."),
        "uncertainty": (any(isinstance(p, Deviate) for p in parts), "No input has a distribution."),
        "scenarios": (subject.scenarios, "The model has no saved scenario."),
        "fmea": (subject.worksheets, "No worksheet is tied to the model."),
    }
    absent = {}
    for key in SECTION_KEYS:
        has_content, reason = needs.get(key, (True, ""))
        if key not in subject.options.sections:
            absent[key] = "It was not chosen."
        elif not has_content:
            absent[key] = reason
    return absent
