"""Routes that edit a model, and those of its history."""

from functools import partial
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import Field

from app.analysis.options import Options
from app.analysis.result import Result
from app.api.parameters import Body, Caller, Conditional, Named, Paging, Token
from app.api.replies import A_STREAM, TAGGED, tagged
from app.api.waiting import PENDING, Work
from app.errors import InvalidInputError
from app.http.requests import AppContext
from app.http.streams import change_stream
from app.model.edits import Edit
from app.services import analyses, editing, history, tokens
from app.services.editing import MOST_EDITS, Saved
from app.services.history import Comparison, Revision
from app.services.views import Page

router = APIRouter(tags=["editing"])


class Batch(Body):
    base_revision: int
    """The revision that the edits were written against; their ids are those of that revision."""
    edits: list[Edit] = Field(min_length=1, max_length=MOST_EDITS)


class Revival(Body):
    """Exactly one of the three, by its id in that revision."""

    node: str | None = None
    parameter: str | None = None
    group: str | None = None


class Outcome(Body):
    result: Result | None
    error: str | None
    """Why there is no result, as for a draft."""


class ComparedResults(Comparison):
    before_result: Outcome
    after_result: Outcome


@router.post("/models/{model_id}/edits", responses=TAGGED)
def edit_model(
    context: Conditional, actor: Caller, model_id: UUID, batch: Batch, response: Response
) -> Saved:
    """Apply all of the edits as one revision, or none.

    Others' changes since `base_revision` are kept. Where they clash, a 409 has both versions.
    """
    saved = editing.edit_model(context, actor, model_id, batch.base_revision, batch.edits)
    return tagged(response, saved)


@router.get("/models/{model_id}/revisions")
def list_revisions(
    context: AppContext, actor: Caller, model_id: UUID, window: Paging, named: bool = False
) -> Page[Revision]:
    """The latest first. `GET /models/{id}?revision=N` gives the content of one."""
    return history.list_revisions(context, actor, model_id, window, named=named)


@router.patch("/models/{model_id}/revisions/{number}")
def name_revision(
    context: AppContext, actor: Caller, model_id: UUID, number: int, body: Named
) -> Revision:
    return history.name_revision(context, actor, model_id, number, body.name)


@router.post("/models/{model_id}/revisions/{number}/undo", responses=TAGGED)
def undo_revision(
    context: Conditional, actor: Caller, model_id: UUID, number: int, response: Response
) -> Saved:
    """Take back what this revision did, and keep all later changes. To redo, undo the undoing."""
    return tagged(response, editing.undo_revision(context, actor, model_id, number))


@router.post("/models/{model_id}/revisions/{number}/revive", responses=TAGGED)
def revive(
    context: Conditional,
    actor: Caller,
    model_id: UUID,
    number: int,
    body: Revival,
    response: Response,
) -> Saved:
    """Bring back a deleted parameter, group or node, the last with what was deleted around it."""
    asking = context, actor, model_id, number
    match body.node, body.parameter, body.group:
        case str(name), None, None:
            saved = editing.revive_node(*asking, name)
        case None, str(name), None:
            saved = editing.revive_definition(*asking, "parameters", name)
        case None, None, str(name):
            saved = editing.revive_definition(*asking, "common_causes", name)
        case _:
            raise InvalidInputError("Name exactly one `node`, `parameter` or `group`.")
    return tagged(response, saved)


@router.post("/models/{model_id}/revisions/{number}/restore", responses=TAGGED)
def restore_revision(
    context: Conditional,
    actor: Caller,
    model_id: UUID,
    number: int,
    response: Response,
) -> Saved:
    """Add a revision with this one's content."""
    return tagged(response, editing.restore_revision(context, actor, model_id, number))


@router.get("/models/{model_id}/comparison", response_model=ComparedResults, responses=PENDING)
async def compare_revisions(
    context: AppContext,
    actor: Caller,
    model_id: UUID,
    work: Work,
    before: Annotated[int | None, Query(description="By default the one before `after`.")] = None,
    after: Annotated[int | None, Query(description="By default the latest.")] = None,
) -> Response:
    """What changed between two revisions, and the probability of the top event in each."""
    comparison = await run_in_threadpool(history.compare, context, actor, model_id, before, after)
    numbers = {"before": comparison.before.number, "after": comparison.after.number}
    outcomes = {}
    for side, number in numbers.items():
        job = await work.needed(analyses.start_analysis, model_id, Options(), number)
        if not job.finished:
            return work.later(**numbers)
        outcomes[f"{side}_result"] = {"result": job.result, "error": job.error and str(job.error)}
    return await run_in_threadpool(
        lambda: JSONResponse(comparison.model_dump(mode="json") | outcomes)
    )


@router.get("/models/{model_id}/changes", **A_STREAM)
async def follow_changes(context: AppContext, _: Caller, token: Token, model_id: UUID) -> Response:
    """Server-sent events: the latest revision now, and again after each edit or comment."""
    return await change_stream(context, partial(tokens.token_actor, context, token), model_id)
