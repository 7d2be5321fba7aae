"""Reading an FMEA worksheet."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, cast
from uuid import UUID

from app.elicitation.spelling import folded
from app.errors import InvalidInputError, listed, quoted
from app.fmea.scales import FACTORS
from app.fmea.worksheet import SCHEMA, Action, Row
from app.formats.quantity_text import is_formula
from app.formats.sheets import grid
from app.formats.sheets.findings import Findings, sound
from app.formats.sheets.fmea_columns import (
    ACTION_COLUMNS,
    COLUMNS,
    IGNORED,
    JOINED,
    PROSE,
    ROW_COLUMNS,
    find_fmea_table,
    guess_roles,
)
from app.formats.sheets.grid import ErrorCell, Sheet, column_letters
from app.formats.sheets.tables import heading_key
from app.formats.sheets.units import percent_in, require_unscaled
from app.formats.source_text import read_source
from app.model.fields import Value

_DESCRIBING = ("item", "failure_mode", "cause")
_CONTINUED = ("effect", "preventive_controls", "detective_controls")
_NOTHING = ("-", "--", "n/a", "na", "tbd")
_NO_ACTION = (*_NOTHING[:-1], "none", "no action", "none required")
_RPN = ("rpn", "riskprioritynumber")
_SCALE = re.compile(r"\d+ ?(?:-|to|\.{2,3}) ?(\d+)")
_MOST_NAMED = 10
_NO_ROW = ("total", "totals", "sum", "```")


class Column(Value):
    letters: str
    heading: str
    sample: str
    role: str | None


@dataclass(frozen=True)
class WorksheetReading:
    rows: list[tuple[Row, list[Action]]]
    notes: list[str]


def sheet_columns(sheet: Sheet, mapping: Mapping[str, str]) -> list[Column]:
    """What each column is taken for, for the step that maps the rest."""
    table = find_fmea_table(sheet)
    first_rows = list(islice(table.rows(), 1000))
    return [
        Column(
            letters=column_letters(column),
            heading=table.header.at(column),
            sample=next((row.at(column) for row in first_rows if row.at(column)), "")[:60],
            role=role,
        )
        for column, role in guess_roles(table, _chosen(table.header, mapping)).items()
    ]


def read_worksheet(
    sheet: Sheet, mapping: Mapping[str, str] | None = None, events: Mapping[str, UUID] | None = None
) -> WorksheetReading:
    """`mapping` gives roles by heading or column letter, and `events` the keys of known ids.

    A line that fills only the columns of actions adds an action to the row above it.
    """
    found = Findings(find_fmea_table(sheet))
    roles = guess_roles(found.table, _chosen(found.header, mapping or {}))
    columns = _columns(found, roles)
    found.numeric = {c for role, c in columns.items() if role.removeprefix("revised_") in FACTORS}
    typed = {line.number: line for line in found.table.rows()}
    lines, rows, unknown = found.body(), list[tuple[Row, list[Action]]](), list[str]()
    found.refuse_merges(lines, sorted(found.numeric))
    firsts: list[grid.Row] = []
    for line in lines:
        if line is lines[-1] and _is_total(line, roles):
            found.notes.append(
                f"Row {line.number} is no row of the worksheet, and was passed over."
            )
            continue
        own, whole = _filled(typed[line.number], roles), _joined(line, roles)
        if rows and _continues(own, line, firsts[-1], roles):
            with found.cell(line, None):
                rows[-1] = _extended(rows[-1][0], whole, columns, own), rows[-1][1]
        elif own:
            fields = _fields(found, whole, columns, "row")
            if (event := line.at(columns.get("event"))) and event not in (events or {}):
                unknown.append(event)
            rows.append((Row(**fields, event=(events or {}).get(event)), []))
            firsts.append(line)
            own = _filled(line, roles)
        if own & ACTION_COLUMNS.keys():
            rows[-1][1].append(Action(**_fields(found, whole, columns, "action")))
    found.settle()
    if unknown and events is not None:
        names = listed(dict.fromkeys(unknown))
        found.notes.append(f"These events are not in the worksheet's tree, so not linked: {names}.")
    found.notes += _doubts(found, firsts, [row for row, _ in rows])
    found.notes += _other_scales(found.header.at(column) for column in sorted(found.numeric))
    if unrated := sum(not all(map(row.triangle, FACTORS)) for row, _ in rows):
        found.notes.append(f"{unrated} of {len(rows)} rows lack a rating, and so have no rank.")
    return WorksheetReading(rows, found.notes)


def _chosen(header: grid.Row, mapping: Mapping[str, str]) -> dict[int, str]:
    known = {column_letters(c): c for c in header.filled} | {header.at(c): c for c in header.filled}
    known |= {f"column {column_letters(column)}": column for column in header.filled}
    for name, role in mapping.items():
        if name not in known:
            raise InvalidInputError(f"The sheet has no heading or column {quoted(name)}.")
        if role not in (*COLUMNS, IGNORED):
            roles = ", ".join((*COLUMNS, IGNORED))
            raise InvalidInputError(f"A column cannot be {quoted(role)}, only one of {roles}.")
    return {known[name]: role for name, role in mapping.items()}


def _columns(found: Findings, roles: Mapping[int, str | None]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, role in roles.items():
        if role is None or role == IGNORED:
            continue
        if (first := columns.setdefault(role, column)) != column and role not in JOINED:
            cause = f"Column {column_letters(first)} is {quoted(COLUMNS[role])} already."
            found.add(f"{cause} Map one of the two to something else.", found.header, column)
    if not columns.keys() & set(_DESCRIBING):
        found.add('A column "Item", "Failure mode" or "Cause" is needed.', found.header)
    for factor in FACTORS:
        if factor not in columns:
            cause = f"A column {quoted(COLUMNS[factor])} is needed. Add it, or map one to it."
            found.add(cause, found.header)
    found.settle()
    found.pass_over(column for column, role in roles.items() if role)
    return columns


def _filled(line: grid.Row, roles: Mapping[int, str | None]) -> set[str]:
    """The roles of the cells that say something. "None" under Action is no action."""
    return {
        role
        for column, role in roles.items()
        if role in COLUMNS and role and line.at(column)
        if role in ROW_COLUMNS or folded(line.at(column)).rstrip(".") not in _NO_ACTION
    }


def _is_total(line: grid.Row, roles: Mapping[int, str | None]) -> bool:
    first, *rest = line.filled
    is_described = any(roles.get(column) in PROSE for column in rest)
    return folded(line.at(first)).rstrip(":") in _NO_ROW and not is_described


def _continues(
    own: set[str], line: grid.Row, first: grid.Row, roles: Mapping[int, str | None]
) -> bool:
    """Whether a line adds only an action, or an effect or a control beside merged cells."""
    added = own & ROW_COLUMNS.keys()
    rest = [c for c, role in roles.items() if role in ROW_COLUMNS and role not in _CONTINUED]
    is_same = any(map(line.at, rest)) and all(line.at(c) == first.at(c) for c in rest)
    return not added or (added <= set(_CONTINUED) and is_same)


def _extended(row: Row, line: grid.Row, columns: dict[str, int], own: set[str]) -> Row:
    texts = {r: f"{getattr(row, r)}\n{line.at(columns[r])}" for r in _CONTINUED if r in own}
    return cast(Row, SCHEMA.parse(row.to_data() | texts))


def _joined(line: grid.Row, roles: Mapping[int, str | None]) -> grid.Row:
    """With the texts of all columns of one role in the first of them."""
    cells = [line.at(column) for column in range(max(roles) + 1)]
    for role in JOINED:
        own = [column for column in roles if roles[column] == role]
        if len(own) > 1:
            cells[own[0]] = "; ".join(dict.fromkeys(filter(None, map(line.at, own))))
    return grid.Row(line.number, cells)


def _fields(found: Findings, line: grid.Row, columns: dict[str, int], kind: str) -> dict[str, Any]:
    """Each cell is checked by itself, so that every error is reported with its place."""
    fields: dict[str, Any] = {}
    for role in ROW_COLUMNS if kind == "row" else ACTION_COLUMNS:
        name, cell = role.removeprefix("revised_"), line.at(columns.get(role))
        if not cell or role in ("number", "event"):
            continue
        if name in (*FACTORS, "probability", "due", "status") and folded(cell) in _NOTHING:
            continue
        with found.cell(line, columns[role]):
            given = {"type": kind, name: _value(found, line, columns[role], name)}
            try:
                fields[name] = getattr(SCHEMA.parse(given), name)
            except InvalidInputError as error:
                if name != "due":
                    raise
                # No figure rests on it, so "Q3" or "next overhaul" must not hold up the sheet.
                text = f"{fields.get('action', '')} (due: {cell})"
                fields["action"] = cast(Action, SCHEMA.parse({"type": kind, "action": text})).action
                found.notes.append(f"Row {line.number}: {error} It was put into the action's text.")
    return fields


def _value(found: Findings, line: grid.Row, column: int, name: str) -> object:
    cell = line.at(column)
    if name == "probability":
        text, heading = found.numeral(line, column), found.header.at(column)
        require_unscaled(heading)
        if percent_in(heading) and is_formula(text):
            raise InvalidInputError("A formula cannot have the unit %.")
        # The sign follows the last number, also within brackets.
        return read_source(text + percent_in(heading) * bool(re.search(r"\d\s*[)\]]?$", text)))
    return sound(cell) if name in FACTORS or isinstance(cell, ErrorCell) else str(cell)


def _doubts(found: Findings, lines: list[grid.Row], rows: list[Row]) -> Iterator[str]:
    """Signs that a rating was taken from the wrong cell."""
    header = found.header
    column = next((c for c in header.filled if heading_key(header.at(c)) in _RPN), None)
    differing = [
        line
        for line, row in zip(lines, rows, strict=True)
        if line.at(column).isdecimal() and _excludes(row, float(line.at(column)))
    ]
    if differing:
        cause = "The sheet's own RPN is not the product of the ratings as they were read"
        yield f"{cause}. Check {_named(differing)}."
    longer = [line for line in lines if len(line.cells) > len(header.cells)]
    if found.table.sheet.delimiter == "," and 0 < len(longer) < len(lines):
        cause = "A line with more commas than the headings may hold a decimal comma"
        yield f"{cause}, which shifts its cells. Check {_named(longer)}."


def _other_scales(headings: Iterable[str]) -> Iterator[str]:
    ends = {heading: _SCALE.search(folded(heading)) for heading in headings}
    if other := [heading for heading, end in ends.items() if end and end[1] != "10"]:
        yield (
            f"The ratings under {listed(other)} are taken as they stand, on the scale from 1 to "
            "10. The terms, and the mark for a severity of 9 or more, are of that scale."
        )


def _excludes(row: Row, stated: float) -> bool:
    ratings = [one for factor in FACTORS if (one := row.triangle(factor))]
    low, high = (math.prod(one[end] for one in ratings) for end in (0, 2))
    return len(ratings) == len(FACTORS) and not low - 1 < stated < high + 1


def _named(lines: list[grid.Row]) -> str:
    numbers = ", ".join(str(line.number) for line in lines[:_MOST_NAMED])
    return f"row{'s' * (len(lines) > 1)} {numbers}" + ", …" * (len(lines) > _MOST_NAMED)
