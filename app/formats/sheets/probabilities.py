"""Events' probabilities, one event to a row."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal

from app.elicitation.ratings import complement
from app.elicitation.spelling import folded
from app.errors import InvalidInputError, listed, quoted
from app.formats.quantity_text import is_formula
from app.formats.sheets import headings
from app.formats.sheets.findings import Findings, sound, vocabulary
from app.formats.sheets.grid import Row, Sheet
from app.formats.sheets.headings import joined, quantity_in
from app.formats.sheets.names import Names
from app.formats.sheets.tables import find_table, heading_key
from app.formats.sheets.units import is_per_mille, percent_in, require_unscaled
from app.formats.source_text import read_source
from app.formats.typed_numbers import typed_number, typed_points
from app.model.fields import Value
from app.model.nodes import Event
from app.model.parsing import parse_node
from app.model.sources import Exponential, Fuzzy, Range, Source

_QUANTITIES = f"{headings.PROBABILITY}, {headings.RELIABILITY}"
_MIDDLE = "middle, mid, mode, most likely, peak"
_RATE = "rate, failure rate, lambda, λ"
_ROLES = vocabulary(
    event=headings.EVENT,
    id=headings.ID,
    name="name",
    label=headings.LABEL,
    description=headings.DESCRIPTION,
    reference="source, reference, source reference, data source, ref",
    value=f"{headings.PROBABILITY}, value, range, points, probability range, fuzzy probability",
    reliability=f"{headings.RELIABILITY}, reliability range",
    rate=f"{_RATE}, {joined(_RATE, 'per hour, h, hr, 1/h, per year')}",
    low=f"{headings.LOW}, {joined(_QUANTITIES, headings.LOW)}",
    middle=f"{_MIDDLE}, {joined(_QUANTITIES, _MIDDLE)}",
    high=f"{headings.HIGH}, {joined(_QUANTITIES, headings.HIGH)}",
    unit="unit, units",
    **{letter: letter for letter in "abcd"},
)
_FORMS = (("value",), ("reliability",), ("rate",), ("low", "middle", "high"), tuple("abcd"))
_NUMERIC = {role for form in _FORMS for role in form}
_HOURS = {"": 1, "h": 1, "hr": 1, "hour": 1, "fit": 10**9, "fpmh": 10**6}
_HOURS |= dict.fromkeys(("y", "yr", "year"), 8760)


class EventEntry(Value):
    """A row of the sheet. What it leaves empty is None, and should stay as it is in the model."""

    event: str
    row: int
    probability: Source | None
    label: str | None
    description: str | None
    reference: str | None


@dataclass(frozen=True)
class ProbabilitiesReading:
    entries: tuple[EventEntry, ...]
    notes: tuple[str, ...]


def read_probabilities(
    sheet: Sheet, *, events: Mapping[str, str] | None = None, parameters: Collection[str] = ()
) -> ProbabilitiesReading:
    """`events` maps the known ids to their labels. A formula may name the `parameters`."""
    found = Findings(
        find_table(sheet, lambda cell: len(k := heading_key(cell)) > 1 and k in _ROLES)
    )
    columns = found.columns(_ROLES)
    keys = [columns[role] for role in ("id", "event", "name", "label") if role in columns]
    if not keys:
        found.add('A column "Event" or "ID" is needed.', found.header)
    if not columns.keys() & _NUMERIC:
        found.add('A column "Probability" or "Rate" is needed, or "Low" and "High".', found.header)
    found.settle()
    found.pass_over(columns.values())
    columns["label"] = keys[-1]
    if len(keys) == 1:
        del columns["label"]
    found.numeric = {keys[0], *(columns[role] for role in _NUMERIC & columns.keys())}
    names = Names("event", events, found.notes)
    entries: dict[str, EventEntry] = {}
    for row in found.body():
        source = _source(found, row, columns, parameters)
        with found.cell(row, keys[0]):
            label, description, reference = (
                sound(row.at(columns.get(role)), dates=True) or None
                for role in ("label", "description", "reference")
            )
            entry = EventEntry(
                event=names.resolve(row.at(keys[0])),
                row=row.number,
                probability=source,
                label=label,
                description=description,
                reference=reference,
            )
            _keep(entry, entries, found.notes)
    found.settle()
    if empty := [one.event for one in entries.values() if one.probability is None]:
        found.notes.append(f"No probability is given for {listed(empty)}.")
    return ProbabilitiesReading(tuple(entries.values()), tuple(dict.fromkeys(found.notes)))


def _keep(entry: EventEntry, entries: dict[str, EventEntry], notes: list[str]) -> None:
    first = entries.setdefault(entry.event, entry)
    if first.model_copy(update={"row": entry.row}) != entry:
        raise InvalidInputError(f"{quoted(entry.event)} has other values in row {first.row}.")
    if first is not entry:
        notes.append(f"Row {entry.row} repeats row {first.row}; it counts once.")


def _source(
    found: Findings, row: Row, columns: dict[str, int], parameters: Collection[str]
) -> Source | None:
    given = [roles for form in _FORMS if (roles := [r for r in form if row.at(columns.get(r))])]
    if not given:
        return None
    roles = given[0]
    with found.cell(row, columns[given[-1][0]]):
        if len(given) > 1:
            both = " and ".join(quoted(found.header.at(columns[one[0]])) for one in given)
            raise InvalidInputError(f"The row fills {both}. Keep one.")
        unit = row.at(columns.get("unit"))
        if roles == ["rate"]:
            return _rate(found, row, columns["rate"], unit)
        if folded(unit) not in ("", "-", "%", "per demand", "/demand"):
            raise InvalidInputError(f"A probability cannot have the unit {quoted(unit)}.")
        if roles == ["value"] and is_formula(text := row.at(columns["value"]), parameters):
            return _formula(text, found.header.at(columns["value"]), unit, parameters)
        if roles[0] not in ("value", "reliability") and not _is_whole(roles):
            raise InvalidInputError("Give a low and a high end, or the points a, b, c (and d).")
        return _chance(found, row, [columns[role] for role in roles], percent_in(unit))
    return None


def _formula(text: str, heading: str, unit: str, parameters: Collection[str]) -> Source | None:
    require_unscaled(heading)
    if percent_in(heading) or percent_in(unit):
        raise InvalidInputError("A formula cannot have the unit %.")
    if quantity_in(heading) == "reliability":
        raise InvalidInputError("A formula gives a probability of failure, not a reliability.")
    data = {"id": "formula", "kind": "event", "probability": read_source(text, parameters)}
    event = parse_node(data)
    assert isinstance(event, Event)
    return event.probability


def _is_whole(roles: list[str]) -> bool:
    return {"low", "high"} <= set(roles) or {"a", "b", "c"} <= set(roles)


def _chance(found: Findings, row: Row, columns: list[int], unit: str) -> Source | None:
    points: list[float] = []
    for column in columns:
        with found.cell(row, column):
            require_unscaled(heading := found.header.at(column))
            own = typed_points(found.numeral(row, column), "", unit=percent_in(heading) or unit)
            if len(own) > (4 if len(columns) == 1 else 1):
                raise InvalidInputError(f"{quoted(row.at(column))} holds too many numbers.")
            if not all(0 <= point <= 1 for point in own):
                raise InvalidInputError(f"{quoted(row.at(column))} is not between 0 and 1.")
            points += own
    if len(points) < len(columns):
        return None
    if points != sorted(points):
        raise InvalidInputError(f"The numbers must rise: {', '.join(map(repr, points))}.")
    said = {quantity_in(found.header.at(column)) for column in columns}
    if {"probability", "reliability"} <= said:
        raise InvalidInputError("One end is headed as a probability, one as a reliability.")
    if "reliability" in said:
        points = [complement(point) for point in reversed(points)]
        found.notes.append("Reliabilities were turned into probabilities of failure.")
    elif "probability" not in said:
        found.notes.append("Numbers whose heading names no quantity are probabilities of failure.")
    if len(points) == 2:
        return Range(type="range", low=points[0], high=points[1])
    return points[0] if len(points) == 1 else Fuzzy(type="fuzzy", points=tuple(points))


def _rate(found: Findings, row: Row, column: int, unit: str) -> Exponential:
    heading = found.header.at(column)
    headed = re.sub(r"(failure[ _]*)?rate|lambda|λ", "", folded(heading))
    spelled = (re.sub(r"failures|per|1 ?/|[\W_]", "", folded(text)) for text in (headed, unit))
    hours = {_HOURS.get(one) for one in spelled if one} or {1}
    divisor = hours.pop()
    if divisor is None or hours or percent_in(heading + unit) or is_per_mille(heading + unit):
        raise InvalidInputError(
            f"The unit of {quoted(f'{heading} {unit}'.strip())} is not understood. "
            "Give rates per hour, per year, in FPMH or in FIT."
        )
    rate = typed_number(found.numeral(row, column), "rate") or 0.0
    if rate < 0:
        raise InvalidInputError(f"A rate is 0 or more, not {rate!r}.")
    found.notes.append(
        "Rates were converted to per hour." if divisor > 1 else "Rates are per hour."
    )
    return Exponential(type="exponential", rate=float(Decimal(repr(rate)) / divisor))
