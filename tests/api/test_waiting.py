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
    ("address", "status"),
    [
        ("{model}/diagram.svg?root=g1", 200),
        ("{model}/network.svg", 409),
        ("{model}/blocks", 200),
        ("{model}/blocks.csv", 200),
        ("{sheet}/results?alpha=0.25", 200),
        ("{sheet}/ranking.csv", 200),
    ],
)
def test_work_that_ends_between_two_polls_is_not_started_again(slow, address, status):
    api, homes = slow
    first = api.get(address.format_map(homes), headers=AT_ONCE)
    assert first.status_code == 202
    assert address.partition("?")[2] in first.headers["Location"]
    api.delete(f"/jobs/{first.json()['id']}").raise_for_status()
    last = api.get(api.base_url.join(first.headers["Location"]))
    assert last.status_code == status
    assert "cancelled" in last.text or address.endswith(("root=g1", "ranking.csv"))


def test_the_network_is_drawn_under_a_saved_scenario(api):
    home = f"/models/{api.model(PAIR)}"
    saved = api.post(f"{home}/scenarios", json={"name": "Down", "evidence": {"top": "failed"}})
    assert api.get(api.base_url.join(saved.headers["Location"])).json() == saved.json()

    def text(**query):
        reply = api.follow(api.get(f"{home}/network.svg", params=query, headers=AT_ONCE))
        return " ".join(etree.fromstring(reply.raise_for_status().content).itertext())

    # P(a | top) = 0.1 / 0.28
    assert "0.357" in text(scenario=saved.json()["id"])
    assert "0.357" not in text()
