"""The likeliest states of the events that make a diagram's function true: a shortest path."""

import numpy as np

from app.engines.diagram.layout import Layout
from app.engines.diagram.table import FALSE, TERMINALS, TRUE
from app.engines.numbers import Array


def likeliest_leaves(layout: Layout, logs: Array) -> dict[int, int]:
    """`logs` is [event, state] of ln P. A leaf that a path jumps over takes its likelier state."""
    costs = _costs(layout, logs)
    leaves = costs[layout.leaf_row]
    leaves -= leaves.min(axis=1, keepdims=True)
    states = leaves.argmin(axis=1)

    def follow(row: int, value: int) -> None:
        while row >= layout.first:
            level, children = layout.level[row], [layout.low[row], layout.high[row]]
            states[level] = (leaves[level] + costs[children, value]).argmin()
            row = children[states[level]]

    follow(layout.head_row[-1], 1)
    # A module's levels come before the level of its head.
    for level in reversed(range(len(states))):
        follow(layout.leaf_row[level], states[level])
    return {leaf: int(states[level]) for leaf, level in layout.level_of.items()}


def _costs(layout: Layout, logs: Array) -> Array:
    """[row, value]: the least Σ −ln p that gives the value, over each leaf's own least."""
    costs = np.full((len(layout.level), 2), np.inf)
    costs[FALSE, 0] = costs[TRUE, 1] = 0
    costs[TERMINALS : layout.first] = -logs
    for rows in layout.layers:
        leaf = costs[layout.leaf_row[layout.level[rows]]]
        leaf -= leaf.min(axis=1, keepdims=True)
        high, low = costs[layout.high[rows]], costs[layout.low[rows]]
        costs[rows] = np.minimum(leaf[:, 1:] + high, leaf[:, :1] + low)
    return costs
