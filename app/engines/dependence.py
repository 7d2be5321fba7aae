"""What the structure alone proves about a node's effect on the top."""

from collections.abc import Iterable, Sequence

import numpy as np

from app.engines.query import Node, Query

NO_EFFECT, RISING, FALLING, EITHER = 0, 1, 2, 3
"""The directions in which a node may move the top, as a set of two bits."""

_REVERSED = (NO_EFFECT, FALLING, RISING, EITHER)


def times(first: int, second: int) -> int:
    """The direction along two steps of a path."""
    return (first if second & RISING else 0) | (_REVERSED[first] if second & FALLING else 0)


def implied(nodes: Sequence[Node], findings: Iterable[tuple[int, int]]) -> dict[int, int] | None:
    """Equivalent findings as far down as logic alone takes them; None if they contradict.

    A false `or` makes all of its inputs false, and a true `and` makes them true.
    """
    known: dict[int, int] = {}
    deepest: dict[int, int] = {}
    pending = list(findings)[::-1]
    while pending:
        number, state = pending.pop()
        if number in known:
            if known[number] != state:
                return None
            continue
        known[number] = state
        operator, inputs = nodes[number][:2]
        if operator == "not":
            pending.append((inputs[0], 1 - state))
        elif (operator, state) in (("or", 0), ("and", 1)):
            pending += [(child, state) for child in reversed(inputs)]
        else:
            deepest[number] = state
    return deepest


def connected(query: Query, also_observed: Iterable[int] = ()) -> set[int]:
    """The nodes that are not d-separated from the top by the findings (Shachter's Bayes ball)."""
    observed = {*query.observed, *also_observed}
    outputs: list[list[int]] = [[] for _ in query.nodes]
    for number, node in enumerate(query.nodes):
        for child in node.inputs:
            outputs[child].append(number)
    sent_to_inputs: set[int] = set()
    sent_to_outputs: set[int] = set()
    pending = [] if query.top is None else [(query.top, True)]
    while pending:
        number, from_output = pending.pop()
        if from_output != (number in observed) and number not in sent_to_inputs:
            sent_to_inputs.add(number)
            pending += [(child, True) for child in query.nodes[number].inputs]
        if number not in observed and number not in sent_to_outputs:
            sent_to_outputs.add(number)
            pending += [(parent, False) for parent in outputs[number]]
    return sent_to_outputs


def directions(query: Query, also_observed: Iterable[int] = ()) -> list[int]:
    """For each event, how P(top | evidence) may move when its probability rises.

    Signs multiply along a path and unite over paths. That proves nothing for an event that also
    feeds a finding, since it then moves the denominator too. Events that are `also_observed`
    can cut the path between the two.
    """
    assert query.top is not None
    found = [NO_EFFECT] * len(query.nodes)
    found[query.top] = RISING
    for number in reversed(query.cone([query.top])):
        node, own = query.nodes[number], found[number]
        for position, child in enumerate(node.inputs):
            found[child] |= times(own, _step(node, position))
    if query.findings:
        relevant = connected(query, also_observed)
        for number in query.cone(query.observed):
            found[number] = EITHER if number in relevant else NO_EFFECT
    return found[: query.events]


def _step(node: Node, position: int) -> int:
    """A table rises with an input if P(state ≥ s) does, for every s and all other inputs."""
    if node.table is None:
        return {"not": FALLING, "xor": EITHER}.get(node.operator, RISING)
    # Both tails are compared, since a tail near 1 hides a small change.
    upper = np.diff(np.cumsum(node.table[..., :0:-1], axis=-1), axis=position)
    lower = np.diff(np.cumsum(node.table[..., :-1], axis=-1), axis=position)
    rises = (upper > 0).any() or (lower < 0).any()
    falls = (upper < 0).any() or (lower > 0).any()
    if not rises and not falls:
        # A rare middle state can change while both tails stay the same in floats.
        return EITHER if np.diff(node.table, axis=position).any() else NO_EFFECT
    return (RISING if rises else 0) | (FALLING if falls else 0)
