"""Carries out the edits of parameters and groups."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from app.errors import InvalidInputError, Problem, quoted
from app.model import definition_edits as edits
from app.model.definitions import NOUNS, Group, Parameter
from app.model.document import definition_data
from app.model.draft import Draft
from app.model.memberships import Groups
from app.model.nodes import Event
from app.model.parsing import parse_definition
from app.model.quantities import record_count, with_references
from app.model.sources import Reference
from app.model.steps import Step, apply, named
from app.model.usage import users

_Own = TypeVar("_Own", Parameter, Group)
_MOST_NAMED = 8


@apply.register
def _add_parameter(edit: edits.AddParameter, draft: Draft) -> Step:
    parameter = parse_definition(Parameter, edit.parameter)
    _require_free(draft.parameters, parameter)
    draft.parameters[parameter.id] = parameter
    return Step(f"Added the parameter {quoted(parameter.id)}", None)


@apply.register
def _update_parameter(edit: edits.UpdateParameter, draft: Draft) -> Step:
    old = _found(draft.parameters, Parameter, edit.id)
    draft.parameters[edit.id] = new = _changed(old, edit.changes)
    _remark_lost_records(draft, old, new)
    return Step(f"Changed the {', '.join(edit.changes)} of the parameter {quoted(edit.id)}", None)


@apply.register
def _rename_parameter(edit: edits.RenameParameter, draft: Draft) -> Step:
    def followed(quantity: Any) -> Any:
        new = Reference(type="parameter", id=edit.new_id)
        return with_references(quantity, lambda old: new if old.id == edit.id else old)

    draft.parameters = _renamed(draft.parameters, Parameter, edit.id, edit.new_id)
    draft.free_name(Parameter.section, edit.id, edit.new_id)
    for user in users(draft.snapshot().model).get(edit.id, ()):
        if isinstance(user, Parameter):
            draft.parameters[user.id] = user.model_copy(update={"value": followed(user.value)})
        elif isinstance(user, Group):
            update = {"probability": followed(user.probability), "factors": followed(user.factors)}
            draft.groups[user.id] = user.model_copy(update=update)
        else:
            draft.put(user.model_copy(update={"probability": followed(user.probability)}))
    return Step(f"Renamed the parameter {quoted(edit.id)} to {quoted(edit.new_id)}", None)


@apply.register
def _delete_parameter(edit: edits.DeleteParameter, draft: Draft) -> Step:
    parameter = _found(draft.parameters, Parameter, edit.id)
    if using := users(draft.snapshot().model).get(edit.id):
        names = _listed(f"the {type(user).__name__.lower()} {quoted(user.id)}" for user in using)
        raise InvalidInputError(parameter.problem(f"it is still used by {names}."))
    del draft.parameters[edit.id]
    draft.free_name(Parameter.section, edit.id)
    return Step(f"Deleted the parameter {quoted(edit.id)}", None)


@apply.register
def _add_group(edit: edits.AddGroup, draft: Draft) -> Step:
    group = parse_definition(Group, edit.group)
    _require_free(draft.groups, group)
    _admit(draft, group, group.members, edit.replace_probabilities)
    return Step(f"Added the common-cause group {quoted(group.id)}", None)


@apply.register
def _update_group(edit: edits.UpdateGroup, draft: Draft) -> Step:
    old = _found(draft.groups, Group, edit.id)
    new = _changed(old, edit.changes)
    if new.model != old.model and old.factors and "factors" not in edit.changes:
        raise InvalidInputError(old.problem("another model needs its own factors. Give them too."))
    _remark_lost_records(draft, old, new)
    staying = set(old.members) & set(new.members)
    _release(draft, old, [name for name in old.members if name not in staying])
    joining = [name for name in new.members if name not in staying]
    if joining:
        draft.remarks.append(f"{_listed(map(quoted, joining))} joined it")
    _admit(draft, new, joining, edit.replace_probabilities)
    return Step(f"Changed the {', '.join(edit.changes)} of the group {quoted(edit.id)}", None)


@apply.register
def _rename_group(edit: edits.RenameGroup, draft: Draft) -> Step:
    draft.groups = Groups(_renamed(draft.groups.data, Group, edit.id, edit.new_id))
    draft.free_name(Group.section, edit.id, edit.new_id)
    return Step(f"Renamed the group {quoted(edit.id)} to {quoted(edit.new_id)}", None)


@apply.register
def _delete_group(edit: edits.DeleteGroup, draft: Draft) -> Step:
    group = _found(draft.groups, Group, edit.id)
    if group.members and not edit.release_members:
        names = _listed(map(quoted, group.members))
        cause = f"it is still used by {names}. With release_members they become independent."
        raise InvalidInputError(group.problem(cause))
    _release(draft, group, group.members)
    del draft.groups[edit.id]
    draft.free_name(Group.section, edit.id)
    return Step(f"Deleted the common-cause group {quoted(edit.id)}", None)


def copy_memberships(draft: Draft, copies: Mapping[str, str]) -> None:
    """A group whose members are all copied is copied too. Other copies are in no group."""
    touched = {own.id: own for name in copies for own in draft.groups.with_member(name)}
    for group in touched.values():
        members = tuple(copies[name] for name in group.members if name in copies)
        if len(members) == len(group.members) > 1:
            names = (f"{group.id}-{number}" for number in range(2, len(draft.groups) + 3))
            name = next(name for name in names if name not in draft.groups)
            draft.groups[name] = group.model_copy(update={"id": name, "members": members})
            draft.remarks.append(f"the group {quoted(group.id)} is copied as {quoted(name)}")
        else:
            _release(draft, group, members)


def _admit(draft: Draft, group: Group, joining: Sequence[str], replace: bool) -> None:
    """Stores the group, which takes over the probabilities of the events that join it."""
    events = [
        node for name in joining if name in draft.keys and isinstance(node := draft[name], Event)
    ]
    valued = [event for event in events if event.probability is not None]
    if group.probability is None and valued:
        group = group.model_copy(update={"probability": valued[0].probability})
        draft.remarks.append(f"it takes the probability of {named(valued[0])}")
    if others := [quoted(one.id) for one in valued if one.probability != group.probability]:
        if not replace:
            cause = (
                f"all members have one probability, but that of {_listed(others)} is another. "
                "Make them equal, or set replace_probabilities."
            )
            raise InvalidInputError(group.problem(cause))
        draft.remarks.append(f"dropped the probability of {_listed(others)}")
    for event in valued:
        draft.put(event.model_copy(update={"probability": None}))
    draft.groups[group.id] = group


def _release(draft: Draft, group: Group, leaving: Sequence[str]) -> None:
    nodes = [draft[name] for name in leaving if name in draft.keys]
    for node in nodes:
        if isinstance(node, Event) and node.probability is None:
            draft.put(node.model_copy(update={"probability": group.probability}))
    if nodes:
        names = _listed(quoted(node.id) for node in nodes)
        draft.remarks.append(f"outside the group {quoted(group.id)}, with its probability: {names}")


def _remark_lost_records(draft: Draft, old: _Own, new: _Own) -> None:
    if record_count(*new.quantities) < record_count(*old.quantities):
        draft.remarks.append("dropped the record of its source")


def _found(known: Mapping[str, _Own], kind: type[_Own], name: str) -> _Own:
    if name not in known:
        message = f"The model has no {NOUNS[kind.section].lower()} {quoted(name)}."
        raise InvalidInputError(Problem(message, field=f"{kind.section}/{name}"))
    return known[name]


def _require_free(known: Mapping[str, _Own], new: _Own) -> None:
    if new.id in known:
        raise InvalidInputError(new.problem("the id is in use."))


def _changed(old: _Own, changes: Mapping[str, object]) -> _Own:
    if changes.get("id", old.id) != old.id:
        raise InvalidInputError(old.problem("an id changes only by renaming."))
    data = definition_data(old) | dict(changes)
    return parse_definition(type(old), {k: value for k, value in data.items() if value is not None})


def _renamed(known: dict[str, _Own], kind: type[_Own], name: str, new_id: str) -> dict[str, _Own]:
    new = _found(known, kind, name).model_copy(update={"id": new_id})
    if new_id != name:
        _require_free(known, new)
    return {own.id: own for own in (known | {name: new}).values()}


def _listed(names: Iterable[str]) -> str:
    whole = list(names)
    more = len(whole) - _MOST_NAMED
    return ", ".join(whole[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
