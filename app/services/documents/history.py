"""Browsing, naming and comparing a document's revisions."""

from itertools import pairwise
from typing import Literal

from sqlalchemy import Select, select

from app.model.differences import FieldChange
from app.records.merging import changed_keys
from app.records.records import PLACE, Record
from app.services.access import Actor
from app.services.context import Context
from app.services.documents.state import Address, Content, Held, holding
from app.services.documents.texts import cell_texts
from app.services.history import Revision, Standing, revision_view
from app.services.texts import typed_text
from app.services.views import Page, View, Window, page_of
from app.store.accounts import UserRow
from app.store.documents import DocumentRevisionRow, RecordRow


class RecordChange(View):
    key: str
    subject: str
    change: Literal["added", "removed", "changed", "moved"]
    fields: list[FieldChange]
    """Each field that differs, as its cell shows it."""


class RecordComparison(View):
    before: Revision
    after: Revision
    changes: list[RecordChange]


def list_revisions(
    context: Context, actor: Actor, address: Address, window: Window
) -> Page[Revision]:
    """The latest first."""
    with holding(context, actor, address, "viewer") as held:
        query = _revisions(held).order_by(DocumentRevisionRow.number.desc())
        return page_of(held.db, query, window, revision_view)


def name_revision(
    context: Context, actor: Actor, address: Address, number: int, name: str
) -> Revision:
    """An empty name takes the name away."""
    with holding(context, actor, address) as held:
        row = held.db.get_one(DocumentRevisionRow, (held.row.id, held.known(number)))
        row.name = typed_text(name, "name", required=False)
        held.remark()
        return revision_of(held, number)


def compare(
    context: Context, actor: Actor, address: Address, before: int | None, after: int | None
) -> RecordComparison:
    """By default the latest revision, and the one before `after`."""
    with holding(context, actor, address, "viewer") as held:
        later = held.known(after)
        earlier = held.known(max(1, later - 1) if before is None else before)
        old, new = held.content(earlier), held.content(later)
        first, last = revision_of(held, earlier), revision_of(held, later)
    # The database gives records in no fixed order.
    records = old.records | new.records
    keys = sorted(changed_keys(old.records, new.records), key=lambda k: (records[k].position, k))
    changes = [_change(key, old, new) for key in keys]
    return RecordComparison(before=first, after=last, changes=changes)


def standing(context: Context, actor: Actor, address: Address) -> Standing:
    with holding(context, actor, address, "viewer") as held:
        return Standing(revision=revision_of(held, held.row.revision), remarks=held.row.remarks)


def revision_of(held: Held, number: int) -> Revision:
    query = _revisions(held).where(DocumentRevisionRow.number == number)
    return revision_view(*held.db.execute(query).one())


def last_change(held: Held, key: str, field: str | None = None) -> Revision | None:
    """The revision that deleted the record, or else last changed it or this field of it."""
    query = select(RecordRow).filter_by(document_id=held.row.id, key=key)
    versions = held.db.scalars(query.order_by(RecordRow.since.desc())).all()
    if not versions:
        return None
    changes = (
        new for new, old in pairwise(versions) if not field or new.body[field] != old.body[field]
    )
    return revision_of(held, versions[0].until or next(changes, versions[-1]).since)


def _change(key: str, old: Content, new: Content) -> RecordChange:
    first, second = old.records.get(key), new.records.get(key)
    was, now = (cell_texts(side, one) if one else {} for side, one in ((old, first), (new, second)))
    fields = [
        FieldChange(field=name, before=was.get(name, ""), after=now.get(name, ""))
        for name in was | now
        if name not in PLACE and was.get(name, "") != now.get(name, "")
    ]
    record: Record = second or old.records[key]
    kept: Literal["changed", "moved"] = "changed" if fields else "moved"
    return RecordChange(
        key=key,
        subject=record.named,
        change="added" if not first else "removed" if not second else kept,
        fields=fields,
    )


def _revisions(held: Held) -> Select[DocumentRevisionRow, str]:
    query = select(DocumentRevisionRow, UserRow.name).join(UserRow)
    return query.where(DocumentRevisionRow.document_id == held.row.id)
