"""A stored model as a block diagram: its figures, its files and its edits."""

from collections.abc import Sequence
from typing import Literal
from uuid import UUID

from sqlalchemy.orm import Session

from app.design.block_edits import BlockEdit, model_edits
from app.design.block_figures import BlockFigure
from app.design.blocks import Block, drawn_blocks, structure
from app.drawing.blocks import arrangement, draw_blocks
from app.drawing.raster import to_png
from app.errors import ConflictError, quoted
from app.formats.sheets.writing import Cell, write_csv
from app.model.edits import Edit, UpdateNode
from app.model.nodes import Gate
from app.model.snapshot import Snapshot
from app.services.access import Actor
from app.services.analyses import model_of, start_job
from app.services.context import Context
from app.services.editing import Saved, edit_model
from app.services.jobs import design_work
from app.services.jobs.queue import Job, Kind
from app.services.jobs.sandbox import Call
from app.services.models import OpenModel
from app.services.views import View
from app.store.jobs import JobRow

BlockEnding = Literal["svg", "png", "csv"]


class BlockDiagram(View):
    revision: int
    root: str
    blocks: dict[str, Block]
    figures: dict[str, BlockFigure]
    """Of the blocks that one drawing shows. Ask with a deeper `root` for the rest."""
    error: str | None
    """Why there are no figures."""


def start_figures(
    context: Context, actor: Actor, opened: OpenModel, root: str | None, *, for_page: bool = False
) -> Job:
    arguments = {"root": next(iter(structure(opened.model, root)))}
    return start_job(context, actor, opened.id, opened.revision, BLOCKS, arguments, for_page)


def block_diagram(opened: OpenModel, root: str | None, job: Job) -> BlockDiagram:
    blocks = structure(opened.model, root)
    return BlockDiagram(
        revision=opened.revision,
        root=next(iter(blocks)),
        blocks=blocks,
        figures=job.result["figures"] if job.result else {},
        error=str(job.error) if job.error else None,
    )


def block_file(opened: OpenModel, root: str | None, job: Job, ending: BlockEnding) -> str | bytes:
    if not job.finished:
        raise job.refusal
    diagram = block_diagram(opened, root, job)
    if ending == "csv":
        headings = ["Id", "Label", "Arrangement", "Shared", "Reliability", "Failure probability"]
        headings += ["Accuracy", "Reliability low", "Reliability high", "Band accuracy", "Note"]
        return write_csv(headings, (_cells(diagram, name) for name in drawn_blocks(diagram.blocks)))
    svg = draw_blocks(opened.model.name, diagram.blocks, diagram.figures)
    return svg if ending == "svg" else to_png(svg)


def edit_blocks(
    context: Context,
    actor: Actor,
    model_id: UUID,
    base_revision: int,
    edit: BlockEdit,
    further: Sequence[Edit] = (),
) -> Saved:
    """Like any edit of the model, it is merged with colleagues' changes."""

    def plan(base: Snapshot, latest: Snapshot) -> list[Edit]:
        edits = model_edits(base.model, edit, reserved=latest.keys)
        _require_arrangement(base, latest, edit, edits)
        return [*edits, *further]

    return edit_model(context, actor, model_id, base_revision, plan)


def _require_arrangement(
    base: Snapshot, latest: Snapshot, edit: BlockEdit, edits: Sequence[Edit]
) -> None:
    """Gates merge by their inputs, but a block must keep the meaning with which it was added.

    One added in series would else end in parallel, where a colleague has turned its gate to AND.
    """
    rearranged = {one.id for one in edits if isinstance(one, UpdateNode)}
    for name in (edit.at, *base.model.outputs[edit.at]):
        then, now = base.model.by_id[name], latest.by_key.get(base.keys[name])
        if not isinstance(then, Gate) or not isinstance(now, Gate):
            continue
        parts = {base.keys[one] for one in then.inputs}, {latest.keys[one] for one in now.inputs}
        counts = name in rearranged or then.logic == "atleast"
        if (then.logic, then.min) != (now.logic, now.min) or (counts and parts[0] != parts[1]):
            raise ConflictError(
                f"The group {quoted(now.title)} was changed meanwhile. Look at it, and try again."
            )


def _cells(diagram: BlockDiagram, name: str) -> list[Cell]:
    block, figure = diagram.blocks[name], diagram.figures.get(name)
    cells: list[Cell] = [name, block.label, arrangement(block), "yes" * block.shared]
    if figure is None:
        return [*cells, *[None] * 6, block.reason or diagram.error]
    ends = (
        (figure.band.reliability_low, figure.band.reliability_high) if figure.band else (None, None)
    )
    cells += [figure.reliability, figure.probability, figure.accuracy, *ends]
    return [*cells, figure.band_accuracy, figure.note or block.reason]


def _call(context: Context, db: Session, job: JobRow) -> Call:
    return Call(design_work.blocks, (model_of(context, db, job), job.arguments["root"]))


BLOCKS = Kind("blocks", _call)
