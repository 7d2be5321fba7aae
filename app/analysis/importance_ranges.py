"""The least and the greatest of each component's importance over the inputs' cuts at one α.

A measure depends on all outside a module only through Birnbaum and R⁺ / R⁻ of the module's head,
and is monotone in both. So the modules are searched one by one, from the top down.
"""

from typing import NamedTuple

import numpy as np

from app.analysis import leverage
from app.analysis.band import leaf_ends, module_ranges, search_budget
from app.analysis.boxes import HIGH, LOW
from app.analysis.budget import Budget
from app.analysis.fuzzy_inputs import FuzzyInputs, Levels
from app.analysis.importance import components, importance, rankable
from app.analysis.leverage_search import LeverageSearch
from app.analysis.lowering import Lowered, lower
from app.analysis.precision import watch_underflow
from app.analysis.question import Question
from app.analysis.result import Accuracy, ImportanceRange, ImportanceRanges, Span
from app.engines.modules import Module, split
from app.engines.numbers import Array
from app.engines.query import Node, Query
from app.errors import LimitError
from app.model.nodes import Event

_MEASURES = ("birnbaum", "fussell_vesely", "raw", "rrw")
_INNER = (
    "Some ranges of importance are inner ones: the model reaches both of their ends, but the true "
    "range may be wider."
)


class Ranges(NamedTuple):
    ranges: ImportanceRanges
    accuracy: Accuracy
    notes: tuple[str, ...]


class _Found(NamedTuple):
    leverage: Array
    """[part, outcome, corner]"""
    chances: Array
    """[end, state] of the node itself; ones where the leverage holds them already."""
    is_exact: bool
    holds_below: bool = False
    """Whether the corners are the extreme ones for the nodes inside its module too."""


def importance_ranges(question: Question, alpha: float, time_limit: float | None) -> Ranges:
    ranked = rankable(question.model, components(question))
    lowered = lower(question, [node.id for node in ranked], cuts=True)
    inputs = FuzzyInputs(question, lowered, for_the_top=False)
    if inputs.open:
        raise LimitError(
            "Ranges of importance need each fuzzy number to move one event, in one direction. "
            f"That is not so for {inputs.open_owners}. The band and its narrowing do allow it."
        )
    ends = inputs.ends(Levels.of([alpha], question.mission_time))
    failed = {lowered.number[n.id]: np.isin(n.states, n.failed) for n in ranked}
    with watch_underflow(bool(lowered.tiny)) as underflow:
        found = _search(lowered.query, ends, failed, search_budget(time_limit))
    assert lowered.query.top is not None
    top = found.get(lowered.query.top)
    is_lost = top and underflow.spoils((top.leverage[:2, 1].T @ top.chances.T).max(keepdims=True))
    if is_lost or any(leverage.underflows(*found[number][:2]) for number in failed):
        raise LimitError("Ranges of importance are not computed for probabilities below 1e-200.")
    figures = {node.id: dict.fromkeys(_MEASURES, np.empty(0)) for node in components(question)}
    inner = set()
    for node in ranked:
        number = lowered.number[node.id]
        is_set = isinstance(node, Event) and number not in lowered.observed_events
        figures[node.id] = _figures(found[number], failed[number], is_set)
        if not found[number].is_exact:
            inner.add(node.id)
    if inner and _holds_point(lowered, ends):
        points = importance(question).importance
        for name in inner:
            for key, values in figures[name].items():
                figures[name][key] = np.append(values, np.array(getattr(points[name], key), float))
    ranges = {name: _range(own, name not in inner) for name, own in figures.items()}
    result = ImportanceRanges(alpha=alpha, components=ranges)
    return Ranges(result, "inner", (_INNER,)) if inner else Ranges(result, "exact", ())


def _search(
    query: Query, ends: Array, failed: dict[int, Array], budget: Budget
) -> dict[int, _Found]:
    needed = set(query.cone(query.roots))
    nodes = [*query.nodes, Node("last", (*query.roots, *sorted(failed.keys() - needed)))]
    modules = split(nodes, len(query.nodes), [*query.roots, *failed])
    ranges = module_ranges(query, modules[:-1], ends, budget)[0]
    wide = set(np.flatnonzero((ends[LOW] != ends[HIGH]).any(axis=(1, 2))).tolist())
    for module in modules:
        if not wide.isdisjoint(module.origin[: module.leaves]):
            wide.add(module.head)
    sure = not budget.exceeded
    found = {len(query.nodes): _Found(leverage.OF_THE_TOP, np.ones((1, 2)), sure, sure)}
    for module in reversed(modules):
        leaves = leaf_ends(module, ranges, ends)
        search = LeverageSearch(module, query, leaves, failed, budget)
        found |= _in_module(module, search, found[module.head], leaves, wide)
    return found


def _in_module(
    module: Module, search: LeverageSearch, head: _Found, ends: Array, wide: set[int]
) -> dict[int, _Found]:
    """Corners are provably extreme while no wide input moves a denominator of R⁺ or R⁻.

    It does so if it feeds a finding, or the node itself from within the module.
    """
    fed = [{at} if module.origin[at] in wide else set() for at in range(module.leaves)]
    for node in search.query.nodes[module.leaves :]:
        # Two are enough to tell none, one and several apart.
        fed.append(set(sorted(set().union(*(fed[child] for child in node.inputs)))[:2]))
    moving = set().union(*(fed[node] for node in search.query.observed))
    sure = head.holds_below and search.is_exhaustive
    found = {}
    for at, own in zip(search.nodes, search.run(head.leverage), strict=True):
        if at < module.leaves:
            entry = _Found(own, ends[:, at, :, 0], sure and moving <= {at}, sure and not moving)
        else:
            entry = _Found(own, np.ones((1, 2)), sure and not moving and not fed[at])
        found[module.origin[at]] = entry
    return found


def _figures(found: _Found, failed: Array, is_set: bool) -> dict[str, Array]:
    """`is_set`: an event is set to a state of probability 0, where a condition is undefined."""
    own, chances = found.leverage.copy(), found.chances
    if not is_set:
        own[:2] *= (chances.max(axis=0) > 0)[:, None, None]
    if len(chances) == 2 and failed[0]:
        # A head whose first state, or both, count as failed.
        working, lost = own[leverage.FAILED], own[leverage.WORKING]
        if failed[1]:
            both = np.concatenate([end[0] * lost + end[1] * working for end in chances], axis=1)
            own, chances = np.stack([0 * both, both, both]), np.ones((1, 2))
        else:
            own, chances = np.stack([working, lost, -own[leverage.SLOPE]]), chances[:, ::-1]
    return leverage.measures(own, chances)


def _holds_point(lowered: Lowered, ends: Array) -> bool:
    return bool(
        ((ends.min(axis=0) <= lowered.chances) & (lowered.chances <= ends.max(axis=0))).all()
    )


def _range(figures: dict[str, Array], is_exact: bool) -> ImportanceRange:
    spans = {}
    for key, values in figures.items():
        defined = (values[~np.isnan(values)] + 0.0).tolist()
        spans[key] = Span(low=min(defined, default=None), high=max(defined, default=None))
    return ImportanceRange(**spans, accuracy="exact" if is_exact else "inner")
