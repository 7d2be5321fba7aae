"""The one step that turns every source of a probability into numbers."""

import math
import sys
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from app.fuzzy import onisawa
from app.fuzzy.trapezoid import Trapezoid
from app.model.definition_checks import event_place
from app.model.document import Model
from app.model.evaluation import Evaluator, Place
from app.model.graph import inputs_first
from app.model.nodes import Event, Node, Table
from app.model.quantities import is_simple, parts, plain_rate, references
from app.model.rows import is_plain
from app.model.sources import (
    Exponential,
    Possibility,
    Quantity,
    Range,
    Reference,
    Uncertain,
    Weibull,
)

_LOG_MOST_EXPOSURE = math.log(1e6)
"""Beside a greater logarithm, those of other events would lose their digits."""


class Chance(NamedTuple):
    """Both sides are kept, since the one near 1 cannot hold the other's digits."""

    ok: float
    failed: float


class Scaled(NamedTuple):
    """An entry of a table as a part of `ceiling`, which it never exceeds."""

    source: Uncertain | Exponential
    ceiling: float

    def of(self, chance: Chance) -> Chance:
        if self.ceiling == 1:
            return chance
        failed = min(chance.failed, self.ceiling)
        return Chance((self.ceiling - failed) / self.ceiling, failed / self.ceiling)


class Computed(NamedTuple):
    """An event's probability that rests on other quantities, with its point value."""

    event: str
    quantity: Quantity
    chance: Chance
    is_fuzzy: bool
    log_ok: Decimal | None = None
    """ln P(ok), where that is the survival of a lifetime law and too small for a float."""


Resolved = float | Uncertain | Exponential | Scaled | Computed
"""A source that needs nothing more of its model. A rate in it is a plain number."""


class Resolver:
    """Evaluates each of a model's parameters once. The model's groups must be expanded."""

    def __init__(self, model: Model, hours: float) -> None:
        self.hours = hours
        self._model = model
        self._evaluator = Evaluator(model.parameter_by_id, hours)
        if hours != model.hours:
            self._evaluator.circumstance = f", at {hours:g} hours"

    def resolve(self, event: Event) -> Resolved:
        source = event.probability
        if is_simple(source):
            return source
        assert source is not None
        numbers = self._evaluator.probability(source, event_place(event.id))
        chance = Chance(numbers.complement.item(), numbers.value.item())
        is_tiny = chance.ok < sys.float_info.min
        log_ok = self._log_survival(source, event_place(event.id)) if is_tiny else None
        return Computed(event.id, source, chance, self._is_fuzzy(source), log_ok)

    def chance(self, event: Event) -> Chance:
        return point(self.resolve(event), self.hours)

    def is_uncertain(self, node: Node) -> bool:
        """Whether the node's own probabilities have a band."""
        if isinstance(node, Table):
            return any(any(map(has_cuts, row)) for row in node.table if not is_plain(row))
        return isinstance(node, Event) and self._is_fuzzy(node.probability)

    def _log_survival(self, law: Quantity, place: Place) -> Decimal | None:
        """−λt, or −((t − t₀)/η)^β; None for any other quantity, and for a vast exposure."""

        def number(argument: Quantity) -> float:
            return float(self._evaluator.value(argument, place).value.item())

        while isinstance(law, Reference):
            law = self._model.parameter_by_id[law.id].value
        if not isinstance(law, Exponential | Weibull):
            return None
        time = number(self.hours if law.time is None else law.time)
        if isinstance(law, Exponential):
            base, power = number(law.rate) * time, 1.0
        else:
            base, power = (time - number(law.shift or 0.0)) / number(law.scale), number(law.shape)
        return -Decimal(base**power) if power * math.log(base) < _LOG_MOST_EXPOSURE else None

    def _is_fuzzy(self, quantity: Quantity | None) -> bool:
        is_own = any(isinstance(part, Uncertain) for part in parts(quantity))
        return is_own or not self._fuzzy_parameters.isdisjoint(references(quantity))

    @cached_property
    def _fuzzy_parameters(self) -> set[str]:
        uses, fuzzy = self._model.parameter_inputs, set[str]()
        for name in inputs_first(uses, uses):
            own = parts(self._model.parameter_by_id[name].value)
            if any(map(has_cuts, own)) or not fuzzy.isdisjoint(uses[name]):
                fuzzy.add(name)
        return fuzzy


def has_cuts(source: object) -> bool:
    if isinstance(source, Computed):
        return source.is_fuzzy
    return isinstance(source.source if isinstance(source, Scaled) else source, Uncertain)


def point(source: Resolved, hours: float) -> Chance:
    """The value in point results. A rate gives 1 − exp(−λt).

    >>> point(Exponential(type="exponential", rate=1e-30), hours=2)
    Chance(ok=1.0, failed=2e-30)
    """
    match source:
        case float() | int():
            # Adding 0 turns a negative zero into a plain one.
            return Chance(1.0 - source, source + 0.0)
        case Computed():
            return source.chance
        case Scaled():
            return source.of(point(source.source, hours))
        case Exponential():
            exposure = abs((plain_rate(source) or 0.0) * hours)
            return Chance(math.exp(-exposure), -math.expm1(-exposure))
        case Possibility():
            return _converted(source.score)
        case _:
            shape = _shape(source)
            return Chance(_complement(shape).middle, shape.middle + 0.0)


def beyond_floats(source: Resolved, hours: float) -> tuple[int, Decimal] | None:
    """The state whose chance is positive but underflows, if any, and that chance's logarithm."""
    if isinstance(source, Computed):
        return None if source.log_ok is None else (0, source.log_ok)
    least = math.log(sys.float_info.min)
    if (rate := plain_rate(source)) and -rate * hours < least:
        return 0, -Decimal(rate) * Decimal(hours)
    if isinstance(source, Possibility) and source.score > 0:
        logarithm = -onisawa.exponent(source.score) * math.log(10)
        return (1, Decimal(logarithm)) if logarithm < least else None
    return None


def log_chance(source: Resolved, hours: float, state: int) -> float:
    """−∞ only where the state is impossible."""
    tiny = beyond_floats(source, hours)
    if tiny and tiny[0] == state:
        return float(tiny[1])
    chance = point(source, hours)[state]
    return math.log(chance) if chance else -math.inf


def cuts(source: Uncertain | Scaled, alphas: list[float]) -> list[tuple[Chance, Chance]]:
    """For each α, the low and the high end of the cut."""
    if isinstance(source, Scaled):
        assert isinstance(source.source, Uncertain)
        return [(source.of(low), source.of(high)) for low, high in cuts(source.source, alphas)]
    shape = _shape(source)
    own = [shape.cut(alpha) for alpha in alphas]
    if isinstance(source, Possibility):
        return [(_converted(low), _converted(high)) for low, high in own]
    rest = map(_complement(shape).cut, alphas)
    return [
        (Chance(ok.high, failed.low), Chance(ok.low, failed.high))
        for ok, failed in zip(rest, own, strict=True)
    ]


def _shape(source: Uncertain) -> Trapezoid:
    if isinstance(source, Range):
        return Trapezoid.from_range(source.low, source.high)
    return Trapezoid.from_points(source.points)


def _complement(shape: Trapezoid) -> Trapezoid:
    return Trapezoid(1 - shape.d, 1 - shape.c, 1 - shape.b, 1 - shape.a)


def _converted(score: float) -> Chance:
    return Chance(onisawa.reliability(score), onisawa.probability(score))
