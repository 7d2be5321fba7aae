"""What all edits share when they are carried out."""

from functools import singledispatch
from typing import NamedTuple

from app.errors import InvalidInputError, quoted
from app.model.draft import Draft
from app.model.nodes import Node, node_problem


class Step(NamedTuple):
    summary: str
    subject: str | None


@singledispatch
def apply(edit: object, draft: Draft) -> Step:
    raise TypeError(f"No way to apply {type(edit).__name__}.")


def named(node: Node) -> str:
    return quoted(node.title, 60)


def refusal(node_id: str, field: str | None, cause: str) -> InvalidInputError:
    return InvalidInputError(node_problem(node_id, field, cause))


def place_of(node: Node, state: str) -> int:
    if state not in node.states:
        states = ", ".join(map(quoted, node.states))
        raise refusal(node.id, "states", f"it has no state {quoted(state)}, only {states}.")
    return node.states.index(state)
