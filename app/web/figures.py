"""The figures that are always in view: the headline result, and those on the diagram."""

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from app.analysis.result import Result
from app.drawing.figures import figure
from app.services import analyses
from app.web.jobs import await_briefly
from app.web.opening import Opened
from app.web.visits import UserVisit

router = APIRouter()


@router.get("/models/{model_id}/headline")
async def headline(visit: UserVisit, opened: Opened) -> Response:
    job = await run_in_threadpool(analyses.start_headline, visit.context, visit.actor, opened)
    job = await await_briefly(visit, job)
    result = Result.model_validate(job.result) if job.result else None
    html = visit.html("models/_headline.html", opened=opened, job=job, result=result)
    return JSONResponse({"revision": opened.revision, "finished": job.finished, "html": html})


@router.get("/models/{model_id}/probabilities")
async def probabilities(visit: UserVisit, opened: Opened) -> Response:
    """For the diagram's script. The figures are spelt here, so that one rule spells them all."""
    job = await run_in_threadpool(analyses.start_overview, visit.context, visit.actor, opened)
    job = await await_briefly(visit, job)
    found: dict[str, float] = job.result["probabilities"] if job.result else {}
    return JSONResponse(
        {
            "revision": opened.revision,
            "finished": job.finished,
            "status": visit.html("models/_overview_status.html", opened=opened, job=job),
            "figures": await run_in_threadpool(_spelt, found),
        }
    )


def _spelt(found: dict[str, float]) -> list[tuple[str, str]]:
    return [(node_id, figure(probability)) for node_id, probability in found.items()]
