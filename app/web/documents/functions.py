"""The pages of a function diagram."""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.design.functions import Flow, Numbered, Step
from app.drawing.functions import draw_allocation, draw_flow
from app.errors import InvalidInputError
from app.http.downloads import Picture, download
from app.services.documents import functions
from app.services.documents.functions import Drawing
from app.services.documents.state import FUNCTIONS, OpenDocument
from app.web.documents.keeping import keeping_router
from app.web.documents.opening import Diagram, document_page, project_models
from app.web.templating import link
from app.web.visits import Field, UserVisit, Visit

router = APIRouter()
router.include_router(keeping_router(FUNCTIONS))

_HOME = "/function-diagrams/{document_id}"


class Line(NamedTuple):
    function: Numbered
    fork: str | None
    place: str


@router.get(_HOME)
def flow_page(visit: UserVisit, opened: Diagram, level: str | None = None) -> Response:
    flow = Flow(opened.records)
    above = functions.known_function(flow, level) if level else None
    pinned = opened.revision if opened.pinned else None

    def address(one: Numbered) -> str:
        return (
            link(opened.home, level=one.key, revision=pinned) if one.steps else f"#c-{one.key}-name"
        )

    return document_page(
        visit,
        opened,
        "flow",
        flow=flow,
        above=above,
        lines=list(_lines(above.steps if above else flow.steps)),
        drawing=draw_flow(flow, above.key if above else None, address),
    )


@router.get(f"{_HOME}/components")
def components_page(visit: UserVisit, opened: Diagram, level: str | None = None) -> Response:
    flow = Flow(opened.records)
    level = functions.known_function(flow, level).key if level else None
    drawing = draw_allocation(flow, level)
    return document_page(visit, opened, "components", flow=flow, level=level, drawing=drawing)


@router.get(f"{_HOME}/trees")
def trees_page(visit: UserVisit, opened: Diagram) -> Response:
    return _trees_page(visit, opened)


@router.post(f"{_HOME}/trees")
def start_tree(visit: UserVisit, opened: Diagram, function: Field = "") -> Response:
    model = functions.start_tree(visit.context, visit.actor, opened.address, function or None)
    return visit.redirect(f"/models/{model.id}")


@router.post(f"{_HOME}/links")
def link_gate(
    visit: UserVisit,
    opened: Diagram,
    model_id: Annotated[UUID, Form()],
    function: Field,
    node: Field = "",
) -> Response:
    try:
        functions.set_link(
            visit.context, visit.actor, opened.address, function, model_id, node or None
        )
    except InvalidInputError as error:
        typed = {"function": function, "model_id": model_id, "node": node}
        return _trees_page(visit, opened, status=422, problems=error.problems, typed=typed)
    return visit.redirect(f"{opened.home}/trees")


@router.get(f"{_HOME}/functions.csv")
def download_functions(visit: UserVisit, opened: Diagram) -> Response:
    found = functions.coverage(visit.context, visit.actor, opened)
    return download(functions.coverage_csv(found), opened.name, "csv")


@router.get(f"{_HOME}/drawings/{{drawing}}.{{ending}}")
def download_drawing(
    opened: Diagram, drawing: Drawing, ending: Picture, level: str | None = None
) -> Response:
    content = functions.drawing_file(opened, drawing, level, ending)
    return download(content, f"{opened.name} {drawing}", ending)


def _trees_page(visit: Visit, opened: OpenDocument, **values: Any) -> Response:
    found = functions.coverage(visit.context, visit.actor, opened)
    models = project_models(visit, opened.project.id)
    return document_page(visit, opened, "trees", functions=found, models=models, **values)


def _lines(steps: list[Step], fork: str | None = None, place: str = "") -> Iterator[Line]:
    for step in steps:
        if isinstance(step, Numbered):
            yield Line(step, fork, place or "in sequence")
            continue
        word = "parallel branch" if step.mode == "parallel" else "alternative"
        for number, branch in enumerate(step.branches, start=1):
            own = f"{word} {number} of {len(step.branches)}"
            yield from _lines(branch, step.key, f"{place} › {own}" if place else own)
