"""What a worksheet's tree says of its rows: importance, disagreement, and the gain of actions."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

from app.analysis.options import Options
from app.analysis.result import Result
from app.analysis.result_fields import Measure
from app.model.document import Model
from app.model.fields import Value
from app.model.sources import Source

Disagreement = Literal["tree ranks it higher", "worksheet ranks it higher"]


class Proposal(Value):
    """An action's new probability for an event."""

    event: str
    probability: Source
    counts: bool
    """Whether it is part of all actions together."""


class Asked(Value):
    events: tuple[str, ...]
    proposals: dict[str, Proposal]
    """By the action's key, in the worksheet's order."""


class Gain(Value):
    probability: float
    """Of the top event, with the new probability in place."""
    reliability: float
    gain: float
    """The new reliability less the present one."""
    share: float | None
    """The gain as a part of the present probability of failure."""


class EventImportance(Value):
    fussell_vesely: Measure
    birnbaum: Measure


class TreeFigures(Value):
    probability: float
    reliability: float
    importance: dict[str, EventImportance]
    gains: dict[str, Gain]
    """Of each action by itself."""
    together: Gain | None
    """Of all actions that are not dropped. Of several on one event, the last counts."""
    cautions: tuple[str, ...] = ()
    """Those of the model."""


def tree_figures(progress: Callable[[str], None], model: Model, asked: Asked) -> TreeFigures:
    """Each gain comes from an exact analysis of the model with that probability in place."""
    from app.analysis.run import analyze, complete_part

    # An event that still lacks its probability, and feeds nothing, must not hold up the rest.
    events = tuple(filter(complete_part(model).by_id.__contains__, asked.events))
    now = analyze(model, Options(importance_of=events, exact_only=True), progress)

    def gain(proposals: Sequence[Proposal]) -> Gain:
        new = {one.event: {"probability": one.probability} for one in proposals}
        nodes = [n.model_copy(update=new[n.id]) if n.id in new else n for n in model.nodes]
        return _gain(now, analyze(Model.assemble(model.header, nodes), Options(exact_only=True)))

    progress("Computing the gains")
    counted = [one for one in asked.proposals.values() if one.counts]
    probability, reliability = _sides(now)
    return TreeFigures(
        probability=probability,
        reliability=reliability,
        importance={
            event: EventImportance(fussell_vesely=one.fussell_vesely, birnbaum=one.birnbaum)
            for event, one in (now.importance_of or {}).items()
        },
        gains={key: gain([one]) for key, one in asked.proposals.items()},
        together=gain(counted) if counted else None,
        cautions=model.cautions,
    )


def _sides(result: Result) -> tuple[float, float]:
    assert result.probability is not None
    assert result.reliability is not None
    return result.probability, result.reliability


def _gain(before: Result, after: Result) -> Gain:
    """R′ − R = P − P′, taken from the side that is nearer 0 and so keeps its digits."""
    (p, r), (new_p, new_r) = _sides(before), _sides(after)
    gain = p - new_p if p < r else new_r - r
    return Gain(probability=new_p, reliability=new_r, gain=gain, share=gain / p if p else None)


def disagreements(rows: Mapping[str, tuple[float, float]]) -> dict[str, Disagreement]:
    """Of rows with (priority, importance), those whose two places lie over half the list apart.

    >>> disagreements({"a": (300, 0.01), "b": (200, 0.2), "c": (100, 0.7)})
    {'a': 'worksheet ranks it higher', 'c': 'tree ranks it higher'}
    """
    by_priority, by_importance = (_places([pair[i] for pair in rows.values()]) for i in (0, 1))
    return {
        key: "tree ranks it higher" if tree > sheet else "worksheet ranks it higher"
        for key, sheet, tree in zip(rows, by_priority, by_importance, strict=True)
        if abs(tree - sheet) > (len(rows) - 1) / 2
    }


def _places(values: Sequence[float]) -> list[float]:
    """From the lowest. Values that differ only by rounding share the mean of their places."""
    rounded = [float(f"{value:.9e}") for value in values]
    ordered = sorted(rounded)
    return [(bisect_left(ordered, one) + bisect_right(ordered, one)) / 2 for one in rounded]
