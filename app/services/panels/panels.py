"""Creating a panel, and choosing its events, scale, scoring and method."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.elicitation.ratings import Question
from app.elicitation.rounds import Setup
from app.elicitation.scales import SEVEN_TERMS, Scale
from app.elicitation.scoring import DEFAULT_TABLE
from app.elicitation.verdicts import Method
from app.errors import ConflictError, InvalidInputError, NotFoundError, Problem, quoted
from app.model.document import Model
from app.model.nodes import Node
from app.model.uncertain import is_ratable
from app.services import access
from app.services.access import Actor
from app.services.context import Context
from app.services.panels.state import Held, PanelSummary, hold, holding
from app.services.texts import typed_text
from app.services.views import Page, Window, page_of
from app.store.base import now
from app.store.models import ModelRow
from app.store.panels import ExpertRow, PanelRow, QuestionRow, RatingRow

MOST_QUESTIONS = 2000
LONGEST_DESCRIPTION = 10_000
_DEFAULT = Setup(scale=SEVEN_TERMS, scoring=DEFAULT_TABLE, weighting="scored", method=Method())


class ListedPanel(PanelSummary):
    model_name: str


def ratable(model: Model) -> list[Node]:
    return list(filter(is_ratable, model.nodes))


def create_panel(
    context: Context,
    actor: Actor,
    project_id: UUID,
    model_id: UUID,
    name: str,
    description: str = "",
    questions: Mapping[str, Question] | None = None,
) -> PanelSummary:
    """Without `questions`, every event of the model is asked in terms."""
    with context.transaction() as db:
        access.project(db, actor, project_id, "editor")
        model, _ = access.model(db, actor, model_id, "viewer")
        if model.project_id != project_id:
            raise NotFoundError("The project has no such model.")
        held = insert_panel(context, db, model, name, description)
        everything: dict[str, Question] = {e.id: "term" for e in ratable(held.snapshot.model)}
        write_questions(held, everything if questions is None else questions)
        return PanelSummary.model_validate(held.row)


def insert_panel(
    context: Context, db: Session, model: ModelRow, name: str, description: str
) -> Held:
    row = PanelRow(model_id=model.id, round=1, is_open=True, version=1)
    row.name, row.description = typed_text(name, "name"), _description(description)
    row.setup = _DEFAULT.model_dump(mode="json")
    db.add(row)
    db.flush()
    return hold(context, db, row, model)


def list_panels(
    context: Context, actor: Actor, project_id: UUID, window: Window, *, deleted: bool = False
) -> Page[ListedPanel]:
    query = (
        select(PanelRow, ModelRow.name)
        .join(ModelRow)
        .where(ModelRow.project_id == project_id, ModelRow.deleted_at.is_(None))
        .where(PanelRow.deleted_at.is_not(None) == deleted)
        .order_by(PanelRow.created_at.desc(), PanelRow.id)
    )

    def listed(row: PanelRow, model_name: str) -> ListedPanel:
        return ListedPanel(**dict(PanelSummary.model_validate(row)), model_name=model_name)

    with context.transaction() as db:
        access.project(db, actor, project_id, "viewer")
        return page_of(db, query, window, listed)


def change_panel(
    context: Context, actor: Actor, panel_id: UUID, changes: Mapping[str, Any]
) -> None:
    """`changes` may hold `name`, `description` and the fields of `Setup`."""
    with holding(context, actor, panel_id) as held:
        held.advance()
        held.row.name = typed_text(changes.get("name", held.row.name), "name")
        held.row.description = _description(changes.get("description", held.row.description))
        if setup := {key: value for key, value in changes.items() if key in Setup.model_fields}:
            held.require_open()
            if "scale" in setup:
                _check_scale(held, setup["scale"])
            changed = Setup.model_validate(held.row.setup | setup)
            held.row.setup = changed.model_dump(mode="json")


def set_questions(
    context: Context, actor: Actor, panel_id: UUID, questions: Mapping[str, Question]
) -> None:
    with holding(context, actor, panel_id) as held:
        held.require_open()
        held.advance()
        write_questions(held, questions)


def write_questions(held: Held, questions: Mapping[str, Question]) -> None:
    events = {event.id: event for event in ratable(held.snapshot.model)}
    if len(questions) > MOST_QUESTIONS:
        raise InvalidInputError(f"A panel can ask about {MOST_QUESTIONS} events. Pick fewer.")
    rated = _kinds_of_answer(held)
    problems = []
    for name, question in questions.items():
        if name not in events:
            problems.append(Problem(f"The model has no event {quoted(name)} to rate.", name))
        elif rated.get(held.snapshot.keys[name], set()) - {question == "term"}:
            cause = "has answers of the other kind. Clear them, or ask in a further round"
            problems.append(Problem(f"Event {quoted(name)} {cause}.", name))
    if problems:
        raise InvalidInputError(problems)
    held.db.execute(delete(QuestionRow).filter_by(panel_id=held.row.id))
    held.db.add_all(
        QuestionRow(
            panel_id=held.row.id,
            node_key=held.snapshot.keys[name],
            position=position,
            question=question,
            node_id=name,
            label=events[name].label,
        )
        for position, (name, question) in enumerate(questions.items())
    )


def set_deleted(context: Context, actor: Actor, panel_id: UUID, deleted: bool) -> UUID:
    """Hides the panel, and with it the experts' pages. Returns the project's id."""
    with context.transaction() as db:
        row, model, _ = access.panel(db, actor, panel_id, "editor", lock=True, deleted=not deleted)
        row.deleted_at = now() if deleted else None
        return model.project_id


def _description(text: str) -> str:
    return typed_text(text, "description", LONGEST_DESCRIPTION, required=False)


def _kinds_of_answer(held: Held) -> dict[UUID, set[bool]]:
    """By event, whether its answers are terms; also of events and experts that may come back."""
    rows = held.db.execute(
        select(RatingRow.node_key, RatingRow.answer)
        .join(ExpertRow)
        .where(ExpertRow.panel_id == held.row.id, RatingRow.round == held.row.round)
    )
    kinds: dict[UUID, set[bool]] = {}
    for key, answer in rows:
        if answer and answer["kind"] != "unknown":
            kinds.setdefault(key, set()).add(answer["kind"] == "term")
    return kinds


def _check_scale(held: Held, scale: Scale) -> None:
    """ "Low" among five terms is not the answer that "low" among seven was."""
    old = Setup.model_validate(held.row.setup).scale
    is_same_choice = [term.code for term in old.terms] == [term.code for term in scale.terms]
    if not is_same_choice and any(True in kinds for kinds in _kinds_of_answer(held).values()):
        raise ConflictError(
            "This round has answers on the present scale (a removed expert's count too), so only "
            "the terms' names and numbers can change. "
            "For other terms, close the round and open a further one."
        )
