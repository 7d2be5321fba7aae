"""The answer of an analysis, as pages, API and command line all show it."""

from typing import Any, Literal

from pydantic import Field

from app.analysis.findings import Finding
from app.analysis.intervals import Interval
from app.analysis.mission_results import Lifetime
from app.analysis.result_fields import Measure, Record, absent
from app.analysis.set_results import MinimalSets
from app.analysis.uncertainty_results import Uncertainty

VERSION = 7
"""Part of the key of every stored result. Raise it when any figure or field of a result changes."""

Accuracy = Literal["exact", "inner", "outer", "sampled", "numerical"]


class StateShare(Record):
    """One failed state's part of its component's DIM."""

    dim1: Measure
    dim2: Measure


class Importance(Record):
    """One component X. R is the result, R⁺ the result given X failed, R⁻ given X not failed."""

    birnbaum: Measure
    """R⁺ − R⁻"""
    fussell_vesely: Measure
    """(R − R⁻) / R"""
    raw: Measure
    """Risk achievement worth, R⁺ / R."""
    rrw: Measure
    """Risk reduction worth, R / R⁻."""
    dim1: Measure
    """Differential importance under equal changes: a share among the components."""
    dim2: Measure
    """Differential importance under equal relative changes: a share among the components."""
    diagnostic: Measure
    """P(X failed | target), which some tools call Fussell-Vesely."""
    probability: Measure
    """P(X failed), given the evidence."""
    risk_failed: Measure
    """R⁺"""
    risk_working: Measure
    """R⁻"""
    states: dict[str, StateShare]
    """For each failed state."""


class BandRow(Record):
    """The least and the greatest result over all inputs' cuts at one α."""

    alpha: float
    low: float
    high: float
    reliability_low: float
    """1 − high, computed without that subtraction."""
    reliability_high: float
    """1 − low, computed without that subtraction."""


class Narrowed(Record):
    """The band if one input were known to have its point value."""

    low: float
    high: float
    width: float
    gain: float
    """The width that is saved. It can be negative where a point value lies outside its cut."""
    share: float | None
    """The gain as a part of the band's width; null where that is 0."""


class BandNarrowing(Record):
    """The band at one α, and what knowing each uncertain input would do to it."""

    alpha: float
    low: float
    high: float
    width: float
    inputs: dict[str, Narrowed]
    """By node, from the greatest gain down. A table's uncertain entries count together."""


class Span(Record):
    low: Measure
    high: Measure


class ImportanceRange(Record):
    birnbaum: Span
    fussell_vesely: Span
    raw: Span
    rrw: Span
    accuracy: Literal["exact", "inner"]


class ImportanceRanges(Record):
    """The least and the greatest importance over all inputs' cuts at one α."""

    alpha: float
    components: dict[str, ImportanceRange]


class Explanation(Record):
    """The most probable joint state of all nodes of the model."""

    states: dict[str, str]
    failed: tuple[str, ...]
    """The nodes that are in a failed state in it."""
    probability: float
    """Given the evidence. It is 0 below about 1e-308, where the logarithm still holds it."""
    log10_probability: float


class Estimate(Record):
    value: float
    standard_error: float | None
    """Null where no sample, or every sample, had the state."""
    low: float
    """The lower end of the 95 % interval."""
    high: float

    @property
    def interval(self) -> Interval:
        return Interval(self.low, self.high)


class Bounds(Record):
    """The probability is certain to lie between these."""

    low: float
    high: float

    @property
    def interval(self) -> Interval:
        return Interval(self.low, self.high)


class Sampling(Record):
    """The errors of the figures that are labelled `sampled`."""

    samples: int
    seed: int
    effective_samples: float
    """How many independent samples the weighted ones are worth."""
    probability: Estimate | None
    marginals: dict[str, dict[str, Estimate]] | None


class Result(Record):
    """A key that was not asked for is left out."""

    top: str | None
    target: tuple[str, ...]
    evidence: dict[str, Finding]
    interventions: dict[str, str] | None = Field(default=None, exclude_if=absent)
    mission_time: float
    probability: float | None
    """P(top in a target state | evidence); null where a network names no top or no target,
    and where sampling gives only an interval."""
    reliability: float | None
    """P(top in any other state | evidence), computed without subtracting from 1."""
    engine: Literal["diagram", "network"]
    accuracy: dict[str, Accuracy]
    """For the probability, and for each key that was asked for."""
    importance: dict[str, Importance] | None = Field(default=None, exclude_if=absent)
    importance_of: dict[str, Importance] | None = Field(default=None, exclude_if=absent)
    """A node that is no component has no DIM."""
    marginals: dict[str, dict[str, float]] | None = Field(default=None, exclude_if=absent)
    priors: dict[str, dict[str, float]] | None = Field(default=None, exclude_if=absent)
    explanation: Explanation | None = Field(default=None, exclude_if=absent)
    band: tuple[BandRow, ...] | None = Field(default=None, exclude_if=absent)
    band_narrowing: BandNarrowing | None = Field(default=None, exclude_if=absent)
    importance_ranges: ImportanceRanges | None = Field(default=None, exclude_if=absent)
    cut_sets: MinimalSets | None = Field(default=None, exclude_if=absent)
    path_sets: MinimalSets | None = Field(default=None, exclude_if=absent)
    lifetime: Lifetime | None = Field(default=None, exclude_if=absent)
    uncertainty: Uncertainty | None = Field(default=None, exclude_if=absent)
    bounds: Bounds | None = Field(default=None, exclude_if=absent)
    """For a fault tree that is too large for exact analysis."""
    sampling: Sampling | None = Field(default=None, exclude_if=absent)
    prior_sampling: Sampling | None = Field(default=None, exclude_if=absent)
    omitted: tuple[str, ...] | None = Field(default=None, exclude_if=absent)
    """Keys that were asked under a time limit and could not be given. A note says why."""
    notes: tuple[str, ...] = ()
    """What a reader must know to take the figures rightly."""

    def to_data(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def omission(keys: list[str], cause: str) -> str:
    """The note that goes with `omitted`."""
    return f"Left out: {', '.join(keys).replace('_', ' ')}. {cause}"
