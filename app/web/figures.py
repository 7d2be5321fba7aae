"""The figures that are always in view: the headline result, and those on the diagram."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from app.analysis.result import Result
from app.drawing.figures import figure
from app.services import analyses
from app.services.jobs.queue import Job
from app.services.models import OpenModel
from app.web.jobs import await_briefly
from app.web.opening import Opened
from app.web.visits import UserVisit, Visit

router = APIRouter()

_WAIT_FOR_GATES = 0.15


@router.get("/models/{model_id}/headline")
async def headline(visit: UserVisit, opened: Opened, gates: bool = False) -> Response:
    """With `gates` the diagram's figures come along if they are ready, which saves a request."""

    def start() -> tuple[Job, Job | None]:
        asking = visit.context, visit.actor, opened
        return analyses.start_headline(*asking), analyses.start_overview(*asking) if gates else None

    job, overview = await run_in_threadpool(start)
    job = await await_briefly(visit, job)
    result = Result.model_validate(job.result) if job.result else None
    html = visit.html("models/_headline.html", opened=opened, job=job, result=result)
    reply = {"revision": opened.revision, "finished": job.finished, "html": html}
    if overview and (overview := await await_briefly(visit, overview, _WAIT_FOR_GATES)).finished:
        reply["gates"] = await run_in_threadpool(_gate_figures, visit, opened, overview)
    return JSONResponse(reply)


@router.get("/models/{model_id}/probabilities")
async def probabilities(visit: UserVisit, opened: Opened) -> Response:
    job = await run_in_threadpool(analyses.start_overview, visit.context, visit.actor, opened)
    job = await await_briefly(visit, job)
    return JSONResponse(await run_in_threadpool(_gate_figures, visit, opened, job))


def _gate_figures(visit: Visit, opened: OpenModel, job: Job) -> dict[str, Any]:
    """For the diagram's script. The figures are spelt here, so that one rule spells them all."""
    found: dict[str, float] = job.result["probabilities"] if job.result else {}
    return {
        "revision": opened.revision,
        "finished": job.finished,
        "status": visit.html("models/_overview_status.html", opened=opened, job=job),
        "figures": [(node_id, figure(probability)) for node_id, probability in found.items()],
    }
