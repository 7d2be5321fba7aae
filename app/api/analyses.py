"""Routes that analyse a model, and draw it with its figures."""

from typing import Annotated, Literal
from urllib.parse import quote
from uuid import UUID

from fastapi import APIRouter, Depends, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.analysis.options import Options
from app.analysis.result import Result
from app.analysis.scenarios import Scenario
from app.api.parameters import Caller, Opened, Revision
from app.api.replies import a_file
from app.api.waiting import PENDING, Work
from app.errors import InvalidInputError
from app.http.downloads import Picture, download
from app.http.networks import bars_of, network_download, read_scenario
from app.http.requests import AppContext
from app.services import analyses, diagrams, scenarios

router = APIRouter(tags=["analyses"])

_A_PICTURE = a_file("svg", "png", besides=PENDING)
_LONGEST_FINDINGS = 2000


@router.post("/models/{model_id}/analyses", response_model=Result, responses=PENDING)
async def analyze_model(
    work: Work, model_id: UUID, options: Options | None = None, revision: Revision = None
) -> Response:
    """The probability of the top event, and whatever else the options ask for."""
    return await work.reply(analyses.start_analysis, model_id, options or Options(), revision)


@router.get("/models/{model_id}/diagram.{ending}", **_A_PICTURE)
async def draw_diagram(
    work: Work,
    opened: Opened,
    ending: Picture,
    root: str | None = None,
    lit: Annotated[tuple[str, ...], Query(description="The events of a cut or path set.")] = (),
    lit_as: Annotated[Literal["failed", "ok"], Query(description="Their state.")] = "failed",
) -> Response:
    """The drawn tree, or its part below `root`, with the probabilities."""
    job = await work.needed(diagrams.start_figures, opened)
    if not job.finished:
        return work.later(revision=opened.revision)
    content = await run_in_threadpool(diagrams.diagram_file, opened, job, root, ending, lit, lit_as)
    return download(content, opened.model.name, ending)


def _findings(
    context: AppContext,
    actor: Caller,
    opened: Opened,
    scenario: Annotated[UUID | None, Query(description="A saved one, to draw under.")] = None,
    findings: Annotated[
        str, Query(description="In its place, JSON with `evidence` and `interventions`.")
    ] = "",
) -> Scenario:
    if scenario is None:
        return read_scenario(findings)
    if findings:
        raise InvalidInputError("Give a `scenario` or `findings`, not both.")
    found = scenarios.find_scenarios(context, actor, opened.id, [scenario], opened.revision)
    return found[0].scenario


@router.get("/models/{model_id}/network.{ending}", **_A_PICTURE)
async def draw_network(
    work: Work, opened: Opened, ending: Picture, given: Annotated[Scenario, Depends(_findings)]
) -> Response:
    """The network, with a bar for each state."""
    results = []
    for each in [Scenario(), given] if given.nodes else [given]:
        job = await work.needed(scenarios.start_posteriors, opened.id, opened.revision, each)
        if not job.finished:
            return work.later(revision=opened.revision, **_spelt_out(given))
        if job.result is None:
            raise job.refusal
        results.append(await run_in_threadpool(Result.model_validate, job.result))
    bars = bars_of(given, results[0], results[1] if given.nodes else None)
    return await run_in_threadpool(network_download, opened.model, bars, ending)


def _spelt_out(given: Scenario) -> dict[str, str | None]:
    """A saved scenario may be replaced before the next poll. But proxies refuse long addresses."""
    fits = len(quote(given.text)) <= _LONGEST_FINDINGS
    return {"scenario": None, "findings": given.text or None} if fits else {}
