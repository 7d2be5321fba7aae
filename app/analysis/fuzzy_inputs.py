"""From the cuts of all fuzzy numbers to a box of the events' probabilities.

A fuzzy number behind a rate or a parameter is *settled* if its two ends give the two ends of the
band: it moves one event in one direction, or several that all move the top the same way. Events of
settled numbers are as good as independent. Any other is *open*, and must be searched.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.analysis import sources
from app.analysis.budget import Budget
from app.analysis.lowering import Lowered
from app.analysis.question import Question
from app.analysis.signs import TIME, Trends
from app.analysis.varying import chances_in, computed
from app.engines.choice import engine_for
from app.engines.dependence import EITHER, FALLING, NO_EFFECT, RISING, directions, times
from app.engines.numbers import Array, spans
from app.errors import quoted
from app.model.definitions import SharedProbability
from app.model.evaluation import Evaluator, Numbers, point_value
from app.model.quantities import Path
from app.model.sources import Uncertain

_BATCH_ENTRIES = 2**19
_WORK_PER_EVENT = 40
_MOST_NAMED = 5

_SUBDIVIDED = (
    "The result is not provably monotone in {}, so the cuts were subdivided. The band is an inner "
    "one: the model reaches both of its ends, but the true band may be wider."
)


class Levels(NamedTuple):
    """The boxes whose extremes are wanted."""

    alpha: Array
    hours: Array
    known: Array
    """[start or stop, level] of the events whose fuzzy numbers are held at their point values."""

    @classmethod
    def of(cls, alphas: Sequence[float] | Array, hours: float | Array) -> "Levels":
        alpha = np.array(alphas, float)
        return cls(alpha, hours + np.zeros_like(alpha), np.zeros((2, len(alpha)), int))

    def where(self, chosen: Array | slice) -> "Levels":
        return Levels(*(field[..., chosen] for field in self))

    def knows(self, events: Sequence[int]) -> Array:
        """[level]: whether any of these events is among the known."""
        own = np.array(events)[:, None]
        return np.asarray(((self.known[0] <= own) & (own < self.known[1])).any(axis=0))


class _Within(Evaluator):
    circumstance = ", within the cuts of the fuzzy numbers"
    values: Mapping[Path, Numbers]

    def fuzzy(self, number: Uncertain, path: Path) -> Numbers:
        return self.values[path]


class FuzzyInputs:
    """Unless it is `for_the_top`, a number that several events share is always open."""

    def __init__(self, question: Question, lowered: Lowered, for_the_top: bool = True) -> None:
        self.question, self.lowered = question, lowered
        fuzzy = {event: own for event, own in computed(lowered).items() if own.is_fuzzy}
        trends = Trends(question.model, [own.quantity for own in fuzzy.values()])
        self._uses: dict[Path, dict[int, int]] = {}
        for event, own in fuzzy.items():
            for path, sign in trends.of(own.quantity, ("nodes", own.event)).signs.items():
                if path != TIME:
                    self._uses.setdefault(path, {})[event] = sign
        self._numbers, self._computed = trends.numbers, list(fuzzy)
        self.coupled = {event for uses in self._uses.values() if len(uses) > 1 for event in uses}
        """The events that share a fuzzy number."""
        moves = [EITHER] * lowered.query.events
        if fuzzy and for_the_top:
            moves = directions(lowered.query, lowered.observed_events)
        self._signs = {path: _overall(uses, moves) for path, uses in self._uses.items()}
        self.open = sorted((path for path, sign in self._signs.items() if sign == EITHER), key=str)

    @property
    def open_owners(self) -> str:
        names = list(dict.fromkeys(map(self._owner, self.open)))
        return ", ".join(names[:_MOST_NAMED]) + " and more" * (len(names) > _MOST_NAMED)

    @property
    def notes(self) -> tuple[str, ...]:
        return (_SUBDIVIDED.format(self.open_owners),) if self.open else ()

    def batches(self, columns: int) -> Iterator[slice]:
        width = self.lowered.query.events + len(self._uses) + len(self.question.model.parameters)
        return spans(columns, _BATCH_ENTRIES // max(1, width))

    def most_columns(self, budget: Budget) -> int:
        """How many boxes a search can afford."""
        query = self.lowered.query
        return int(budget.left / (2 * engine_for(query).work + _WORK_PER_EVENT * query.events))

    def ends(self, levels: Levels, positions: Array | None = None) -> Array:
        """[LOW or HIGH, event, state, level]. `positions` is [open number, level], from 0 to 1."""
        alphas, level_of = np.unique(levels.alpha, return_inverse=True)

        def cut(source: Uncertain | sources.Scaled) -> Array:
            return np.array(sources.cuts(source, alphas.tolist())).transpose(1, 2, 0)[..., level_of]

        cuts = {path: cut(self._numbers[path]) for path in self._uses}
        held = dict(zip(self.open, () if positions is None else positions, strict=True))
        ends = np.stack([self._chances(levels, cuts, held, side) for side in (0, 1)])
        own = ends[:, self._computed]
        is_reversed = (own[0, :, 1] > own[1, :, 1]) | (own[0, :, 0] < own[1, :, 0])
        ends[:, self._computed] = np.where(is_reversed[:, None], own[::-1], own)
        for event, source in enumerate(self.lowered.sources):
            if sources.has_cuts(source) and isinstance(source, Uncertain | sources.Scaled):
                ends[:, event] = np.where(levels.knows([event]), ends[:, event], cut(source))
        return ends

    def _chances(
        self, levels: Levels, cuts: dict[Path, Array], held: dict[Path, Array], side: int
    ) -> Array:
        """With each settled number at the end that moves the result to this side."""
        values = {}
        for path, (low, high) in cuts.items():
            share = held.get(path, side ^ (self._signs[path] == FALLING))
            rest, value = (1 - share) * low + share * high
            point, is_known = point_value(self._numbers[path]), levels.knows([*self._uses[path]])
            values[path] = Numbers(
                np.where(is_known, point.value, value.clip(low[1], high[1])),
                np.where(is_known, point.complement, rest.clip(high[0], low[0])),
            )
        evaluator = _Within(self.question.model.parameter_by_id, levels.hours)
        evaluator.values = values
        return chances_in(self.lowered, evaluator, levels.hours)

    def _owner(self, path: Path) -> str:
        name = str(path[1])
        if path[0] == "nodes":
            return f"the event {quoted(name)}"
        own = self.question.model.parameter_by_id[name]
        if isinstance(own, SharedProbability):
            return f"the {own.label} of the group {quoted(own.group)}"
        return f"the parameter {quoted(name)}"


def _overall(uses: dict[int, int], moves: Sequence[int]) -> int:
    """The direction in which a number moves the top, or its one event if that may go either way."""
    if len(uses) == 1:
        ((event, sign),) = uses.items()
        return times(sign, FALLING if moves[event] == FALLING else RISING)
    overall = NO_EFFECT
    for event, sign in uses.items():
        overall |= times(sign, moves[event])
    return overall
