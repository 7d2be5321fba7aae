import math
from itertools import product

import numpy as np
import pytest

from app.errors import LimitError
from tests.analysis.test_quantities import result
from tests.builders import gate
from tests.quantities import group, tree
from tests.reference import close


def band(data, **options):
    found = result(data, alpha_levels=2, **options)
    return [found.band[0].low, found.band[0].high], found.accuracy["band"]


def test_a_shared_fuzzy_rate_in_a_coherent_tree_is_exact():
    data = tree("and", "exponential(r)", "weibull(1 / r, 1)", r="fuzzy(1e-5, 2e-5, 4e-5)")
    assert band(data) == (close([math.expm1(-r * 8760) ** 2 for r in (1e-5, 4e-5)]), "exact")


def test_an_extreme_inside_the_cut_is_found_and_labelled():
    assert band(tree("xor", "p", "p", p="range(0.2, 0.8)")) == (close([0.32, 0.5]), "inner")
    assert band(tree("and", "p", "1 - p", p="range(0.1, 0.83)")) == (close([0.09, 0.25]), "inner")
    assert band(tree("or", "p * (1 - p)", p="range(0.1, 0.83)")) == (close([0.09, 0.25]), "inner")


def test_private_fuzzy_rates_are_exact_under_xor():
    data = tree("xor", "exponential(range(1, 3), 0.2)", "weibull(range(1, 4), 2, time=2)")
    ends = [-math.expm1(-r * 0.2) for r in (1, 3)], [-math.expm1(-((2 / s) ** 2)) for s in (1, 4)]
    corners = [a + b - 2 * a * b for a, b in product(*ends)]
    assert band(data) == (close([min(corners), max(corners)]), "exact")


def test_a_fuzzy_group():
    def top(total, beta):
        return beta * total + (1 - beta * total) * ((1 - beta) * total) ** 2

    def pair(total, beta):
        return tree("and", None, None, groups=[group("beta_factor", "ab", total, beta)])

    assert band(pair("range(0.1, 0.3)", 0.2)) == (close([top(0.1, 0.2), top(0.3, 0.2)]), "exact")
    grid = top(*np.meshgrid([0.1, 0.9], np.linspace(0, 0.9, 200_001)))
    found = band(pair("range(0.1, 0.9)", "range(0, 0.9)"))
    assert found == (pytest.approx([grid.min(), grid.max()], rel=1e-8), "inner")


def test_a_shared_parameter_under_evidence():
    data = tree("and", "p", "p", p="range(0.2, 0.6)")
    data["nodes"].append({"id": "any", "kind": "gate", "logic": "or", "inputs": ["a", "b"]})
    assert band(data, evidence={"any": "failed"}) == (close([0.2 / 1.8, 0.6 / 1.4]), "inner")


def test_knowing_an_event_fixes_the_parameter_that_it_shares():
    data = tree("and", "p", "p", "2 * range(0.1, 0.3)", "range(0.5, 1)", p="range(0.1, 0.5)")
    inputs = result(data, band_narrowing=0.0).band_narrowing.inputs
    assert [inputs["a"].low, inputs["a"].high] == close([0.09 * 0.2 * 0.5, 0.09 * 0.6])
    assert [inputs["c"].low, inputs["c"].high] == close([0.01 * 0.4 * 0.5, 0.25 * 0.4])
    assert [inputs["d"].low, inputs["d"].high] == close([0.01 * 0.2 * 0.75, 0.25 * 0.6 * 0.75])


def test_ranges_of_importance_take_private_numbers_and_refuse_shared_ones():
    ranges = result(tree("and", "0.5", "p / 2", p="range(0.2, 0.8)"), importance_ranges=0.0)
    span = ranges.importance_ranges.components["a"].birnbaum
    assert [span.low, span.high] == close([0.1, 0.4])
    with pytest.raises(LimitError, match='the parameter "p"'):
        result(tree("and", "p", "p", p="range(0.2, 0.8)"), importance_ranges=0.0)


@pytest.mark.parametrize(
    "formula",
    [
        "(x - 2) * (y - 4) / 9", "x / (y + 4)", "1 / (x + y)", "(x / 4) ^ y", "exp(-x * y)",
        "abs(x - 2) / y", "-1 / (-x - y)", "repairable(x, y, time=1)", "weibull(x, y, time=2)",
        "min(x, y) / max(x, y)", "beta(x, y)", "periodic_test(x, 1, repair_rate=y, time=2.5)",
    ],
)  # fmt: skip
def test_a_band_holds_every_point_of_the_box(formula):
    (low, high), accuracy = band(tree("or", f"abs({formula})" if "- 4" in formula else formula,
                                      x="range(1, 3)", y="range(2, 3)"))  # fmt: skip
    text = f"abs({formula})" if "- 4" in formula else formula
    points = [
        result(tree("or", text, x=str(x), y=str(y))).probability
        for x, y in product((1, 2, 2.5, 3), (2, 2.5, 3))
    ]
    assert [low, high] == pytest.approx([min(points), max(points)], rel=1e-9, abs=1e-12), accuracy


def test_a_shared_cut_may_reach_a_value_that_rules_out_the_evidence():
    data = tree("and", "p", "p", p="range(0, 0.5)")
    data["nodes"].append(gate("any", "or", "a", "b"))
    (low, high), accuracy = band(data, band_narrowing=0, evidence={"any": "failed"})
    # p / (2 − p), which nears 0 with p.
    assert 0 < low < 1e-4
    assert (high, accuracy) == (close(1 / 3), "inner")
