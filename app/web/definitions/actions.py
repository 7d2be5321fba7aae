"""Adding, renaming and deleting parameters and groups, and choosing a group's members."""

from typing import Literal
from uuid import UUID

from fastapi import APIRouter, Response
from pydantic import BaseModel

from app.errors import InvalidInputError, NotFoundError, Problem, quoted
from app.formats.argument_text import read_argument
from app.model import definition_edits as edits
from app.model.definitions import Group, Section
from app.model.edits import Edit
from app.model.fields import Name, Text
from app.services import editing, models
from app.web.editing import edit_reply
from app.web.quantity_fields import ANY_UNIT
from app.web.visits import UserVisit, Visit

router = APIRouter()


class NewParameter(BaseModel):
    id: Text
    value: Text
    unit: Text = ""
    label: Text = ""


class NewGroup(BaseModel):
    id: Text
    model: Text


class Subject(BaseModel):
    section: Section
    id: Name


class Deletion(Subject):
    base_revision: int


class Renaming(Subject):
    new_id: Text


class Membership(BaseModel):
    base_revision: int
    id: Name
    node: Name
    do: Literal["join", "replace", "leave"]
    """`replace` joins, although the event's own probability is then dropped."""


@router.post("/models/{model_id}/parameters")
def add_parameter(visit: UserVisit, model_id: UUID, new: NewParameter) -> Response:
    latest = models.open_model(visit.context, visit.actor, model_id)
    name = _name(new.id)
    value = read_argument(new.value, latest.model.parameter_by_id, "value", ANY_UNIT)
    if value is None:
        raise InvalidInputError(Problem("A parameter needs a value.", field="value"))
    data = {"id": name, "value": value, "unit": new.unit.strip(), "label": new.label.strip()}
    return _apply(visit, model_id, latest.revision, edits.AddParameter(parameter=data))


@router.post("/models/{model_id}/common-causes")
def add_group(visit: UserVisit, model_id: UUID, new: NewGroup) -> Response:
    latest = models.open_model(visit.context, visit.actor, model_id)
    edit = edits.AddGroup(group={"id": _name(new.id), "model": new.model})
    return _apply(visit, model_id, latest.revision, edit)


@router.post("/models/{model_id}/definitions/rename")
def rename(visit: UserVisit, model_id: UUID, asked: Renaming) -> Response:
    """In the latest revision, so that it reaches the uses that colleagues have just added."""
    latest = models.open_model(visit.context, visit.actor, model_id)
    kind = edits.RenameParameter if asked.section == "parameters" else edits.RenameGroup
    return _apply(visit, model_id, latest.revision, kind(id=asked.id, new_id=_name(asked.new_id)))


@router.post("/models/{model_id}/definitions/delete")
def delete(visit: UserVisit, model_id: UUID, asked: Deletion) -> Response:
    edit: Edit = edits.DeleteParameter(id=asked.id)
    if asked.section == "common_causes":
        edit = edits.DeleteGroup(id=asked.id, release_members=True)
    return _apply(visit, model_id, asked.base_revision, edit)


@router.post("/models/{model_id}/common-causes/members")
def change_members(visit: UserVisit, model_id: UUID, asked: Membership) -> Response:
    """Several can choose members at once, but only a probability that was seen is dropped."""
    seen, latest = (
        models.open_model(visit.context, visit.actor, model_id, number)
        for number in (asked.base_revision, None)
    )
    name = latest.snapshot.id_of(asked.node, seen.snapshot)
    group = latest.snapshot.definition("common_causes", asked.id, seen.snapshot)
    if name is None or not isinstance(group, Group):
        gone = quoted(asked.node if name is None else asked.id)
        raise NotFoundError(f"{gone} is no longer in the model.")
    then, now = seen.model.by_id[asked.node], latest.model.by_id[name]
    own = getattr(now, "probability", None)
    members = [member for member in group.members if member != name]
    if asked.do != "leave":
        is_dropped = own is not None and group.probability not in (None, own)
        if is_dropped and (asked.do == "join" or own != getattr(then, "probability", None)):
            raise InvalidInputError(
                f"The probability of {quoted(name)} or of the group has changed meanwhile, and "
                "joining would drop the event's. Look at both, and add it again."
            )
        members = list(dict.fromkeys([*group.members, name]))
    edit = edits.UpdateGroup.model_validate(
        {"id": group.id, "changes": {"members": members}, "replace_probabilities": True}
    )
    return _apply(visit, model_id, latest.revision, edit)


def _name(text: str) -> str:
    if not text.strip():
        raise InvalidInputError(Problem("It needs a name.", field="id"))
    return text.strip()


def _apply(visit: Visit, model_id: UUID, revision: int, edit: Edit) -> Response:
    return edit_reply(
        visit, lambda: editing.edit_model(visit.context, visit.actor, model_id, revision, [edit])
    )
