"""The mean time to failure of a system in which nothing is repaired."""

import math
from typing import NamedTuple

import numpy as np

from app.analysis.quadrature import TOLERANCE, integrate
from app.analysis.timeline import Timeline
from app.analysis.varying import computed
from app.engines.dependence import EITHER, FALLING, directions, times
from app.errors import InvalidInputError, LimitError, quoted
from app.model.definitions import SharedProbability
from app.model.usage import parameters_behind

_HOURS = 2.0 ** np.arange(-40, 1001, 2)
_NEGLIGIBLE = 1e-18
_ROUNDING = 1e-12


class MeanTime(NamedTuple):
    mean: float | None
    error: float | None = None
    note: str | None = None


def mean_time_to_failure(timeline: Timeline) -> MeanTime:
    """∫₀^∞ R(t) dt, which is the mean time only where a failed system stays failed.

    An event with a constant probability is failed from the start, or never.
    """
    if cause := _obstacle(timeline):
        return _without(cause)
    try:
        survival = timeline.at(_HOURS)[0]
        if 0 < survival[-1] < survival[-2] * (1 - _ROUNDING):
            return _without(f"the chance of survival is still falling after {_HOURS[-1]:.0e} hours")
        if survival[-1] > 0:
            note = (
                "The mean time to failure is infinite: with some probability the top never fails."
            )
            return MeanTime(math.inf, None, note)
        mass = survival * _HOURS
        is_cut_off = (survival < _ROUNDING) & (np.roll(survival, -1) == 0)
        if (mass[is_cut_off] > TOLERANCE * mass.max()).any():
            # As with 2·atan(t)/π, whose complement is rounded to 0 while it still counts.
            return _without("the chance of survival fades too slowly for its formula's digits")
        last = np.flatnonzero(mass >= _NEGLIGIBLE * mass.max())[-1] if mass.any() else 0
        grid = _HOURS[: last + 2]
        found = integrate(lambda t: timeline.at(t)[0], np.union1d(grid, timeline.breaks(grid[-1])))
    except (InvalidInputError, LimitError):
        return _without("a formula does not give a probability at all times")
    return MeanTime(found.value, found.error)


def _without(cause: str) -> MeanTime:
    return MeanTime(None, None, f"There is no mean time to failure: {cause}.")


def _obstacle(timeline: Timeline) -> str | None:
    if not timeline.is_about_failure:
        return "the target is not a failure"
    if timeline.question.evidence:
        return "evidence holds at one time, and not over a life"
    if not timeline.moving:
        return "no probability depends on time"
    lowered = timeline.lowered
    moves = directions(lowered.query)
    for name, events in sorted(lowered.events_of.items()):
        for event in filter(timeline.moving.__contains__, events):
            if moves[event] and timeline.moving[event] in (FALLING, EITHER):
                return (
                    f"{quoted(name)} is repaired or tested, or its probability may fall with time"
                )
            if times(timeline.moving[event], moves[event]) & FALLING:
                return (
                    f"the model is not coherent, and a failure of {quoted(name)} may mend the top"
                )
    return _splitting_group(timeline)


def _splitting_group(timeline: Timeline) -> str | None:
    """The parts of Q stay below 1 as Q nears it, so a member would seem to last for ever."""
    events = computed(timeline.lowered)
    moving = (own.quantity for event, own in events.items() if event in timeline.moving)
    for own in parameters_behind(timeline.question.model, *moving):
        if isinstance(own, SharedProbability):
            return (
                f"the common-cause group {quoted(own.group)} splits a probability and not a rate, "
                "which does not hold over a whole life. Model the common cause as an event with a "
                "rate of its own"
            )
    return None
