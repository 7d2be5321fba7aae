"""The α-cut band: the range of the result over all inputs' cuts, level by level."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.analysis import sources
from app.analysis.boxes import HIGH, LOW
from app.analysis.budget import Budget
from app.analysis.corners import CornerSearch
from app.analysis.fuzzy_inputs import FuzzyInputs, Levels
from app.analysis.lowering import Lowered, impossible, lower
from app.analysis.precision import LIKELY_EVIDENCE, WIDE_DIGITS, watch_underflow
from app.analysis.question import Question
from app.analysis.result import Accuracy, BandRow
from app.analysis.subdivision import subdivided
from app.engines.choice import engine_for
from app.engines.dependence import EITHER, directions
from app.engines.modules import Module, split
from app.engines.numbers import Array, as_decimal, decimals
from app.engines.query import Node, Query

SEARCH_WORK = 10**9
_WORK_PER_SECOND = 2 * 10**7

_INNER = (
    "The result is not provably monotone in too many inputs to try every corner of their cuts. "
    "The band is an inner one: the model reaches both of its ends, but the true band may be wider."
)


class Band(NamedTuple):
    rows: tuple[BandRow, ...]
    accuracy: Accuracy
    notes: tuple[str, ...]


def band(question: Question, levels: int, crisp: sources.Chance, time_limit: float | None) -> Band:
    """`crisp` is the point result, which is the whole band of a model with no fuzzy input."""
    alphas = [level / (levels - 1) for level in range(levels)]
    lowered, budget = lower(question, cuts=True), search_budget(time_limit)
    if not any(map(sources.has_cuts, lowered.sources)):
        return Band(_rows(alphas, np.tile(np.array(crisp)[:, None], (2, 1, levels))), "exact", ())
    inputs = FuzzyInputs(question, lowered)
    found = level_extremes(inputs, Levels.of(alphas, question.mission_time), budget)
    notes = inner_notes(inputs, budget)
    return Band(_rows(alphas, found), "inner" if notes else "exact", notes)


def inner_notes(inputs: FuzzyInputs, budget: Budget) -> tuple[str, ...]:
    """Why the extremes that were found may not be the true ones; nothing if they are."""
    return (_INNER,) * budget.exceeded + inputs.notes


def level_extremes(inputs: FuzzyInputs, levels: Levels, budget: Budget) -> Array:
    """[LOW or HIGH, outcome, level], whatever quantities lie behind the events."""

    def at(chosen: Levels, positions: Array) -> Array:
        parts = []
        for span in inputs.batches(len(chosen.alpha)):
            ends = inputs.ends(chosen.where(span), positions[:, span])
            parts.append(_precise_extremes(lowered, ends, budget))
        return np.concatenate(parts, axis=2)

    lowered = inputs.lowered
    if (levels.hours != inputs.question.mission_time).any():
        # The chances that the lowering holds are those of the mission's end.
        lowered = lowered._replace(tiny={})
    if inputs.open:
        found = subdivided(at, levels, len(inputs.open), inputs.most_columns(budget))
    else:
        found = at(levels, np.empty((0, len(levels.alpha))))
    if (barred := levels.alpha[found.min(axis=(0, 1)) < 0]).size:
        raise impossible(inputs.question.evidence, f"over the inputs' cuts at α = {barred[0]:g}")
    return found


def search_budget(time_limit: float | None) -> Budget:
    return Budget(int(min(SEARCH_WORK, (time_limit or SEARCH_WORK) * _WORK_PER_SECOND)))


def _precise_extremes(lowered: Lowered, ends: Array, budget: Budget) -> Array:
    """As `CornerSearch.extremes` over each level's box, in decimals where floats underflow."""
    before = budget.left, budget.exceeded
    with watch_underflow(bool(lowered.tiny)) as underflow:
        found, least_evidence = _extremes(lowered, ends, budget)
    if underflow.happened and least_evidence < LIKELY_EVIDENCE:
        budget.left, budget.exceeded = before
        with decimals(WIDE_DIGITS):
            precise = as_decimal(ends, axis=2)
            tiny = [event for event in lowered.tiny if not sources.has_cuts(lowered.sources[event])]
            precise[:, tiny] = lowered.precise_chances()[tiny]
            found = _extremes(lowered, precise, budget)[0].astype(float)
    return found


def _extremes(lowered: Lowered, ends: Array, budget: Budget) -> tuple[Array, float]:
    """The extremes and the least evidence of a search; module by module where signs are open."""
    query = lowered.query
    signs = directions(query, lowered.observed_events)
    is_wide = (ends[LOW] != ends[HIGH]).any(axis=(1, 2))
    if not (is_wide & (np.array(signs) == EITHER)).any():
        search = CornerSearch(engine_for(query), ends, signs, budget)
        return search.extremes(), search.least_evidence
    nodes = [*query.nodes, Node("last", tuple(query.roots))]
    modules = split(nodes, len(query.nodes), query.roots)
    ranges, least_evidence = module_ranges(query, modules, ends, budget)
    return ranges[len(query.nodes)], least_evidence


def module_ranges(
    query: Query, modules: Sequence[Module], ends: Array, budget: Budget
) -> tuple[dict[int, Array], float]:
    """The ends of each event and each module's head, and the last module's least evidence.

    A module's probability takes every value between its own extremes, whatever the rest does.
    So to the rest it is one event with that range, and the corners add up and do not multiply.
    """
    ranges, least_evidence = {event: ends[:, event] for event in range(query.events)}, 1.0
    for module in modules:
        part = module_query(module, query)
        leaves = leaf_ends(module, ranges, ends)
        search = CornerSearch(engine_for(part), leaves, directions(part), budget)
        ranges[module.head], least_evidence = search.extremes(), search.least_evidence
    return ranges, least_evidence


def leaf_ends(module: Module, ranges: dict[int, Array], like: Array) -> Array:
    leaves = np.empty((2, module.leaves, *like.shape[2:]), like.dtype)
    for position in range(module.leaves):
        leaves[:, position] = ranges[module.origin[position]]
    return leaves


def module_query(module: Module, whole: Query) -> Query:
    """A head that is `last` has the top, then the observed nodes, then any others as inputs."""
    *nodes, head = module.nodes
    if head.operator != "last":
        return Query(module.nodes, module.leaves, top=len(nodes))
    top, *observed = head.inputs
    findings = tuple(zip(observed, (state for _, state in whole.findings), strict=False))
    return Query(tuple(nodes), module.leaves, top, findings)


def _rows(alphas: list[float], extremes: Array) -> tuple[BandRow, ...]:
    """Cuts are nested, so whatever a higher level reaches, each lower one reaches too."""
    least = np.minimum.accumulate(extremes.min(axis=0)[:, ::-1], axis=1)[:, ::-1].T.tolist()
    most = np.maximum.accumulate(extremes.max(axis=0)[:, ::-1], axis=1)[:, ::-1].T.tolist()
    return tuple(
        BandRow(
            alpha=alpha, low=low[1], high=high[1], reliability_low=low[0], reliability_high=high[0]
        )
        for alpha, low, high in zip(alphas, least, most, strict=True)
    )
