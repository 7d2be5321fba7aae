"""The pages of a worksheet: its grid, its ranking and its actions."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, Literal

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from app.drawing.priorities import rank_span, ranking_chart
from app.fmea.priorities import DEFAULT_ALPHA
from app.fmea.worksheet import STATUSES, basic_events
from app.http.documents import Alpha, RankingEnding, ranking_download
from app.http.downloads import download
from app.http.sheets import SheetEnding
from app.services.documents import assessment, worksheets
from app.services.documents.assessment import TiedRow
from app.services.documents.state import WORKSHEET, OpenDocument
from app.services.views import Window
from app.web.documents.keeping import keeping_router
from app.web.documents.opening import Worksheet, document_page
from app.web.jobs import await_briefly, await_for_download
from app.web.visits import Paging, UserVisit, Visit

router = APIRouter()
router.include_router(keeping_router(WORKSHEET))

_HOME = "/worksheets/{document_id}"
Order = Literal["rank", "number", "severity", "importance"]
_ORDERS: dict[Order, Callable[[TiedRow], float]] = {
    "rank": lambda row: -(row.mean or 0),
    "number": lambda row: row.number,
    "severity": lambda row: -sum(row.severity or ()),
    "importance": lambda row: -(row.importance.fussell_vesely or 0) if row.importance else 1,
}


@router.get(_HOME)
def grid_page(
    visit: UserVisit, opened: Worksheet, window: Paging, to_end: bool = False
) -> Response:
    """With `to_end`, a last page keeps the rows that are added to it."""
    # Never waited for, so that typing is not held up: the page asks again.
    job = assessment.start_tree_figures(visit.context, visit.actor, opened, for_page=True)
    rows = assessment.assessment(opened, DEFAULT_ALPHA, job).rows
    page = window.of(rows)
    return document_page(
        visit,
        opened,
        "worksheet",
        job=job,
        page=page,
        rows=rows[window.offset :] if to_end else page.items,
        is_last=to_end or window.offset + window.limit >= len(rows),
        events=basic_events(opened.tree.snapshot.model) if opened.tree else [],
        missing=len(worksheets.missing_rows(opened)),
    )


@router.post(f"{_HOME}/events")
def add_missing_events(visit: UserVisit, opened: Worksheet) -> Response:
    worksheets.add_missing_events(visit.context, visit.actor, opened.address)
    return visit.redirect(opened.home)


@router.get(f"{_HOME}/ranking")
async def ranking_page(
    visit: UserVisit,
    opened: Worksheet,
    window: Paging,
    alpha: Alpha = DEFAULT_ALPHA,
    sort: Order = "rank",
) -> Response:
    return await _results_page(visit, opened, "ranking", window, alpha, sort)


@router.get(f"{_HOME}/actions")
async def actions_page(visit: UserVisit, opened: Worksheet, window: Paging) -> Response:
    return await _results_page(visit, opened, "actions", window, DEFAULT_ALPHA, "rank")


@router.get(f"{_HOME}/ranking.{{ending}}")
async def download_ranking(
    visit: UserVisit, opened: Worksheet, ending: RankingEnding, alpha: Alpha = DEFAULT_ALPHA
) -> Response:
    job, asking = None, (visit.context, visit.actor, opened)
    if ending == "csv" and (job := await run_in_threadpool(assessment.start_tree_figures, *asking)):
        job = await await_for_download(visit, job)
    return await run_in_threadpool(ranking_download, opened, alpha, job, ending)


@router.get(f"{_HOME}/worksheet.{{ending}}")
def download_worksheet(opened: Worksheet, ending: SheetEnding) -> Response:
    return download(worksheets.worksheet_file(opened, ending), opened.name, ending)


async def _results_page(
    visit: Visit, opened: OpenDocument, template: str, window: Window, alpha: float, sort: Order
) -> Response:
    job = await run_in_threadpool(
        assessment.start_tree_figures, visit.context, visit.actor, opened, for_page=True
    )
    job = job and await await_briefly(visit, job)

    def render() -> Response:
        found = assessment.assessment(opened, alpha, job)
        is_ranked = any(row.rank for row in found.rows)
        values: dict[str, Any] = {
            "found": found,
            "page": window.of(sorted(found.rows, key=_ORDERS[sort])),
            "chart": ranking_chart(found.rows, alpha)
            if is_ranked and template == "ranking"
            else "",
            "today": datetime.now(UTC).date(),
        }
        return document_page(
            visit,
            opened,
            template,
            job=job,
            sort=sort,
            rank_span=rank_span,
            statuses=STATUSES,
            **values,
        )

    return await run_in_threadpool(render)
