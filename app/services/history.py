"""Browsing, naming and comparing a model's revisions."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import Row, bindparam, select
from sqlalchemy.orm import Session

from app.model.differences import Change, differences
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.models import known_revision
from app.services.texts import typed_text
from app.services.views import Page, View, Window, page_of
from app.store.accounts import UserRow
from app.store.documents import DocumentRevisionRow
from app.store.models import RevisionRow
from app.store.notifications import announce

_AUTHORED = select(RevisionRow, UserRow.name).join(UserRow)
# Built once, since every open page asks it after each edit.
_ONE = _AUTHORED.where(
    RevisionRow.model_id == bindparam("model"), RevisionRow.number == bindparam("number")
)


class Revision(View):
    number: int
    author: str
    author_id: UUID
    created_at: datetime
    summary: str
    name: str
    """Empty unless someone has named it."""


class Comparison(View):
    before: Revision
    after: Revision
    changes: list[Change]


class Standing(View):
    """How far a model has come. An open page compares this with what it shows."""

    revision: Revision
    remarks: int
    """Rises with each change to a comment or to a revision's name."""


def list_revisions(
    context: Context, actor: Actor, model_id: UUID, window: Window, *, named: bool = False
) -> Page[Revision]:
    """The latest first."""
    query = _AUTHORED.where(RevisionRow.model_id == model_id).order_by(RevisionRow.number.desc())
    with context.transaction() as db:
        access.model(db, actor, model_id, "viewer")
        return page_of(
            db, query.where(RevisionRow.name != "") if named else query, window, revision_view
        )


def name_revision(
    context: Context, actor: Actor, model_id: UUID, number: int, name: str
) -> Revision:
    """An empty name takes the name away."""
    with context.transaction() as db:
        model, _ = access.model(db, actor, model_id, "editor", lock=True)
        row, author = _revision(db, model_id, known_revision(model, number))
        row.name = typed_text(name, "name", required=False)
        model.remarks += 1
        announce(db, model_id)
        return revision_view(row, author)


def compare(
    context: Context, actor: Actor, model_id: UUID, before: int | None, after: int | None
) -> Comparison:
    """By default the latest revision, and the one before `after`."""
    with context.transaction() as db:
        model, _ = access.model(db, actor, model_id, "viewer")
        later = known_revision(model, after)
        numbers = known_revision(model, max(1, later - 1) if before is None else before), later
        first, second = (revision_view(*_revision(db, model_id, each)) for each in numbers)
        snapshots = [context.snapshots.load(db, model_id, each) for each in numbers]
    return Comparison(before=first, after=second, changes=differences(*snapshots))


def standing(context: Context, actor: Actor, model_id: UUID) -> Standing:
    with context.reading() as db:
        model, _ = access.model(db, actor, model_id, "viewer")
        revision = revision_view(*_revision(db, model_id, model.revision))
        return Standing(revision=revision, remarks=model.remarks)


def _revision(db: Session, model_id: UUID, number: int) -> Row[RevisionRow, str]:
    return db.execute(_ONE, {"model": model_id, "number": number}).one()


def revision_view(row: RevisionRow | DocumentRevisionRow, author: str) -> Revision:
    fields = {name: getattr(row, name) for name in Revision.model_fields if name != "author"}
    return Revision(**fields, author=author)
