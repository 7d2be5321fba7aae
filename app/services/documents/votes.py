"""A worksheet's ratings from a panel: its experts and their weights, each on their own link."""

import hashlib
from collections.abc import Iterator
from uuid import UUID

from pydantic import computed_field
from sqlalchemy import delete, select

from app.elicitation.rounds import Round
from app.errors import ConflictError, InvalidInputError, NotFoundError, Problem, quoted
from app.fmea.ratings import PANEL, read_rating, triangle_text, weighted_mean
from app.fmea.scales import FACTORS, Factor, Triangle
from app.fmea.worksheet import Row, entries
from app.formats.sheets.fmea_columns import PROSE
from app.formats.sheets.writing import Cell, write_csv
from app.records.records import HEADER, Records
from app.services.access import Actor
from app.services.context import Context
from app.services.documents.state import (
    WORKSHEET,
    Address,
    Held,
    holding,
    latest_records,
    tied_worksheets,
)
from app.services.editing import Saved
from app.services.panels import state as panels
from app.services.panels.questionnaires import holding_by_link
from app.services.views import View
from app.store.documents import VoteRow
from app.store.models import ModelRow
from app.store.panels import PanelRow


class Voter(View):
    id: UUID
    name: str
    weight: float | None
    """Null while the panel's weights cannot be worked out."""


class Polled(View):
    """One cell that asks the panel."""

    row: str
    title: str
    factor: Factor
    votes: dict[UUID, str]
    mean: Triangle | None
    """By weight, over those who have answered."""
    rating: str
    """What the worksheet's cell holds."""
    is_stale: bool
    """Whether there is a mean, and the cell holds something else."""


class Poll(View):
    panel_id: UUID
    panel: str
    is_open: bool
    experts: list[Voter]
    cells: list[Polled]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def digest(self) -> str:
        """Of the means, so that only those that were shown are applied."""
        return _digest([(one.row, one.factor, one.mean) for one in self.cells if one.mean])


class Question(View):
    row: str
    item: str
    failure_mode: str
    effect: str
    cause: str
    preventive_controls: str
    detective_controls: str
    wording: str
    """A digest of the texts above. A rating that names it is refused once they have changed."""
    ratings: dict[Factor, str]
    """The factors that are asked, each with the expert's own answer or nothing."""


class Ballot(View):
    id: UUID
    name: str
    expert: str
    is_open: bool
    questions: list[Question]


def read_poll(context: Context, actor: Actor, address: Address) -> Poll | None:
    with holding(context, actor, address, "viewer") as held:
        return _poll(held, held.load())


def ask_panel(context: Context, actor: Actor, address: Address) -> Saved:
    """Every empty rating of a row becomes a question to the panel."""
    with holding(context, actor, address) as held:
        latest = held.load()
        asked = {
            key: row.model_copy(update={f: PANEL for f in FACTORS if not getattr(row, f)})
            for key, row, _ in entries(latest)
        }
        return held.save(actor, latest, latest | asked, "Asked the panel for the empty ratings")


def apply_poll(context: Context, actor: Actor, address: Address, seen: str | None = None) -> Saved:
    """Writes the means into the cells, so that a figure changes only with a revision."""
    with holding(context, actor, address) as held:
        latest = held.load()
        poll, records = _poll(held, latest), dict(latest)
        if poll is None:
            raise ConflictError("The worksheet has no panel. Choose one first.")
        if any(expert.weight is None for expert in poll.experts):
            raise ConflictError("The experts have no weights yet. Complete them in the panel.")
        if seen not in (None, poll.digest):
            raise ConflictError("The means have changed meanwhile. Look at them, and try again.")
        for cell in poll.cells:
            if cell.mean:
                rating = {str(cell.factor): _verdict(cell.mean)}
                records[cell.row] = records[cell.row].model_copy(update=rating)
        return held.save(
            actor, latest, records, f"Applied the ratings of the panel {quoted(poll.panel)}"
        )


def poll_csv(poll: Poll | None) -> bytes:
    experts, cells = (poll.experts, poll.cells) if poll else ([], [])
    rows: list[list[Cell]] = [["Weight", None, *(expert.weight for expert in experts)]]
    rows += [
        [
            one.title,
            one.factor,
            *(one.votes.get(expert.id) for expert in experts),
            *(one.mean or ()),
        ]
        for one in cells
    ]
    return write_csv(["Row", "Factor", *(e.name for e in experts), "Low", "Middle", "High"], rows)


def list_ballots(context: Context, secret: str) -> list[Ballot]:
    """The worksheets that ask something of the expert with this link."""
    with holding_by_link(context, secret, lock=False) as (panel, expert):
        sheets = [held.row for held in _worksheets(context, panel)]
        records = latest_records(panel.db, WORKSHEET, (sheet.id for sheet in sheets))
        own = panel.db.scalars(select(VoteRow).filter_by(expert_id=expert.id))
        votes = {(one.document_id, one.row_key, one.factor): one.rating for one in own}
        ballots = (
            Ballot(
                id=sheet.id,
                name=sheet.name,
                expert=expert.expert["name"],
                is_open=panel.row.is_open,
                questions=_questions(sheet.id, records[sheet.id], votes),
            )
            for sheet in sheets
        )
        return [ballot for ballot in ballots if ballot.questions]


def cast_vote(
    context: Context,
    secret: str,
    worksheet_id: UUID,
    row_key: str,
    factor: Factor,
    text: str,
    wording: str | None = None,
) -> str:
    """Gives the rating in its usual spelling. An empty one takes the vote back."""
    with holding_by_link(context, secret, lock=True) as (panel, expert):
        if not panel.row.is_open:
            raise ConflictError("The panel's round is closed.")
        held = next((h for h in _worksheets(context, panel) if h.row.id == worksheet_id), None)
        if held:
            held.db.refresh(held.row, with_for_update=True)
        row = held.load().get(row_key) if held else None
        if held is None or not isinstance(row, Row) or not row.asks_panel(factor):
            raise NotFoundError("This is no longer asked. Reload the page.")
        if wording not in (None, _wording(row)):
            raise ConflictError(
                "The question has been changed. Reload the page, and read it again."
            )
        rating, _ = read_rating(text, factor)
        if rating.startswith(PANEL):
            raise InvalidInputError(Problem("Give a rating of your own.", field=factor))
        place = {"document_id": worksheet_id, "row_key": row_key, "factor": factor}
        held.db.execute(delete(VoteRow).filter_by(**place, expert_id=expert.id))
        if rating:
            held.db.add(VoteRow(**place, expert_id=expert.id, rating=rating))
        held.remark()
        return rating


def _worksheets(context: Context, panel: panels.Held) -> Iterator[Held]:
    model = panel.db.get_one(ModelRow, panel.row.model_id)
    rows = tied_worksheets(panel.db, model.project_id, "panel_id", panel.row.id)
    return (Held(context, panel.db, WORKSHEET, row) for row in rows)


def _votes(held: Held) -> dict[tuple[str, str, UUID], str]:
    rows = held.db.scalars(select(VoteRow).filter_by(document_id=held.row.id))
    return {(one.row_key, one.factor, one.expert_id): one.rating for one in rows}


def _questions(
    sheet_id: UUID, records: Records, votes: dict[tuple[UUID, str, str], str]
) -> list[Question]:
    return [
        Question.model_validate(
            dict(row) | {"row": key, "wording": _wording(row), "ratings": ratings}
        )
        for key, row, _ in entries(records)
        if (ratings := {f: votes.get((sheet_id, key, f), "") for f in FACTORS if row.asks_panel(f)})
    ]


def _wording(row: Row) -> str:
    return _digest([getattr(row, name) for name in PROSE])


def _digest(values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:32]


def _poll(held: Held, records: Records) -> Poll | None:
    panel_id = getattr(records[HEADER], "panel_id", None)
    panel = held.db.get(PanelRow, panel_id) if panel_id else None
    model = held.db.get_one(ModelRow, panel.model_id) if panel else None
    if panel is None or model is None or panel.deleted_at or model.deleted_at:
        return None
    experts, votes = _voters(panels.hold(held.context, held.db, panel, model).round()), _votes(held)

    def polled(key: str, row: Row, factor: Factor) -> Polled:
        given = {e.id: vote for e in experts if (vote := votes.get((key, factor, e.id)))}
        triangles = ((e.weight, read_rating(given.get(e.id, ""), factor)[1]) for e in experts)
        mean = weighted_mean([(weight, one) for weight, one in triangles if weight and one])
        rating = getattr(row, factor)
        return Polled(
            row=key,
            title=row.title,
            factor=factor,
            votes=given,
            mean=mean,
            rating=rating,
            is_stale=mean is not None and rating != _verdict(mean),
        )

    cells = [
        polled(key, row, f)
        for key, row, _ in entries(records)
        for f in FACTORS
        if row.asks_panel(f)
    ]
    return Poll(
        panel_id=panel.id, panel=panel.name, is_open=panel.is_open, experts=experts, cells=cells
    )


def _voters(round_: Round) -> list[Voter]:
    pairs = zip(round_.experts, round_.standings, strict=True)
    return [Voter(id=seat.id, name=seat.name, weight=standing.weight) for seat, standing in pairs]


def _verdict(mean: Triangle) -> str:
    return f"{PANEL} {triangle_text(mean)}"
