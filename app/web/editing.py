"""What the editor's scripts send: edits, typed fields and undoing; and the stream of changes."""

from collections.abc import Callable
from dataclasses import asdict
from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from app.errors import NotFoundError
from app.http.streams import change_stream
from app.model.definitions import Definition, Group, Parameter, Section
from app.model.edits import Edit
from app.model.nodes import Event, Node
from app.services import editing, models
from app.services.editing import MOST_EDITS, EditConflictError, Saved
from app.services.models import OpenModel
from app.web.definitions.fields import definition_edits
from app.web.node_fields import Typed, header_edits, node_edits, with_typed_numbers
from app.web.visits import UserVisit, Visit, visit_of

router = APIRouter()


class Batch(BaseModel):
    base_revision: int
    edits: list[Edit] = Field(min_length=1, max_length=MOST_EDITS)


class TypedFields(BaseModel):
    base_revision: int
    key: UUID | None
    """Of the node, parameter or group; None for the model's own fields."""
    fields: dict[str, str]


class Gone(BaseModel):
    node: str
    section: Section | None = None
    """Set if `node` is the id of a parameter or a group."""


@router.post("/models/{model_id}/edits")
def edit(visit: UserVisit, model_id: UUID, batch: Batch) -> Response:
    context, actor = visit.context, visit.actor
    model = models.open_model(context, actor, model_id).model
    edits = [with_typed_numbers(each, model) for each in batch.edits]
    return edit_reply(
        visit, lambda: editing.edit_model(context, actor, model_id, batch.base_revision, edits)
    )


@router.post("/models/{model_id}/fields")
def save_fields(visit: UserVisit, model_id: UUID, typed: TypedFields) -> Response:
    context, actor = visit.context, visit.actor
    base = models.open_model(context, actor, model_id, typed.base_revision)
    if typed.key is None:
        edits = header_edits(typed.fields)
    else:
        base, own = _subject(
            typed.key, typed.fields, base, models.open_model(context, actor, model_id)
        )
        parameters = base.model.parameter_by_id
        if isinstance(own, Parameter | Group):
            edits = definition_edits(own, typed.fields, parameters)
        else:
            edits = node_edits(own, typed.fields, base.snapshot.keys, parameters)
    return edit_reply(
        visit, lambda: editing.edit_model(context, actor, model_id, base.revision, edits)
    )


def _subject(
    key: UUID, typed: Typed, base: OpenModel, latest: OpenModel
) -> tuple[OpenModel, Node | Definition]:
    """What was typed into, and the revision to edit it in.

    That is the latest if nobody has changed it, so that it can name a parameter added since;
    unless a name that was typed may mean another parameter there.
    """
    own = base.snapshot.by_key.get(key) or base.snapshot.definitions.get(key)
    if own is None:
        raise NotFoundError("It has been deleted.")
    if latest.snapshot.reuses_names(base.snapshot):
        return base, own
    now = latest.snapshot.definitions.get(key)
    if now and now == own.model_copy(update={"id": now.id}):
        return latest, now
    if isinstance(own, Group) and isinstance(now, Group):
        # Members are chosen beside the form, and the first hands the group its probability.
        joined = {"members": now.members} | (
            {} if "source" in typed else {"probability": now.probability}
        )
        return (latest, now) if own.model_copy(update=joined) == now else (base, own)
    is_untouched = isinstance(own, Event) and own == latest.snapshot.by_key.get(key)
    return latest if is_untouched else base, own


@router.post("/models/{model_id}/revisions/{number}/undo")
def undo(visit: UserVisit, model_id: UUID, number: int) -> Response:
    return edit_reply(
        visit, lambda: editing.undo_revision(visit.context, visit.actor, model_id, number)
    )


@router.post("/models/{model_id}/revisions/{number}/revive")
def revive(visit: UserVisit, model_id: UUID, number: int, gone: Gone) -> Response:
    asking, section = (visit.context, visit.actor, model_id, number), gone.section
    if section is None:
        return edit_reply(visit, lambda: editing.revive_node(*asking, gone.node))
    return edit_reply(visit, lambda: editing.revive_definition(*asking, section, gone.node))


@router.get("/models/{model_id}/changes")
async def follow_changes(visit: UserVisit, model_id: UUID) -> Response:
    context = visit.context
    return await change_stream(context, lambda: visit_of(visit.request, context).actor, model_id)


def edit_reply(visit: Visit, save: Callable[[], Saved]) -> Response:
    try:
        return JSONResponse(save().model_dump(mode="json"))
    except EditConflictError as error:
        gone = next((each for each in error.conflicts if each.theirs is None), None)
        section = gone and ("common_causes" if gone.group else gone.parameter and "parameters")
        conflict = {
            "detail": str(error),
            "errors": [asdict(problem) for problem in error.problems],
            "revision": error.revision,
            "deleted": gone and (gone.node or gone.parameter or gone.group),
            "section": section,
            "versions": visit.html("models/_versions.html", conflicts=error.conflicts),
        }
        return JSONResponse(conflict, 409)
