"""The stochastic layer, groups, descriptions and includes of Open-PSA."""

import math

import pytest

from app.analysis.options import Options
from app.analysis.run import analyze
from app.errors import InvalidInputError
from app.formats.reading import SourceFile, read_model
from app.formats.writing import FORMATS, write_model
from tests.builders import event, gate, model
from tests.formats.open_psa import HALF, A, B, C, define, mef, of, with_value
from tests.formats.samples import only_problem, problems, read
from tests.reference import close

TIME = "<system-mission-time/>"
RATE = '<parameter name="rate"/>'
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


def figure(text, **options):
    return analyze(read(text).model, Options(**options)).probability


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (of("exponential", 1e-3, TIME), 1 - math.exp(-0.1)),
        (of("exponential", 1e-3, 24), 1 - math.exp(-0.024)),
        (of("Weibull", 200, 2, 20, TIME), 1 - math.exp(-0.16)),
        (of("GLM", 0.1, 0.01, 0.03, TIME), 0.25 - 0.15 * math.exp(-4)),
        (of("periodic-test", 1e-3, 30, 15, TIME), 1 - math.exp(-0.025)),
        (of("uniform-deviate", 0.1, 0.4), 0.25),
        (of("normal-deviate", 0.1, 0.01), 0.1),
        (of("lognormal-deviate", 0.01, 3, 0.9), 0.01),
        (of("lognormal-deviate", -7, 2), math.exp(-5)),
        (of("gamma-deviate", 2, 0.1), 0.2),
        (of("beta-deviate", 1, 3), 0.25),
        (of("histogram", 0.1, of("bin", 0.2, 1), of("bin", 0.6, 3)), 0.3375),
        (of("sub", 1, 0.5, of("div", "<pi/>", 10)), 0.5 - math.pi / 10),
        (of("ite", of("lt", TIME, 50), 0.1, 0.2), 0.2),
        (of("switch", of("case", 0, 0.1), of("case", '<bool value="true"/>', 0.2), 0.3), 0.2),
        ("<neg>" * 1500 + HALF + "</neg>" * 1500, 0.5),
    ],
    ids=lambda value: str(value)[:24],
)
def test_an_expression_has_its_value(expression, value):
    assert figure(with_value(expression), mission_time=100) == close(value)


def test_a_parameter_stays_shared_and_keeps_its_label_and_unit():
    rate = define("parameter", "rate", of("label", "Pumps") + of("abs", 1e-3), 'unit="hours-1"')
    reading = read(with_value(of("exponential", RATE, TIME), rate))
    data = reading.model.to_data()
    assert reading.notes == ()
    assert (data["parameters"][0]["label"], data["parameters"][0]["unit"]) == ("Pumps", "hours-1")
    law = {"type": "exponential", "rate": {"type": "parameter", "id": "rate"}}
    assert data["nodes"][0]["probability"] == law


def test_a_unit_that_is_not_converted_and_an_event_tree_are_noted_with_every_result():
    rate = define("parameter", "rate", of("abs", 0.1), 'unit="years-1"')
    text = with_value(
        of("exponential", of("div", RATE, 8760), TIME), rate, define("event-tree", "E")
    )
    assert figure(text) == close(1 - math.exp(-0.1))
    left_out, unit = sorted(analyze(read(text).model, Options()).notes)
    assert left_out.endswith('left out these event trees and what belongs to them: "E".')
    assert unit.endswith('in "years-1", are used as they stand: "rate".')


@pytest.mark.parametrize("ending", FORMATS)
def test_cautions_outlast_any_export(ending):
    noted = model(gate("top", "not", "a"), event("a", 0.1), cautions=['Draft <1> "é"', "Two"])
    assert read(write_model(noted, ending).content).model.cautions == noted.cautions


def test_phases_that_shorten_a_mission_time_in_use_are_refused():
    phases = define("alignment", "year", define("phase", "p", "", 'time-fraction="0.5"'))
    assert "shorter" in only_problem(with_value(of("exponential", 1e-3, TIME), phases)).message


def test_a_refused_parameter_is_reported_once_and_hides_no_other_error():
    rate = define("parameter", "rate", '<test-functional-event name="f" state="s"/>')
    text = with_value(of("div", 1, RATE), rate, define("basic-event", "b", of("add", 1, 1)))
    assert [one.line for one in problems(text)] == [4, 5]


def test_labels_and_attributes_are_kept():
    about = of("label", "Text") + of("attributes", '<attribute name="room" value="7" type="int"/>')
    tree = define("fault-tree", "T", about + define("component", "C", about))
    model = read(with_value(about + HALF, tree)).model
    room = {"name": "room", "value": "7", "type": "int"}
    assert model.to_data()["nodes"][0]["attributes"] == [room]
    assert (model.by_id["a"].label, model.description) == ("Text", "Text")
    assert [(one.name, one.value) for one in model.attributes] == [
        ("room", "7"),
        ("T.C.label", "Text"),
        ("T.C.room", "7"),
    ]


def with_group(model, factors, *lines):
    members = of("members", *(f'<basic-event name="{name}"/>' for name in "abc"))
    group = define(
        "CCF-group", "g", members + of("distribution", 0.1) + factors, f'model="{model}"'
    )
    return mef(group, define("gate", "top", of("and", A, B, C)), *lines)


def factor(level, value):
    return of(f'factor level="{level}"' if level else "factor", value)


@pytest.mark.parametrize(
    ("model", "factors", "expected"),
    [
        ("beta-factor", factor(None, 0.2), (0.2,)),
        ("beta-factor", of("factors", factor(3, 0.2)), (0.2,)),
        ("MGL", factor(2, 0.2), (0.2, 0)),
        ("MGL", of("factors", factor(3, 0.4), factor(2, 0.2)), (0.2, 0.4)),
        ("alpha-factor", of("factors", factor(None, 0.9), factor(None, 0.1)), (0.9, 0.1, 0)),
        ("phi-factor", of("factors", factor(1, 0.9), factor(3, 0.1)), (0.9, 0, 0.1)),
    ],
)
def test_factors_go_to_their_levels(model, factors, expected):
    (group,) = read(with_group(model, factors)).model.common_causes
    assert (group.members, group.probability, group.factors) == (("a", "b", "c"), 0.1, expected)


def test_a_member_may_be_defined_for_its_label_but_not_with_a_probability():
    text = with_group("beta-factor", factor(3, 0.2), define("basic-event", "a", of("label", "A")))
    assert (read(text).model.by_id["a"].label, read(text).notes) == ("A", ())
    assert figure(text) == close(0.02 + 0.98 * 0.08**3)
    problem = only_problem(text.replace(of("label", "A"), HALF))
    assert (problem.line, problem.node) == (4, "a")


@pytest.mark.parametrize(
    ("model", "factors", "words"),
    [
        ("gamma-factor", factor(2, 0.1), '"gamma-factor"'),
        ("MGL", "", "<factor>"),
        ("MGL", factor(1, 0.1), "levels 2 to 3, not 1"),
        ("MGL", factor(4, 0.1), "levels 2 to 3, not 4"),
        ("MGL", factor(2, 0.1) * 2, "two factors"),
        ("MGL", factor(2, 1.5), "[0, 1]"),
        ("MGL", factor(2, 0.1) + HALF, "<float> has no place"),
        ("phi-factor", factor(1, 0.5), "sum to 0.5"),
    ],
)
def test_a_wrong_group_is_refused_in_place(model, factors, words):
    problem = only_problem(with_group(model, factors))
    assert problem.line == 2
    assert problem.message.startswith('Group "g"')
    assert words in problem.message


def read_files(files):
    return read_model([SourceFile(name, text.encode()) for name, text in files.items()]).model


EVENT = define("basic-event", "a", HALF)
TOP = define("gate", "top", A)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("include", "name", "content"),
    [
        ('<include file="data/e.xml"/>' * 2, "plant/data/e.xml", mef(EVENT)),
        ('<include file="data\\e.xml"/>', "e.xml", mef(EVENT, '<include file="main.xml"/>')),
        (f'<xi:include {XI} href="e%20f.xml"/>', "e f.xml", of("model-data", EVENT)),
        (
            of("model-data", f'<xi:include {XI} href="e.xml" xpointer="xpointer(/opsa-mef/*)"/>'),
            "e.xml",
            mef(EVENT),
        ),
    ],
    ids=["twice", "mutual", "fragment", "pointer"],
)
def test_an_include_is_found_among_the_files_and_counts_once(include, name, content, step):
    files = [("plant/main.xml", mef(TOP, include)), (name, content)]
    assert read_files(dict(files[::step])).by_id["a"].probability == 0.5


def test_an_include_takes_the_scope_of_its_place():
    trains = (define("component", n, '<include file="e.xml"/>', 'role="private"') for n in "XY")
    assert set(read_files({"m.xml": mef(*trains), "e.xml": mef(EVENT)}).by_id) == {"X.a", "Y.a"}


def test_a_file_that_was_not_given_is_not_opened(tmp_path):
    (tmp_path / "e.xml").write_text(mef(EVENT))
    with pytest.raises(InvalidInputError, match=r"line 3: .* none of the files given"):
        read_files({str(tmp_path / "m.xml"): mef(TOP, '<include file="e.xml"/>')})


def fragment(*names):
    return of("model-data", *(f'<include file="{name}"/>' for name in names))


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"0": fragment("1"), "1": fragment("0")}, 'cycle "0" → "1" → "0"'),
        ({"x/0": mef(EVENT), "y/0": mef(EVENT)}, "several"),
        ({"0": mef(EVENT, "<wrong/>")}, "0, line 3"),
        ({"0": mef(EVENT), "1": fragment()}, "root is <model-data>"),
        ({str(n): fragment(*[n + 1] * 9) for n in range(30)} | {"30": fragment()}, "repeat more"),
    ],
)
def test_wrong_includes_are_refused(files, words):
    with pytest.raises(InvalidInputError, match=words):
        read_files({"main": mef(TOP, '<include file="0"/>'), **files})
