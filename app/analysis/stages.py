"""What an analysis gives beside the probabilities, stage by stage."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from app.analysis.band import band
from app.analysis.importance import importance
from app.analysis.importance_ranges import importance_ranges
from app.analysis.minimal_sets import SetKind, minimal_sets
from app.analysis.mission import over_mission
from app.analysis.narrowing import band_narrowing
from app.analysis.options import Options
from app.analysis.question import Question
from app.analysis.result import Accuracy, omission
from app.analysis.sources import Chance
from app.analysis.uncertainty import uncertainty
from app.model.document import Model

Progress = Callable[[str], None]


@dataclass
class Answers:
    fields: dict[str, Any] = field(default_factory=dict)
    accuracy: dict[str, Accuracy] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, key: str, value: object, accuracy: Accuracy, notes: Iterable[str]) -> None:
        self.fields[key], self.accuracy[key] = value, accuracy
        self.notes += notes

    def omit(self, keys: Iterable[str], cause: str) -> None:
        if missing := [key for key in keys if key not in self.fields]:
            self.fields["omitted"] = (*self.fields.get("omitted", ()), *missing)
            self.notes.append(omission(missing, cause))


class Stage(NamedTuple):
    keys: list[str]
    """Those of the result that it gives."""
    add: Callable[[], None]


def asked(options: Options, *keys: str) -> list[str]:
    """An α or a count of 0 asks for something too."""
    values = {key: getattr(options, key) for key in keys}
    return [key for key, value in values.items() if value is not False and value not in (None, ())]


@dataclass
class Further:
    """The exact probability must be among the answers before a stage runs."""

    answers: Answers
    model: Model
    question: Question
    options: Options
    report: Progress

    def stages(self) -> list[Stage]:
        wanted = partial(asked, self.options)
        stages = [
            Stage(wanted("importance", "importance_of"), self._ranking),
            Stage(wanted("alpha_levels") and ["band"], self._band),
            Stage(wanted("band_narrowing"), self._narrowing),
            Stage(wanted("importance_ranges"), self._ranges),
            Stage(wanted("cut_sets"), partial(self._sets, "cut_sets")),
            Stage(wanted("path_sets"), partial(self._sets, "path_sets")),
            Stage(wanted("lifetime"), self._lifetime),
            Stage(wanted("uncertainty"), self._uncertainty),
        ]
        return [stage for stage in stages if stage.keys]

    @property
    def _point(self) -> Chance:
        return Chance(self.answers.fields["reliability"], self.answers.fields["probability"])

    def _ranking(self) -> None:
        self.report("Ranking the components")
        ranking = importance(self.question, self.options.importance_of)
        if self.options.importance:
            self.answers.add("importance", ranking.importance, "exact", ranking.notes)
        if self.options.importance_of:
            self.answers.add("importance_of", ranking.further, "exact", ranking.notes)

    def _band(self) -> None:
        self.report("Computing the band")
        levels, limit = self.options.alpha_levels, self.options.time_limit
        assert levels is not None
        self.answers.add("band", *band(self.question, levels, self._point, limit))

    def _narrowing(self) -> None:
        self.report("Narrowing the band")
        alpha, limit = self.options.band_narrowing, self.options.time_limit
        assert alpha is not None
        self.answers.add("band_narrowing", *band_narrowing(self.question, alpha, limit))

    def _ranges(self) -> None:
        self.report("Ranging the importance")
        alpha, limit = self.options.importance_ranges, self.options.time_limit
        assert alpha is not None
        self.answers.add("importance_ranges", *importance_ranges(self.question, alpha, limit))

    def _sets(self, kind: SetKind) -> None:
        self.report(f"Finding the minimal {kind.replace('_', ' ')}")
        found, notes = minimal_sets(self.model, self.question, self.options, kind, self._point)
        self.answers.add(kind, found, "exact", notes)

    def _lifetime(self) -> None:
        self.report("Following the mission")
        life, notes = over_mission(self.question, self.options)
        self.answers.add("lifetime", life, life.weakest_accuracy, notes)

    def _uncertainty(self) -> None:
        spread, notes = uncertainty(self.question, self.options, self.report)
        self.answers.add("uncertainty", spread, "sampled", notes)
