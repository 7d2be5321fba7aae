"""The result as a function of time, and where that function may jump or bend."""

import numpy as np

from app.analysis.jumps import jumps, keeps_the_missions_time
from app.analysis.lowering import lower
from app.analysis.question import Question
from app.analysis.signs import TIME, Trends
from app.analysis.varying import chances_in, computed, rate_of, shares
from app.engines.choice import engine_for
from app.engines.dependence import RISING
from app.engines.numbers import Array, spans
from app.errors import InvalidInputError, LimitError, Problem
from app.model.evaluation import Evaluator, Place
from app.model.quantities import parts
from app.model.sources import PeriodicTest, Quantity, Weibull
from app.model.usage import parameters_behind

MAX_BREAKS = 20_000

_BATCH_ENTRIES = 2**21
_TOO_MANY = f"The mission has more than {MAX_BREAKS:,} starts and ends of tests."


class Timeline:
    """At each time the evidence is taken as observed at that time."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.lowered = lower(question, cuts=True, rates=True)
        self._engine = engine_for(self.lowered.query)
        events = computed(self.lowered)
        trends = Trends(question.model, [own.quantity for own in events.values()])
        self.moving = {e: RISING for e, own in enumerate(self.lowered.sources) if rate_of(own)}
        """For each event that depends on time, the direction in which time moves it."""
        for event, own in events.items():
            if sign := trends.of(own.quantity, ("nodes", own.event)).signs.get(TIME):
                self.moving[event] = sign
        self._moving_quantities = [own.quantity for e, own in events.items() if e in self.moving]

    @property
    def is_about_failure(self) -> bool:
        """A top that names no failed state is taken to have the target as its failure."""
        failed = self.question.model.by_id[self.question.top or ""].failed
        return not failed or set(self.question.target) <= set(failed)

    def at(self, hours: Array) -> Array:
        """[outcome, time]; NaN where the evidence is impossible."""
        parameters, found = self.question.model.parameter_by_id, []
        width = self.lowered.query.events + len(parameters) + 50
        for span in spans(len(hours), _BATCH_ENTRIES // width):
            chances = chances_in(self.lowered, Evaluator(parameters, hours[span]), hours[span])
            found.append(shares(self._engine, chances))
        return np.concatenate(found, axis=1)

    def breaks(self, end: float) -> Array:
        """0, the start and the end of every test, each Weibull shift and jump, and `end`."""
        evaluator = Evaluator(self.question.model.parameter_by_id, self.question.mission_time)

        def number(quantity: Quantity | None) -> float:
            try:
                return float(evaluator.value(quantity or 0.0, Place((), Problem)).value.item())
            except InvalidInputError:
                # It stands in a branch that is not taken.
                return 0.0

        found, schedules = np.array([0, end]), set()
        inner_first = self._parts()
        for part in inner_first:
            if isinstance(part, Weibull):
                found = np.append(found, number(part.shift))
            elif isinstance(part, PeriodicTest) and keeps_the_missions_time(part):
                first = part.interval if part.first_test is None else part.first_test
                schedules.add((number(first), number(part.interval), number(part.test_duration)))
        for first, interval, duration in schedules:
            if interval > 0 and first < end:
                count = min((end - first) / interval, MAX_BREAKS) + 1
                starts = first + interval * np.arange(int(count))
                found = np.union1d(found, [starts, starts + duration])
            if np.count_nonzero(found <= end) > MAX_BREAKS:
                raise LimitError(_TOO_MANY)
        parameters = self.question.model.parameter_by_id
        found = jumps(parameters, inner_first, np.unique(found.clip(0, end)), MAX_BREAKS)
        if len(found) > MAX_BREAKS:
            raise LimitError(_TOO_MANY)
        return found

    def _parts(self) -> list[Quantity]:
        """Of all that moves with time, each after those within it."""
        behind = parameters_behind(self.question.model, *self._moving_quantities)
        wholes = (*(own.value for own in behind), *self._moving_quantities)
        return [part for whole in wholes for part in reversed(list(parts(whole)))]
