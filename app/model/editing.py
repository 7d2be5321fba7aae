"""Carries out edits."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from app.errors import InvalidInputError, quoted
from app.model import edits, links, state_editing, table_editing  # noqa: F401 (they register edits)
from app.model.checks import check
from app.model.definition_editing import copy_memberships
from app.model.definitions import SECTIONS
from app.model.dependencies import put_gate_between
from app.model.document import node_data
from app.model.draft import Draft
from app.model.edits import Edit, Fields
from app.model.nodes import NOISY_LOGIC, Node, Table, node_problem
from app.model.parsing import parse_header, parse_node
from app.model.quantities import record_count
from app.model.snapshot import Snapshot
from app.model.steps import Step, apply, named

_STEMS = {"gate": "G", "table": "N", "house": "H"}
_COMMON_KEYS = ("id", "label", "description", "reference", "component", "attributes")
_FIGURES = ("probability", "weights", "leak", "table", "effects")


@dataclass(frozen=True)
class Edited:
    snapshot: Snapshot
    summaries: list[str]
    subjects: list[UUID | None]
    """For each edit, the key of the node that it made or changed."""


def apply_edits(
    snapshot: Snapshot, batch: Sequence[Edit], reserved: Collection[str] = ()
) -> Edited:
    """All of the edits or, by an error, none. Only the end must be a valid model.

    New nodes are not given any of the `reserved` ids.
    """
    draft = Draft(snapshot, reserved)
    summaries, subjects = [], []
    for number, edit in enumerate(batch, start=1):
        try:
            step = apply(edit, draft)
        except InvalidInputError as error:
            place = f"Edit {number}: " if len(batch) > 1 else ""
            raise InvalidInputError(
                replace(problem, message=place + problem.message) for problem in error.problems
            ) from None
        summaries.append("; ".join([step.summary, *draft.remarks]))
        draft.remarks.clear()
        subjects.append(draft.keys.get(step.subject or ""))
    edited = draft.snapshot()
    check(edited.model, snapshot.model)
    return Edited(edited, summaries, subjects)


@apply.register
def _add_node(edit: edits.AddNode, draft: Draft) -> Step:
    is_first = not draft.keys
    node = _new_node(draft, edit.node)
    for _ in range(edit.blank_inputs):
        links.link(draft, node.id, _new_node(draft, {"kind": "event"}).id, None)
    if edit.parent is not None:
        links.link(draft, edit.parent, node.id, edit.index)
    elif is_first:
        draft.set_top(node.id)
    place = f" under {named(draft[edit.parent])}" if edit.parent else ""
    return Step(f"Added the {node.kind} {named(node)}{place}", node.id)


@apply.register
def _update_node(edit: edits.UpdateNode, draft: Draft) -> Step:
    node, changes = draft[edit.id], edit.changes
    if changes.get("id", node.id) != node.id:
        raise InvalidInputError(node_problem(node.id, "id", "an id changes only by rename_node."))
    data = node_data(node)
    if changes.get("kind", node.kind) != node.kind:
        data = {key: data[key] for key in _COMMON_KEYS if key in data}
    elif changes.get("logic", data.get("logic")) != data.get("logic"):
        data = {key: value for key, value in data.items() if key not in ("min", "weights", "leak")}
    merged = {key: value for key, value in (data | changes).items() if value is not None}
    draft.put(parse_node(_with_weights(merged)))
    _remark_losses(draft, node, changes)
    keys = ", ".join(key.replace("_", " ") for key in changes)
    return Step(f"Changed the {keys} of {named(draft[node.id])}", node.id)


@apply.register
def _rename_node(edit: edits.RenameNode, draft: Draft) -> Step:
    draft.rename(edit.id, edit.new_id)
    return Step(f"Renamed {quoted(edit.id)} to {quoted(edit.new_id)}", edit.new_id)


@apply.register
def _add_input(edit: edits.AddInput, draft: Draft) -> Step:
    node = draft[edit.id]
    links.link(draft, edit.parent, node.id, edit.index, edit.weight)
    return Step(f"Reused {named(node)} under {named(draft[edit.parent])}", node.id)


@apply.register
def _remove_input(edit: edits.RemoveInput, draft: Draft) -> Step:
    links.unlink(draft, edit.parent, edit.id, edit.keep_state)
    return Step(f"Took {named(draft[edit.id])} from {named(draft[edit.parent])}", edit.parent)


@apply.register
def _move_node(edit: edits.MoveNode, draft: Draft) -> Step:
    node = draft[edit.id]
    parents = [edit.parent] if edit.parent else [fed.id for fed in draft.fed_by(node.id)]
    if len(parents) > 1:
        cause = f"it feeds {len(parents)} nodes. Name the one that it leaves as parent."
        raise InvalidInputError(node_problem(node.id, None, cause))
    if parents == [edit.to]:
        links.reorder(draft, edit.to, node.id, edit.index)
    else:
        for parent in parents:
            links.unlink(draft, parent, node.id, edit.keep_state)
        links.link(draft, edit.to, node.id, edit.index)
    way = "within" if parents == [edit.to] else "to"
    return Step(f"Moved {named(node)} {way} {named(draft[edit.to])}", node.id)


@apply.register
def _insert_gate(edit: edits.InsertGate, draft: Draft) -> Step:
    node = draft[edit.id]
    if edit.parent is not None:
        links.require_input(draft, edit.parent, node.id)
    fed = [draft[edit.parent]] if edit.parent else draft.fed_by(node.id)
    gate = _new_node(draft, {"kind": "gate", "logic": "or", "inputs": [node.id], **edit.node})
    for parent in fed:
        if isinstance(parent, Table):
            put_gate_between(draft, parent, node, gate.id)
    gates = [parent for parent in fed if not isinstance(parent, Table)]
    draft.redirect(node.id, gate.id, gates, top=edit.parent is None)
    return Step(f"Inserted the gate {named(gate)} above {named(node)}", gate.id)


@apply.register
def _duplicate_node(edit: edits.DuplicateNode, draft: Draft) -> Step:
    copies = {name: draft.id_for_copy(name) for name in draft.own_subtree(edit.id)}
    shared: set[str] = set()
    for name, copy_id in copies.items():
        node = draft[name]
        shared.update(source for source in node.inputs if source not in copies)
        inputs = {"inputs": tuple(copies.get(source, source) for source in node.inputs)}
        draft.add(node.model_copy(update={"id": copy_id, **(inputs if node.inputs else {})}))
    copy_memberships(draft, copies)
    if edit.parent is not None:
        links.link_copy(draft, edit.parent, edit.id, copies[edit.id])
    summary = f"Duplicated {named(draft[edit.id])}{_below(len(copies) - 1)}"
    if shared:
        summary += f"; the copy shares {', '.join(map(quoted, sorted(shared)[:5]))}"
        summary += " and more" if len(shared) > 5 else ""
    return Step(summary, copies[edit.id])


@apply.register
def _delete_node(edit: edits.DeleteNode, draft: Draft) -> Step:
    node = draft[edit.id]
    doomed = [node.id] if edit.keep_inputs else draft.own_subtree(node.id)
    parents = draft.fed_by(node.id)
    for parent in parents:
        links.unlink(draft, parent.id, node.id, edit.keep_state)
    for name in doomed:
        draft.remove(name)
    summary = f"Deleted {named(node)}{_below(len(doomed) - 1)}"
    return Step(summary, parents[0].id if parents else None)


@apply.register
def _update_model(edit: edits.UpdateModel, draft: Draft) -> Step:
    if "nodes" in edit.changes:
        raise InvalidInputError("update_model changes the header, not the nodes.")
    if not edit.changes.keys().isdisjoint(SECTIONS):
        raise InvalidInputError("Parameters and groups have their own edits, such as add_group.")
    data = draft.header.properties() | edit.changes
    draft.header = parse_header({key: value for key, value in data.items() if value is not None})
    keys = ", ".join(key.replace("_", " ") for key in edit.changes)
    return Step(f"Changed the model's {keys}", draft.header.top if "top" in edit.changes else None)


def _remark_losses(draft: Draft, node: Node, changes: Fields) -> None:
    """Names figures that went with a change of kind or logic, and a source that is typed over."""
    before, after = node_data(node), node_data(draft[node.id])
    if lost := [
        key for key in _FIGURES if key in before and key not in after and key not in changes
    ]:
        draft.remarks.append(f"dropped its {' and '.join(lost)}")
    old, new = before.get("probability"), after.get("probability")
    if "probability" in changes and isinstance(old, dict):
        if not isinstance(new, dict):
            is_band = old["type"] in ("fuzzy", "range", "possibility")
            what = "rate" if "rate" in old else "band" if is_band else "formula"
            draft.remarks.append(f"dropped its {what}")
        was, now = (getattr(own, "probability", None) for own in (node, draft[node.id]))
        if record_count(now) < record_count(was):
            draft.remarks.append("dropped the record of its source")


def _new_node(draft: Draft, data: Fields) -> Node:
    if data.get("id") is None:
        sort = "house" if data.get("event_type") == "house" else str(data.get("kind"))
        data = data | {"id": draft.free_id(_STEMS.get(sort, "E"))}
    node = parse_node(_with_weights(data))
    draft.add(node)
    return node


def _with_weights(data: Fields) -> Fields:
    """A noisy gate that is given no weights starts as the plain one."""
    inputs = data.get("inputs")
    if data.get("logic") in NOISY_LOGIC and "weights" not in data and isinstance(inputs, list):
        return data | {"weights": [1.0 for _ in inputs] or None}
    return data


def _below(count: int) -> str:
    return f" with {count} node{'' if count == 1 else 's'} below it" if count else ""
