"""The value of any quantity, for many columns at once: times, trials or points of a cut."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from app.errors import InvalidInputError, Problem
from app.fuzzy import onisawa
from app.model import deviates, laws
from app.model.definitions import Parameter, SharedProbability
from app.model.domains import UNIT, Domain, domain_of, relation_breaches
from app.model.laws import Array
from app.model.operations import RULES
from app.model.quantities import Path, arguments, references
from app.model.sources import (
    Deviate,
    Exponential,
    Fuzzy,
    Law,
    MissionTime,
    Operation,
    Possibility,
    Quantity,
    Range,
    Reference,
    Repairable,
    Uncertain,
    Weibull,
)
from app.model.value_checks import shown

_ALL: Array = np.array([True])


class Numbers(NamedTuple):
    value: Array
    """[column], or one number for all columns."""
    rest: Array | None = None
    """1 − value, where it is known with more digits than that subtraction leaves."""

    @property
    def complement(self) -> Array:
        return 1 - self.value if self.rest is None else self.rest


class Place(NamedTuple):
    """Where a quantity stands. The path starts with its owner, such as ("nodes", "pump")."""

    path: Path
    problem: Callable[[str], Problem]

    def below(self, step: str | int) -> "Place":
        return Place((*self.path, step), self.problem)


def parameter_place(parameter: Parameter) -> Place:
    return Place((parameter.section, parameter.id), parameter.problem)


def point_value(number: Uncertain) -> Numbers:
    """The middle of the cut at α = 1; for a verdict, Onisawa's formula of its score."""
    match number:
        case Range():
            return Numbers(np.array([(number.low + number.high) / 2]))
        case Fuzzy():
            return Numbers(np.array([(number.points[1] + number.points[-2]) / 2]))
        case Possibility(score=score):
            failed, ok = onisawa.probability(score), onisawa.reliability(score)
            return Numbers(np.array([failed]), np.array([ok]))


class Evaluator:
    """Fuzzy numbers take their point values and deviates their means, unless a subclass differs.

    A value outside its domain is an error that names its owner, and ends with `circumstance`.
    """

    circumstance = ""

    def __init__(self, parameters: Mapping[str, Parameter], hours: float | Array) -> None:
        self._parameters = parameters
        self._hours: Array = np.atleast_1d(np.asarray(hours, float))
        self._known: dict[str, Numbers] = {}

    def fuzzy(self, number: Uncertain, path: Path) -> Numbers:
        return point_value(number)

    def deviate(self, deviate: Deviate, given: deviates.Arguments, path: Path) -> Array:
        return deviates.mean(deviate, given)

    def forgives(self, outside: Array) -> bool:
        """Whether these columns, of a probability or a rate, may be moved to the nearest end."""
        return False

    def probability(self, quantity: Quantity, place: Place, name: str = "probability") -> Numbers:
        return self._within(self.value(quantity, place), UNIT, f"the {name}", place, _ALL)

    def value(self, quantity: Quantity, place: Place) -> Numbers:
        for name in references(quantity):
            self.parameter(name)
        with np.errstate(all="ignore"):
            return self._value(quantity, place, _ALL)

    def parameter(self, name: str) -> Numbers:
        """Each once. Those that it names go first, without recursion: chains can be long."""
        pending = [name]
        while pending:
            own = self._parameters[pending[-1]]
            if own.id in self._known:
                pending.pop()
            elif waiting := [other for other in references(own.value) if other not in self._known]:
                pending += waiting
            elif isinstance(own, SharedProbability):
                self._known[own.id] = self.probability(own.value, parameter_place(own), own.label)
            else:
                self._known[own.id] = self.value(own.value, parameter_place(own))
        return self._known[name]

    def _value(self, quantity: Quantity, place: Place, active: Array) -> Numbers:
        """Only the `active` columns count: a branch that is not taken may be undefined."""
        if isinstance(quantity, float | int):
            return Numbers(np.array([quantity + 0.0]))
        if isinstance(quantity, Reference):
            return self._known[quantity.id]
        if isinstance(quantity, MissionTime):
            return Numbers(self._hours)
        if isinstance(quantity, Uncertain):
            return self.fuzzy(quantity, place.path)
        if isinstance(quantity, Operation):
            found = self._operation(quantity, place, active)
        else:
            given = self._arguments(quantity, place, active)
            if isinstance(quantity, Law):
                found = Numbers(*_law(quantity, {"time": self._hours, **given})[::-1])
            else:
                found = Numbers(self.deviate(quantity, given, place.path))
        self._refuse(~np.isfinite(found.value), active, place, f"{quantity.type} overflows")
        return found

    def _arguments(self, own: Law | Deviate, place: Place, active: Array) -> dict[str | int, Array]:
        given = {}
        for key, argument in arguments(own).items():
            numbers = self._value(argument, place.below(key), active)
            subject = f"the {key}".replace("_", " ") + f" of {own.type}"
            given[key] = self._within(numbers, domain_of(own, key), subject, place, active).value
        for broken, cause in relation_breaches(own, given):
            self._refuse(broken, active, place, cause)
        return given

    def _operation(self, operation: Operation, place: Place, active: Array) -> Numbers:
        if operation.type in ("ite", "switch"):
            return self._chosen(operation, place, active)
        given = [self._value(a, place.below(at), active) for at, a in enumerate(operation.args)]
        values = [numbers.value for numbers in given]
        if operation.type == "sub" and len(given) == 2 and operation.args[0] == 1:
            return Numbers(given[1].complement, values[1])
        value = np.asarray(RULES[operation.type].compute(*values), float) + 0.0
        if (broken := ~np.isfinite(value) & active).any():
            at = [float(np.broadcast_to(v, broken.shape)[broken.argmax()]) for v in values]
            cause = f"{operation.type}({', '.join(map(shown, at[:6]))}) "
            by_zero = operation.type in ("div", "mod") and 0 in at[1:]
            cause += "is a division by zero" if by_zero else "has no finite value"
            self._refuse(broken, active, place, cause)
        return Numbers(value)

    def _chosen(self, operation: Operation, place: Place, active: Array) -> Numbers:
        value, rest, last = np.zeros(1), np.ones(1), len(operation.args) - 1
        for at in range(0, last + 1, 2):
            taken = active
            if at < last:
                taken = active & (self._value(operation.args[at], place.below(at), active)[0] != 0)
            branch = min(at + 1, last)
            own = self._value(operation.args[branch], place.below(branch), taken)
            value, rest = np.where(taken, own.value, value), np.where(taken, own.complement, rest)
            active = active & ~taken
        return Numbers(value, rest)

    def _within(
        self, numbers: Numbers, domain: Domain, subject: str, place: Place, active: Array
    ) -> Numbers:
        outside = ~domain.holds(numbers.value) & active
        if not outside.any():
            return numbers
        if not domain.is_open and self.forgives(outside):
            value = numbers.value.clip(domain.low, domain.high)
            return Numbers(value, np.where(outside, 1 - value, numbers.complement))
        wrong = float(np.broadcast_to(numbers.value, outside.shape)[outside.argmax()])
        raise self._error(outside, place, f"{subject} must {domain.words}, not {shown(wrong)}")

    def _refuse(self, broken: Array, active: Array, place: Place, cause: str) -> None:
        if (broken := broken & active).any():
            raise self._error(broken, place, cause)

    def _error(self, broken: Array, place: Place, cause: str) -> InvalidInputError:
        return InvalidInputError(place.problem(f"{cause}{self.where(int(broken.argmax()))}."))

    def where(self, column: int) -> str:
        """The end of a message about this column."""
        is_curve = self._hours.min() < self._hours.max()
        return self.circumstance + (f", at {self._hours[column]:g} hours" if is_curve else "")


def _law(law: Law, given: dict[str | int, Array]) -> laws.Sides:
    zero, one, time = np.zeros(1), np.ones(1), given["time"]
    if isinstance(law, Exponential):
        return laws.exponential(given["rate"], time)
    if isinstance(law, Weibull):
        return laws.weibull(given["scale"], given["shape"], given.get("shift", zero), time)
    if isinstance(law, Repairable):
        on_demand = given.get("on_demand", zero)
        return laws.repairable(given["rate"], given["repair_rate"], on_demand, time)
    first_test = given.get("first_test", given["interval"])
    if law.repair_rate is None:
        return laws.renewed_at_tests(given["rate"], given["interval"], first_test, time)
    defaults = {"first_test": first_test, "rate_in_test": given["rate"]}
    defaults |= dict.fromkeys(("test_duration", "test_failure", "restart_failure"), zero)
    defaults |= dict.fromkeys(("available_in_test", "detection"), one)
    return laws.repaired_after_tests(**defaults | {str(key): v for key, v in given.items()})
