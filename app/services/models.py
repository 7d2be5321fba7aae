"""Storing and fetching whole models."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.errors import NotFoundError, quoted
from app.model.document import FORMAT, Model
from app.model.parsing import parse_model
from app.model.snapshot import Snapshot, identify
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.jobs.queue import drop_unfinished
from app.services.projects import Project, project_view
from app.services.texts import typed_text
from app.services.views import Page, View, Window, page_of
from app.store.base import now
from app.store.documents import DocumentRow
from app.store.jobs import JobRow
from app.store.models import ModelRow
from app.store.notifications import announce


class ModelSummary(View):
    id: UUID
    project_id: UUID
    name: str
    revision: int
    """The latest."""
    node_count: int
    updated_at: datetime


@dataclass(frozen=True)
class OpenModel:
    """A model at one revision, as the actor may have it."""

    summary: ModelSummary
    project: Project
    revision: int
    snapshot: Snapshot
    digest: str
    """Of the revision's content."""
    pinned: bool
    """Whether this revision was asked for by its number, and not as the latest."""

    @property
    def id(self) -> UUID:
        return self.summary.id

    @property
    def model(self) -> Model:
        return self.snapshot.model

    @property
    def may_edit(self) -> bool:
        return access.allows(self.project.role, "editor")

    @property
    def editable(self) -> bool:
        return self.may_edit and not self.pinned


def create_model(
    context: Context, actor: Actor, project_id: UUID, model: Model, summary: str = "Created"
) -> ModelSummary:
    with context.transaction() as db:
        return insert_model(context, db, actor, project_id, model, summary)


def insert_model(
    context: Context, db: Session, actor: Actor, project_id: UUID, model: Model, summary: str
) -> ModelSummary:
    access.project(db, actor, project_id, "editor")
    row = ModelRow(project_id=project_id, name=model.name, revision=0, node_count=0)
    db.add(row)
    db.flush()
    context.snapshots.save(db, row, identify(model), actor.id, summary)
    return ModelSummary.model_validate(row)


def list_models(
    context: Context, actor: Actor, project_id: UUID, window: Window, *, deleted: bool = False
) -> Page[ModelSummary]:
    query = select(ModelRow).where(
        ModelRow.project_id == project_id, ModelRow.deleted_at.is_not(None) == deleted
    )
    with context.transaction() as db:
        access.project(db, actor, project_id, "viewer")
        ordered = query.order_by(ModelRow.updated_at.desc(), ModelRow.id)
        return page_of(db, ordered, window, ModelSummary.model_validate)


def open_model(
    context: Context, actor: Actor, model_id: UUID, revision: int | None = None
) -> OpenModel:
    with context.reading() as db:
        row, role, project = access.model_in_project(db, actor, model_id)
        number = known_revision(row, revision)
        return OpenModel(
            summary=ModelSummary.model_validate(row),
            project=project_view(project, role),
            revision=number,
            snapshot=context.snapshots.load(db, row.id, number),
            digest=context.snapshots.digest(db, row.id, number),
            pinned=revision is not None,
        )


def replace_model(context: Context, actor: Actor, model_id: UUID, model: Model) -> ModelSummary:
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True)
        latest = context.snapshots.load(db, row.id, row.revision)
        snapshot = identify(model, latest)
        context.snapshots.save(db, row, snapshot, actor.id, "Replaced the whole model")
        return ModelSummary.model_validate(row)


def start_model(
    context: Context, actor: Actor, project_id: UUID, name: str, *, empty: bool = False
) -> ModelSummary:
    """A new fault tree, with a top gate that waits for its inputs; or an empty network."""
    name = typed_text(name, "name")
    top = {"id": "TOP", "kind": "gate", "label": name, "logic": "or"}
    model = parse_model(
        {"format": FORMAT, "name": name}
        | ({"nodes": []} if empty else {"top": "TOP", "nodes": [top]})
    )
    return create_model(context, actor, project_id, model)


def copy_model(
    context: Context,
    actor: Actor,
    model_id: UUID,
    *,
    name: str | None = None,
    project_id: UUID | None = None,
    revision: int | None = None,
) -> ModelSummary:
    """A new model with one revision's content, and none of its history or comments."""
    source = open_model(context, actor, model_id, revision)
    name = f"{source.model.name} (copy)" if name is None else typed_text(name, "name")
    model = Model.assemble(
        source.model.header.model_copy(update={"name": name}), source.model.nodes
    )
    summary = f"Copied from revision {source.revision} of {quoted(source.model.name)}"
    return create_model(context, actor, project_id or source.project.id, model, summary)


def set_deleted(context: Context, actor: Actor, model_id: UUID, deleted: bool) -> ModelSummary:
    """Deleting only hides the model, with all its history, so it can be brought back."""
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True, deleted=not deleted)
        row.deleted_at = now() if deleted else None
        drop_unfinished(db, JobRow.model_id == model_id)
        announce(db, row.id)
        return ModelSummary.model_validate(row)


def known_revision(row: ModelRow | DocumentRow, revision: int | None) -> int:
    """The number, or the latest for None."""
    if revision is not None and not 1 <= revision <= row.revision:
        raise NotFoundError(f"There is no revision {revision}; the latest is {row.revision}.")
    return revision or row.revision
