"""Scenarios: saving them by name, and computing what they do."""

from collections.abc import Callable, Sequence
from functools import cache
from uuid import UUID

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.analysis.findings import wrong_finding, wrong_state
from app.analysis.scenarios import Scenario
from app.errors import ConflictError, InvalidInputError, NotFoundError, Problem, quoted
from app.model.common_causes import expanded
from app.model.document import Model
from app.model.snapshot import Snapshot
from app.services import access, analyses
from app.services.access import Actor
from app.services.context import Context
from app.services.jobs import work
from app.services.jobs.queue import Job, Kind
from app.services.jobs.sandbox import Call
from app.services.lasting_keys import ids_by_key, lasting_keys
from app.services.models import known_revision
from app.services.texts import typed_text
from app.services.views import EVERYTHING, Page, View, Window, page_of
from app.store.jobs import JobRow
from app.store.models import ModelRow
from app.store.notifications import announce
from app.store.scenarios import ScenarioRow

MOST_COMPARED = 20


class SavedScenario(View, Scenario):
    id: UUID
    model_id: UUID
    name: str
    problems: tuple[Problem, ...]
    """Findings that no longer fit the model, such as one on a deleted node."""

    @property
    def scenario(self) -> Scenario:
        return Scenario(evidence=self.evidence, interventions=self.interventions)


def save_scenario(
    context: Context,
    actor: Actor,
    model_id: UUID,
    name: str,
    scenario: Scenario,
    *,
    revision: int | None = None,
    replace: bool = False,
) -> SavedScenario:
    """The findings name the nodes by their ids in that revision."""
    with context.transaction() as db:
        model, _ = access.model(db, actor, model_id, "editor", lock=True)
        snapshot = context.snapshots.load(db, model_id, known_revision(model, revision))
        if problems := _problems(expanded(snapshot.model), scenario):
            raise InvalidInputError(problems)
        name = typed_text(name, "name")
        row = db.scalar(select(ScenarioRow).filter_by(model_id=model_id, name=name))
        if row is not None and not replace:
            raise ConflictError(
                Problem(f"There is a scenario {quoted(name)} already.", field="name")
            )
        row = row or ScenarioRow(model_id=model_id, name=name)
        row.content = scenario.model_dump(mode="json")
        keys = lasting_keys(snapshot)
        row.keys = {node: keys[node] for node in scenario.nodes}
        db.add(row)
        _changed(db, model)
        return _viewer(snapshot)(row)


def get_scenario(context: Context, actor: Actor, scenario_id: UUID) -> SavedScenario:
    with context.transaction() as db, access.hidden_as("scenario"):
        row = db.get_one(ScenarioRow, scenario_id)
        model, _ = access.model(db, actor, row.model_id, "viewer")
        return _viewer(context.snapshots.load(db, model.id, model.revision))(row)


def delete_scenario(context: Context, actor: Actor, scenario_id: UUID) -> UUID:
    """Returns the model's id."""
    with context.transaction() as db, access.hidden_as("scenario"):
        row = db.get_one(ScenarioRow, scenario_id)
        model, _ = access.model(db, actor, row.model_id, "editor", lock=True)
        db.delete(row)
        _changed(db, model)
        return model.id


def list_scenarios(
    context: Context, actor: Actor, model_id: UUID, window: Window, revision: int | None = None
) -> Page[SavedScenario]:
    """With the ids that their nodes have in that revision."""
    query = select(ScenarioRow).filter_by(model_id=model_id)
    with context.reading() as db:
        model, _ = access.model(db, actor, model_id, "viewer")
        view = _viewer(context.snapshots.load(db, model_id, known_revision(model, revision)))
        return page_of(
            db, query.order_by(func.lower(ScenarioRow.name), ScenarioRow.id), window, view
        )


def find_scenarios(
    context: Context, actor: Actor, model_id: UUID, ids: Sequence[UUID], revision: int | None
) -> list[SavedScenario]:
    saved = {
        one.id: one for one in list_scenarios(context, actor, model_id, EVERYTHING, revision).items
    }
    if not saved.keys() >= set(ids):
        raise NotFoundError("The model has no such scenario.")
    return [saved[each] for each in dict.fromkeys(ids)]


def start_posteriors(
    context: Context,
    actor: Actor,
    model_id: UUID,
    revision: int,
    scenario: Scenario,
    *,
    for_page: bool = False,
) -> Job:
    arguments = {"scenario": scenario.model_dump(mode="json")}
    return analyses.start_job(context, actor, model_id, revision, POSTERIORS, arguments, for_page)


def start_comparison(
    context: Context,
    actor: Actor,
    model_id: UUID,
    ids: Sequence[UUID],
    revision: int | None,
    *,
    for_page: bool = False,
) -> Job:
    """Every node's marginal under each scenario, and under none."""
    chosen = find_scenarios(context, actor, model_id, ids, revision)
    if len(chosen) > MOST_COMPARED:
        raise InvalidInputError(f"Up to {MOST_COMPARED} scenarios can be compared at once.")
    arguments = {"scenarios": [[one.name, one.scenario.model_dump(mode="json")] for one in chosen]}
    return analyses.start_job(context, actor, model_id, revision, COMPARISON, arguments, for_page)


def _changed(db: Session, model: ModelRow) -> None:
    model.remarks += 1
    db.flush()
    announce(db, model.id)


def _viewer(snapshot: Snapshot) -> Callable[[ScenarioRow], SavedScenario]:
    # Most models have no scenario, and need neither of these.
    named = cache(lambda: (ids_by_key(snapshot), expanded(snapshot.model)))

    def view(row: ScenarioRow) -> SavedScenario:
        ids, whole = named()
        # Another node may have the old id by now, and must not inherit the finding.
        names = {name: ids.get(key, f"{name} (deleted)") for name, key in row.keys.items()}
        scenario = Scenario.model_validate(row.content).renamed(names)
        problems = tuple(_problems(whole, scenario))
        return SavedScenario(
            id=row.id, model_id=row.model_id, name=row.name, problems=problems, **dict(scenario)
        )

    return view


def _problems(model: Model, scenario: Scenario) -> list[Problem]:
    problems = []
    for name in scenario.nodes:
        node = model.by_id.get(name)
        if node is None:
            problems.append(Problem(f"The model has no node {quoted(name)}.", name))
            continue
        if name in scenario.evidence:
            problems += wrong_finding(node, scenario.evidence[name])
        if name in scenario.interventions:
            problems += wrong_state(node, scenario.interventions[name], "interventions")
    return problems


def _posteriors_call(context: Context, db: Session, job: JobRow) -> Call:
    scenario = Scenario.model_validate(job.arguments["scenario"])
    return Call(work.posteriors, (analyses.model_of(context, db, job), scenario))


def _comparison_call(context: Context, db: Session, job: JobRow) -> Call:
    scenarios = {name: Scenario.model_validate(data) for name, data in job.arguments["scenarios"]}
    return Call(work.consequences, (analyses.model_of(context, db, job), scenarios))


POSTERIORS = Kind("posteriors", _posteriors_call)
COMPARISON = Kind("comparison", _comparison_call)
