"""A project's panels, and one panel's progress and rounds."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.errors import InvalidInputError
from app.http.requests import site_url
from app.services import models, projects
from app.services.panels import experts, panels, rounds
from app.services.panels.state import open_panel
from app.services.views import EVERYTHING, Window
from app.web.panels.opening import Panel, as_shown, saving
from app.web.visits import Field, Paging, Typed, UserVisit, Visit

router = APIRouter()

_LIST = "panels/list.html"
_PAGE = "panels/overview.html"


@router.get("/projects/{project_id}/panels")
def panels_page(
    visit: UserVisit, project_id: UUID, window: Paging, model: UUID | None = None
) -> Response:
    return visit.render(_LIST, **_list_values(visit, project_id, window, model))


@router.post("/projects/{project_id}/panels")
def create_panel(
    visit: UserVisit,
    project_id: UUID,
    window: Paging,
    model: Annotated[UUID, Form()],
    name: Field = "",
) -> Response:
    try:
        panel = panels.create_panel(visit.context, visit.actor, project_id, model, name, "", {})
    except InvalidInputError as error:
        values = _list_values(visit, project_id, window, model)
        return visit.refuse(_LIST, error, typed={"name": name}, **values)
    return visit.redirect(f"/panels/{panel.id}/events")


@router.get("/panels/{panel_id}")
def overview_page(visit: UserVisit, panel: Panel) -> Response:
    return visit.render(_PAGE, panel=panel)


@router.post("/panels/{panel_id}")
def describe_panel(visit: UserVisit, panel: Panel, typed: Typed) -> Response:
    changes = {name: typed.get(name, "") for name in ("name", "description")}

    def save() -> None:
        panels.change_panel(as_shown(visit, typed), visit.actor, panel.id, changes)

    return saving(visit, save, f"/panels/{panel.id}", _PAGE, panel=panel, typed=typed)


@router.post("/panels/{panel_id}/rounds/{number}/close")
def close_round(visit: UserVisit, panel: Panel, number: int) -> Response:
    def save() -> None:
        rounds.close_round(visit.context, visit.actor, panel.id, number)

    return saving(visit, save, f"/panels/{panel.id}/results", _PAGE, panel=panel)


@router.post("/panels/{panel_id}/rounds")
def open_further_round(
    visit: UserVisit, panel: Panel, carry_over: Annotated[bool, Form()] = False
) -> Response:
    def save() -> None:
        rounds.open_further_round(visit.context, visit.actor, panel.id, carry_over=carry_over)

    return saving(visit, save, f"/panels/{panel.id}", _PAGE, panel=panel)


@router.post("/experts/{expert_id}/link")
def issue_link(
    visit: UserVisit, expert_id: UUID, days: Annotated[float, Form()] = experts.DEFAULT_LINK_DAYS
) -> Response:
    context, actor = visit.context, visit.actor
    panel_id, link = experts.issue_link(context, actor, expert_id, days, site_url(visit.request))
    panel = open_panel(context, actor, panel_id)
    return visit.render(_PAGE, panel=panel, new_link=link, link_for=expert_id)


@router.post("/experts/{expert_id}/link/revoke")
def revoke_link(visit: UserVisit, expert_id: UUID) -> Response:
    return visit.redirect(f"/panels/{experts.revoke_link(visit.context, visit.actor, expert_id)}")


@router.post("/panels/{panel_id}/delete")
def delete_panel(visit: UserVisit, panel_id: UUID) -> Response:
    project_id = panels.set_deleted(visit.context, visit.actor, panel_id, True)
    return visit.redirect(f"/projects/{project_id}/panels")


@router.post("/panels/{panel_id}/undelete")
def undelete_panel(visit: UserVisit, panel_id: UUID) -> Response:
    panels.set_deleted(visit.context, visit.actor, panel_id, False)
    return visit.redirect(f"/panels/{panel_id}")


def _list_values(
    visit: Visit, project_id: UUID, window: Window, chosen: UUID | None
) -> dict[str, Any]:
    asking = visit.context, visit.actor, project_id
    return {
        "project": projects.get_project(*asking),
        "panels": panels.list_panels(*asking, window),
        "deleted": panels.list_panels(*asking, EVERYTHING, deleted=True).items,
        "models": models.list_models(*asking, EVERYTHING).items,
        "chosen": chosen,
    }
