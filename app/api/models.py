"""Routes of whole models."""

from typing import Literal
from uuid import UUID

from fastapi import APIRouter, HTTPException, Request, Response, UploadFile

from app.api.parameters import (
    MODEL_FILE_BODY,
    Body,
    Caller,
    Conditional,
    ModelFile,
    Opened,
    Paging,
)
from app.api.replies import LOCATED_AND_TAGGED, TAGGED, a_file, etag, new_model, tagged
from app.api.waiting import PENDING, Work
from app.errors import Problem
from app.formats.model_file import write_model_file
from app.formats.writing import FORMATS
from app.http.downloads import exported
from app.http.requests import AppContext, source_files
from app.model.document import Model
from app.model.problems import problems
from app.services import examples, imports, models
from app.services.examples import Example
from app.services.imports import Imported
from app.services.models import ModelSummary
from app.services.views import Page

router = APIRouter(tags=["models"])


class ExampleChoice(Body):
    example: str
    """An id from `GET /examples`."""


class CopyTerms(Body):
    name: str | None = None
    project_id: UUID | None = None
    """By default the same project."""
    revision: int | None = None


@router.get("/projects/{project_id}/models")
def list_models(
    context: AppContext, actor: Caller, project_id: UUID, window: Paging, deleted: bool = False
) -> Page[ModelSummary]:
    """With `deleted`, those that can be brought back."""
    return models.list_models(context, actor, project_id, window, deleted=deleted)


@router.post(
    "/projects/{project_id}/models",
    status_code=201,
    responses=LOCATED_AND_TAGGED,
    openapi_extra=MODEL_FILE_BODY,
)
def create_model(
    context: AppContext, actor: Caller, project_id: UUID, model: ModelFile, response: Response
) -> ModelSummary:
    """Store the model file that is the body."""
    return new_model(response, models.create_model(context, actor, project_id, model))


@router.post(
    "/projects/{project_id}/imports",
    status_code=201,
    response_model=Imported,
    responses=LOCATED_AND_TAGGED | PENDING,
)
async def import_model(work: Work, project_id: UUID, file: list[UploadFile]) -> Response:
    """Read a file of any supported format. Several `file` parts are parts of one model."""
    return await work.reply(imports.start_import, project_id, await source_files(file))


@router.get("/models/{model_id}", response_model=Model, responses=TAGGED)
def get_model(opened: Opened) -> Response:
    """The model file, with its revision as the `ETag`."""
    content = write_model_file(opened.model)
    return Response(content, media_type="application/json", headers=etag(opened.revision))


@router.put("/models/{model_id}", responses=TAGGED, openapi_extra=MODEL_FILE_BODY)
def replace_model(
    context: Conditional,
    actor: Caller,
    model_id: UUID,
    model: ModelFile,
    response: Response,
    request: Request,
) -> ModelSummary:
    """Replace the model. A stale `If-Match` gets 412, a missing one 428."""
    if not request.headers.get("if-match", "").strip():
        models.open_model(context, actor, model_id)
        raise HTTPException(428, "Send the model's ETag as If-Match, so that no edit is lost.")
    return tagged(response, models.replace_model(context, actor, model_id, model))


@router.delete("/models/{model_id}", status_code=204)
def delete_model(context: Conditional, actor: Caller, model_id: UUID) -> None:
    """Hide the model. It keeps its history, and can be brought back."""
    models.set_deleted(context, actor, model_id, True)


@router.post("/models/{model_id}/undelete", responses=TAGGED)
def undelete_model(
    context: AppContext, actor: Caller, model_id: UUID, response: Response
) -> ModelSummary:
    return tagged(response, models.set_deleted(context, actor, model_id, False))


@router.post("/models/{model_id}/copies", status_code=201, responses=LOCATED_AND_TAGGED)
def copy_model(
    context: AppContext,
    actor: Caller,
    model_id: UUID,
    response: Response,
    body: CopyTerms | None = None,
) -> ModelSummary:
    terms = dict(body or CopyTerms())
    return new_model(response, models.copy_model(context, actor, model_id, **terms))


@router.get("/models/{model_id}/problems")
def list_problems(opened: Opened, window: Paging) -> Page[Problem]:
    """All that a draft still lacks."""
    return window.of(problems(opened.model))


@router.get("/models/{model_id}/export.{ending}", **a_file(*FORMATS))
def export_model(
    opened: Opened, ending: Literal["json", "xml", "xdsl", "bif", "xmlbif", "net"]
) -> Response:
    """`xml` is Open-PSA.

    The header `Alphacut-Notes` is a JSON list of what the file holds differently from the model.
    """
    return exported(opened.model, ending)


@router.get("/examples")
def list_examples(_: Caller, window: Paging) -> Page[Example]:
    return window.of(examples.list_examples())


@router.post("/projects/{project_id}/examples", status_code=201, responses=LOCATED_AND_TAGGED)
def copy_example(
    context: AppContext, actor: Caller, project_id: UUID, body: ExampleChoice, response: Response
) -> ModelSummary:
    """Copy one of the examples into the project."""
    return new_model(response, examples.copy_example(context, actor, body.example, project_id))
