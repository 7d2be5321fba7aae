"""The workspace: outline, diagram and the selected node."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from app.formats.model_file import write_model_file
from app.http.downloads import download
from app.model.common_causes import expanded
from app.model.search import search
from app.services import analyses, comments, diagrams, models
from app.services.documents.functions import functions_of_model
from app.services.models import OpenModel
from app.services.views import EVERYTHING
from app.web.jobs import await_for_download
from app.web.opening import Opened
from app.web.visits import UserVisit, Visit
from app.web.workspace_views import Framing, Workspace

router = APIRouter()

_MOST_HITS = 50

Lit = Annotated[tuple[str, ...], Query()]
LitAs = Literal["failed", "ok"]


@router.get("/models/{model_id}")
def workspace_page(
    visit: UserVisit,
    opened: Opened,
    root: str | None = None,
    node: str | None = None,
    lit: Lit = (),
    lit_as: LitAs = "failed",
) -> Response:
    framing = Framing(root=root, node=node, reveal=node, lit=lit, lit_as=lit_as)
    return visit.render("models/workspace.html", **panel_values(visit, opened, framing))


@router.post("/models/{model_id}/view")
def workspace_parts(visit: UserVisit, opened: Opened, framing: Framing) -> Response:
    """Changes nothing. It is a POST because the folds of a large tree would not fit an address."""
    values = panel_values(visit, opened, framing)
    workspace: Workspace = values["workspace"]
    parts = {
        part: visit.html(f"models/_{part}.html", **values)
        for part in ("outline", "crumbs", "lit", "problems", "panel")
    }
    return JSONResponse(
        {
            "revision": opened.revision,
            "name": opened.model.name,
            "framing": workspace.framing.model_dump(mode="json"),
            "sheet": workspace.diagram,
            **parts,
        }
    )


@router.get("/models/{model_id}/panel")
def node_panel(
    visit: UserVisit, opened: Opened, node: str | None = None, seen: int | None = None
) -> Response:
    values = panel_values(visit, opened, Framing(node=node, seen=seen))
    return visit.render("models/_panel.html", **values)


@router.get("/models/{model_id}/search")
def search_nodes(
    visit: UserVisit, opened: Opened, q: str = "", gates: bool = False, causes: bool = False
) -> Response:
    """With `causes` also the events of common-cause groups, which the Network tab draws."""
    model = expanded(opened.model) if causes else opened.model
    hits = [node for node in search(model, q) if node.kind == "gate" or not gates]
    return visit.render("models/_hits.html", opened=opened, hits=hits[:_MOST_HITS], total=len(hits))


@router.get("/models/{model_id}/model.json")
def download_model(opened: Opened) -> Response:
    return download(write_model_file(opened.model), opened.model.name, "json")


@router.get("/models/{model_id}/diagram.{ending}")
async def download_diagram(
    visit: UserVisit,
    opened: Opened,
    ending: Literal["svg", "png"],
    root: str | None = None,
    lit: Lit = (),
    lit_as: LitAs = "failed",
) -> Response:
    asking = visit.context, visit.actor, opened
    job = await run_in_threadpool(analyses.start_overview, *asking, keep=True)
    job = await await_for_download(visit, job)
    content = await run_in_threadpool(diagrams.diagram_file, opened, job, root, ending, lit, lit_as)
    return download(content, opened.model.name, ending)


def panel_values(visit: Visit, opened: OpenModel, framing: Framing) -> dict[str, Any]:
    asking = visit.context, visit.actor, opened.id
    seen = opened
    if framing.seen not in (None, opened.revision):
        seen = models.open_model(*asking, framing.seen)
    framing = framing.carried(seen.snapshot, opened.snapshot)
    counts, thread = comments.open_counts(visit.context, opened), []
    if framing.node is not None and opened.snapshot.keys[framing.node] in counts:
        thread = comments.list_comments(
            *asking, EVERYTHING, node=framing.node, revision=opened.revision
        ).items
    return {
        "opened": opened,
        "workspace": Workspace(opened, framing),
        "comments": thread,
        "functions": functions_of_model(visit.context, opened),
        "comment_counts": counts,
    }
