"""From functions to fault trees, and the links between the two."""

from collections.abc import Iterator
from typing import Literal
from uuid import UUID

from sqlalchemy import bindparam, delete, select

from app.design.functions import Flow, Numbered
from app.design.trees import fault_tree
from app.drawing.functions import draw_allocation, draw_flow
from app.drawing.raster import to_png
from app.errors import InvalidInputError, NotFoundError, Problem, quoted
from app.formats.sheets.writing import write_csv
from app.services.access import Actor
from app.services.context import Context
from app.services.documents.state import (
    FUNCTIONS,
    Address,
    Held,
    OpenDocument,
    holding,
    latest_records,
    tree_of,
)
from app.services.models import ModelSummary, OpenModel, insert_model
from app.services.views import View
from app.store.documents import DocumentRow, FunctionLinkRow
from app.store.models import ModelRow, NodeRow

_LINKS_OF_MODEL = (
    select(FunctionLinkRow, DocumentRow)
    .join(DocumentRow)
    .where(FunctionLinkRow.model_id == bindparam("model"), DocumentRow.deleted_at.is_(None))
    .order_by(DocumentRow.name, FunctionLinkRow.function_key)
)

Drawing = Literal["flow", "blocks"]


class GateLink(View):
    model_id: UUID
    model: str
    node: str


class Coverage(View):
    key: str
    number: str
    name: str
    above: str | None
    """The key of the function whose lower level it is in."""
    components: tuple[str, ...]
    gates: list[GateLink]
    """Those that stand for its loss. Empty if no tree covers it."""


class FunctionLink(View):
    node: str
    diagram_id: UUID
    diagram: str
    key: str
    above: str | None
    title: str


def start_tree(
    context: Context, actor: Actor, address: Address, function: str | None = None
) -> ModelSummary:
    """A new model for the loss of the whole diagram, or of one function."""
    with holding(context, actor, address) as held:
        return insert_tree(held, actor, function)


def insert_tree(held: Held, actor: Actor, function: str | None) -> ModelSummary:
    flow = Flow(held.load())
    model, gates = fault_tree(flow, known_function(flow, function) if function else None)
    summary = f"Started from revision {held.row.revision} of the functions {quoted(flow.name)}"
    made = insert_model(held.context, held.db, actor, held.row.project_id, model, summary)
    keys = held.context.snapshots.load(held.db, made.id, made.revision).keys
    link_gates(held, made.id, {key: keys[gate] for key, gate in gates.items()})
    return made


def link_gates(held: Held, model_id: UUID, gates: dict[str, UUID]) -> None:
    held.db.add_all(
        FunctionLinkRow(document_id=held.row.id, function_key=key, model_id=model_id, node_key=node)
        for key, node in gates.items()
    )
    held.remark()


def set_link(
    context: Context,
    actor: Actor,
    address: Address,
    function: str,
    model_id: UUID,
    node: str | None,
) -> None:
    """Say which node of this model stands for the function's loss; None for none."""
    with holding(context, actor, address) as held:
        known_function(Flow(held.load()), function)
        tree = tree_of(context, held.db, held.row.project_id, model_id)
        if tree is None:
            raise InvalidInputError(Problem("The project has no such model.", field="model_id"))
        if node is not None and node not in tree.snapshot.keys:
            raise InvalidInputError(Problem(f"The model has no node {quoted(node)}.", field="node"))
        place = {"document_id": held.row.id, "function_key": function, "model_id": model_id}
        held.db.execute(delete(FunctionLinkRow).filter_by(**place))
        link_gates(held, model_id, {} if node is None else {function: tree.snapshot.keys[node]})


def coverage(context: Context, actor: Actor, opened: OpenDocument) -> list[Coverage]:
    """Every function, with the gates that exist for it now."""
    gates: dict[str, list[GateLink]] = {}
    with holding(context, actor, opened.address, "viewer") as held:
        for key, gate in _gates(held):
            gates.setdefault(key, []).append(gate)
    return [
        Coverage.model_validate(vars(function) | {"gates": gates.get(key, [])})
        for key, function in Flow(opened.records).functions.items()
    ]


def functions_of_model(context: Context, opened: OpenModel) -> list[FunctionLink]:
    """The functions whose loss this model's nodes stand for."""
    nodes = opened.snapshot.by_key
    with context.reading() as db:
        links = db.execute(_LINKS_OF_MODEL, {"model": opened.id}).all()
        records = latest_records(db, FUNCTIONS, (diagram.id for _, diagram in links))
    flows = {diagram_id: Flow(own) for diagram_id, own in records.items()}
    return [
        FunctionLink(
            node=nodes[link.node_key].id,
            diagram_id=diagram.id,
            diagram=diagram.name,
            key=function.key,
            above=function.above,
            title=function.title,
        )
        for link, diagram in links
        if link.node_key in nodes
        and (function := flows[diagram.id].functions.get(link.function_key))
    ]


def known_function(flow: Flow, key: str) -> Numbered:
    if key not in flow.functions:
        raise NotFoundError("There is no such function. It may have been deleted.")
    return flow.functions[key]


def drawing_file(
    opened: OpenDocument, drawing: Drawing, level: str | None, ending: str
) -> str | bytes:
    flow = Flow(opened.records)
    level = known_function(flow, level).key if level else None
    svg = (
        draw_flow(flow, level)
        if drawing == "flow"
        else draw_allocation(flow, level, standalone=True)
    )
    return svg if ending == "svg" else to_png(svg)


def coverage_csv(functions: list[Coverage]) -> bytes:
    def gates(one: Coverage) -> str:
        return "; ".join(f"{gate.model}: {gate.node}" for gate in one.gates)

    rows = ((one.number, one.name, ", ".join(one.components), gates(one)) for one in functions)
    return write_csv(["Number", "Function", "Components", "Gates"], rows)


def _gates(held: Held) -> Iterator[tuple[str, GateLink]]:
    link = FunctionLinkRow
    query = (
        select(link.function_key, ModelRow.id, ModelRow.name, NodeRow.body["id"].as_string())
        .join(ModelRow, ModelRow.id == link.model_id)
        .join(NodeRow, (NodeRow.model_id == link.model_id) & (NodeRow.key == link.node_key))
        .where(link.document_id == held.row.id)
        .where(ModelRow.deleted_at.is_(None), NodeRow.until.is_(None))
        .order_by(ModelRow.name, ModelRow.updated_at)
    )
    for key, model_id, name, node in held.db.execute(query):
        yield key, GateLink(model_id=model_id, model=name, node=node)
