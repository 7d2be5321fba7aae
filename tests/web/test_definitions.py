"""What the editor's scripts send for laws, parameters and groups."""

import math

import pytest

from app.model.parsing import parse_model
from app.model.present_values import group_sizes
from app.services import models
from app.web.quantity_fields import field_texts, typed_quantity
from tests.builders import event, fuzzy, model
from tests.quantities import group, parameter, q, tree

DATA = tree(
    "or", None, None, "p", "0.3", "0.1",
    groups=[group("alpha_factor", "ab", 0.1, 0.9, 0.1)],
    header={"attributes": [{"name": "site", "value": "North"}]},
    p="0.1", spare="0.2",
)  # fmt: skip
RATED = fuzzy(1e-6, 2e-6, 4e-6) | {"source": {"panel": "Synthetic"}}


class Editor:
    def __init__(self, site, person, data=DATA):
        self.api, self.pages = person.api, person.pages
        model_id = self.api.model(data)
        self.home = f"/models/{model_id}"
        snapshot = models.open_model(site.context, person.actor, model_id).snapshot
        self.keys = {
            own.id: key for key, own in {**snapshot.definitions, **snapshot.by_key}.items()
        }

    def act(self, path, **body):
        return self.pages.script(self.home + path, body)

    def type(self, key, base, **fields):
        return self.act("/fields", key=key and str(key), base_revision=base, fields=fields)

    def join(self, node, base, do="join"):
        return self.act("/common-causes/members", id="g", node=node, base_revision=base, do=do)

    def stored(self, section, name):
        found = self.api.get(self.home).json().get(section, [])
        return next((own for own in found if own["id"] == name), None)


@pytest.fixture
def editor(site, person):
    return Editor(site, person)


@pytest.mark.parametrize(
    "data",
    [
        RATED,
        {"type": "possibility", "points": [0.1, 0.2, 0.3], "score": 0.2, "source": [1]},
        {"type": "exponential", "rate": RATED, "time": 24.0},
        {"type": "mul", "args": [2.0, RATED]},
        *map(q, [
            "weibull(5e4, 1.5, 100, mission_time / 2)",
            "repairable(1e-5, 1 / 8, 1 - 0.99)",
            "periodic_test(1e-5, 720, 100, 0.1, 2, 2e-5, 0, 0.01, 0.9, 0.02, 5000)",
            "lognormal(1e-3, 3, 0.9)", "lognormal(mu=-7, sigma=0.5)", "normal(0.1, 0.01)",
            "uniform(0.1, 0.2)", "beta(1, 9)", "gamma(2, 0.01)", "range(0.1, 0.2)",
            "histogram([0, 0.1, 0.4], [fuzzy(2, 3, 4), 1])", "fuzzy(0.1, 0.2, 0.3, 0.4)",
        ]),
    ],
)  # fmt: skip
def test_a_form_that_is_saved_as_shown_keeps_everything(data):
    old = model(event("a", data)).by_id["a"].probability
    shown = field_texts(old)
    assert typed_quantity(shown, old, (), "probability") == data
    if "formula" in shown:
        assert typed_quantity(shown | {"source": "formula"}, old, (), "probability") == data
    if "source" not in str(data):
        assert typed_quantity(shown, None, (), "probability") == data


def test_another_kind_saves_nothing_until_it_is_filled_in(site, person):
    law = {"type": "periodic_test", "rate": RATED, "interval": 720}
    data = tree("or", "0.1")
    data["nodes"][1]["probability"] = law
    editor = Editor(site, person, data)
    shown = field_texts(parse_model(data).by_id["a"].probability)
    for kind in ("number", "fuzzy", "exponential", "repairable", "lognormal", "possibility"):
        assert "is missing" in editor.type(editor.keys["a"], 1, **shown | {"source": kind}).text
    editor.type(editor.keys["a"], 1, label="Valve")
    assert editor.stored("nodes", "a")["probability"] == law
    editor.type(
        editor.keys["a"], 2, **shown | {"source": "repairable", "repairable-repair_rate": "0,5"}
    )
    assert editor.stored("nodes", "a")["probability"]["rate"] == RATED


def test_edits_merge_in_a_model_with_attributes(editor):
    editor.type(editor.keys["d"], 1, label="Theirs")
    assert editor.type(None, 1, mission_time="100").status_code == 200
    assert editor.api.get(editor.home).json()["attributes"] == DATA["attributes"]


def test_a_draft_can_name_a_parameter_that_was_added_after_it_began(editor):
    assert editor.type(editor.keys["d"], 1, probability="late /h").status_code == 422
    editor.act("/parameters", id="late", value="2e-6 /h")
    editor.type(editor.keys["d"], 1, probability="late /h").raise_for_status()
    assert editor.stored("nodes", "d")["probability"] == q("exponential(late)")
    assert editor.stored("parameters", "late")["value"] == 2e-6


def test_a_typed_value_follows_a_rename_and_survives_a_deletion(editor):
    editor.act("/definitions/rename", section="parameters", id="spare", new_id="kept")
    editor.type(editor.keys["spare"], 1, value="0.5").raise_for_status()
    assert editor.stored("parameters", "kept")["value"] == 0.5
    editor.act("/definitions/delete", section="parameters", id="kept", base_revision=3)
    clash = editor.type(editor.keys["spare"], 3, value="0.6").json()
    assert "Parameter <bdi>kept" in clash["versions"]
    editor.act("/revisions/3/revive", node=clash["deleted"], section=clash["section"])
    assert editor.stored("parameters", "kept")["value"] == 0.5


def test_a_typed_name_never_means_a_parameter_that_was_given_it_meanwhile(editor):
    editor.act("/definitions/rename", section="parameters", id="spare", new_id="old")
    editor.act("/parameters", id="spare", value="0.9")
    for key, field in ((editor.keys["d"], "probability"), (editor.keys["p"], "value")):
        clash = editor.type(key, 1, **{field: "spare"})
        assert clash.status_code == 409
        assert 'Parameter "spare" was renamed' in clash.json()["detail"]
    editor.type(editor.keys["d"], 3, probability="spare").raise_for_status()
    assert editor.stored("nodes", "d")["probability"] == q("spare")


def test_members_are_chosen_side_by_side_and_no_unseen_probability_is_dropped(editor):
    assert editor.join("d", 1).status_code == 422
    editor.join("e", 1).raise_for_status()
    editor.type(editor.keys["d"], 1, probability="0.4")
    assert editor.join("d", 1, "replace").status_code == 422
    assert "dropped the probability" in editor.join("d", 3, "replace").json()["summary"]
    editor.join("a", 1, "leave").raise_for_status()
    assert editor.stored("common_causes", "g")["members"] == ["b", "e", "d"]
    assert editor.stored("nodes", "a")["probability"] == 0.1
    assert "/common-cause?id=g" in editor.pages.get(editor.home).text


def test_factors_stay_until_the_new_model_has_its_own(editor):
    assert editor.type(editor.keys["g"], 1, model="mgl").status_code == 422
    editor.join("b", 1, "leave")
    assert "One too many" in editor.pages.get(f"{editor.home}/common-cause?id=g").text
    editor.type(editor.keys["g"], 2, model="alpha_factor", **{"alpha_factor-2": ""})
    assert editor.stored("common_causes", "g")["factors"] == [0.9]
    editor.type(editor.keys["g"], 3, model="beta_factor", **{"beta_factor-1": "spare"})
    assert editor.stored("common_causes", "g")["factors"] == [q("spare")]
    assert "Group <a" in editor.pages.get(f"{editor.home}/comparison").text


def test_factors_typed_before_a_member_joined_are_saved_with_its_own(editor):
    editor.join("e", 1)
    shares = {f"phi_factor-{k}": text for k, text in enumerate(["0.7", "0.2", "0.1"], start=1)}
    editor.type(editor.keys["g"], 1, model="phi_factor", **shares).raise_for_status()
    assert editor.stored("common_causes", "g")["factors"] == [0.7, 0.2, 0.1]


def test_a_copy_a_replacement_and_a_restore_keep_all_definitions(editor):
    api, home = editor.api, editor.home
    first = api.get(home).json()
    copy = api.made(f"{home}/copies", {"name": first["name"]})
    assert api.get(f"/models/{copy['id']}").json() == first
    turned = first | {"parameters": first["parameters"][::-1]}
    api.put(home, json=turned, headers={"If-Match": "*"}).raise_for_status()
    assert api.get(home).json() == turned
    editor.act("/definitions/delete", section="common_causes", id="g", base_revision=2)
    assert editor.stored("nodes", "b")["probability"] == 0.1
    api.post(f"{home}/revisions/1/restore").raise_for_status()
    assert api.get(home).json() == first


def test_the_sizes_of_a_group_follow_the_formula_of_its_model():
    three = parse_model(tree("or", *[None] * 3, groups=[group("mgl", "abc", 0.01, 0.1, 0.3)]))
    sizes = group_sizes(three, three.common_causes[0])
    assert [(size.members, size.events) for size in sizes] == [(1, 3), (2, 3), (3, 1)]
    assert [size.probability for size in sizes] == pytest.approx([0.009, 0.00035, 0.0003])
    assert math.fsum(size.per_member for size in sizes) == pytest.approx(0.01)


def test_many_parameters_are_searched_and_paged_and_their_names_stay_text(site, person):
    hostile = '<script>"\\{{x}}/پمپ'
    data = tree("or", None, None, groups=[group("beta_factor", "ab", 0.1, 0.1, name=hostile)])
    data["parameters"] = [parameter(f"p{n}", "1") for n in range(2000)]
    data["parameters"].append(parameter(hostile, "1e-3", unit="1/year", label=hostile))
    editor = Editor(site, person, data)

    def page(path, **query):
        return editor.pages.get(editor.home + path, params=query).raise_for_status()

    assert "Page 2 of 41" in page("/parameters", page=2).text
    assert "11 parameters" in page("/parameters", q="p199").text
    assert page("/parameter-names", q="P1999").json() == [{"text": "p1999", "note": ""}]
    assert "not converted" in page("/parameter", id=hostile).text
    for path in ("", "/events", "/parameters", "/parameter", "/common-causes", "/common-cause"):
        assert '<script>"' not in page(path, id=hostile, node="a", q="script").text
