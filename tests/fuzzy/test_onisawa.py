import pytest

from app.fuzzy import onisawa


@pytest.mark.parametrize(
    ("score", "published"), [(0.632457, 0.0120176), (0.472727, 0.00410867), (0, 0), (1, 1)]
)
def test_published_values(score, published):
    assert onisawa.probability(score) == pytest.approx(published, rel=1e-5)
    assert onisawa.reliability(score) == pytest.approx(1 - published, rel=1e-5)
