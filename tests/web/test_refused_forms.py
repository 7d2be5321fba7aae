"""A form that comes back with an error holds old entries, so it must keep their old revision."""

from lxml import html

from tests.api.test_panels import Facilitator


def _sent_again(pages, reply, form, **changes):
    (found,) = html.fromstring(reply.text).xpath(form)
    return pages.post(found.action, data=dict(found.form_values()) | changes)


def test_mending_a_block_does_not_undo_a_colleagues_probability(person):
    api, home = person.api, Facilitator(person.api).model
    change = {"op": "update_node", "id": "b", "changes": {"probability": 0.9}}
    api.post(f"{home}/edits", json={"base_revision": 1, "edits": [change]}).raise_for_status()
    typed = {"do": "change", "base_revision": 1, "at": "b", "probability": "0.5"}
    refused = person.pages.submit(f"{home}/blocks", **typed, label="\x00")
    assert refused.status_code == 422
    form = "//form[input[@value='change']]"
    clash = _sent_again(person.pages, refused, form, label="Valve")
    assert (clash.status_code, api.get(home).json()["nodes"][2]["probability"]) == (409, 0.9)
    assert _sent_again(person.pages, clash, form).status_code == 200


def test_mending_an_expert_does_not_undo_a_colleagues_weight(person):
    panel = Facilitator(person.api)
    address = f"/experts/{panel.seat(Ann=1)[0]}"
    seen = panel.get()["version"]
    person.api.put(address, json={"name": "Ann", "weight": 5}).raise_for_status()
    refused = person.pages.submit(address, version=seen, name="", weight="1")
    assert refused.status_code == 422
    form = f"//form[@action='{address}']"
    clash = _sent_again(person.pages, refused, form, name="Anne")
    assert (clash.status_code, person.api.get(address).json()["weight"]) == (412, 5)
    assert _sent_again(person.pages, clash, form).status_code == 200
