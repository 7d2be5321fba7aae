"""Reads and writes the revisions of a model as rows of nodes."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import ARRAY, ColumnElement, Uuid, any_, func, insert, literal, or_, select, update
from sqlalchemy.orm import Session

from app.model.definitions import KINDS, Definition, Group, Parameter
from app.model.document import Header, Model, definition_data, node_data
from app.model.nodes import Node
from app.model.parsing import parse_node
from app.model.snapshot import Snapshot
from app.records.positions import rising
from app.store.base import now
from app.store.models import ModelRow, NodeRow, RevisionRow
from app.store.notifications import announce

_CACHED_NODES = 300_000
_CACHED_REVISIONS = 64


@dataclass(frozen=True)
class _Loaded:
    number: int
    snapshot: Snapshot
    positions: Mapping[UUID, float]
    digest: str


_NOTHING = _Loaded(0, Snapshot(Model(format=1, nodes=()), {}, {}), {}, "")


class Snapshots:
    """A revision never changes, so recent ones are kept, and the next is read as a difference.

    Load only revisions that are committed: one that is rolled back would stay in the cache.
    """

    def __init__(self) -> None:
        self._recent: OrderedDict[tuple[UUID, int], _Loaded] = OrderedDict()
        self._lock = threading.Lock()

    def load(self, db: Session, model_id: UUID, number: int) -> Snapshot:
        return self._load(db, model_id, number).snapshot

    def digest(self, db: Session, model_id: UUID, number: int) -> str:
        return self._load(db, model_id, number).digest

    def save(
        self, db: Session, row: ModelRow, snapshot: Snapshot, author_id: UUID, summary: str
    ) -> RevisionRow:
        """Add the next revision. The caller holds the lock on the model's row."""
        last = self._load(db, row.id, row.revision) if row.revision else _NOTHING
        model = snapshot.model
        row.revision += 1
        row.name, row.node_count, row.updated_at = model.name, len(model.nodes), now()
        revision = RevisionRow(
            model_id=row.id,
            number=row.revision,
            author_id=author_id,
            summary=summary,
            header=model.properties(),
            digest=digest_of(model),
        )
        db.add(revision)
        db.flush()
        _write_nodes(db, revision, last, snapshot)
        announce(db, row.id)
        return revision

    def _load(self, db: Session, model_id: UUID, number: int) -> _Loaded:
        with self._lock:
            if loaded := self._recent.get((model_id, number)):
                self._recent.move_to_end((model_id, number))
                return loaded
            kept = [loaded for (owner, _), loaded in self._recent.items() if owner == model_id]
        nearest = min(kept, key=lambda loaded: abs(loaded.number - number), default=_NOTHING)
        loaded = _read(db, model_id, number, nearest)
        with self._lock:
            self._recent[model_id, number] = loaded
            self._recent.move_to_end((model_id, number))
            while len(self._recent) > 2 and self._is_full():
                self._recent.popitem(last=False)
        return loaded

    def _is_full(self) -> bool:
        nodes = sum(len(loaded.positions) for loaded in self._recent.values())
        return nodes > _CACHED_NODES or len(self._recent) > _CACHED_REVISIONS


def digest_of(model: Model) -> str:
    return hashlib.sha256(model.model_dump_json().encode()).hexdigest()


def last_change(db: Session, model_id: UUID, key: UUID) -> int:
    """The number of the latest revision that added, changed or deleted the node."""
    touched = func.max(func.coalesce(NodeRow.until, NodeRow.since))
    return db.scalar(select(touched).where(NodeRow.model_id == model_id, NodeRow.key == key)) or 0


def _holds_at(number: int) -> ColumnElement[bool]:
    return (NodeRow.since <= number) & or_(NodeRow.until.is_(None), NodeRow.until > number)


def _read(db: Session, model_id: UUID, number: int, start: _Loaded) -> _Loaded:
    revision = db.get_one(RevisionRow, (model_id, number))
    earlier, later = sorted((start.number, number))
    rows = db.execute(
        select(NodeRow.key, NodeRow.position, NodeRow.body, _holds_at(number)).where(
            NodeRow.model_id == model_id,
            NodeRow.since.between(earlier + 1, later) | NodeRow.until.between(earlier + 1, later),
            _holds_at(number) != _holds_at(start.number),
        )
    ).all()
    parts, positions = _parts(start.snapshot), dict(start.positions)
    for key, position, body, holds in sorted(rows, key=lambda row: row[3]):
        if holds:
            parts[key], positions[key] = _parsed(body), position
        else:
            del parts[key], positions[key]
    snapshot = assembled(Header.model_validate(revision.header), parts, positions)
    return _Loaded(number, snapshot, positions, revision.digest)


def assembled(
    header: Header, parts: Mapping[UUID, Node | Definition], positions: Mapping[UUID, float]
) -> Snapshot:
    ordered = {key: parts[key] for key in sorted(positions, key=positions.__getitem__)}
    nodes = {key: part for key, part in ordered.items() if not isinstance(part, Parameter | Group)}
    defined = {key: part for key, part in ordered.items() if isinstance(part, Parameter | Group)}
    return Snapshot(
        Model.assemble(header.defining(list(defined.values())), list(nodes.values())),
        {own.id: key for key, own in nodes.items()},
        {(own.section, own.id): key for key, own in defined.items()},
    )


def _parts(snapshot: Snapshot) -> dict[UUID, Node | Definition]:
    return {**snapshot.definitions, **snapshot.by_key}


def part_body(part: Node | Definition) -> dict[str, Any]:
    if isinstance(part, Parameter | Group):
        return {"section": part.section, **definition_data(part)}
    return node_data(part)


def _parsed(body: dict[str, Any]) -> Node | Definition:
    if "section" not in body:
        return parse_node(body)
    return KINDS[body["section"]].model_validate({k: v for k, v in body.items() if k != "section"})


def _write_nodes(db: Session, revision: RevisionRow, last: _Loaded, snapshot: Snapshot) -> None:
    before, after = _parts(last.snapshot), _parts(snapshot)
    # Each list has its own positions, or one that grows would squeeze against the next.
    keys, count = list(after), len(snapshot.model.parameters)
    lists = keys[:count], keys[count : len(snapshot.definitions)], snapshot.by_key
    places = [at for own in lists for at in rising([last.positions.get(key) for key in own])]
    fresh = {
        key: position
        for (key, node), position in zip(after.items(), places, strict=True)
        if position != last.positions.get(key) or (node is not before[key] and node != before[key])
    }
    ended = [key for key in before if key in fresh or key not in after]
    if ended:
        db.execute(
            update(NodeRow)
            .where(NodeRow.model_id == revision.model_id, NodeRow.until.is_(None))
            .where(NodeRow.key == any_(literal(ended, ARRAY(Uuid))))
            .values(until=revision.number),
            execution_options={"synchronize_session": False},
        )
    if fresh:
        stamp = {"model_id": revision.model_id, "since": revision.number}
        rows = [
            stamp | {"key": key, "position": position, "body": part_body(after[key])}
            for key, position in fresh.items()
        ]
        db.execute(insert(NodeRow), rows)
