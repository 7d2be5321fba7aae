"""The distribution of the result over the deviates, by Latin hypercube sampling."""

import hashlib
import json
import math
from collections.abc import Callable, Mapping

import numpy as np

from app.analysis.intervals import Z_95
from app.analysis.lowering import impossible, lower
from app.analysis.options import HISTOGRAM_BINS, TRIALS, Options
from app.analysis.question import Question
from app.analysis.sources import has_cuts
from app.analysis.uncertainty_results import Bin, Percentile, Uncertainty
from app.analysis.varying import chances_in, computed, shares
from app.engines.choice import engine_for
from app.engines.numbers import Array, spans
from app.model import deviates
from app.model.definitions import Parameter
from app.model.evaluation import Evaluator
from app.model.quantities import Path
from app.model.sources import Deviate
from app.model.usage import parameters_behind

PERCENTS = (1, 2.5, *range(5, 100, 5), 97.5, 99)

_BLOCK_ENTRIES = 2**22
_LOG_SCALE_FROM = 30

_NO_DEVIATES = "No deviate bears on the result, so every trial gives its point value."
_FUZZY = "Fuzzy numbers are held at their point values. The band shows their effect."
_EVIDENCE = "Each trial is conditional on the evidence, which does not update the deviates."
_MOVED = (
    "In {:,} of {:,} trials a probability fell outside [0, 1], or a rate or a time below 0. It was "
    "set to the nearest end."
)
_LEFT_OUT = (
    "In {:,} trials the evidence is impossible, or too unlikely to compute with. They are left out."
)


class _Trials(Evaluator):
    """One hypercube. Each deviate has its own stream, seeded by its place and not by its turn."""

    circumstance = ", in a sampled trial"

    def __init__(
        self, parameters: Mapping[str, Parameter], hours: float, seed: int, span: slice
    ) -> None:
        super().__init__(parameters, hours)
        self._seed, self._size = [seed, span.start], span.stop - span.start
        self.drawn = 0
        self.clipped = np.zeros(self._size, bool)

    def deviate(self, deviate: Deviate, given: deviates.Arguments, path: Path) -> Array:
        name = hashlib.sha256(json.dumps(path).encode()).digest()[:16]
        random = np.random.default_rng([int.from_bytes(name), *self._seed])
        share = (random.permutation(self._size) + random.random(self._size)) / self._size
        self.drawn += 1
        return deviates.quantile(deviate, given, share.clip(2.0**-60, 1 - 2.0**-53))

    def forgives(self, outside: Array) -> bool:
        self.clipped |= outside
        return True


def uncertainty(
    question: Question, options: Options, progress: Callable[[str], None]
) -> tuple[Uncertainty, list[str]]:
    """The question needs a target. A parameter is drawn once per trial, whoever shares it."""
    lowered, model = lower(question), question.model
    engine, hours = engine_for(lowered.query), question.mission_time
    behind = parameters_behind(model, *(own.quantity for own in computed(lowered).values()))
    blocks, clipped, count = [], 0, options.trials or TRIALS
    for span in spans(count, _BLOCK_ENTRIES // (lowered.query.events + len(behind) + 16)):
        progress(f"Drawing trials: {span.start:,} of {count:,} done")
        trials = _Trials(model.parameter_by_id, hours, options.seed, span)
        chances = chances_in(lowered, trials, np.full(span.stop - span.start, hours))
        found = shares(engine, chances if trials.drawn else chances[..., :1])[1]
        blocks.append(np.broadcast_to(found, chances.shape[2]))
        clipped += int(trials.clipped.sum())
    every = np.concatenate(blocks)
    values = every[~np.isnan(every)]
    if len(values) < 2:
        raise impossible(question.evidence, "in the trials, or one too small to compute with")
    is_fuzzy = any(map(has_cuts, lower(question, cuts=True).sources))
    notes = {
        _NO_DEVIATES: not trials.drawn,
        _FUZZY: is_fuzzy,
        _EVIDENCE: bool(question.evidence and trials.drawn),
        _MOVED.format(clipped, len(every)): clipped > 0,
        _LEFT_OUT.format(len(every) - len(values)): len(values) < len(every),
    }
    return _summary(values, options, trials.drawn, clipped), list(filter(notes.get, notes))


def _summary(values: Array, options: Options, drawn: int, clipped: int) -> Uncertainty:
    # Scaled, so that the squares of tiny probabilities do not underflow.
    scale = float(values.max()) or 1.0
    deviation = float((values / scale).std(ddof=1)) * scale
    percentiles = _percentiles(np.sort(values), drawn)
    points = {row.percent: row.value for row in percentiles}
    histogram, log_bins = _histogram(values, options.histogram_bins or HISTOGRAM_BINS)
    return Uncertainty(
        trials=len(values),
        seed=options.seed,
        deviates=drawn,
        mean=float((values / scale).mean()) * scale,
        standard_error=deviation / math.sqrt(len(values)),
        standard_deviation=deviation,
        median=points[50],
        percentiles=percentiles,
        error_factor=points[95] / points[50] if points[50] > 1e-300 else None,
        histogram=histogram,
        log_bins=log_bins,
        clipped_trials=clipped,
    )


def _percentiles(rising: Array, drawn: int) -> tuple[Percentile, ...]:
    """An interval runs between the trials of rank nq ± 1.96·√(nq(1 − q)), or else to 0 or 1."""
    count, rows = len(rising), []
    ranked = np.concatenate([[0], rising, [1]])
    for percent, value in zip(PERCENTS, np.percentile(rising, PERCENTS).tolist(), strict=True):
        middle = count * percent / 100
        reach = Z_95 * math.sqrt(middle * (1 - percent / 100))
        ranks = [math.floor(middle - reach), math.ceil(middle + reach) + 1]
        low, high = ranked.take(ranks, mode="clip").tolist() if drawn else (value, value)
        rows.append(Percentile(percent=percent, value=value, low=low, high=high))
    return tuple(rows)


def _histogram(values: Array, bins: int) -> tuple[tuple[Bin, ...], bool]:
    least, most = float(values.min()), float(values.max())
    if least == most:
        return (Bin(low=least, high=most, count=len(values)),), False
    is_logarithmic = 0 < least < most / _LOG_SCALE_FROM
    spaced = np.geomspace if is_logarithmic else np.linspace
    edges = np.unique(spaced(least, most, bins + 1))
    rows = zip(
        edges.tolist(), edges[1:].tolist(), np.histogram(values, edges)[0].tolist(), strict=False
    )
    return tuple(Bin(low=low, high=high, count=count) for low, high, count in rows), is_logarithmic
