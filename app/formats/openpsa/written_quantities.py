"""Quantities as expressions that SCRAM accepts, and that have the same point value."""

from collections.abc import Iterator
from typing import NamedTuple

from app.errors import InvalidInputError, Problem, listed
from app.formats.openpsa import spans
from app.formats.openpsa.markup import Names, Tag, descriptions, number, tag
from app.formats.openpsa.spans import ANY, NON_NEGATIVE, POSITIVE, TINY, UNIT, Span
from app.formats.openpsa.vocabulary import FUNCTIONS, MISSION_TIME_ROLE
from app.model.deviates import DEFAULT_LEVEL
from app.model.document import DEFAULT_MISSION_TIME, Model
from app.model.evaluation import Evaluator, Place
from app.model.graph import inputs_first
from app.model.quantities import arguments
from app.model.sources import (
    Deviate,
    Histogram,
    Law,
    MissionTime,
    Operation,
    Quantity,
    Reference,
    Uncertain,
)

_TAGS = {kind: (name, forms) for name, (kind, forms) in FUNCTIONS.items()}
_DEFAULTS: dict[str, Quantity] = {
    **dict.fromkeys(("shift", "on_demand", "test_duration", "test_failure"), 0.0),
    "restart_failure": 0.0,
    "available_in_test": 1.0,
    "detection": 1.0,
    "level": DEFAULT_LEVEL,
    "time": MissionTime(type="mission_time"),
}
_SAME_AS = {"first_test": "interval", "rate_in_test": "rate"}
_LAW_DOMAINS = {
    **dict.fromkeys(("rate", "scale", "shape", "interval", "test_duration"), POSITIVE),
    **dict.fromkeys(("on_demand", "test_failure", "detection", "restart_failure"), UNIT),
    "available_in_test": ANY,
}
_FIRST_DOMAINS = {"log": POSITIVE, "log10": POSITIVE, "sqrt": NON_NEGATIVE}
_FIRST_DOMAINS |= dict.fromkeys(("asin", "acos"), Span(-1, 1))
_NOTES = {
    "fuzzy": "Fuzzy numbers and verdicts are written as their point values, without their bands",
    "limited": "SCRAM wants every trial within range, so <min> or <max> limits a value in",
    "zero": f"SCRAM wants rates and test durations above 0, so 0 is written as {TINY} in",
    "mean": "SCRAM cannot draw some uncertain values, so they are written as their means in",
    "branch": "A branch that is not taken, and has no value, is written as 0 in",
}


class _Written(NamedTuple):
    tag: Tag
    value: float
    span: Span


class WrittenQuantities:
    def __init__(self, model: Model) -> None:
        self.names = Names(model.parameter_by_id, "parameter")
        self.generated: list[Tag] = []
        """Parameters that the model does not have."""
        self._evaluator = Evaluator(model.parameter_by_id, model.hours)
        self._changed: dict[str, dict[str, None]] = {key: {} for key in _NOTES}
        self._hours, self._is_timed = model.hours, False
        self._time = self._mission_time(model.mission_time)
        self._parameters: dict[str, _Written] = {}
        for name in inputs_first(model.parameter_inputs, model.parameter_by_id):
            self._owner = name
            self._parameters[name] = self._write(model.parameter_by_id[name].value)

    def parameter(self, parameter_id: str) -> Tag:
        return self._parameters[parameter_id].tag

    def probability(self, quantity: Quantity | None, owner: str, is_fixed: bool = False) -> Tag:
        assert quantity is not None
        self._owner = owner
        written = self._write(quantity)
        if is_fixed and written.span.low < written.span.high:
            self._note("mean")
            return number(written.value)
        return self._within(written, UNIT).tag

    def notes(self) -> Iterator[str]:
        if self._is_timed and self._hours != DEFAULT_MISSION_TIME:
            yield (
                f"Open-PSA has no place for the mission time, so its {self._hours:g} hours are the "
                f'parameter "{self._time.attributes["name"]}". '
                "SCRAM's --mission-time does not change it."
            )
        for key, owners in self._changed.items():
            if owners:
                yield f"{_NOTES[key]}: {listed(owners, most=5)}."

    def _mission_time(self, hours: float | None) -> Tag:
        """SCRAM takes it from its command line, and would else compute for 8760 hours."""
        if hours is not None:
            marks = descriptions("", (), {"role": MISSION_TIME_ROLE})
            reference = self._define("mission-time", *marks, number(hours), unit="hours")
            if hours != DEFAULT_MISSION_TIME:
                return reference
        return tag("system-mission-time")

    def _define(self, wish: str, *content: Tag, **attributes: str) -> Tag:
        name = self.names.new(wish)
        self.generated.append(tag("define-parameter", *content, name=name, **attributes))
        return tag("parameter", name=name)

    def _write(self, quantity: Quantity) -> _Written:
        if isinstance(quantity, float | int):
            return _constant(quantity)
        if isinstance(quantity, Reference):
            reference = tag("parameter", name=self.names[quantity.id])
            return self._parameters[quantity.id]._replace(tag=reference)
        if isinstance(quantity, MissionTime):
            self._is_timed = True
            return _Written(self._time, self._hours, Span(0, self._hours))
        value = float(self._evaluator.value(quantity, Place((), Problem)).value[0])
        if isinstance(quantity, Uncertain):
            self._note("fuzzy")
            return _constant(value)
        if isinstance(quantity, Operation):
            return self._operation(quantity, value)
        if isinstance(quantity, Histogram):
            return self._histogram(quantity, value)
        return self._function(quantity, value)

    def _function(self, own: Law | Deviate, value: float) -> _Written:
        name, given = _TAGS[own.type][0], self._arguments(own)
        if isinstance(own, Law):
            return _Written(tag(name, *self._law_arguments(name, given)), value, UNIT)
        values = {key: one.value for key, one in given.items()}
        is_point = values.get("sigma") == 0 or values.get("error_factor") == 1
        if is_point or values.get("low", 0) == values.get("high"):
            self._note("mean")
            return _constant(value)
        written = tag(name, *(one.tag for one in given.values()))
        return _Written(written, value, spans.of_deviate(own.type, values))

    def _law_arguments(self, name: str, given: dict[str, _Written]) -> list[Tag]:
        domains = _LAW_DOMAINS | ({"rate": NON_NEGATIVE} if name == "exponential" else {})
        held = {k: self._within(one, domains.get(k, NON_NEGATIVE)) for k, one in given.items()}
        if test := held.get("test_duration"):
            longest = max(test.value, held["interval"].span.low, TINY)
            held["test_duration"] = self._within(test, Span(0, longest))
            held["interval"] = self._within(held["interval"], Span(longest, spans.HUGE))
        return [one.tag for one in held.values()]

    def _arguments(self, own: Law | Deviate) -> dict[str, _Written]:
        """Those of the shortest form that holds all that is given, in its order."""
        given = {str(key): self._write(argument) for key, argument in arguments(own).items()}
        keys = next(form.split() for form in _TAGS[own.type][1] if given.keys() <= {*form.split()})
        for key in (key for key in keys if key not in given):
            if source := _SAME_AS.get(key):
                if (same := given[source]).tag.children:
                    # Written twice, a deviate would be drawn twice.
                    shared = self._define(f"{self._owner}-{source}", same.tag)
                    given[source] = same._replace(tag=shared)
                given[key] = given[source]
            else:
                given[key] = self._write(_DEFAULTS[key])
        return {key: given[key] for key in keys}

    def _histogram(self, histogram: Histogram, value: float) -> _Written:
        first, *ends = map(self._write, histogram.boundaries)
        weights = map(self._write, histogram.weights)
        bins = [tag("bin", end.tag, own.tag) for end, own in zip(ends, weights, strict=True)]
        return _Written(
            tag("histogram", first.tag, *bins), value, Span(first.value, ends[-1].value)
        )

    def _operation(self, operation: Operation, value: float) -> _Written:
        kind = operation.type
        write = self._branch if kind in ("ite", "switch") else self._write
        given = [write(argument) for argument in operation.args]
        if len(given) == 1 and kind in ("add", "sub", "mul", "div", "min", "max", "mean"):
            return given[0]
        if len(given) == 1 and kind in ("and", "or"):
            kind, given = "df", [*given, _constant(0)]
        self._keep_defined(kind, given)
        parts = [one.tag for one in given]
        if kind == "switch":
            pairs = zip(parts[:-1:2], parts[1::2], strict=True)
            parts = [*(tag("case", *pair) for pair in pairs), parts[-1]]
        span = spans.of_operation(kind, [one.span for one in given], value)
        return _Written(tag(kind, *parts), value, span)

    def _keep_defined(self, kind: str, given: list[_Written]) -> None:
        """Limits the arguments to those for which the operation has a value."""
        if kind in _FIRST_DOMAINS:
            given[0] = self._within(given[0], _FIRST_DOMAINS[kind])
        elif kind == "div":
            given[1:] = map(self._away_from_zero, given[1:])
        elif (
            kind == "pow"
            and given[0].span.low <= 0 <= given[0].span.high
            and given[1].span.low <= 0
        ):
            at = 0 if given[0].value else 1
            given[at] = self._away_from_zero(given[at])
        elif kind == "mod" and given[1].span.low < 1 and given[1].span.high > -1:
            given[1] = self._within(given[1], Span(*sorted(_same_sign(given[1].value, 1))))

    def _branch(self, quantity: Quantity) -> _Written:
        try:
            return self._write(quantity)
        except InvalidInputError:
            self._note("branch")
            return _constant(0)

    def _away_from_zero(self, written: _Written) -> _Written:
        if written.span.low > 0 or written.span.high < 0:
            return written
        return self._within(written, Span(*sorted(_same_sign(written.value, TINY))))

    def _within(self, written: _Written, domain: Span) -> _Written:
        """Alphacut's own trials move a value outside its domain to the nearest end, too."""
        expression, value, (low, high) = written
        if low < domain.low:
            low = TINY if domain is POSITIVE else domain.low
            self._note("limited" if value or written.span.low < high else "zero")
            if expression.name == "float":
                return _constant(low)
            expression, high = tag("max", expression, number(low)), max(low, high)
        if high > domain.high and domain.high < spans.HUGE:
            self._note("limited")
            expression, high = tag("min", expression, number(domain.high)), domain.high
        return _Written(expression, value, Span(low, high))

    def _note(self, key: str) -> None:
        self._changed[key][self._owner] = None


def _constant(value: float) -> _Written:
    return _Written(number(value), value, Span(value, value))


def _same_sign(value: float, least: float) -> tuple[float, float]:
    """The ends of the numbers with the sign of `value` and at least that size."""
    return (least, spans.HUGE) if value > 0 else (-least, -spans.HUGE)
