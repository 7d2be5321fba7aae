"""No page and no list makes a query per node or per row: each makes as many in a larger project."""

from contextlib import contextmanager
from itertools import count

from fastapi.testclient import TestClient
from sqlalchemy import event as events
from sqlalchemy import select

from app.analysis.scenarios import Scenario
from app.formats.sheets.records import RecordsFile
from app.learning.options import UpdateOptions
from app.main.application import create_app
from app.model.parsing import parse_model
from app.records.edits import Add, Update
from app.services import comments, history, invitations, models, projects, scenarios, tokens
from app.services.context import Context
from app.services.documents import documents, editing, functions, votes, worksheets
from app.services.documents.state import FUNCTIONS, WORKSHEET, Address, open_document
from app.services.learning import datasets, starting
from app.services.panels import experts, panels, results, rounds, sheets
from app.services.panels.state import open_panel
from app.services.uploads import Upload
from app.store.jobs import JobRow
from app.store.projects import MemberRow
from app.store.snapshots import Snapshots
from app.web.visits import COOKIE
from tests.builders import event, gate, model
from tests.learning_routes import CELLS, TESTS
from tests.processes import eventually
from tests.quantities import group, tree
from tests.route_table import ROUTES
from tests.test_access import SIGNED_IN, Scene

# A stream of changes never ends, and asks for one row at each change.
READING = [
    route
    for route, (needed, _) in ROUTES.items()
    if route.startswith("GET")
    and needed != "nobody"
    and not route.endswith(("/changes", "api.json"))
]


class GrowingScene(Scene):
    def __init__(self, site):
        people = {name: site.person(admin=name == "owner") for name in [*SIGNED_IN, "colleague"]}
        super().__init__(site, people)
        self.site, self.events, self._numbers = site, ["a"], count()
        assert self.polled
        assert self.run_id

    def grow(self):
        """More of everything, each with an author, a node or a model of its own."""
        name = f"n{next(self._numbers)}"
        author = self.site.person(name).actor
        with self.context.transaction() as db:
            db.add(MemberRow(project_id=self.project_id, user_id=author.id, role="editor"))
        asking = self.context, author
        self.events += [f"{name}x", f"{name}y"]
        tokens.add_token(*self.asking, name)
        invitations.invite(*self.asking, self.project_id, "viewer", "", 1, "")
        projects.create_project(*self.asking, name)
        projects.set_deleted(*self.asking, projects.create_project(*self.asking, name).id, True)
        other = self._grow_models(asking, name)
        self._grow_panels(asking, name, other)
        self._grow_documents(asking, name, other)
        self._done(datasets.start_upload(*asking, self.project_id, RecordsFile(CELLS)))
        self._done(starting.start_update(*asking, other, UpdateOptions(**TESTS)))

    def _grow_models(self, asking, name):
        larger = model(gate("top", "or", *self.events), *(event(e, 0.01) for e in self.events))
        latest = models.replace_model(*asking, self.model_id, larger).revision
        history.name_revision(*asking, self.model_id, latest, name)
        for node in ("a", self.events[-1]):
            comment = comments.add_comment(*asking, self.model_id, node, "Why?")
        comments.set_resolved(*asking, comment.id, True)
        finding = Scenario(evidence={self.events[-1]: "failed"})
        scenarios.save_scenario(*asking, self.model_id, name, finding)
        values = dict.fromkeys(["p", *self.events[1:]], "1")
        defined = tree("and", None, None, groups=[group("beta_factor", "ab", 0.1, 0.1)], **values)
        models.replace_model(*asking, self.defined_model, parse_model(defined))
        other, spare = (models.create_model(*asking, self.project_id, larger).id for _ in "12")
        models.set_deleted(*asking, spare, True)
        return other

    def _grow_panels(self, asking, name, other):
        panel = self.panel_id
        panels.set_questions(*asking, panel, dict.fromkeys(self.events, "term"))
        sheets.import_experts(*asking, panel, Upload(f"expert,weight\nAnn,1\n{name},1"))
        ratings = "".join(f"\n{one},L,M" for one in self.events)
        sheets.import_ratings(*asking, panel, Upload(f"event,Ann,{name}{ratings}"))
        opened = open_panel(*asking, panel).round
        self._voter = experts.issue_link(*asking, opened.experts[-1].id, 1, "")[1].token
        rounds.close_round(*asking, panel, opened.number)
        rounds.open_further_round(*asking, panel, carry_over=True)
        results.apply_panel(*asking, panel)
        for deleted in (False, True):
            made = panels.create_panel(*asking, self.project_id, other, name).id
            if deleted:
                panels.set_deleted(*asking, made, True)

    def _grow_documents(self, asking, name, other):
        def edit(address, *edits):
            editing.edit_document(*asking, address, open_document(*asking, address).revision, edits)

        ties = {"model_id": str(self.model_id), "panel_id": str(self.panel_id)}
        sheet = worksheets.create_worksheet(*asking, self.project_id, name, rows=[]).id
        for address in (Address(WORKSHEET, self.worksheet), Address(WORKSHEET, sheet)):
            edit(address, Update(key="header", fields=ties))
            rated = {"severity": "panel", "occurrence": 2, "detection": 3, "event": self.events[-1]}
            edit(address, Add(type="row", key=name, fields=rated), Add(type="action", parent=name))
            votes.cast_vote(self.context, self._voter, address.id, name, "severity", "7")
        diagram = documents.create_document(*asking, self.project_id, FUNCTIONS, name).id
        for address in (Address(FUNCTIONS, self.diagram), Address(FUNCTIONS, diagram)):
            edit(address, Add(type="function", key=name, fields={"components": name}))
            for model_id in (self.model_id, other):
                functions.set_link(*asking, address, name, model_id, "a")


@contextmanager
def statements_of(engine):
    statements = []

    def note(_connection, _cursor, statement, *_):
        # A token's last use is noted once a minute.
        if not statement.startswith("UPDATE tokens"):
            statements.append(statement)

    events.listen(engine, "before_cursor_execute", note)
    yield statements
    events.remove(engine, "before_cursor_execute", note)


def has_work(context, project_id):
    unfinished = select(JobRow.id).filter_by(project_id=project_id, finished_at=None)
    with context.transaction() as db:
        return db.scalar(unfinished.limit(1)) is not None


def query_counts(client, context, scene):
    owner = scene.people["owner"]
    asked = {}
    for route in READING:
        needed, request = ROUTES[route]
        request, template = scene.fill(request), route.split()[1]
        for name, value in request.pop("path", {}).items():
            template = template.replace(f"{{{name}}}", value)
        token = scene.expert_secret if needed == "expert" else owner.token
        proof = {"Authorization": f"Bearer {token}", "Cookie": f"{COOKIE}={owner.session}"}
        asked[route] = scene.fill(template), request | {"headers": proof}
    eventually(lambda: not has_work(context, scene.project_id))
    return {
        route: settled_count(client, context, scene.project_id, *asked[route]) for route in READING
    }


def settled_count(client, context, project_id, address, request):
    """With no model in memory, and once the page no longer starts or awaits a job."""

    def counted():
        context.snapshots = Snapshots()
        with statements_of(context.engine) as statements:
            reply = client.get(address, follow_redirects=False, **request)
        if any(text.startswith("INSERT INTO jobs") for text in statements):
            eventually(lambda: not has_work(context, project_id))
            return None
        assert reply.status_code < 400, (address, reply.text)
        return [len(statements)]

    return eventually(counted)[0]


def test_a_larger_project_takes_no_more_queries(site):
    assert site.server
    scene = GrowingScene(site)
    context = Context(site.context.settings, site.context.engine)
    with TestClient(create_app(context, bound_to_loopback=True)) as client:
        scene.grow()
        small = query_counts(client, context, scene)
        for _ in range(3):
            scene.grow()
        large = query_counts(client, context, scene)
    assert len(small) > 100
    assert {route: (small[route], n) for route, n in large.items() if n != small[route]} == {}
