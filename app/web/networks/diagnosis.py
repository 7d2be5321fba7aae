"""Diagnosis: given that the top event has occurred, what has caused it?"""

from typing import Any, Literal

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from app.analysis.options import Options
from app.analysis.rankings import ranked
from app.analysis.scenarios import Cause, Scenario, causes
from app.drawing.comparisons import paired_bars_chart
from app.formats.sheets.writing import Cell, write_csv
from app.http.downloads import download
from app.model.common_causes import expanded
from app.model.document import Model
from app.services import scenarios
from app.services.models import OpenModel
from app.services.views import EVERYTHING
from app.web.jobs import answer
from app.web.networks.given import Beliefs, Given, beliefs
from app.web.opening import Opened
from app.web.visits import UserVisit, Visit

router = APIRouter()

_CHART_ROWS = 12
# The posteriors of all gates need a diagram that can be far larger than that of the top.
_MANY_NODES = 300

Among = Literal["all", "basic", "intermediate"]


@router.get("/models/{model_id}/diagnosis")
async def diagnosis_page(
    visit: UserVisit,
    opened: Opened,
    given: Given,
    among: Among | None = None,
    save: Literal["csv", "svg"] | None = None,
) -> Response:
    assumed = _with_top_event(opened.model, given)
    has_shortcut = _is_large_tree(opened.model) and opened.model.top not in given.nodes
    among = among or ("basic" if has_shortcut else "all")
    if has_shortcut and among == "basic":
        found, ranking = await _from_importance(visit, opened, given)
    else:
        found = await beliefs(visit, opened, assumed)
        ranking = _ranking(opened.model, found, among)
    if save is not None:
        if job := found.unsettled:
            raise job.refusal
        content = (
            _csv(ranking, found)
            if save == "csv"
            else await run_in_threadpool(_chart, ranking, found, True)
        )
        return download(content, f"{opened.model.name} diagnosis", save)
    asking = visit.context, visit.actor, opened.id, EVERYTHING, opened.revision
    return await run_in_threadpool(
        lambda: visit.render(
            "networks/diagnosis.html",
            opened=opened,
            given=given,
            assumed=assumed,
            whole=expanded(opened.model),
            among=among,
            has_shortcut=has_shortcut,
            beliefs=found,
            ranking=ranking,
            chart=_chart(ranking, found) if ranking else "",
            saved=scenarios.list_scenarios(*asking).items,
        )
    )


@router.get("/models/{model_id}/diagnosis/explanation")
async def explanation_part(visit: UserVisit, opened: Opened, given: Given) -> Response:
    options = Options(
        explanation=True, exact_only=True, **dict(_with_top_event(opened.model, given))
    )
    job, result = await answer(visit, opened, options)
    values: dict[str, Any] = {"opened": opened, "given": given, "job": job, "result": result}
    whole = await run_in_threadpool(expanded, opened.model)
    return visit.render("networks/_explanation.html", whole=whole, **values)


def _with_top_event(model: Model, given: Scenario) -> Scenario:
    """Unless the findings say something of the top themselves."""
    top = model.by_id.get(model.top or "")
    if top is None or not top.failed or top.id in given.nodes:
        return given
    finding = top.failed[0] if len(top.failed) == 1 else top.failed
    return given.model_copy(update={"evidence": {top.id: finding, **given.evidence}})


def _is_large_tree(model: Model) -> bool:
    return len(model.nodes) > _MANY_NODES and model.is_fault_tree and model.top in model.by_id


async def _from_importance(
    visit: Visit, opened: OpenModel, given: Scenario
) -> tuple[Beliefs, list[Cause]]:
    """An event's diagnostic importance is its posterior, and needs the top's diagram alone."""
    asked = [Scenario(), given] if given.nodes else [given]
    further = tuple(n.id for n in opened.model.nodes if n.component is False and not n.inputs)
    options = [
        Options(importance=True, importance_of=further, exact_only=True, **dict(each))
        for each in asked
    ]
    jobs, results = zip(*[await answer(visit, opened, each) for each in options], strict=True)
    prior, posterior = results[0], results[-1]
    found = Beliefs(list(jobs), prior, posterior if given.nodes else None)
    if prior is None or posterior is None:
        return found, []
    before, after = ((r.importance or {}) | (r.importance_of or {}) for r in (prior, posterior))
    by_id = expanded(opened.model).by_id
    pairs = (
        (name, before[name].probability, after[name].diagnostic)
        for name in ranked(after, "diagnostic")
        if not by_id[name].inputs and name in before
        if name not in given.nodes or after[name].probability not in (0, 1)
    )
    return found, [
        Cause(by_id[name], was, now, None, None)
        for name, was, now in pairs
        if was is not None and now is not None
    ]


def _ranking(model: Model, found: Beliefs, among: Among) -> list[Cause]:
    if found.prior is None or found.posterior is None:
        return []
    ranking = causes(model, found.prior, found.posterior)
    return [
        c for c in ranking if among == "all" or bool(c.node.inputs) == (among == "intermediate")
    ]


def _chart(ranking: list[Cause], found: Beliefs, standalone: bool = False) -> str:
    rows = [(cause.node.title, (cause.prior, cause.posterior)) for cause in ranking[:_CHART_ROWS]]
    quantity = "Probability of having failed" + " (sampled)" * found.sampled
    intervals = [(c.prior_interval, c.posterior_interval) for c in ranking[:_CHART_ROWS]]
    return paired_bars_chart(
        rows, ["Prior", "Posterior"], quantity, intervals=intervals, standalone=standalone
    )


def _csv(ranking: list[Cause], found: Beliefs) -> bytes:
    accuracy = "sampled" if found.sampled else "exact"
    headings = ["id", "label", "prior", "posterior", "accuracy"]
    rows: list[list[Cell]] = [
        [c.node.id, c.node.label, c.prior, c.posterior, accuracy] for c in ranking
    ]
    if found.sampled:
        headings += ["prior low", "prior high", "posterior low", "posterior high"]
        for row, cause in zip(rows, ranking, strict=True):
            row += [*(cause.prior_interval or (None, None)), *(cause.posterior_interval or ())]
    return write_csv(headings, rows)
