"""The events' chances and the result in many columns at once: times, trials or points of cuts."""

import numpy as np

from app.analysis.lowering import Lowered
from app.analysis.precision import SAFE_MASS
from app.analysis.sources import Computed, Resolved, Scaled
from app.engines.numbers import Array, spans
from app.engines.protocol import Engine
from app.model import laws
from app.model.definition_checks import event_place
from app.model.evaluation import Evaluator
from app.model.quantities import plain_rate

_BATCH_WORK = 2**19
"""Small enough for the processor's cache."""
_STEP_WORK = 8000
_LEAST_BATCH, _MOST_WORK = 16, 2**25


def rate_of(source: Resolved) -> float | None:
    """Of an event or an entry of a table that is a plain failure rate."""
    return plain_rate(source.source if isinstance(source, Scaled) else source)


def computed(lowered: Lowered) -> dict[int, Computed]:
    return {event: own for event, own in enumerate(lowered.sources) if isinstance(own, Computed)}


def chances_in(lowered: Lowered, evaluator: Evaluator, hours: Array) -> Array:
    """[event, state, column]. The evaluator has these hours, and gives all that is computed."""
    chances = lowered.chances.repeat(len(hours), axis=2)
    rates = {event: rate for event, own in enumerate(lowered.sources) if (rate := rate_of(own))}
    with np.errstate(all="ignore"):
        sides = laws.exponential(np.array([*rates.values()])[:, None], hours)
    chances[list(rates)] = np.stack(sides, axis=1)
    for event, source in computed(lowered).items():
        numbers = evaluator.probability(source.quantity, event_place(source.event))
        chances[event, 0], chances[event, 1] = numbers.complement, numbers.value
    return chances


def shares(engine: Engine, chances: Array) -> Array:
    """[outcome, column] given the evidence; NaN where that is impossible, or too near to it."""
    work = max(1, engine.work)
    wanted = max(_BATCH_WORK, _STEP_WORK * engine.steps, _LEAST_BATCH * work)
    size = min(wanted, _MOST_WORK) // work
    with np.errstate(under="ignore"):
        batches = (np.ascontiguousarray(chances[..., own]) for own in spans(chances.shape[2], size))
        masses = np.concatenate([engine.outcome(batch) for batch in batches], axis=1)
        evidence = masses.sum(axis=0)
        found: Array = masses / np.where(evidence > SAFE_MASS, evidence, np.nan)
    return found
