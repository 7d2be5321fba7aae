"""A network as a file states it: what all four readers fill in, and how they refuse."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from app.errors import InvalidInputError, quoted
from app.formats.numerals import NumeralError, decimal
from app.formats.text import Place, TextFile
from app.model.rows import MAX_TABLE_CELLS
from app.model.sizes import MAX_ENTRIES, require_nodes

Row = Sequence[float]

# Two digits of exponent and short numerals cannot underflow, so these need no closer look.
_UNUSUAL = re.compile(r"[^0-9.eE+\-\s]|[eE][+-]?[0-9]{3}|0{100}")
_MOST_PROBLEMS = 50


@dataclass
class Variable:
    name: str
    line: int
    states: list[str] = field(default_factory=list)
    parents: list[str] = field(default_factory=list)
    rows: list[Row] | None = None
    """The last parent changes fastest."""
    table_line: int | None = None
    row_lines: list[int] | None = None
    label: str = ""
    description: str = ""
    record: str = ""
    """What Alphacut's own export says about the node."""
    is_noisy: bool = False
    """A noisy MAX, worst state first. It has a row per state of each parent, then the leak."""


class Network:
    def __init__(self, file: TextFile, *, weights: bool = False) -> None:
        self.file = file
        self.weights = weights
        """Whether a row may have any positive sum."""
        self.name = self.description = self.record = ""
        self.variables: dict[str, Variable] = {}
        self.notes: list[str] = []
        self.cautions: list[str] = []
        """The notes on what can change a figure. They stay with the model."""
        self.even: list[str] = []
        """The nodes that the file gives no probabilities."""
        self.observed: list[str] = []
        self.left_out: dict[str, None] = {}
        self._refused: list[InvalidInputError] = []
        self._entries = 0

    def error(self, node: str, cause: str, line: int | None) -> InvalidInputError:
        place = Place(self.file.name, line)
        return InvalidInputError(place.problem(f"Node {quoted(node)}: {cause}", node))

    def refuse(self, error: InvalidInputError) -> None:
        """Keep the error for `stop_if_refused`, so that one reading lists many."""
        self._refused.append(error)
        if len(self._refused) >= _MOST_PROBLEMS:
            self.stop_if_refused()

    def refuse_kind(self, node: str, kind: str, line: int) -> None:
        cause = f"it is {kind}. Alphacut reads only discrete chance nodes without time steps."
        self.refuse(self.error(node, cause, line))

    def stop_if_refused(self) -> None:
        if self._refused:
            raise InvalidInputError(one for error in self._refused for one in error.problems)

    def declare(self, variable: Variable) -> None:
        name, line = variable.name, variable.line
        if not name:
            self.refuse(self.file.error("A node has no name.", line))
        elif earlier := self.variables.get(name):
            self.refuse(self.error(name, f"it is declared in line {earlier.line} too.", line))
        elif not variable.states:
            self.refuse(self.error(name, "it has no states.", line))
        elif not all(variable.states):
            self.refuse(self.error(name, "one of its states has no name.", line))
        else:
            self.variables[name] = variable
            require_nodes(len(self.variables), self.file.name)

    def connect(self, name: str, parents: list[str], line: int) -> Variable:
        """The variable whose table starts in this line, now with its parents."""
        variable = self.variables.get(name)
        if variable is None:
            raise self.error(name, "it has a table, but is not declared.", line)
        if variable.table_line is not None:
            raise self.error(name, f"it has a table in line {variable.table_line} too.", line)
        variable.parents, variable.table_line = parents, line
        for parent in parents:
            if parent not in self.variables:
                raise self.error(name, f"its parent {quoted(parent)} is not declared.", line)
        return variable

    def reserve(self, variable: Variable) -> int:
        """The number of its rows, if there is room for them."""
        count = math.prod(len(self.variables[name].states) for name in variable.parents)
        entries = count * len(variable.states)
        if entries > MAX_TABLE_CELLS:
            cause = f"its table would pass the limit of {MAX_TABLE_CELLS:,} entries."
        elif self._entries + entries > MAX_ENTRIES:
            cause = f"with its table, the network would pass the limit of {MAX_ENTRIES:,} entries."
        else:
            self._entries += entries
            return count
        raise self.error(variable.name, cause, variable.table_line)

    def numbers(self, node: str, text: str, count: int, line: int) -> list[float]:
        """Exactly so many numbers, apart by spaces or commas."""
        spaced = text.replace(",", " ")
        words = spaced.split(maxsplit=count)
        if len(words) != count:
            found = "more" if len(words) > count else len(words)
            hint = " A decimal comma must be a point." if re.search(r"\b0,\d+\s", text) else ""
            raise self.error(node, f"{count} numbers are needed here, not {found}.{hint}", line)
        try:
            if not _UNUSUAL.search(spaced):
                return list(map(float, words))
        except ValueError:
            pass
        try:
            return list(map(decimal, words))
        except NumeralError as error:
            raise self.error(node, str(error), line) from None

    def fill(self, variable: Variable, text: str, line: int) -> None:
        """From a table that is written row after row."""
        width, variable.table_line = len(variable.states), line
        values = self.numbers(variable.name, text, self.reserve(variable) * width, line)
        variable.rows = [values[at : at + width] for at in range(0, len(values), width)]

    def row_name(self, variable: Variable, index: int) -> str:
        states = []
        for parent in reversed(variable.parents):
            index, state = divmod(index, len(self.variables[parent].states))
            states.append(quoted(self.variables[parent].states[state]))
        return f"the row for {', '.join(reversed(states))}" if states else "its row"
