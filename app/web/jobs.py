"""Waiting for a job, and cancelling one."""

from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from app.analysis.options import Options
from app.analysis.result import Result
from app.errors import NotFoundError
from app.services import analyses
from app.services.jobs import queue
from app.services.jobs.queue import Job
from app.services.models import OpenModel
from app.web.visits import Field, UserVisit, Visit, local_address

router = APIRouter()

_PAGE_WAIT = 1.0
_DOWNLOAD_WAIT = 60


async def await_briefly(visit: Visit, job: Job, seconds: float = _PAGE_WAIT) -> Job:
    """Long enough for a small model to answer at once; after that a page shows progress."""
    try:
        return await queue.wait_for(visit.context, visit.actor, job, seconds)
    except NotFoundError:
        # An edit has outdated the job. It looks unfinished, so the page will ask again.
        return job


async def await_for_download(visit: Visit, job: Job) -> Job:
    """A download cannot show progress, so it waits longer than a page."""
    return await queue.wait_for(visit.context, visit.actor, job, _DOWNLOAD_WAIT)


async def answer(visit: Visit, opened: OpenModel, options: Options) -> tuple[Job, Result | None]:
    """An analysis for a page: its job, and its result if that is there in a moment."""
    job = await run_in_threadpool(analyses.start_shown, visit.context, visit.actor, opened, options)
    job = await await_briefly(visit, job)
    return job, await run_in_threadpool(Result.model_validate, job.result) if job.result else None


@router.post("/jobs/{job_id}/cancel")
def cancel_job(visit: UserVisit, job_id: UUID, back: Field = "") -> Response:
    queue.cancel_job(visit.context, visit.actor, job_id)
    return visit.redirect(local_address(back))


@router.post("/jobs/{job_id}/retry")
def retry_job(visit: UserVisit, job_id: UUID, back: Field = "") -> Response:
    queue.retry_job(visit.context, visit.actor, job_id)
    return visit.redirect(local_address(back))
