"""What replies share, and how the OpenAPI document describes it."""

from typing import Any, Protocol, TypeVar
from uuid import UUID

from fastapi import Response
from fastapi.responses import StreamingResponse

from app.errors import ConflictError, Problem
from app.http.downloads import MEDIA_TYPES
from app.services.models import ModelSummary
from app.services.uploads import Preview, Upload

PREFIX = "/api/v1"

Responses = dict[int | str, dict[str, Any]]


class _HasRevision(Protocol):
    @property
    def revision(self) -> int: ...


Revised = TypeVar("Revised", bound=_HasRevision)
Previewed = TypeVar("Previewed", bound=Preview)


def header(name: str, description: str) -> dict[str, Any]:
    return {name: {"description": description, "required": True, "schema": {"type": "string"}}}


_LOCATION = header("Location", "Its address.")
_ETAG = header("ETag", "Its revision, or a panel's version: what `If-Match` takes.")

LOCATED: Responses = {201: {"headers": _LOCATION}}
TAGGED: Responses = {200: {"headers": _ETAG}}
LOCATED_AND_TAGGED: Responses = {201: {"headers": _LOCATION | _ETAG}}
A_STREAM: dict[str, Any] = {
    "response_class": StreamingResponse,
    "responses": {200: {"content": {"text/event-stream": {}}}},
}


def a_file(*endings: str, besides: Responses | None = None) -> dict[str, Any]:
    """The options of a route that gives a file with one of these endings."""
    content: dict[str, Any] = {MEDIA_TYPES[one].partition(";")[0]: {} for one in endings}
    return {"response_class": Response, "responses": {200: {"content": content}, **(besides or {})}}


def etag(revision: int) -> dict[str, str]:
    return {"ETag": f'"{revision}"'}


def location(collection: str, own_id: UUID | str) -> dict[str, str]:
    return {"Location": f"{PREFIX}/{collection}/{own_id}"}


def tagged(response: Response, revised: Revised) -> Revised:
    response.headers.update(etag(revised.revision))
    return revised


def new_model(response: Response, model: ModelSummary) -> ModelSummary:
    response.headers.update(location("models", model.id))
    return tagged(response, model)


def as_asked(upload: Upload, preview: Previewed) -> Previewed:
    """A page shows a new preview in place of an outdated import. A program would miss that."""
    if not (upload.preview or preview.stored):
        message = "Nothing was stored: things have changed since the preview. Take a new one."
        raise ConflictError(Problem(message, field="digest"))
    return preview
