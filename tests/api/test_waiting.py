"""A `GET` that needs slow work answers 202, as a `POST` does."""

import pytest
from lxml import etree

from tests.builders import document, event, gate, hopeless

AT_ONCE = {"Prefer": "wait=0"}
PAIR = document(gate("top", "or", "a", "b"), event("a", 0.1), event("b", 0.2))


@pytest.fixture(scope="module")
def slow(site):
    api = site.person().api
    project = api.project()
    model = api.model(hopeless(), project)
    body = {"name": "FMEA", "model_id": model, "rows": [{"event": "e1"}]}
    sheet = api.made(f"/projects/{project}/worksheets", body)["id"]
    return api, {"model": f"/models/{model}", "sheet": f"/worksheets/{sheet}"}


@pytest.mark.parametrize(
    "address",
    [
        "{model}/diagram.svg?root=g1",
        "{model}/network.svg",
        "{model}/blocks",
        "{model}/blocks.csv",
        "{sheet}/results?alpha=0.25",
        "{sheet}/ranking.csv",
    ],
)
def test_cancelled_work_is_a_conflict_and_is_not_started_again(slow, address):
    api, homes = slow
    first = api.get(address.format_map(homes), headers=AT_ONCE)
    assert first.status_code == 202
    assert address.partition("?")[2] in first.headers["Location"]
    api.delete(f"/jobs/{first.json()['id']}").raise_for_status()
    last = api.get(api.base_url.join(first.headers["Location"]))
    assert (last.status_code, last.json()["detail"]) == (409, "The work was cancelled.")


def test_the_network_is_drawn_under_a_saved_scenario(api):
    home = f"/models/{api.model(PAIR)}"
    saved = api.post(f"{home}/scenarios", json={"name": "Down", "evidence": {"top": "failed"}})
    assert api.get(api.base_url.join(saved.headers["Location"])).json() == saved.json()

    def text(**query):
        reply = api.follow(api.get(f"{home}/network.svg", params=query, headers=AT_ONCE))
        return " ".join(etree.fromstring(reply.raise_for_status().content).itertext())

    # P(a | top) = 0.1 / 0.28
    assert "0.357" in text(scenario=saved.json()["id"])
    assert "0.357" in text(findings='{"evidence": {"top": "failed"}}')
    assert "0.357" not in text()


def test_a_poll_answers_for_the_scenario_and_the_tree_that_were_asked_about(api):
    project = api.project()
    home = f"/models/{(model := api.model(PAIR, project))}"
    down = {"name": "Down", "evidence": {"top": "failed"}, "replace": True}
    scenario = api.made(f"{home}/scenarios", down)["id"]
    body = {"name": "FMEA", "model_id": model}
    sheet = api.made(f"/projects/{project}/worksheets", body)["id"]
    addresses = f"{home}/network.svg?scenario={scenario}", f"/worksheets/{sheet}/results"
    drawing, results = (api.get(address, headers=AT_ONCE) for address in addresses)
    api.made(f"{home}/scenarios", down | {"evidence": {"a": "ok"}})
    worse = document(gate("top", "or", "a", "b"), event("a", 0.5), event("b", 0.5))
    api.put(home, json=worse, headers={"If-Match": "*"}).raise_for_status()
    assert "0.357" in " ".join(etree.fromstring(api.follow(drawing).content).itertext())
    assert api.follow(results).json()["tree"]["probability"] == pytest.approx(0.28)
    if results.status_code == 202:
        assert api.get(f"/jobs/{results.json()['id']}").status_code == 204
