"""Schemathesis on a test server: no reply is a 5xx, and none lies outside the OpenAPI document."""

import json
import math
import re
from functools import partial

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, reject, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.errors import InvalidSchema
from schemathesis.specs.openapi import checks

from app.model.parsing import parse_model
from app.services import models
from tests.builders import document, event, fuzzy, gate, table
from tests.route_table import API, API_ROUTES
from tests.test_access import Scene

JSON = "application/json"
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
# A stream of events has no end, and the document does not list itself.
ROUTES = [route for route in API_ROUTES if not route.endswith(("/changes", "/openapi.json"))]
QUICK_ROUTES = [
    "PATCH /panels/{panel_id}/ratings",
    "PATCH /models/{model_id}/revisions/{number}",
    "POST /models/{model_id}/comments",
    "POST /models/{model_id}/probabilities/imports",
    "GET /models/{model_id}/diagram.{ending}",
    "GET /models/{model_id}/comparison",
]
MIXED = document(
    gate("top", "or", "a", "both", "power"),
    gate("both", "and", "b", "c"),
    event("a", fuzzy(0.1, 0.2, 0.3)),
    event("b"),
    event("c"),
    table("power", ["ok", "failed"], [[0.9, 0.1], [0.5, 0.5]], ["a"], failed=["failed"]),
    parameters=[{"id": "a", "value": 0.1}],
    common_causes=[
        {"id": "a", "model": "mgl", "members": ["b", "c"], "probability": 0.1, "factors": [0.1]}
    ],
)
NODES = ["a", "b", "top", "both", "power"]
# What a generated value is swapped for, by its key, so that the request names things that exist.
REAL = {
    **dict.fromkeys(["id", "node", "parent", "to", "on", "at", "top", "root", "event"], NODES),
    **dict.fromkeys(["state", "keep_state", "like", "into"], ("ok", "failed")),
    **dict.fromkeys(["base_revision", "revision", "number", "round"], (1, 2, 3)),
    "expert": ["Ann"],
    "key": ["r", "f", "header"],
}
EXTREME = {
    str: ["", " ", "\0", "x" * 3000, "²", "1e999", "../a", "\r\n", "%"],
    int: [0, -1, 2**31 - 1, 2**31, 2**63, 10**30],
    float: [0.0, -0.0, 5e-324, 1e308, -1e308],
}
# Python's parser takes these, but they are no JSON that Schemathesis can send.
BEYOND_JSON = {str: ["a\ud800"], int: [10**400, math.nan], float: [math.nan, math.inf]}
IDS = {"model_id", "project_id", "panel_id", "dataset_id"}


def targets_on(site):
    schema = schemathesis.openapi.from_url(f"{site.url}{API}/openapi.json")
    people = {name: site.person() for name in ["viewer", "editor", "colleague"]}
    return partial(Target, site, schema, people | {"owner": site.person(admin=True)})


@pytest.fixture(scope="module")
def target(site):
    return targets_on(site)


@pytest.fixture(scope="module")
def hasty_target(new_site):
    """On a server of its own, since generated options ask for work of any length."""
    with new_site(job_time_limit=3, request_wait=1, max_queued_jobs=10_000) as site:
        yield targets_on(site)
        assert "Traceback" not in site.server.output


class Target:
    """One route, with the things that its entry in the route table names."""

    def __init__(self, site, schema, people, route):
        method, template = route.split()
        self.operation = schema[API + template][method]
        self.scene = scene = Scene(site, people)
        needed, request = API_ROUTES[route]
        self.request = scene.fill(request)
        given = self.request.pop("path", {})
        names = re.findall(r"\{(\w+)\}", template)
        self.path = {name: given.get(name) or scene[name] for name in names}
        self.path |= {name: str(self.path[name]) for name in filter(_is_id, names)}
        self.api = people["owner"].api
        token = scene.expert_secret if needed == "expert" else people["owner"].token
        self.headers = self.request.pop("headers", {}) | {"Authorization": f"Bearer {token}"}
        self.method, self.address = method, template.format_map(self.path)

    def send_valid(self):
        reply = self._checked(headers=self.headers, **self.request)
        assert reply.is_success, reply.text

    def _checked(self, **request):
        reply = self.api.request(self.method, self.address, **request)
        # Schemathesis wants to see the body, which httpx has streamed if it is a file.
        reply.request = self.api.build_request(self.method, self.address)
        self.operation.Case(path_parameters=self.path).validate_response(reply, checks=CHECKS)
        return reply

    def send(self, case, chance):
        case.path_parameters = {
            name: real if _is_id(name) or chance.random() < 0.7 else case.path_parameters[name]
            for name, real in self.path.items()
        }
        valid = self.request.get("json", self.request.get("data"))
        if isinstance(valid, dict) and isinstance(case.body, dict) and chance.random() < 0.6:
            case.body = valid | {k: v for k, v in case.body.items() if chance.random() < 0.4}
        case.query, case.body = self._seeded(case.query, chance), self._seeded(case.body, chance)
        part = chance.choice(["query", "body", "body"])
        if chance.random() < 0.4 and (others := list(_variants(getattr(case, part), EXTREME))):
            setattr(case, part, chance.choice(others))
        if beyond := list(_variants(case.body, BEYOND_JSON)) * (case.media_type == JSON):
            headers = self.headers | {"Content-Type": JSON}
            self._checked(content=json.dumps(chance.choice(beyond)), headers=headers)
        case.headers = {**(case.headers or {}), **self.headers}
        case.validate_response(case.call(timeout=90), checks=CHECKS)

    def _seeded(self, value, chance, key=None):
        if isinstance(value, dict):
            return {name: self._seeded(part, chance, name) for name, part in value.items()}
        if isinstance(value, list):
            return [self._seeded(part, chance) for part in value]
        if key in IDS and isinstance(value, str) and chance.random() < 0.8:
            return str(self.scene[key])
        fitting = [real for real in REAL.get(key, ()) if type(real) is type(value)]
        return chance.choice(fitting) if fitting and chance.random() < 0.8 else value

    def fuzz(self, examples):
        if self.path.get("model_id") and not self.address.endswith("/undelete"):
            models.replace_model(*self.scene.asking, self.scene.model_id, parse_model(MIXED))
        cases = _drawn(st.one_of(self.operation.as_strategy(mode) for mode in GenerationMode))

        @seed(1)
        @settings(
            max_examples=examples,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(case=cases, chance=st.randoms(use_true_random=True))
        def run(case, chance):
            self.send(case, chance)

        run()


@st.composite
def _drawn(draw, cases):
    try:
        return draw(cases)
    except InvalidSchema as error:
        # Schemathesis 4.32 can negate a list of edits into one that no value fits, and then stops.
        if "demanded elements" in str(error):
            reject()
        raise


def _variants(value, extremes):
    """The value with one part swapped, in every way."""
    if isinstance(value, dict):
        for key, part in value.items():
            yield from (value | {key: other} for other in _variants(part, extremes))
    elif isinstance(value, list):
        for place, part in enumerate(value):
            for other in _variants(part, extremes):
                yield [*value[:place], other, *value[place + 1 :]]
    else:
        yield from extremes.get(type(value), ())


def _is_id(name):
    return name.endswith("_id") or name == "key"


@pytest.mark.slow
@pytest.mark.parametrize("route", ROUTES)
def test_a_valid_request_gets_what_the_document_says(target, route):
    target(route).send_valid()


@pytest.mark.parametrize("route", QUICK_ROUTES)
def test_a_few_generated_requests(target, route):
    target(route).fuzz(15)


@pytest.mark.slow
@pytest.mark.parametrize("route", ROUTES)
def test_many_generated_requests(hasty_target, route):
    hasty_target(route).fuzz(150 if route.endswith("/edits") else 40)
