"""Two people's changes to parameters and groups. Each is compared whole, by its key."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple
from uuid import UUID

from app.model.definitions import Definition, Group
from app.model.snapshot import DefinitionKeys, Snapshot
from app.model.usage import quantities_of, users


class Version(NamedTuple):
    """A definition apart from its members, and those as keys, so that their rename is no change."""

    own: Definition
    members: tuple[UUID, ...] = ()

    def named(self, ids: Mapping[UUID, str]) -> Definition:
        members = tuple(ids[key] for key in self.members)
        return self.own.model_copy(update={"members": members}) if members else self.own


def merge_definitions(
    base: Snapshot, mine: Snapshot, theirs: Snapshot
) -> tuple[dict[UUID, Version], dict[UUID, str]]:
    """By key, all that the merged model defines, and the cause of each clash."""
    old, my, their = _versions(base), _versions(mine), _versions(theirs)
    merged, clashes = {}, {}
    # The order is that of the side which changed it.
    is_mine_first = list(their) == list(old)
    for key in {**my, **their} if is_mine_first else {**their, **my}:
        before, own, other = old.get(key), my.get(key), their.get(key)
        if before != own != other != before:
            clashes[key] = "was deleted" if other is None else "was changed"
        elif version := other if own == before else own:
            merged[key] = version
    keys = keys_by_name(merged)
    for key, (definition, _) in merged.items():
        if keys[name := (definition.section, definition.id)] != key:
            clashes[theirs.definition_keys[name]] = "was given this id"
    return merged, clashes


def keys_by_name(merged: Mapping[UUID, Version]) -> DefinitionKeys:
    return {(own.section, own.id): key for key, (own, _) in merged.items()}


def misnamed_parameters(base: Snapshot, side: Snapshot, merged: DefinitionKeys) -> Iterator[UUID]:
    """Those that this side has just put to use, by a name that the other has taken from them.

    A formula holds only the name, which would now mean no parameter or, worse, another.
    """
    lost = {
        name: key
        for (section, name), key in side.definition_keys.items()
        if section == "parameters" and merged.get((section, name)) != key
    }
    using = users(side.model) if lost else {}
    for name, key in lost.items():
        for user in using.get(name, ()):
            old = base.by_key.get(own := side.key_of(user)) or base.definitions.get(own)
            if old is None or quantities_of(old) != quantities_of(user):
                yield key


def _versions(snapshot: Snapshot) -> dict[UUID, Version]:
    return {
        key: Version(own.model_copy(update={"members": ()}), _keys(snapshot, own))
        if isinstance(own, Group)
        else Version(own)
        for key, own in snapshot.definitions.items()
    }


def _keys(snapshot: Snapshot, group: Group) -> tuple[UUID, ...]:
    return tuple(snapshot.keys[name] for name in group.members)
