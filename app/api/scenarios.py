"""Routes of scenarios."""

from uuid import UUID

from fastapi import APIRouter, Response

from app.analysis.scenarios import Consequences, Scenario
from app.api.parameters import Body, Caller, Paging, Revision
from app.api.replies import LOCATED, location
from app.api.waiting import PENDING, Work
from app.http.requests import AppContext
from app.services import scenarios
from app.services.scenarios import SavedScenario
from app.services.views import Page

router = APIRouter(tags=["scenarios"])


class NamedScenario(Scenario):
    name: str
    replace: bool = False
    """Whether to overwrite a scenario of this name."""
    revision: int | None = None
    """The revision whose ids the findings have; by default the latest."""


class ScenarioChoice(Body):
    scenarios: list[UUID]


@router.get("/models/{model_id}/scenarios")
def list_scenarios(
    context: AppContext, actor: Caller, model_id: UUID, window: Paging, revision: Revision = None
) -> Page[SavedScenario]:
    """Their `evidence` and `interventions` can be given to an analysis as they are."""
    return scenarios.list_scenarios(context, actor, model_id, window, revision)


@router.post("/models/{model_id}/scenarios", status_code=201, responses=LOCATED)
def save_scenario(
    context: AppContext, actor: Caller, model_id: UUID, body: NamedScenario, response: Response
) -> SavedScenario:
    scenario = Scenario(evidence=body.evidence, interventions=body.interventions)
    saved = scenarios.save_scenario(
        context, actor, model_id, body.name, scenario, revision=body.revision, replace=body.replace
    )
    response.headers.update(location("scenarios", saved.id))
    return saved


@router.get("/scenarios/{scenario_id}")
def get_scenario(context: AppContext, actor: Caller, scenario_id: UUID) -> SavedScenario:
    return scenarios.get_scenario(context, actor, scenario_id)


@router.delete("/scenarios/{scenario_id}", status_code=204)
def delete_scenario(context: AppContext, actor: Caller, scenario_id: UUID) -> None:
    scenarios.delete_scenario(context, actor, scenario_id)


@router.post(
    "/models/{model_id}/scenario-comparisons", response_model=Consequences, responses=PENDING
)
async def compare_scenarios(
    work: Work, model_id: UUID, body: ScenarioChoice, revision: Revision = None
) -> Response:
    """Every node's marginal under each of these scenarios, and under none."""
    return await work.reply(scenarios.start_comparison, model_id, body.scenarios, revision)
