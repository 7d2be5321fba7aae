"""What an exact engine answers.

`chances[event, state, column]` holds P(false) and P(true) of each event, one column for each
vector of probabilities. An *outcome* is the evidence together with a state of the top: its axis
has P(top false, evidence) and P(top true, evidence), or without a top P(evidence) alone.

Every mass is a sum of products of the chances with no subtraction. So it keeps its digits, and it
never falls when a chance rises, which gives bounds over a box of chances.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple, Protocol

from app.engines.numbers import Array

EngineName = Literal["diagram", "network"]


class Sweep(NamedTuple):
    outcome: Array
    """[outcome, column]"""
    forced: Array
    """[event, state, outcome, column]: the outcome with the event set to that state."""
    slope: Array
    """[event, outcome, column]: forced true − forced false."""
    slope_error: Array
    """[event, outcome, column]: how far rounding may have moved the slope."""
    joint: Mapping[int, Array]
    """For each watched node, [state, outcome, column]: P(node in that state, outcome)."""


class Engine(Protocol):
    @property
    def name(self) -> EngineName: ...

    @property
    def work(self) -> int:
        """The cost of one column of `outcome`, in numbers computed."""

    @property
    def steps(self) -> int:
        """How many array operations `outcome` takes in turn, whatever the number of columns."""

    def outcome(self, chances: Array) -> Array:
        """[outcome, column]"""

    def sweep(self, chances: Array) -> Sweep:
        """Everything at once, for a few times the cost of `outcome`."""

    def likeliest(self, logs: Array) -> dict[int, int]:
        """The likeliest states of the events and tables that the query needs, given its findings.

        `logs` is [event, state] of ln P. The query has no top, and its findings are possible.
        """
