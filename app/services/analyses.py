"""Analyses of stored models, as jobs."""

import hashlib
import json
from typing import Any
from uuid import UUID

from sqlalchemy import bindparam, delete, select, update
from sqlalchemy.orm import Session

from app.analysis.options import Options
from app.analysis.result import VERSION
from app.model.document import Model
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.jobs import work
from app.services.jobs.queue import FINISHED, Job, Kind, enqueue, is_due_a_poll, job_view
from app.services.jobs.sandbox import Call
from app.services.models import OpenModel, known_revision
from app.store.base import now
from app.store.database import take_turn
from app.store.jobs import JobRow
from app.store.models import RevisionRow

_LATEST = (
    select(JobRow)
    .where(JobRow.model_id == bindparam("model"), JobRow.inputs_hash == bindparam("hash"))
    .order_by(JobRow.created_at.desc())
    .limit(1)
)


def start_analysis(
    context: Context, actor: Actor, model_id: UUID, options: Options, revision: int | None = None
) -> Job:
    """The job that answers this, which is an earlier one if the same was asked before."""
    return start_job(context, actor, model_id, revision, ANALYSIS, _asked(options), for_page=False)


def start_shown(context: Context, actor: Actor, opened: OpenModel, options: Options) -> Job:
    """An analysis for a page."""
    return _start_for_page(context, actor, opened, ANALYSIS, _asked(options), keep=True)


def start_headline(context: Context, actor: Actor, opened: OpenModel) -> Job:
    """The probability of the top event alone."""
    return _start_for_page(context, actor, opened, ANALYSIS, _asked(Options()), keep=False)


def start_compared(context: Context, actor: Actor, model_id: UUID, revision: int) -> Job:
    """The headline of a revision that is compared with another."""
    return start_job(context, actor, model_id, revision, ANALYSIS, _asked(Options()), True, True)


def start_overview(context: Context, actor: Actor, opened: OpenModel, *, keep: bool = False) -> Job:
    """The probability of failure of each node that is complete, for the diagram."""
    return _start_for_page(context, actor, opened, OVERVIEW, {}, keep)


def _asked(options: Options) -> dict[str, Any]:
    return {"options": options.model_dump(mode="json")}


def _start_for_page(
    context: Context,
    actor: Actor,
    opened: OpenModel,
    kind: Kind,
    arguments: dict[str, Any],
    keep: bool,
) -> Job:
    """Mostly a colleague's page has asked already, and then one query does."""
    same = {"model": opened.id, "hash": _inputs_hash(kind, opened.digest, arguments)}
    with context.reading() as db:
        earlier = db.scalar(_LATEST, same)
    passing = not keep and opened.revision == opened.summary.revision
    wanted = arguments | {"revision": opened.revision}
    if earlier and not _changes(earlier, wanted, passing=passing, for_page=True):
        return job_view(earlier)
    return start_job(context, actor, opened.id, opened.revision, kind, arguments, True, keep)


def start_job(
    context: Context,
    actor: Actor,
    model_id: UUID,
    revision: int | None,
    kind: Kind,
    arguments: dict[str, Any],
    for_page: bool,
    keep: bool = False,
) -> Job:
    """Any work on one revision of a model whose result depends only on that and the arguments.

    For a page, a job that failed or was cancelled counts as the answer too, so that merely
    showing it does not start hopeless work again; and without `keep` a later edit drops the job.
    """
    with context.transaction() as db:
        model, _ = access.model(db, actor, model_id, "viewer")
        number = known_revision(model, revision)
        digest = db.get_one(RevisionRow, (model_id, number)).digest
        inputs_hash = _inputs_hash(kind, digest, arguments)
        same = {"model": model_id, "hash": inputs_hash}
        earlier = db.scalar(_LATEST, same)
        if earlier is None or earlier.error:
            take_turn(db, inputs_hash)
            earlier = db.scalar(_LATEST, same)
        passing = for_page and not keep and number == model.revision
        if earlier and (for_page or not earlier.error):
            wanted = arguments | {"revision": number}
            if _take_up(db, earlier, _changes(earlier, wanted, passing=passing, for_page=for_page)):
                return job_view(earlier)
        if passing:
            _drop_outdated(db, model_id, number)
        row = JobRow(
            kind=kind.name,
            project_id=model.project_id,
            model_id=model_id,
            user_id=actor.id,
            inputs_hash=inputs_hash,
            arguments=arguments | {"revision": number},
            passing=passing,
            polled_at=now() if for_page else None,
        )
        return enqueue(db, row)


def _inputs_hash(kind: Kind, digest: str, arguments: dict[str, Any]) -> str:
    inputs = json.dumps([kind.name, VERSION, digest, arguments], sort_keys=True)
    return hashlib.sha256(inputs.encode()).hexdigest()


def _changes(
    job: JobRow, arguments: dict[str, Any], *, passing: bool, for_page: bool
) -> dict[str, Any]:
    """What an earlier job needs so as to serve this request too. Mostly nothing."""
    changes: dict[str, Any] = {}
    if job.passing and not passing:
        changes["passing"] = False
    if job.arguments != arguments:
        changes["arguments"] = arguments
    if job.status not in FINISHED and job.polled_at and (is_due_a_poll(job) or not for_page):
        changes["polled_at"] = now() if for_page else None
    return changes


def _take_up(db: Session, job: JobRow, changes: dict[str, Any]) -> bool:
    """False if an edit has dropped the job just now."""
    if not changes:
        return True
    changed = update(JobRow).filter_by(id=job.id).values(changes).returning(JobRow.id)
    return db.scalar(changed) is not None


def _drop_outdated(db: Session, model_id: UUID, latest: int) -> None:
    """Else every edit would leave its results behind, and a heavy tree a queue of stale work."""
    outdated = select(JobRow.id).where(
        JobRow.model_id == model_id,
        JobRow.passing,
        JobRow.arguments["revision"].as_integer() < latest,
    )
    db.execute(delete(JobRow).where(JobRow.id.in_(outdated.with_for_update(skip_locked=True))))


def _analysis_call(context: Context, db: Session, job: JobRow) -> Call:
    options = Options.model_validate(job.arguments["options"])
    return Call(work.analysis, (model_of(context, db, job), options), options.time_limit)


def _overview_call(context: Context, db: Session, job: JobRow) -> Call:
    return Call(work.overview, (model_of(context, db, job),))


def model_of(context: Context, db: Session, job: JobRow) -> Model:
    assert job.model_id is not None
    return context.snapshots.load(db, job.model_id, job.arguments["revision"]).model


ANALYSIS = Kind("analysis", _analysis_call)
OVERVIEW = Kind("overview", _overview_call)
