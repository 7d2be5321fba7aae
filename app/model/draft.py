"""A model while edits are being made to it."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import count
from uuid import UUID, uuid4

from app.errors import InvalidInputError, Problem, quoted
from app.model.definitions import Group, Section
from app.model.document import Model
from app.model.memberships import Groups
from app.model.nodes import Gate, Node, node_problem
from app.model.sizes import Size
from app.model.snapshot import Snapshot

Link = tuple[str, float]
"""An input with its weight, which is 1 unless the gate is noisy."""


class Draft:
    def __init__(self, snapshot: Snapshot, reserved: Collection[str]) -> None:
        self.header = snapshot.model.header.defining(())
        self.parameters = dict(snapshot.model.parameter_by_id)
        self.groups = Groups({group.id: group for group in snapshot.model.common_causes})
        self.keys = dict(snapshot.keys)
        self._definition_keys = dict(snapshot.definition_keys)
        self._nodes: dict[UUID, Node] = dict(snapshot.by_key)
        self.remarks: list[str] = []
        """What the present edit dropped or changed on the way, for its summary."""
        self._reserved = reserved
        self._last_numbers: dict[str, int] = {}
        self._size = Size.of(snapshot.model.nodes)
        self._fed: defaultdict[str, dict[UUID, None]] | None = None

    def snapshot(self) -> Snapshot:
        header = self.header.defining([*self.parameters.values(), *self.groups.values()])
        names = [(own.section, own.id) for own in header.definitions]
        keys = {name: self._definition_keys.get(name) or uuid4() for name in names}
        return Snapshot(Model.assemble(header, list(self._nodes.values())), dict(self.keys), keys)

    def free_name(self, section: Section, name: str, new_id: str | None = None) -> None:
        """After a deletion or a rename. The key goes with its owner, and not with the name."""
        if (key := self._definition_keys.pop((section, name), None)) and new_id:
            self._definition_keys[section, new_id] = key

    def __getitem__(self, node_id: str) -> Node:
        if node_id not in self.keys:
            raise InvalidInputError(Problem(f"The model has no node {quoted(node_id)}.", node_id))
        return self._nodes[self.keys[node_id]]

    def add(self, node: Node) -> None:
        self._claim(node.id, uuid4())
        self.put(node)

    def put(self, node: Node) -> None:
        key = self.keys[node.id]
        self._follow(key, self._nodes.get(key), node)
        self._nodes[key] = node
        self._size.require_room()

    def remove(self, node_id: str) -> None:
        key = self.keys.pop(node_id)
        self._follow(key, self._nodes.pop(key), None)
        if self.header.top == node_id:
            self.set_top(None)
        if group := self.group_of(node_id):
            members = tuple(name for name in group.members if name != node_id)
            self.groups[group.id] = group.model_copy(update={"members": members})
            self.remarks.append(f"{quoted(node_id)} left the group {quoted(group.id)}")

    def rename(self, node_id: str, new_id: str) -> None:
        node = self[node_id]
        self._claim(new_id, self.keys.pop(node_id))
        self.put(node.model_copy(update={"id": new_id}))
        self.redirect(node_id, new_id, self.fed_by(node_id))
        if group := self.group_of(node_id):
            members = tuple(new_id if name == node_id else name for name in group.members)
            self.groups[group.id] = group.model_copy(update={"members": members})

    def group_of(self, node_id: str) -> Group | None:
        return next(iter(self.groups.with_member(node_id)), None)

    def redirect(self, old: str, new: str, parents: Sequence[Node], *, top: bool = True) -> None:
        """Let these nodes, and the header's top, refer to `new` in place of `old`."""
        for parent in parents:
            inputs = tuple(new if name == old else name for name in parent.inputs)
            self.put(parent.model_copy(update={"inputs": inputs}))
        if top and self.header.top == old:
            self.set_top(new)

    def set_top(self, node_id: str | None) -> None:
        self.header = self.header.model_copy(update={"top": node_id})

    def fed_by(self, node_id: str) -> list[Node]:
        """The nodes that have this one as an input."""
        return [self._nodes[key] for key in self._outputs()[node_id]]

    def _outputs(self) -> defaultdict[str, dict[UUID, None]]:
        """Made when an edit first asks, and from then on kept up to date."""
        if self._fed is None:
            self._fed = defaultdict(dict)
            for key, node in self._nodes.items():
                for name in node.inputs:
                    self._fed[name][key] = None
        return self._fed

    def _follow(self, key: UUID, old: Node | None, new: Node | None) -> None:
        if old is not None:
            self._size.count(old, -1)
        if new is not None:
            self._size.count(new)
        before, after = (() if node is None else node.inputs for node in (old, new))
        if self._fed is not None and before != after:
            for name in set(before).difference(after):
                del self._fed[name][key]
            for name in set(after).difference(before):
                self._fed[name][key] = None

    def gate(self, node_id: str) -> Gate:
        node = self[node_id]
        if isinstance(node, Gate):
            return node
        cause = "it is an event, which takes an input only as a dependency."
        raise InvalidInputError(node_problem(node_id, "inputs", cause))

    def links(self, gate_id: str) -> list[Link]:
        gate = self.gate(gate_id)
        weights = gate.weights or ()
        return [
            (name, weights[place] if place < len(weights) else 1.0)
            for place, name in enumerate(gate.inputs)
        ]

    def set_links(self, gate_id: str, links: Sequence[Link]) -> None:
        gate = self.gate(gate_id)
        weights = tuple(weight for _, weight in links) if gate.is_noisy else None
        inputs = tuple(name for name, _ in links)
        self.put(gate.model_copy(update={"inputs": inputs, "weights": weights or None}))

    def own_subtree(self, node_id: str) -> list[str]:
        """The node, and all below it that feeds nothing outside them and is not the top."""
        outputs, inner_uses = self._outputs(), Counter[str]()
        owned = [self[node_id].id]
        for owner in owned:
            for name in dict.fromkeys(self[owner].inputs):
                inner_uses[name] += 1
                is_own = inner_uses[name] == len(outputs[name])
                if is_own and name not in (node_id, self.header.top):
                    owned.append(name)
        return owned

    def free_id(self, stem: str) -> str:
        """The stem with the first number that is not in use: `E` gives E1, then E2."""
        for number in count(self._last_numbers.get(stem, 0) + 1):
            node_id = f"{stem}{number}"
            if node_id not in self.keys and node_id not in self._reserved:
                break
        self._last_numbers[stem] = number
        return node_id

    def id_for_copy(self, node_id: str) -> str:
        """P7 gives the next free P number, and PUMP gives PUMP-2."""
        if numbered := re.fullmatch(r"(.*[^0-9])[0-9]+", node_id, re.DOTALL):
            return self.free_id(numbered[1])
        self._last_numbers.setdefault(f"{node_id}-", 1)
        return self.free_id(f"{node_id}-")

    def _claim(self, node_id: str, key: UUID) -> None:
        if node_id in self.keys:
            raise InvalidInputError(Problem(f"The id {quoted(node_id)} is in use.", node_id, "id"))
        self.keys[node_id] = key
