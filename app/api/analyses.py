"""Routes that analyse a model, and draw it with its figures."""

from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.analysis.options import Options
from app.analysis.result import Result
from app.analysis.scenarios import Consequences, Scenario
from app.api.parameters import Caller, Opened, Revision
from app.api.replies import a_file
from app.api.waiting import PENDING, Work
from app.errors import InvalidInputError
from app.http.downloads import Picture, download
from app.http.networks import bars_of, network_download
from app.http.requests import AppContext
from app.services import analyses, diagrams, scenarios

router = APIRouter(tags=["analyses"])

_A_PICTURE = a_file("svg", "png", besides=PENDING)


@router.post("/models/{model_id}/analyses", response_model=Result, responses=PENDING)
async def analyze_model(
    work: Work, model_id: UUID, options: Options | None = None, revision: Revision = None
) -> Response:
    """The probability of the top event, and whatever else the options ask for."""
    return await work.reply(analyses.start_analysis, model_id, options or Options(), revision)


@router.get("/models/{model_id}/diagram.{ending}", **_A_PICTURE)
async def draw_diagram(
    context: AppContext,
    actor: Caller,
    work: Work,
    opened: Opened,
    ending: Picture,
    root: str | None = None,
    lit: Annotated[tuple[str, ...], Query(description="The events of a cut or path set.")] = (),
    lit_as: Annotated[Literal["failed", "ok"], Query(description="Their state.")] = "failed",
) -> Response:
    """The drawn tree, or its part below `root`, with the probabilities."""
    if not (await work.needed(diagrams.start_figures, opened)).finished:
        return work.later(revision=opened.revision)
    content = await diagrams.diagram_file(context, actor, opened, root, ending, lit, lit_as)
    return download(content, opened.model.name, ending)


@router.get("/models/{model_id}/network.{ending}", **_A_PICTURE)
async def draw_network(
    work: Work,
    opened: Opened,
    ending: Picture,
    scenario: Annotated[UUID | None, Query(description="A saved one, to draw under.")] = None,
) -> Response:
    """The network, with a bar for each state."""
    asked = opened.id, [scenario] if scenario else [], opened.revision
    job = await work.needed(scenarios.start_comparison, *asked)
    if not job.finished:
        return work.later(revision=opened.revision)
    if job.result is None:
        raise job.refusal

    def draw() -> Response:
        found = Consequences.model_validate(job.result)
        prior, *under = found.baseline, *found.scenarios.values()
        if error := next((each.error for each in (prior, *under) if each.error), None):
            raise InvalidInputError(error)
        # From the result, which a scenario that is replaced just now does not change.
        posterior = under[0].result if under else None
        given = Scenario()
        if posterior:
            given = Scenario(
                evidence=posterior.evidence, interventions=posterior.interventions or {}
            )
        return network_download(opened.model, bars_of(given, prior.result, posterior), ending)

    return await run_in_threadpool(draw)
