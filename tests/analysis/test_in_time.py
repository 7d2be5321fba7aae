"""What a time limit does to a fault tree's analysis, on a clock that the tests move."""

import pytest

from app.analysis import in_time
from app.analysis.options import Options
from app.analysis.run import analyze
from app.engines import choice
from app.engines.cuts import engine as cuts
from app.engines.diagram import compiler, program
from app.engines.diagram.cache import SizedCache
from app.errors import ImpossibleEvidenceError, LimitError
from tests.analysis.test_bounded import pairs, ring_works
from tests.strategies import agrees

TRUTH = 1 - ring_works(0.3)


@pytest.fixture
def spend(monkeypatch):
    """Every compilation looks at the clock, and finds that so many seconds are gone."""
    monkeypatch.setattr(compiler, "_LEAST_STEPS", -1)
    monkeypatch.setattr(choice, "_narrow_network", lambda _: None)
    for module, cache in ((compiler, "_compiled"), (program, "_programs"), (cuts, "_families")):
        monkeypatch.setattr(module, cache, SizedCache(0, lambda _: 1))

    def spend(seconds):
        start = iter([0])
        monkeypatch.setattr(in_time, "monotonic", lambda: next(start, seconds))

    return spend


@pytest.mark.parametrize("seconds", [1, 30, 85])
def test_what_is_finished_within_the_limit_is_exact(spend, seconds):
    spend(seconds)
    asked = Options(time_limit=100, importance=True, cut_sets=0, marginals=True, samples=1000)
    result = analyze(pairs(0.3), asked)
    assert set(result.accuracy.values()) == {"exact"}
    assert result.probability == agrees(TRUTH)
    assert result.cut_sets.count == len(result.importance) == 6
    assert result.marginals["g0"]["failed"] == agrees(0.09)
    assert result.notes == ()
    assert not {"omitted", "bounds"} & result.to_data().keys()


def test_at_the_limit_come_bounds_and_the_names_of_what_is_missing(spend):
    spend(95)
    asked = {"importance": True, "cut_sets": 0, "band_narrowing": 0.0, "marginals": True}
    result = analyze(pairs(0.3), Options(time_limit=100, samples=1000, **asked))
    assert result.accuracy == {"probability": "sampled", "bounds": "outer"}
    assert result.bounds.low <= TRUTH <= result.bounds.high
    assert set(result.omitted) == asked.keys()
    assert not asked.keys() & result.to_data().keys()
    assert "longer time limit" in result.notes[1]
    assert "Left out: importance, band narrowing, cut sets, marginals." in result.notes[2]


def test_impossible_evidence_is_an_error_at_the_limit_too(spend):
    spend(95)
    with pytest.raises(ImpossibleEvidenceError):
        analyze(pairs(0.3), Options(time_limit=100, evidence={"top": "ok", "g0": "failed"}))


def test_sets_that_are_too_large_leave_the_other_figures(spend, monkeypatch):
    monkeypatch.setattr(cuts, "MAX_NODES", 0)
    asked = {"importance": True, "cut_sets": 3}
    spend(1)
    result = analyze(pairs(0.3), Options(time_limit=100, **asked))
    assert result.accuracy == {"probability": "exact", "importance": "exact"}
    assert result.omitted == ("cut_sets",)
    assert result.notes[0].startswith("Left out: cut sets. The model is too large for its minimal")
    for strict in ({}, {"time_limit": 100, "exact_only": True}):
        with pytest.raises(LimitError, match="too large for its minimal sets"):
            analyze(pairs(0.3), Options(**asked, **strict))


def test_what_there_is_can_be_kept_before_each_step_that_may_not_end(spend):
    spend(30)
    kept, asked = [], Options(time_limit=100, samples=1000, importance=True, cut_sets=0)
    analyze(pairs(0.3), asked, keep=lambda result, rest: kept.append((result.accuracy, rest)))
    assert kept == [
        ({"probability": "sampled", "bounds": "outer"}, ["importance", "cut_sets"]),
        ({"probability": "exact"}, ["importance", "cut_sets"]),
        ({"probability": "exact", "importance": "exact"}, ["cut_sets"]),
    ]
