"""The diagram engine: reads the answers of the protocol off the passes."""

import numpy as np

from app.engines.diagram.compiler import GivesUp
from app.engines.diagram.likeliest import likeliest_leaves
from app.engines.diagram.passes import Effects, evaluate, local_effects, overall_effects
from app.engines.diagram.program import program_for
from app.engines.numbers import Array, filled
from app.engines.protocol import EngineName, Sweep
from app.engines.query import Query


class DiagramEngine:
    name: EngineName = "diagram"

    def __init__(self, query: Query, gives_up: GivesUp = lambda _: False) -> None:
        self._query = query
        self._program = program_for(query, gives_up)
        self._layout = self._program.layout
        self.work = 2 * len(self._layout.level) * (1 + self._program.has_selector)
        self.steps = len(self._layout.layers)

    def outcome(self, chances: Array) -> Array:
        values = evaluate(self._layout, self._with_selector(chances))
        # A view would keep every node's values in memory.
        return self._as_outcome(values[self._layout.head_row[-1]].copy())

    def sweep(self, chances: Array) -> Sweep:
        values = evaluate(self._layout, self._with_selector(chances))
        own = values[self._layout.head_row[-1]].copy()
        effects = self._effects(values, own)
        # An event that does not feed the function reads the extra last level.
        levels = [self._layout.level_of.get(event, -1) for event in range(self._query.events)]
        slope, error = effects.slope[levels], effects.error[levels]
        return Sweep(
            outcome=self._as_outcome(own),
            forced=self._as_outcome(effects.forced[levels]),
            slope=self._as_outcome(np.stack([-slope, slope], axis=1)),
            slope_error=self._as_outcome(np.stack([error, error], axis=1)),
            joint=self._joint(values, own, effects.forced),
        )

    def likeliest(self, logs: Array) -> dict[int, int]:
        leaves = likeliest_leaves(self._layout, logs)
        return {leaf: state for leaf, state in leaves.items() if leaf < self._query.events}

    def _effects(self, values: Array, own: Array) -> Effects:
        """For every level, and then for a leaf that has no effect."""
        levels = len(self._layout.leaf_row)
        forced = np.broadcast_to(own, (levels + 1, 2, *own.shape)).copy()
        slope, error = (filled((levels + 1, own.shape[1]), 0, values) for _ in range(2))
        if self._query.roots:
            local = local_effects(self._layout, values)
            forced[:-1], slope[:-1], error[:-1] = overall_effects(local, self._program.generations)
        return Effects(forced, slope, error)

    def _joint(self, values: Array, own: Array, forced: Array) -> dict[int, Array]:
        """P(g, f) = Σ over h of P(g, head = h)·P(f | head = h), for the head of g's module."""
        program = self._program
        rows = [*program.apart.values(), *(row for row, _ in program.heads.values())]
        levels = [-1] * len(program.apart) + [level for _, level in program.heads.values()]
        simple = self._as_outcome(values[rows][:, :, None] * forced[levels])
        joint = dict(zip([*program.apart, *program.heads], simple, strict=True))
        for gate, (pairs, level) in program.inner.items():
            masses = filled((4, own.shape[1]), 0, values)
            masses[: len(pairs)] = values[pairs, 1]
            with_true, with_false = masses[:2, None], masses[2:, None]
            if level is None:
                both = np.concatenate([with_false, with_true], axis=1)
            else:
                both = with_false * forced[level, 0] + with_true * forced[level, 1]
            joint[gate] = self._as_outcome(both)
        return joint

    def _with_selector(self, chances: Array) -> Array:
        """All columns with the selector true, then all with it false."""
        if not self._program.has_selector:
            return chances
        columns = chances.shape[2]
        selector = filled((1, 2, 2 * columns), 0, chances)
        selector[0, 1, :columns] = selector[0, 0, columns:] = filled(1, 1, chances)
        return np.concatenate([np.concatenate([chances, chances], axis=2), selector])

    def _as_outcome(self, masses: Array) -> Array:
        """From [..., the function's value, column] to [..., outcome, column]."""
        if self._program.has_selector:
            return masses[..., 1, :].reshape(*masses.shape[:-1], masses.shape[-1] // 2)
        return masses[..., 1:, :] if self._query.top is None else masses
