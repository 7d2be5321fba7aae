"""All routes of the API."""

from typing import Any

from fastapi import APIRouter, FastAPI, Request

from app.api import (
    account,
    administration,
    analyses,
    archives,
    comments,
    editing,
    jobs,
    learning,
    models,
    panels,
    projects,
    ratings,
    reports,
    scenarios,
    sheets,
    team,
)
from app.api.description import describe
from app.api.documents import routes as design_loop
from app.api.problems import RESPONSES
from app.api.replies import PREFIX
from app.formats.model_file import model_schema
from app.http.requests import AppContext
from app.services.context import check_health

_versioned = APIRouter(prefix=PREFIX, responses=RESPONSES)
for _subject in (
    account,
    administration,
    archives,
    projects,
    team,
    models,
    analyses,
    editing,
    comments,
    jobs,
    learning,
    panels,
    ratings,
    scenarios,
    sheets,
    reports,
):
    _versioned.include_router(_subject.router)
_versioned.include_router(design_loop.router)

router = APIRouter(generate_unique_id_function=lambda route: route.name)
router.include_router(_versioned)


@router.get("/healthz", tags=["server"], responses=RESPONSES)
def health(context: AppContext) -> dict[str, str]:
    """200 while the server reaches its database, and else 503. Needs no token."""
    check_health(context)
    return {"status": "ok"}


@router.get(f"{PREFIX}/model.schema.json", tags=["server"])
def get_model_schema() -> dict[str, Any]:
    """The JSON Schema of the model file. Needs no token."""
    return model_schema()


@router.get("/openapi.json", include_in_schema=False)
@router.get(f"{PREFIX}/openapi.json", include_in_schema=False)
def openapi(request: Request) -> dict[str, Any]:
    app: FastAPI = request.app
    app.openapi_schema = app.openapi_schema or describe(app)
    return app.openapi_schema
