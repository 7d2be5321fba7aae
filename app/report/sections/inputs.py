"""All that the results rest on: events, parameters, groups, gates and tables."""

import json
from collections.abc import Iterator, Sequence
from itertools import islice, product

from app.analysis.point_values import event_probabilities, parameter_values
from app.drawing.figures import figure
from app.elicitation.records import recorded
from app.errors import counted
from app.formats.entry_text import write_entry
from app.formats.quantity_text import number_text, write_quantity
from app.model import nodes
from app.model.definitions import Definition
from app.model.document import Model
from app.model.present_values import group_sizes
from app.model.problems import problems
from app.model.quantities import plain_rate
from app.model.rows import Entry
from app.model.sources import Possibility, Quantity
from app.report.answers import Answers
from app.report.document import Block, Cell, Heading, Number, Paragraph, Table
from app.report.subject import Subject, quantities
from app.report.wording import number, whole

MOST_TABLES, MOST_TABLE_ROWS, MOST_TABLE_CELLS = 300, 5000, 200_000
_PRINTED_ROWS, _MOST_COLUMNS = 100, 9
GROUP_MODELS = {
    "beta_factor": "Beta factor",
    "mgl": "Multiple Greek letters",
    "alpha_factor": "Alpha factor",
    "phi_factor": "Phi factor",
}

_Holder = nodes.Node | Definition


def inputs(subject: Subject, answers: Answers) -> Iterator[Block]:
    model = subject.model
    references = _references(model)
    yield Paragraph(
        f"Point values hold at the mission time of {number_text(model.hours)} hours. "
        "Rates are per hour.",
        "remark",
    )
    if lacking := [(str(problem),) for problem in problems(model)]:
        yield Paragraph(f"The model is a draft with {counted(len(lacking), 'gap')}.", "warning")
        yield Table("Gaps", ("What is missing",), lacking, "Gaps", printed=50)
    for table in (_events, _parameters, _groups, _group_events, _gates, _table_nodes):
        if (made := table(model, references)).rows:
            yield made
    yield from _tables(model)
    if described := [
        (one.id, one.description) for one in (*model.nodes, *model.definitions) if one.description
    ]:
        yield Table("Descriptions", ("Id", "Description"), described, "Descriptions")


class _References(dict[int, list[str]]):
    def of(self, holder: _Holder) -> str:
        return "\n".join(dict.fromkeys(filter(None, [holder.reference, *self.get(id(holder), ())])))


def _references(model: Model) -> _References:
    found = _References()
    for holder, part in quantities(model):
        if record := recorded(part):
            text = f"Panel “{record.panel}”, round {record.round}"
        elif (source := getattr(part, "source", None)) is not None:
            text = source if isinstance(source, str) else json.dumps(source, ensure_ascii=False)
        else:
            continue
        found.setdefault(id(holder), []).append(text)
    return found


def _written(quantity: Quantity | None) -> str:
    if (rate := plain_rate(quantity)) is not None:
        return f"rate {number_text(rate)} /h"
    if isinstance(quantity, Possibility):
        # With a record the numbers were computed, and nobody gave their last digits.
        text = (lambda value: figure(value, 6)) if recorded(quantity) else number_text
        points = ", ".join(map(text, quantity.points))
        return f"panel's verdict ({points}), score {text(quantity.score)}"
    return "missing" if quantity is None else write_quantity(quantity)


def _events(model: Model, references: _References) -> Table:
    values = event_probabilities(model)

    def given(event: nodes.Event) -> str:
        group = model.group_of.get(event.id)
        text = f"member of {group.id}" if group else _written(event.probability)
        return text if event.event_type == "basic" else f"{text} ({event.event_type} event)"

    rows = [
        (one.id, one.label, given(one), number(values.get(one.id)), references.of(one))
        for one in model.nodes
        if isinstance(one, nodes.Event)
    ]
    unsourced = sum(not row[-1] for row in rows)
    remark = f"No source is named for {unsourced:,} of the {len(rows):,}." * bool(unsourced)
    columns = ("Id", "Label", "Given as", "Probability", "Source")
    return Table("Events", columns, rows, "Events", remark=remark)


def _parameters(model: Model, references: _References) -> Table:
    values = parameter_values(model)
    rows = [
        (p.id, p.label, _written(p.value), number(values[p.id]), p.unit, references.of(p))
        for p in model.parameters
    ]
    columns = ("Id", "Label", "Given as", "Point value", "Unit", "Source")
    return Table("Parameters", columns, rows, "Parameters")


def _groups(model: Model, references: _References) -> Table:
    rows = [
        (
            *(one.id, one.label, GROUP_MODELS[one.model], ", ".join(one.members)),
            *(_written(one.probability), "; ".join(map(_written, one.factors)), references.of(one)),
        )
        for one in model.common_causes
    ]
    columns = ("Id", "Label", "Model", "Members", "Total probability Q", "Factors", "Source")
    return Table("Common-cause groups", columns, rows, "Common causes")


def _group_events(model: Model, references: _References) -> Table:
    rows = [
        (group.id, whole(size.members), whole(size.events), number(size.probability))
        for group in model.common_causes
        for size in group_sizes(model, group)
    ]
    columns = ("Group", "Members that fail", "Events", "Probability of each")
    return Table("Common-cause events", columns, rows, "Common causes")


def _gates(model: Model, references: _References) -> Table:
    rows = [
        (one.id, one.label, _logic(one), ", ".join(one.inputs), references.of(one))
        for one in model.nodes
        if isinstance(one, nodes.Gate)
    ]
    return Table("Gates", ("Id", "Label", "Logic", "Inputs", "Source"), rows, "Gates")


def _logic(gate: nodes.Gate) -> str:
    if gate.logic == "atleast":
        return f"at least {gate.min} of {len(gate.inputs)}"
    name = gate.logic.upper().replace("NOISY_", "noisy ")
    if not gate.is_noisy:
        return name
    weights = ", ".join(map(number_text, gate.weights or ()))
    return f"{name}, weights {weights}, leak {number_text(gate.leak or 0.0)}"


def _table_nodes(model: Model, references: _References) -> Table:
    rows = [
        (
            one.id,
            one.label,
            *map(", ".join, (one.states, one.failed, one.inputs)),
            references.of(one),
        )
        for one in model.nodes
        if isinstance(one, nodes.Table)
    ]
    columns = ("Id", "Label", "States", "Failed states", "Inputs", "Source")
    return Table("Nodes with tables", columns, rows, "Nodes")


def _tables(model: Model) -> Iterator[Block]:
    tables, cells = [node for node in model.nodes if isinstance(node, nodes.Table)], 0
    if tables:
        yield Heading("Conditional probability tables")
    for done, node in enumerate(tables):
        if done == MOST_TABLES or cells > MOST_TABLE_CELLS:
            left = counted(len(tables) - done, "further table")
            yield Paragraph(f"The list is cut short before {left}. See the model file.", "warning")
            return
        given, cases = _cases(model, node)
        columns, lines = _laid_out(given, node.states, cases)
        rows = list(islice(lines, MOST_TABLE_ROWS))
        cells += len(rows) * len(columns)
        title = f"{node.label} ({node.id})" if node.label else node.id
        remark = f"Noisy MAX, whose {node.worst} state is the worst." if node.is_noisy else ""
        yield Table(title, columns, rows, "Tables", remark=remark, printed=_PRINTED_ROWS)
        if next(lines, None):
            cut = f"The table of {node.id} is cut short after {MOST_TABLE_ROWS:,} rows."
            yield Paragraph(f"{cut} See the model file.", "warning")


_Cases = Iterator[tuple[Sequence[str], Sequence[Entry]]]


def _cases(model: Model, node: nodes.Table) -> tuple[Sequence[str], _Cases]:
    states = [model.by_id[name].states for name in node.inputs]
    if node.effects is None:
        return node.inputs, zip(product(*states), node.table, strict=True)
    cases = [
        ((name, state), effect)
        for name, own, effects in zip(node.inputs, states, node.effects, strict=True)
        for state, effect in zip(own, effects, strict=True)
    ]
    return ("Input", "State"), iter(cases + ([(("Leak", ""), node.leak)] if node.leak else []))


def _laid_out(
    given: Sequence[str], states: Sequence[str], cases: _Cases
) -> tuple[list[str], Iterator[list[Cell]]]:
    """A table that would be too wide gets its inputs in one column, and then a row per entry."""
    if len(given) + len(states) > _MOST_COLUMNS:
        given = [", ".join(given)] * bool(given)
        cases = (([", ".join(case)] * bool(case), row) for case, row in cases)
    if len(states) < _MOST_COLUMNS:
        columns = [*given, *(f"P({state})" for state in states)]
        return columns, ([*case, *map(_entry, row)] for case, row in cases)
    return [*given, "State", "Probability"], (
        [*case, state, _entry(entry)]
        for case, row in cases
        for state, entry in zip(states, row, strict=True)
    )


def _entry(entry: Entry) -> Cell:
    return Number(entry, number_text(entry)) if isinstance(entry, float) else write_entry(entry)
