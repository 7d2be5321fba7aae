"""Exporting and importing a whole project."""

from uuid import UUID

from fastapi import APIRouter, Response, UploadFile

from app.errors import InvalidInputError, LimitError, ThrottledError
from app.http.downloads import download
from app.services.archives import projects
from app.web.visits import Field, UserVisit

router = APIRouter()

_FORM = "projects/import_project.html"


@router.get("/projects/{project_id}/export.zip")
def export_project(visit: UserVisit, project_id: UUID) -> Response:
    name, content = projects.export_project(visit.context, visit.actor, project_id)
    return download(content, name, "zip")


@router.get("/import-project")
def import_form(visit: UserVisit) -> Response:
    return visit.render(_FORM, max_upload_mb=visit.context.settings.max_upload_mb)


@router.post("/import-project")
def import_project(visit: UserVisit, file: UploadFile | None = None, name: Field = "") -> Response:
    content = file.file.read() if file else b""
    try:
        project = projects.import_project(visit.context, visit.actor, content, name)
    except (InvalidInputError, LimitError, ThrottledError) as error:
        limit = visit.context.settings.max_upload_mb
        return visit.refuse(_FORM, error, typed={"name": name}, max_upload_mb=limit)
    return visit.redirect(f"/projects/{project.id}")
