"""Reading a panel, and taking hold of one to change it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.elicitation.rounds import Round
from app.errors import ConflictError, NotFoundError
from app.model.snapshot import Snapshot
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.projects import Project, project_view
from app.services.views import View
from app.store.base import now
from app.store.models import ModelRow
from app.store.notifications import announce
from app.store.panels import ExpertRow, PanelRow, QuestionRow, RatingRow, RoundRow
from app.store.projects import ProjectRow


class PanelSummary(View):
    id: UUID
    model_id: UUID
    name: str
    description: str
    """What the experts read before they rate."""
    round: int
    """The latest."""
    is_open: bool
    version: int
    """Rises with each change but a rating."""
    created_at: datetime


@dataclass(frozen=True)
class OpenPanel:
    """A panel at one round, beside the latest revision of its model."""

    summary: PanelSummary
    project: Project
    round: Round
    snapshot: Snapshot
    revision: int
    links: dict[UUID, datetime]
    """When each expert's link expires, for those whose link works."""

    @property
    def id(self) -> UUID:
        return self.summary.id

    @property
    def may_edit(self) -> bool:
        return access.allows(self.project.role, "editor")

    @property
    def editable(self) -> bool:
        return self.may_edit and self.round.closed_at is None


@dataclass(frozen=True)
class Held:
    """A panel under its lock."""

    db: Session
    row: PanelRow
    snapshot: Snapshot

    def round(self, number: int | None = None) -> Round:
        return load_round(self.db, self.row, self.snapshot, number)

    def require_open(self) -> None:
        if not self.row.is_open:
            raise ConflictError(f"Round {self.row.round} is closed. Open a further round first.")

    def advance(self) -> None:
        """Note a change to the set-up."""
        self.row.version += 1


def open_panel(
    context: Context, actor: Actor, panel_id: UUID, number: int | None = None
) -> OpenPanel:
    with context.transaction() as db:
        row, model, role = access.panel(db, actor, panel_id, "viewer")
        snapshot = context.snapshots.load(db, model.id, model.revision)
        working = select(ExpertRow.id, ExpertRow.link_expires_at).filter_by(panel_id=panel_id)
        links = db.execute(working.where(ExpertRow.link_expires_at > now()))
        return OpenPanel(
            PanelSummary.model_validate(row),
            project_view(db.get_one(ProjectRow, model.project_id), role),
            load_round(db, row, snapshot, number),
            snapshot,
            model.revision,
            {expert_id: expiry for expert_id, expiry in links if expiry},
        )


@contextmanager
def holding(context: Context, actor: Actor, panel_id: UUID) -> Iterator[Held]:
    """One transaction in which an editor changes the panel."""
    with context.transaction() as db:
        row, model, _ = access.panel(db, actor, panel_id, "editor", lock=True)
        announce(db, panel_id)
        yield hold(context, db, row, model)


def hold(context: Context, db: Session, row: PanelRow, model: ModelRow) -> Held:
    return Held(db, row, context.snapshots.load(db, model.id, model.revision))


def load_round(db: Session, row: PanelRow, snapshot: Snapshot, number: int | None) -> Round:
    """By default the latest."""
    number = row.round if number is None else number
    if not 1 <= number <= row.round:
        raise NotFoundError(f"There is no round {number}; the latest is {row.round}.")
    closed = db.get(RoundRow, (row.id, number))
    return Round.model_validate(closed.content if closed else _live(db, row)).named_as_in(snapshot)


def _live(db: Session, row: PanelRow) -> dict[str, object]:
    questions = db.scalars(select(QuestionRow).filter_by(panel_id=row.id).order_by("position"))
    experts = db.scalars(
        select(ExpertRow).filter_by(panel_id=row.id, removed_at=None).order_by("position")
    )
    ratings = db.scalars(
        select(RatingRow)
        .join(ExpertRow)
        .join(QuestionRow, QuestionRow.node_key == RatingRow.node_key)
        .where(ExpertRow.panel_id == row.id, ExpertRow.removed_at.is_(None))
        .where(QuestionRow.panel_id == row.id, RatingRow.round == row.round)
        .order_by(QuestionRow.position, ExpertRow.position)
    )
    return row.setup | {
        "number": row.round,
        "closed_at": None,
        "questions": [
            {"key": q.node_key, "event": q.node_id, "label": q.label, "question": q.question}
            for q in questions
        ],
        "experts": [expert.expert | {"id": expert.id} for expert in experts],
        "entries": [
            {"key": r.node_key, "expert_id": r.expert_id, "answer": r.answer}
            | {"comment": r.comment, "origin": r.origin}
            for r in ratings
        ],
    }
