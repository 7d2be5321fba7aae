"""The narrowed bands and the ranges of importance, against enumeration and closed forms."""

import math
import random
from fractions import Fraction
from itertools import product
from unittest import mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from app.analysis.options import Options
from app.analysis.run import analyze
from app.errors import LimitError
from app.model.parsing import parse_model
from tests.builders import event, fuzzy, gate, model
from tests.enumeration import Enumeration, cut
from tests.strategies import agrees, cases, seeded

MEASURES = ("birnbaum", "fussell_vesely", "raw", "rrw")
fewer = settings(seeded, max_examples=seeded.max_examples // 2)


def with_chances(case, chances):
    nodes = [
        node | {"probability": chances[node["id"]]} if node["id"] in chances else node
        for node in case.document["nodes"]
    ]
    return Enumeration(case.document | {"nodes": nodes}, case.target, case.evidence)


def draw_case(data, tables, **options):
    case = data.draw(cases(tables=tables, fuzzy_events=True))
    exact = case.enumeration()
    assume(exact.evidence_mass)
    options = Options(target=case.target, evidence=case.evidence, **options)
    return case, exact, analyze(parse_model(case.document), options)


@pytest.mark.parametrize("tables", [False, True])
@fewer
@given(data=st.data())
def test_narrowed_bands_are_those_of_the_model_with_one_input_crisp(tables, data):
    case, exact, result = draw_case(data, tables, band_narrowing=0.5)
    found, half = result.band_narrowing, Fraction(1, 2)
    low, high = exact.band(half)
    assert (found.low, found.high) == (agrees(low), agrees(high))
    assert result.accuracy["band_narrowing"] == "exact"
    wide = {name for name in exact.events if isinstance(exact.nodes[name]["probability"], dict)}
    assert set(found.inputs) == wide
    for name, own in found.inputs.items():
        least, most = with_chances(case, {name: exact.point[name]}).band(half)
        assert (own.low, own.high) == (agrees(least), agrees(most))
        gain = float(high - low - (most - least))
        assert own.gain == pytest.approx(gain, abs=1e-12 * float(min(high, 1 - low)))


@pytest.mark.parametrize("tables", [False, True])
@fewer
@given(data=st.data())
def test_exact_ranges_end_at_corners_and_hold_the_inside(tables, data):
    case, exact, result = draw_case(data, tables, importance_ranges=0.5)
    ranges = result.importance_ranges.components
    cuts = {name: cut(exact.nodes[name]["probability"], Fraction(1, 2)) for name in exact.events}
    assume(all(low == high or (low > 0 and high < 1) for low, high in cuts.values()))
    inside = [{n: (k * a + (3 - k) * b) / 3 for n, (a, b) in cuts.items()} for k in (1, 2)]
    corners = [dict(zip(cuts, ends, strict=True)) for ends in product(*map(set, cuts.values()))]
    seen = [with_chances(case, chances).importance(ranges) for chances in corners + inside]
    for name, own in ranges.items():
        for key in MEASURES if own.accuracy == "exact" else ():
            values = [one[name][key] for one in seen if one[name][key] is not None]
            span = getattr(own, key)
            if not values:
                assert (span.low, span.high) == (None, None)
                continue
            # Floats cannot resolve a difference below the last digits of R⁺ and R⁻.
            slack = 1e-13 if key in MEASURES[:2] else 0
            expected = [float(min(values)), float(max(values))]
            assert [span.low, span.high] == pytest.approx(expected, rel=1e-6, abs=slack), (
                name,
                key,
            )


def test_hundreds_of_inputs_in_a_plain_tree_are_exact():
    pairs = [gate(f"g{n}", "and", f"a{n}", f"b{n}") for n in range(150)]
    events = [event(f"{side}{n}", fuzzy(0.01, 0.02, 0.04)) for n in range(150) for side in "ab"]
    tree = model(gate("top", "or", *(pair["id"] for pair in pairs)), *pairs, *events)
    result = analyze(tree, Options(band_narrowing=0, importance_ranges=0))
    assert set(result.accuracy.values()) == {"exact"}
    others = [(1 - p * p) ** 149 for p in (0.01, 0.04)]
    own = result.importance_ranges.components["a7"]
    assert own.birnbaum.low == agrees(0.01 * others[1])
    assert own.birnbaum.high == agrees(0.04 * others[0])
    assert own.rrw.high == agrees((1 - others[0] * (1 - 0.04**2)) / (1 - others[0]))
    width = others[0] * (1 - 0.02 * 0.01) - others[1] * (1 - 0.02 * 0.04)
    assert result.band_narrowing.inputs["a7"].width == agrees(width)


def test_a_module_too_large_to_enumerate_is_labelled_inner_and_holds_the_point_value():
    names, generator = [f"e{n}" for n in range(10)], random.Random(1)
    cuts = [gate(f"g{n}", "and", *generator.sample(names, 3)) for n in range(14)]
    top = gate("top", "or", *(one["id"] for one in cuts))
    tree = model(top, *cuts, *(event(name, fuzzy(0.01, 0.05, 0.2)) for name in names))
    exact = analyze(tree, Options(importance=True, importance_ranges=0))
    with mock.patch("app.analysis.leverage_search._MAX_ENUMERATED", 3):
        inner = analyze(tree, Options(importance_ranges=0))
    assert [r.accuracy["importance_ranges"] for r in (exact, inner)] == ["exact", "inner"]
    for name, key in product(names, MEASURES):
        true, found = (getattr(r.importance_ranges.components[name], key) for r in (exact, inner))
        assert true.low * (1 - 1e-12) <= found.low <= found.high <= true.high * (1 + 1e-12)
        assert found.low < getattr(exact.importance[name], key) < found.high


def test_a_cut_that_reaches_zero_gives_an_infinite_ratio():
    tree = model(gate("top", "and", "a", "b"), event("a", fuzzy(0, 0.1, 0.2)), event("b", 0.5))
    own = analyze(tree, Options(importance_ranges=0)).importance_ranges.components["a"]
    assert (own.raw.low, own.raw.high) == (agrees(5), math.inf)
    assert (own.fussell_vesely.low, own.fussell_vesely.high) == (agrees(1), agrees(1))


def test_a_finding_against_a_failure_does_not_blur_its_range():
    tree = model(gate("top", "or", "a", "b"), event("a", 0.5), event("b", fuzzy(0.1, 0.2, 0.3)))
    options = Options(importance_ranges=0, evidence={"a": {"ok": 1.0, "failed": 1e-20}})
    own = analyze(tree, options).importance_ranges.components["a"].birnbaum
    assert (own.low, own.high) == (agrees(0.7), agrees(0.9))


def test_an_observed_component_keeps_its_range_where_a_cut_reaches_zero():
    tree = model(gate("top", "and", "a", "b"), event("a", 0.5), event("b", fuzzy(0, 0.1, 0.2)))
    options = Options(importance_ranges=0, evidence={"a": "failed"})
    own = analyze(tree, options).importance_ranges.components["a"].raw
    assert (own.low, own.high) == (1, 1)


def test_a_corner_that_underflows_is_refused():
    nodes = event("a", fuzzy(1e-300, 0.1, 0.2)), event("b", fuzzy(1e-22, 0.1, 0.2))
    with pytest.raises(LimitError, match="Ranges of importance"):
        analyze(model(gate("top", "and", "a", "b"), *nodes), Options(importance_ranges=0))
