import pytest

from tests.api.test_editing import Editor, update
from tests.api.test_models import problem
from tests.quantities import group, q, tree

DATA = tree(
    "or", None, None, "p", "0.1", "0.1",
    groups=[group("beta_factor", "ab", 0.1, 0.2)],
    p="0.1", r="0.2",
)  # fmt: skip


def set_value(name, value):
    return {"op": "update_parameter", "id": name, "changes": {"value": value}}


def set_group(**changes):
    return {"op": "update_group", "id": "g", "changes": changes}


@pytest.fixture
def editor(api):
    return Editor(api, DATA)


def test_different_definitions_merge_and_the_same_one_conflicts(editor):
    rename = {"op": "rename_node", "id": "a", "new_id": "z"}
    for edit in (set_value("p", 0.3), set_value("r", 0.4), rename, set_group(factors=[0.5])):
        assert editor.edit(1, edit).status_code == 200
    now = editor.get()
    assert [own["value"] for own in now["parameters"]] == [0.3, 0.4]
    assert now["common_causes"] == [group("beta_factor", "zb", 0.1, 0.5)]
    for value in (0.5, 0.1):
        (conflict,) = problem(editor.edit(1, set_value("p", value)), 409)["conflicts"]
        assert (conflict["parameter"], conflict["theirs"]["value"]) == ("p", 0.3)
        assert conflict["revision"] == 2
    assert problem(editor.edit(1, set_group(label="x")), 409)["conflicts"][0]["group"] == "g"

    changes = editor.get("/comparison", before=1, after=4)["changes"]
    assert [(one.get("parameter"), one["node"]) for one in changes] == [
        ("p", None),
        ("r", None),
        (None, "z"),
    ]
    for number in (2, 3, 4, 5):
        assert editor.post(f"/revisions/{number}/undo").status_code == 200
    assert editor.get() == DATA


def test_a_deleted_parameter_or_group_is_brought_back(editor):
    gone = {"op": "delete_group", "id": "g", "release_members": True}
    editor.edit(1, {"op": "delete_parameter", "id": "r"}, gone).raise_for_status()
    for wrong in ({}, {"parameter": "r", "group": "g"}):
        problem(editor.post("/revisions/1/revive", wrong), 422)
    for named in ({"parameter": "r"}, {"group": "g"}):
        editor.post("/revisions/1/revive", named).raise_for_status()
    assert editor.get() == DATA


def test_a_parameter_is_not_brought_back_onto_a_name_that_has_passed_on(editor):
    editor.edit(1, set_value("r", q("p"))).raise_for_status()
    editor.edit(
        2,
        {"op": "delete_parameter", "id": "r"},
        {"op": "rename_parameter", "id": "p", "new_id": "old"},
        {"op": "add_parameter", "parameter": {"id": "p", "value": 0.9}},
    ).raise_for_status()
    refused = problem(editor.post("/revisions/2/revive", {"parameter": "r"}), 409)
    assert "another parameter" in refused["detail"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "edits",
    [
        [{"op": "delete_parameter", "id": "r"}, update("d", probability=q("r"))],
        [{"op": "rename_parameter", "id": "r", "new_id": "s"}, update("d", probability=q("r"))],
        [{"op": "delete_node", "id": "d"}, set_group(members=["a", "b", "d"])],
        [update("d", probability=0.5), set_group(members=["a", "b", "d"])],
        [{"op": "add_group", "group": group("mgl", "de", 0.1, 0.1, name="h")},
         set_group(members=["a", "b", "d"])],
    ],
)  # fmt: skip
def test_edits_that_do_not_fit_together_conflict(editor, edits, order):
    first, second = edits[::order]
    assert editor.edit(1, first).status_code == 200
    assert problem(editor.edit(1, second), 409)["conflicts"]
