"""A panel's experts and their weights."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.elicitation.experts import Weighting
from app.services.panels import experts, panels
from app.services.panels.state import open_panel
from app.web.panels.forms import read_expert
from app.web.panels.opening import Panel, as_shown, saving
from app.web.visits import Typed, UserVisit

router = APIRouter()

_PAGE = "panels/experts.html"


@router.get("/panels/{panel_id}/experts")
def experts_page(visit: UserVisit, panel: Panel, edit: UUID | None = None) -> Response:
    return visit.render(_PAGE, panel=panel, editing=edit)


@router.post("/panels/{panel_id}/experts")
def add_expert(visit: UserVisit, panel: Panel, typed: Typed) -> Response:
    def save() -> None:
        expert = read_expert(typed, panel.round.scoring)
        experts.add_expert(visit.context, visit.actor, panel.id, expert)

    then = f"/panels/{panel.id}/experts"
    return saving(visit, save, then, _PAGE, panel=panel, typed=typed, editing=None)


@router.post("/experts/{expert_id}")
def change_expert(visit: UserVisit, expert_id: UUID, typed: Typed) -> Response:
    context, actor = visit.context, visit.actor
    panel = open_panel(context, actor, experts.panel_of(context, actor, expert_id))

    def save() -> None:
        expert = read_expert(typed, panel.round.scoring)
        experts.change_expert(as_shown(visit, typed), actor, expert_id, expert)

    then = f"/panels/{panel.id}/experts"
    return saving(visit, save, then, _PAGE, panel=panel, typed=typed, editing=expert_id)


@router.post("/experts/{expert_id}/remove")
def remove_expert(visit: UserVisit, expert_id: UUID) -> Response:
    panel_id = experts.remove_expert(visit.context, visit.actor, expert_id)
    return visit.redirect(f"/panels/{panel_id}/experts")


@router.post("/panels/{panel_id}/weighting")
def choose_weighting(
    visit: UserVisit, panel_id: UUID, weighting: Annotated[Weighting, Form()]
) -> Response:
    panels.change_panel(visit.context, visit.actor, panel_id, {"weighting": weighting})
    return visit.redirect(f"/panels/{panel_id}/experts")
