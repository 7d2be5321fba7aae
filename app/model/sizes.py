"""The limits on the size of a whole model."""

from collections.abc import Iterable
from dataclasses import dataclass

from app.errors import LimitError, Problem
from app.model.nodes import Node, Table

MAX_NODES = 250_000
MAX_DEFINITIONS = 250_000
"""Parameters and common-cause groups together."""
MAX_INPUTS = 2_500_000
MAX_ENTRIES = 10_000_000
"""In all tables together: one edit, or a default row in a file, can ask for a million."""
MAX_CHARACTERS = 100_000_000
MAX_CAUTIONS, LONGEST_CAUTION = 100, 5000
"""Every result repeats them."""


def require_nodes(count: int, file: str | None = None) -> None:
    _require(count, MAX_NODES, "nodes", file)


def require_definitions(count: int) -> None:
    _require(count, MAX_DEFINITIONS, "parameters and groups")


def require_entries(count: int) -> None:
    _require(count, MAX_ENTRIES, "entries in all its tables")


def _require(count: int, most: int, what: str, file: str | None = None) -> None:
    if count > most:
        message = f"The model would pass the limit of {most:,} {what}. Split it."
        raise LimitError(Problem(message, file=file))


@dataclass
class Size:
    """A running total, so that a batch of edits is stopped at the one that passes a limit."""

    nodes: int = 0
    inputs: int = 0
    entries: int = 0
    characters: int = 0

    @classmethod
    def of(cls, nodes: Iterable[Node]) -> "Size":
        size = cls()
        for node in nodes:
            size.count(node)
        return size

    def count(self, node: Node, times: int = 1) -> None:
        self.nodes += times
        self.inputs += times * len(node.inputs)
        texts = len(node.id) + len(node.label) + len(node.description) + len(node.reference)
        self.characters += times * texts
        if type(node) is Table:
            rows = len(node.table) + sum(map(len, node.effects or ()))
            self.entries += times * rows * len(node.states)

    def require_room(self) -> None:
        require_nodes(self.nodes)
        _require(self.inputs, MAX_INPUTS, "inputs of all its nodes")
        require_entries(self.entries)
        _require(self.characters, MAX_CHARACTERS, "characters in the texts of its nodes")
