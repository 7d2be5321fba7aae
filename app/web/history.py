"""A model's history, and deleting and bringing back a model."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response
from fastapi.concurrency import run_in_threadpool

from app.analysis.result import Result
from app.services import analyses, editing, history, models
from app.web.jobs import await_briefly
from app.web.opening import Opened
from app.web.visits import Field, Paging, UserVisit, local_address

router = APIRouter()

_MOST_CHANGES = 500


@router.get("/models/{model_id}/history")
def history_page(visit: UserVisit, opened: Opened, window: Paging, named: bool = False) -> Response:
    revisions = history.list_revisions(visit.context, visit.actor, opened.id, window, named=named)
    return visit.render("models/history.html", opened=opened, revisions=revisions, named=named)


@router.get("/models/{model_id}/comparison")
async def comparison_page(
    visit: UserVisit, opened: Opened, before: int | None = None, after: int | None = None
) -> Response:
    context, actor = visit.context, visit.actor
    comparison = await run_in_threadpool(history.compare, context, actor, opened.id, before, after)
    started = [
        await run_in_threadpool(analyses.start_compared, context, actor, opened.id, side.number)
        for side in (comparison.before, comparison.after)
    ]
    jobs = [await await_briefly(visit, job) for job in started]
    return await run_in_threadpool(
        visit.render,
        "models/comparison.html",
        opened=opened,
        comparison=comparison,
        changes=comparison.changes[:_MOST_CHANGES],
        jobs=jobs,
        results=[Result.model_validate(job.result) if job.result else None for job in jobs],
    )


@router.post("/models/{model_id}/revisions/{number}/name")
def name_revision(
    visit: UserVisit, model_id: UUID, number: int, name: Field = "", back: Field = ""
) -> Response:
    history.name_revision(visit.context, visit.actor, model_id, number, name)
    return visit.redirect(local_address(back))


@router.post("/models/{model_id}/revisions/{number}/restore")
def restore_revision(
    visit: UserVisit, model_id: UUID, number: int, latest: Annotated[int, Form()]
) -> Response:
    editing.restore_revision(visit.context.expecting([latest]), visit.actor, model_id, number)
    return visit.redirect(f"/models/{model_id}")


@router.post("/models/{model_id}/delete")
def delete_model(visit: UserVisit, model_id: UUID) -> Response:
    model = models.set_deleted(visit.context, visit.actor, model_id, True)
    return visit.redirect(f"/projects/{model.project_id}")


@router.post("/models/{model_id}/undelete")
def undelete_model(visit: UserVisit, model_id: UUID) -> Response:
    models.set_deleted(visit.context, visit.actor, model_id, False)
    return visit.redirect(f"/models/{model_id}")
