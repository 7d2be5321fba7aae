"""Reading a document, and taking hold of one to change it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, cast
from uuid import UUID

from sqlalchemy import insert, or_, select, update
from sqlalchemy.orm import Session

from app.design import functions
from app.errors import InvalidInputError, Problem, quoted
from app.fmea import worksheet
from app.model.snapshot import Snapshot
from app.records.merging import changed_keys
from app.records.records import HEADER, Header, Record, Records, Schema
from app.services import access
from app.services.access import Actor, Role
from app.services.context import Context
from app.services.editing import Saved
from app.services.models import known_revision
from app.services.projects import Project, project_view
from app.services.views import View
from app.store.base import now
from app.store.documents import DocumentRevisionRow, DocumentRow, RecordRow
from app.store.models import ModelRow
from app.store.notifications import announce
from app.store.panels import PanelRow
from app.store.projects import ProjectRow


@dataclass(frozen=True)
class Kind:
    noun: str
    path: str
    schema: Schema
    counted: str
    """The type of record by which lists give its size."""


WORKSHEET = Kind("worksheet", "worksheets", worksheet.SCHEMA, "row")
FUNCTIONS = Kind("function diagram", "function-diagrams", functions.SCHEMA, "function")


@dataclass(frozen=True)
class Address:
    kind: Kind
    id: UUID


class DocumentSummary(View):
    id: UUID
    project_id: UUID
    name: str
    revision: int
    """The latest."""
    size: int
    """How many rows or functions it has."""
    updated_at: datetime


@dataclass(frozen=True)
class Tree:
    """A worksheet's model, by default at its latest revision."""

    id: UUID
    revision: int
    snapshot: Snapshot


@dataclass(frozen=True)
class Content:
    records: Records
    tree: Tree | None

    def event_id(self, key: UUID | str | None) -> str | None:
        """None also where the event has been deleted."""
        node = self.tree.snapshot.by_key.get(UUID(str(key))) if self.tree and key else None
        return node.id if node else None

    def event_key(self, event_id: object) -> str | None:
        if event_id in (None, ""):
            return None
        if self.tree is None:
            message = "The worksheet has no tree. Choose one in its settings."
        elif str(event_id) not in self.tree.snapshot.keys:
            message = f"The tree has no event {quoted(str(event_id))}."
        else:
            return str(self.tree.snapshot.keys[str(event_id)])
        raise InvalidInputError(Problem(message, field="event"))

    def shown(self, record: Record) -> dict[str, Any]:
        """As users know it: with its event by id, where it is stored by key."""
        data = record.to_data()
        return data | ({"event": self.event_id(data["event"])} if "event" in data else {})


@dataclass(frozen=True)
class OpenDocument(Content):
    """A document at one revision, as the actor may have it."""

    address: Address
    summary: DocumentSummary
    project: Project
    revision: int
    pinned: bool

    @property
    def name(self) -> str:
        return cast(Header, self.records[HEADER]).name

    @property
    def home(self) -> str:
        return f"/{self.address.kind.path}/{self.address.id}"

    @property
    def may_edit(self) -> bool:
        return access.allows(self.project.role, "editor")

    @property
    def editable(self) -> bool:
        return self.may_edit and not self.pinned


@dataclass(frozen=True)
class Held:
    """A document within a transaction."""

    context: Context
    db: Session
    kind: Kind
    row: DocumentRow

    def known(self, number: int | None) -> int:
        return known_revision(self.row, number)

    def load(self, number: int | None = None) -> Records:
        number = self.row.revision if number is None else number
        query = select(RecordRow.key, RecordRow.body).where(
            RecordRow.document_id == self.row.id,
            RecordRow.since <= number,
            or_(RecordRow.until.is_(None), RecordRow.until > number),
        )
        return {key: self.kind.schema.parse(body) for key, body in self.db.execute(query)}

    def reserved(self, parent: str | None) -> list[float]:
        """The positions that records have had under the parent, in any revision."""
        return self._positions.get(parent, [])

    @cached_property
    def _positions(self) -> dict[str | None, list[float]]:
        place = RecordRow.body["parent"].as_string(), RecordRow.body["position"].as_float()
        query = select(*place).where(RecordRow.document_id == self.row.id, RecordRow.key != HEADER)
        found: dict[str | None, list[float]] = {}
        for parent, position in self.db.execute(query.distinct()):
            found.setdefault(parent, []).append(position)
        return found

    def content(self, number: int | None = None, tree_revision: int | None = None) -> Content:
        records = self.load(number)
        model_id = getattr(records[HEADER], "model_id", None)
        tree = tree_of(self.context, self.db, self.row.project_id, model_id, tree_revision)
        return Content(records, tree)

    def save(self, actor: Actor, latest: Records, records: Records, summary: str) -> Saved:
        """Adds a revision, unless nothing has changed."""
        row, changed = self.row, changed_keys(latest, self.kind.schema.check(records))
        if changed:
            self.check_ties(records[HEADER])
            row.revision += 1
            row.name, row.updated_at = cast(Header, records[HEADER]).name, now()
            row.size = sum(one.type == self.kind.counted for one in records.values())
            mine = {"document_id": row.id}
            ended = update(RecordRow).filter_by(**mine, until=None)
            self.db.execute(ended.where(RecordRow.key.in_(changed)).values(until=row.revision))
            bodies = [{"key": k, "body": records[k].to_data()} for k in changed if k in records]
            if bodies:
                self.db.execute(
                    insert(RecordRow), [b | mine | {"since": row.revision} for b in bodies]
                )
            revision = {"number": row.revision, "author_id": actor.id, "summary": summary}
            self.db.add(DocumentRevisionRow(**mine, **revision, name=""))
            announce(self.db, row.id)
        return Saved(revision=row.revision, changed=bool(changed), summary=summary)

    def remark(self) -> None:
        self.row.remarks += 1
        announce(self.db, self.row.id)

    def check_ties(self, header: Record) -> None:
        """A worksheet reaches only models and panels of its own project."""
        ours = select(ModelRow.id).filter_by(project_id=self.row.project_id)
        for thing, query, column in (
            ("model", ours, ModelRow.id),
            ("panel", ours.join(PanelRow), PanelRow.id),
        ):
            wanted = getattr(header, f"{thing}_id", None)
            if wanted and not self.db.scalar(query.where(column == wanted)):
                message = f"The project has no such {thing}."
                raise InvalidInputError(Problem(message, field=f"{thing}_id"))


def latest_records(db: Session, kind: Kind, ids: Iterable[UUID]) -> dict[UUID, Records]:
    """Of several documents, in one query."""
    found: dict[UUID, Records] = {document_id: {} for document_id in ids}
    if not found:
        return found
    query = select(RecordRow.document_id, RecordRow.key, RecordRow.body).filter_by(until=None)
    for document_id, key, body in db.execute(query.where(RecordRow.document_id.in_(found))):
        found[document_id][key] = kind.schema.parse(body)
    return found


def tied_worksheets(
    db: Session, project_id: UUID, tie: Literal["model_id", "panel_id"], target: UUID
) -> list[DocumentRow]:
    """Those whose header now names this model or panel."""
    query = (
        select(DocumentRow)
        .filter_by(project_id=project_id, kind=WORKSHEET.noun, deleted_at=None)
        .join(RecordRow)
        .filter_by(key=HEADER, until=None)
        .where(RecordRow.body[tie].as_string() == str(target))
    )
    return list(db.scalars(query.order_by(DocumentRow.name, DocumentRow.id)))


def tree_of(
    context: Context,
    db: Session,
    project_id: UUID,
    model_id: UUID | None,
    revision: int | None = None,
) -> Tree | None:
    model = db.get(ModelRow, model_id) if model_id else None
    if model is None or model.deleted_at or model.project_id != project_id:
        return None
    number = known_revision(model, revision)
    return Tree(model.id, number, context.snapshots.load(db, model.id, number))


@contextmanager
def holding(
    context: Context,
    actor: Actor,
    address: Address,
    needed: Role = "editor",
    *,
    deleted: bool = False,
) -> Iterator[Held]:
    """For an editor, no other transaction changes the document until this one ends."""
    with context.transaction() as db:
        row, _ = access.document(db, actor, address.kind.noun, address.id, needed, deleted=deleted)
        yield Held(context, db, address.kind, row)


def open_document(
    context: Context,
    actor: Actor,
    address: Address,
    revision: int | None = None,
    tree_revision: int | None = None,
) -> OpenDocument:
    with context.transaction() as db:
        row, role = access.document(db, actor, address.kind.noun, address.id, "viewer")
        held = Held(context, db, address.kind, row)
        content = held.content(number := held.known(revision), tree_revision)
        return OpenDocument(
            content.records,
            content.tree,
            address,
            DocumentSummary.model_validate(row),
            project_view(db.get_one(ProjectRow, row.project_id), role),
            number,
            revision is not None,
        )
