"""A model whose nodes, parameters and groups have lasting identities."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from uuid import UUID, uuid4

from app.model.definitions import Definition, Section
from app.model.document import Model
from app.model.nodes import Node

DefinitionKeys = Mapping[tuple[Section, str], UUID]


@dataclass(frozen=True)
class Snapshot:
    """One revision of a model. A key outlives a rename, so attachments and merges go by keys."""

    model: Model
    keys: Mapping[str, UUID]
    """Each node's key, by its id."""
    definition_keys: DefinitionKeys
    """Each parameter's and group's key, by its section and id."""

    @cached_property
    def by_key(self) -> Mapping[UUID, Node]:
        return {self.keys[node.id]: node for node in self.model.nodes}

    @cached_property
    def definitions(self) -> Mapping[UUID, Definition]:
        """The parameters and groups."""
        return {self.key_of(own): own for own in self.model.definitions}

    def key_of(self, own: Node | Definition) -> UUID:
        if isinstance(own, Definition):
            return self.definition_keys[own.section, own.id]
        return self.keys[own.id]

    def id_of(self, node_id: str, earlier: "Snapshot") -> str | None:
        """The id here of the node that had this id in another revision; None if it is not here."""
        node = self.by_key.get(earlier.keys[node_id]) if node_id in earlier.keys else None
        return node.id if node else None

    def definition(self, section: Section, name: str, earlier: "Snapshot") -> Definition | None:
        """The one that had this id in another revision, or else the one that has it here."""
        keys = (side.definition_keys.get((section, name)) for side in (earlier, self))
        return next(
            (self.definitions[key] for key in keys if key and key in self.definitions), None
        )

    def reuses_names(self, earlier: "Snapshot") -> bool:
        """Whether an id that a parameter or group had in that revision is another's here."""
        now = self.definition_keys
        return any(now.get(name, key) != key for name, key in earlier.definition_keys.items())


def identify(model: Model, earlier: Snapshot | None = None) -> Snapshot:
    """Give each part the key that its id has in the earlier revision, or else a new one."""
    nodes, definitions = (earlier.keys, earlier.definition_keys) if earlier else ({}, {})
    names = [(own.section, own.id) for own in model.definitions]
    return Snapshot(
        model,
        {node.id: nodes.get(node.id) or uuid4() for node in model.nodes},
        {name: definitions.get(name) or uuid4() for name in names},
    )
