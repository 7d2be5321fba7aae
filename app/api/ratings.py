"""Routes of ratings: the facilitator's, and an expert's own."""

from uuid import UUID

from fastapi import APIRouter

from app.api.parameters import Body, Caller, Conditional, Paging, RoundNumber, Token
from app.elicitation.ratings import Answer, Rating
from app.http.requests import AppContext
from app.services.panels import questionnaires, ratings
from app.services.panels.questionnaires import Questionnaire, Reply
from app.services.panels.ratings import GivenRating
from app.services.panels.state import open_panel
from app.services.views import Page

router = APIRouter(tags=["panels"])


class OwnAnswer(Body):
    """A key that is left out stays as it is."""

    round: int
    answer: Answer | str | None = None
    comment: str = ""


@router.get("/panels/{panel_id}/ratings")
def list_ratings(
    context: AppContext, actor: Caller, panel_id: UUID, window: Paging, number: RoundNumber = None
) -> Page[Rating]:
    return window.of(open_panel(context, actor, panel_id, number).round.ratings)


@router.patch("/panels/{panel_id}/ratings", status_code=204)
def set_ratings(
    context: Conditional, actor: Caller, panel_id: UUID, body: list[GivenRating]
) -> None:
    """Store all of these in the open round, or none. Other ratings stay."""
    ratings.set_ratings(context, actor, panel_id, body)


@router.get("/questionnaire")
def get_questionnaire(context: AppContext, token: Token) -> Questionnaire:
    """For an expert: the bearer token is that of their personal link."""
    return questionnaires.read_questionnaire(context, token)


@router.patch("/questionnaire/{key}")
def give_answer(context: AppContext, token: Token, key: UUID, body: OwnAnswer) -> Reply:
    """For an expert: the bearer token is that of their personal link."""
    changes = {name: getattr(body, name) for name in body.model_fields_set - {"round"}}
    return questionnaires.give_answer(context, token, body.round, key, changes)
