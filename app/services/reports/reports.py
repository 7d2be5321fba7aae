"""Asking for a report, and fetching it. It lives as long as its job does."""

import io
import zipfile
from dataclasses import dataclass
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.errors import NotFoundError
from app.report.subject import ReportOptions, SectionKey
from app.services import access, models
from app.services.access import Actor
from app.services.context import Context
from app.services.jobs import queue
from app.services.jobs.queue import Job, Kind
from app.services.jobs.sandbox import Call
from app.services.jobs.stages import Staged, WithFile
from app.services.reports import gathering, work
from app.services.views import View
from app.store.jobs import JobRow

Ending = Literal["pdf", "html", "xlsx"]


class ReportSummary(View):
    id: UUID
    model_id: UUID
    revision: int
    name: str
    sections: list[SectionKey]
    """Those that it has: the chosen ones for which the model has any content."""
    anonymous: bool
    notes: list[str]
    """What a reader must know, such as why a section could not be computed."""
    possible_names: tuple[str, ...] = ()
    """If it is anonymous, up to 100 ids and labels that still hold a word of an expert's name."""


@dataclass(frozen=True)
class ReportJob:
    job: Job
    model_id: UUID
    revision: int
    options: ReportOptions


def start_report(
    context: Context, actor: Actor, model_id: UUID, options: ReportOptions, revision: int | None
) -> Job:
    opened = models.open_model(context, actor, model_id, revision)
    arguments = gathering.gather(context, actor, opened, options).model_dump(mode="json")
    row = JobRow(
        kind=REPORT.name,
        project_id=opened.project.id,
        model_id=model_id,
        user_id=actor.id,
        arguments=arguments,
    )
    with context.transaction() as db:
        return queue.enqueue(db, row)


def get_report(context: Context, actor: Actor, report_id: UUID) -> ReportJob:
    with context.transaction() as db, access.hidden_as("report"):
        row = db.scalars(select(JobRow).filter_by(id=report_id, kind=REPORT.name)).one()
        assert row.model_id is not None
        access.model(db, actor, row.model_id, "viewer")
        options = ReportOptions.model_validate(row.arguments["options"])
        return ReportJob(queue.job_view(row), row.model_id, row.arguments["revision"], options)


def report_file(
    context: Context, actor: Actor, report_id: UUID, ending: Ending
) -> tuple[str, bytes]:
    """Its name without the ending, and its content."""
    job = get_report(context, actor, report_id).job
    if job.result is None:
        raise job.refusal
    with context.transaction() as db:
        packed = db.scalar(select(JobRow.upload).filter_by(id=report_id))
    if packed is None:
        raise NotFoundError("The report's files are gone. Make it again.")
    with zipfile.ZipFile(io.BytesIO(packed)) as files:
        return f"{job.result['name'][:55]} report r{job.result['revision']}", files.read(ending)


def _call(context: Context, db: Session, job: JobRow) -> Call:
    arguments = *gathering.load(context, db, job), context.settings.job_time_limit
    return Staged(work.written, arguments, stages=work.analysed)


def _store(context: Context, db: Session, job: JobRow, made: WithFile) -> dict[str, Any]:
    place = {"id": job.id, "model_id": job.model_id, "revision": job.arguments["revision"]}
    return ReportSummary.model_validate(place | made.facts).model_dump(mode="json")


REPORT = Kind("report", _call, _store)
