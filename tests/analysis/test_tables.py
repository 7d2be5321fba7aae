"""Conditional tables, and tables whose entries are sources."""

import math
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given

from app.analysis.options import Options
from app.analysis.run import analyze
from app.analysis.tables import conditional_table
from app.errors import InvalidInputError, LimitError
from app.fuzzy import onisawa
from app.model.parsing import parse_model
from app.model.rows import upper_end
from tests.builders import document, event, fuzzy, gate, model, table
from tests.enumeration import Enumeration, states
from tests.strategies import agrees, cases, seeded

VERY_HIGH = {"type": "possibility", "points": [0.8, 0.9, 1, 1], "score": 0.92, "source": {"p": 1}}
RATE = {"type": "exponential", "rate": 1e-4}


def share(of, part):
    return {"type": "share", "of": of, "share": part}


@seeded
@given(case=cases(tables=True))
def test_every_nodes_table_is_its_definition(case):
    exact, parsed = case.enumeration(), parse_model(case.document)
    for name, node in exact.nodes.items():
        if node["kind"] != "event":
            given = product(*(states(exact.nodes[parent]) for parent in node["inputs"]))
            rows = [exact._row(node, dict(zip(node["inputs"], one, strict=True))) for one in given]
            assert conditional_table(parsed, name).tolist() == [list(map(agrees, r)) for r in rows]


def test_a_table_past_the_limit_is_refused_while_its_noisy_max_is_solved():
    names = [f"e{n}" for n in range(60)]
    effects = [[[1, 0, 0], [0.5, 0.3, 0.2]]] * 60
    events = [event(name, 0.1) for name in names]
    wide = model(table("t", "abc", [], names, effects=effects, failed=["c"]), *events)
    assert analyze(wide, Options()).probability == agrees(1 - 0.98**60)
    with pytest.raises(LimitError, match="limit is 1,048,576"):
        conditional_table(wide, "t")
    with pytest.raises(InvalidInputError, match="limit is 1,048,576"):
        model(table("t", "ab", [[1, 0]], names), *events)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([0.9, fuzzy(0, 0.1, 0.2), 0], 'exactly one "rest"'),
        (["rest", "rest", 0.1], 'exactly one "rest"'),
        (["rest", fuzzy(0, 0.1, 0.6), fuzzy(0, 0.1, 0.5)], "can reach 1.1"),
        (["rest", VERY_HIGH, 0.01], "can reach 1.01"),
        (["rest", RATE, 0.01], "can reach 1.01"),
        (["rest", 0.1, share("b", 0.5)], "holds no source"),
        (["rest", share("a", 0.6), share("a", 0.5)], "sum to 1.1"),
        (["rest", fuzzy(0.3, 0.2, 0.4), 0], "rising order"),
        (["rest", "0.1", 0], r"table\[1\]\[2\] must be a number"),
    ],
)
def test_a_row_that_can_fail_to_be_a_distribution_is_refused(row, cause):
    with pytest.raises(InvalidInputError, match=cause):
        model(table("t", "abc", [row]))


@pytest.mark.parametrize("score", [0, 0.01, 0.5, 1])
def test_the_upper_end_of_a_verdict_is_onisawas(score):
    verdict = {"type": "possibility", "points": [0, 0, score], "score": 0}
    source = model(event("e", verdict)).by_id["e"].probability
    assert upper_end(source) == agrees(onisawa.probability(score))


def test_shares_divide_a_rate_and_the_rest():
    node = table("t", "abcd", [["rest", RATE, share("b", 0.25), share("a", 0.5)]])
    ok = math.exp(-100)
    expected = [ok / 2, 0.75, 0.25, ok / 2]
    assert conditional_table(model(node), "t", hours=1e6).tolist() == [list(map(agrees, expected))]


@pytest.mark.parametrize("source", [VERY_HIGH, fuzzy(0.1, 0.2, 0.9)])
def test_a_component_keeps_its_band_with_a_further_state_and_a_parent(source):
    rest = [gate("top", "xor", "x", "p"), event("p", fuzzy(0.2, 0.5, 0.7))]
    row = ["rest", source, share("b", 0.3)]
    before, after = (
        analyze(model(*rest, node), Options(alpha_levels=3)).band
        for node in (event("x", source), table("x", "abc", [row, row], ["p"], failed=["b", "c"]))
    )
    assert [(r.low, r.high) for r in after] == [(agrees(r.low), agrees(r.high)) for r in before]


@pytest.mark.parametrize("seed", range(6))
def test_the_band_over_uncertain_entries_is_that_of_their_corners(seed):
    generator = random.Random(seed)
    shapes = [sorted(generator.uniform(0, 0.45) for _ in range(3)) for _ in range(5)]
    evidence = {"seen": "failed"} if seed % 2 else {}

    def network(values, rests):
        a, b, c, d, e = values
        rows = [[rests[0], a, b], [0.1, rests[1], c], [d, e, rests[2]]]
        return document(
            table("p", "uvw", [[0.5, 0.3, 0.2]], failed=["w"]),
            table("x", "abc", rows, ["p"], failed=["b"]),
            gate("seen", "noisy_or", "x", "p", weights=[0.7, 0.4], leak=0.1),
            gate("top", "xor", "x", "p"),
            top="top",
        )

    def risk(v):
        rests = [1 - v[0] - v[1], 0.9 - v[2], 1 - v[3] - v[4]]
        return float(Enumeration(network(v, rests), ["failed"], evidence).risk())

    uncertain = parse_model(network([fuzzy(*shape) for shape in shapes], ["rest"] * 3))
    result = analyze(uncertain, Options(evidence=evidence, alpha_levels=2, band_narrowing=0))
    corners = np.array([risk(corner) for corner in product(*(shape[::2] for shape in shapes))])
    assert result.probability == agrees(risk([shape[1] for shape in shapes]))
    assert (result.band[0].low, result.band[0].high) == (
        agrees(corners.min()),
        agrees(corners.max()),
    )
    assert result.band_narrowing.inputs["x"].share == agrees(1)
