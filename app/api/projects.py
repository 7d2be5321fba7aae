"""Routes of projects."""

from uuid import UUID

from fastapi import APIRouter, Response

from app.api.parameters import Caller, Named, Paging
from app.api.replies import LOCATED, location
from app.http.requests import AppContext
from app.services import projects
from app.services.projects import ListedProject, Project
from app.services.views import Page

router = APIRouter(tags=["projects"])


@router.get("/projects")
def list_projects(
    context: AppContext, actor: Caller, window: Paging, deleted: bool = False
) -> Page[ListedProject]:
    """The projects of which the caller is a member; with `deleted`, those they can bring back."""
    return projects.list_projects(context, actor, window, deleted=deleted)


@router.post("/projects", status_code=201, responses=LOCATED)
def create_project(context: AppContext, actor: Caller, body: Named, response: Response) -> Project:
    """The caller becomes its owner."""
    project = projects.create_project(context, actor, body.name)
    response.headers.update(location("projects", project.id))
    return project


@router.get("/projects/{project_id}")
def get_project(context: AppContext, actor: Caller, project_id: UUID) -> Project:
    return projects.get_project(context, actor, project_id)


@router.patch("/projects/{project_id}")
def rename_project(context: AppContext, actor: Caller, project_id: UUID, body: Named) -> Project:
    return projects.rename_project(context, actor, project_id, body.name)


@router.delete("/projects/{project_id}", status_code=204)
def delete_project(context: AppContext, actor: Caller, project_id: UUID) -> None:
    """Hide the project and all in it. One of its owners can bring it back."""
    projects.set_deleted(context, actor, project_id, True)


@router.post("/projects/{project_id}/undelete")
def undelete_project(context: AppContext, actor: Caller, project_id: UUID) -> Project:
    return projects.set_deleted(context, actor, project_id, False)
