"""Choosing the top and the failed states after an import, and exporting a model."""

from collections import Counter
from typing import Any

from fastapi import APIRouter, Response

from app.errors import ConflictError, InvalidInputError, LimitError
from app.formats.writing import FORMATS, write_model
from app.http.downloads import exported
from app.model.edits import Edit, UpdateModel
from app.model.nodes import Table
from app.model.table_edits import SetFailed
from app.services import editing
from app.services.models import OpenModel
from app.web.opening import Opened
from app.web.visits import Typed, UserVisit

router = APIRouter()

_TARGETS = "networks/targets.html"
_COMMON_STATES = 24


@router.get("/models/{model_id}/targets")
def targets_page(visit: UserVisit, opened: Opened) -> Response:
    return visit.render(_TARGETS, **_values(opened))


@router.post("/models/{model_id}/targets")
def choose_targets(visit: UserVisit, opened: Opened, typed: Typed) -> Response:
    """The address names the revision that the form showed."""
    model, keys = opened.model, opened.snapshot.keys
    top = next((name for name, key in keys.items() if str(key) == typed.get("top")), None)
    edits: list[Edit] = [] if top == model.top else [UpdateModel(changes={"top": top})]
    for node in _tables(opened):
        marked = (s for at, s in enumerate(node.states) if f"failed-{keys[node.id]}-{at}" in typed)
        if set(failed := tuple(marked)) != set(node.failed):
            edits.append(SetFailed(id=node.id, failed=failed))
    try:
        editing.edit_model(visit.context, visit.actor, opened.id, opened.revision, edits)
    except (InvalidInputError, ConflictError) as error:
        return visit.refuse(_TARGETS, error, typed=typed, **_values(opened))
    return visit.redirect(f"/models/{opened.id}" + ("" if model.is_fault_tree else "/network"))


@router.get("/models/{model_id}/export")
def export_page(
    visit: UserVisit, opened: Opened, format: str | None = None, save: bool = False
) -> Response:
    format = format or ("xml" if opened.model.is_fault_tree else "xdsl")
    if save:
        return exported(opened.model, format)
    values: dict[str, Any] = {"opened": opened, "formats": FORMATS, "chosen": format}
    try:
        notes = write_model(opened.model, format).notes
    except (InvalidInputError, LimitError) as error:
        return visit.render("networks/export.html", problems=error.problems, notes=(), **values)
    return visit.render("networks/export.html", notes=notes, **values)


def _tables(opened: OpenModel) -> list[Table]:
    return [node for node in opened.model.nodes if isinstance(node, Table)]


def _values(opened: OpenModel) -> dict[str, Any]:
    tables = _tables(opened)
    counts = Counter(state for node in tables for state in node.states)
    common = [state for state, count in counts.most_common(_COMMON_STATES) if count > 1]
    return {"opened": opened, "tables": tables, "common_states": common}
