"""The routes that both kinds of document have: lists, content, history and deleting."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Depends, Response
from fastapi.routing import APIRoute

from app.api.parameters import Caller, Conditional, Named, Paging, Revision, Token
from app.api.replies import A_STREAM, TAGGED, location, tagged
from app.http.documents import document_stream
from app.http.requests import AppContext
from app.records.records import HEADER, children
from app.services import tokens
from app.services.documents import documents, editing, history
from app.services.documents.history import RecordComparison
from app.services.documents.state import Address, DocumentSummary, Kind, OpenDocument, open_document
from app.services.editing import Saved
from app.services.history import Revision as RevisionView
from app.services.views import Page


class DocumentContent(DocumentSummary):
    header: dict[str, Any]
    records: list[dict[str, Any]]
    """Each with its `key`, `type` and `parent`, in order, and before those under it."""


def opener(kind: Kind) -> Callable[..., OpenDocument]:
    def opened(
        context: AppContext, actor: Caller, document_id: UUID, revision: Revision = None
    ) -> OpenDocument:
        return open_document(context, actor, Address(kind, document_id), revision)

    return opened


def new_document(response: Response, kind: Kind, made: DocumentSummary) -> DocumentSummary:
    response.headers.update(location(kind.path, made.id))
    return tagged(response, made)


def keeping_router(kind: Kind) -> APIRouter:
    def operation(route: APIRoute) -> str:
        return route.name.replace("document", kind.path.removesuffix("s").replace("-", "_"))

    router = APIRouter(generate_unique_id_function=operation)
    _add_content(router, kind)
    _add_history(router, kind)
    return router


def _add_content(router: APIRouter, kind: Kind) -> None:
    home = f"/{kind.path}/{{document_id}}"

    @router.get(f"/projects/{{project_id}}/{kind.path}")
    def list_documents(
        context: AppContext, actor: Caller, project_id: UUID, window: Paging, deleted: bool = False
    ) -> Page[DocumentSummary]:
        return documents.list_documents(context, actor, project_id, kind, window, deleted=deleted)

    @router.get(home, responses=TAGGED)
    def get_document(
        opened: Annotated[OpenDocument, Depends(opener(kind))], response: Response
    ) -> DocumentContent:
        """With its revision as the `ETag`."""
        under, records = children(opened.records), []
        waiting = under[None][::-1]
        while waiting:
            key = waiting.pop()
            records.append({"key": key, **opened.shown(opened.records[key])})
            waiting += under[key][::-1]
        header = opened.records[HEADER].model_dump(
            mode="json", exclude={"type", "parent", "position"}
        )
        summary = dict(opened.summary) | {"revision": opened.revision, "name": opened.name}
        return tagged(response, DocumentContent(**summary, header=header, records=records))

    @router.delete(home, status_code=204)
    def delete_document(context: Conditional, actor: Caller, document_id: UUID) -> None:
        """Hides it, with its history."""
        documents.set_deleted(context, actor, Address(kind, document_id), True)

    @router.post(f"{home}/undelete", responses=TAGGED)
    def undelete_document(
        context: AppContext, actor: Caller, document_id: UUID, response: Response
    ) -> DocumentSummary:
        address = Address(kind, document_id)
        return tagged(response, documents.set_deleted(context, actor, address, False))

    @router.get(f"{home}/changes", **A_STREAM)
    async def follow_document_changes(
        context: AppContext, _: Caller, token: Token, document_id: UUID
    ) -> Response:
        """Server-sent events: the latest revision now, and again after each change."""
        identify = partial(tokens.token_actor, context, token)
        return await document_stream(context, identify, Address(kind, document_id))


def _add_history(router: APIRouter, kind: Kind) -> None:
    home = f"/{kind.path}/{{document_id}}"

    @router.get(f"{home}/revisions")
    def list_document_revisions(
        context: AppContext, actor: Caller, document_id: UUID, window: Paging
    ) -> Page[RevisionView]:
        return history.list_revisions(context, actor, Address(kind, document_id), window)

    @router.patch(f"{home}/revisions/{{number}}")
    def name_document_revision(
        context: AppContext, actor: Caller, document_id: UUID, number: int, body: Named
    ) -> RevisionView:
        return history.name_revision(context, actor, Address(kind, document_id), number, body.name)

    @router.post(f"{home}/revisions/{{number}}/undo", responses=TAGGED)
    def undo_document_revision(
        context: Conditional, actor: Caller, document_id: UUID, number: int, response: Response
    ) -> Saved:
        """Take back what this revision did, and keep all later changes."""
        address = Address(kind, document_id)
        return tagged(response, editing.undo_revision(context, actor, address, number))

    @router.post(f"{home}/revisions/{{number}}/restore", responses=TAGGED)
    def restore_document_revision(
        context: Conditional,
        actor: Caller,
        document_id: UUID,
        number: int,
        response: Response,
    ) -> Saved:
        """Add a revision with this one's content."""
        address = Address(kind, document_id)
        return tagged(response, editing.restore_revision(context, actor, address, number))

    @router.get(f"{home}/comparison")
    def compare_document_revisions(
        context: AppContext,
        actor: Caller,
        document_id: UUID,
        before: int | None = None,
        after: int | None = None,
    ) -> RecordComparison:
        return history.compare(context, actor, Address(kind, document_id), before, after)
