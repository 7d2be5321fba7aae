"""A model's tab "Blocks"."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Form, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from app.design.block_edits import AddBlock, BlockEdit, RemoveBlock, SetNeeded, Way
from app.design.blocks import drawn_blocks, opened_groups
from app.drawing.blocks import Place, arrangement, draw_blocks
from app.errors import ConflictError, InvalidInputError, Problem
from app.formats.source_text import read_source, write_source
from app.http.documents import blocks_download
from app.http.statuses import status_of
from app.services import blocks, editing, models
from app.services.blocks import BlockEnding
from app.services.documents.functions import functions_of_model
from app.services.documents.loop import loop_of
from app.services.editing import Saved
from app.services.jobs.queue import Job
from app.services.models import OpenModel
from app.services.texts import typed_text
from app.web.jobs import await_briefly, await_for_download
from app.web.node_fields import node_edits
from app.web.opening import Opened
from app.web.templating import link
from app.web.visits import UserVisit, Visit

router = APIRouter()

_HOME = "/models/{model_id}/blocks"


class Framing(BaseModel):
    root: str = ""
    at: str = ""
    group: str = ""
    saved: int | None = None
    """The revision that the visitor has just made, which they can undo."""


class Typed(Framing):
    do: Literal["add", "change", "remove", "undo"]
    base_revision: int
    way: Way = "series"
    label: str = ""
    probability: str = ""
    needed: str = ""
    new_label: str = ""
    new_probability: str = ""
    new_needed: str = ""
    reuse: str = ""


@router.get(_HOME)
async def blocks_page(
    visit: UserVisit,
    opened: Opened,
    root: str = "",
    at: str = "",
    group: str = "",
    saved: int | None = None,
) -> Response:
    return await _page(visit, opened, Framing(root=root, at=at, group=group, saved=saved))


@router.get(f"{_HOME}.{{ending}}")
async def download_blocks(
    visit: UserVisit, opened: Opened, ending: BlockEnding, root: str | None = None
) -> Response:
    job = await run_in_threadpool(blocks.start_figures, visit.context, visit.actor, opened, root)
    job = await await_for_download(visit, job)
    return await run_in_threadpool(blocks_download, opened, root, job, ending)


@router.post(_HOME)
async def edit_blocks(
    visit: UserVisit, opened: Opened, typed: Annotated[Typed, Form()]
) -> Response:
    try:
        saved = await run_in_threadpool(_save, visit, opened, typed)
    except (InvalidInputError, ConflictError) as error:
        prefix = "new_" * (typed.do == "add")
        problems = [Problem(one.message, field=f"{prefix}{one.field}") for one in error.problems]
        kept = typed.model_dump(exclude_unset=True)
        # Old entries keep their revision, until their author has been told of a clash.
        if typed.do != "change" or isinstance(error, ConflictError):
            del kept["base_revision"]
        return await _page(
            visit,
            opened,
            typed,
            status=status_of(error),
            problems=problems,
            typed=kept,
            conflicts=getattr(error, "conflicts", []),
        )
    place = {"at": typed.at, "group": typed.group} if typed.do in ("add", "change") else {}
    undoable = saved.revision if saved.changed and typed.do != "undo" else None
    return visit.redirect(
        link(f"/models/{opened.id}/blocks", root=typed.root, **place, saved=undoable)
    )


def _save(visit: Visit, opened: OpenModel, typed: Typed) -> Saved:
    asking = visit.context, visit.actor, opened.id
    if typed.do == "undo":
        return editing.undo_revision(*asking, typed.base_revision)
    if not typed.at:
        raise InvalidInputError("Choose a block first.")
    if typed.do != "change":
        edit = _block_edit(typed, opened.model.parameter_by_id)
        return blocks.edit_blocks(*asking, typed.base_revision, edit)
    base = models.open_model(*asking, typed.base_revision)
    node = base.model.by_id.get(typed.at)
    if node is None:
        raise InvalidInputError("The block is no longer in the model.")
    fields = {"label": typed.label}
    if node.kind == "event" and typed.probability != write_source(node.probability):
        fields["probability"] = typed.probability
    edits = node_edits(node, fields, base.snapshot.keys, base.model.parameter_by_id)
    if needed := _count(typed.needed):
        vote = SetNeeded(at=node.id, needed=needed)
        return blocks.edit_blocks(*asking, typed.base_revision, vote, edits)
    return editing.edit_model(*asking, typed.base_revision, edits)


def _block_edit(typed: Typed, parameters: Collection[str]) -> BlockEdit:
    if typed.do == "remove":
        return RemoveBlock(at=typed.at, group=typed.group or None)
    return AddBlock(
        at=typed.at,
        group=typed.group or None,
        way=typed.way,
        label=typed_text(typed.new_label, "label", required=not typed.reuse),
        probability=read_source(typed.new_probability, parameters),
        reuse=typed.reuse or None,
        needed=_count(typed.new_needed) if typed.way == "voting" else None,
    )


def _count(text: str) -> int | None:
    text = text.strip()
    if text and not (text.isdecimal() and len(text) < 7 and int(text)):
        raise InvalidInputError(Problem("Write a whole number, 1 or more.", field="needed"))
    return int(text) if text else None


async def _page(visit: Visit, opened: OpenModel, framing: Framing, **values: Any) -> Response:
    root = framing.root if framing.root in opened.model.by_id else opened.model.top
    job = None
    if root:
        job = await run_in_threadpool(
            blocks.start_figures, visit.context, visit.actor, opened, root, for_page=True
        )
        job = await await_briefly(visit, job)

    def render() -> Response:
        asking = visit.context, visit.actor
        return visit.render(
            "design/blocks.html",
            opened=opened,
            job=job,
            framing=framing,
            path=loop_of(*asking, opened.project.id, opened.id),
            functions=functions_of_model(visit.context, opened),
            **(_drawn(opened, root, job, framing) if job else {}),
            **values,
        )

    return await run_in_threadpool(render)


def _drawn(opened: OpenModel, root: str | None, job: Job, framing: Framing) -> dict[str, Any]:
    diagram = blocks.block_diagram(opened, root, job)
    pinned = opened.revision if opened.pinned else None

    def address(place: Place) -> str:
        home = f"/models/{opened.id}/blocks"
        return link(home, root=framing.root, at=place[0], group=place[1], revision=pinned)

    block = diagram.blocks.get(framing.at, diagram.blocks[diagram.root])
    groups = [one.id for one in diagram.blocks.values() if block.id in one.parts]
    group = framing.group if framing.group in groups else next(iter(groups), None)
    return {
        "diagram": diagram,
        "block": block,
        "group": group,
        "is_folded": bool(block.parts) and block.id not in opened_groups(diagram.blocks),
        "listed": [diagram.blocks[name] for name in drawn_blocks(diagram.blocks)],
        "address": address,
        "arrangement": arrangement,
        "drawing": draw_blocks(
            opened.model.name, diagram.blocks, diagram.figures, address, (block.id, group)
        ),
    }
