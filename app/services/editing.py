"""Editing a stored model, while others may be editing it too."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any
from uuid import UUID

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.errors import ConflictError, InvalidInputError, NotFoundError, Problem, counted, quoted
from app.model.definition_edits import AddGroup, AddParameter
from app.model.definitions import NOUNS, Group, Section
from app.model.document import definition_data, node_data
from app.model.editing import apply_edits
from app.model.edits import DeleteNode, Edit
from app.model.graph import inputs_first, ways_from
from app.model.merging import Clash, merge
from app.model.overwriting import overwritten
from app.model.quantities import references
from app.model.snapshot import Snapshot
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.models import known_revision
from app.services.views import View
from app.store.accounts import UserRow
from app.store.models import ModelRow, RevisionRow
from app.store.snapshots import last_change

MOST_EDITS = 5000
_SUMMARY_PARTS = 3
MOST_CONFLICTS = 20


class Saved(View):
    revision: int
    """The model's latest, which has the change."""
    changed: bool
    """False if the model was like this already; no revision was then added."""
    summary: str
    nodes: tuple[str | None, ...] = ()
    """For each edit, the id of the node that it made or changed."""


class Conflict(View):
    """One node, parameter or group, or else the header, in the three versions that do not fit."""

    node: str | None
    parameter: str | None = Field(default=None, exclude_if=lambda name: name is None)
    group: str | None = Field(default=None, exclude_if=lambda name: name is None)
    base: dict[str, Any] | None
    theirs: dict[str, Any] | None
    yours: dict[str, Any] | None
    author: str | None
    """Who changed this node last."""
    revision: int | None
    changed_at: datetime | None


class EditConflictError(ConflictError):
    def __init__(self, problems: list[Problem], conflicts: list[Conflict], revision: int) -> None:
        super().__init__(problems)
        self.conflicts, self.revision = conflicts, revision


def edit_model(
    context: Context,
    actor: Actor,
    model_id: UUID,
    base_revision: int,
    edits: Sequence[Edit] | Callable[[Snapshot, Snapshot], Sequence[Edit]],
    summary: str | None = None,
) -> Saved:
    """Apply the edits to the revision that their author saw, and merge that into the latest.

    Edits that depend on the latest revision come from a function of both, called under the lock.
    """
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True)
        require_base(base_revision, row.revision)
        base = context.snapshots.load(db, row.id, base_revision)
        latest = context.snapshots.load(db, row.id, row.revision)
        batch = edits(base, latest) if callable(edits) else edits
        edited = apply_edits(base, batch, reserved=latest.keys)
        insisted = list(overwritten(base, batch, edited, latest))
        merged = _merged(db, row, base, edited.snapshot, latest, insisted)
        saved = _save(
            context, db, actor, row, latest, merged, summary or joined_summary(edited.summaries)
        )
        subjects = [merged.by_key.get(key) if key else None for key in edited.subjects]
        nodes = tuple(node.id if node else None for node in subjects)
        return saved.model_copy(update={"nodes": nodes})


def undo_revision(context: Context, actor: Actor, model_id: UUID, number: int) -> Saved:
    """Take back what one revision did, and keep all that came after it."""
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True)
        if known_revision(row, number) == 1:
            raise ConflictError("The first revision made the model, and cannot be undone.")
        after, before, latest = (
            context.snapshots.load(db, row.id, each) for each in (number, number - 1, row.revision)
        )
        summary = undo_summary(db.get_one(RevisionRow, (row.id, number)).summary)
        merged = _merged(db, row, after, before, latest)
        return _save(context, db, actor, row, latest, merged, summary)


def revive_node(context: Context, actor: Actor, model_id: UUID, number: int, node_id: str) -> Saved:
    """Bring back a node of that revision, with the part of the tree that was deleted around it.

    Whatever else the deleting revision did stays done.
    """
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True)
        key = context.snapshots.load(db, row.id, known_revision(row, number)).keys.get(node_id)
        latest = context.snapshots.load(db, row.id, row.revision)
        if key is None:
            raise NotFoundError(f"Revision {number} has no node {quoted(node_id)}.")
        if key in latest.by_key:
            return Saved(revision=row.revision, changed=False, summary="The node is there.")
        before = context.snapshots.load(db, row.id, last_change(db, row.id, key) - 1)
        model, node = before.model, before.by_key[key]
        gone = {name for name, each in before.keys.items() if each not in latest.by_key}
        around = {
            name: gone.intersection([*model.inputs[name], *model.outputs[name]]) for name in gone
        }
        part = set(ways_from({name: sorted(near) for name, near in around.items()}, node.id))
        outputs_first = [
            name for name in reversed(inputs_first(model.inputs, sorted(part))) if name in part
        ]
        without = apply_edits(
            before, [DeleteNode(id=name, keep_inputs=True) for name in outputs_first]
        )
        merged = _merged(db, row, without.snapshot, before, latest)
        summary = f"Brought back {quoted(node.title)}" + (
            f" with {counted(len(part) - 1, 'other node')}" if len(part) > 1 else ""
        )
        return _save(context, db, actor, row, latest, merged, summary)


def revive_definition(
    context: Context, actor: Actor, model_id: UUID, number: int, section: Section, name: str
) -> Saved:
    """Add a parameter or a group again, as it was in that revision."""
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True)
        then = context.snapshots.load(db, row.id, known_revision(row, number))
        latest = context.snapshots.load(db, row.id, row.revision)
        if (key := then.definition_keys.get((section, name))) is None:
            raise NotFoundError(
                f"Revision {number} has no {NOUNS[section].lower()} {quoted(name)}."
            )
        if key in latest.definitions:
            return Saved(revision=row.revision, changed=False, summary="It is there.")
        data = definition_data(own := then.definitions[key])
        for used in references(*own.quantities):
            meant = then.definition_keys["parameters", used]
            if latest.definition_keys.get(("parameters", used), meant) != meant:
                cause = f"it names {quoted(used)}, which is another parameter by now. Add it anew."
                raise ConflictError(own.problem(cause))
        edit: Edit = AddParameter(parameter=data)
        if isinstance(own, Group):
            members = [now for old in own.members if (now := latest.id_of(old, then))]
            edit = AddGroup(group=data | {"members": members})
        edited = apply_edits(latest, [edit])
        keys = {**edited.snapshot.definition_keys, (section, name): key}
        revived = replace(edited.snapshot, definition_keys=keys)
        return _save(context, db, actor, row, latest, revived, edited.summaries[0])


def restore_revision(context: Context, actor: Actor, model_id: UUID, number: int) -> Saved:
    """Make an old revision's content the latest. What came between stays in the history."""
    with context.transaction() as db:
        row, _ = access.model(db, actor, model_id, "editor", lock=True)
        old = context.snapshots.load(db, row.id, known_revision(row, number))
        latest = context.snapshots.load(db, row.id, row.revision)
        return _save(context, db, actor, row, latest, old, f"Restored revision {number}")


def _save(
    context: Context,
    db: Session,
    actor: Actor,
    row: ModelRow,
    latest: Snapshot,
    snapshot: Snapshot,
    summary: str,
) -> Saved:
    changed = snapshot != latest
    if changed:
        context.snapshots.save(db, row, snapshot, actor.id, summary)
    return Saved(revision=row.revision, changed=changed, summary=summary)


def require_base(base_revision: int, latest: int) -> None:
    if not 1 <= base_revision <= latest:
        message = f"There is no revision {base_revision}; the latest is {latest}."
        raise InvalidInputError(Problem(message, field="base_revision"))


def undo_summary(undone: str) -> str:
    what = undone.removeprefix("Undid: ").removeprefix("Redid: ")
    return f"{'Redid' if undone.startswith('Undid: ') else 'Undid'}: {what}"


def joined_summary(summaries: Sequence[str]) -> str:
    more = len(summaries) - _SUMMARY_PARTS
    return "; ".join(summaries[:_SUMMARY_PARTS]) + (f"; and {more} more" if more > 0 else "")


def _merged(
    db: Session,
    row: ModelRow,
    base: Snapshot,
    mine: Snapshot,
    latest: Snapshot,
    known: Sequence[Clash] = (),
) -> Snapshot:
    merged = mine if base is latest else merge(base, mine, latest)
    if isinstance(merged, Snapshot) and not known:
        return merged
    found = [*known, *([] if isinstance(merged, Snapshot) else merged)]
    clashes = list({clash.key: clash for clash in found}.values())[:MOST_CONFLICTS]
    conflicts = [_conflict(db, row, clash, (base, latest, mine)) for clash in clashes]
    problems = [
        Problem(
            f"{_subject(conflict)} {clash.cause}{_by(clash, conflict)} meanwhile.", conflict.node
        )
        for clash, conflict in zip(clashes, conflicts, strict=True)
    ]
    raise EditConflictError(problems, conflicts, row.revision)


def _subject(conflict: Conflict) -> str:
    if name := conflict.parameter or conflict.group:
        return f"{'Group' if conflict.group else 'Parameter'} {quoted(name)}"
    return "The model's properties" if conflict.node is None else f"Node {quoted(conflict.node)}"


def _by(clash: Clash, conflict: Conflict) -> str:
    # Moving a node or putting it to use changes its gates, so its own last author may be another.
    is_own_change = clash.cause not in ("was moved", "was put to use")
    return f" by {conflict.author}" if conflict.author and is_own_change else ""


def _conflict(db: Session, row: ModelRow, clash: Clash, sides: Sequence[Snapshot]) -> Conflict:
    """`sides` are the base, their and the actor's version."""
    subject: dict[str, Any] = {"node": None}
    number = 0 if clash.key is None else last_change(db, row.id, clash.key)
    if clash.key is None:
        versions: list[dict[str, Any] | None] = [side.model.properties() for side in sides]
    elif any(defined := [side.definitions.get(clash.key) for side in sides]):
        versions = [definition_data(own) if own else None for own in defined]
        own = next(filter(None, defined))
        subject["group" if isinstance(own, Group) else "parameter"] = own.id
    else:
        nodes = [side.by_key.get(clash.key) for side in sides]
        versions = [node_data(node) if node else None for node in nodes]
        subject["node"] = next(node.id for node in nodes if node)
    last = db.execute(
        select(UserRow.name, RevisionRow.created_at)
        .join(RevisionRow)
        .where(RevisionRow.model_id == row.id, RevisionRow.number == number)
    ).first()
    return Conflict(
        **subject,
        **dict(zip(("base", "theirs", "yours"), versions, strict=True)),
        author=last[0] if last else None,
        revision=number or None,
        changed_at=last[1] if last else None,
    )
