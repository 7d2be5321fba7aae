"""The probability and the marginals by sampling, with their errors."""

import math

import numpy as np

from app.analysis.conflicts import conflict, is_impossible
from app.analysis.intervals import Z_95
from app.analysis.lowering import lower
from app.analysis.posterior import Posterior
from app.analysis.question import Question
from app.analysis.result import Estimate, Sampling
from app.engines.network.sampling import Tally, tally
from app.engines.numbers import Array
from app.errors import LimitError

MIN_EFFECTIVE_SAMPLES = 100

_LEAST_HITS = 30
"""How often a cause that would explain a finding by itself must be expected among the samples."""

_TOO_LARGE = "The model is too large for exact analysis"
_SAMPLED = (
    _TOO_LARGE + ", so figures are estimated from {:,} samples, worth {:,.0f} independent ones."
)
_UNSEEN = (
    "A state that no sample reached is shown as 0. It lies in its interval, and may be above 0."
)
_NO_HITS = (
    "No sample reached {}, so the probability has no estimate. With 95 % confidence it lies "
    "between {:.6g} and {:.6g}."
)
_RARE_CAUSES = (
    "The findings together are so unlikely that a rare common cause, which no sample drew, could "
    "explain them. The errors do not allow for that."
)


def sampled(question: Question, with_marginals: bool, samples: int, seed: int) -> Posterior:
    has_target = question.top is not None and bool(question.target)
    names = list(question.model.by_id) if with_marginals else []
    lowered = lower(question, names, with_top=has_target)
    query = lowered.query._replace(watched=tuple(lowered.number[name] for name in names))
    drawn = tally(query, lowered.chances[:, :, 0], samples, seed)
    _require_support(question, drawn, samples)
    notes = [_SAMPLED.format(samples, drawn.effective)]
    if drawn.log_headroom > math.log(samples):
        notes.append(_RARE_CAUSES)
    errors = {
        name: dict(zip(question.model.by_id[name].states, _estimates(drawn, number), strict=True))
        for name, number in zip(names, query.watched, strict=True)
    }
    shares = {name: {state: e.value for state, e in own.items()} for name, own in errors.items()}
    if any(e.standard_error is None for own in errors.values() for e in own.values()):
        notes.append(_UNSEEN)
    risk = reliability = top = None
    if query.top is not None:
        other, top = _estimates(drawn, query.top)
        if top.standard_error is None:
            missed = "another state than the target" if top.value else "the target"
            notes.append(_NO_HITS.format(missed, top.low, top.high))
        else:
            risk, reliability = top.value, other.value
    sampling = Sampling(
        samples=samples,
        seed=seed,
        effective_samples=drawn.effective,
        probability=top,
        marginals=errors if with_marginals else None,
    )
    marginals = shares if with_marginals else None
    return Posterior("network", risk, reliability, marginals, tuple(notes), sampling)


def _require_support(question: Question, drawn: Tally, samples: int) -> None:
    if not drawn.effective and is_impossible(question):
        raise conflict(question)
    if not drawn.effective:
        cause = "no sample agrees with the evidence, which is very unlikely or impossible"
    elif drawn.effective < MIN_EFFECTIVE_SAMPLES:
        cause = (
            f"under this evidence {samples:,} samples are worth only {drawn.effective:.0f}, and "
            f"an estimate needs {MIN_EFFECTIVE_SAMPLES}"
        )
    elif max(drawn.headroom.values(), default=1) > samples / _LEAST_HITS:
        cause = "a finding is so unlikely that the samples may miss its main cause"
    else:
        return
    raise LimitError(
        f"{_TOO_LARGE}, and cannot be sampled either: {cause}. Use fewer findings or more samples."
    )


def _estimates(drawn: Tally, number: int) -> list[Estimate]:
    sums = drawn.sums[number]
    return [
        _estimate(sums[:, state], np.delete(sums, state, axis=1).sum(axis=1), drawn.effective)
        for state in range(sums.shape[1])
    ]


def _estimate(inside: Array, outside: Array, effective: float) -> Estimate:
    """p = Σw·I / Σw, with the variance Σw²(I − p)² / (Σw)² and Wilson's interval.

    The interval takes the effective sample size, or p(1 − p) / variance if that is less.
    """
    total = inside.item(0) + outside.item(0)
    p, q = inside.item(0) / total, outside.item(0) / total
    variance = (inside.item(1) * q**2 + outside.item(1) * p**2) / total**2
    count = min(effective, p * q / variance) if variance else effective
    centre = p + Z_95**2 / (2 * count)
    spread = Z_95 * math.sqrt((p * q + Z_95**2 / (4 * count)) / count)
    low, high = ((centre + side * spread) / (1 + Z_95**2 / count) for side in (-1, 1))
    error = math.sqrt(variance) if p and q else None
    return Estimate(value=p, standard_error=error, low=low if p else 0.0, high=high if q else 1.0)
