"""The model: one document for a fault tree and for a Bayesian network."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator

from app.model.definitions import SECTIONS, Definition, Group, Parameter
from app.model.fields import Attribute, Name, NonNegative, Text, Value
from app.model.nodes import Event, Gate, Node, Table
from app.model.quantities import references

FORMAT = 1
DEFAULT_MISSION_TIME = 8760.0


def _not_a_flag(value: object) -> object:
    # In Python, True equals 1.
    return str(value).lower() if isinstance(value, bool) else value


def _distinct(texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))


class Header(Value):
    """All of a model but its nodes."""

    format: Annotated[Literal[1], BeforeValidator(_not_a_flag)]
    name: Text = ""
    description: Text = ""
    top: Name | None = None
    """The id of the node whose probability is the result."""
    mission_time: NonNegative | None = None
    """Hours over which failure rates act; 8760 where it is left out."""
    cautions: Annotated[tuple[Name, ...], AfterValidator(_distinct)] = ()
    """What every result must say, such as what an import has left out."""
    attributes: tuple[Attribute, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    common_causes: tuple[Group, ...] = ()

    @property
    def definitions(self) -> tuple[Definition, ...]:
        return (*self.parameters, *self.common_causes)

    def properties(self) -> dict[str, Any]:
        """As in the model file, without the parameters and groups."""
        own = Header.model_fields.keys() - SECTIONS
        return self.model_dump(mode="json", exclude_defaults=True, include=own)

    def defining(self, definitions: Sequence[Definition]) -> "Header":
        """With these parameters and groups in place of its own."""
        fields = {name: getattr(self, name) for name in Header.model_fields}
        for section in SECTIONS:
            fields[section] = tuple(own for own in definitions if own.section == section)
        return Header.model_construct(**fields)

    @property
    def hours(self) -> float:
        return DEFAULT_MISSION_TIME if self.mission_time is None else self.mission_time


class Model(Header):
    """A directed acyclic graph of events, gates and tables."""

    nodes: tuple[Node, ...]

    @classmethod
    def assemble(cls, header: Header, nodes: Sequence[Node]) -> "Model":
        """Join parts that are valid each. It does not check how they fit: `checks` does."""
        fields = {name: getattr(header, name) for name in Header.model_fields}
        return cls.model_construct(**fields, nodes=tuple(nodes))

    def __getstate__(self) -> dict[Any, Any]:
        """Without the cached look-ups, which another thread may be adding while this is pickled."""
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        return super().__getstate__() | {"__dict__": fields}

    @property
    def header(self) -> Header:
        return Header.model_construct(**{name: getattr(self, name) for name in Header.model_fields})

    @cached_property
    def by_id(self) -> Mapping[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def inputs(self) -> Mapping[str, Sequence[str]]:
        return {node.id: node.inputs for node in self.nodes}

    @cached_property
    def outputs(self) -> Mapping[str, Sequence[str]]:
        """For each node, the nodes that it feeds."""
        fed: dict[str, list[str]] = {node.id: [] for node in self.nodes}
        for node in self.nodes:
            for input_id in dict.fromkeys(node.inputs):
                fed[input_id].append(node.id)
        return fed

    @cached_property
    def parameter_by_id(self) -> Mapping[str, Parameter]:
        return {parameter.id: parameter for parameter in self.parameters}

    @cached_property
    def parameter_inputs(self) -> Mapping[str, Sequence[str]]:
        """For each parameter, those that it names."""
        return {parameter.id: references(parameter.value) for parameter in self.parameters}

    @cached_property
    def group_of(self) -> Mapping[str, Group]:
        """For each member of a common-cause group, that group."""
        return {name: group for group in self.common_causes for name in group.members}

    @property
    def is_fault_tree(self) -> bool:
        return not any(isinstance(node, Table) for node in self.nodes)

    def is_component(self, node: Node, top: str | None) -> bool:
        """As the node says; else events and tables are, but no house event and not the top."""
        if node.component is not None:
            return node.component
        is_switch = isinstance(node, Event) and node.event_type == "house"
        return not (isinstance(node, Gate) or is_switch or node.id == top)

    def to_data(self) -> dict[str, Any]:
        """The content of the model file."""
        nodes = [node_data(node) for node in self.nodes]
        return self.header.model_dump(mode="json", exclude_defaults=True) | {"nodes": nodes}


def definition_data(definition: Definition) -> dict[str, Any]:
    """A parameter or a group as it stands in the model file."""
    return definition.model_dump(mode="json", exclude_defaults=True)


def node_data(node: Node) -> dict[str, Any]:
    """A node as it stands in the model file."""
    data = node.model_dump(mode="json", exclude_defaults=True)
    if isinstance(node, Table):
        data.setdefault("inputs", [])
    return data
