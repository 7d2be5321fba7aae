"""Walks every route of pages and API as each kind of visitor."""

from functools import cached_property
from uuid import uuid4

import pytest
from fastapi.routing import iter_route_contexts

from app.analysis.options import Options
from app.analysis.scenarios import Scenario
from app.formats.reading import SourceFile
from app.main.application import create_app
from app.services import (
    analyses,
    comments,
    imports,
    invitations,
    models,
    passwords,
    projects,
    scenarios,
    sessions,
    tokens,
)
from app.services.panels import experts, panels, results, rounds, sheets
from app.services.panels.state import open_panel
from app.services.uploads import Upload
from app.store.projects import MemberRow
from app.web.visits import COOKIE, csrf_token
from tests.builders import event, model
from tests.definition_routes import DefinitionScene
from tests.design_routes import DesignScene
from tests.learning_routes import LearningScene
from tests.processes import eventually
from tests.route_table import API, ROUTES

STANDINGS = ["visitor", "expert", "outsider", "admin", "viewer", "editor", "owner"]
SIGNED_IN = STANDINGS[2:]
ALLOWED = {
    "anyone": STANDINGS,
    "account": SIGNED_IN,
    "admin": ["admin"],
    "viewer": ["viewer", "editor", "owner"],
    "editor": ["editor", "owner"],
    "owner": ["owner"],
    # The thing is the owner's own, and others may not even know of it.
    "holder": ["owner"],
    "expert": ["expert"],
    "nobody": [],
}


def refusal_for(standing, needed):
    if needed == "nobody":
        return 403
    if needed == "expert":
        return 401 if standing == "visitor" else 404
    if standing in ("visitor", "expert"):
        return 401
    is_member = standing in ALLOWED["viewer"]
    return 403 if needed == "admin" or (is_member and needed != "holder") else 404


@pytest.fixture(scope="module")
def people(site):
    return {name: site.person(admin=name == "admin") for name in [*SIGNED_IN, "colleague"]}


class Scene(DefinitionScene, DesignScene, LearningScene):
    """A project of the owner's. Each thing in it is made when a request first names it."""

    number, ending, subject = 2, "svg", "ratings"

    def __init__(self, site, people):
        self.context, self.people, self.owner = site.context, people, people["owner"].actor
        self.asking = self.context, self.owner
        self.user_id, self.email = people["colleague"].actor.id, people["colleague"].email
        self.fresh = uuid4().hex

    def __getitem__(self, name):
        return getattr(self, name)

    def fill(self, value):
        if isinstance(value, dict):
            return {key: self.fill(part) for key, part in value.items()}
        return value.format_map(self) if isinstance(value, str) else value

    @cached_property
    def project_id(self):
        project = projects.create_project(*self.asking, "Plant").id
        with self.context.transaction() as db:
            for name, role in [("viewer", "viewer"), ("editor", "editor"), ("colleague", "viewer")]:
                db.add(MemberRow(project_id=project, user_id=self.people[name].actor.id, role=role))
        return project

    @cached_property
    def model_id(self):
        made = models.create_model(*self.asking, self.project_id, model(event("a", 0.1)))
        return models.replace_model(*self.asking, made.id, model(event("a", 0.2))).id

    @property
    def key(self):
        return models.open_model(*self.asking, self.model_id).snapshot.keys["a"]

    @cached_property
    def deleted_model(self):
        assert self.expert_secret
        return models.set_deleted(*self.asking, self.model_id, True).id

    @cached_property
    def deleted_project(self):
        assert self.expert_secret
        return projects.set_deleted(*self.asking, self.project_id, True).id

    @cached_property
    def invitation(self):
        return invitations.invite(*self.asking, self.project_id, "viewer", "", 1, "")

    invitation_id = property(lambda self: self.invitation.id)
    invitation_secret = property(lambda self: self.invitation.token)

    @cached_property
    def reset_secret(self):
        return passwords.issue_reset_from_console(self.context, self.user_id, "").token

    @cached_property
    def token_id(self):
        return tokens.add_token(*self.asking, "spare").id

    @cached_property
    def comment_id(self):
        return comments.add_comment(*self.asking, self.model_id, "a", "Why?").id

    @cached_property
    def panel_id(self):
        panel = panels.create_panel(*self.asking, self.project_id, self.model_id, "Panel").id
        sheets.import_experts(*self.asking, panel, Upload("expert,weight\nAnn,1"))
        sheets.import_ratings(*self.asking, panel, Upload("event,Ann\na,L"))
        return panel

    version = property(lambda self: open_panel(*self.asking, self.panel_id).summary.version)
    expert_id = property(lambda self: open_panel(*self.asking, self.panel_id).round.experts[0].id)

    @cached_property
    def expert_secret(self):
        return experts.issue_link(*self.asking, self.expert_id, 1, "")[1].token

    @cached_property
    def closed_panel(self):
        rounds.close_round(*self.asking, self.panel_id, 1)
        return self.panel_id

    @cached_property
    def deleted_panel(self):
        assert self.expert_secret
        panels.set_deleted(*self.asking, self.panel_id, True)
        return self.panel_id

    @cached_property
    def rated_model(self):
        return results.apply_panel(*self.asking, self.panel_id).model_id

    @cached_property
    def scenario_id(self):
        return scenarios.save_scenario(*self.asking, self.model_id, "Saved", Scenario()).id

    @cached_property
    def job_id(self):
        return analyses.start_analysis(*self.asking, self.model_id, Options()).id

    @cached_property
    def import_id(self):
        file = SourceFile("m.json", b'{"format": 1, "nodes": []}')
        return imports.start_import(*self.asking, self.project_id, [file]).id


def status_of(client, standing, scene, route, request):
    """An expert tries the secret of their link as a token, and as a cookie."""
    person = scene.people.get(standing)
    other = scene.expert_secret if standing == "expert" else None
    method, template = route.split()
    request = scene.fill(request)
    for name, value in request.pop("path", {}).items():
        template = template.replace(f"{{{name}}}", value)
    if template.startswith(API):
        token = person.token if person else other
        proof = {"Authorization": f"Bearer {token}"} if token else {}
    else:
        secret = sessions.start_session(scene.context, person.actor) if person else other or "none"
        proof = {"Cookie": f"{COOKIE}={secret}", "X-CSRF-Token": csrf_token(secret)}
    request["headers"] = request.get("headers", {}) | proof
    with client.stream(method, scene.fill(template), follow_redirects=False, **request) as response:
        is_turned_away = response.headers.get("location", "").startswith("/sign-in")
        return 401 if is_turned_away and ROUTES[route][0] != "anyone" else response.status_code


def test_every_route_has_an_expectation(site):
    routes = iter_route_contexts(create_app(site.context, bound_to_loopback=True).routes)
    served = {f"{method} {route.path}" for route in routes for method in route.methods or ()}
    assert served == set(ROUTES)


@pytest.fixture(scope="module")
def client(site, people):
    # Once a worker is warm, a download of a result need not wait for it.
    api = people["owner"].api
    api.analyze(api.model(model(event("a", 0.5)).to_data()))
    return site.visitor()


@pytest.mark.parametrize("route", ROUTES)
def test_route(site, people, client, route):
    needed, request = ROUTES[route]
    scene = Scene(site, people)
    for standing in STANDINGS:

        def status(standing=standing, scene=scene):
            return status_of(client, standing, scene, route, request)

        if standing not in ALLOWED[needed]:
            assert status() == refusal_for(standing, needed), standing
        elif route.startswith("GET"):
            # A download answers 409 while its result is being computed.
            assert eventually(lambda: (code := status()) != 409 and code) < 400, standing
        else:
            assert status() < 400, standing
            scene = Scene(site, people)
