"""A model's diagram as a file."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from anyio import to_thread

from app.drawing.raster import to_png
from app.drawing.tree import TreeView, draw_tree
from app.errors import ConflictError, LimitError
from app.services.access import Actor
from app.services.analyses import OVERVIEW, start_job, start_overview
from app.services.context import Context
from app.services.jobs.queue import Job, wait_for
from app.services.models import OpenModel

_WAIT_SECONDS = 60


def start_figures(context: Context, actor: Actor, opened: OpenModel) -> Job:
    """For a caller who cannot wait as `diagram_file` does. The work goes on without them."""
    return start_job(context, actor, opened.id, opened.revision, OVERVIEW, {}, for_page=False)


async def diagram_file(
    context: Context,
    actor: Actor,
    opened: OpenModel,
    root: str | None,
    ending: Literal["svg", "png"],
    lit: Collection[str] = (),
    lit_as: Literal["failed", "ok"] = "failed",
) -> str | bytes:
    """The whole tree, or all below `root`. Gates whose probability cannot be had show none."""
    job = await to_thread.run_sync(lambda: start_overview(context, actor, opened, keep=True))
    job = await wait_for(context, actor, job, _WAIT_SECONDS)
    if not job.finished:
        raise ConflictError("The gates' probabilities are still being computed. Try again shortly.")
    figures = job.result["probabilities"] if job.result else {}
    view = TreeView(root, lit=frozenset(lit), lit_as=lit_as)

    def draw() -> str | bytes:
        svg = draw_tree(opened.model, replace(view, everything=True), figures, standalone=True)
        try:
            return svg if ending == "svg" else to_png(svg)
        except LimitError:
            # No picture holds all of it legibly, so it shows the top, with each fold's count.
            return to_png(draw_tree(opened.model, view, figures, standalone=True))

    return await to_thread.run_sync(draw)
