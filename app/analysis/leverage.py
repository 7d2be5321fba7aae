"""What nodes do to the result at many corners at once, and the corners where that is extreme.

A *leverage* is [..., part, outcome, corner]. Its parts are the masses with the node working, those
with it failed, and their difference, which is carried apart because subtracting would cancel.
"""

import numpy as np

from app.engines.numbers import Array
from app.engines.protocol import Sweep

WORKING, FAILED, SLOPE = 0, 1, 2
_ROUNDING = 4e-15
_LEAST_MASS, _SCALE = 1e-310, 1e150

OF_THE_TOP: Array = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 1.0]])[..., None]


def of_events(sweep: Sweep) -> Array:
    slope = np.where(abs(sweep.slope) > sweep.slope_error, sweep.slope, 0)
    return np.concatenate([sweep.forced, slope[:, None]], axis=1)


def of_node(joint: Array, failed: Array) -> Array:
    """From [state, outcome, corner]. Adding a multiple of WORKING to SLOPE changes no measure."""
    inside = joint[failed].sum(axis=0)
    return np.stack([joint[~failed].sum(axis=0), inside, inside])


def through(local: Array, outer: Array, forced: int) -> Array:
    """From [node, part, head's state, corner] and the head's [part, outcome] to the nodes' own.

    The first `forced` nodes are leaves, whose slopes multiply along the way.
    """
    whole: Array = (
        local[:, :, :1] * outer[WORKING, :, None] + local[:, :, 1:] * outer[FAILED, :, None]
    )
    leaves = local[:forced]
    # Of the head's two slopes, the one between the smaller masses has more sure digits.
    is_rare = leaves[:, :2, 1].sum(axis=1) <= leaves[:, :2, 0].sum(axis=1)
    slope = np.where(is_rare, leaves[:, SLOPE, 1], -leaves[:, SLOPE, 0])
    whole[:forced, SLOPE] = slope[:, None] * outer[SLOPE, :, None]
    return whole


def risks(leverage: Array) -> tuple[Array, Array, Array]:
    """R⁻, R⁺ and Birnbaum, each [..., corner]; NaN under a condition of probability 0."""
    working, failed, slope = np.moveaxis(leverage, (-3, -2), (0, 1))
    with np.errstate(all="ignore"):
        outside, inside = working / working.sum(axis=0), failed.sum(axis=0)
        # FAILED serves as a slope too, and cancels less where the evidence speaks against it.
        slope = np.where(abs(slope).sum(axis=0) > 4 * inside, failed, slope)
        gain, loss = slope[1] / inside * outside[0], slope[0] / inside * outside[1]
        is_noise = abs(gain - loss) <= _ROUNDING * (abs(gain) + abs(loss))
        birnbaum = np.where(inside > 0, np.where(is_noise, 0, gain - loss), np.nan)
        return outside[1], failed[1] / inside, birnbaum


def extreme(leverage: Array) -> Array:
    """For each node the six corners with the least and the greatest of Birnbaum and of R⁺ / R⁻.

    The ratio is taken twice, since R⁺ / R⁻ − 1 = Birnbaum / R⁻ has the digits near 1.
    """
    working, failed, birnbaum = risks(leverage)
    with np.errstate(all="ignore"):
        keys = np.stack([birnbaum, failed / working, birnbaum / working], axis=1)
    signed = np.concatenate([keys, -keys], axis=1)
    best = np.where(np.isnan(signed), -np.inf, signed.clip(min=np.finfo(float).min)).argmax(axis=2)
    # A node whose state is certain has its ratios of 1 wherever the target can occur.
    likeliest = leverage[:, :SLOPE, 1].sum(axis=1).argmax(axis=1)
    best = np.where(np.isnan(signed).all(axis=2), likeliest[:, None], best)
    return np.take_along_axis(leverage, best[:, None, None], axis=3)


def underflows(leverage: Array, chances: Array) -> bool:
    """Whether `measures` would divide by a mass of the target that is too small for a float."""
    masses = leverage[:SLOPE, 1]
    # Scaled, so that a product which underflows can still be told from 0.
    joint = (chances * _SCALE) @ (masses * _SCALE)
    return any(
        ((own > 0) & (own < least)).any()
        for own, least in ((masses, _LEAST_MASS), (joint, _LEAST_MASS * _SCALE**2))
    )


def measures(leverage: Array, chances: Array) -> dict[str, Array]:
    """Each [corner, end], for one node's [part, outcome, corner] and its own [end, state]."""
    working, failed, birnbaum = (figure[:, None] for figure in risks(leverage))
    joint = leverage[:SLOPE, :, :, None] * chances.T[:, None, None]
    with np.errstate(all="ignore"):
        evidence = joint.sum(axis=(0, 1))
        result, probability = (
            joint[:, 1].sum(axis=0) / evidence,
            joint[FAILED].sum(axis=0) / evidence,
        )
        reduction = np.where(np.isnan(working), np.nan, probability * np.nan_to_num(birnbaum))
        return {
            "birnbaum": birnbaum,
            "fussell_vesely": reduction / result,
            "raw": failed / result,
            "rrw": result / working,
        }
