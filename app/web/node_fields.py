"""From the fields that someone typed to edits."""

from collections.abc import Collection, Mapping
from typing import Any
from uuid import UUID

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from app.errors import InvalidInputError, Problem
from app.formats.entry_text import read_entry
from app.formats.source_text import read_source
from app.formats.typed_numbers import typed_number
from app.model.document import Model
from app.model.edits import AddNode, Edit, RenameNode, UpdateModel, UpdateNode
from app.model.nodes import NOISY_LOGIC, Gate, Node
from app.web.quantity_fields import Typed as Typed
from app.web.quantity_fields import typed_quantity

_NODE_TEXTS = ("label", "description", "reference", "event_type", "logic")


def node_edits(
    node: Node, typed: Typed, keys: Mapping[str, UUID], parameters: Collection[str] = ()
) -> list[Edit]:
    """Only the fields that were changed are among those typed."""
    changes = typed_texts(typed, *_NODE_TEXTS)
    if "component" in typed:
        changes["component"] = {"yes": True, "no": False}.get(typed["component"])
    if "probability" in typed and "source" in typed:
        raise _refusal("probability", "The probability was typed in two forms. Discard one.")
    if "probability" in typed:
        changes["probability"] = read_source(typed["probability"], parameters)
    elif "source" in typed:
        old = getattr(node, "probability", None)
        changes["probability"] = typed_quantity(typed, old, parameters, "probability")
    if isinstance(node, Gate):
        changes |= _gate_changes(node, typed, keys)
    edits: list[Edit] = [UpdateNode(id=node.id, changes=changes)] if changes else []
    if "id" in typed and typed["id"] != node.id:
        try:
            edits.append(RenameNode(id=node.id, new_id=typed["id"].strip()))
        except ValidationError:
            raise _refusal("id", "The id must be some text.") from None
    return edits


def header_edits(typed: Typed) -> list[Edit]:
    changes = typed_texts(typed, "name", "description")
    if "cautions" in typed:
        changes["cautions"] = [
            text for line in typed["cautions"].split("\n") if (text := line.strip())
        ]
    if "mission_time" in typed:
        changes["mission_time"] = typed_number(typed["mission_time"], "mission_time")
    return [UpdateModel(changes=changes)]


def with_typed_numbers(edit: Edit, model: Model) -> Edit:
    """The dialogs for a new event and a new table send their probabilities as they were typed."""
    if not isinstance(edit, AddNode):
        return edit
    node: dict[str, Any] = dict(edit.node)
    if isinstance(text := node.get("probability"), str):
        node["probability"] = read_source(text, model.parameter_by_id)
    match node.get("table"):
        case [[*texts]] if all(isinstance(text, str) for text in texts):
            entries = (read_entry(text, model) for text in texts)
            node["table"] = [[to_jsonable_python(entry) for entry in entries]]
    return edit.model_copy(update={"node": node})


def typed_texts(typed: Typed, *names: str) -> dict[str, Any]:
    """The changes to those of these fields that were typed. An emptied one is taken away."""
    return {n: typed[n].replace("\r\n", "\n").strip() or None for n in names if n in typed}


def _gate_changes(gate: Gate, typed: Typed, keys: Mapping[str, UUID]) -> dict[str, Any]:
    logic, changes = typed.get("logic", gate.logic), dict[str, Any]()
    if logic == "atleast" and "min" in typed:
        changes["min"] = typed_number(typed["min"], "min")
    elif logic == "atleast" and gate.logic != logic:
        changes["min"] = 2 if len(gate.inputs) > 1 else 1
    if logic in NOISY_LOGIC and "leak" in typed:
        changes["leak"] = typed_number(typed["leak"], "leak")
    weights = [typed.get(f"weight-{keys[name]}") for name in gate.inputs]
    if logic == gate.logic and gate.is_noisy and any(text is not None for text in weights):
        changes["weights"] = [
            old if text is None else typed_number(text, "weights")
            for old, text in zip(gate.weights or (), weights, strict=True)
        ]
    return changes


def _refusal(field: str, message: str) -> InvalidInputError:
    return InvalidInputError(Problem(message, field=field))
