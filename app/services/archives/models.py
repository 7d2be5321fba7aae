"""Models with their revisions, comments and scenarios, out of a project and into its copy."""

from collections.abc import Collection, Iterator
from uuid import UUID

from app.analysis.scenarios import Scenario
from app.errors import quoted
from app.formats.project_file import layout
from app.formats.project_file.packing import within
from app.model.checks import check
from app.model.definitions import KINDS, Definition
from app.model.document import Model
from app.model.nodes import Node
from app.model.parsing import parse_definition, parse_header, parse_node
from app.model.snapshot import Snapshot
from app.services.archives.copy import Copy, Versions, finite, require, require_distinct
from app.services.archives.source import Source, differences, entry
from app.services.comments import LONGEST_COMMENT
from app.services.texts import typed_text
from app.store.models import CommentRow, ModelRow, NodeRow, RevisionRow
from app.store.scenarios import ScenarioRow
from app.store.snapshots import assembled, digest_of, part_body


def export_models(source: Source) -> Iterator[layout.Model]:
    models = source.rows(ModelRow, ModelRow.project_id == source.project_id, ModelRow.updated_at)
    revisions = source.under(RevisionRow, "model_id", models)
    nodes = source.under(NodeRow, "model_id", models, NodeRow.position)
    comments = source.under(CommentRow, "model_id", models, CommentRow.created_at)
    scenarios = source.under(ScenarioRow, "model_id", models, ScenarioRow.created_at)
    for model in models:
        written, removed = differences(nodes[model.id])
        yield entry(
            layout.Model,
            model,
            revisions=[
                entry(
                    layout.ModelRevision,
                    row,
                    author=source.name(row.author_id),
                    written=[entry(layout.Part, part) for part in written[row.number]],
                    removed=removed[row.number],
                )
                for row in revisions[model.id]
            ],
            comments=[
                entry(
                    layout.Comment,
                    row,
                    author=source.name(row.author_id),
                    resolver=source.name(row.resolver_id),
                )
                for row in comments[model.id]
            ],
            scenarios=[entry(layout.Scenario, row) for row in scenarios[model.id]],
        )


def import_model(copy: Copy, given: layout.Model, wanted: Collection[int]) -> dict[int, Snapshot]:
    """Checks every revision as a whole, and returns the wanted ones."""
    model_id = copy.id("model", given.id)
    history, kept = _History(copy, model_id), {}
    for number, revision in enumerate(given.revisions, start=1):
        with within(f"Revision {number}"):
            snapshot = history.add(number, revision)
        if number in wanted:
            kept[number] = snapshot
    copy.add(
        ModelRow,
        **given.model_dump(include={"updated_at", "deleted_at"}),
        id=model_id,
        project_id=copy.project_id,
        name=snapshot.model.name,
        revision=len(given.revisions),
        node_count=len(snapshot.model.nodes),
    )
    for number, comment in enumerate(given.comments, start=1):
        with within(f"Comment {number}"):
            _add_comment(copy, model_id, comment)
    require_distinct((one.name.strip() for one in given.scenarios), "scenario")
    for scenario in given.scenarios:
        with within(f"Scenario {quoted(scenario.name)}"):
            _add_scenario(copy, model_id, scenario)
    return kept


class _History:
    def __init__(self, copy: Copy, model_id: UUID) -> None:
        self._copy, self._model_id = copy, model_id
        self._versions = Versions(copy, NodeRow, model_id=model_id)
        self._parts: dict[UUID, Node | Definition] = {}
        self._positions: dict[UUID, float] = {}
        self._sections: dict[UUID, str] = {}
        self._last: Model | None = None

    def add(self, number: int, revision: layout.ModelRevision) -> Snapshot:
        rows = [self._write(place, part) for place, part in enumerate(revision.written, start=1)]
        self._versions.advance(number, rows, revision.removed)
        for key in revision.removed:
            del self._parts[key], self._positions[key]
        # A tie would leave the order, and with it the digest, to chance.
        lists = map(self._sections.__getitem__, self._parts)
        require_distinct(zip(lists, self._positions.values(), strict=True), "position")
        misplaced = revision.header.keys() & {*KINDS, "nodes"}
        require(not misplaced, f"The header cannot hold {', '.join(sorted(misplaced))}.")
        snapshot = assembled(parse_header(revision.header), self._parts, self._positions)
        self._last = model = check(snapshot.model, self._last)
        self._copy.add(
            RevisionRow,
            **self._copy.stamp(revision, number),
            model_id=self._model_id,
            header=model.properties(),
            digest=digest_of(model),
        )
        return snapshot

    def _write(self, place: int, given: layout.Part) -> layout.Data:
        part = _parsed(self._copy.relinked(given.body), place)
        # A key that was a node's cannot become a parameter's or a group's, nor the other way.
        section = getattr(part, "section", "nodes")
        fits = self._sections.setdefault(given.key, section) == section
        require(fits, f"{quoted(part.id)} cannot have the key {given.key}.")
        self._parts[given.key], self._positions[given.key] = part, given.position
        return {"key": given.key, "position": given.position, "body": part_body(part)}


def _parsed(body: layout.Data, place: int) -> Node | Definition:
    for section, kind in KINDS.items():
        if body.get("section") == section:
            return parse_definition(kind, {k: v for k, v in body.items() if k != "section"}, place)
    return parse_node(body, place)


def _add_comment(copy: Copy, model_id: UUID, given: layout.Comment) -> None:
    is_whole = (given.resolver is None) == (given.resolved_at is None)
    require(is_whole, "It needs both resolver and resolved_at, or neither.")
    copy.add(
        CommentRow,
        **given.model_dump(include={"node_key", "node_id", "created_at", "resolved_at"}),
        model_id=model_id,
        text=typed_text(given.text, "text", LONGEST_COMMENT),
        author_id=copy.author(given.author),
        resolver_id=None if given.resolver is None else copy.author(given.resolver),
    )


def _add_scenario(copy: Copy, model_id: UUID, given: layout.Scenario) -> None:
    scenario = finite(Scenario.model_validate(given.content))
    require(given.keys.keys() == set(scenario.nodes), "It needs a key for just its own nodes.")
    require_distinct(given.keys.values(), "key")
    copy.add(
        ScenarioRow,
        model_id=model_id,
        name=typed_text(given.name, "name"),
        content=scenario.model_dump(mode="json"),
        keys=given.keys,
        created_at=given.created_at,
    )
