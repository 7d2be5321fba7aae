"""Joins two people's changes to the same revision, or says where they clash.

Nodes are compared by key, so that a rename disturbs nobody's edit of another node. Two changes
clash if both touch one node's own fields. Adding to and taking from a plain gate's inputs is not
such a change, so several people can build under one gate.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from app.model.checks import check
from app.model.definition_merging import (
    Version,
    keys_by_name,
    merge_definitions,
    misnamed_parameters,
)
from app.model.differences import changed_keys
from app.model.document import Header, Model
from app.model.nodes import Event, Gate, Node, Table
from app.model.snapshot import Snapshot


@dataclass(frozen=True)
class Clash:
    key: UUID | None
    """Of the node, the parameter or the group, or None for the header."""
    cause: str
    """Continues the node's name, as in `"P1" was deleted`."""


@dataclass(frozen=True)
class _Version:
    """A node apart from its inputs, and those as keys."""

    own: Node
    inputs: tuple[UUID, ...]


def merge(base: Snapshot, mine: Snapshot, theirs: Snapshot) -> Snapshot | list[Clash]:
    """`theirs` with the changes from `base` to `mine`, checked as a whole."""
    their_keys = changed_keys(base, theirs)
    is_same = base.model.header == theirs.model.header and not theirs.reuses_names(base)
    if is_same and not their_keys:
        return mine
    keys = dict.fromkeys([*changed_keys(base, mine), *their_keys])
    sides = {key: (_version(base, key), _version(mine, key), _version(theirs, key)) for key in keys}
    merged: dict[UUID, _Version | None] = {}
    clashes: list[Clash] = []
    for key, versions in sides.items():
        outcome = _merge_node(*versions)
        if isinstance(outcome, str):
            clashes.append(Clash(key, outcome))
        else:
            merged[key] = outcome
    header = _merge_header(base, mine, theirs)
    if header is None:
        clashes.append(Clash(None, "were changed"))
    definitions, causes = merge_definitions(base, mine, theirs)
    clashes += [Clash(key, cause) for key, cause in causes.items()]
    clashes += [*_both_moved(sides), *_misfitting_tables(sides)]
    clashes = clashes or list(_dangling(merged, header, definitions, theirs))
    if clashes or header is None:
        return list({clash.key: clash for clash in reversed(clashes)}.values())[::-1]
    whole = _assemble(header, merged, definitions, theirs)
    if isinstance(whole, list):
        return whole
    if unfit := [*_misnamed(whole, base, mine, theirs), *_both_grouped(whole)]:
        return unfit
    check(whole.model, theirs.model)
    return whole


_Sides = dict[UUID, tuple[_Version | None, _Version | None, _Version | None]]


def _version(snapshot: Snapshot, key: UUID) -> _Version | None:
    node = snapshot.by_key.get(key)
    if node is None:
        return None
    return _Version(_with_inputs(node, ()), tuple(snapshot.keys[name] for name in node.inputs))


def _with_inputs(node: Node, inputs: tuple[str, ...]) -> Node:
    return node if node.inputs == inputs else node.model_copy(update={"inputs": inputs})


def _merge_node(
    base: _Version | None, mine: _Version | None, theirs: _Version | None
) -> _Version | str | None:
    """The node, None if it is deleted, or the cause of a clash."""
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    if theirs is None:
        return "was deleted"
    if base is None or mine is None or not all(map(_is_plain_gate, (base, mine, theirs))):
        return "was changed"
    if len({mine.own, theirs.own} - {base.own}) > 1:
        return "was changed"
    inputs = _merge_inputs(base.inputs, mine.inputs, theirs.inputs)
    return _Version(theirs.own if mine.own == base.own else mine.own, inputs)


def _is_plain_gate(version: _Version) -> bool:
    """Nothing in it goes by the position of an input."""
    return isinstance(version.own, Gate) and not version.own.is_noisy


def _merge_inputs(
    base: Sequence[UUID], mine: Sequence[UUID], theirs: Sequence[UUID]
) -> tuple[UUID, ...]:
    """Less what either took away, and with what either added. Order does not affect a result."""
    old, my_own, kept = set(base), set(mine), set(mine) & set(theirs)
    i_reordered = [key for key in mine if key in old] != [key for key in base if key in my_own]
    leading, other = (mine, theirs) if i_reordered else (theirs, mine)
    inputs = [key for key in leading if key in kept or key not in old]
    # What the other has added stands before the input that follows it there.
    ahead: dict[UUID, list[UUID]] = {key: [] for key in inputs}
    added: list[UUID] = []
    for key in other:
        if key in ahead:
            ahead[key] += added
            added = []
        elif key not in old:
            added.append(key)
    return (*(one for key in inputs for one in (*ahead.pop(key, ()), key)), *added)


def _both_moved(sides: _Sides) -> Iterator[Clash]:
    """Two moves of one node would otherwise leave it in both places, shared by nobody's wish."""
    base, mine, theirs = (
        {(key, name) for key, all_ in sides.items() if (one := all_[side]) for name in one.inputs}
        for side in range(3)
    )
    taken_by_both = {name for _, name in base - mine - theirs}
    for name in taken_by_both & {name for _, name in (mine ^ theirs) - base}:
        yield Clash(name, "was moved")


def _misfitting_tables(sides: _Sides) -> Iterator[Clash]:
    """Rows go by position: a table that one wrote cannot follow states that the other changed."""
    for key, versions in sides.items():
        for author, other in ((1, 2), (2, 1)):
            table = versions[author]
            if (
                table is None
                or not isinstance(table.own, Table)
                or table in (versions[0], versions[other])
            ):
                continue
            for name in filter(sides.__contains__, table.inputs):
                # Rows made from a gate's logic also go by which of those states have failed.
                was_gate = versions[0] is not None and isinstance(versions[0].own, Gate)
                states = [v and (v.own.states, was_gate and v.own.failed) for v in sides[name]]
                if states[other] not in (states[0], states[author], None):
                    yield (
                        Clash(name, "got other states")
                        if author == 1
                        else Clash(key, "was changed")
                    )


def _merge_header(base: Snapshot, mine: Snapshot, theirs: Snapshot) -> dict[str, Any] | None:
    """Field by field, with the top as a key; None for a clash."""
    old, my, their = (
        side.model.header.defining(()).model_dump() | {"top": side.keys.get(side.model.top or "")}
        for side in (base, mine, theirs)
    )
    if any(old[field] != my[field] != their[field] != old[field] for field in old):
        return None
    return {field: their[field] if my[field] == old[field] else my[field] for field in old}


def _dangling(
    merged: dict[UUID, _Version | None],
    header: dict[str, Any] | None,
    definitions: Mapping[UUID, Version],
    theirs: Snapshot,
) -> Iterator[Clash]:
    """One of the two has deleted a node that the other has just put to use."""
    used = [name for version in merged.values() if version for name in version.inputs]
    used += [member for version in definitions.values() for member in version.members]
    for key in [*used, *([header["top"]] if header and header["top"] else [])]:
        if key in merged and merged[key] is None:
            yield Clash(key, "was put to use" if key in theirs.by_key else "was deleted")


def _misnamed(whole: Snapshot, base: Snapshot, mine: Snapshot, theirs: Snapshot) -> Iterator[Clash]:
    for key in dict.fromkeys(misnamed_parameters(base, mine, whole.definition_keys)):
        yield Clash(key, "was renamed" if key in theirs.definitions else "was deleted")
    for key in dict.fromkeys(misnamed_parameters(base, theirs, whole.definition_keys)):
        yield Clash(key, "was put to use")


def _both_grouped(whole: Snapshot) -> Iterator[Clash]:
    """One has put an event into a group, the other into another or has given it a probability."""
    members = Counter(name for group in whole.model.common_causes for name in group.members)
    for name, count in members.items():
        node = whole.model.by_id[name]
        if count > 1 or not isinstance(node, Event) or node.probability is not None:
            yield Clash(whole.keys[name], "was changed or put into a group")


def _assemble(
    header: dict[str, Any],
    merged: dict[UUID, _Version | None],
    definitions: Mapping[UUID, Version],
    theirs: Snapshot,
) -> Snapshot | list[Clash]:
    nodes = dict(theirs.by_key) | {key: version.own for key, version in merged.items() if version}
    nodes = {key: node for key, node in nodes.items() if merged.get(key, node) is not None}
    keys = {node.id: key for key, node in nodes.items()}
    if len(keys) < len(nodes):
        doubled = {node.id for key, node in nodes.items() if keys[node.id] != key}
        return [Clash(theirs.keys[name], "was given this id") for name in sorted(doubled)]
    for key, version in merged.items():
        if version is not None:
            nodes[key] = _with_inputs(version.own, tuple(nodes[name].id for name in version.inputs))
    top = nodes[header["top"]].id if header["top"] else None
    ids = {key: node.id for key, node in nodes.items()}
    defined = [version.named(ids) for version in definitions.values()]
    joined = Header.model_validate(header | {"top": top}).defining(defined)
    return Snapshot(Model.assemble(joined, list(nodes.values())), keys, keys_by_name(definitions))
