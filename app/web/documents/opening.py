"""The document that a page is about, and what each of its pages shows around it."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any
from uuid import UUID

from fastapi import Depends, Response

from app.fmea.scales import QUESTIONS, SCALES
from app.records.records import HEADER
from app.services import models
from app.services.documents import functions, votes
from app.services.documents.loop import loop_of
from app.services.documents.state import (
    FUNCTIONS,
    WORKSHEET,
    Address,
    Kind,
    OpenDocument,
    open_document,
)
from app.services.documents.texts import cell_texts
from app.services.models import ModelSummary
from app.services.views import EVERYTHING
from app.web.visits import UserVisit, Visit

SCALE_WORDS = {"scales": SCALES, "questions": QUESTIONS}


def opener(kind: Kind) -> Callable[..., OpenDocument]:
    def opened(visit: UserVisit, document_id: UUID, revision: int | None = None) -> OpenDocument:
        return open_document(visit.context, visit.actor, Address(kind, document_id), revision)

    return opened


Worksheet = Annotated[OpenDocument, Depends(opener(WORKSHEET))]
Diagram = Annotated[OpenDocument, Depends(opener(FUNCTIONS))]


def document_page(
    visit: Visit, opened: OpenDocument, template: str, status: int = 200, **values: Any
) -> Response:
    asking = visit.context, visit.actor
    if opened.address.kind is WORKSHEET:
        model_id, own = opened.tree and opened.tree.id, "worksheet_id"
        has_panel = getattr(opened.records[HEADER], "panel_id", None)
        if has_panel and "poll" not in values and not opened.pinned:
            values["poll"] = votes.read_poll(*asking, opened.address)
    else:
        gates = (g for one in functions.coverage(*asking, opened) for g in one.gates)
        model_id, own = next((gate.model_id for gate in gates), None), "diagram_id"
    loop = loop_of(*asking, opened.project.id, model_id or None).model_copy(
        update={own: opened.address.id}
    )
    texts = partial(cell_texts, opened)
    return visit.render(
        f"design/{template}.html",
        status,
        doc=opened,
        path=loop,
        texts=texts,
        **SCALE_WORDS,
        **values,
    )


def project_models(visit: Visit, project_id: UUID) -> list[ModelSummary]:
    return models.list_models(visit.context, visit.actor, project_id, EVERYTHING).items
