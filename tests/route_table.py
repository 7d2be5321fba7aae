"""Who may use each route, with a request that succeeds for them.

An entry is (least standing, request). `{names}` in a request come from the scene in `test_access`.
"""

from tests import archive_routes, definition_routes, learning_routes, report_routes
from tests.builders import document, event
from tests.design_routes import DESIGN_API_ROUTES, DESIGN_PAGE_ROUTES
from tests.visitor import PASSWORD

API = "/api/v1"
MODEL = document(event("a", 0.5))
UPLOAD = {"files": {"file": ("m.json", b'{"format": 1, "nodes": []}')}}
EDITS = {"base_revision": 2, "edits": [{"op": "update_node", "id": "a", "changes": {"label": "x"}}]}
NEWCOMER = {"email": "{fresh}@example.com", "password": PASSWORD}
NEW_PASSWORD = {"current_password": PASSWORD, "password": PASSWORD}
NAME = {"name": "A name"}


def body(content):
    return {"json": content}


def form(**fields):
    return {"data": fields}


def path(**parameters):
    """Path parameters that differ from the scene's."""
    return {"path": parameters}


CSV = path(ending="csv")
VERSION = {"version": "{version}"}
RATING = {"event": "a", "expert": "Ann", "answer": "H"}
WORDING = {"wording": '["VL", "L", "ML", "M", "MH", "H", "VH"]'}
CELL = {"round": 1, "key": "{key}", "expert": "{expert_id}", "text": "H", "seen": "L"} | WORDING
NETWORK_TABS = [
    "network",
    "network.{ending}",
    "diagnosis",
    "diagnosis/explanation",
    "scenarios",
    "targets",
    "export",
]
PANEL_TABS = [
    "",
    "/events",
    "/experts",
    "/scoring",
    "/scale",
    "/ratings",
    "/results",
    "/results.csv",
    "/influence",
]

API_ROUTES = {
    "GET /model.schema.json": ("anyone", {}),
    "GET /openapi.json": ("anyone", {}),
    "POST /accounts": ("anyone", body(NEWCOMER | {"invitation": "{invitation_secret}"})),
    "POST /password-resets": ("anyone", body({"token": "{reset_secret}", "password": PASSWORD})),
    "GET /account": ("account", {}),
    "PATCH /account": ("account", body(NAME)),
    "PUT /account/password": ("account", body(NEW_PASSWORD)),
    "GET /tokens": ("account", {}),
    "POST /tokens": ("account", body(NAME)),
    "DELETE /tokens/{token_id}": ("holder", {}),
    "GET /examples": ("account", {}),
    "GET /projects": ("account", {}),
    "POST /projects": ("account", body(NAME)),
    "POST /invitations/accept": ("account", body({"token": "{invitation_secret}"})),
    "GET /accounts": ("admin", {}),
    "PATCH /accounts/{user_id}": ("admin", body({"disabled": False})),
    "POST /accounts/{user_id}/reset-links": ("admin", {}),
    "GET /projects/{project_id}": ("viewer", {}),
    "PATCH /projects/{project_id}": ("owner", body(NAME)),
    "DELETE /projects/{project_id}": ("owner", {}),
    "POST /projects/{project_id}/undelete": ("holder", path(project_id="{deleted_project}")),
    "GET /projects/{project_id}/members": ("viewer", {}),
    "PATCH /projects/{project_id}/members/{user_id}": ("owner", body({"role": "editor"})),
    "DELETE /projects/{project_id}/members/{user_id}": ("owner", {}),
    "GET /projects/{project_id}/invitations": ("owner", {}),
    "POST /projects/{project_id}/invitations": ("owner", body({"role": "viewer"})),
    "DELETE /invitations/{invitation_id}": ("owner", {}),
    "GET /projects/{project_id}/models": ("viewer", {}),
    "POST /projects/{project_id}/models": ("editor", body(MODEL)),
    "POST /projects/{project_id}/examples": ("editor", body({"example": "cooling-water"})),
    "POST /projects/{project_id}/imports": ("editor", UPLOAD),
    "GET /models/{model_id}": ("viewer", {}),
    "PUT /models/{model_id}": ("editor", body(MODEL) | {"headers": {"If-Match": "*"}}),
    "DELETE /models/{model_id}": ("editor", {}),
    "POST /models/{model_id}/undelete": ("editor", path(model_id="{deleted_model}")),
    "POST /models/{model_id}/copies": ("editor", {}),
    "GET /models/{model_id}/diagram.{ending}": ("viewer", {}),
    "POST /models/{model_id}/edits": ("editor", body(EDITS)),
    "GET /models/{model_id}/revisions": ("viewer", {}),
    "PATCH /models/{model_id}/revisions/{number}": ("editor", body(NAME)),
    "POST /models/{model_id}/revisions/{number}/undo": ("editor", {}),
    "POST /models/{model_id}/revisions/{number}/revive": ("editor", body({"node": "a"})),
    "POST /models/{model_id}/revisions/{number}/restore": ("editor", {}),
    "GET /models/{model_id}/comparison": ("viewer", {}),
    "GET /models/{model_id}/changes": ("viewer", {}),
    "GET /models/{model_id}/comments": ("viewer", {}),
    "POST /models/{model_id}/comments": ("editor", body({"node": "a", "text": "Why?"})),
    "PATCH /comments/{comment_id}": ("editor", body({"resolved": True})),
    "POST /models/{model_id}/analyses": ("viewer", {}),
    "GET /jobs/{job_id}": ("viewer", {}),
    "DELETE /jobs/{job_id}": ("editor", {}),
    "GET /models/{model_id}/probabilities.{ending}": ("viewer", CSV),
    "POST /models/{model_id}/probabilities/imports": ("editor", form(text="id,probability\na,0.3")),
    "GET /models/{model_id}/export.{ending}": ("viewer", path(ending="bif")),
    "GET /models/{model_id}/problems": ("viewer", {}),
    "GET /models/{model_id}/network.{ending}": ("viewer", {}),
    "GET /models/{model_id}/scenarios": ("viewer", {}),
    "POST /models/{model_id}/scenarios": ("editor", body(NAME)),
    "GET /scenarios/{scenario_id}": ("viewer", {}),
    "DELETE /scenarios/{scenario_id}": ("editor", {}),
    "POST /models/{model_id}/scenario-comparisons": ("viewer", body({"scenarios": []})),
    "GET /scales": ("account", {}),
    "GET /projects/{project_id}/panels": ("viewer", {}),
    "POST /projects/{project_id}/panels": ("editor", body(NAME | {"model_id": "{model_id}"})),
    "GET /panels/{panel_id}": ("viewer", {}),
    "PATCH /panels/{panel_id}": ("editor", body(NAME)),
    "DELETE /panels/{panel_id}": ("editor", {}),
    "POST /panels/{panel_id}/undelete": ("editor", path(panel_id="{deleted_panel}")),
    "PUT /panels/{panel_id}/questions": ("editor", body({"a": "term"})),
    "POST /panels/{panel_id}/experts": ("editor", body(NAME)),
    "GET /panels/{panel_id}/experts": ("viewer", {}),
    "GET /experts/{expert_id}": ("viewer", {}),
    "PUT /experts/{expert_id}": ("editor", body(NAME)),
    "DELETE /experts/{expert_id}": ("editor", {}),
    "POST /experts/{expert_id}/link": ("editor", {}),
    "DELETE /experts/{expert_id}/link": ("editor", {}),
    "POST /panels/{panel_id}/rounds/{number}/close": ("editor", path(number="1")),
    "POST /panels/{panel_id}/rounds": ("editor", path(panel_id="{closed_panel}")),
    "GET /panels/{panel_id}/results": ("viewer", {}),
    "POST /panels/{panel_id}/apply": ("editor", {}),
    "POST /panels/{panel_id}/influence": ("viewer", {}),
    "GET /panels/{panel_id}/ratings": ("viewer", {}),
    "PATCH /panels/{panel_id}/ratings": ("editor", body([RATING])),
    "GET /panels/{panel_id}/experts.{ending}": ("viewer", CSV),
    "GET /panels/{panel_id}/ratings.{ending}": ("viewer", CSV),
    "POST /panels/{panel_id}/experts/imports": ("editor", form(text="expert,weight\nBo,1")),
    "POST /panels/{panel_id}/ratings/imports": ("editor", form(text="event,Ann\na,H")),
    "GET /questionnaire": ("expert", {}),
    "PATCH /questionnaire/{key}": ("expert", body({"round": 1, "answer": "H"})),
}

PAGE_ROUTES = {
    "GET /healthz": ("anyone", {}),
    "GET /openapi.json": ("anyone", {}),
    "GET /setup": ("anyone", {}),
    "POST /setup": ("nobody", form(**NEWCOMER)),
    "GET /register": ("nobody", {}),
    "POST /register": ("nobody", form(**NEWCOMER)),
    "GET /sign-in": ("anyone", {}),
    "POST /sign-in": ("anyone", form(email="{email}", password=PASSWORD)),
    "POST /sign-out": ("anyone", {}),
    "GET /join/{secret}": ("anyone", path(secret="{invitation_secret}")),
    "POST /join/{secret}": ("anyone", path(secret="{invitation_secret}") | form(**NEWCOMER)),
    "GET /reset/{secret}": ("anyone", path(secret="{reset_secret}")),
    "POST /reset/{secret}": ("anyone", path(secret="{reset_secret}") | form(password=PASSWORD)),
    "GET /": ("account", {}),
    "GET /account": ("account", {}),
    "POST /account/name": ("account", form(own_name="Pat")),
    "POST /account/password": ("account", form(**NEW_PASSWORD)),
    "POST /account/tokens": ("account", form(**NAME)),
    "POST /account/tokens/{token_id}/revoke": ("holder", {}),
    "POST /projects": ("account", form(**NAME)),
    "POST /examples/{example_id}": ("account", path(example_id="cooling-water")),
    "GET /new": ("account", {}),
    "GET /import": ("account", {}),
    "GET /accounts": ("admin", {}),
    "POST /accounts/{user_id}": ("admin", form(disabled="false")),
    "POST /accounts/{user_id}/reset-link": ("admin", {}),
    "GET /projects/{project_id}": ("viewer", {}),
    "GET /projects/{project_id}/team": ("viewer", {}),
    "POST /projects/{project_id}/rename": ("owner", form(**NAME)),
    "POST /projects/{project_id}/delete": ("owner", {}),
    "POST /projects/{project_id}/undelete": ("holder", path(project_id="{deleted_project}")),
    "POST /projects/{project_id}/invitations": ("owner", form(role="viewer")),
    "POST /invitations/{invitation_id}/revoke": ("owner", {}),
    "POST /projects/{project_id}/members/{user_id}": ("owner", form(role="editor")),
    "POST /projects/{project_id}/members/{user_id}/remove": ("owner", {}),
    "POST /new": ("editor", form(**NAME, project="{project_id}")),
    "POST /import": ("editor", form(project="{project_id}") | UPLOAD),
    "GET /imports/{job_id}": ("viewer", path(job_id="{import_id}")),
    "POST /jobs/{job_id}/cancel": ("editor", {}),
    "POST /jobs/{job_id}/retry": ("viewer", {}),
    "GET /models/{model_id}": ("viewer", {}),
    "POST /models/{model_id}/view": ("viewer", body({})),
    "GET /models/{model_id}/panel": ("viewer", {"params": {"node": "a"}}),
    "GET /models/{model_id}/search": ("viewer", {}),
    "GET /models/{model_id}/model.json": ("viewer", {}),
    "GET /models/{model_id}/diagram.{ending}": ("viewer", {}),
    "GET /models/{model_id}/events": ("viewer", {}),
    "GET /models/{model_id}/events.csv": ("viewer", {}),
    "GET /models/{model_id}/headline": ("viewer", {}),
    "GET /models/{model_id}/probabilities": ("viewer", {}),
    "GET /models/{model_id}/results": ("viewer", {}),
    "GET /models/{model_id}/results/{part}.{ending}": ("viewer", path(part="band", ending="csv")),
    "GET /models/{model_id}/lifetime": ("viewer", {}),
    "GET /models/{model_id}/lifetime/{part}.{ending}": ("viewer", path(part="curve", ending="csv")),
    "GET /models/{model_id}/uncertainty": ("viewer", {}),
    "GET /models/{model_id}/uncertainty/{part}.{ending}": (
        "viewer",
        path(part="summary", ending="csv"),
    ),
    "GET /models/{model_id}/cut-sets": ("viewer", {}),
    "GET /models/{model_id}/cut-sets/{part}.{ending}": ("viewer", path(part="sets", ending="csv")),
    "GET /models/{model_id}/changes": ("viewer", {}),
    "GET /models/{model_id}/history": ("viewer", {}),
    "GET /models/{model_id}/comparison": ("viewer", {}),
    "GET /models/{model_id}/comments": ("viewer", {}),
    "GET /models/{model_id}/copy": ("viewer", {}),
    "POST /models/{model_id}/copy": ("editor", form(**NAME, project="{project_id}")),
    "POST /models/{model_id}/edits": ("editor", body(EDITS)),
    "POST /models/{model_id}/fields": (
        "editor",
        body({"base_revision": 2, "key": "{key}", "fields": {"label": "x"}}),
    ),
    "POST /models/{model_id}/revisions/{number}/undo": ("editor", {}),
    "POST /models/{model_id}/revisions/{number}/revive": ("editor", body({"node": "a"})),
    "POST /models/{model_id}/revisions/{number}/name": ("editor", form(**NAME)),
    "POST /models/{model_id}/revisions/{number}/restore": ("editor", form(latest=2)),
    "POST /models/{model_id}/delete": ("editor", {}),
    "POST /models/{model_id}/undelete": ("editor", path(model_id="{deleted_model}")),
    "POST /models/{model_id}/comments": (
        "editor",
        body({"base_revision": 2, "key": "{key}", "text": "Why?"}),
    ),
    "POST /comments/{comment_id}": ("editor", body({"resolved": True})),
    **{f"GET /models/{{model_id}}/{tab}": ("viewer", {}) for tab in NETWORK_TABS},
    "POST /models/{model_id}/network/view": ("viewer", body({"node": "a"})),
    "GET /models/{model_id}/table": ("viewer", {"params": {"node": "a"}}),
    "POST /models/{model_id}/table": (
        "editor",
        body({"base_revision": 2, "key": "{key}", "cells": {}}),
    ),
    "POST /models/{model_id}/targets": ("editor", form(top="{key}")),
    "POST /models/{model_id}/scenarios": ("editor", body(NAME | {"given": {}, "revision": 2})),
    "POST /scenarios/{scenario_id}/delete": ("editor", {}),
    "GET /models/{model_id}/band": ("viewer", {}),
    "GET /models/{model_id}/band/{part}": ("viewer", path(part="narrowing")),
    "GET /models/{model_id}/source": (
        "viewer",
        path(model_id="{rated_model}") | {"params": {"node": "a"}},
    ),
    "GET /models/{model_id}/sheets/probabilities": ("viewer", {}),
    "GET /models/{model_id}/sheets/probabilities.{ending}": ("viewer", CSV),
    "POST /models/{model_id}/sheets/probabilities": ("editor", form(text="id,probability\na,0.3")),
    "GET /projects/{project_id}/panels": ("viewer", {}),
    "POST /projects/{project_id}/panels": ("editor", form(**NAME, model="{model_id}")),
    **{f"GET /panels/{{panel_id}}{tab}": ("viewer", {}) for tab in PANEL_TABS},
    "GET /panels/{panel_id}/verdicts/{key}": ("viewer", {}),
    "GET /panels/{panel_id}/sheets/{subject}": ("viewer", {}),
    "GET /panels/{panel_id}/sheets/{subject}.{ending}": ("viewer", CSV),
    "POST /panels/{panel_id}/sheets/{subject}": ("editor", form(text="event,Ann\na,H")),
    "POST /panels/{panel_id}": ("editor", form(**NAME, **VERSION)),
    "POST /panels/{panel_id}/events": ("editor", form(**VERSION)),
    "POST /panels/{panel_id}/scale": ("editor", form(preset="seven", **VERSION)),
    "POST /panels/{panel_id}/scoring": ("editor", form(preset="default", **VERSION)),
    "POST /panels/{panel_id}/experts": ("editor", form(**NAME)),
    "POST /panels/{panel_id}/weighting": ("editor", form(weighting="equal")),
    "POST /panels/{panel_id}/method": ("editor", form(aggregation="mean", score="centre")),
    "POST /panels/{panel_id}/ratings": ("editor", body(CELL)),
    "POST /panels/{panel_id}/apply": ("editor", form(base_revision=2)),
    "POST /panels/{panel_id}/rounds/{number}/close": ("editor", path(number="1")),
    "POST /panels/{panel_id}/rounds": ("editor", path(panel_id="{closed_panel}")),
    "POST /panels/{panel_id}/delete": ("editor", {}),
    "POST /panels/{panel_id}/undelete": ("editor", path(panel_id="{deleted_panel}")),
    "POST /experts/{expert_id}": ("editor", form(**NAME, **VERSION)),
    "POST /experts/{expert_id}/remove": ("editor", {}),
    "POST /experts/{expert_id}/link": ("editor", {}),
    "POST /experts/{expert_id}/link/revoke": ("editor", {}),
    "GET /rate/{secret}": ("anyone", path(secret="{expert_secret}")),
    "POST /rate/{secret}": (
        "anyone",
        path(secret="{expert_secret}")
        | body({"round": 1, "key": "{key}", "answer": "H"} | WORDING),
    ),
}

for subject in (archive_routes, definition_routes, learning_routes, report_routes):
    API_ROUTES |= subject.API_ROUTES
    PAGE_ROUTES |= subject.PAGE_ROUTES
API_ROUTES |= DESIGN_API_ROUTES
PAGE_ROUTES |= DESIGN_PAGE_ROUTES
ROUTES = PAGE_ROUTES | {route.replace(" ", f" {API}"): entry for route, entry in API_ROUTES.items()}
