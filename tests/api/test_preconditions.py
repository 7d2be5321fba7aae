"""`If-Match` means the same on every route that takes it."""

import re

import pytest

from tests.api.test_panels import PAIR, Facilitator

STALE = {"If-Match": '"99"'}
EDITS = {"base_revision": 1, "edits": [{"op": "delete", "key": "none"}]}
BODIES = {
    "replace_model": PAIR,
    "edit_model": {"base_revision": 1, "edits": [{"op": "delete_node", "id": "a"}]},
    "edit_blocks": {"base_revision": 1, "edit": {"op": "remove_block", "at": "a"}},
    "revive": {"node": "a"},
    "edit_worksheet": EDITS,
    "edit_function_diagram": EDITS,
    "add_expert": {"name": "Bo"},
    "change_expert": {"name": "Bo"},
    "set_ratings": [],
}


def test_every_change_of_what_has_an_etag_refuses_a_stale_one(api):
    panel = Facilitator(api)
    ids = {"models": panel.model_id, "panels": panel.get()["id"], "experts": panel.seat(Ann=1)[0]}
    for kind in ("worksheets", "function-diagrams"):
        ids[kind] = api.made(f"/projects/{panel.project}/{kind}", {"name": "Name"})["id"]
    refused = set()
    for path, operations in api.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            if all(one["name"] != "If-Match" for one in operation.get("parameters", ())):
                continue
            address, name = path.removeprefix("/api/v1"), operation["operationId"]
            address = re.sub(r"{\w+_id}", ids[address.split("/")[1]], address).format(number=1)
            sheet = {"data": {"text": "id,probability\na,0.5"}}
            body = sheet if path.endswith("/imports") else {"json": BODIES.get(name, {})}
            reply = api.request(method, address, headers=STALE, **body)
            assert reply.status_code == 412, (name, reply.text)
            refused.add(name)
    assert refused >= {*BODIES, "delete_model", "delete_panel", "close_round", "import_rows"}


@pytest.mark.parametrize("tags", [['W/"1"'], ['"1-gzip"'], ["*"], ['"1", "9"'], ['"9"', '"1"']])
def test_a_tag_may_be_weak_or_one_of_several(api, tags):
    address, headers = Facilitator(api).address, [("If-Match", tag) for tag in tags]
    assert api.patch(address, json={"name": "New"}, headers=headers).headers["ETag"] == '"2"'


def test_each_reply_gives_the_tag_for_the_next_change(api):
    panel = Facilitator(api)
    reply = api.patch(panel.address, json={"weighting": "equal"})
    for path, body in (("experts", {"name": "Ann"}), ("rounds/1/close", None), ("rounds", None)):
        headers = {"If-Match": reply.headers["ETag"]}
        reply = api.post(f"{panel.address}/{path}", json=body, headers=headers).raise_for_status()
    assert reply.headers["ETag"] == api.get(panel.address).headers["ETag"]
