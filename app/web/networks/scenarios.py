"""Saving scenarios, and comparing several."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from app.analysis.intervals import Interval
from app.analysis.scenarios import (
    Consequence,
    Consequences,
    Scenario,
    failure_probability,
    sampled_interval,
)
from app.drawing.comparisons import MOST_SERIES, paired_bars_chart
from app.formats.sheets.writing import write_csv
from app.http.downloads import download
from app.model.common_causes import expanded
from app.model.document import Model
from app.model.nodes import Node
from app.services import scenarios
from app.services.scenarios import SavedScenario
from app.services.views import EVERYTHING
from app.web.jobs import await_briefly
from app.web.opening import Opened
from app.web.visits import UserVisit

router = APIRouter()

_CHART_ROWS = 6


class Naming(BaseModel):
    name: str
    given: Scenario
    revision: int
    replace: bool = False


@dataclass(frozen=True)
class Comparison:
    model: Model
    consequences: Consequences

    @property
    def columns(self) -> list[tuple[str, Consequence]]:
        return [("No findings", self.consequences.baseline), *self.consequences.scenarios.items()]

    @property
    def accuracies(self) -> list[str | None]:
        return [
            each.result.accuracy["marginals"] if each.result else None for _, each in self.columns
        ]

    @cached_property
    def rows(self) -> list[tuple[Node, str | None, list[float | None]]]:
        """P(failed), or each state where none is failed. The top, then what moves most."""
        rows = [
            (node, state, [_figure(node, state, each) for _, each in self.columns])
            for node in self.model.nodes
            for state in ([None] if node.failed else node.states)
        ]
        return sorted(rows, key=lambda row: (row[0].id != self.model.top, -_spread(row[2])))

    @property
    def notes(self) -> list[str]:
        results = (each.result for _, each in self.columns if each.result)
        return list(dict.fromkeys(note for result in results for note in result.notes))

    def intervals(self, node: Node, state: str | None) -> list[Interval | None]:
        states = node.failed if state is None else [state]
        return [
            sampled_interval(node, states, each.result) if each.result else None
            for _, each in self.columns
        ]

    def chart(self, *, standalone: bool = False) -> str:
        rows = [
            (node.title + (f" = {state}" if state else ""), figures[:MOST_SERIES])
            for node, state, figures in self.rows[:_CHART_ROWS]
        ]
        names = [name for name, _ in self.columns[:MOST_SERIES]]
        quantity = "Probability" + " (sampled)" * ("sampled" in self.accuracies)
        intervals = [self.intervals(node, state) for node, state, _ in self.rows[:_CHART_ROWS]]
        return paired_bars_chart(rows, names, quantity, intervals=intervals, standalone=standalone)

    def csv(self) -> bytes:
        sampled = [at for at, accuracy in enumerate(self.accuracies) if accuracy == "sampled"]
        rows = []
        for node, state, figures in self.rows:
            intervals = self.intervals(node, state)
            ends = (end for at in sampled for end in intervals[at] or (None, None))
            rows.append([node.id, node.label, state or "failed", *figures, *ends])
        names = [name for name, _ in self.columns]
        names += [f"{names[at]} {end}" for at in sampled for end in ("low", "high")]
        headings = ["id", "label", "state", *names]
        return write_csv(headings, [*rows, ["", "accuracy", "", *self.accuracies]])


@router.post("/models/{model_id}/scenarios")
def save_scenario(visit: UserVisit, model_id: UUID, body: Naming) -> SavedScenario:
    return scenarios.save_scenario(
        visit.context,
        visit.actor,
        model_id,
        body.name,
        body.given,
        revision=body.revision,
        replace=body.replace,
    )


@router.post("/scenarios/{scenario_id}/delete")
def delete_scenario(visit: UserVisit, scenario_id: UUID) -> Response:
    model_id = scenarios.delete_scenario(visit.context, visit.actor, scenario_id)
    return visit.redirect(f"/models/{model_id}/scenarios")


@router.get("/models/{model_id}/scenarios")
async def scenarios_page(
    visit: UserVisit,
    opened: Opened,
    compare: Annotated[list[UUID] | None, Query()] = None,
    save: Literal["csv", "svg"] | None = None,
) -> Response:
    asking = visit.context, visit.actor, opened.id
    saved = await run_in_threadpool(scenarios.list_scenarios, *asking, EVERYTHING, opened.revision)
    chosen = compare or [each.id for each in saved.items[: MOST_SERIES - 1]]
    job = await run_in_threadpool(
        scenarios.start_comparison, *asking, chosen, opened.revision, for_page=True
    )
    job = await await_briefly(visit, job)
    whole = await run_in_threadpool(expanded, opened.model)
    comparison = Comparison(whole, Consequences.model_validate(job.result)) if job.result else None
    if save is None:
        values: dict[str, Any] = {
            "saved": saved.items,
            "chosen": chosen,
            "job": job,
            "whole": whole,
            "comparison": comparison,
        }
        return await run_in_threadpool(
            lambda: visit.render("networks/scenarios.html", opened=opened, **values)
        )
    if comparison is None:
        raise job.refusal
    content = (
        comparison.csv()
        if save == "csv"
        else await run_in_threadpool(comparison.chart, standalone=True)
    )
    return download(content, f"{opened.model.name} scenarios", save)


def _figure(node: Node, state: str | None, consequence: Consequence) -> float | None:
    if consequence.result is None:
        return None
    if state is None:
        return failure_probability(node, consequence.result)
    return (consequence.result.marginals or {}).get(node.id, {}).get(state)


def _spread(figures: list[float | None]) -> float:
    known = [figure for figure in figures if figure is not None]
    return max(known, default=0) - min(known, default=0)
