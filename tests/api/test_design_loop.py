import pytest
from lxml import html

from tests.builders import document, event, gate
from tests.reference import CASES, case_data, close

TREE = document(
    gate("top", "or", "a", "both"),
    gate("both", "and", "b", "c"),
    *(event(*one) for one in zip("abc", (0.2, 0.2, 0.5), strict=True)),
    cautions=["Fire is left out."],
)


def edit(api, home, *edits, base=None):
    base = base or api.get(home).json()["revision"]
    return api.post(f"{home}/edits", json={"base_revision": base, "edits": edits})


def setting(key, **fields):
    return {"op": "update", "key": key, "fields": fields}


def results(api, home):
    return api.follow(api.get(f"{home}/results")).json()


@pytest.fixture
def project(api):
    return api.project()


@pytest.fixture
def model(api, project):
    return api.model(TREE, project)


@pytest.fixture
def sheet(api, project, model):
    made = api.made(f"/projects/{project}/worksheets", {"name": "FMEA", "model_id": model})
    home = f"/worksheets/{made['id']}"
    return home, [record["key"] for record in api.get(home).json()["records"]]


def test_the_fmea_case_and_its_workbook(api, project):
    content = (CASES / "fmea.csv").read_bytes()
    address = f"/projects/{project}/worksheets"
    preview = api.post(f"{address}/imports", files={"file": content}, data={"preview": True})
    assert (preview.status_code, api.get(address).json()["total"]) == (200, 0)
    for _ in range(2):
        home = f"/worksheets/{api.post(f'{address}/imports', files={'file': content}).json()['id']}"
        rows = [{k: row[k] for k in ("cause", "rpn", "rank")} for row in results(api, home)["rows"]]
        assert rows == case_data("fmea.expected")["rows"]
        content = api.get(f"{home}/worksheet.xlsx").content
    assert api.get(f"{home}/ranking.png").content.startswith(b"\x89PNG")


def test_importance_and_gains_follow_an_event_through_a_rename(api, model, sheet):
    home, (a, b, c) = sheet
    actions = [
        {"op": "add", "type": "action", "key": key, "parent": row, "fields": fields}
        for key, row, fields in [
            ("x", a, {"probability": 0.01}),
            ("y", b, {"probability": 0}),
            ("z", a, {"probability": 0.5, "status": "dropped"}),
        ]
    ]
    ratings = [
        setting(k, severity=s, occurrence=[1, 2, 3], detection=1)
        for k, s in ((a, 1), (b, 5), (c, 6))
    ]
    edit(api, home, *ratings, *actions).raise_for_status()
    edit(api, f"/models/{model}", {"op": "rename_node", "id": "a", "new_id": "valve"}, base=1)
    found = results(api, home)
    first = found["rows"][0]
    assert (first["event"], first["disagreement"]) == ("valve", "tree ranks it higher")
    assert first["importance"]["fussell_vesely"] == close(0.18 / 0.28)
    assert [first["gains"][key]["gain"] for key in "xz"] == [close(0.171), close(-0.27)]
    assert found["tree"]["together"]["gain"] == close(0.99 - 0.72)
    assert found["tree"]["cautions"] == ["Fire is left out."]
    assert "tree ranks it higher" in api.get(f"{home}/ranking.csv").text

    edit(api, f"/models/{model}", {"op": "delete_node", "id": "valve"}, base=2)
    first = results(api, home)["rows"][0]
    assert (first["event_is_gone"], first["importance"], first["gains"]) == (True, None, {})


@pytest.mark.slow
def test_an_event_that_became_a_table_keeps_its_importance_and_has_no_gain(person, model, sheet):
    api, (home, (a, *_)) = person.api, sheet
    edit(api, home, {"op": "add", "type": "action", "parent": a, "fields": {"probability": 0.01}})
    table = {"kind": "table", "states": ["up", "down"], "failed": ["down"], "table": [[0.8, 0.2]]}
    edit(api, f"/models/{model}", {"op": "update_node", "id": "a", "changes": table}, base=1)
    found = results(api, home)
    assert found["rows"][0]["importance"]["fussell_vesely"] == close(0.18 / 0.28)
    assert (found["rows"][0]["gains"], found["tree"]["together"]) == ({}, None)
    assert "not linked to an event" in person.pages.get(f"{home}/actions").text


def test_a_draft_tree_leaves_the_priorities_and_says_what_it_lacks(api, model, sheet):
    change = {"op": "update_node", "id": "b", "changes": {"probability": None}}
    edit(api, f"/models/{model}", change, base=1)
    found = results(api, sheet[0])
    assert (len(found["rows"]), found["tree"]) == (3, None)
    assert '"b"' in found["tree_error"]


def test_merging_conflicts_undo_and_restore(api, sheet):
    home, (a, b, _) = sheet

    def causes(**query):
        return [record["cause"] for record in api.get(home, params=query).json()["records"][:2]]

    for key, cause in ((a, "Wear"), (b, "Rust")):
        edit(api, home, setting(key, cause=cause), base=1).raise_for_status()
    clash = edit(api, home, setting(a, cause="Dirt"), base=1)
    [both] = clash.json()["conflicts"]
    assert (clash.status_code, both["theirs"]["cause"], both["yours"]["cause"]) == (
        409,
        "Wear",
        "Dirt",
    )
    assert edit(api, home, setting(a, cause="Dirt"), setting(b, severity=12)).status_code == 422
    api.post(f"{home}/revisions/2/undo").raise_for_status()
    assert (causes(), causes(revision=2)) == (["", "Rust"], ["Wear", ""])
    [change] = api.get(f"{home}/comparison").json()["changes"]
    assert change["fields"] == [{"field": "cause", "before": "Wear", "after": ""}]
    assert api.post(f"{home}/revisions/3/restore", headers={"If-Match": '"3"'}).status_code == 412
    api.post(f"{home}/revisions/3/restore").raise_for_status()
    api.delete(home)
    assert api.get(home).status_code == 404
    api.post(f"{home}/undelete")
    assert causes() == ["Wear", "Rust"]


def test_a_worksheet_reaches_no_model_of_another_project(api, project, sheet):
    foreign = api.model(TREE)
    assert edit(api, sheet[0], setting("header", model_id=foreign)).status_code == 422
    body = {"name": "FMEA", "model_id": foreign}
    assert api.post(f"/projects/{project}/worksheets", json=body).status_code == 422


def test_a_panel_is_averaged_by_weight(api, project, model, sheet):
    home, (a, *_) = sheet
    panel = api.made(f"/projects/{project}/panels", {"name": "Crew", "model_id": model})["id"]
    api.post(f"/panels/{panel}/experts/imports", data={"text": "expert,weight\nAnn,3\nBo,1\nCy,4"})
    edit(api, home, setting("header", panel_id=panel), setting(a, severity="panel", occurrence=2))
    experts = api.get(f"/panels/{panel}").json()["experts"]
    address = f"{home.replace('worksheets', 'worksheet-questionnaires')}/{a}"
    for expert, rating in zip(experts, ("High", [2, 3, 6]), strict=False):
        token = api.post(f"/experts/{expert['id']}/link").json()["token"]
        vote = {"json": {"rating": rating}, "headers": {"Authorization": f"Bearer {token}"}}
        api.put(f"{address}/severity", **vote).raise_for_status()
    assert api.put(f"{address}/occurrence", **vote).status_code == 404
    [ballot] = api.get("/worksheet-questionnaires", headers=vote["headers"]).json()["items"]
    assert ballot["questions"][0]["ratings"] == {"severity": "(2, 3, 6)"}
    assert results(api, home)["rows"][0]["severity"] is None
    assert api.post(f"{home}/panel/apply", json={"digest": "of others"}).status_code == 409
    read = {"digest": api.get(f"{home}/panel").json()["digest"]}
    api.post(f"{home}/panel/apply", json=read).raise_for_status()
    assert results(api, home)["rows"][0]["severity"] == [5, 6, 7.5]
    api.post(f"/panels/{panel}/rounds/1/close").raise_for_status()
    assert api.put(f"{address}/severity", **vote).status_code == 409


def test_gates_keep_their_functions(api, project):
    made = api.made(f"/projects/{project}/function-diagrams", {"name": "Plant"})
    home = f"/function-diagrams/{made['id']}"
    assert api.post(f"{home}/trees").status_code == 422
    edit(api, home, *({"op": "add", "type": "function", "key": key} for key in "fg"))
    model = f"/models/{api.made(f'{home}/trees', {})['id']}"

    def uncovered():
        return [one["key"] for one in api.get(f"{home}/functions?uncovered=true").json()["items"]]

    assert uncovered() == []
    changes = {"op": "rename_node", "id": "F1", "new_id": "X"}, {"op": "delete_node", "id": "F2"}
    edit(api, model, *changes, base=1).raise_for_status()
    assert uncovered() == ["g"]
    assert [(one["node"], one["key"]) for one in api.get(f"{model}/functions").json()["items"]] == [
        ("X", "f")
    ]
    api.delete(model)
    assert uncovered() == ["f", "g"]


def test_blocks_edit_the_model_and_two_changes_to_a_vote_do_not_merge(api, model):
    address = f"/models/{model}/blocks"
    adding = {"op": "add_block", "at": "a", "way": "voting", "needed": 2, "probability": 0.1}
    api.post(address, json={"base_revision": 1, "edit": adding}).raise_for_status()
    codes = [api.post(address, json={"base_revision": 2, "edit": adding}).status_code for _ in "12"]
    found = api.follow(api.get(address)).json()
    assert (codes, found["blocks"]["G1"]["needed"]) == ([200, 409], 2)
    assert found["figures"]["top"]["reliability"] == close(0.954 * 0.9)


@pytest.mark.parametrize("ways", [("series", "parallel"), ("parallel", "series")])
def test_blocks_added_at_once_in_series_and_in_parallel_do_not_merge(api, ways):
    model = api.model(document(gate("top", "or", "a"), event("a", 0.1)))
    edits = ({"op": "add_block", "at": "a", "way": way} for way in ways)
    replies = (
        api.post(f"/models/{model}/blocks", json={"base_revision": 1, "edit": e}) for e in edits
    )
    assert [reply.status_code for reply in replies] == [200, 409]


def test_two_blocks_added_at_once_in_series_merge(api, model):
    for label in "xy":
        adding = {"op": "add_block", "at": "a", "way": "series", "label": label}
        api.post(f"/models/{model}/blocks", json={"base_revision": 1, "edit": adding})
    assert len(api.get(f"/models/{model}").json()["nodes"]) == 7


def test_only_the_question_that_was_read_is_rated_and_only_means_that_were_seen_applied(
    person, project, model, sheet
):
    api, (home, (a, *_)) = person.api, sheet
    panel = api.made(f"/projects/{project}/panels", {"name": "Crew", "model_id": model})["id"]
    api.post(f"/panels/{panel}/experts/imports", data={"text": "expert,weight\nAnn,1"})
    edit(api, home, setting("header", panel_id=panel), setting(a, severity="panel"))
    [expert] = api.get(f"/panels/{panel}").json()["experts"]
    secret = api.post(f"/experts/{expert['id']}/link").json()["token"]
    link = f"/rate/{secret}/worksheets"

    def shown(address, path):
        return html.fromstring(person.pages.get(address).text).xpath(path)[0]

    def vote(text, wording):
        place = {"worksheet": home.split("/")[-1], "row": a, "factor": "severity"}
        return person.pages.post(link, json=place | {"text": text, "wording": wording}).status_code

    old = shown(link, "//@data-wording")
    edit(api, home, setting(a, effect="Fire"))
    new = shown(link, "//@data-wording")
    assert (vote("2", old), vote("9", new)) == (409, 200)
    seen = shown(f"{home}/panel", "//input[@name='means']/@value")
    vote("3", new)
    assert person.pages.submit(f"{home}/panel/apply", means=seen).status_code == 409
    assert results(api, home)["rows"][0]["severity"] is None


def test_a_clash_in_the_block_form_shows_both_versions_and_keeps_the_typing(person, model):
    form = {"do": "change", "base_revision": 1, "at": "a", "label": "Valve"}
    person.pages.submit(f"/models/{model}/blocks", **form, probability="0.31").raise_for_status()
    clash = person.pages.submit(f"/models/{model}/blocks", **form, probability="0.47")
    page = html.fromstring(clash.text)
    assert (clash.status_code, page.xpath("//input[@name='probability']/@value")) == (409, ["0.47"])
    assert "0.31" in page.xpath("//*[@aria-label='Both versions']")[0].text_content()


def test_whatever_people_call_things_stays_text(person, project):
    api, name = person.api, "\"><script>alert(1)</script> {{ 7*7 }} ' NEWKEY پمپ"
    made = api.made(f"/projects/{project}/function-diagrams", {"name": name})
    diagram = f"/function-diagrams/{made['id']}"
    edit(
        api,
        diagram,
        {"op": "add", "type": "function", "fields": {"name": name, "components": [name]}},
    )
    model = api.made(f"{diagram}/trees", {})["id"]
    row = {"cause": name, "severity": 1, "occurrence": 2, "detection": 3, "event": "E1"}
    made = api.made(
        f"/projects/{project}/worksheets", {"name": name, "model_id": model, "rows": [row]}
    )
    pages = [diagram + tab for tab in ("", "/components", "/trees", "/history")]
    pages += [f"/worksheets/{made['id']}{tab}" for tab in ("", "/ranking", "/actions", "/settings")]
    for page in [*pages, f"/models/{model}/blocks"]:
        tree = html.fromstring(person.pages.get(page).raise_for_status().text)
        assert name in tree.text_content(), page
        assert not tree.xpath("//script[not(@src)]"), page


def test_a_batch_that_chooses_another_tree_links_to_its_events(api):
    project, tree = api.project(), document(event("a", 0.1))
    first, second = api.model(tree, project), api.model(tree, project)
    body = {"name": "FMEA", "model_id": first, "rows": []}
    home = f"/worksheets/{api.made(f'/projects/{project}/worksheets', body)['id']}"
    edits = [
        {"op": "update", "key": "header", "fields": {"model_id": second}},
        {"op": "add", "type": "row", "fields": {"event": "a"}},
    ]
    api.post(f"{home}/edits", json={"base_revision": 1, "edits": edits}).raise_for_status()
    assert api.get(home).json()["records"][0]["event"] == "a"
