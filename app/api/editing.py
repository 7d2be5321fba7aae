"""Routes that edit a model, and those of its history."""

from functools import partial
from typing import Annotated, Any
from urllib.parse import urlencode
from uuid import UUID

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, StreamingResponse
from pydantic import Field

from app.analysis.result import Result
from app.api.jobs import PENDING, pending_reply
from app.api.models import etag
from app.api.parameters import Body, Caller, Expected, Named, Paging, Token, Wait
from app.http.requests import AppContext
from app.http.streams import change_stream
from app.model.edits import Edit
from app.services import analyses, editing, history, tokens
from app.services.editing import MOST_EDITS, Saved
from app.services.history import Comparison, Revision
from app.services.jobs import queue
from app.services.views import Page

router = APIRouter(tags=["editing and history"])


class Batch(Body):
    base_revision: int
    """The revision that the edits were written against; their ids are those of that revision."""
    edits: list[Edit] = Field(min_length=1, max_length=MOST_EDITS)


class NodeChoice(Body):
    node: str


class Outcome(Body):
    result: Result | None
    error: str | None
    """Why there is no result, as for a draft."""


class ComparedResults(Comparison):
    before_result: Outcome
    after_result: Outcome


def _tagged(response: Response, saved: Saved) -> Saved:
    response.headers.update(etag(saved.revision))
    return saved


@router.post("/models/{model_id}/edits")
def edit_model(
    context: AppContext, actor: Caller, model_id: UUID, batch: Batch, response: Response
) -> Saved:
    """Apply all of the edits as one revision, or none.

    Others' changes since `base_revision` are kept. Where they clash, a 409 has both versions.
    """
    saved = editing.edit_model(context, actor, model_id, batch.base_revision, batch.edits)
    return _tagged(response, saved)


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


@router.post("/models/{model_id}/revisions/{number}/undo")
def undo_revision(
    context: AppContext, actor: Caller, model_id: UUID, number: int, response: Response
) -> Saved:
    """Take back what this revision did, and keep all later changes. To redo, undo the undoing."""
    return _tagged(response, editing.undo_revision(context, actor, model_id, number))


@router.post("/models/{model_id}/revisions/{number}/revive")
def revive_node(
    context: AppContext,
    actor: Caller,
    model_id: UUID,
    number: int,
    body: NodeChoice,
    response: Response,
) -> Saved:
    """Bring back a deleted node of this revision, with the part of the tree deleted around it."""
    return _tagged(response, editing.revive_node(context, actor, model_id, number, body.node))


@router.post("/models/{model_id}/revisions/{number}/restore")
def restore_revision(
    context: AppContext,
    actor: Caller,
    model_id: UUID,
    number: int,
    expected: Expected,
    response: Response,
) -> Saved:
    """Add a revision with this one's content. `If-Match` is optional."""
    return _tagged(response, editing.restore_revision(context, actor, model_id, number, expected))


@router.get("/models/{model_id}/comparison", response_model=ComparedResults, responses=PENDING)
async def compare_revisions(
    context: AppContext,
    actor: Caller,
    model_id: UUID,
    request: Request,
    wait: Wait,
    before: Annotated[int | None, Query(description="By default the one before `after`.")] = None,
    after: Annotated[int | None, Query(description="By default the latest.")] = None,
) -> Response:
    """What changed between two revisions, and the probability of the top event in each."""
    comparison = await run_in_threadpool(history.compare, context, actor, model_id, before, after)
    numbers = {"before": comparison.before.number, "after": comparison.after.number}
    data: dict[str, Any] = comparison.model_dump(mode="json")
    for side, number in numbers.items():
        job = await run_in_threadpool(analyses.start_compared, context, actor, model_id, number)
        job = await queue.wait_for(context, actor, job, wait / 2)
        if not job.finished:
            return pending_reply(job, f"{request.url.path}?{urlencode(numbers)}")
        data[f"{side}_result"] = {"result": job.result, "error": job.error and str(job.error)}
    return JSONResponse(data)


@router.get(
    "/models/{model_id}/changes",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}},
)
async def follow_changes(context: AppContext, _: Caller, token: Token, model_id: UUID) -> Response:
    """Server-sent events: the latest revision now, and again after each edit or comment."""
    return await change_stream(context, partial(tokens.token_actor, context, token), model_id)
