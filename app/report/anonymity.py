"""The subject of a report without anything that names an expert.

It is cleaned before any section sees it, so no section can let a name through.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel

from app.analysis.findings import Finding
from app.analysis.scenarios import Scenario
from app.elicitation.records import PanelRecord, recorded
from app.fmea.worksheet import Entry
from app.formats.sheets.fmea_columns import PROSE
from app.model.parsing import parse_model
from app.model.sources import Fuzzy
from app.report.subject import Subject, Votes, Worksheet, quantities

WITHHELD = "[withheld]"

_Record = TypeVar("_Record", bound=BaseModel)
_Rated = TypeVar("_Rated")
_EMAIL = r"(?<![\w.+-])[\w.+-]{1,100}@[\w-]+(?:\.[\w-]+)+"
_LETTERS = re.compile(r"[^\W\d_]+")
_TITLES = {"dr", "mr", "ms", "mrs", "prof", "professor", "eng", "ing", "expert"}
_TITLES |= {"de", "van", "von", "der", "of", "the", "and"}
_ADDRESSES: tuple[str, ...] = ("Dr {}", "Prof {}", "Mr {}", "Mrs {}", "Ms {}", "{}'s", "{} et al")
_ADDRESSES += ("Professor {}", "according to {}")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
_PLAIN_LETTERS = str.maketrans("øØłŁđĐı", "oOlLdDi") | {ord("ß"): "ss"}
_NAMES = {"id", "top", "inputs", "members", "states", "failed", "of"}
_LABELS = {"name", "label", "unit"}
_PROSE = {"description", "reference", "cautions"}


def anonymous(subject: Subject, known: Iterable[str], salt: str) -> Subject:
    """`known` names further experts. The salt fixes the numbers, so their order tells nothing."""
    records = [record for _, part in quantities(subject.model) if (record := recorded(part))]
    raters = {rater.expert for record in records for rater in record.verdict.raters}
    raters.update(name for one in subject.worksheets if one.votes for name in one.votes.weights)
    mask = _Mask(raters, [*known, *(name for one in records for name in one.comments)], salt)
    return replace(
        subject,
        model=parse_model(mask.data(subject.model.to_data())),
        origin=mask.fields(subject.origin, "project", "revision_name", "author", "made_by"),
        scenarios=[(mask.prose(name), mask.scenario(one)) for name, one in subject.scenarios],
        worksheets=[mask.worksheet(one) for one in subject.worksheets],
        possible_names=list(mask.kept),
    )


def _spellings(name: str) -> set[str]:
    """Also as it is typed on a keyboard without its letters: Müller, Mueller and Muller."""
    composed = unicodedata.normalize("NFC", name)
    found = {composed, unicodedata.normalize("NFD", name)}
    for form in (composed, composed.translate(_UMLAUTS)):
        parts = unicodedata.normalize("NFD", form.translate(_PLAIN_LETTERS))
        if (plain := "".join(c for c in parts if not unicodedata.combining(c))).isascii():
            found.add(plain)
    return found


def _is_wide(text: str) -> bool:
    return unicodedata.east_asian_width(text[0]) == "W"


def _is_telling(name: str) -> bool:
    """A code such as E1 names nobody, and may well be the id of an event."""
    letters = "".join(_LETTERS.findall(name))
    return len(letters) > 2 or (len(letters) == 2 and (_is_wide(letters) or letters == name))


def _with_initials(names: Iterable[str]) -> list[str]:
    """Patterns for "A. Hale" and "Hale, A.". Without capitals and stop, these are only words."""
    found = set()
    for words in map(_LETTERS.findall, names):
        words = [word for word in words if word.lower() not in _TITLES]
        if len(words) > 1 and _is_telling(last := words[-1]):
            initial, last = rf"{words[0][0].upper()}\.", last[0].upper() + last[1:]
            found.add(rf"(?<!\w)(?-i:{initial}\s*{last}(?![^\W\d_])|{last},\s*{initial})")
    return sorted(found)


def _pattern(names: Iterable[str], further: Iterable[str] = ()) -> re.Pattern[str]:
    """Finds e-mail addresses, and these names in any case and however their words are joined."""
    found = [_EMAIL]
    for name in sorted(filter(_is_telling, set(names)), key=len, reverse=True):
        joint = "['’]" if name.endswith("'s") else r"[\W_]*"
        words = joint.join(map(re.escape, re.findall(r"[^\W_]+", name)))
        # Chinese and Japanese put no space around a name.
        found.append(words if _is_wide(name) else rf"(?<![^\W\d_]){words}(?![^\W\d_])")
    return re.compile("|".join([*found, *further]), re.IGNORECASE)


class _Mask:
    def __init__(self, raters: set[str], known: Iterable[str], salt: str) -> None:
        order = sorted(raters, key=lambda name: hashlib.sha256((salt + name).encode()).digest())
        self._numbers = {name: number for number, name in enumerate(order, start=1)}
        names = {form for name in (*raters, *known) for form in _spellings(name)}
        initialled = _with_initials(name for name in names if "@" not in name)
        words = {word for name in names if "@" not in name for word in _LETTERS.findall(name)}
        words = {word for word in words if word[1:] and word.lower() not in _TITLES}
        # As in a list of authors: "Hale, Ann".
        names |= {" ".join(name.rsplit(maxsplit=1)[::-1]) for name in names}
        addressed = {form.format(word) for word in words for form in _ADDRESSES}
        self._whole = _pattern(names | addressed, initialled)
        self._any_part = _pattern(names | words)
        self._renamed: dict[str, str] = {}
        self.kept: dict[str, None] = {}
        """The ids and labels in which a word of a name still stands."""

    def prose(self, text: str) -> str:
        """Here a surname alone is withheld too. In a label it could be the word for a part."""
        return self._any_part.sub(WITHHELD, text)

    def name(self, text: str) -> str:
        """An id or a state, which stays unlike all others."""
        if text not in self._renamed and self._whole.search(text):
            self._renamed[text] = self._whole.sub(f"[withheld {len(self._renamed) + 1}]", text)
        return self._noted(self._renamed.get(text, text))

    def fields(self, record: _Record, *names: str) -> _Record:
        return record.model_copy(update={name: self.prose(getattr(record, name)) for name in names})

    def data(self, value: Any, key: str = "") -> Any:
        """A part of a model file."""
        if key == "source":
            return self._source(value)
        if isinstance(value, dict):
            return {own: self.data(part, own) for own, part in value.items() if own != "attributes"}
        if isinstance(value, list):
            return [self.data(part, key) for part in value]
        if key in _NAMES:
            return self.name(value)
        if key in _LABELS:
            return self._noted(self._whole.sub(WITHHELD, value))
        return self.prose(value) if key in _PROSE else value

    def scenario(self, scenario: Scenario) -> Scenario:
        return Scenario(
            evidence={self.name(n): self._finding(f) for n, f in scenario.evidence.items()},
            interventions={self.name(n): self.name(s) for n, s in scenario.interventions.items()},
        )

    def worksheet(self, sheet: Worksheet) -> Worksheet:
        entries = [
            Entry(
                key,
                self.fields(row, *PROSE),
                {own: self.fields(action, "action", "owner") for own, action in actions.items()},
            )
            for key, row, actions in sheet.entries
        ]
        events = {row: self.name(event) for row, event in sheet.events.items()}
        votes = sheet.votes and self._votes(sheet.votes)
        return Worksheet(self.prose(sheet.name), sheet.revision, entries, events, votes)

    def _noted(self, text: str) -> str:
        if self._any_part.search(text):
            self.kept[text] = None
        return text

    def _finding(self, finding: Finding) -> Finding:
        if isinstance(finding, dict):
            return {self.name(state): weight for state, weight in finding.items()}
        return self.name(finding) if isinstance(finding, str) else tuple(map(self.name, finding))

    def _numbered(self, by_expert: Mapping[str, _Rated]) -> dict[str, _Rated]:
        order = sorted(by_expert, key=self._numbers.__getitem__)
        return {f"Expert {self._numbers[name]}": by_expert[name] for name in order}

    def _votes(self, votes: Votes) -> Votes:
        cells = (c.model_copy(update={"ratings": self._numbered(c.ratings)}) for c in votes.cells)
        weights = self._numbered(votes.weights)
        return Votes(panel=self.prose(votes.panel), weights=weights, cells=tuple(cells))

    def _source(self, source: Any) -> Any:
        """A record of unknown form could hold anything, so none of it stays."""
        record: PanelRecord | None = recorded(Fuzzy(type="fuzzy", points=(), source=source))
        if record is None:
            return WITHHELD
        raters = self._numbered({rater.expert: rater for rater in record.verdict.raters})
        renamed = tuple(rater.model_copy(update={"expert": name}) for name, rater in raters.items())
        changes = {"verdict": record.verdict.model_copy(update={"raters": renamed}), "comments": {}}
        return (
            self.fields(record, "panel", "scale").model_copy(update=changes).model_dump(mode="json")
        )
