"""A panel's experts, and their personal links."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from uuid import UUID

from sqlalchemy import select

from app.elicitation.experts import Expert
from app.elicitation.rounds import Setup
from app.elicitation.spelling import folded
from app.errors import ConflictError, InvalidInputError, Problem, quoted
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.credentials import new_secret, secret_hash
from app.services.links import NewLink
from app.services.panels.state import Held, holding
from app.services.texts import field_error, typed_text
from app.store.base import now
from app.store.panels import ExpertRow

MOST_EXPERTS = 100
DEFAULT_LINK_DAYS = 30
_MOST_LINK_DAYS = 365


def add_expert(context: Context, actor: Actor, panel_id: UUID, expert: Expert) -> UUID:
    with holding(context, actor, panel_id) as held:
        held.require_open()
        held.advance()
        return write_expert(held, None, expert).id


def change_expert(context: Context, actor: Actor, expert_id: UUID, expert: Expert) -> UUID:
    """Returns the panel's id, as the functions below do."""
    with _holding_expert(context, actor, expert_id) as (held, row):
        held.require_open()
        held.advance()
        return write_expert(held, row, expert).panel_id


def remove_expert(context: Context, actor: Actor, expert_id: UUID) -> UUID:
    """Closed rounds keep the expert. Adding the same name again brings their answers back."""
    with _holding_expert(context, actor, expert_id) as (held, row):
        held.require_open()
        held.advance()
        row.removed_at, row.link_hash, row.link_expires_at = now(), None, None
        return row.panel_id


def issue_link(
    context: Context, actor: Actor, expert_id: UUID, days: float, site: str
) -> tuple[UUID, NewLink]:
    """A new link revokes the one before. It serves for all rounds until it expires."""
    with _holding_expert(context, actor, expert_id) as (_, row):
        if not 0 < days <= _MOST_LINK_DAYS:
            raise field_error("days", f"A link lasts up to {_MOST_LINK_DAYS} days.")
        secret, expires_at = new_secret(), now() + timedelta(days=days)
        row.link_hash, row.link_expires_at = secret_hash(secret), expires_at
        return row.panel_id, NewLink(
            token=secret, url=f"{site}/rate/{secret}", expires_at=expires_at
        )


def revoke_link(context: Context, actor: Actor, expert_id: UUID) -> UUID:
    with _holding_expert(context, actor, expert_id) as (_, row):
        row.link_hash = row.link_expires_at = None
        return row.panel_id


def panel_of(context: Context, actor: Actor, expert_id: UUID) -> UUID:
    with context.transaction() as db, access.hidden_as("expert"):
        query = select(ExpertRow.panel_id).filter_by(id=expert_id, removed_at=None)
        return access.panel(db, actor, db.scalars(query).one(), "viewer")[0].id


def write_expert(held: Held, row: ExpertRow | None, expert: Expert) -> ExpertRow:
    """Changes the row, or with None adds one."""
    expert = _checked(expert, Setup.model_validate(held.row.setup))
    rows = expert_rows(held)
    namesakes = [other for other in rows if folded(other.expert["name"]) == folded(expert.name)]
    if any(other is not row and other.removed_at is None for other in namesakes):
        raise ConflictError(Problem(f"The panel has {quoted(expert.name)} already.", field="name"))
    if row is None and sum(other.removed_at is None for other in rows) >= MOST_EXPERTS:
        raise InvalidInputError(f"A panel can have {MOST_EXPERTS} experts.")
    row = row or next(iter(namesakes), None) or ExpertRow(panel_id=held.row.id, position=len(rows))
    row.expert, row.removed_at = expert.model_dump(mode="json"), None
    held.db.add(row)
    held.db.flush()
    return row


def expert_rows(held: Held) -> Sequence[ExpertRow]:
    """Removed ones too."""
    return held.db.scalars(select(ExpertRow).filter_by(panel_id=held.row.id)).all()


@contextmanager
def _holding_expert(
    context: Context, actor: Actor, expert_id: UUID
) -> Iterator[tuple[Held, ExpertRow]]:
    with (
        holding(context, actor, panel_of(context, actor, expert_id)) as held,
        access.hidden_as("expert"),
    ):
        yield (
            held,
            held.db.scalars(select(ExpertRow).filter_by(id=expert_id, removed_at=None)).one(),
        )


def _checked(expert: Expert, setup: Setup) -> Expert:
    """An attribute may be missing for now, but not wrong. A category takes its proper name."""
    criteria = {criterion.key: criterion for criterion in setup.scoring.criteria}
    attributes, problems = {}, list[Problem]()
    for key, value in expert.attributes.items():
        try:
            if key not in criteria:
                raise field_error(key, f"{quoted(key)} is not a criterion ({', '.join(criteria)}).")
            grade, _ = criteria[key].grade(value)
            attributes[key] = value if criteria[key].bands else grade
        except InvalidInputError as error:
            problems += error.problems
    if problems:
        raise InvalidInputError(problems)
    return Expert(name=typed_text(expert.name, "name"), attributes=attributes, weight=expert.weight)
