import random

import pytest

from app.errors import InvalidInputError
from app.model.checks import check
from app.model.merging import merge
from app.model.parsing import parse_model
from app.model.snapshot import Snapshot, identify
from tests.builders import event, gate, model, table
from tests.model.test_editing import edited, links, plant
from tests.quantities import q, tree


def update(node_id, **changes):
    return {"op": "update_node", "id": node_id, "changes": changes}


def add(node_id, parent):
    return {"op": "add_node", "node": event(node_id, 0.5), "parent": parent}


def rename(node_id, new_id):
    return {"op": "rename_node", "id": node_id, "new_id": new_id}


def delete(node_id):
    return {"op": "delete_node", "id": node_id}


def move(node_id, to):
    return {"op": "move_node", "id": node_id, "to": to}


def merged(mine, theirs, base=None):
    base = base or plant()
    return merge(base, edited(base, mine), edited(base, theirs))


def test_different_nodes_both_succeed():
    nodes = merged(update("P1", probability=0.7), update("P2", probability=0.9)).model.by_id
    assert (nodes["P1"].probability, nodes["P2"].probability) == (0.7, 0.9)


def test_two_people_build_under_one_gate():
    assert links(merged(add("mine", "A"), add("theirs", "A")))["A"] == [
        "P1",
        "bus",
        "theirs",
        "mine",
    ]
    assert links(merged(add("mine", "A"), delete("P1")))["A"] == ["bus", "mine"]


def test_a_rename_disturbs_no_edit_of_another_node():
    reuse = {"op": "add_input", "id": "P1", "parent": "B"}
    for pair in [(reuse, rename("P1", "pump")), (rename("P1", "pump"), reuse)]:
        assert links(merged(*pair))["B"] == ["P2", "bus", "pump"]
    assert (
        merged(update("A", label="Train"), rename("P1", "pump")).model.by_id["A"].label == "Train"
    )


def test_the_same_change_twice_is_no_clash():
    assert merged(update("P1", label="x"), update("P1", label="x")).model.by_id["P1"].label == "x"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (update("P1", probability=0.7), update("P1", probability=0.9)),
        (update("P1", probability=0.7), update("P1", label="Valve")),
        (update("P1", probability=0.7), rename("P1", "pump")),
        (update("A", logic="and"), update("A", logic="xor")),
        (update("P1", probability=0.7), delete("A")),
        (add("new", "A"), delete("A")),
        ({"op": "add_input", "id": "P1", "parent": "B"}, delete("P1")),
        ({"op": "update_model", "changes": {"top": "A"}}, delete("A")),
        (add("new", "A"), add("new", "B")),
        (rename("P1", "x"), rename("P2", "x")),
        (move("P1", "B"), move("P1", "top")),
        (move("P1", "B"), {"op": "insert_gate", "id": "P1", "node": {}}),
        (add("new", "A"), update("A", logic="noisy_or")),
        (
            {"op": "update_model", "changes": {"name": "x"}},
            {"op": "update_model", "changes": {"name": "y"}},
        ),
    ],
)
def test_clashes_in_either_order(one, other):
    for outcome in (merged(one, other), merged(other, one)):
        assert isinstance(outcome, list)
        assert outcome


def rename_parameter(name, new_id):
    return {"op": "rename_parameter", "id": name, "new_id": new_id}


def add_parameter(name, value):
    return {"op": "add_parameter", "parameter": {"id": name, "value": q(value)}}


def set_parameter(name, value):
    return {"op": "update_parameter", "id": name, "changes": {"value": q(value)}}


def with_parameters():
    return identify(parse_model(tree("or", "0.1", "u", p="0.001", r="0.5", u="0.2")))


@pytest.mark.parametrize(
    "use",
    [
        update("a", probability=q("2 * p")),
        {"op": "add_node", "node": event("new", q("p"))},
        add_parameter("twice", "2 * p"),
        set_parameter("u", "p"),
        {"op": "add_group", "group": {"id": "g", "model": "beta_factor", "factors": [q("p")]}},
    ],
)
@pytest.mark.parametrize(
    "taking",
    [
        [rename_parameter("p", "old")],
        [rename_parameter("p", "old"), rename_parameter("r", "p")],
        [rename_parameter("p", "x"), rename_parameter("r", "p"), rename_parameter("x", "r")],
        [rename_parameter("p", "old"), set_parameter("old", "0.3"), add_parameter("p", "0.4")],
        [{"op": "delete_parameter", "id": "p"}, add_parameter("p", "0.4")],
    ],
)
def test_a_new_use_clashes_with_taking_the_name_from_its_parameter(use, taking):
    base = with_parameters()
    sides = edited(base, use), edited(base, *taking)
    for mine, theirs in (sides, sides[::-1]):
        clashes = merge(base, mine, theirs)
        assert [clash.key for clash in clashes] == [base.definition_keys["parameters", "p"]]


def test_a_parameter_stays_itself_through_a_new_value_and_a_rename():
    base = with_parameters()
    whole = merged(update("a", probability=q("p")), set_parameter("p", "0.3"), base)
    assert whole.model.parameter_by_id["p"].value == 0.3
    whole = merged(update("a", label="Pump"), rename_parameter("u", "v"), base)
    assert whole.model.by_id["b"].probability.id == "v"
    assert whole.definition_keys["parameters", "v"] == base.definition_keys["parameters", "u"]
    for one, other in [
        (set_parameter("p", "0.3"), rename_parameter("p", "x")),
        (add_parameter("x", "0.3"), rename_parameter("p", "x")),
        (add_parameter("x", "0.3"), add_parameter("x", "0.4")),
    ]:
        assert len(merged(one, other, base)) == len(merged(other, one, base)) == 1


def test_a_table_clashes_with_a_change_to_its_input_s_states():
    base = identify(
        model(table("T", "xy", [[1, 0], [0, 1]], ["S"]), table("S", "uv", [[0.25, 0.75]]))
    )
    rows, swap = update("T", table=[[0.9, 0.1], [0, 1]]), update("S", states=["v", "u"])
    assert [clash.key for clash in merged(rows, swap, base)] == [base.keys["S"]]
    assert [clash.key for clash in merged(swap, rows, base)] == [base.keys["T"]]
    assert isinstance(merged(rows, update("S", table=[[0.5, 0.5]]), base), Snapshot)


def test_two_links_that_make_a_cycle_together_are_refused():
    with pytest.raises(InvalidInputError, match="cycle"):
        merged(
            {"op": "add_input", "id": "A", "parent": "B"},
            {"op": "add_input", "id": "B", "parent": "A"},
        )


def random_edits(generator, snapshot, tag):
    for number in range(generator.randint(1, 3)):
        names = list(snapshot.keys) or ["none"]
        one, two = generator.choice(names), generator.choice(names)
        choices = [
            update(one, label=f"{tag}{number}"),
            add(f"{tag}{number}", one),
            rename(one, generator.choice([f"{tag}r{number}", "P1", "A"])),
            delete(one),
            move(one, two),
            {"op": "add_input", "id": one, "parent": two},
            {"op": "remove_input", "id": one, "parent": two},
            {"op": "duplicate_node", "id": one, "parent": two},
        ]
        try:
            snapshot = edited(snapshot, generator.choice(choices))
        except InvalidInputError:
            continue
    return snapshot


def facts(snapshot):
    """All that a model says, by key, as a set."""
    nodes, keys = snapshot.by_key, snapshot.keys
    return {
        *(
            (key, field, getattr(node, field))
            for key, node in nodes.items()
            for field in ("id", "label")
        ),
        *((key, "input", keys[name]) for key, node in nodes.items() for name in node.inputs),
    }


@pytest.mark.parametrize("count", [300, pytest.param(1500, marks=pytest.mark.slow)])
def test_a_merge_holds_exactly_the_changes_of_both(count):
    generator, successes = random.Random(1), 0
    for _ in range(count):
        base = identify(model(*plant().model.to_data()["nodes"], gate("C", "or", "P2")))
        mine, theirs = (random_edits(generator, base, tag) for tag in "mt")
        try:
            outcome = merge(base, mine, theirs)
        except InvalidInputError:
            continue
        if isinstance(outcome, Snapshot):
            successes += 1
            old, my, their = map(facts, (base, mine, theirs))
            assert facts(outcome) == (my & their) | (my - old) | (their - old)
            assert check(outcome.model)
    assert successes > count * 7 // 15
