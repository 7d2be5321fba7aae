"""Test records against a model: what each says of each node, and which cannot have happened."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from app.engines.numbers import Array
from app.errors import InvalidInputError, Problem, listed, quoted
from app.learning.constraints import node_named
from app.learning.options import Tests, UpdateOptions
from app.learning.preparation import wrong
from app.learning.records import ANY_FAILED, ANY_WORKING, Column, Records, among, spelling
from app.model.document import Model
from app.model.nodes import Node

_OUTCOMES = {ANY_FAILED: "failed", ANY_WORKING: "working"}


@dataclass(frozen=True)
class Observations:
    masks: dict[str, Array]
    """For each node that was ever observed, [record, state]: whether it may have been in it."""
    counts: Array
    lines: Array
    """Each record's first row in the sheet, or 0 for a typed one."""

    def of(self, kept: Array) -> "Observations":
        masks = {name: mask[kept] for name, mask in self.masks.items() if not mask[kept].all()}
        return Observations(masks, self.counts[kept], self.lines[kept])

    def described(self, model: Model, record: int) -> str:
        parts = [
            f"{quoted(name)} is {' or '.join(np.array(model.by_id[name].states)[mask[record]])}"
            for name, mask in self.masks.items()
            if not mask[record].all()
        ]
        place = f"Row {self.lines[record]}" if self.lines[record] else "Typed tests"
        alike = f" ({self.counts[record]:,} such records)" if self.counts[record] > 1 else ""
        return f"{place}{alike}: {', '.join(parts)}."


def observe(model: Model, records: Records | None, options: UpdateOptions) -> Observations:
    """The data set's records, and after them the typed ones."""
    typed, sheet = options.tests, 0 if records is None else len(records.counts)
    masks: dict[str, Array] = {}

    def mask_of(node: Node) -> Array:
        if node.id not in masks:
            masks[node.id] = np.ones((sheet + len(typed), len(node.states)), bool)
        return masks[node.id]

    counts, lines = np.array([tests.count for tests in typed], int), np.zeros(len(typed), int)
    if records is not None:
        for place, node, meanings in matched_columns(model, records.columns, options):
            mask_of(node)[:sheet] = meanings[records.codes[place]]
        counts, lines = np.append(records.counts, counts), np.append(records.lines, lines)
    for place, tests in enumerate(typed, start=sheet):
        for node, allowed in typed_states(model, tests):
            mask_of(node)[place] = allowed
    says_something = np.zeros(len(counts), bool)
    for mask in masks.values():
        says_something |= ~mask.all(axis=1)
    if not (kept := says_something & (counts > 0)).any():
        raise wrong("tests", "There are no test results. Enter some, or choose a data set.")
    return Observations(masks, counts, lines).of(kept)


def typed_states(model: Model, tests: Tests) -> Iterator[tuple[Node, list[bool]]]:
    for name, seen in tests.observed.items():
        if name not in model.by_id:
            raise wrong("tests", f"The model has no node {quoted(name)}.")
        node, states = model.by_id[name], [seen] if isinstance(seen, str) else seen
        if not states or set(states) - set(node.states):
            cause = f"The states of {quoted(name)} are {listed(node.states)}"
            raise wrong("tests", f"{cause}, and a test names {listed(states) or 'none'}.")
        yield node, [state in states for state in node.states]


def matched_columns(
    model: Model, columns: Sequence[Column], options: UpdateOptions
) -> list[tuple[int, Node, Array]]:
    """Each column's place, its node, and [value, state] with a last row for the gap."""
    found: dict[str, tuple[int, Node, Array]] = {}
    problems = []
    for place, (heading, values) in enumerate(columns):
        if heading in options.leave_out:
            continue
        name = node_named(model, heading)
        if name is None or name in found or not values:
            cause = "is empty, or has too many different values. Leave it out"
            if name is None:
                cause = (
                    "is no node's id or label. Leave it out, or upload it as the column of counts"
                )
            elif name in found:
                cause = f"means the node {quoted(name)}, as an earlier one does. Leave one out"
            problems.append(Problem(f"The column {quoted(heading)} {cause}.", field="leave_out"))
            continue
        node = model.by_id[name]
        rows = [_meaning(node, value, options) for value in values]
        if unclear := [value for value, row in zip(values, rows, strict=True) if not any(row)]:
            message = (
                f"Say what {listed(unclear)} means in the column {quoted(heading)}. Its node has "
                f"the states {listed(node.states)} (failed: {listed(node.failed) or 'none'})."
            )
            problems.append(Problem(message, field="meanings"))
        found[name] = place, node, np.array([*rows, [True] * len(node.states)])
    if problems:
        raise InvalidInputError(problems)
    return list(found.values())


def is_plain_value(node: Node, value: str) -> bool:
    """Whether it is clear without the user's word what the value says of the node."""
    return any(_meaning(node, value, UpdateOptions()))


def overruled(model: Model, columns: Sequence[Column], options: UpdateOptions) -> Iterator[str]:
    """Notes on values that one node has as a state, and that were said to mean something else."""
    for place, node, _ in matched_columns(model, columns, options):
        for value in (value for value in columns[place].states if _own_state(node, value)):
            own = "failed" if _own_state(node, value) in node.failed else "working"
            if options.meanings.get(value, own) != own:
                yield (
                    f"For {quoted(node.id)}, {quoted(value)} is read as its own state of that "
                    f"name, which counts as {own}, and not with the meaning that you gave it."
                )


def _own_state(node: Node, value: str) -> str | None:
    found = [value] if value in node.states else among(node.states, [value])
    return found[0] if len(found) == 1 else None


def _meaning(node: Node, value: str, options: UpdateOptions) -> list[bool]:
    meaning = options.meanings.get(value) or _OUTCOMES.get(value)
    if own := _own_state(node, value):
        return [state == own for state in node.states]
    if meaning is None:
        alike = [spelling(state) == spelling(value) for state in node.states]
        return alike if sum(alike) == 1 else [False] * len(alike)
    if meaning == "gap":
        return [True] * len(node.states)
    return [bool(node.failed) and (s in node.failed) == (meaning == "failed") for s in node.states]
