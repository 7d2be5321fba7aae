"""The parts of a request that many routes take."""

import re
from typing import Annotated, Any
from uuid import UUID

from fastapi import Depends, Header, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict

from app.errors import UnauthenticatedError
from app.formats.model_file import read_model_file
from app.http.requests import AppContext
from app.model.document import Model
from app.services import models, tokens
from app.services.access import Actor
from app.services.context import Context
from app.services.models import OpenModel
from app.services.views import Window

_LARGEST_OFFSET = 2**31 - 1
# A proxy that compresses replies marks the tag as weak, or appends the encoding.
_TAG = re.compile(r'(?:W/)?"?([0-9]{1,10})(?:-(?:gzip|br|zstd))?"?')

Revision = Annotated[int | None, Query(description="By default the latest.")]
RoundNumber = Annotated[int | None, Query(alias="round", description="By default the latest.")]

_bearer = HTTPBearer(auto_error=False, description="From the account page or `alphacut token add`.")


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Named(Body):
    name: str


async def _token(
    context: AppContext,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> str:
    if credentials is None:
        raise UnauthenticatedError("Send an API token as `Authorization: Bearer TOKEN`.")
    context.request_rates.count(credentials.credentials)
    return credentials.credentials


Token = Annotated[str, Depends(_token)]


def _caller(request: Request, context: AppContext, token: Token) -> Actor:
    actor = tokens.token_actor(context, token)
    request.state.actor_id = actor.id
    return actor


Caller = Annotated[Actor, Depends(_caller)]


def _opened(
    context: AppContext, actor: Caller, model_id: UUID, revision: Revision = None
) -> OpenModel:
    return models.open_model(context, actor, model_id, revision)


async def _conditional(
    context: AppContext,
    request: Request,
    _: Annotated[
        str, Header(alias="If-Match", description="The `ETag` that you last saw. If stale, 412.")
    ] = "",
) -> Context:
    named = ",".join(request.headers.getlist("if-match"))
    if named.strip() in ("", "*"):
        return context
    tags = (_TAG.fullmatch(tag.strip()) for tag in named.split(","))
    return context.expecting([int(tag[1]) for tag in tags if tag])


async def _window(
    limit: Annotated[int, Query(ge=1, le=500)] = 50,
    offset: Annotated[int, Query(ge=0, le=_LARGEST_OFFSET)] = 0,
) -> Window:
    return Window(limit, offset)


async def _content(request: Request) -> bytes:
    return await request.body()


def _model_file(_: Caller, content: Annotated[bytes, Depends(_content)]) -> Model:
    return read_model_file(content)


Opened = Annotated[OpenModel, Depends(_opened)]
Conditional = Annotated[Context, Depends(_conditional)]
"""For a route that changes a model, a document or a panel: it honours `If-Match`."""
Paging = Annotated[Window, Depends(_window)]
ModelFile = Annotated[Model, Depends(_model_file)]
"""Read by the model's own reader, which names the node of each error."""

MODEL_FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Model"}}},
    }
}
