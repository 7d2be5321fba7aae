import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.builders import document, event, gate
from tests.reference import case_data
from tests.worked import assert_holds, each_worked_case

TREE = b"""<opsa-mef><define-fault-tree name="Pumps">
<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
<define-basic-event name="a"><float value="0.5"/></define-basic-event>
<define-basic-event name="b"><float value="0.25"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()


@each_worked_case
def test_worked_case(api, case, options, expected):
    assert_holds(api.analyze(api.model(case_data(case)), **options).json(), expected)


@pytest.mark.parametrize("case", ["hud", "aircraft"])
def test_a_model_comes_back_as_it_was_sent(api, case):
    response = api.get(f"/models/{api.model(case_data(case))}")
    assert (response.json(), response.headers["ETag"]) == (case_data(case), '"1"')


def test_replacing_needs_the_latest_etag(api):
    address = f"/models/{api.model(document(event('a', 0.1)))}"
    changed = document(event("a", 0.2))
    problem(api.put(address, json=changed), 428)
    assert api.put(address, json=changed, headers={"If-Match": '"1"'}).headers["ETag"] == '"2"'
    problem(api.put(address, json=document(event("a", 0.3)), headers={"If-Match": '"1"'}), 412)
    assert api.get(address).json() == changed
    assert api.follow(api.post(f"{address}/analyses")).json()["probability"] == 0.2
    assert api.follow(api.post(f"{address}/analyses?revision=1")).json()["probability"] == 0.1


def test_of_many_replacements_at_once_one_wins(api):
    address = f"/models/{api.model(document(event('a', 0)))}"

    def put(tenths):
        return api.put(address, json=document(event("a", tenths / 10)), headers={"If-Match": '"1"'})

    with ThreadPoolExecutor(8) as pool:
        statuses = [response.status_code for response in pool.map(put, range(8))]
    assert sorted(statuses) == [200] + [412] * 7
    assert api.get(address).json()["nodes"][0]["probability"] == statuses.index(200) / 10


def test_a_wrong_model_is_refused_whole_with_all_its_errors(api):
    models = f"/projects/{api.project()}/models"
    wrong = document(gate("T", "or", "a", "T", "ghost"), event("a", float("nan")))
    errors = problem(api.post(models, content=json.dumps(wrong)), 422)["errors"]
    assert sorted(error["node"] for error in errors) == ["T", "T", "a"]
    assert api.get(models).json()["total"] == 0


def test_a_draft_is_stored_and_its_analysis_names_what_is_missing(api):
    draft = api.model(document(gate("T", "or", "a"), event("a")))
    assert problem(api.analyze(draft), 422)["errors"][0]["node"] == "a"


@pytest.mark.parametrize(
    "options",
    [
        {"importanse": True},
        {"alpha_levels": 10**9},
        {"target": ["nope"]},
        {"top": "a\0"},
        {"evidence": {"x": "ok"}},
    ],
)
def test_wrong_options(api, options):
    problem(api.analyze(api.model(document(event("a", 0.1))), **options), 422)


def test_an_import(api):
    imports = f"/projects/{api.project()}/imports"
    response = api.follow(api.post(imports, files={"file": ("pumps.xml", TREE)}))
    assert response.status_code == 201
    assert api.analyze(response.json()["id"]).json()["probability"] == 0.125


def test_a_failed_import_names_file_and_line_and_stores_nothing(api):
    project = api.project()
    file = {"file": ("pumps.xml", TREE.replace(b"0.25", b"1.25"))}
    (error,) = problem(api.follow(api.post(f"/projects/{project}/imports", files=file)), 422)[
        "errors"
    ]
    assert (error["file"], error["line"], error["node"]) == ("pumps.xml", 4, "b")
    assert api.get(f"/projects/{project}/models").json()["items"] == []


def test_every_example_can_be_copied_and_analysed(api):
    project = api.project()
    for example in api.get("/examples").json()["items"]:
        model = api.made(f"/projects/{project}/examples", {"example": example["id"]})
        assert api.analyze(model["id"], importance=True, alpha_levels=3).status_code == 200


def test_lists_are_paged(api):
    for name in "cab":
        api.project(name)
    page = api.get("/projects", params={"limit": 2, "offset": 1}).json()
    assert ([item["name"] for item in page["items"]], page["total"]) == (["b", "c"], 3)


@pytest.mark.parametrize(
    "body", [b"{", b"[]", b'{"name": " "}', b'{"name": "\\u0000"}', b'{"name": "\\ud800"}', b"\xff"]
)
def test_a_malformed_body_is_a_problem_document(api, body):
    response = api.post("/projects", content=body, headers={"Content-Type": "application/json"})
    problem(response, 400 if body == b"\xff" else 422)


def test_unknown_addresses(api):
    problem(api.get("/models/17"), 404)
    problem(api.get("/nothing"), 404)
    problem(refused := api.put("/projects"), 405)
    assert refused.headers["Allow"] == "GET, POST"


def test_an_oversized_body_is_refused(api):
    chunks = (b" " * 2**20 for _ in range(51))
    assert (
        "50 MB"
        in problem(api.post(f"/projects/{api.project()}/models", content=chunks), 413)["detail"]
    )


def test_a_revoked_token_stops_working(api):
    token = api.made("/tokens", {"name": "script"})
    headers = {"Authorization": f"Bearer {token['token']}"}
    assert api.get("/account", headers=headers).status_code == 200
    assert token["token"] not in api.get("/tokens").text
    api.delete(f"/tokens/{token['id']}")
    assert problem(api.get("/account", headers=headers), 401)


def test_a_session_cookie_does_not_open_the_api(person):
    problem(person.pages.get("/api/v1/projects"), 401)


def test_the_description_has_no_dangling_reference(api):
    response = api.get("/openapi.json")
    names = {part.split('"')[0] for part in response.text.split("#/components/schemas/")[1:]}
    assert (
        {"Model", "Result", "ProblemDocument"}
        <= names
        <= set(response.json()["components"]["schemas"])
    )


def test_a_draft_lists_what_it_lacks(api):
    home = f"/models/{api.model(document(gate('top', 'or', 'a'), event('a')))}"
    [lack] = api.get(f"{home}/problems").json()["items"]
    assert (lack["node"], lack["field"]) == ("a", "probability")
    problem(api.get(f"{home}/export.doc"), 404)
