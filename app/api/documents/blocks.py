"""Routes for a model as a reliability block diagram."""

from typing import get_args
from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from app.api.parameters import Body, Caller, Conditional, Opened
from app.api.replies import TAGGED, a_file, tagged
from app.api.waiting import PENDING, Work
from app.design.block_edits import BlockEdit
from app.http.documents import blocks_download
from app.services import blocks
from app.services.blocks import BlockDiagram, BlockEnding
from app.services.editing import Saved

router = APIRouter(tags=["blocks"])


class BlockChange(Body):
    base_revision: int
    edit: BlockEdit


@router.get("/models/{model_id}/blocks", response_model=BlockDiagram, responses=PENDING)
async def get_blocks(
    work: Work, opened: Opened, root: str | None = None
) -> Response | BlockDiagram:
    """The blocks and groups of the top or of `root`, with their reliabilities and bands."""
    job = await work.needed(blocks.start_figures, opened, root)
    if not job.finished:
        return work.later(revision=opened.revision)
    return await run_in_threadpool(blocks.block_diagram, opened, root, job)


@router.get("/models/{model_id}/blocks.{ending}", **a_file(*get_args(BlockEnding), besides=PENDING))
async def get_blocks_file(
    work: Work, opened: Opened, ending: BlockEnding, root: str | None = None
) -> Response:
    job = await work.needed(blocks.start_figures, opened, root)
    if not job.finished:
        return work.later(revision=opened.revision)
    return await run_in_threadpool(blocks_download, opened, root, job, ending)


@router.post("/models/{model_id}/blocks", responses=TAGGED)
def edit_blocks(
    context: Conditional, actor: Caller, model_id: UUID, body: BlockChange, response: Response
) -> Saved:
    """Add or remove a block, or set how many a group needs, as one revision of the model."""
    return tagged(
        response, blocks.edit_blocks(context, actor, model_id, body.base_revision, body.edit)
    )
