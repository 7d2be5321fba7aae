"""A model's diagram as a file."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from app.drawing.raster import to_png
from app.drawing.tree import TreeView, draw_tree
from app.errors import LimitError
from app.services.access import Actor
from app.services.analyses import OVERVIEW, start_job
from app.services.context import Context
from app.services.jobs.queue import Job
from app.services.models import OpenModel


def start_figures(context: Context, actor: Actor, opened: OpenModel) -> Job:
    """For a caller who may come back much later. The work goes on without them."""
    return start_job(context, actor, opened.id, opened.revision, OVERVIEW, {}, for_page=False)


def diagram_file(
    opened: OpenModel,
    job: Job,
    root: str | None,
    ending: Literal["svg", "png"],
    lit: Collection[str] = (),
    lit_as: Literal["failed", "ok"] = "failed",
) -> str | bytes:
    """The whole tree, or all below `root`. Gates whose probability cannot be had show none."""
    if not job.finished:
        raise job.refusal
    figures = job.result["probabilities"] if job.result else {}
    view = TreeView(root, lit=frozenset(lit), lit_as=lit_as)
    svg = draw_tree(opened.model, replace(view, everything=True), figures, standalone=True)
    try:
        return svg if ending == "svg" else to_png(svg)
    except LimitError:
        # No picture holds all of it legibly, so it shows the top, with each fold's count.
        return to_png(draw_tree(opened.model, view, figures, standalone=True))
