"""A junction tree for one vector of probabilities: all posteriors, or the likeliest states.

It has a clique for each variable. Unlike `junction` it divides on the way back, which is several
times faster but gives no derivatives. Where floats underflow, it collects in logarithms.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.engines.network.elimination import cliques
from app.engines.numbers import Array


class Potential(NamedTuple):
    scope: tuple[int, ...]
    values: Array


class Posteriors(NamedTuple):
    log_evidence: float
    """ln P(evidence); −∞ where it is impossible, and there are no marginals then."""
    marginals: dict[int, Array]


def observed(potentials: Iterable[Potential], evidence: Mapping[int, int]) -> list[Potential]:
    """Each potential cut at the observed states, and without those variables."""
    return [
        Potential(
            tuple(variable for variable in scope if variable not in evidence),
            np.asarray(values[tuple(evidence.get(variable, slice(None)) for variable in scope)]),
        )
        for scope, values in potentials
    ]


class Buckets:
    """Making one only plans: it refuses a network that is too large before any product."""

    def __init__(self, potentials: Sequence[Potential], max_clique: int) -> None:
        self._states = {
            variable: count
            for scope, values in potentials
            for variable, count in zip(scope, values.shape, strict=True)
        }
        self._steps = cliques([scope for scope, _ in potentials], self._states, max_clique)
        self._turn = {step[0]: position for position, step in enumerate(self._steps)}
        self._potentials = potentials
        self.entries = sum(math.prod(map(self._states.__getitem__, step)) for step in self._steps)

    def posteriors(self) -> Posteriors:
        try:
            with np.errstate(under="raise"):
                scalars, conditionals = self._collect(np.asarray, np.multiply, _sum_out)
            with np.errstate(divide="ignore"):
                scalars = np.log(scalars)
        except FloatingPointError:
            with np.errstate(divide="ignore"):
                scalars, conditionals = self._collect(np.log, np.add, _sum_out_logs)
        log_evidence = math.fsum(scalars)
        if log_evidence == -math.inf:
            return Posteriors(log_evidence, {})
        return Posteriors(log_evidence, self._distribute(conditionals))

    def likeliest(self) -> dict[int, int]:
        """The states with the greatest sum, for potentials that are logarithms."""
        _, choices = self._collect(np.asarray, np.add, lambda x: (x.max(axis=0), x.argmax(axis=0)))
        states: dict[int, int] = {}
        for (variable, *given), choice in zip(self._steps[::-1], choices[::-1], strict=True):
            states[variable] = int(choice[tuple(states[other] for other in given)])
        return states

    def _collect(
        self,
        convert: Callable[[Array], Array],
        combine: np.ufunc,
        eliminate: Callable[[Array], tuple[Array, Array]],
    ) -> tuple[Array, list[Array]]:
        """The factors of the total, and what `eliminate` keeps of each clique."""
        buckets: list[list[Array]] = [[] for _ in self._steps]
        scalars, kept = [], []

        def place(scope: Sequence[int], values: Array) -> None:
            if not scope:
                scalars.append(float(values))
                return
            home = self._turn[scope[0]]
            shape = [self._states[v] if v in scope else 1 for v in self._steps[home]]
            buckets[home].append(values.reshape(shape))

        for scope, values in self._potentials:
            axes = sorted(range(len(scope)), key=[self._turn[v] for v in scope].__getitem__)
            place([scope[axis] for axis in axes], convert(values.transpose(axes)))
        for step, bucket in zip(self._steps, buckets, strict=True):
            # Small terms first, so that few products have the clique's full size.
            bucket.sort(key=np.size)
            product = bucket[0]
            for term in bucket[1:]:
                product = combine(product, term, order="C")
            bucket.clear()
            message, own = eliminate(product)
            place(step[1:], message)
            kept.append(own)
        return np.array(scalars), kept

    def _distribute(self, beliefs: list[Array]) -> dict[int, Array]:
        """In place, P(variable | separator) becomes P(clique) = that × P(separator)."""
        marginals = {}
        for position in reversed(range(len(self._steps))):
            variable, *separator = self._steps[position]
            belief = beliefs[position]
            if separator:
                parent = self._turn[separator[0]]
                around = self._steps[parent]
                wanted = [around.index(other) for other in separator]
                belief *= np.einsum(beliefs[parent], range(len(around)), wanted)
            shares = belief.reshape(len(belief), -1).sum(axis=1)
            marginals[variable] = shares / shares.sum()
        return marginals


def _sum_out(product: Array) -> tuple[Array, Array]:
    """The sum over the first axis, and the distribution along it."""
    message = product.sum(axis=0)
    return message, np.divide(product, np.where(message > 0, message, 1), order="C")


def _sum_out_logs(logs: Array) -> tuple[Array, Array]:
    """ln Σ exp(x) = m + ln Σ exp(x − m), with m the greatest x."""
    peak = logs.max(axis=0)
    peak = np.where(np.isfinite(peak), peak, 0)
    message, conditional = _sum_out(np.exp(logs - peak))
    return peak + np.log(message), conditional
