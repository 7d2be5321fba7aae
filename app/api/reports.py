"""Reports: a PDF, an HTML page and a workbook on one revision of a model."""

from typing import get_args
from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from app.api.parameters import Caller, Revision
from app.api.replies import LOCATED, a_file
from app.api.waiting import PENDING, Work
from app.http.downloads import download
from app.http.requests import AppContext
from app.report.subject import ReportOptions
from app.services.access import Actor
from app.services.context import Context
from app.services.jobs.queue import Job
from app.services.reports import reports
from app.services.reports.reports import Ending, ReportSummary

router = APIRouter(tags=["reports"])


@router.post(
    "/models/{model_id}/reports",
    status_code=201,
    response_model=ReportSummary,
    responses=LOCATED | PENDING,
)
async def make_report(
    work: Work, model_id: UUID, options: ReportOptions | None = None, revision: Revision = None
) -> Response:
    """Make the three files. The report has the id of its job."""
    return await work.reply(reports.start_report, model_id, options or ReportOptions(), revision)


@router.get("/reports/{report_id}", response_model=ReportSummary, responses=PENDING)
async def get_report(work: Work, report_id: UUID) -> Response | ReportSummary:
    job = await work.needed(_job_of, report_id)
    if job.error:
        raise job.error
    return ReportSummary.model_validate(job.result) if job.finished else work.later()


@router.get("/reports/{report_id}/report.{ending}", **a_file(*get_args(Ending), besides=PENDING))
async def get_report_file(
    context: AppContext, actor: Caller, work: Work, report_id: UUID, ending: Ending
) -> Response:
    if not (await work.needed(_job_of, report_id)).finished:
        return work.later()
    name, content = await run_in_threadpool(reports.report_file, context, actor, report_id, ending)
    return download(content, name, ending)


def _job_of(context: Context, actor: Actor, report_id: UUID) -> Job:
    return reports.get_report(context, actor, report_id).job
