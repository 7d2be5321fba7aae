"""Routes that take sheets, and give the templates for them."""

from uuid import UUID

from fastapi import APIRouter, Response

from app.api.parameters import Caller, Conditional, Opened, RoundNumber
from app.api.replies import a_file, as_asked
from app.http.requests import AppContext
from app.http.sheets import SheetEnding, SheetUpload, sheet_download
from app.services import probabilities
from app.services.panels import sheets
from app.services.panels.state import open_panel
from app.services.uploads import Preview

router = APIRouter(tags=["sheets"])

_A_SHEET = a_file("csv", "xlsx")


@router.post("/panels/{panel_id}/experts/imports")
def import_experts(
    context: Conditional, actor: Caller, panel_id: UUID, upload: SheetUpload
) -> Preview:
    """All or nothing. With `preview`, nothing."""
    return as_asked(upload, sheets.import_experts(context, actor, panel_id, upload))


@router.post("/panels/{panel_id}/ratings/imports")
def import_ratings(
    context: Conditional, actor: Caller, panel_id: UUID, upload: SheetUpload
) -> Preview:
    """All or nothing. With `preview`, nothing."""
    return as_asked(upload, sheets.import_ratings(context, actor, panel_id, upload))


@router.post("/models/{model_id}/probabilities/imports")
def import_probabilities(
    context: Conditional, actor: Caller, model_id: UUID, upload: SheetUpload
) -> Preview:
    """One revision or, with `preview`, none."""
    return as_asked(upload, probabilities.import_probabilities(context, actor, model_id, upload))


@router.get("/panels/{panel_id}/experts.{ending}", **_A_SHEET)
def get_experts_sheet(
    context: AppContext,
    actor: Caller,
    panel_id: UUID,
    ending: SheetEnding,
    number: RoundNumber = None,
) -> Response:
    """The template, with the experts so far."""
    panel = open_panel(context, actor, panel_id, number)
    return sheet_download(sheets.experts_sheet(panel.round), panel.summary.name, ending)


@router.get("/panels/{panel_id}/ratings.{ending}", **_A_SHEET)
def get_ratings_sheet(
    context: AppContext,
    actor: Caller,
    panel_id: UUID,
    ending: SheetEnding,
    number: RoundNumber = None,
) -> Response:
    """The template, with the ratings so far."""
    panel = open_panel(context, actor, panel_id, number)
    return sheet_download(sheets.ratings_sheet(panel.round), panel.summary.name, ending)


@router.get("/models/{model_id}/probabilities.{ending}", **_A_SHEET)
def get_probabilities_sheet(opened: Opened, ending: SheetEnding) -> Response:
    """The template, with a row for each event."""
    model = opened.model
    return sheet_download(probabilities.probabilities_sheet(model), model.name, ending)
