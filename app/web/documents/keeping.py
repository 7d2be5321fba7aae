"""The pages that both kinds of document have: lists, saving, history, settings and deleting."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Depends, Form, Response
from pydantic import BaseModel
from pydantic import Field as Constraint

from app.errors import InvalidInputError
from app.http.documents import document_stream
from app.records.edits import RecordEdit
from app.services import projects
from app.services.documents import cells, documents, editing, history, worksheets
from app.services.documents.cells import SavedCells, TypedCell
from app.services.documents.editing import SavedRecords
from app.services.documents.loop import loop_of
from app.services.documents.state import WORKSHEET, Address, Kind, OpenDocument
from app.services.editing import Saved
from app.services.views import EVERYTHING, Window
from app.web.documents.opening import document_page, opener, project_models
from app.web.visits import Field, Paging, UserVisit, Visit, visit_of

_MOST_CELLS = 20_000


class Typed(BaseModel):
    cells: list[TypedCell] = Constraint(min_length=1, max_length=_MOST_CELLS)


class Change(BaseModel):
    base_revision: int
    edit: RecordEdit


def keeping_router(kind: Kind) -> APIRouter:
    router = APIRouter()
    for add in (_add_list, _add_saving, _add_history):
        add(router, kind)
    return router


def _listing(
    visit: Visit, kind: Kind, project_id: UUID, window: Window, model: UUID | None
) -> dict[str, Any]:
    asking = visit.context, visit.actor, project_id
    found = project_models(visit, project_id)
    chosen = next((one.id for one in found if model in (None, one.id)), None)
    return {
        "kind": kind,
        "project": projects.get_project(*asking),
        "documents": documents.list_documents(*asking, kind, window),
        "deleted": documents.list_documents(*asking, kind, EVERYTHING, deleted=True).items,
        "models": found,
        "path": loop_of(*asking, chosen),
    }


def _add_list(router: APIRouter, kind: Kind) -> None:
    listed, home = f"/projects/{{project_id}}/{kind.path}", f"/{kind.path}/{{document_id}}"

    @router.get(listed)
    def list_page(
        visit: UserVisit, project_id: UUID, window: Paging, model: UUID | None = None
    ) -> Response:
        return visit.render("design/list.html", **_listing(visit, kind, project_id, window, model))

    @router.post(listed)
    def create(
        visit: UserVisit,
        project_id: UUID,
        name: Field = "",
        model_id: Annotated[UUID | None, Form()] = None,
    ) -> Response:
        asking = visit.context, visit.actor, project_id
        try:
            if kind is WORKSHEET:
                made = worksheets.create_worksheet(*asking, name, model_id)
            else:
                made = documents.create_document(*asking, kind, name)
        except InvalidInputError as error:
            values = _listing(visit, kind, project_id, Window(), model_id)
            return visit.refuse("design/list.html", error, typed={"name": name}, **values)
        return visit.redirect(f"/{kind.path}/{made.id}")

    @router.post(f"{home}/delete")
    def delete(visit: UserVisit, document_id: UUID) -> Response:
        gone = documents.set_deleted(visit.context, visit.actor, Address(kind, document_id), True)
        return visit.redirect(f"/projects/{gone.project_id}/{kind.path}")

    @router.post(f"{home}/undelete")
    def undelete(visit: UserVisit, document_id: UUID) -> Response:
        documents.set_deleted(visit.context, visit.actor, Address(kind, document_id), False)
        return visit.redirect(f"/{kind.path}/{document_id}")

    @router.get(f"{home}/settings")
    def settings(
        visit: UserVisit, opened: Annotated[OpenDocument, Depends(opener(kind))]
    ) -> Response:
        return document_page(
            visit, opened, "settings", models=project_models(visit, opened.project.id)
        )


def _add_saving(router: APIRouter, kind: Kind) -> None:
    home = f"/{kind.path}/{{document_id}}"

    @router.post(f"{home}/cells")
    def save_cells(visit: UserVisit, document_id: UUID, typed: Typed) -> SavedCells:
        return cells.save_cells(visit.context, visit.actor, Address(kind, document_id), typed.cells)

    @router.post(f"{home}/edits")
    def edit(visit: UserVisit, document_id: UUID, change: Change) -> SavedRecords:
        address = Address(kind, document_id)
        return editing.edit_document(
            visit.context, visit.actor, address, change.base_revision, [change.edit]
        )

    @router.post(f"{home}/revisions/{{number}}/undo")
    def undo(visit: UserVisit, document_id: UUID, number: int) -> Saved:
        return editing.undo_revision(visit.context, visit.actor, Address(kind, document_id), number)

    @router.get(f"{home}/changes")
    async def follow_changes(visit: UserVisit, document_id: UUID) -> Response:
        context = visit.context
        return await document_stream(
            context, lambda: visit_of(visit.request, context).actor, Address(kind, document_id)
        )


def _add_history(router: APIRouter, kind: Kind) -> None:
    home = f"/{kind.path}/{{document_id}}"

    @router.get(f"{home}/history")
    def history_page(
        visit: UserVisit,
        opened: Annotated[OpenDocument, Depends(opener(kind))],
        window: Paging,
        before: int | None = None,
        after: int | None = None,
    ) -> Response:
        asking = visit.context, visit.actor, opened.address
        revisions = history.list_revisions(*asking, window)
        comparison = history.compare(*asking, before, after)
        return document_page(visit, opened, "history", revisions=revisions, comparison=comparison)

    @router.post(f"{home}/revisions/{{number}}/restore")
    def restore(
        visit: UserVisit, document_id: UUID, number: int, latest: Annotated[int, Form()]
    ) -> Response:
        editing.restore_revision(
            visit.context.expecting([latest]), visit.actor, Address(kind, document_id), number
        )
        return visit.redirect(f"/{kind.path}/{document_id}")

    @router.post(f"{home}/revisions/{{number}}/name")
    def name_revision(
        visit: UserVisit, document_id: UUID, number: int, name: Field = ""
    ) -> Response:
        history.name_revision(visit.context, visit.actor, Address(kind, document_id), number, name)
        return visit.redirect(f"/{kind.path}/{document_id}/history?after={number}")
