"""Routes that follow and cancel a job."""

from uuid import UUID

from fastapi import APIRouter, Response

from app.analysis.influence import Influence
from app.analysis.result import Result
from app.analysis.scenarios import Consequences
from app.api.parameters import Caller
from app.api.replies import LOCATED
from app.api.waiting import PENDING, Work
from app.http.requests import AppContext
from app.learning.records import Summary
from app.services.imports import Imported
from app.services.jobs import queue
from app.services.learning.datasets import Dataset
from app.services.learning.runs import Run
from app.services.reports.reports import ReportSummary

router = APIRouter(tags=["jobs"])


@router.get(
    "/jobs/{job_id}",
    response_model=Result | Influence | Consequences | Summary,
    responses={
        201: LOCATED[201] | {"model": Imported | Dataset | Run | ReportSummary},
        204: {"description": "The work for a `GET` is done. Its own `Location` has the reply."},
        **PENDING,
    },
)
async def get_job(work: Work, job_id: UUID) -> Response:
    """202 with progress, and at last what the `POST` that started the job would have given."""
    return await work.reply(queue.get_job, job_id)


@router.delete("/jobs/{job_id}", status_code=204)
def cancel_job(context: AppContext, actor: Caller, job_id: UUID) -> None:
    """Stop the work. A job that has finished stays as it is."""
    queue.cancel_job(context, actor, job_id)
