"""A worksheet's results: its priorities at once, and what its tree says of them as a job."""

from sqlalchemy.orm import Session

from app.drawing.priorities import rank_span, ranking_chart
from app.drawing.raster import to_png
from app.fmea.priorities import Assessed, assess, by_rank
from app.fmea.ties import Disagreement, EventImportance, Gain, TreeFigures, disagreements
from app.fmea.worksheet import entries
from app.formats.sheets.writing import Cell, write_csv
from app.services.access import Actor
from app.services.analyses import model_of, start_job
from app.services.context import Context
from app.services.documents.state import OpenDocument
from app.services.jobs import design_work
from app.services.jobs.queue import Job, Kind
from app.services.jobs.sandbox import Call
from app.services.views import View
from app.store.jobs import JobRow


class TiedRow(Assessed):
    event: str | None
    """The id of its event in the tree."""
    event_is_gone: bool
    importance: EventImportance | None
    disagreement: Disagreement | None
    gains: dict[str, Gain]
    """By the key of each action that has a new probability."""


class TreeStanding(View):
    revision: int
    probability: float
    reliability: float
    together: Gain | None
    """With the new probabilities of all actions that are not dropped."""
    cautions: tuple[str, ...]


class Assessment(View):
    revision: int
    alpha: float
    rows: list[TiedRow]
    """In the worksheet's order."""
    tree: TreeStanding | None
    tree_error: str | None
    """Why the tree gives no figures."""


def start_tree_figures(
    context: Context, actor: Actor, opened: OpenDocument, *, for_page: bool = False
) -> Job | None:
    """None where no row is linked to an event."""
    found, tree = entries(opened.records), opened.tree
    events = {one.key: event for one in found if (event := opened.event_id(one.row.event))}
    if not events or tree is None:
        return None
    arguments = {"asked": design_work.asked_of_tree(tree.snapshot.model, found, events)}
    return start_job(context, actor, tree.id, tree.revision, TREE_FIGURES, arguments, for_page)


def assessment(opened: OpenDocument, alpha: float, job: Job | None = None) -> Assessment:
    found = entries(opened.records)
    rows = assess(found, alpha)
    figures = TreeFigures.model_validate(job.result) if job and job.result else None
    events = {one.key: opened.event_id(one.row.event) for one in found}
    known = figures.importance if figures else {}
    importance = {key: known[event] for key, event in events.items() if event in known}
    flags = disagreements(
        {
            row.key: (row.mean, share)
            for row in rows
            if row.mean and row.key in importance
            if (share := importance[row.key].fussell_vesely) is not None
        }
    )
    gains = figures.gains if figures else {}
    tied = [
        TiedRow(
            **dict(row),
            event=events[row.key],
            event_is_gone=bool(entry.row.event) and not events[row.key],
            importance=importance.get(row.key),
            disagreement=flags.get(row.key),
            gains={key: gains[key] for key in entry.actions if key in gains},
        )
        for row, entry in zip(rows, found, strict=True)
    ]
    tree = None
    if figures and opened.tree:
        tree = TreeStanding.model_validate(dict(figures) | {"revision": opened.tree.revision})
    error = str(job.error) if job and job.error else None
    return Assessment(revision=opened.revision, alpha=alpha, rows=tied, tree=tree, tree_error=error)


def chart_file(opened: OpenDocument, alpha: float, ending: str) -> str | bytes:
    svg = ranking_chart(assess(entries(opened.records), alpha), alpha, standalone=True)
    return svg if ending == "svg" else to_png(svg)


def ranking_csv(found: Assessment) -> bytes:
    points = [f"RPN {point}" for point in ("low", "middle", "high")]
    headings = ["Rank", "Row", "Title", *points, "Mean", "Alpha", "Cut low", "Cut high"]
    headings += ["Could rank", "High severity", *(f"{point} after" for point in points)]
    headings += ["Event", "Fussell-Vesely", "Birnbaum", "Disagreement", "Greatest gain"]
    rows = {row.key: row for row in found.rows}
    return write_csv(headings, (_cells(rows[one.key], found.alpha) for one in by_rank(found.rows)))


def _cells(row: TiedRow, alpha: float) -> list[Cell]:
    none, weight = (None, None, None), row.importance
    return [
        *(row.rank, row.number, row.title, *(row.rpn or none), row.mean, alpha),
        *(row.cut or none[:2]),
        *(rank_span(row), "yes" * row.critical, *((row.after and row.after.rpn) or none)),
        *(row.event, *((weight.fussell_vesely, weight.birnbaum) if weight else none[:2])),
        *(row.disagreement, max((one.gain for one in row.gains.values()), default=None)),
    ]


def _call(context: Context, db: Session, job: JobRow) -> Call:
    return Call(design_work.worksheet, (model_of(context, db, job), job.arguments["asked"]))


TREE_FIGURES = Kind("worksheet", _call)
