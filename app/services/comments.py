"""Comments on a model's nodes."""

from datetime import datetime
from functools import partial
from uuid import UUID

from sqlalchemy import Select, bindparam, func, select
from sqlalchemy.orm import Session, aliased

from app.errors import NotFoundError, quoted
from app.model.snapshot import Snapshot
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.models import OpenModel, known_revision
from app.services.texts import typed_text
from app.services.views import Page, View, Window, page_of
from app.store.accounts import UserRow
from app.store.base import now
from app.store.models import CommentRow, ModelRow
from app.store.notifications import announce

LONGEST_COMMENT = 10_000

_OPEN_COUNTS = (
    select(CommentRow.node_key, func.count().filter(CommentRow.resolved_at.is_(None)))
    .where(CommentRow.model_id == bindparam("model"))
    .group_by(CommentRow.node_key)
)


class Comment(View):
    id: UUID
    model_id: UUID
    node: str
    """The node's id in the latest revision, or its old one if it has been deleted."""
    node_deleted: bool
    author: str
    text: str
    created_at: datetime
    resolved_by: str | None
    resolved_at: datetime | None


def add_comment(
    context: Context,
    actor: Actor,
    model_id: UUID,
    node: str,
    text: str,
    revision: int | None = None,
) -> Comment:
    """`node` is an id in that revision, so a rename or deletion meanwhile loses no comment."""
    with context.transaction() as db:
        model, _ = access.model(db, actor, model_id, "editor", lock=True)
        key = _key(context.snapshots.load(db, model_id, known_revision(model, revision)), node)
        row = CommentRow(model_id=model_id, node_key=key, node_id=node, author_id=actor.id)
        row.text = typed_text(text, "text", LONGEST_COMMENT)
        db.add(row)
        return _changed(context, db, model, row)


def set_resolved(context: Context, actor: Actor, comment_id: UUID, resolved: bool) -> Comment:
    with context.transaction() as db, access.hidden_as("comment"):
        row = db.get_one(CommentRow, comment_id)
        model, _ = access.model(db, actor, row.model_id, "editor", lock=True)
        if resolved != (row.resolved_at is not None):
            row.resolver_id, row.resolved_at = (actor.id, now()) if resolved else (None, None)
        return _changed(context, db, model, row)


def list_comments(
    context: Context,
    actor: Actor,
    model_id: UUID,
    window: Window,
    *,
    node: str | None = None,
    resolved: bool | None = None,
    revision: int | None = None,
) -> Page[Comment]:
    """The oldest first. `node` is an id in that revision."""
    query = _comments().where(CommentRow.model_id == model_id)
    if resolved is not None:
        query = query.where(CommentRow.resolved_at.is_not(None) == resolved)
    with context.reading() as db:
        model, _ = access.model(db, actor, model_id, "viewer")
        if node is not None:
            seen = context.snapshots.load(db, model_id, known_revision(model, revision))
            query = query.where(CommentRow.node_key == _key(seen, node))
        view = partial(_view, context.snapshots.load(db, model_id, model.revision))
        return page_of(db, query.order_by(CommentRow.created_at, CommentRow.id), window, view)


def open_counts(context: Context, opened: OpenModel) -> dict[UUID, int]:
    """How many unresolved comments each node has, by its key, if it has any comment."""
    with context.reading() as db:
        return dict(db.execute(_OPEN_COUNTS, {"model": opened.id}).all())


def _changed(context: Context, db: Session, model: ModelRow, row: CommentRow) -> Comment:
    model.remarks += 1
    db.flush()
    announce(db, model.id)
    latest = context.snapshots.load(db, model.id, model.revision)
    return _view(latest, *db.execute(_comments().where(CommentRow.id == row.id)).one())


def _key(snapshot: Snapshot, node_id: str) -> UUID:
    if node_id not in snapshot.keys:
        raise NotFoundError(f"The model has no node {quoted(node_id)}.")
    return snapshot.keys[node_id]


def _comments() -> Select[CommentRow, str, str]:
    resolver = aliased(UserRow)
    return (
        select(CommentRow, UserRow.name, resolver.name)
        .join(UserRow, UserRow.id == CommentRow.author_id)
        .outerjoin(resolver, resolver.id == CommentRow.resolver_id)
    )


def _view(latest: Snapshot, row: CommentRow, author: str, resolver: str | None) -> Comment:
    node = latest.by_key.get(row.node_key)
    return Comment(
        id=row.id,
        model_id=row.model_id,
        node=node.id if node else row.node_id,
        node_deleted=node is None,
        author=author,
        text=row.text,
        created_at=row.created_at,
        resolved_by=resolver,
        resolved_at=row.resolved_at,
    )
