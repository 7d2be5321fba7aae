"""The importance measures by name, and rankings by them."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from app.analysis.result import Importance


class MeasureInfo(NamedTuple):
    key: str
    name: str
    meaning: str


MEASURES = (
    MeasureInfo(
        "fussell_vesely",
        "Fussell-Vesely",
        "The share of the risk that would go if the component never failed: (R − R⁻) / R.",
    ),
    MeasureInfo(
        "birnbaum",
        "Birnbaum",
        "How much the risk differs between the component failed and working: R⁺ − R⁻.",
    ),
    MeasureInfo(
        "raw",
        "RAW",
        "Risk achievement worth: how many times greater the risk is while it is failed, R⁺ / R.",
    ),
    MeasureInfo(
        "rrw",
        "RRW",
        "Risk reduction worth: how many times smaller the risk is if it never fails, R / R⁻.",
    ),
    MeasureInfo(
        "dim1",
        "DIM I",
        "Its share of the change in risk when all components' probabilities change by one amount.",
    ),
    MeasureInfo(
        "dim2",
        "DIM II",
        "Its share of the change in risk when all components' probabilities change by one factor.",
    ),
    MeasureInfo(
        "diagnostic",
        "Diagnostic",
        "The probability that it has failed, given the top event. "
        "Some tools call this Fussell-Vesely.",
    ),
)


def ranked(importance: Mapping[str, Importance], measure: str) -> list[str]:
    """The components from the greatest value down, undefined ones last, ties in model order."""
    return list(places(importance, measure))


def places(importance: Mapping[str, Importance], measure: str) -> dict[str, int]:
    """Each component's rank from 1, in that order. Equal values share the first of their ranks."""

    def value(node_id: str) -> float:
        figure: float | None = getattr(importance[node_id], measure)
        # Rounded, so that values which differ only by rounding error count as a tie.
        return -math.inf if figure is None else float(f"{figure:.11e}")

    values = {node_id: value(node_id) for node_id in importance}
    first: dict[float, int] = {}
    order = enumerate(sorted(values, key=values.__getitem__, reverse=True), start=1)
    return {node_id: first.setdefault(values[node_id], rank) for rank, node_id in order}
