"""Routes for function diagrams."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Depends, Response
from pydantic import Field

from app.api.documents.keeping import keeping_router, new_document, opener
from app.api.parameters import Body, Caller, Conditional, Named, Paging
from app.api.replies import LOCATED_AND_TAGGED, TAGGED, a_file, new_model, tagged
from app.design.functions import FunctionEdit
from app.http.downloads import Picture, download
from app.http.requests import AppContext
from app.services.documents import documents, editing, functions
from app.services.documents.editing import SavedRecords
from app.services.documents.functions import Coverage, Drawing, FunctionLink
from app.services.documents.state import FUNCTIONS, Address, DocumentSummary, OpenDocument
from app.services.editing import MOST_EDITS
from app.services.models import ModelSummary, open_model
from app.services.views import Page

router = APIRouter(tags=["function-diagrams"])
router.include_router(keeping_router(FUNCTIONS))

_HOME = "/function-diagrams/{document_id}"
Diagram = Annotated[OpenDocument, Depends(opener(FUNCTIONS))]
# Named here, because pydantic reads the source line on which a generic model is first made.
Functions = Page[Coverage]
Links = Page[FunctionLink]


class FunctionEdits(Body):
    base_revision: int
    edits: list[FunctionEdit] = Field(min_length=1, max_length=MOST_EDITS)


class NewTree(Body):
    function: str | None = None
    """The key of the function whose loss is the top event; by default that of any."""


class NewGateLink(Body):
    function: str
    model_id: UUID
    node: str | None
    """Null takes the link away."""


@router.post(
    "/projects/{project_id}/function-diagrams", status_code=201, responses=LOCATED_AND_TAGGED
)
def create_function_diagram(
    context: AppContext, actor: Caller, project_id: UUID, body: Named, response: Response
) -> DocumentSummary:
    made = documents.create_document(context, actor, project_id, FUNCTIONS, body.name)
    return new_document(response, FUNCTIONS, made)


@router.post(f"{_HOME}/edits", responses=TAGGED)
def edit_function_diagram(
    context: Conditional, actor: Caller, document_id: UUID, body: FunctionEdits, response: Response
) -> SavedRecords:
    """One revision, or nothing. A change to a field that someone else has changed is a 409."""
    address = Address(FUNCTIONS, document_id)
    saved = editing.edit_document(context, actor, address, body.base_revision, body.edits)
    return tagged(response, saved)


@router.get(f"{_HOME}/functions")
def list_functions(
    context: AppContext, actor: Caller, opened: Diagram, window: Paging, uncovered: bool = False
) -> Functions:
    """Numbered, each with its gates. With `uncovered`, only those that no tree covers."""
    found = functions.coverage(context, actor, opened)
    return window.of([one for one in found if not (uncovered and one.gates)])


@router.get(f"{_HOME}/functions.csv", **a_file("csv"))
def get_functions_file(context: AppContext, actor: Caller, opened: Diagram) -> Response:
    return download(
        functions.coverage_csv(functions.coverage(context, actor, opened)), opened.name, "csv"
    )


@router.get(f"{_HOME}/drawings/{{drawing}}.{{ending}}", **a_file("svg", "png"))
def draw_functions(
    opened: Diagram, drawing: Drawing, ending: Picture, level: str | None = None
) -> Response:
    """`level` is the key of the function whose lower level is drawn."""
    content = functions.drawing_file(opened, drawing, level, ending)
    return download(content, f"{opened.name} {drawing}", ending)


@router.post(f"{_HOME}/trees", status_code=201, responses=LOCATED_AND_TAGGED)
def start_tree(
    context: AppContext,
    actor: Caller,
    document_id: UUID,
    response: Response,
    body: NewTree | None = None,
) -> ModelSummary:
    """A new model, whose gates are linked to the functions."""
    address = Address(FUNCTIONS, document_id)
    function = body.function if body else None
    return new_model(response, functions.start_tree(context, actor, address, function))


@router.post(f"{_HOME}/links", status_code=204)
def link_gate(context: AppContext, actor: Caller, document_id: UUID, body: NewGateLink) -> None:
    """Say which node of a model stands for the loss of a function."""
    address = Address(FUNCTIONS, document_id)
    functions.set_link(context, actor, address, body.function, body.model_id, body.node)


@router.get("/models/{model_id}/functions")
def list_linked_functions(
    context: AppContext, actor: Caller, model_id: UUID, window: Paging
) -> Links:
    """The functions whose loss this model's nodes stand for."""
    return window.of(functions.functions_of_model(context, open_model(context, actor, model_id)))
