"""What a quantity's form proves about the direction in which each fuzzy number moves it."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from app.engines.dependence import EITHER, FALLING, NO_EFFECT, RISING, times
from app.model.definitions import SharedProbability
from app.model.document import Model
from app.model.quantities import Path, arguments
from app.model.sources import (
    Fuzzy,
    Law,
    MissionTime,
    Operation,
    Quantity,
    Range,
    Reference,
    Uncertain,
)
from app.model.usage import parameters_behind

TIME: Path = ("mission_time",)

_RISING_OPERATIONS = {"add", "min", "max", "mean", "exp", "log", "log10", "sqrt", "sinh", "tanh"}
_RISING_OPERATIONS |= {"asin", "atan", "ceil", "floor"}
_ARGUMENTS: dict[str, dict[str | int, int]] = {
    "exponential": {"rate": RISING, "time": RISING},
    "weibull": {"scale": FALLING, "shift": FALLING, "time": RISING},
    # Time is left open, so that a repaired event never passes for one that stays failed.
    "repairable": {"rate": RISING, "repair_rate": FALLING, "on_demand": RISING},
    "lognormal": {"mean": RISING, "mu": RISING, "sigma": RISING, "error_factor": 0, "level": 0},
    "normal": {"mean": RISING, "sigma": NO_EFFECT},
    "uniform": {"low": RISING, "high": RISING},
    "beta": {"alpha": RISING, "beta": FALLING},
    "gamma": {"shape": RISING, "scale": RISING},
}


class Trend(NamedTuple):
    signs: dict[Path, int]
    """For each fuzzy number behind it, by its place, and for `TIME`."""
    low: float = -math.inf
    high: float = math.inf
    """With `low`, sure bounds on its value."""

    @property
    def sign(self) -> int:
        return RISING if self.low >= 0 else FALLING if self.high <= 0 else EITHER


class Trends:
    """Deviates count by their means."""

    def __init__(self, model: Model, quantities: Iterable[Quantity]) -> None:
        self.numbers: dict[Path, Uncertain] = {}
        """Every fuzzy number that was met."""
        self._parameters: dict[str, Trend] = {}
        for own in parameters_behind(model, *quantities):
            trend = self.of(own.value, (own.section, own.id))
            if isinstance(own, SharedProbability):
                trend = Trend(trend.signs, max(trend.low, 0), min(trend.high, 1))
            self._parameters[own.id] = trend

    def of(self, quantity: Quantity, path: Path) -> Trend:
        if isinstance(quantity, float | int):
            return Trend({}, quantity, quantity)
        if isinstance(quantity, Reference):
            return self._parameters[quantity.id]
        if isinstance(quantity, MissionTime):
            return Trend({TIME: RISING}, 0)
        if isinstance(quantity, Uncertain):
            self.numbers[path] = quantity
            return Trend({path: RISING}, *_support(quantity))
        given = {key: self.of(own, (*path, key)) for key, own in arguments(quantity).items()}
        if isinstance(quantity, Operation):
            return _operation(quantity.type, list(given.values()))
        known = _directions(quantity.type, given)
        if isinstance(quantity, Law):
            given.setdefault("time", Trend({TIME: RISING}))
        signs = _joined((trend, known.get(key, EITHER)) for key, trend in given.items())
        if isinstance(quantity, Law) or quantity.type == "beta":
            return Trend(signs, 0, 1)
        if quantity.type in ("lognormal", "gamma"):
            return Trend(signs, 0)
        within = [given["mean"]] if quantity.type == "normal" else list(given.values())
        return Trend(signs, *_hull(within))


def _directions(kind: str, given: dict[str | int, Trend]) -> dict[str | int, int]:
    """Of a law or a deviate in those of its arguments in which it is monotone."""
    if kind == "periodic_test" and "repair_rate" not in given:
        return {"rate": RISING}
    if kind == "repairable" and given["repair_rate"].high == 0:
        return _ARGUMENTS[kind] | {"time": RISING}
    return _ARGUMENTS.get(kind, {})


def _support(number: Uncertain) -> tuple[float, float]:
    if isinstance(number, Range):
        return number.low, number.high
    return (number.points[0], number.points[-1]) if isinstance(number, Fuzzy) else (0, 1)


def _joined(steps: Iterable[tuple[Trend, int]]) -> dict[Path, int]:
    signs: dict[Path, int] = {}
    for trend, step in steps:
        for path, sign in trend.signs.items():
            signs[path] = signs.get(path, NO_EFFECT) | times(sign, step)
    return signs


def _hull(given: Sequence[Trend]) -> tuple[float, float]:
    return min(trend.low for trend in given), max(trend.high for trend in given)


def _operation(name: str, given: list[Trend]) -> Trend:
    if name == "neg":
        return _negated(given[0])
    if name == "sub":
        return _operation("add", [given[0], *map(_negated, given[1:])])
    if name in ("mul", "div"):
        return reduce(_product, given[1:] if name == "mul" else map(_inverse, given[1:]), given[0])
    if name in ("ite", "switch"):
        conditions, values = given[:-1:2], [*given[1::2], given[-1]]
        steps = [*((own, EITHER) for own in conditions), *((own, RISING) for own in values)]
        return Trend(_joined(steps), *_hull(values))
    if name == "pow" and given[0].low >= 0:
        base, power = given
        by_power = RISING if base.low >= 1 else FALLING if base.high <= 1 else EITHER
        return Trend(_joined([(base, power.sign), (power, by_power)]), 0)
    step = RISING if name in _RISING_OPERATIONS else given[0].sign if name == "abs" else EITHER
    signs = _joined((trend, step) for trend in given)
    if name == "add":
        return Trend(signs, sum(own.low for own in given), sum(own.high for own in given))
    if name in ("min", "max", "mean"):
        return Trend(signs, *_hull(given))
    if name == "exp":
        return Trend(signs, 0, 1 if given[0].high <= 0 else math.inf)
    return Trend(signs, 0) if name in ("sqrt", "abs", "pi") else Trend(signs)


def _negated(trend: Trend) -> Trend:
    return Trend(_joined([(trend, FALLING)]), -trend.high, -trend.low)


def _inverse(trend: Trend) -> Trend:
    """A divisor that is 0 is an error, so it need only keep its sign."""
    if trend.sign == EITHER:
        return Trend(_joined([(trend, EITHER)]))
    pole = math.inf if trend.sign == RISING else -math.inf
    low, high = sorted(1 / end if end else pole for end in (trend.low, trend.high))
    return Trend(_joined([(trend, FALLING)]), low, high)


def _product(left: Trend, right: Trend) -> Trend:
    ends = [a * b if a and b else 0 for a in left[1:] for b in right[1:]]
    return Trend(_joined([(left, right.sign), (right, left.sign)]), min(ends), max(ends))
