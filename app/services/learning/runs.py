"""Runs as they are kept: listed, opened, and for an update applied to its model."""

from dataclasses import dataclass
from datetime import datetime
from operator import eq
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import ColumnElement, Select, exists, func, select
from sqlalchemy.orm import Session, aliased, defer

from app.errors import ConflictError, Problem, listed
from app.learning.applying import outdated, update_edits
from app.learning.options import EvaluationOptions, LearnOptions, UpdateOptions
from app.learning.results import Evaluation, Learned, Origin, Update
from app.model.document import Model
from app.services import access, editing
from app.services.access import Actor
from app.services.context import Context
from app.services.editing import Saved
from app.services.jobs.queue import Job, job_view
from app.services.projects import Project, project_view
from app.services.texts import field_error
from app.services.views import Page, View, Window, page_of
from app.store.jobs import JobRow
from app.store.learning import LearningRunRow
from app.store.models import ModelRow, NodeRow
from app.store.projects import ProjectRow

RunKind = Literal["learning", "evaluation", "update"]


class ListedRun(View):
    id: UUID
    """That of its job too."""
    project_id: UUID
    kind: RunKind
    title: str
    status: str
    dataset_id: UUID | None
    model_id: UUID | None
    """The model that it made, or that it is about."""
    revision: int | None
    applied_revision: int | None
    """The revision that applied an update. Null again once that has been undone."""
    created_at: datetime


class Run(ListedRun):
    origin: Origin | None
    options: LearnOptions | EvaluationOptions | UpdateOptions
    result: Learned | Evaluation | Update | None


@dataclass(frozen=True)
class OpenRun:
    run: Run
    job: Job
    project: Project
    model: Model | None
    """At the run's revision."""
    latest_revision: int | None
    outdated: tuple[str, ...]
    """Of an update, the nodes behind it that have changed since."""


TYPES: dict[str, tuple[Any, Any]] = {
    "learning": (LearnOptions, Learned),
    "evaluation": (EvaluationOptions, Evaluation),
    "update": (UpdateOptions, Update),
}


def _stands() -> ColumnElement[bool]:
    """Whether a node that the run updated still cites it, or still has its values."""
    applied, now = aliased(NodeRow), aliased(NodeRow)

    def both(field: str) -> list[ColumnElement[str]]:
        return [func.coalesce(row.body[field].as_string(), "") for row in (now, applied)]

    return exists().where(
        applied.model_id == JobRow.model_id,
        applied.since == LearningRunRow.applied_revision,
        (now.model_id == applied.model_id) & (now.key == applied.key) & now.until.is_(None),
        (func.strpos(*both("reference")) > 0) | (eq(*both("probability")) & eq(*both("table"))),
    )


def _runs() -> Select[LearningRunRow, JobRow, bool]:
    query = select(LearningRunRow, JobRow, _stands()).options(defer(JobRow.result))
    return query.join(JobRow, JobRow.id == LearningRunRow.id)


def _listed(row: LearningRunRow, job: JobRow, stands: bool) -> ListedRun:
    return ListedRun(
        **{name: getattr(row, name) for name in ("id", "title", "dataset_id")},
        applied_revision=row.applied_revision if stands else None,
        **{name: getattr(job, name) for name in ("project_id", "kind", "model_id", "status")},
        revision=job.arguments.get("revision"),
        created_at=job.created_at,
    )


def run_view(db: Session, job: JobRow, result: dict[str, Any] | None) -> Run:
    options, outcome = TYPES[job.kind]
    return Run(
        **dict(_listed(*db.execute(_runs().where(JobRow.id == job.id)).one())),
        origin=job.arguments.get("origin"),
        options=options.model_validate(job.arguments["options"]),
        result=result and outcome.model_validate(result),
    )


def list_runs(context: Context, actor: Actor, project_id: UUID, window: Window) -> Page[ListedRun]:
    """A run goes with its model."""
    query = (
        _runs()
        .outerjoin(ModelRow, ModelRow.id == JobRow.model_id)
        .where(JobRow.project_id == project_id, ModelRow.deleted_at.is_(None))
        .order_by(JobRow.created_at.desc(), JobRow.id)
    )
    with context.transaction() as db:
        access.project(db, actor, project_id, "viewer")
        return page_of(db, query, window, _listed)


def open_run(context: Context, actor: Actor, run_id: UUID) -> OpenRun:
    with context.transaction() as db:
        job, role = access.learning_run(db, actor, run_id, "viewer")
        run = run_view(db, job, job.result and job.result["result"])
        model = latest = None
        changed: list[str] = []
        if run.model_id and run.revision:
            sampled = context.snapshots.load(db, run.model_id, run.revision)
            model, latest = sampled.model, db.get_one(ModelRow, run.model_id).revision
            if isinstance(run.result, Update) and latest != run.revision:
                now = context.snapshots.load(db, run.model_id, latest)
                changed = outdated(run.result, sampled, now)
        project = project_view(db.get_one(ProjectRow, job.project_id), role)
        return OpenRun(run, job_view(job), project, model, latest, tuple(changed))


def apply_update(
    context: Context,
    actor: Actor,
    run_id: UUID,
    *,
    accept_unconverged: bool = False,
    accept_outdated: bool = False,
) -> Saved:
    """One revision with the posterior means. A later change to an updated node is a conflict."""
    with context.transaction() as db:
        access.learning_run(db, actor, run_id, "editor")
    opened = open_run(context, actor, run_id)
    run, result = opened.run, opened.run.result
    if not isinstance(result, Update):
        raise ConflictError("Only a finished update from test results can be applied.")
    if not (result.converged or accept_unconverged):
        message = "The chains have not converged. Sample again with more draws, or accept that."
        raise field_error("accept_unconverged", message)
    if opened.outdated and not accept_outdated:
        cause = f"The result rests on {listed(opened.outdated)}, changed since it was sampled."
        message = f"{cause} Sample again, or accept that."
        raise ConflictError(Problem(message, field="accept_outdated"))
    assert isinstance(run.options, UpdateOptions)
    assert opened.model
    assert run.model_id
    assert run.revision
    edits = update_edits(opened.model, result, run.options, run.origin)
    summary = f"Updated {len(edits)} node(s) by MCMC from {result.records:,} test records"
    saved = editing.edit_model(context, actor, run.model_id, run.revision, edits, summary)
    if saved.changed:
        with context.transaction() as db:
            db.get_one(LearningRunRow, run_id).applied_revision = saved.revision
    return saved
