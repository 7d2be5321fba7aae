"""The network view: a bar for each state, and findings by a click."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from app.analysis.scenarios import Scenario
from app.drawing.network import NetworkView, draw_network
from app.http.downloads import Picture
from app.http.networks import bars_of, network_download
from app.model.common_causes import expanded
from app.services import models, scenarios
from app.services.lasting_keys import ids_by_key, lasting_keys
from app.services.models import OpenModel
from app.services.views import EVERYTHING
from app.web.networks.given import Beliefs, Given, beliefs
from app.web.opening import Opened
from app.web.visits import UserVisit, Visit
from app.web.workspace import panel_values
from app.web.workspace_views import Framing

router = APIRouter()


class Looking(BaseModel):
    node: str | None = None
    focus: str | None = None
    everything: bool = False
    given: Scenario = Scenario()
    seen: int | None = None
    """The revision whose ids these are."""


@router.get("/models/{model_id}/network")
def network_page(
    visit: UserVisit, opened: Opened, given: Given, node: str | None = None, seen: int | None = None
) -> Response:
    looking = _carried(visit, opened, Looking(node=node, focus=node, given=given, seen=seen))
    return visit.render("networks/network.html", opened=opened, looking=looking)


@router.post("/models/{model_id}/network/view")
async def network_parts(visit: UserVisit, opened: Opened, looking: Looking) -> Response:
    """Changes nothing."""
    looking = await run_in_threadpool(_carried, visit, opened, looking)
    found = await beliefs(visit, opened, looking.given)
    return JSONResponse(await run_in_threadpool(_parts, visit, opened, looking, found))


@router.get("/models/{model_id}/network.{ending}")
async def download_network(
    visit: UserVisit, opened: Opened, given: Given, ending: Picture
) -> Response:
    found = await beliefs(visit, opened, given)
    if job := found.unsettled:
        raise job.refusal
    bars = bars_of(given, found.prior, found.posterior)
    return await run_in_threadpool(network_download, opened.model, bars, ending)


def _carried(visit: Visit, opened: OpenModel, looking: Looking) -> Looking:
    """The same view of the latest revision. A finding on a deleted node stays, to be refused."""
    if looking.seen in (None, opened.revision):
        return looking
    earlier = models.open_model(visit.context, visit.actor, opened.id, looking.seen).snapshot
    framing = Framing(node=looking.node, root=looking.focus).carried(earlier, opened.snapshot)
    ids = ids_by_key(opened.snapshot)
    now = {name: ids.get(key) for name, key in lasting_keys(earlier).items()}
    names = {name: now[name] or f"{name} (deleted)" for name in looking.given.nodes if name in now}
    changes = {
        "node": now.get(looking.node or "", framing.node),
        "focus": now.get(looking.focus or "", framing.root),
        "given": looking.given.renamed(names),
    }
    return looking.model_copy(update=changes)


def _parts(visit: Visit, opened: OpenModel, looking: Looking, found: Beliefs) -> dict[str, Any]:
    saved = scenarios.list_scenarios(
        visit.context, visit.actor, opened.id, EVERYTHING, opened.revision
    )
    values = panel_values(visit, opened, Framing(node=looking.node))
    whole = expanded(opened.model)
    values |= {"whole": whole, "selected": whole.by_id.get(looking.node or "")}
    values |= {"given": looking.given, "beliefs": found, "saved": saved.items}
    view = NetworkView(looking.focus, looking.everything)
    return {
        "revision": opened.revision,
        "finished": all(job.finished for job in found.jobs),
        "looking": looking.model_dump(mode="json", exclude={"seen"}),
        "sheet": draw_network(whole, view, bars_of(looking.given, found.prior, found.posterior)),
        "findings": visit.html("networks/_findings.html", **values),
        "finding": visit.html("networks/_finding.html", **values),
        "panel": visit.html("models/_panel.html", in_network=True, **values),
    }
