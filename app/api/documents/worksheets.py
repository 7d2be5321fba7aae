"""Routes for FMEA worksheets."""

from typing import Annotated, Literal, get_args
from uuid import UUID

from fastapi import APIRouter, Depends, Form, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field, JsonValue

from app.api.documents.keeping import keeping_router, new_document, opener
from app.api.parameters import Body, Caller, Conditional, Named, Paging, Revision, Token
from app.api.replies import LOCATED, LOCATED_AND_TAGGED, TAGGED, a_file, as_asked, location, tagged
from app.api.waiting import PENDING, Work
from app.errors import ConflictError
from app.fmea.priorities import DEFAULT_ALPHA
from app.fmea.scales import SCALES, Factor, Triangle
from app.http.documents import Alpha, ColumnMapping, RankingEnding, ranking_download
from app.http.downloads import download
from app.http.requests import AppContext
from app.http.sheets import SheetEnding, SheetUpload
from app.records.edits import RecordEdit
from app.services.documents import assessment, editing, votes, worksheets
from app.services.documents.assessment import Assessment
from app.services.documents.editing import SavedRecords
from app.services.documents.state import (
    WORKSHEET,
    Address,
    DocumentSummary,
    OpenDocument,
    open_document,
)
from app.services.documents.votes import Ballot, Poll
from app.services.documents.worksheets import WorksheetPreview
from app.services.editing import MOST_EDITS, Saved
from app.services.views import Page

router = APIRouter(tags=["worksheets"])
router.include_router(keeping_router(WORKSHEET))

_HOME = "/worksheets/{document_id}"
Worksheet = Annotated[OpenDocument, Depends(opener(WORKSHEET))]


def _with_tree(
    context: AppContext,
    actor: Caller,
    document_id: UUID,
    revision: Revision = None,
    tree_revision: Revision = None,
) -> OpenDocument:
    return open_document(context, actor, Address(WORKSHEET, document_id), revision, tree_revision)


WithTree = Annotated[OpenDocument, Depends(_with_tree)]


class NewWorksheet(Named):
    model_id: UUID | None = None
    """Its tree. Without `rows`, each of its events gets a linked row."""
    rows: list[dict[str, JsonValue]] | None = Field(default=None, max_length=MOST_EDITS)
    """The fields of each row."""


class WorksheetEdits(Body):
    base_revision: int
    edits: list[RecordEdit] = Field(min_length=1, max_length=MOST_EDITS)


class PollApplication(Body):
    digest: str | None = None
    """That of the poll as it was read. If the means have changed since, 409."""


class ScaleTerm(Body):
    point: int
    name: str
    description: str
    triangle: Triangle


class Vote(Body):
    rating: str | float | tuple[float, float, float]
    """A number, a triangle or a term. An empty text takes the vote back."""


class GivenVote(Vote):
    wording: str | None = None
    """That of the question as it was read. If the question has changed since, 409."""


@router.get("/worksheet-scales")
def get_worksheet_scales(_: Caller) -> dict[Factor, list[ScaleTerm]]:
    """The described terms of the three ten-point scales."""
    return {
        factor: [ScaleTerm(**term._asdict(), triangle=term.triangle) for term in terms]
        for factor, terms in SCALES.items()
    }


@router.post("/projects/{project_id}/worksheets", status_code=201, responses=LOCATED_AND_TAGGED)
def create_worksheet(
    context: AppContext, actor: Caller, project_id: UUID, body: NewWorksheet, response: Response
) -> DocumentSummary:
    made = worksheets.create_worksheet(
        context, actor, project_id, body.name, body.model_id, body.rows
    )
    return new_document(response, WORKSHEET, made)


@router.post(
    "/projects/{project_id}/worksheets/imports",
    status_code=201,
    responses={200: {"model": WorksheetPreview}, **LOCATED},
)
def import_worksheet(
    context: AppContext,
    actor: Caller,
    project_id: UUID,
    upload: SheetUpload,
    mapping: ColumnMapping,
    response: Response,
    name: Annotated[str, Form()] = "",
    model_id: Annotated[UUID | None, Form(description="The tree of its events.")] = None,
) -> WorksheetPreview:
    """A new worksheet from a sheet. With `preview`, 200 and nothing stored."""
    preview = worksheets.import_worksheet(
        context, actor, project_id, upload, mapping, name, model_id
    )
    if preview.id:
        response.headers.update(location(WORKSHEET.path, preview.id))
    else:
        response.status_code = 200
    return as_asked(upload, preview)


@router.post(f"{_HOME}/imports")
def import_rows(
    context: Conditional,
    actor: Caller,
    document_id: UUID,
    upload: SheetUpload,
    mapping: ColumnMapping,
    mode: Annotated[Literal["append", "replace"], Form()] = "append",
) -> WorksheetPreview:
    """One revision or, with `preview`, none."""
    address = Address(WORKSHEET, document_id)
    return as_asked(upload, worksheets.import_rows(context, actor, address, upload, mapping, mode))


@router.post(f"{_HOME}/edits", responses=TAGGED)
def edit_worksheet(
    context: Conditional, actor: Caller, document_id: UUID, body: WorksheetEdits, response: Response
) -> SavedRecords:
    """One revision, or nothing. A change to a field that someone else has changed is a 409."""
    address = Address(WORKSHEET, document_id)
    saved = editing.edit_document(context, actor, address, body.base_revision, body.edits)
    return tagged(response, saved)


@router.post(f"{_HOME}/events", responses=TAGGED)
def add_missing_events(
    context: Conditional, actor: Caller, document_id: UUID, response: Response
) -> Saved:
    """Add a linked row for each event of the tree that has none."""
    address = Address(WORKSHEET, document_id)
    return tagged(response, worksheets.add_missing_events(context, actor, address))


@router.get(f"{_HOME}/results", response_model=Assessment, responses=PENDING)
async def get_worksheet_results(
    work: Work, opened: WithTree, alpha: Alpha = DEFAULT_ALPHA
) -> Response | Assessment:
    """Each row's priority, with its event's importance and its actions' gains."""
    job = await work.needed(assessment.start_tree_figures, opened)
    if job and not job.finished:
        return _later(work, opened)
    return await run_in_threadpool(assessment.assessment, opened, alpha, job)


@router.get(f"{_HOME}/ranking.{{ending}}", **a_file(*get_args(RankingEnding), besides=PENDING))
async def get_ranking_file(
    work: Work, opened: WithTree, ending: RankingEnding, alpha: Alpha = DEFAULT_ALPHA
) -> Response:
    job = await work.needed(assessment.start_tree_figures, opened) if ending == "csv" else None
    if job and not job.finished:
        return _later(work, opened)
    return await run_in_threadpool(ranking_download, opened, alpha, job, ending)


def _later(work: Work, opened: OpenDocument) -> Response:
    tree = opened.tree
    return work.later(revision=opened.revision, tree_revision=tree.revision if tree else None)


@router.get(f"{_HOME}/worksheet.{{ending}}", **a_file("csv", "xlsx"))
def get_worksheet_file(opened: Worksheet, ending: SheetEnding) -> Response:
    """It imports back unchanged."""
    return download(worksheets.worksheet_file(opened, ending), opened.name, ending)


@router.get(f"{_HOME}/panel")
def get_poll(context: AppContext, actor: Caller, document_id: UUID) -> Poll:
    """The experts' votes on each rating that says `panel`, and their mean by weight."""
    poll = votes.read_poll(context, actor, Address(WORKSHEET, document_id))
    if poll is None:
        raise ConflictError("The worksheet has no panel. Set `panel_id` in its header.")
    return poll


@router.post(f"{_HOME}/panel/ask", responses=TAGGED)
def ask_panel(context: Conditional, actor: Caller, document_id: UUID, response: Response) -> Saved:
    """Set every empty rating to `panel`."""
    return tagged(response, votes.ask_panel(context, actor, Address(WORKSHEET, document_id)))


@router.post(f"{_HOME}/panel/apply", responses=TAGGED)
def apply_poll(
    context: Conditional,
    actor: Caller,
    document_id: UUID,
    response: Response,
    body: PollApplication | None = None,
) -> Saved:
    """Write the panel's means into the worksheet."""
    address, seen = Address(WORKSHEET, document_id), body.digest if body else None
    return tagged(response, votes.apply_poll(context, actor, address, seen))


@router.get("/worksheet-questionnaires")
def list_ballots(context: AppContext, token: Token, window: Paging) -> Page[Ballot]:
    """What worksheets ask of the expert whose link's token is the bearer token."""
    return window.of(votes.list_ballots(context, token))


@router.put("/worksheet-questionnaires/{document_id}/{row}/{factor}")
def cast_vote(
    context: AppContext, token: Token, document_id: UUID, row: str, factor: Factor, body: GivenVote
) -> Vote:
    text = str(body.rating)
    return Vote(
        rating=votes.cast_vote(context, token, document_id, row, factor, text, body.wording)
    )
