"""Closing a round, and opening a further one."""

from uuid import UUID

from app.errors import ConflictError, InvalidInputError, Problem
from app.services.access import Actor
from app.services.context import Context
from app.services.panels.ratings import write_entries
from app.services.panels.state import holding
from app.store.base import now
from app.store.panels import RoundRow


def close_round(context: Context, actor: Actor, panel_id: UUID, number: int) -> None:
    """Freezes ratings, experts, weights, scale and method together."""
    with holding(context, actor, panel_id) as held:
        round_ = held.round(number)
        if round_.closed_at is not None:
            raise ConflictError(f"Round {number} is closed already.")
        try:
            round_.panel()
        except InvalidInputError as error:
            lead = Problem("Closed like this, the round could never give a result.")
            raise InvalidInputError([lead, *error.problems]) from None
        content = round_.model_copy(update={"closed_at": now()}).model_dump(mode="json")
        held.db.add(RoundRow(panel_id=panel_id, number=number, content=content))
        held.row.is_open = False
        held.advance()


def open_further_round(context: Context, actor: Actor, panel_id: UUID, *, carry_over: bool) -> None:
    """With `carry_over`, an expert's last answer counts until they give another."""
    with holding(context, actor, panel_id) as held:
        if held.row.is_open:
            raise ConflictError(f"Round {held.row.round} is still open. Close it first.")
        last = held.round()
        held.row.round, held.row.is_open = held.row.round + 1, True
        held.advance()
        if carry_over:
            write_entries(
                held, [e.model_copy(update={"origin": "last round"}) for e in last.entries]
            )
