"""The full table that a gate or a noisy-MAX node stands for."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate

from app.errors import LimitError
from app.model.nodes import Gate, Node, Table, node_problem
from app.model.rows import Distribution, oversize


def require_size(node_id: str, input_states: Sequence[int], states: int) -> None:
    if cause := oversize(input_states, states):
        raise LimitError(node_problem(node_id, "table", cause))


def expanded_rows(node: Gate | Table, by_id: Mapping[str, Node]) -> list[Distribution]:
    """A row per combination of the states of the distinct inputs, the last changing fastest."""
    inputs = [by_id[name] for name in dict.fromkeys(node.inputs)]
    require_size(node.id, [len(parent.states) for parent in inputs], len(node.states))
    if isinstance(node, Gate) and not node.is_noisy:
        counts = [0]
        for parent in inputs:
            steps = [state in parent.failed for state in parent.states]
            counts = [count + step for count in counts for step in steps]
        rows = [_certain(_fails(node, count, len(inputs))) for count in range(len(inputs) + 1)]
        return [rows[count] for count in counts]
    leak, effects, worst_first = as_noisy_max(node, by_id)
    combined = [leak]
    for effect in effects:
        combined = [greater(row, own, worst_first) for row in combined for own in effect]
    return combined


def as_noisy_max(
    node: Gate | Table, by_id: Mapping[str, Node]
) -> tuple[Distribution, list[list[Distribution]], bool]:
    """The leak, the effects [input][its state], and whether the first state is the worst.

    An OR is a maximum over ok and failed, and an AND is the same with the order reversed.
    """
    if isinstance(node, Table):
        worst_first = node.worst == "first"
        mildest = node.states[-1 if worst_first else 0]
        leak = node.leak or tuple(float(state == mildest) for state in node.states)
        effects = [list(map(_scaled, effect)) for effect in node.effects or ()]
        return _scaled(leak), effects, worst_first
    is_and = node.logic in ("and", "noisy_and")

    def acts(chance: float) -> Distribution:
        return (chance, 1 - chance) if is_and else (1 - chance, chance)

    inputs = [by_id[name] for name in dict.fromkeys(node.inputs)]
    effects = [
        [acts(weight if (state in parent.failed) != is_and else 0.0) for state in parent.states]
        for parent, weight in zip(inputs, node.weights or [1.0] * len(inputs), strict=True)
    ]
    return acts(node.leak or 0.0), effects, is_and


def greater(first: Distribution, second: Distribution, worst_first: bool) -> Distribution:
    """P(max(A, B) = s) = P(A = s)·P(B ≤ s) + P(A < s)·P(B = s), which subtracts nothing.

    >>> greater((0.5, 0.5), (0.5, 0.5), worst_first=False)
    (0.25, 0.75)
    """
    if worst_first:
        return greater(first[::-1], second[::-1], False)[::-1]
    terms = zip(first, accumulate(second), accumulate(first, initial=0.0), second, strict=False)
    return tuple([min(1.0, a * b_to + a_below * b) for a, b_to, a_below, b in terms])


def _scaled(row: Distribution) -> Distribution:
    total = math.fsum(row)
    return tuple(entry / total for entry in row)


def _certain(fails: bool) -> Distribution:
    return (0.0, 1.0) if fails else (1.0, 0.0)


def _fails(gate: Gate, failed: int, inputs: int) -> bool:
    return {
        "and": failed == inputs,
        "or": failed > 0,
        "atleast": failed >= (gate.min or 0),
        "not": failed == 0,
        "nand": failed < inputs,
        "nor": failed == 0,
        "xor": failed % 2 == 1,
    }[gate.logic]
