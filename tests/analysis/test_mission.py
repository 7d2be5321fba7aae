import math
from pathlib import Path

import numpy as np
import pytest

from app.analysis.mission_results import Lifetime
from app.analysis.options import Options
from app.analysis.run import analyze
from app.formats.reading import SourceFile, read_model
from app.model.parsing import parse_model
from tests.builders import document, event, gate, table
from tests.quantities import group, q, tree
from tests.reference import close

HIPPS = Path("/usr/share/scram/input/HIPPS/HIPPS.xml")


def followed(data, **options):
    return analyze(parse_model(data), Options(lifetime=True, time_points=11, **options))


def mission(data, **options):
    return followed(data, **options).lifetime


def mean_of_exponential(exposure):
    return 1 + math.expm1(-exposure) / exposure


def test_the_sawtooth_of_a_periodic_test():
    found = mission(tree("or", "periodic_test(1e-5, 730)"))
    assert found.pfd_avg == close(mean_of_exponential(730e-5))
    assert found.pfd_avg_error < 1e-9 * found.pfd_avg
    assert (found.sil, found.accuracy["pfd_avg"], found.mttf) == (2, "numerical", None)
    four, three = (-math.log1p(-bound) / 730e-5 for bound in (1e-4, 1e-3))
    assert [row.share for row in found.sil_shares] == close([0, 0, 1 - three, three - four, four])
    assert sum(p < 1e-10 for p in found.probabilities) == 12
    assert max(found.probabilities) == close(-math.expm1(-730e-5))


def test_a_short_transient_is_not_missed():
    rate, total = 1e-4, 2.0001
    found = mission(tree("or", "repairable(1e-4, 2, 0.5)"))
    assert found.pfd_avg == close(rate / total + (0.5 - rate / total) / (total * 8760))


def test_the_time_out_for_tests_counts():
    law = "periodic_test(0, 1000, 500, 1, test_duration=0.25, available_in_test=0)"
    assert mission(tree("or", law)).pfd_avg == close(9 * 0.25 / 8760)


def test_a_jump_in_a_formula_is_found():
    found = mission(tree("or", "ite(mission_time < 1000, 0.5, 0.001)"))
    assert found.pfd_avg == close((500 + 7.76) / 8760)


OUT = "periodic_test(0, 730, 730, 1, test_duration=0.5, available_in_test=0, time={})"


@pytest.mark.parametrize(
    ("formula", "hours_out"),
    [
        ("ite(and(mission_time > 1000, mission_time < 1024), 1, 0)", 24),
        ("switch(mission_time < 1000, 0, mission_time <= 1000.001, 1, 0)", 0.001),
        ("ite(mod(shifted, 730) < 2, 1, 0)", 12 * 2),
        ("ite(floor(mission_time / 24) == 100, 1, 0)", 24),
        (OUT.format("shifted"), 12 * 0.5),
        (OUT.format("2 * mission_time"), 23 * 0.25),
    ],
)
def test_a_short_outage_in_a_formula_counts(formula, hours_out):
    found = mission(tree("or", formula, shifted="mission_time + 100"))
    assert found.pfd_avg == pytest.approx(hours_out / 8760, rel=1e-7)
    assert max(found.probabilities) == 1


@pytest.mark.parametrize(
    ("data", "hours"),
    [
        (tree(2, *["exponential(r)"] * 3, r="1e-6"), 5 / 6e-6),
        (tree("and", "exponential(1e3)", "exponential(1e-9)"), 1e-3 + 1e9 - 1 / (1e3 + 1e-9)),
        (tree("or", "weibull(5e4, 0.5, 100)"), 100 + 5e4 * 2),
        (tree("or", "weibull(5e4, 30)"), 5e4 * math.gamma(1 + 1 / 30)),
        (tree("or", "1 - exp(-1e-3 * mission_time)", "0.25"), 750),
        (tree("or", "repairable(1e-3, mu, 0.25)", mu="0"), 750),
        (tree("and", "exponential(1e-3)", "0.25"), math.inf),
    ],
)
def test_the_mean_time_to_failure(data, hours):
    found = mission(data)
    assert found.mttf == close(hours)
    assert Lifetime.model_validate(found.model_dump(mode="json")) == found


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (tree("or", "repairable(1e-4, 0.1)"), '"a" is repaired'),
        (tree("xor", "exponential(1e-4)", "0.1"), "not coherent"),
        (tree("or", "0.1"), "no probability depends on time"),
        (tree("or", "1e-5 * mission_time"), "at all times"),
        (tree("or", "atan(mission_time) / 1.5707963267948966"), "too slowly"),
        (
            tree("and", None, None, groups=[group("beta_factor", "ab", "exponential(1e-4)", 0.1)]),
            'group "g" splits a probability',
        ),
    ],
)
def test_it_says_why_there_is_no_mean_time(data, cause):
    found = mission(data)
    assert found.mttf is None
    assert cause in found.mttf_note


def test_a_rate_in_a_table_follows_the_time():
    rows = [["rest", q("exponential(1e-4)")], [0, 1]]
    node = table("top", ["up", "down"], rows, ["a"], failed=["down"])
    found = mission(document(node, event("a", q("exponential(2e-4)"))))
    assert found.probabilities == close(tuple(-np.expm1(-3e-4 * np.array(found.times))))
    assert [found.pfd_avg, found.mttf] == close([mean_of_exponential(3e-4 * 8760), 1 / 3e-4])


def test_the_band_follows_a_fuzzy_rate():
    data = tree("or", "exponential(r)", "exponential(1e-5)", r="fuzzy(1e-5, 2e-5, 4e-5)")
    found = mission(data, lifetime_alphas=(0.0, 0.5))
    times = np.array(found.times)
    for band, rates in zip(found.bands, [(2e-5, 5e-5), (2.5e-5, 4e-5)], strict=True):
        assert [*band.low, *band.high] == close([*-np.expm1(-np.outer(rates, times)).ravel()])
    assert found.accuracy["bands"] == "exact"


def test_evidence_that_is_impossible_at_the_start():
    data = tree("and", "exponential(r)", "exponential(r)", r="range(1e-4, 3e-4)")
    data["nodes"].append(gate("any", "or", "a", "b"))
    found = mission(data, evidence={"any": "failed"})
    assert (found.probabilities[0], found.bands[0].low[0]) == (None, None)
    assert found.probabilities[-1] == close(math.tanh(1.752 / 2))
    # The integral of (1 − u)/(1 + u) with u = exp(−λt).
    assert found.pfd_avg == close(1 + 2 * math.log((1 + math.exp(-1.752)) / 2) / 1.752)


def test_no_time_and_too_many_tests():
    assert mission(tree("or", "repairable(1, 1, 0.2)"), mission_time=0.0).pfd_avg == 0.2
    found = followed(tree("or", "periodic_test(1e-5, 1e-3)"))
    assert (found.lifetime.pfd_avg, found.lifetime.sil) == (None, None)
    assert "20,000" in found.notes[0]


@pytest.mark.parametrize("first_test", [1000, 500])
def test_one_out_of_two_with_tests_together_and_staggered(first_test):
    """After the first period the means are (λτ)²/3 and 5(λτ)²/24, to first order in λτ."""
    data = tree("and", "periodic_test(1e-10, 1000)", f"periodic_test(1e-10, 1000, {first_test})")
    one, three = (mission(data, mission_time=hours).pfd_avg for hours in (1000.0, 3000.0))
    share = 1 / 3 if first_test == 1000 else 5 / 24
    assert (3 * three - one) / 2 / 1e-14 == pytest.approx(share, rel=1e-6)


def test_success_has_no_sil_and_no_mean_time():
    result = followed(tree("or", "exponential(1e-4)"), target=("ok",))
    found = result.lifetime
    assert found.pfd_avg == close(1 - mean_of_exponential(0.876))
    assert (found.sil, found.sil_shares, found.mttf) == (None, (), None)
    assert "not a failure" in found.mttf_note
    assert result.accuracy["lifetime"] == "numerical"


@pytest.mark.skipif(not HIPPS.exists(), reason="SCRAM is not installed")
def test_a_pressure_protection_system_agrees_with_scram():
    """From `scram --bdd --probability true --sil true --time-step 0.1`, whose steps blur jumps."""
    model = read_model([SourceFile(HIPPS.name, HIPPS.read_bytes())]).model
    found = analyze(model, Options(lifetime=True)).lifetime
    assert found.pfd_avg == pytest.approx(0.012366, rel=1e-5)
    shares = [0, 0.637973, 0.336789, 0.0229129, 0.00232486]
    assert [row.share for row in found.sil_shares] == pytest.approx(shares, abs=2e-5)


@pytest.mark.parametrize("law", ["1e-6 * 100", "ite(mission_time < 1e5, 1e-6 * 100, 1)"])
def test_rounding_below_a_border_does_not_earn_the_higher_sil(law):
    found = mission(tree("or", law))
    assert found.probabilities[-1] < 1e-4
    assert (found.sil, found.sil_shares[3].share) == (3, 1)


def test_a_life_too_long_to_integrate_is_not_called_infinite():
    found = mission(tree("or", "exponential(1e-300)"))
    assert found.mttf is None
    assert "still falling" in found.mttf_note
