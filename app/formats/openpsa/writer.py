"""From a fault tree to Open-PSA, within the part of the standard that SCRAM reads."""

from collections.abc import Iterator

from app.errors import IncompleteModelError, InvalidInputError, Problem, counted, listed, quoted
from app.formats.openpsa.markup import Names, Tag, descriptions, serialised, tag
from app.formats.openpsa.vocabulary import (
    GROUP_MODELS,
    HOUR_UNITS,
    MEMBER_KEYS,
    PLAIN_UNITS,
    TOP_ROLE,
    first_level,
)
from app.formats.openpsa.written_gates import WrittenGates
from app.formats.openpsa.written_quantities import WrittenQuantities
from app.model.common_causes import gaps, sizes
from app.model.definitions import Group, Parameter
from app.model.document import Model, node_data
from app.model.graph import inputs_first
from app.model.nodes import Event, Gate, Table, node_problem
from app.model.problems import missing_parts
from app.model.sources import Reference

_MOST_NAMED_TABLES = 5
_GROUP_MODELS = {ours: theirs for theirs, ours in GROUP_MODELS.items()}


def write_open_psa(model: Model) -> tuple[bytes, list[str]]:
    """The file, and notes on what it holds differently from the model."""
    if problems := list(_table_problems(model)):
        raise InvalidInputError(problems)
    model, drafts = _without_unused_drafts(model)
    empty = [node.id for node in model.nodes if isinstance(node, Gate) and not node.inputs]
    unfinished = [gap for group in model.common_causes for gap in gaps(group)]
    if problems := [*missing_parts(model, empty), *unfinished]:
        raise IncompleteModelError(problems)
    if not model.nodes:
        raise IncompleteModelError("The model has no nodes.")
    writer = _Writer(model)
    content = serialised(writer.document())
    left_out = [f"Unfinished nodes that do not feed the top are left out: {_some(drafts)}."]
    return content, [*left_out * bool(drafts), *writer.notes()]


def _table_problems(model: Model) -> Iterator[Problem]:
    if tables := [node.id for node in model.nodes if isinstance(node, Table)]:
        yield Problem(
            f"Open-PSA holds events and gates only, and the model has "
            f"{counted(len(tables), 'table')}. Write it as a network: .xdsl, .bif, .xmlbif or .net."
        )
    for name in tables[:_MOST_NAMED_TABLES]:
        yield node_problem(name, "kind", "it is a table.")


def _without_unused_drafts(model: Model) -> tuple[Model, list[str]]:
    """SCRAM computes nothing while any event lacks a probability, even one that feeds no top."""
    if model.top is None:
        return model, []
    needed = set(inputs_first(model.inputs, [model.top]))
    lacking = [name for name in model.by_id if any(missing_parts(model, [name]))]
    if not needed.isdisjoint(lacking):
        return model, []
    dropped = set(inputs_first(model.outputs, lacking))
    groups = tuple(group for group in model.common_causes if not any(gaps(group)))
    header = model.header.model_copy(update={"common_causes": groups})
    kept = [node for node in model.nodes if node.id not in dropped]
    return Model.assemble(header, kept), [name for name in model.by_id if name in dropped]


class _Writer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._names = Names(model.by_id, "node")
        self._group_names = Names([group.id for group in model.common_causes], "group")
        self._gates = WrittenGates(model, self._names)
        self._quantities = WrittenQuantities(model)
        self._top = self._names[model.top] if model.top else None
        """The gate by which SCRAM reports the result."""

    def document(self) -> Tag:
        model, titles = self._model, Names([], "model")
        name = titles.new(model.name or "model")
        marks = {
            "name": model.name * (name != model.name),
            "top": self._top or "",
            "cautions": model.cautions,
        }
        trees = [
            tag("define-fault-tree", *gates, name=titles.new("others") if at else name)
            for at, gates in enumerate(self._trees())
            if gates
        ]
        groups = [self._group(group) for group in model.common_causes]
        events = [node for node in model.nodes if isinstance(node, Event)]
        data = [self._event(event) for event in events if event.id not in model.group_of]
        data += [*self._gates.hidden_events, *self._parameters(), *self._quantities.generated]
        about = descriptions(model.description, model.attributes, marks)
        return tag("opsa-mef", *about, *trees, *groups, tag("model-data", *data), name=name)

    def notes(self) -> Iterator[str]:
        model = self._model
        if model.common_causes:
            yield "SCRAM ignores common-cause groups unless it is run with --ccf true."
        yield from self._quantities.notes()
        if noisy := [node.id for node in model.nodes if isinstance(node, Gate) and node.is_noisy]:
            yield f"Noisy gates become plain logic over added events: {_some(noisy)}."
        events = (node for node in model.nodes if isinstance(node, Event))
        if unset := [e.id for e in events if e.probability is None and e.id not in model.group_of]:
            yield f"These events have no probability, so SCRAM can compute none: {_some(unset)}."
        ends = [n.id for n in model.nodes if isinstance(n, Gate) and not model.outputs[n.id]]
        if model.top and (ends != [model.top] or self._top != model.top):
            others = " SCRAM also reports other gates that feed nothing." * (
                not set(ends) <= {model.top}
            )
            yield f"The top event is the gate {quoted(self._top or '')} of the file.{others}"
        tables = self._names, self._quantities.names, self._group_names
        if renamed := [name for names in tables for name in names.renamed]:
            ids = _some(renamed)
            yield f"Ids that are no Open-PSA names are changed, and kept in attributes: {ids}."

    def _trees(self) -> tuple[list[Tag], list[Tag]]:
        """The top's gates and the others. Apart, SCRAM reports the top even if it feeds those."""
        model = self._model
        below = set(inputs_first(model.inputs, [model.top]) if model.top else model.by_id)
        trees: tuple[list[Tag], list[Tag]] = ([], [])
        if model.top and isinstance(model.by_id[model.top], Event):
            self._top = self._names.new("top")
            marks, event = descriptions("", (), {"role": TOP_ROLE}), self._gates.input(model.top)
            trees[0].append(tag("define-gate", *marks, event, name=self._top))
        for gate in (node for node in model.nodes if isinstance(node, Gate)):
            is_nested = gate.logic == "xor" and len(gate.inputs) > 2
            about = _about(gate, self._names, logic="xor" * is_nested)
            written = tag(
                "define-gate", *about, self._gates.formula(gate), name=self._names[gate.id]
            )
            trees[gate.id not in below].append(written)
        return trees

    def _event(self, event: Event) -> Tag:
        name, parts = self._names[event.id], _about(event, self._names)
        is_house = event.event_type == "house"
        if is_house and event.probability is not None:
            value = tag("constant", value=str(bool(event.probability)).lower())
            return tag("define-house-event", *parts, value, name=name)
        if event.probability is not None:
            parts.append(self._quantities.probability(event.probability, event.id))
        return tag("define-basic-event", *parts, name=name)

    def _group(self, group: Group) -> Tag:
        """Its members can have no definitions, so an attribute holds their labels."""
        kept = {}
        for member in group.members:
            name, data = self._names[member], node_data(self._model.by_id[member])
            if (own := {key: data[key] for key in MEMBER_KEYS if key in data}) != {"id": name}:
                kept[name] = own
        first = first_level(group.model, len(group.members))
        # Factors of sizes that cannot fail together would only add cut sets of probability 0.
        levels = range(first, max(2, *sizes(group)) + 1)
        is_fixed = group.model == "phi_factor"
        factors = [
            tag("factor", self._quantities.probability(own, group.id, is_fixed), level=str(level))
            for level, own in zip(levels, group.factors, strict=False)
        ]
        return tag(
            "define-CCF-group",
            *_about(group, self._group_names, members=kept),
            tag("members", *map(self._gates.input, group.members)),
            tag("distribution", self._quantities.probability(group.probability, group.id)),
            tag("factors", *factors),
            name=self._group_names[group.id],
            model=_GROUP_MODELS[group.model],
        )

    def _parameters(self) -> Iterator[Tag]:
        """A unit is free text in the model. The file declares it only where it is sure to fit."""
        model, names = self._model, self._quantities.names
        uses = [node.probability for node in model.nodes if isinstance(node, Event)]
        uses += [quantity for group in model.common_causes for quantity in group.quantities]
        probabilities = {use.id for use in uses if isinstance(use, Reference)}
        for own in model.parameters:
            fits = own.unit in PLAIN_UNITS or (
                own.unit in HOUR_UNITS and own.id not in probabilities
            )
            about = _about(own, names, unit="" if fits else own.unit)
            value, unit = self._quantities.parameter(own.id), {"unit": own.unit} if fits else {}
            yield tag("define-parameter", *about, value, name=names[own.id], **unit)


def _about(own: Event | Gate | Parameter | Group, names: Names, **marks: object) -> list[Tag]:
    marks |= {"description": own.description, "reference": own.reference}
    if names[own.id] != own.id:
        marks["id"] = own.id
    if isinstance(own, Event | Gate) and own.component is not None:
        marks["component"] = str(own.component).lower()
    is_undeveloped = isinstance(own, Event) and own.event_type == "undeveloped"
    return descriptions(own.label, own.attributes, marks, is_undeveloped)


def _some(ids: list[str]) -> str:
    return listed(ids, most=5)
