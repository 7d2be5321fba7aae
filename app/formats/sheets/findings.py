"""What the typed readers share: columns by heading, and all errors and notes in one place."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from app.errors import InvalidInputError, LimitError, Problem, quoted
from app.formats.sheets.grid import DateCell, ErrorCell, Row, column_letters
from app.formats.sheets.tables import Table, heading_key

_MOST_PROBLEMS = 100
_PROBLEMS_TO_GIVE_UP = 10_000
_PROSE = ("comment", "description", "reference")
_SPLIT_NUMBER = re.compile(r"0,\d+|\d+,\d+([eE]-\d+| ?%)")
_FORMULA_ERROR = re.compile(r"#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)|Err:\d{3}")


def vocabulary(**roles: str) -> dict[str, str]:
    """The role of each heading, from each role's headings with commas between them."""
    return {heading_key(word): role for role, words in roles.items() for word in words.split(",")}


class Findings:
    def __init__(self, table: Table) -> None:
        self.table, self.header = table, table.header
        self.notes = list(table.notes)
        self.numeric: set[int] = set()
        """Columns in which a number is no surprise."""
        self._problems: list[tuple[int, int, Problem]] = []

    def add(self, cause: str, row: Row | None = None, column: int | None = None) -> None:
        number = row.number if row else None
        problem = self.table.sheet.problem(cause, number, column)
        self._problems.append((number or 0, column or 0, problem))
        if len(self._problems) == _PROBLEMS_TO_GIVE_UP:
            cause = f"And more: the reading ends at {_PROBLEMS_TO_GIVE_UP:,} errors."
            raise LimitError([*self._ordered()[:_MOST_PROBLEMS], self.table.sheet.problem(cause)])

    def _ordered(self) -> list[Problem]:
        ordered = sorted(self._problems, key=lambda found: found[:2])
        return list(dict.fromkeys(problem for *_, problem in ordered))

    @contextmanager
    def cell(self, row: Row, column: int | None) -> Iterator[None]:
        """An error within is recorded with this place, and reading goes on after the block."""
        try:
            yield
        except InvalidInputError as error:
            for problem in error.problems:
                self.add(problem.message, row, column)

    def settle(self) -> None:
        """Raise all that was found, in the sheet's order."""
        problems = self._ordered()
        if (more := len(problems) - _MOST_PROBLEMS) > 0:
            problems[_MOST_PROBLEMS:] = [self.table.sheet.problem(f"And {more} more.")]
        if problems:
            raise InvalidInputError(problems)

    def columns(self, roles: Mapping[str, str]) -> dict[str, int]:
        """The column of each role whose heading is there."""
        found: dict[str, int] = {}
        for column in self.header.filled:
            role = roles.get(heading_key(self.header.at(column)))
            first = found.setdefault(role, column) if role else column
            if first != column and role not in _PROSE:
                cause = f"This heading means the same as that of column {column_letters(first)}."
                self.add(f"{cause} Remove or rename one.", self.header, column)
        return found

    def pass_over(self, used: Iterable[int]) -> None:
        if unused := sorted(set(self.header.filled) - set(used)):
            names = ", ".join(f"{column_letters(c)} ({quoted(self.header.at(c))})" for c in unused)
            self.notes.append(f"Columns that were not used: {names}.")

    def body(self, unheaded: int | None = None) -> list[Row]:
        """The rows below the headings. Only the column `unheaded` may do without one."""
        rows = [row for row in self.table.filled_down() if row.cells != self.header.cells]
        if not rows:
            self.add("There is nothing below the headings.", self.header)
        hint = " Is a comma in this row not in quotes?" * (self.table.sheet.delimiter == ",")
        for row in rows:
            stray = [c for c in row.filled if not self.header.at(c) and c != unheaded]
            for column in stray[:1]:
                self.add(f"{quoted(row.at(column))} stands under no heading.{hint}", row, column)
        return rows

    def refuse_merges(self, rows: list[Row], columns: list[int]) -> None:
        """A value merged across these columns could be meant for one of them, or for all."""
        by_number = {row.number: row for row in rows}
        for top, left, _, right in self.table.sheet.merges:
            row = by_number.get(top)
            if row and row.at(left) and left in columns and any(left < c <= right for c in columns):
                self.add("The cell is merged across columns. Fill in each by itself.", row, left)

    def numeral(self, row: Row, column: int) -> str:
        """A cell that should hold numbers, unless a decimal comma has split it in two."""
        text, following = sound(row.at(column)), row.at(column + 1)
        is_split = _SPLIT_NUMBER.fullmatch(f"{text},{following}") and column + 1 not in self.numeric
        if is_split and self.table.sheet.delimiter == ",":
            raise InvalidInputError(
                f"A comma seems to have split a number. Write {text}.{following} if that is "
                f"meant, or else {text}.0."
            )
        return text


def sound(cell: str, *, dates: bool = False) -> str:
    """The cell's text, unless the spreadsheet has put something else in its place."""
    if isinstance(cell, ErrorCell) or _FORMULA_ERROR.fullmatch(cell):
        raise InvalidInputError(
            f"The formula has no value ({quoted(cell)}). Mend or recalculate it, and save again."
        )
    if isinstance(cell, DateCell) and not dates:
        raise InvalidInputError(
            f"The spreadsheet holds a date or time here ({cell}). Format the cell as text, "
            "and type it again."
        )
    return str(cell)
