"""The most probable joint state of all nodes, given the evidence."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from app.analysis import sources
from app.analysis.findings import likelihoods
from app.analysis.lowering import impossible, lower
from app.analysis.posterior import log_evidence
from app.analysis.question import Question
from app.analysis.result import Accuracy, Explanation
from app.analysis.tables import point_rows
from app.engines.choice import engine_for
from app.engines.query import truth
from app.errors import LimitError
from app.model.document import Model
from app.model.expansion import as_noisy_max, expanded_rows, greater
from app.model.nodes import Event, Node, Table

_MAX_EXPANDED = 2**17

_INNER = (
    "Some noisy nodes have too many inputs, or sit in too large a model, to be written as tables. "
    "The explanation is the likeliest one that also says through which inputs they act. Its "
    "probability is exact, but another explanation may be more probable."
)


class Explained(NamedTuple):
    explanation: Explanation
    accuracy: Accuracy
    notes: tuple[str, ...]


def explanation(question: Question) -> Explained:
    """argmax over x of P(x | evidence) = P(x) · P(evidence | x) / P(evidence)."""
    evidence = log_evidence(question)
    if evidence == -math.inf:
        raise impossible(question.evidence)
    # A noisy node's hidden events must be summed out and not chosen, which its table does.
    model = _with_tables(question.model)
    try:
        states = _likeliest(question._replace(model=model))
    except LimitError:
        if model is question.model:
            raise
        model = question.model
        states = _likeliest(question)
    resolver = sources.Resolver(question.model, question.mission_time)
    terms = [_log_chance(node, question, resolver, states) for node in question.model.nodes]
    for name, finding in question.evidence.items():
        terms.append(math.log(likelihoods(model.by_id[name], finding)[states[name]]))
    logarithm = min(0.0, math.fsum([*terms, -evidence]))
    named = {node.id: node.states[states[node.id]] for node in model.nodes}
    found = Explanation(
        states=named,
        failed=tuple(node.id for node in model.nodes if named[node.id] in node.failed),
        probability=math.exp(logarithm),
        log10_probability=logarithm / math.log(10),
    )
    if any(map(_is_noisy, model.nodes)):
        return Explained(found, "inner", (_INNER,))
    return Explained(found, "exact", ())


def _is_noisy(node: Node) -> bool:
    return not isinstance(node, Event) and node.is_noisy


def _with_tables(model: Model) -> Model:
    def expanded(node: Node) -> Node:
        if isinstance(node, Event) or not node.is_noisy:
            return node
        rows = math.prod(len(model.by_id[name].states) for name in node.inputs)
        if rows * len(node.states) > _MAX_EXPANDED:
            return node
        table = tuple(expanded_rows(node, model.by_id))
        return Table.model_construct(
            id=node.id,
            kind="table",
            states=node.states,
            failed=node.failed,
            inputs=node.inputs,
            table=table,
        )

    if not any(map(_is_noisy, model.nodes)):
        return model
    return Model.assemble(model.header, list(map(expanded, model.nodes)))


def _likeliest(question: Question) -> dict[str, int]:
    lowered = lower(question, list(question.model.by_id), with_top=False)
    query = lowered.query
    with np.errstate(divide="ignore"):
        logs = np.log(lowered.chances[:, :, 0])
    # The event of a likelihood costs nothing where the finding does not need it.
    logs[lowered.likelihood_events, 0] = 0
    for event, (state, logarithm) in lowered.tiny.items():
        logs[event, state] = float(logarithm)
    if not query.has_tables:
        query = query._replace(watched=())
    states = dict(enumerate(logs.argmax(axis=1).tolist()))
    if query.findings or query.watched:
        states |= engine_for(query).likeliest(logs)
    for number, node in enumerate(query.nodes):
        if node.inputs and node.table is None:
            states[number] = int(truth(node, sum(states[child] for child in node.inputs)))
    return {node_id: states[number] for node_id, number in lowered.number.items()}


def _log_chance(
    node: Node, question: Question, resolver: sources.Resolver, states: Mapping[str, int]
) -> float:
    """ln P(the node's state | its inputs' states)."""
    own, by_id, hours = states[node.id], question.model.by_id, question.mission_time
    if isinstance(node, Event):
        return sources.log_chance(resolver.resolve(node), hours, own)
    if node.is_noisy:
        row, effects, worst_first = as_noisy_max(node, by_id)
        for name, effect in zip(node.inputs, effects, strict=True):
            row = greater(row, effect[states[name]], worst_first)
        return math.log(row[own] or math.ulp(0))
    if not isinstance(node, Table):
        return 0.0
    place = 0
    for name in node.inputs:
        place = place * len(by_id[name].states) + states[name]
    return math.log(point_rows(node, hours)[place, own])
