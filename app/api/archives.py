"""Routes that export and import a whole project."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response, UploadFile

from app.api.parameters import Caller
from app.api.replies import LOCATED, a_file, location
from app.http.downloads import download
from app.http.requests import AppContext
from app.services.archives import projects
from app.services.projects import Project

router = APIRouter(tags=["projects"])


@router.get("/projects/{project_id}/export.zip", **a_file("zip"))
def export_project(context: AppContext, actor: Caller, project_id: UUID) -> Response:
    """The whole project with its history, without members and links. Only for its owners."""
    name, content = projects.export_project(context, actor, project_id)
    return download(content, name, "zip")


@router.post("/project-imports", status_code=201, responses=LOCATED)
def import_project(
    context: AppContext,
    actor: Caller,
    response: Response,
    file: UploadFile,
    name: Annotated[str, Form()] = "",
) -> Project:
    """A new project from an exported one, by default under its old name. The caller owns it."""
    project = projects.import_project(context, actor, file.file.read(), name)
    response.headers.update(location("projects", project.id))
    return project
