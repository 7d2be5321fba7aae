"""A fault tree's probability within a time limit: exact if that can be done, else bounded."""

import math
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from app.analysis import posterior
from app.analysis.bounded import bounded
from app.analysis.options import Options
from app.analysis.posterior import Posterior
from app.analysis.question import Question
from app.engines import patience
from app.errors import LimitError

_BOUNDS_FROM, _BOUNDS_UNTIL, _EXACT_UNTIL = 0.25, 0.5, 0.9
"""Parts of the limit."""
_OVERHEAD = 1.5
"""Seconds of the limit that may go into a cold start and into handing over the result."""
_EARLIEST = 1.5
"""Seconds. Bounds take about as long, so a shorter limit is best spent on the exact figure."""

_MORE_TIME = "A longer time limit may give the exact probability."


class Clock:
    def __init__(self, limit: float | None) -> None:
        self._start, self._limit = monotonic(), limit or math.inf

    def is_past(self, part: float, less_seconds: float = 0) -> bool:
        return monotonic() - self._start > max(part * self._limit - less_seconds, _EARLIEST)

    def is_late(self) -> bool:
        return self.is_past(_EXACT_UNTIL, _OVERHEAD)


def exact_or_bounded(
    question: Question,
    options: Options,
    clock: Clock,
    keep: Callable[[Posterior], None] = lambda bounds: None,
) -> Posterior:
    """A slow compilation pauses for the bounds. With those in hand it can go on to the last."""
    held: list[Posterior] = []
    has_paused = False

    def bounds() -> Posterior:
        with patience.until(lambda: clock.is_past(_BOUNDS_UNTIL)):
            return bounded(question, options.samples, options.seed, options.time_limit)

    def is_over() -> bool:
        nonlocal has_paused
        if not has_paused and clock.is_past(_BOUNDS_FROM):
            has_paused = True
            with suppress(LimitError):
                held.append(bounds())
                keep(_stopped(held[0]))
        return bool(held) and clock.is_late()

    try:
        with patience.until(is_over):
            return posterior.probability(question)
    except LimitError:
        was_stopped = clock.is_late()
    # Outside the handler, whose traceback would keep the unfinished diagram in memory.
    found = held[0] if held else bounds()
    return _stopped(found) if was_stopped else found


def _stopped(bounds: Posterior) -> Posterior:
    return bounds._replace(notes=(*bounds.notes, _MORE_TIME))
