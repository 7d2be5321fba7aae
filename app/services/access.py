"""The one place that decides who may see and change what.

Every service gets its project or model from here. What the caller may not see is "not found".
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, Literal, get_args
from uuid import UUID

from sqlalchemy import Row, Select, bindparam, select
from sqlalchemy.exc import NoResultFound
from sqlalchemy.orm import Session

from app.errors import ForbiddenError, NotFoundError, StaleRevisionError
from app.services.context import is_expected
from app.services.views import View
from app.store.documents import DocumentRow
from app.store.jobs import JobRow
from app.store.learning import DatasetRow, LearningRunRow
from app.store.models import ModelRow
from app.store.panels import PanelRow
from app.store.projects import MemberRow, ProjectRow

Role = Literal["viewer", "editor", "owner"]
"""Each may do all that those before it may."""

ROLES: tuple[Role, ...] = get_args(Role)


class Actor(View):
    """The signed-in person."""

    id: UUID
    email: str
    name: str
    is_admin: bool


def allows(role: str, needed: Role) -> bool:
    return ROLES.index(role) >= ROLES.index(needed)


def administrator(actor: Actor) -> None:
    if not actor.is_admin:
        raise ForbiddenError("Only an administrator of this server may do this.")


def visible_projects(actor: Actor, *, deleted: bool = False) -> Select[ProjectRow, str]:
    """The actor's projects, each with their role in it. An administrator sees no others."""
    mine = select(ProjectRow, MemberRow.role).join(MemberRow).where(MemberRow.user_id == actor.id)
    if deleted:
        return mine.where(ProjectRow.deleted_at.is_not(None), MemberRow.role == "owner")
    return mine.where(ProjectRow.deleted_at.is_(None))


def project(
    db: Session, actor: Actor, project_id: UUID, needed: Role, *, deleted: bool = False
) -> tuple[ProjectRow, str]:
    query = visible_projects(actor, deleted=deleted).where(ProjectRow.id == project_id)
    found = db.execute(query).first()
    if found is None:
        raise NotFoundError("There is no such project, or you are not a member of it.")
    _require(found[1], needed)
    return found[0], found[1]


def model(
    db: Session,
    actor: Actor,
    model_id: UUID,
    needed: Role,
    *,
    lock: bool = False,
    deleted: bool = False,
) -> tuple[ModelRow, str]:
    """With `lock`, no other transaction changes the model until this one ends."""
    found = _model_row(db, _model_query(lock, deleted), actor, model_id, needed)
    if lock:
        _require_revision(db, "model", found[0].revision)
    return found[0], found[1]


def model_in_project(db: Session, actor: Actor, model_id: UUID) -> tuple[ModelRow, str, ProjectRow]:
    """For a viewer: what `model` gives, and the project from the same query."""
    found = _model_row(db, _MODEL_IN_PROJECT, actor, model_id, "viewer")
    return found[0], found[1], found[2]


def _model_row(
    db: Session, query: Select[*tuple[Any, ...]], actor: Actor, model_id: UUID, needed: Role
) -> Row[*tuple[Any, ...]]:
    found = db.execute(query, {"user": actor.id, "model": model_id}).first()
    if found is None:
        raise NotFoundError("There is no such model, or you are not a member of its project.")
    _require(found[1], needed)
    return found


@cache
def _model_query(lock: bool, deleted: bool) -> Select[ModelRow, str]:
    """Built once: a page asks several times, and building it costs more than running it."""
    query = (
        select(ModelRow, MemberRow.role)
        .join(ProjectRow, ProjectRow.id == ModelRow.project_id)
        .join(MemberRow, MemberRow.project_id == ProjectRow.id)
        .where(MemberRow.user_id == bindparam("user"), ProjectRow.deleted_at.is_(None))
        .where(ModelRow.id == bindparam("model"), ModelRow.deleted_at.is_not(None) == deleted)
    )
    return query.with_for_update(of=ModelRow, key_share=True) if lock else query


_MODEL_IN_PROJECT = _model_query(lock=False, deleted=False).add_columns(ProjectRow)


def panel(
    db: Session,
    actor: Actor,
    panel_id: UUID,
    needed: Role,
    *,
    lock: bool = False,
    deleted: bool = False,
) -> tuple[PanelRow, ModelRow, str]:
    """A panel goes with its model."""
    query = select(PanelRow).where(
        PanelRow.id == panel_id, PanelRow.deleted_at.is_not(None) == deleted
    )
    with hidden_as("panel"):
        row = db.scalars(query).one()
        owner, role = model(db, actor, row.model_id, needed)
        if lock:
            db.refresh(row, with_for_update=True)
            if not is_expected(db, row.version):
                raise StaleRevisionError(
                    "Someone else has changed this panel meanwhile. "
                    "Check your entries, and save again."
                )
        return row, owner, role


def dataset(
    db: Session, actor: Actor, dataset_id: UUID, needed: Role, *, deleted: bool = False
) -> tuple[DatasetRow, str]:
    query = select(DatasetRow).where(
        DatasetRow.id == dataset_id, DatasetRow.deleted_at.is_not(None) == deleted
    )
    with hidden_as("data set"):
        row = db.scalars(query).one()
        return row, project(db, actor, row.project_id, needed)[1]


def learning_run(db: Session, actor: Actor, run_id: UUID, needed: Role) -> tuple[JobRow, str]:
    """A run goes with its model, once it has one."""
    with hidden_as("run"):
        job = db.get_one(JobRow, db.get_one(LearningRunRow, run_id).id)
        if job.model_id is not None:
            return job, model(db, actor, job.model_id, needed)[1]
        return job, project(db, actor, job.project_id, needed)[1]


def document(
    db: Session, actor: Actor, kind: str, document_id: UUID, needed: Role, *, deleted: bool = False
) -> tuple[DocumentRow, str]:
    """A worksheet or a function diagram, which for an editor is locked."""
    query = select(DocumentRow).filter_by(id=document_id, kind=kind)
    query = query.where(DocumentRow.deleted_at.is_not(None) == deleted)
    with hidden_as(kind):
        row = db.scalars(query).one()
        _, role = project(db, actor, row.project_id, needed)
        if needed != "viewer":
            row = db.scalars(
                query.with_for_update().execution_options(populate_existing=True)
            ).one()
            _require_revision(db, kind, row.revision)
        return row, role


@contextmanager
def hidden_as(thing: str) -> Iterator[None]:
    """For what is reached through its model or project: one message, whichever is not found."""
    try:
        yield
    except (NotFoundError, NoResultFound):
        raise NotFoundError(f"There is no such {thing}.") from None


def _require_revision(db: Session, thing: str, revision: int) -> None:
    if not is_expected(db, revision):
        raise StaleRevisionError(
            f"The {thing} has changed: it is now at revision {revision}. "
            "Look at it again, and then repeat your change."
        )


def _require(role: str, needed: Role) -> None:
    if not allows(role, needed):
        raise ForbiddenError(f"This needs the role of {needed} in the project; yours is {role}.")
