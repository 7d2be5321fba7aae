"""Any model as plain tables under legal names: what all four writers spell out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from app.analysis.sources import Resolver
from app.analysis.tables import conditional_table
from app.errors import IncompleteModelError, LimitError, listed, quoted
from app.formats.networks import chains
from app.formats.networks.identifiers import Identifiers
from app.formats.networks.network import Row
from app.formats.networks.positions import positions
from app.formats.networks.records import Record, plain
from app.model.common_causes import expanded
from app.model.document import Model
from app.model.graph import inputs_first
from app.model.nodes import Event, Gate, Node, Table, node_problem
from app.model.problems import missing_parts
from app.model.quantities import is_simple
from app.model.rows import MAX_TABLE_CELLS, Described, is_plain
from app.model.sizes import MAX_ENTRIES


@dataclass
class Exported:
    name: str
    states: list[str]
    parents: list["Exported"]
    rows: Sequence[Row]
    """The last parent changes fastest."""
    label: str
    description: str
    record: Record
    position: tuple[int, int] = (0, 0)

    def combinations(self) -> Iterator[tuple[str, ...]]:
        """The parents' states for each row."""
        return product(*(parent.states for parent in self.parents))


@dataclass
class Export:
    name: str
    label: str
    description: str
    record: Record
    nodes: list[Exported] = field(default_factory=list)
    """Each after its parents."""
    notes: list[str] = field(default_factory=list)


def export(model: Model) -> Export:
    if not model.nodes:
        raise IncompleteModelError("The model has no nodes, and a network file needs one.")
    if missing := list(missing_parts(model, model.by_id)):
        raise IncompleteModelError(dict.fromkeys(missing))
    grouped, model = [group.id for group in model.common_causes], expanded(model)
    builder = _Builder(model)
    for node_id in inputs_first(model.inputs, model.by_id):
        builder.add(model.by_id[node_id])
    nodes = builder.nodes
    corners = positions({one.name: [parent.name for parent in one.parents] for one in nodes})
    for node in nodes:
        node.position = corners[node.name]
    _tell_labels_apart(nodes)
    for node in nodes:
        _pad(node)
    name = Identifiers([], "model").new(model.name)
    record = Record(
        of=name, label=model.name, description=model.description, cautions=model.cautions
    )
    notes = [*_source_notes(model), *builder.notes()]
    if grouped:
        notes.append(f"Common-cause groups are written as their events: {listed(grouped, 8)}.")
    return Export(name, plain(model.name), plain(model.description), record, nodes, notes)


class _Builder:
    def __init__(self, model: Model) -> None:
        self._model = model
        # One for all events, since each new one would walk all the parameters.
        self._resolver = Resolver(model, model.hours)
        self._identifiers = Identifiers(model.by_id, "node")
        self._own: dict[str, Exported] = {}
        self._chained: list[str] = []
        self._entries = 0
        self.nodes: list[Exported] = []

    def add(self, node: Node) -> None:
        name = self._identifiers.of(node.id)
        parents = [self._own[one] for one in dict.fromkeys(node.inputs)]
        sizes = [len(parent.states) for parent in parents]
        is_compact = isinstance(node, Gate) or (isinstance(node, Table) and node.is_noisy)
        rows: Sequence[Row]
        if isinstance(node, Event):
            self._reserve(node, [len(node.states)])
            rows = [list(self._resolver.chance(node))]
        elif is_compact and chains.is_wide(sizes):
            parents, rows = self._chain(node, name, parents)
        else:
            table = conditional_table(self._model, node.id)
            self._reserve(node, [table.size])
            rows = _as_typed(node, table.tolist())
        states = list(map(Identifiers(node.states, "state").of, node.states))
        record = self._record(node, name, dict(zip(states, node.states, strict=True)))
        label, description = plain(node.title), plain(node.description)
        self._own[node.id] = Exported(name, states, parents, rows, label, description, record)
        self.nodes.append(self._own[node.id])

    def _chain(
        self, node: Gate | Table, name: str, inputs: list[Exported]
    ) -> tuple[list[Exported], Sequence[Row]]:
        """Add all links but the last, whose parents and rows become the node's own."""
        self._chained.append(node.id)
        chain = chains.chain_of(node, self._model.by_id)
        sizes = [len(parent.states) for parent in inputs]
        *helpers, last = links = list(chains.links(chain, sizes))
        self._reserve(node, [link.entries for link in links])
        before: list[Exported] = []
        for number, link in enumerate(helpers, start=1):
            helper = self._identifiers.new(f"{name[:36]}_part_{number}")
            states = list(map(Identifiers(chain.states, "state").of, chain.states))
            parents = [*before, *(inputs[place] for place in link.places)]
            label = plain(f"{node.title} (inputs 1 to {link.places.stop})")
            rows, record = chains.link_rows(chain, link, sizes), Record(of=helper, component=False)
            before = [Exported(helper, states, parents, rows, label, "", record)]
            self.nodes += before
        return [*before, *inputs[last.places.start :]], chains.link_rows(chain, last, sizes)

    def _reserve(self, node: Node, tables: Sequence[int]) -> None:
        self._entries += sum(tables)
        if self._entries > MAX_ENTRIES or max(tables) > MAX_TABLE_CELLS:
            cause = (
                f"as plain tables, it would pass the limit of {MAX_TABLE_CELLS:,} entries in one "
                f"table or {MAX_ENTRIES:,} in a network file."
            )
            raise LimitError(node_problem(node.id, None, cause))

    def _record(self, node: Node, name: str, states: dict[str, str]) -> Record:
        # It reads back as a table, and a table is a component unless it says otherwise.
        default = None if self._model.is_component(node, None) else False
        return Record(
            of=name,
            id=None if node.id == name else node.id,
            label=_unless_plain(node.label, node.id),
            description=_unless_plain(node.description, name),
            reference=node.reference,
            states={legal: true for legal, true in states.items() if legal != true},
            failed=tuple(legal for legal, true in states.items() if true in node.failed),
            component=default if node.component is None else node.component,
            top=node.id == self._model.top,
        )

    def notes(self) -> Iterator[str]:
        nodes = self._model.nodes
        if any(isinstance(one, Gate) or (isinstance(one, Table) and one.is_noisy) for one in nodes):
            yield "Gates and noisy nodes are written as tables, and read back as tables."
        if self._chained:
            yield (
                f"Nodes with many inputs are written as chains of small tables, which adds "
                f"{len(self.nodes) - len(nodes):,} to the nodes: {listed(self._chained, 8)}."
            )
        if changed := [key for key, one in self._own.items() if one.record.id or one.record.states]:
            yield (
                f"Ids or state names are changed to fit the format in {listed(changed, 8)}. "
                "Alphacut restores them when it reads the file."
            )
        if single := [one.id for one in nodes if len(one.states) == 1]:
            yield f"Nodes with one state get a second that never occurs: {listed(single, 8)}."


def _as_typed(node: Node, scaled: list[Row]) -> list[Row]:
    """Scaling turns 0.7, 0.2, 0.1 into long numerals, so a row that sums to 1 stays as it is."""
    if not isinstance(node, Table) or node.is_noisy:
        return scaled
    return [
        typed if is_plain(typed) and abs(sum(typed) - 1) < 1e-15 else row
        for typed, row in zip(node.table, scaled, strict=True)
    ]


def _unless_plain(text: str, ignored: str) -> str:
    """The text, if the format's own field would not give it back."""
    return text if plain(text) != text or text in (ignored, plain(ignored)) else ""


def _tell_labels_apart(nodes: Sequence[Exported]) -> None:
    """pyAgrum names the nodes of an XDSL file by their labels."""
    counts = Counter(node.label for node in nodes)
    taken = {node.name for node in nodes}
    for node in nodes:
        label = node.label
        if label != node.name and (not label or counts[label] > 1 or label in taken):
            caption = f"{label} ({node.name})".strip()
            while caption in counts:
                caption += "'"
            # Where the label is only the id, there is none to restore.
            own = node.record.label or ("" if label == plain(node.record.id or "") else label)
            node.record = node.record.model_copy(update={"label": own, "caption": caption})
            node.label = caption


def _pad(node: Exported) -> None:
    """Other programs want two states. The node's parents must have been padded before."""
    if any(parent.record.padding for parent in node.parents):
        own = (parent.states[: 1 if parent.record.padding else None] for parent in node.parents)
        rows = dict(zip(product(*own), node.rows, strict=True))
        if len(node.states) * len(rows) << _padded_parents(node) > MAX_TABLE_CELLS:
            raise LimitError(f"The table of {quoted(node.label)} is too large for a network file.")
        node.rows = [rows[_unpadded(node, states)] for states in node.combinations()]
    if len(node.states) == 1:
        padding = Identifiers(node.states, "state").new("never")
        node.states, node.rows = [*node.states, padding], [(1.0, 0.0)] * len(node.rows)
        node.record = node.record.model_copy(update={"padding": padding})


def _padded_parents(node: Exported) -> int:
    return sum(parent.record.padding is not None for parent in node.parents)


def _unpadded(node: Exported, states: Sequence[str]) -> tuple[str, ...]:
    pairs = zip(node.parents, states, strict=True)
    return tuple(parent.states[0] if parent.record.padding else state for parent, state in pairs)


def _source_notes(model: Model) -> Iterator[str]:
    kinds = {node.id: set(_source_kinds(node)) for node in model.nodes}
    if fuzzy := [name for name, found in kinds.items() if found - {"exponential", "formula"}]:
        yield f"Fuzzy probabilities are written as point values, without bands: {listed(fuzzy, 8)}."
    if rates := [name for name, found in kinds.items() if "exponential" in found]:
        yield (
            f"Failure rates are written as probabilities over {model.hours:.15g} hours: "
            f"{listed(rates, 8)}."
        )
    if formulas := [name for name, found in kinds.items() if "formula" in found]:
        yield (
            f"Parameters, laws and deviates are written as point values at {model.hours:.15g} "
            f"hours, without bands or uncertainty: {listed(formulas, 8)}."
        )


def _source_kinds(node: Node) -> Iterator[str]:
    if isinstance(node, Event) and not is_simple(node.probability):
        yield "formula"
    elif isinstance(node, Event) and isinstance(node.probability, Described):
        yield node.probability.type
    elif isinstance(node, Table):
        entries = (entry for row in node.table for entry in row if type(entry) is not float)
        yield from (entry.type for entry in entries if isinstance(entry, Described))
