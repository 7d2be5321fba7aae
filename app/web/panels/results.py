"""A panel's verdicts, applying them, and each expert's influence."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Form, Response
from fastapi.concurrency import run_in_threadpool

from app.analysis.influence import Influence
from app.analysis.point_values import event_probabilities, event_probability
from app.elicitation.records import record_of
from app.elicitation.rounds import Asked
from app.elicitation.verdicts import Aggregation, Method, Score
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.formats.sheets.writing import Cell, write_csv
from app.formats.typed_numbers import typed_number
from app.http.downloads import download
from app.model.common_causes import expanded
from app.services.panels import panels, results
from app.services.panels.state import OpenPanel
from app.web.jobs import await_briefly
from app.web.panels.opening import Panel, saving
from app.web.panels.verdicts import chart_of
from app.web.visits import Field, UserVisit

router = APIRouter()

_PAGE = "panels/results.html"


@router.get("/panels/{panel_id}/results")
def results_page(visit: UserVisit, panel: Panel) -> Response:
    return visit.render(_PAGE, **_values(panel))


@router.get("/panels/{panel_id}/results.csv")
def download_verdicts(panel: Panel) -> Response:
    round_ = panel.round
    headings = [
        "id",
        "label",
        "raters",
        *"abcd",
        "score",
        "probability",
        "low",
        "high",
        "disagreement",
    ]
    rows: list[list[Cell]] = [
        [
            asked.event,
            asked.label,
            len(v.raters),
            *v.aggregate,
            v.score,
            v.probability,
            v.low,
            v.high,
            v.disagreement.level,
        ]
        if (v := round_.outcome.verdicts.get(asked.event))
        else [asked.event, asked.label, 0]
        for asked in round_.questions
    ]
    name = f"{panel.summary.name} round {round_.number}, {round_.method.description}"
    return download(write_csv(headings, rows), name, "csv")


@router.get("/panels/{panel_id}/verdicts/{key}")
def verdict_page(visit: UserVisit, panel: Panel, key: UUID, chart: bool = False) -> Response:
    rated = [each for each in panel.round.questions if each.event in panel.round.outcome.verdicts]
    place = next((at for at, each in enumerate(rated) if each.key == key), None)
    if place is None:
        raise NotFoundError("This round has no verdict on that event.")
    record = record_of(panel.round, rated[place], panel.summary.name, panel.id)
    if chart:
        return download(chart_of(record.verdict, standalone=True), rated[place].title, "svg")
    return visit.render(
        "panels/verdict.html",
        panel=panel,
        asked=rated[place],
        previous=rated[place - 1] if place else None,
        following=next(iter(rated[place + 1 :]), None),
        record=record,
        chart=chart_of(record.verdict),
    )


@router.post("/panels/{panel_id}/method")
def choose_method(
    visit: UserVisit,
    panel: Panel,
    aggregation: Annotated[Aggregation, Form()],
    score: Annotated[Score, Form()],
    beta: Field = "",
) -> Response:
    def save() -> None:
        given = typed_number(beta, "beta")
        method = Method(aggregation=aggregation, score=score, beta=0.5 if given is None else given)
        panels.change_panel(visit.context, visit.actor, panel.id, {"method": method})

    typed = {"aggregation": aggregation, "score": score, "beta": beta}
    return saving(visit, save, f"/panels/{panel.id}/results", _PAGE, typed=typed, **_values(panel))


@router.post("/panels/{panel_id}/apply")
def apply_panel(
    visit: UserVisit, panel: Panel, base_revision: Annotated[int, Form()], verdicts: Field = ""
) -> Response:
    try:
        applied = results.apply_panel(
            visit.context,
            visit.actor,
            panel.id,
            number=panel.round.number,
            base_revision=base_revision,
            seen=verdicts or None,
        )
    except (InvalidInputError, ConflictError) as error:
        return visit.refuse(_PAGE, error, **_values(panel))
    return visit.render("panels/applied.html", panel=panel, applied=applied)


@router.get("/panels/{panel_id}/influence")
async def influence_page(visit: UserVisit, panel: Panel) -> Response:
    page, context, actor = "panels/influence.html", visit.context, visit.actor
    try:
        job = await run_in_threadpool(
            results.start_influence, context, actor, panel.id, panel.round.number, for_page=True
        )
    except InvalidInputError as error:
        return visit.render(page, panel=panel, job=None, influence=None, problems=error.problems)
    job = await await_briefly(visit, job)
    influence = Influence.model_validate(job.result) if job.result else None
    problems = job.error.problems if job.error else ()
    whole = await run_in_threadpool(expanded, panel.snapshot.model)
    return await run_in_threadpool(
        visit.render,
        page,
        panel=panel,
        job=job,
        influence=influence,
        problems=problems,
        nodes=whole.by_id,
    )


def _values(panel: OpenPanel) -> dict[str, Any]:
    model = panel.snapshot.model
    of_events = event_probabilities(model)

    def present(asked: Asked) -> float | None:
        node = panel.snapshot.by_key.get(asked.key)
        if node is not None and node.id in of_events:
            return of_events[node.id]
        return event_probability(node, model.hours)

    return {
        "panel": panel,
        "outcome": panel.round.outcome,
        "present": present,
        "digest": results.verdicts_digest(panel.round),
    }
