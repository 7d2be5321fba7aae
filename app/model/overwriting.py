"""Clashes that only the edits show, and not the revisions that they make.

Setting a field to the value that one last saw changes nothing, yet it is meant to stand against
a colleague's newer value. And a list of inputs that is given whole is not meant to be merged.
"""

from collections.abc import Iterator, Sequence
from uuid import UUID

from app.model.definition_edits import UpdateGroup, UpdateParameter
from app.model.definitions import Group, Parameter
from app.model.editing import Edited
from app.model.edits import Edit, UpdateModel, UpdateNode
from app.model.merging import Clash
from app.model.snapshot import Snapshot


def overwritten(
    base: Snapshot, batch: Sequence[Edit], edited: Edited, theirs: Snapshot
) -> Iterator[Clash]:
    for edit, key in zip(batch, edited.subjects, strict=True):
        if isinstance(edit, UpdateNode) and key in base.by_key:
            fields = list(edit.changes)
        elif isinstance(edit, UpdateModel):
            key, fields = None, list(edit.changes)
        elif isinstance(edit, UpdateParameter | UpdateGroup):
            section = (Parameter if isinstance(edit, UpdateParameter) else Group).section
            key, fields = base.definition_keys.get((section, edit.id)), list(edit.changes)
            if key is None:
                continue
        else:
            continue
        if key is not None and key not in theirs.by_key and key not in theirs.definitions:
            yield Clash(key, "was deleted")
            continue
        for field in fields:
            old, my, their = (_value(side, key, field) for side in (base, edited.snapshot, theirs))
            if their not in (old, my):
                yield Clash(key, "were changed" if key is None else "was changed")
                break


def _value(snapshot: Snapshot, key: UUID | None, field: str) -> object:
    """With references as keys, so that a rename is no change."""
    own = (
        snapshot.model if key is None else snapshot.by_key.get(key) or snapshot.definitions.get(key)
    )
    value = getattr(own, field, None)
    if field in ("inputs", "members"):
        return [snapshot.keys[name] for name in value or ()]
    return snapshot.keys.get(value or "") if field == "top" else value
