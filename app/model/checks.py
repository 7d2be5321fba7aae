"""The rules that every stored model keeps. A draft may be incomplete, but never breaks these."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from app.errors import InvalidInputError, Problem, counted, quoted
from app.model.definition_checks import definition_errors, unaffected_events
from app.model.document import Header, Model
from app.model.graph import cycles
from app.model.nodes import NOISY_LOGIC, Event, Gate, Node, Table, node_problem
from app.model.quantities import is_simple
from app.model.rows import Distribution, oversize
from app.model.sizes import LONGEST_CAUTION, MAX_CAUTIONS, Size, require_definitions
from app.model.value_checks import outside_unit, row_causes, shown, source_causes

# Under any other logic it is unclear whether a repeated input counts once or twice.
_IDEMPOTENT_LOGIC = frozenset({"and", "or", "nand", "nor"})

Links = Sequence[tuple[str, Sequence[str]]]
"""Each node's id with its inputs, in the file's order and with any duplicate ids."""

_Breach = tuple[str, str]
"""A field, and what is wrong with it."""


def check(model: Model, valid: Model | None = None) -> Model:
    """Return the model, or raise with everything that is wrong in it.

    Formulas that are as in the `valid` model, which it was edited from, are not evaluated again.
    """
    Size.of(model.nodes).require_room()
    require_definitions(len(model.definitions))
    settled = unaffected_events(model, valid) if valid else ()
    links = [(node.id, node.inputs) for node in model.nodes]
    errors = [
        *header_errors(model),
        *graph_errors(links, model.top),
        *node_errors(model.nodes, model.by_id),
        *definition_errors(model, model.by_id, settled=settled),
    ]
    if errors:
        raise InvalidInputError(errors)
    return model


def header_errors(header: Header) -> Iterator[Problem]:
    hours = header.mission_time
    if hours is not None and not 0 <= hours < math.inf:
        message = f"The mission time must be a number of hours, 0 or more, not {shown(hours)}."
        yield Problem(message, field="mission_time")
    cautions = header.cautions
    if len(cautions) > MAX_CAUTIONS or any(len(text) > LONGEST_CAUTION for text in cautions):
        limit = f"{MAX_CAUTIONS} cautions of {LONGEST_CAUTION:,} characters each"
        yield Problem(f"The limit is {limit}. Put the rest into the description.", field="cautions")


def graph_errors(links: Links, top: str | None) -> Iterator[Problem]:
    edges = dict(links)
    for node_id, count in Counter(node_id for node_id, _ in links).items():
        if count > 1:
            yield node_problem(node_id, "id", f"duplicate id; {count} nodes have it.")
    if top is not None and top not in edges:
        yield Problem(f"The top {quoted(top)} is not a node of the model.", field="top")
    for node_id, inputs in links:
        for unknown in dict.fromkeys(name for name in inputs if name not in edges):
            yield node_problem(node_id, "inputs", f"unknown input {quoted(unknown)}.")
    for cycle in cycles(edges):
        path = " → ".join(map(quoted, cycle))
        yield node_problem(cycle[0], "inputs", f"it feeds itself through the cycle {path}.")


def node_errors(nodes: Iterable[Node], by_id: Mapping[str, Node]) -> Iterator[Problem]:
    for node in nodes:
        if isinstance(node, Event):
            breaches = _event_breaches(node)
        elif isinstance(node, Gate):
            breaches = _gate_breaches(node)
        else:
            breaches = _table_breaches(node, by_id)
        for field, cause in breaches:
            yield node_problem(node.id, field, cause)


def _event_breaches(event: Event) -> Iterator[_Breach]:
    if event.probability is None:
        return
    if event.event_type == "house" and event.probability not in (0, 1):
        yield "probability", "a house event is on or off, so its probability must be 1 or 0."
    elif is_simple(event.probability):
        yield from (("probability", cause) for cause in source_causes(event.probability))


def _gate_breaches(gate: Gate) -> Iterator[_Breach]:
    count = len(gate.inputs)
    if gate.logic == "not" and count > 1:
        yield "inputs", f"a not gate takes one input, not {count}. Use nor or nand for several."
    if gate.logic not in _IDEMPOTENT_LOGIC:
        yield from _repeats("inputs", "input", gate.inputs)
    for field, logics in (("min", ("atleast",)), ("weights", NOISY_LOGIC), ("leak", NOISY_LOGIC)):
        if getattr(gate, field) is not None and gate.logic not in logics:
            yield field, f"{field} belongs to the logic {' or '.join(logics)}, not to {gate.logic}."
    if gate.logic == "atleast":
        yield from _vote_breaches(gate.min, count)
    if gate.is_noisy:
        weights = gate.weights or ()
        if len(weights) != count:
            yield (
                "weights",
                f"it needs a weight for each of {count} inputs, but has {len(weights)}.",
            )
        yield from (("weights", cause) for cause in outside_unit("a weight", weights))
        yield from (("leak", cause) for cause in outside_unit("the leak", [gate.leak or 0]))


def _vote_breaches(needed: int | None, count: int) -> Iterator[_Breach]:
    if needed is None:
        yield "min", "an atleast gate needs min, the number of inputs that must fail."
    elif needed < 1:
        yield "min", f"min must be 1 or more, not {needed}."
    elif 0 < count < needed:
        yield (
            "min",
            f"min is {needed}, more than its {counted(count, 'input')}. Lower min, or add inputs.",
        )


def _table_breaches(node: Table, by_id: Mapping[str, Node]) -> Iterator[_Breach]:
    if not node.states:
        yield "states", "a table needs at least one state."
    yield from _repeats("states", "state", node.states)
    yield from _repeats("failed", "failed state", node.failed)
    yield from _repeats("inputs", "input", node.inputs)
    for state in sorted(set(node.failed) - set(node.states)):
        yield "failed", f"the failed state {quoted(state)} is not one of its states."
    if node.effects is not None:
        yield from _noisy_max_breaches(node, node.effects, by_id)
    else:
        yield from _full_table_breaches(node, by_id)


def _full_table_breaches(node: Table, by_id: Mapping[str, Node]) -> Iterator[_Breach]:
    for field, is_set in (("leak", node.leak is not None), ("worst", node.worst != "last")):
        if is_set:
            yield field, f"{field} belongs to a noisy MAX, which has effects in place of a table."
    if all(name in by_id for name in node.inputs):
        counts = [len(by_id[name].states) for name in node.inputs]
        if cause := oversize(counts, len(node.states)):
            yield "table", cause
            return
        if len(node.table) != (rows := math.prod(counts)):
            cause = f"its inputs' states make {rows} rows, but the table has {len(node.table)}."
            yield "table", cause
    for number, row in enumerate(node.table, start=1):
        yield from (("table", cause) for cause in row_causes(f"row {number}", row, node.states))


def _noisy_max_breaches(
    node: Table, effects: Sequence[Sequence[Distribution]], by_id: Mapping[str, Node]
) -> Iterator[_Breach]:
    if node.table:
        yield "table", "it has both a table and the effects of a noisy MAX. Keep one."
    if node.leak is not None:
        yield from (("leak", cause) for cause in row_causes("the leak", node.leak, node.states))
    if len(effects) != len(node.inputs):
        count = len(node.inputs)
        yield "effects", f"it needs effects for each of {count} inputs, but has {len(effects)}."
        return
    for name, rows in zip(node.inputs, effects, strict=True):
        if name in by_id and len(rows) != (count := len(by_id[name].states)):
            yield "effects", f"{quoted(name)} has {count} states, but {len(rows)} rows of effects."
        for number, row in enumerate(rows, start=1):
            place = f"row {number} of the effects of {quoted(name)}"
            yield from (("effects", cause) for cause in row_causes(place, row, node.states))


def _repeats(field: str, noun: str, names: Sequence[str]) -> Iterator[_Breach]:
    if len(set(names)) < len(names):
        for name, count in Counter(names).items():
            if count > 1:
                yield field, f"the {noun} {quoted(name)} is listed {count} times."
