"""What a draft still lacks."""

from collections.abc import Iterable, Iterator

from app.errors import Problem
from app.model.common_causes import gaps
from app.model.document import Model
from app.model.nodes import Event, Gate, Table, node_problem

NO_TOP = Problem("The model has no top event. Choose one.", field="top")


def problems(model: Model) -> list[Problem]:
    """Everything that is missing anywhere in the model."""
    no_top = [NO_TOP] if model.top is None else []
    found = [*no_top, *missing_parts(model, model.by_id)]
    found += [gap for group in model.common_causes for gap in gaps(group)]
    if model.top is not None:
        found += missing_failed_states(model, [model.top])
    return list(dict.fromkeys(found))


def missing_parts(model: Model, node_ids: Iterable[str]) -> Iterator[Problem]:
    """What these nodes lack before their distributions are defined."""
    for node_id in node_ids:
        node = model.by_id[node_id]
        if isinstance(node, Event) and node.probability is None:
            if group := model.group_of.get(node.id):
                yield from gaps(group)
            else:
                yield node_problem(node.id, "probability", "the event has no probability.")
        elif isinstance(node, Gate):
            if not node.inputs:
                yield node_problem(node.id, "inputs", "the gate has no inputs.")
            yield from missing_failed_states(model, node.inputs)


def missing_failed_states(model: Model, node_ids: Iterable[str]) -> Iterator[Problem]:
    for node_id in node_ids:
        node = model.by_id[node_id]
        if isinstance(node, Table) and not node.failed:
            yield node_problem(node.id, "failed", "none of its states is marked as failed.")
