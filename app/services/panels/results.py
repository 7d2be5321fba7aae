"""What a round says, applying that to a model, and how far it rests on each expert."""

import hashlib
from datetime import datetime
from uuid import UUID

from sqlalchemy.orm import Session

from app.elicitation.records import record_of
from app.elicitation.rounds import Round
from app.elicitation.verdicts import Method, Panel, Verdict
from app.errors import ConflictError, InvalidInputError, NotFoundError, Problem, quoted
from app.model.edits import UpdateNode
from app.model.uncertain import with_source
from app.services import analyses, editing, models
from app.services.access import Actor
from app.services.context import Context
from app.services.editing import Saved
from app.services.jobs import work
from app.services.jobs.queue import Job, Kind
from app.services.jobs.sandbox import Call
from app.services.panels.panels import ratable
from app.services.panels.state import open_panel
from app.services.views import View
from app.store.jobs import JobRow


class PanelResults(View):
    round: int
    closed_at: datetime | None
    method: Method
    weights: dict[str, float | None]
    events: dict[str, Verdict]
    problems: tuple[Problem, ...]
    """Events without a verdict, and whatever keeps the weights from being known."""
    digest: str
    """Of the verdicts, so that only those that were read are applied."""


class Applied(Saved):
    model_id: UUID
    left_out: tuple[Problem, ...]
    """These events keep the probability that they had."""


def results_of(round_: Round) -> PanelResults:
    return PanelResults(
        round=round_.number,
        closed_at=round_.closed_at,
        method=round_.method,
        weights={standing.expert: standing.weight for standing in round_.standings},
        events=round_.outcome.verdicts,
        problems=round_.outcome.problems,
        digest=verdicts_digest(round_),
    )


def verdicts_digest(round_: Round) -> str:
    verdicts = (verdict.model_dump_json() for verdict in round_.outcome.verdicts.values())
    return hashlib.sha256("".join([*round_.outcome.verdicts, *verdicts]).encode()).hexdigest()


def apply_panel(
    context: Context,
    actor: Actor,
    panel_id: UUID,
    *,
    number: int | None = None,
    model_id: UUID | None = None,
    base_revision: int | None = None,
    seen: str | None = None,
) -> Applied:
    """One revision in which each rated event gets its verdict, with the ratings behind it.

    In another model of the project, such as a copy, events are found by their ids. `seen` is the
    digest of the verdicts that were shown.
    """
    panel = open_panel(context, actor, panel_id, number)
    if panel.may_edit and seen not in (None, verdicts_digest(panel.round)):
        raise ConflictError("The verdicts have changed meanwhile. Look at them, and apply again.")
    target = models.open_model(context, actor, model_id or panel.summary.model_id, base_revision)
    if target.project.id != panel.project.id:
        raise NotFoundError("The panel's project has no such model.")
    is_own = target.id == panel.summary.model_id
    round_ = panel.round.named_as_in(target.snapshot) if is_own else panel.round
    events = {event.id for event in ratable(target.model)}
    edits, left_out = [], list(round_.outcome.problems)
    for asked in round_.questions:
        if verdict := round_.outcome.verdicts.get(asked.event):
            if asked.event not in events:
                left_out.append(
                    Problem(f"The model has no event {quoted(asked.event)}.", asked.event)
                )
                continue
            record = record_of(round_, asked, panel.summary.name, panel_id).model_dump(mode="json")
            changes = with_source(target.model.by_id[asked.event], verdict.source(record))
            edits.append(UpdateNode(id=asked.event, changes=changes))
    if not edits and panel.may_edit:
        raise InvalidInputError([Problem("No event has a verdict to apply."), *left_out])
    summary = (
        f"Applied round {round_.number} of the panel {quoted(panel.summary.name)} to "
        f"{len(edits)} of its {len(round_.questions)} events"
    )
    saved = editing.edit_model(context, actor, target.id, target.revision, edits, summary)
    return Applied(**dict(saved), model_id=target.id, left_out=tuple(left_out))


def start_influence(
    context: Context, actor: Actor, panel_id: UUID, number: int | None, *, for_page: bool = False
) -> Job:
    """The model's result with the round's verdicts in place, leaving out each expert in turn."""
    panel = open_panel(context, actor, panel_id, number)
    events = tuple(asked.event for asked in panel.round.questions if not asked.gone)
    rated = panel.round.panel().model_copy(update={"events": events})
    arguments = {"panel": rated.model_dump(mode="json")}
    return analyses.start_job(
        context, actor, panel.summary.model_id, panel.revision, INFLUENCE, arguments, for_page
    )


def _influence_call(context: Context, db: Session, job: JobRow) -> Call:
    panel = Panel.model_validate(job.arguments["panel"])
    return Call(work.influence, (analyses.model_of(context, db, job), panel))


INFLUENCE = Kind("influence", _influence_call)
