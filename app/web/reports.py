"""The page on which a report is made and fetched."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response
from fastapi.concurrency import run_in_threadpool

from app.errors import InvalidInputError, NotFoundError
from app.http.downloads import download
from app.report.subject import SECTION_KEYS, TITLES, ReportOptions, SectionKey
from app.services.reports import reports
from app.services.reports.reports import Ending
from app.web.jobs import await_briefly
from app.web.opening import Opened
from app.web.templating import link
from app.web.visits import UserVisit

router = APIRouter()

_PAGE = "models/report.html"


@router.get("/models/{model_id}/report")
async def report_page(visit: UserVisit, opened: Opened, id: UUID | None = None) -> Response:
    found, job, options = None, None, ReportOptions()
    if id is not None:
        found = await run_in_threadpool(reports.get_report, visit.context, visit.actor, id)
        if found.model_id != opened.id:
            raise NotFoundError("There is no such report.")
        job, options = await await_briefly(visit, found.job), found.options
    return visit.render(_PAGE, opened=opened, titles=TITLES, report=found, job=job, options=options)


@router.post("/models/{model_id}/report")
def make_report(
    visit: UserVisit,
    opened: Opened,
    sections: Annotated[list[SectionKey] | None, Form()] = None,
    anonymous: Annotated[bool, Form()] = False,
    chosen: Annotated[bool, Form()] = False,
) -> Response:
    """Without `chosen` it has all sections, as the button in the model's bar asks."""
    if chosen and not sections:
        options = ReportOptions.model_construct(sections=(), anonymous=anonymous)
        error = InvalidInputError("Choose at least one section.")
        return visit.refuse(
            _PAGE, error, opened=opened, titles=TITLES, report=None, job=None, options=options
        )
    options = ReportOptions(
        sections=tuple(dict.fromkeys(sections or SECTION_KEYS)), anonymous=anonymous
    )
    job = reports.start_report(visit.context, visit.actor, opened.id, options, opened.revision)
    pinned = opened.revision if opened.pinned else None
    return visit.redirect(link(f"/models/{opened.id}/report", id=job.id, revision=pinned))


@router.get("/reports/{report_id}/report.{ending}")
def download_report(visit: UserVisit, report_id: UUID, ending: Ending) -> Response:
    name, content = reports.report_file(visit.context, visit.actor, report_id, ending)
    return download(content, name, ending)
