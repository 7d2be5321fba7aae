"""Test results as a row for each thing tested: so many tests, of which so many failed."""

import re

import numpy as np

from app.errors import InvalidInputError, quoted
from app.formats.sheets.findings import Findings, sound, vocabulary
from app.formats.sheets.grid import refusal
from app.formats.sheets.tables import Table, heading_key
from app.learning.records import ANY_FAILED, ANY_WORKING, GAP, MOST_COLUMNS, Column, Records
from app.model.fields import is_storable

_ROLES = vocabulary(
    node="node, event, component, part, item, tested",
    tests="tests, number of tests, trials, demands",
    failed="failed, failures, number failed, number of failures",
)


def holds_tallies(table: Table) -> bool:
    return {_ROLES.get(heading_key(cell)) for cell in table.header.cells} >= set(_ROLES.values())


def read_tallies(findings: Findings) -> Records:
    """A column for each name, observed only in its own tests. Rows of one name add up."""
    places = findings.columns(_ROLES)
    findings.pass_over(places.values())
    tallies: dict[str, list[int]] = {}
    for row in findings.body():
        numbers = {}
        for role in ("tests", "failed"):
            with findings.cell(row, places[role]):
                numbers[role] = count_in(row.at(places[role]))
        with findings.cell(row, places["node"]):
            if not (name := storable(row.at(places["node"]))):
                raise InvalidInputError("Name what was tested.")
            tests, failed = numbers.get("tests", 0), numbers.get("failed", 0)
            if "tests" in numbers and failed > tests:
                raise InvalidInputError(f"{failed} of {tests} tests cannot have failed.")
            own = tallies.setdefault(name, [0, 0, row.number])
            own[:2] = own[0] + failed, own[1] + tests - failed
    findings.settle()
    if len(tallies) > MOST_COLUMNS:
        raise refusal(findings.table.sheet.file, f"At most {MOST_COLUMNS:,} nodes can be listed.")
    findings.notes.append("Each row is read as separate tests of one node, with their failures.")
    codes = np.full((len(tallies), 2 * len(tallies)), GAP, np.int8)
    for place, own_codes in enumerate(codes):
        own_codes[2 * place : 2 * place + 2] = 0, 1
    counted = np.array(list(tallies.values()), np.int64)
    columns = tuple(Column(name, (ANY_FAILED, ANY_WORKING)) for name in tallies)
    return Records(columns, codes, counted[:, :2].ravel(), counted[:, 2].repeat(2))


def count_in(cell: str) -> int:
    if whole := re.fullmatch(r"(\d{1,12})(\.00?)?", cell):
        return int(whole[1])
    # R writes 100000 as 1e+05.
    if re.fullmatch(r"\d(\.\d{1,11})?[eE]\+?(0?\d|1[01])", cell) and float(cell).is_integer():
        return int(float(cell))
    kind = "of at most 12 digits" if cell.isdecimal() else "without separators"
    raise InvalidInputError(f"A count is a whole number {kind}, not {quoted(cell)}.")


def storable(cell: str) -> str:
    if not is_storable(text := sound(cell, dates=True)):
        raise InvalidInputError("The cell holds a NUL or a broken Unicode character.")
    return text
