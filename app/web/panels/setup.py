"""A panel's events, scale and scoring table."""

from typing import Any, get_args
from uuid import UUID

from fastapi import APIRouter, Response

from app.drawing.membership import scale_chart
from app.elicitation.ratings import Question
from app.elicitation.scales import SCALES
from app.elicitation.scoring import DEFAULT_TABLE
from app.services.panels import panels
from app.services.panels.state import OpenPanel
from app.web.panels.forms import read_scale, read_scoring
from app.web.panels.opening import Panel, as_shown, saving
from app.web.visits import Typed, UserVisit

router = APIRouter()

_EVENTS = "panels/events.html"
_SCALE = "panels/scale.html"
_SCORING = "panels/scoring.html"


@router.get("/panels/{panel_id}/events")
def events_page(visit: UserVisit, panel: Panel) -> Response:
    return visit.render(_EVENTS, **_event_values(panel))


@router.post("/panels/{panel_id}/events")
def choose_events(visit: UserVisit, panel: Panel, typed: Typed) -> Response:
    keys: dict[str, UUID] = dict(panel.snapshot.keys)
    chosen = {e.id: typed.get(f"ask-{keys[e.id]}") for e in panels.ratable(panel.snapshot.model)}
    questions: dict[str, Any] = {
        name: how for name, how in chosen.items() if how in get_args(Question)
    }

    def save() -> None:
        panels.set_questions(as_shown(visit, typed), visit.actor, panel.id, questions)

    then = f"/panels/{panel.id}" if panel.round.experts else f"/panels/{panel.id}/experts"
    return saving(visit, save, then, _EVENTS, typed=typed, **_event_values(panel))


@router.get("/panels/{panel_id}/scale")
def scale_page(visit: UserVisit, panel: Panel) -> Response:
    return visit.render(_SCALE, **_scale_values(panel))


@router.post("/panels/{panel_id}/scale")
def choose_scale(visit: UserVisit, panel: Panel, typed: Typed) -> Response:
    def save() -> None:
        scale = SCALES.get(typed.get("preset", "")) or read_scale(typed)
        panels.change_panel(as_shown(visit, typed), visit.actor, panel.id, {"scale": scale})

    return saving(
        visit, save, f"/panels/{panel.id}/scale", _SCALE, typed=typed, **_scale_values(panel)
    )


@router.get("/panels/{panel_id}/scoring")
def scoring_page(visit: UserVisit, panel: Panel) -> Response:
    return visit.render(_SCORING, panel=panel)


@router.post("/panels/{panel_id}/scoring")
def change_scoring(visit: UserVisit, panel: Panel, typed: Typed) -> Response:
    def save() -> None:
        table = DEFAULT_TABLE if "preset" in typed else read_scoring(typed, panel.round.scoring)
        panels.change_panel(as_shown(visit, typed), visit.actor, panel.id, {"scoring": table})

    return saving(visit, save, f"/panels/{panel.id}/experts", _SCORING, panel=panel, typed=typed)


def _event_values(panel: OpenPanel) -> dict[str, Any]:
    asked = {each.key: each.question for each in panel.round.questions}
    return {"panel": panel, "events": panels.ratable(panel.snapshot.model), "asked": asked}


def _scale_values(panel: OpenPanel) -> dict[str, Any]:
    chart = scale_chart([(term.code, term.points) for term in panel.round.scale.terms])
    return {"panel": panel, "chart": chart, "presets": SCALES}
