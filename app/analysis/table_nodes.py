"""Tables as chains of an engine's nodes: noisy MAX, and rows with uncertain entries."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.analysis.sources import Scaled
from app.analysis.tables import open_row, point_rows
from app.engines.numbers import Array
from app.errors import LimitError
from app.model.expansion import as_noisy_max, greater
from app.model.nodes import Node, Table, node_problem
from app.model.rows import Described, is_plain, upper_end
from app.model.sources import Uncertain

_MAX_CHAIN_ENTRIES = 2**24
_SMALL_TABLE = 2**10
_SOURCES_AT_ONCE = 4


def noisy_max_links(node: Table, by_id: Mapping[str, Node]) -> tuple[Array, list[Array]]:
    """The leak, and for each input [worst state so far, its state, worst state after it]."""
    leak, effects, worst_first = as_noisy_max(node, by_id)
    sure = [tuple(row) for row in np.eye(len(leak)).tolist()]
    links = [[[greater(s, row, worst_first) for row in rows] for s in sure] for rows in effects]
    return np.array(leak), [np.array(link) for link in links]


class _Use(NamedTuple):
    row: int
    spread: Array
    rest: Array
    is_alone: bool


class UncertainTable:
    """Each row as a mixture that is linear in every source, so that bands end at corners.

    A source p with the ceiling w is drawn with probability w. It then gives its own states if a
    hidden event of probability p / w occurs, and else those of the rest.
    """

    def __init__(self, node: Table, hours: float, rates: bool = False) -> None:
        self._id = node.id
        self._base = point_rows(node, hours)
        found: dict[tuple[int, str], tuple[Described, list[_Use]]] = {}
        rests = {}
        for number, row in enumerate(node.table):
            if is_plain(row):
                continue
            numbers, rest, given = open_row(row, node.states)
            wide = [
                (at, s, to)
                for at, s, to in given
                if (rates or isinstance(s, Uncertain)) and upper_end(s)
            ]
            for place, source, spread in wide:
                use = _Use(number, spread, rest, len(wide) == 1 and not numbers.any())
                found.setdefault((place, source.model_dump_json()), (source, []))[1].append(use)
                self._base[number], rests[number] = numbers, rest
        self._uses = [uses for _, uses in found.values()]
        self.sources = [
            Scaled(source, 1.0 if all(use.is_alone for use in uses) else upper_end(source))
            for source, uses in found.values()
        ]
        drawn = self._drawn(range(len(self.sources)))
        for number, rest in rests.items():
            left = math.fsum([1, -drawn[number], *-self._base[number]])
            self._base[number] += max(0.0, left) * rest

    def links(self) -> Iterator[tuple[range, Array]]:
        """Some sources each, with [row, state so far, *hidden events, state].

        The first link has no axis for the state so far.
        """
        count, states = len(self.sources), self._base.shape[1]
        step = _SOURCES_AT_ONCE if self._base.size <= _SMALL_TABLE else 1
        if self._base.size * states * 2**step * count // step > _MAX_CHAIN_ENTRIES:
            cause = f"its table is too large for a band over {count} different uncertain entries."
            raise LimitError(node_problem(self._id, "table", cause))
        before = self._base[:, None]
        for start in range(0, count, step):
            group = range(start, min(count, start + step))
            table = self._mixed(before, group)
            yield group, table if start else table[:, 0]
            mass = before[:, 0].sum(axis=1) + self._drawn(group)
            before = mass[:, None, None] * np.eye(states)

    def _drawn(self, group: Sequence[int]) -> Array:
        drawn = np.zeros(len(self._base))
        for source in group:
            drawn[[use.row for use in self._uses[source]]] += self.sources[source].ceiling
        return drawn

    def _mixed(self, before: Array, group: range) -> Array:
        table = before
        for source in group:
            own = np.zeros((len(before), 2, before.shape[-1]))
            for use in self._uses[source]:
                own[use.row] = self.sources[source].ceiling * np.array([use.rest, use.spread])
            table = table[..., None, :] + np.expand_dims(own, tuple(range(1, table.ndim - 1)))
        # A row that nothing has been drawn for yet is overwritten by a later link.
        table[table.sum(axis=-1) == 0] = 1
        normalised: Array = table / table.sum(axis=-1, keepdims=True)
        return normalised
