"""Experts, one to a row, with the criteria of a scoring table or with weights."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from app.elicitation.experts import Expert, Weighting
from app.elicitation.scoring import DEFAULT_TABLE, Criterion, ScoringTable
from app.errors import InvalidInputError, quoted
from app.formats.sheets import headings
from app.formats.sheets.findings import Findings, sound, vocabulary
from app.formats.sheets.grid import Row, Sheet
from app.formats.sheets.names import Names
from app.formats.sheets.tables import find_table, heading_key
from app.formats.sheets.units import percent_in
from app.formats.typed_numbers import typed_number

_ROLES = vocabulary(
    expert=headings.EXPERT,
    id=headings.ID,
    name="name, full name, نام",
    weight="weight, weights, expert weight, weighting, weighting factor, weight factor, وزن",
)
_SHORT_TIME = re.compile(r"month|week|day|hour")
_YEARS = re.compile(r"(?<=[\d ])(years?|yrs?|y|سال)\.?$", re.IGNORECASE)


@dataclass(frozen=True)
class ExpertsReading:
    experts: tuple[Expert, ...]
    weighting: Weighting
    """Direct where the sheet has weights, else scored where it has criteria, else equal."""
    notes: tuple[str, ...]


def read_experts(
    sheet: Sheet,
    table: ScoringTable = DEFAULT_TABLE,
    *,
    known: Sequence[str] = (),
    complete: bool = True,
) -> ExpertsReading:
    """A name that is `known` takes its known spelling, and any other is a new expert.

    Unless `complete`, attributes and weights may be missing, to be filled in later.
    """
    roles = _roles(table)
    found = Findings(find_table(sheet, lambda cell: heading_key(cell) in roles))
    columns = found.columns(roles)
    names = next((columns[role] for role in ("expert", "id", "name") if role in columns), None)
    if names is None:
        found.add('A column "Expert" or "Name" is needed.', found.header)
    found.settle()
    weights = columns.get("weight")
    criteria = {columns[f":{one.key}"]: one for one in table.criteria if f":{one.key}" in columns}
    found.pass_over(c for c in (names, weights, *criteria) if c is not None)
    found.numeric = {names or 0, *criteria}
    rows = found.body()
    _refuse_other_units(found, criteria)
    weighting = _weighting(found, rows, weights, criteria)
    if complete:
        _require(found, rows, weighting, table, columns)
    old, new = Names("expert", dict.fromkeys(known, ""), []), Names("expert", None, found.notes)
    experts: dict[str, tuple[Expert, int]] = {}
    for row in rows:
        attributes = _attributes(found, row, criteria, strict=weighting == "scored")
        weight = _weight(found, row, weights)
        with found.cell(row, names):
            name = (old if old.matches(row.at(names)) else new).resolve(row.at(names))
            expert = Expert(name=name, attributes=attributes, weight=weight)
            first, number = experts.setdefault(name, (expert, row.number))
            if first != expert:
                raise InvalidInputError(f"{quoted(name)} has other values in row {number}.")
            if number != row.number:
                found.notes.append(f"Row {row.number} repeats row {number}; it counts once.")
    found.settle()
    return ExpertsReading(tuple(one for one, _ in experts.values()), weighting, tuple(found.notes))


def _roles(table: ScoringTable) -> dict[str, str]:
    """A criterion's role is its key behind a colon, apart from the fixed roles."""
    spelled = {
        heading_key(word + unit): f":{one.key}"
        for one in table.criteria
        for word in (one.name, *one.spellings)
        for unit in ("", " years", " in years")
    }
    own = {heading_key(w): f":{one.key}" for one in table.criteria for w in (one.key, one.name)}
    return spelled | _ROLES | own


def _refuse_other_units(found: Findings, criteria: dict[int, Criterion]) -> None:
    """The bands of experience are in years, so 36 months would get the most points."""
    for column, criterion in criteria.items():
        unit = _SHORT_TIME.search(found.header.at(column).lower())
        is_in_years = criterion.key == "experience" and criterion.enabled and criterion.bands
        if unit and is_in_years and unit[0] not in criterion.name.lower():
            found.add(f"Give {criterion.name} in years, not in {unit[0]}s.", found.header, column)


def _weighting(
    found: Findings, rows: list[Row], weights: int | None, criteria: dict[int, Criterion]
) -> Weighting:
    scored = any(row.at(column) for row in rows for column, one in criteria.items() if one.enabled)
    if any(row.at(weights) for row in rows):
        if scored:
            found.notes.append("The sheet gives weights, so its criteria are not scored.")
        return "direct"
    if not scored:
        found.notes.append("The sheet gives no criteria and no weights: all experts count equally.")
    return "scored" if scored else "equal"


def _require(
    found: Findings,
    rows: list[Row],
    weighting: Weighting,
    table: ScoringTable,
    columns: dict[str, int],
) -> None:
    needed = {f":{one.key}": one.name for one in table.enabled}
    remedy = "Give it, or switch the criterion off."
    if weighting == "direct":
        needed, remedy = {"weight": "The weight"}, "Give every expert one, or none."
    elif weighting == "equal" and set(found.header.filled) <= set(columns.values()):
        # With a column that was not understood, equal weights would be a guess.
        return
    for role, name in needed.items():
        if role not in columns:
            found.add(f"The column {quoted(name)} is missing. {remedy}", found.header)
            continue
        for row in rows:
            if not row.at(columns[role]):
                found.add(f"{name} is missing. {remedy}", row, columns[role])


def _attributes(
    found: Findings, row: Row, criteria: dict[int, Criterion], *, strict: bool
) -> dict[str, str | float]:
    attributes = {}
    for column, criterion in criteria.items():
        if not row.at(column):
            continue
        try:
            attributes[criterion.key] = _attribute(criterion, sound(row.at(column)))
        except InvalidInputError as error:
            if strict and criterion.enabled:
                found.add(str(error), row, column)
            else:
                problem = found.table.sheet.problem(f"{error} It was left out.", row.number, column)
                found.notes.append(problem.message)
    return attributes


def _attribute(criterion: Criterion, text: str) -> str | float:
    if not criterion.bands:
        return criterion.grade(text)[0]
    small = criterion.most is not None and criterion.most < 1000
    number = typed_number(_YEARS.sub("", text), criterion.key, small=small)
    criterion.grade(text if number is None or "%" in text else number)
    return number or 0.0


def _weight(found: Findings, row: Row, column: int | None) -> float | None:
    if column is not None and row.at(column):
        with found.cell(row, column):
            text = found.numeral(row, column)
            unit = "" if percent_in(text) else percent_in(found.header.at(column))
            return Expert(name="?", weight=typed_number(text + unit, "weight")).weight
    return None
