"""The top over the mission: its curve, its mean with the SIL, and the mean time to failure."""

import math

import numpy as np

from app.analysis.band import inner_notes, level_extremes, search_budget
from app.analysis.fuzzy_inputs import FuzzyInputs, Levels
from app.analysis.mission_results import CurveBand, Lifetime, LifetimeAccuracy, SilShare
from app.analysis.options import TIME_POINTS, Options
from app.analysis.quadrature import TOLERANCE, Integral, integrate
from app.analysis.question import Question
from app.analysis.sources import has_cuts
from app.analysis.time_to_failure import mean_time_to_failure
from app.analysis.timeline import Timeline
from app.engines.numbers import Array
from app.errors import LimitError

SIL_BOUNDS = (1.0, 1e-1, 1e-2, 1e-3, 1e-4, 0.0)
"""In low-demand mode, SIL k lies from bound k + 1 up to bound k. SIL 0 stands for none."""

_BORDERS = [bound * (1 - 1e-12) for bound in SIL_BOUNDS[1:-1]]
"""A figure that only rounding puts below a bound, as 1e-6 × 100, must not earn the higher SIL."""
_MOST_DRAWN_BREAKS = 500
_JUST = 1e-12
_BISECTIONS = 30

_POINT_VALUES = "Only the band shows the fuzzy numbers. All other figures use their point values."
_NO_MEAN = (
    "There is no mean: during part of the mission the evidence is impossible, or too unlikely to "
    "compute with."
)
_NO_FAILURE = "The target is not a failure, so its mean is no PFDavg and has no SIL."


def over_mission(question: Question, options: Options) -> tuple[Lifetime, list[str]]:
    """The question needs a target. PFDavg = (1/T)·∫₀ᵀ P(t) dt, from point values."""
    timeline, end = Timeline(question), question.mission_time
    notes: list[str] = []
    try:
        breaks = timeline.breaks(end)
    except LimitError as error:
        breaks = None
        notes.append(f"{error} It has no mean, and the curve cannot show each test.")
    times = _times(end, options.time_points or TIME_POINTS, breaks, notes)
    curve = timeline.at(times)[1]
    is_constant = not timeline.moving or not end
    mean, error_of_mean, shares = _mean(timeline, breaks, curve, is_constant, notes)
    bands, inner = _bands(timeline, times, ~np.isnan(curve), options)
    notes += [*inner, _POINT_VALUES] if bands else []
    if not timeline.is_about_failure:
        notes.append(_NO_FAILURE)
        shares = ()
    life = mean_time_to_failure(timeline)
    accuracy: dict[str, LifetimeAccuracy] = {"probabilities": "exact"}
    if bands:
        accuracy["bands"] = "inner" if inner else "exact"
    if mean is not None:
        accuracy["pfd_avg"] = "exact" if is_constant else "numerical"
    if shares:
        accuracy["sil_shares"] = accuracy["pfd_avg"]
    if life.mean is not None:
        accuracy["mttf"] = "exact" if math.isinf(life.mean) else "numerical"
    found = Lifetime(
        depends_on_time=bool(timeline.moving),
        times=tuple(times.tolist()),
        probabilities=_listed(curve),
        bands=bands,
        pfd_avg=mean,
        pfd_avg_error=error_of_mean,
        sil=None if mean is None or not shares else sil_of(mean),
        sil_shares=shares,
        mttf=life.mean,
        mttf_error=life.error,
        mttf_note=life.note,
        accuracy=accuracy,
    )
    return found, notes


def sil_of(probability: float) -> int:
    """
    >>> [sil_of(p) for p in (0.1, 0.05, 1e-3, 9e-4, 1e-7)]
    [0, 1, 2, 3, 4]
    """
    return sum(probability < bound for bound in _BORDERS)


def _times(end: float, points: int, breaks: Array | None, notes: list[str]) -> Array:
    """With a time on each side of every break, so that a line through them shows the sawtooth."""
    even = np.linspace(0, end, points)
    inner = np.empty(0) if breaks is None else breaks[1:-1]
    if len(inner) > _MOST_DRAWN_BREAKS:
        notes.append("The curve cannot show each of so many tests or jumps. The mean counts all.")
        inner = np.empty(0)
    return np.union1d(even, np.outer(inner, [1 - _JUST, 1 + _JUST]).clip(0, end))


def _listed(values: Array) -> tuple[float | None, ...]:
    return tuple(None if math.isnan(value) else value for value in values.tolist())


def _mean(
    timeline: Timeline, breaks: Array | None, curve: Array, is_constant: bool, notes: list[str]
) -> tuple[float | None, float | None, tuple[SilShare, ...]]:
    if breaks is None:
        return None, None, ()
    if is_constant:
        mean, error = float(curve[0]), 0.0
        below = [float(mean < bound) for bound in _BORDERS]
    else:
        found = integrate(lambda hours: timeline.at(hours)[1], breaks)
        mean, error = min(found.value / breaks[-1], 1), found.error / breaks[-1]
        below = [_share_below(timeline, found, bound) for bound in _BORDERS]
    if math.isnan(mean) or np.isnan(curve[1:]).any():
        notes.append(_NO_MEAN)
        return None, None, ()
    if error > 1000 * TOLERANCE * mean:
        notes.append(f"The mean did not settle, and may be off by {error:.2g}.")
    if sil_of(mean - error) != sil_of(mean + error):
        notes.append("The mean lies within its numerical error of the border between two SILs.")
    parts = np.diff([0, *below[::-1], 1]).clip(0, 1)[::-1].tolist()
    rows = enumerate(zip(SIL_BOUNDS[1:], SIL_BOUNDS, parts, strict=False))
    return mean, error, tuple(SilShare(sil=k, low=a, high=b, share=s) for k, (a, b, s) in rows)


def _share_below(timeline: Timeline, found: Integral, bound: float) -> float:
    """Each crossing lies between two points of the quadrature, and is found by bisection."""
    is_below, end = found.values < bound, timeline.question.mission_time
    crossed = np.flatnonzero(is_below[:-1] != is_below[1:])
    early, late = found.points[crossed], found.points[crossed + 1]
    for _ in range(_BISECTIONS if crossed.size else 0):
        middle = (early + late) / 2
        is_before = (timeline.at(middle)[1] < bound) == is_below[crossed]
        early, late = np.where(is_before, middle, early), np.where(is_before, late, middle)
    stretches = np.diff([0, *(early + late) / 2, end])
    return float(stretches[0 if is_below[0] else 1 :: 2].sum() / end)


def _bands(
    timeline: Timeline, times: Array, defined: Array, options: Options
) -> tuple[tuple[CurveBand, ...], tuple[str, ...]]:
    """The bands, and why they are inner ones if they are."""
    alphas = sorted(set(options.lifetime_alphas)) or [0.0]
    if not (defined.any() and any(map(has_cuts, timeline.lowered.sources))):
        return (), ()
    inputs, budget = (
        FuzzyInputs(timeline.question, timeline.lowered),
        search_budget(options.time_limit),
    )
    levels = Levels.of(np.repeat(alphas, defined.sum()), np.tile(times[defined], len(alphas)))
    ends = np.full((2, len(alphas), len(times)), np.nan)
    ends[..., defined] = level_extremes(inputs, levels, budget)[:, 1].reshape(2, len(alphas), -1)
    # Cuts are nested, so whatever a higher level reaches, each lower one reaches too.
    lows = np.minimum.accumulate(ends.min(axis=0)[::-1])[::-1]
    highs = np.maximum.accumulate(ends.max(axis=0)[::-1])[::-1]
    bands = tuple(
        CurveBand(alpha=alpha, low=_listed(low), high=_listed(high))
        for alpha, low, high in zip(alphas, lows, highs, strict=True)
    )
    return bands, inner_notes(inputs, budget)
