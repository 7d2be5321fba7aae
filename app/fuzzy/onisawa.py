"""Onisawa's conversion of a possibility score into a failure probability."""

import math


def probability(score: float) -> float:
    """10^−K with K = 2.301·((1 − S)/S)^(1/3), and 0 where S = 0.

    >>> round(probability(0.5), 6)
    0.005
    """
    return math.pow(10, -exponent(score))


def reliability(score: float) -> float:
    """1 − 10^−K as −expm1(−K·ln 10), which keeps its digits where S is near 1."""
    return -math.expm1(-exponent(score) * math.log(10))


def exponent(score: float) -> float:
    """K, which is infinite where S = 0."""
    return 2.301 * math.cbrt((1 - score) / score) if score > 0 else math.inf
