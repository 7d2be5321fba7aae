"""Editing a stored document, while others may be editing it too."""

from collections.abc import Sequence

from app.errors import ConflictError, Problem
from app.records.edits import Add, Update, apply_edits
from app.records.merging import Clash, merge
from app.records.records import HEADER, Records
from app.services.access import Actor
from app.services.context import Context
from app.services.documents.history import last_change, revision_of
from app.services.documents.state import Address, Content, Held, holding, tree_of
from app.services.editing import (
    MOST_CONFLICTS,
    Conflict,
    EditConflictError,
    Saved,
    joined_summary,
    require_base,
    undo_summary,
)
from app.services.views import View


class SavedRecords(View):
    revision: int
    """The document's latest, which has the change."""
    changed: bool
    summary: str
    keys: list[str]
    """For each edit, the key of the record that it made or changed."""


def edit_document(
    context: Context, actor: Actor, address: Address, base_revision: int, batch: Sequence[object]
) -> SavedRecords:
    """Apply the edits to the revision that their author saw, and merge that into the latest."""
    with holding(context, actor, address) as held:
        require_base(base_revision, held.row.revision)
        latest = held.content()
        base = latest.records if base_revision == held.row.revision else held.load(base_revision)
        linking = _with_chosen_tree(held, latest, batch)
        stored = [with_event_key(edit, linking) for edit in batch]
        mine, summaries, keys = apply_edits(held.kind.schema, base, stored, held.reserved)
        merged = _merged(held, base, mine, latest)
        saved = held.save(actor, latest.records, merged, joined_summary(summaries))
        return SavedRecords(**saved.model_dump(exclude={"nodes"}), keys=keys)


def undo_revision(context: Context, actor: Actor, address: Address, number: int) -> Saved:
    """Take back what one revision did, and keep all that came after it."""
    with holding(context, actor, address) as held:
        if held.known(number) == 1:
            raise ConflictError(f"The first revision made the {held.kind.noun}: it stays.")
        summary, latest = undo_summary(revision_of(held, number).summary), held.content()
        merged = _merged(held, held.load(number), held.load(number - 1), latest)
        return held.save(actor, latest.records, merged, summary)


def restore_revision(context: Context, actor: Actor, address: Address, number: int) -> Saved:
    """Make an old revision's content the latest. What came between stays in the history."""
    with holding(context, actor, address) as held:
        old = held.load(held.known(number))
        return held.save(actor, held.load(), old, f"Restored revision {number}")


def with_event_key(edit: object, content: Content) -> object:
    if not isinstance(edit, Add | Update) or "event" not in edit.fields:
        return edit
    fields = edit.fields | {"event": content.event_key(edit.fields["event"])}
    return edit.model_copy(update={"fields": fields})


def _with_chosen_tree(held: Held, latest: Content, batch: Sequence[object]) -> Content:
    """A batch that chooses another tree means the events of that one."""
    choices = [
        edit
        for edit in batch
        if isinstance(edit, Update) and edit.key == HEADER and "model_id" in edit.fields
    ]
    if not choices:
        return latest
    header = apply_edits(held.kind.schema, {HEADER: latest.records[HEADER]}, choices)[0][HEADER]
    held.check_ties(header)
    model_id = getattr(header, "model_id", None)
    return Content(latest.records, tree_of(held.context, held.db, held.row.project_id, model_id))


def _merged(held: Held, base: Records, mine: Records, latest: Content) -> Records:
    merged, clashes = merge(base, mine, latest.records)
    if not clashes:
        return merged
    sides = {"base": base, "theirs": latest.records, "yours": mine}
    found = [_conflict(held, clash, sides, latest) for clash in clashes[:MOST_CONFLICTS]]
    problems, conflicts = [one[0] for one in found], {one[1].node: one[1] for one in found}
    raise EditConflictError(problems, list(conflicts.values()), held.row.revision)


def _conflict(
    held: Held, clash: Clash, sides: dict[str, Records], latest: Content
) -> tuple[Problem, Conflict]:
    versions = {name: side.get(clash.key) for name, side in sides.items()}
    last = last_change(held, clash.key, clash.field)
    subject = next(filter(None, versions.values())).named
    if clash.field:
        subject = f"the {clash.field.replace('_', ' ')} of {subject}"
    by = f" by {last.author}" if last and clash.cause != "was added to" else ""
    message = f"T{subject[1:]} {clash.cause}{by} meanwhile."
    return Problem(message, clash.key, clash.field), Conflict(
        node=clash.key,
        **{name: latest.shown(one) if one else None for name, one in versions.items()},
        author=last.author if last else None,
        revision=last.number if last else None,
        changed_at=last.created_at if last else None,
    )
