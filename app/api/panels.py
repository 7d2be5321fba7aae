"""Routes of panels: their set-up, experts, rounds and results."""

from datetime import datetime
from uuid import UUID

from fastapi import APIRouter, Request, Response

from app.analysis.influence import Influence
from app.api.parameters import Body, Caller, Conditional, Paging, RoundNumber
from app.api.replies import LOCATED_AND_TAGGED, TAGGED, etag, location
from app.api.waiting import PENDING, Work
from app.elicitation.experts import Expert, Standing, Weighting
from app.elicitation.ratings import Question
from app.elicitation.rounds import Asked, Seat, Setup
from app.elicitation.scales import SCALES, Scale
from app.elicitation.scoring import ScoringTable
from app.elicitation.verdicts import Method
from app.errors import NotFoundError
from app.http.requests import AppContext, site_url
from app.services.access import Actor
from app.services.context import Context
from app.services.links import NewLink
from app.services.panels import experts, panels, results, rounds
from app.services.panels.panels import ListedPanel
from app.services.panels.results import Applied, PanelResults
from app.services.panels.state import PanelSummary, open_panel
from app.services.views import Page

router = APIRouter(tags=["panels"])


class NewPanel(Body):
    name: str
    model_id: UUID
    description: str = ""
    questions: dict[str, Question] | None = None
    """What is asked of each event; by default a term, of every event."""


class PanelChange(Body):
    name: str | None = None
    description: str | None = None
    scale: Scale | None = None
    scoring: ScoringTable | None = None
    weighting: Weighting | None = None
    method: Method | None = None


class ExpertDetail(Seat):
    standing: Standing
    answered: int
    link_expires_at: datetime | None


class PanelDetail(PanelSummary, Setup):
    questions: tuple[Asked, ...]
    experts: list[ExpertDetail]


class LinkTerms(Body):
    days: float = experts.DEFAULT_LINK_DAYS


class RoundTerms(Body):
    carry_over: bool = False
    """Whether an expert's last answer counts until they give another."""


class PanelApplication(Body):
    round: int | None = None
    model_id: UUID | None = None
    """By default the panel's own model."""
    base_revision: int | None = None
    digest: str | None = None
    """That of the results as they were read. If the verdicts have changed since, 409."""


@router.get("/scales")
def list_scales(_: Caller, window: Paging) -> Page[Scale]:
    """The built-in scales. A panel takes one of them, or any other, as its `scale`."""
    return window.of(list(SCALES.values()))


@router.get("/projects/{project_id}/panels")
def list_panels(
    context: AppContext, actor: Caller, project_id: UUID, window: Paging, deleted: bool = False
) -> Page[ListedPanel]:
    return panels.list_panels(context, actor, project_id, window, deleted=deleted)


@router.post("/projects/{project_id}/panels", status_code=201, responses=LOCATED_AND_TAGGED)
def create_panel(
    context: AppContext, actor: Caller, project_id: UUID, body: NewPanel, response: Response
) -> PanelDetail:
    panel = panels.create_panel(context, actor, project_id, **dict(body))
    response.headers.update(location("panels", panel.id))
    return _tagged(response, _detail(context, actor, panel.id))


@router.get("/panels/{panel_id}", responses=TAGGED)
def get_panel(
    context: AppContext,
    actor: Caller,
    panel_id: UUID,
    response: Response,
    number: RoundNumber = None,
) -> PanelDetail:
    """Its `version` is the `ETag`. A change with a stale `If-Match` gets 412."""
    return _tagged(response, _detail(context, actor, panel_id, number))


@router.patch("/panels/{panel_id}", responses=TAGGED)
def change_panel(
    context: Conditional,
    actor: Caller,
    panel_id: UUID,
    body: PanelChange,
    response: Response,
) -> PanelDetail:
    changes = {key: value for key, value in body if value is not None}
    panels.change_panel(context, actor, panel_id, changes)
    return _tagged(response, _detail(context, actor, panel_id))


@router.delete("/panels/{panel_id}", status_code=204)
def delete_panel(context: Conditional, actor: Caller, panel_id: UUID) -> None:
    """Hide the panel. It can be brought back, and models keep the ratings that they were given."""
    panels.set_deleted(context, actor, panel_id, True)


@router.post("/panels/{panel_id}/undelete", responses=TAGGED)
def undelete_panel(
    context: AppContext, actor: Caller, panel_id: UUID, response: Response
) -> PanelDetail:
    panels.set_deleted(context, actor, panel_id, False)
    return _tagged(response, _detail(context, actor, panel_id))


@router.put("/panels/{panel_id}/questions", responses=TAGGED)
def set_questions(
    context: Conditional,
    actor: Caller,
    panel_id: UUID,
    body: dict[str, Question],
    response: Response,
) -> PanelDetail:
    """By event: `term`, `probability` or `reliability`."""
    panels.set_questions(context, actor, panel_id, body)
    return _tagged(response, _detail(context, actor, panel_id))


@router.get("/panels/{panel_id}/experts")
def list_experts(
    context: AppContext, actor: Caller, panel_id: UUID, window: Paging, number: RoundNumber = None
) -> Page[ExpertDetail]:
    return window.of(_detail(context, actor, panel_id, number).experts)


@router.post("/panels/{panel_id}/experts", status_code=201, responses=LOCATED_AND_TAGGED)
def add_expert(
    context: Conditional, actor: Caller, panel_id: UUID, body: Expert, response: Response
) -> ExpertDetail:
    expert_id = experts.add_expert(context, actor, panel_id, body)
    response.headers.update(location("experts", expert_id))
    return _expert(response, _detail(context, actor, panel_id), expert_id)


@router.get("/experts/{expert_id}", responses=TAGGED)
def get_expert(
    context: AppContext, actor: Caller, expert_id: UUID, response: Response
) -> ExpertDetail:
    """The `ETag` is the panel's."""
    panel_id = experts.panel_of(context, actor, expert_id)
    return _expert(response, _detail(context, actor, panel_id), expert_id)


@router.put("/experts/{expert_id}", responses=TAGGED)
def change_expert(
    context: Conditional, actor: Caller, expert_id: UUID, body: Expert, response: Response
) -> ExpertDetail:
    """`If-Match` takes the panel's `ETag`."""
    panel_id = experts.change_expert(context, actor, expert_id, body)
    return _expert(response, _detail(context, actor, panel_id), expert_id)


@router.delete("/experts/{expert_id}", status_code=204)
def remove_expert(context: Conditional, actor: Caller, expert_id: UUID) -> None:
    experts.remove_expert(context, actor, expert_id)


@router.post("/experts/{expert_id}/link", status_code=201)
def issue_expert_link(
    context: AppContext,
    actor: Caller,
    expert_id: UUID,
    request: Request,
    body: LinkTerms | None = None,
) -> NewLink:
    """The expert's personal link. It revokes the one before."""
    days = (body or LinkTerms()).days
    return experts.issue_link(context, actor, expert_id, days, site_url(request))[1]


@router.delete("/experts/{expert_id}/link", status_code=204)
def revoke_expert_link(context: AppContext, actor: Caller, expert_id: UUID) -> None:
    experts.revoke_link(context, actor, expert_id)


@router.post("/panels/{panel_id}/rounds/{number}/close", responses=TAGGED)
def close_round(
    context: Conditional, actor: Caller, panel_id: UUID, number: int, response: Response
) -> PanelDetail:
    rounds.close_round(context, actor, panel_id, number)
    return _tagged(response, _detail(context, actor, panel_id))


@router.post("/panels/{panel_id}/rounds", status_code=201, responses={201: TAGGED[200]})
def open_further_round(
    context: Conditional,
    actor: Caller,
    panel_id: UUID,
    response: Response,
    body: RoundTerms | None = None,
) -> PanelDetail:
    rounds.open_further_round(context, actor, panel_id, **dict(body or RoundTerms()))
    return _tagged(response, _detail(context, actor, panel_id))


@router.get("/panels/{panel_id}/results")
def get_panel_results(
    context: AppContext, actor: Caller, panel_id: UUID, number: RoundNumber = None
) -> PanelResults:
    """`weights` and `events` are those of `alphacut elicit`."""
    return results.results_of(open_panel(context, actor, panel_id, number).round)


@router.post("/panels/{panel_id}/apply")
def apply_panel(
    context: AppContext, actor: Caller, panel_id: UUID, body: PanelApplication | None = None
) -> Applied:
    """Make a revision of the model in which each rated event has its verdict and its ratings."""
    body = body or PanelApplication()
    return results.apply_panel(
        context,
        actor,
        panel_id,
        number=body.round,
        model_id=body.model_id,
        base_revision=body.base_revision,
        seen=body.digest,
    )


@router.post("/panels/{panel_id}/influence", response_model=Influence, responses=PENDING)
async def compute_influence(work: Work, panel_id: UUID, number: RoundNumber = None) -> Response:
    """The result and the ranking with the whole panel, and with each expert left out."""
    return await work.reply(results.start_influence, panel_id, number)


def _tagged(response: Response, panel: PanelDetail) -> PanelDetail:
    response.headers.update(etag(panel.version))
    return panel


def _detail(
    context: Context, actor: Actor, panel_id: UUID, number: int | None = None
) -> PanelDetail:
    panel = open_panel(context, actor, panel_id, number)
    round_ = panel.round
    seats = [
        ExpertDetail(
            **dict(seat),
            standing=standing,
            answered=round_.answered(seat.id),
            link_expires_at=panel.links.get(seat.id),
        )
        for seat, standing in zip(round_.experts, round_.standings, strict=True)
    ]
    setup = {name: getattr(round_, name) for name in Setup.model_fields}
    return PanelDetail(**dict(panel.summary), **setup, questions=round_.questions, experts=seats)


def _expert(response: Response, panel: PanelDetail, expert_id: UUID) -> ExpertDetail:
    for seat in _tagged(response, panel).experts:
        if seat.id == expert_id:
            return seat
    raise NotFoundError("There is no such expert.")
