"""From records to a network: the search, the tables, and how far each edge can be trusted."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from app.engines.numbers import Array
from app.errors import listed
from app.learning.constraints import Parents, Rules, edges_of, obeying, rules_for
from app.learning.k2 import k2, search_order, total_score
from app.learning.learned_model import given, learned_model, thin_rows
from app.learning.options import Edge, LearnOptions, Method
from app.learning.preparation import prepare
from app.learning.records import Records, summarise
from app.learning.reliability import reliability_fields
from app.learning.results import (
    Comparison,
    Learned,
    LearnedEdge,
    LearnedNode,
    Origin,
    Progress,
    ThinRow,
    quietly,
)
from app.learning.score import K2Score
from app.model.document import Model

_THIN_ROWS_LISTED = 200


def learn(
    records: Records, options: LearnOptions, name: str, progress: Progress = quietly
) -> tuple[Model, Learned]:
    """`name` is that of the data set, which the model cites."""
    progress("Preparing the records")
    summary = summarise(records)
    prepared = prepare(records, summary, options)
    rules, score = rules_for(prepared.records, options), K2Score(prepared.records)
    order = obeying(prepared.records.names, rules)
    if order != prepared.records.names:
        prepared.notes.append("Columns were moved up, so that required causes come first.")
    if options.order_tries:
        order = search_order(score, order, rules, options.order_tries, options.seed, progress)
    used = prepared.records.of_columns(order)
    parents = _search(options.method, used, rules, progress)
    stability = _stability(used, rules, options, progress)
    progress("Estimating the tables")
    counts = {column: score.counts(column, own) for column, own in parents.items()}
    origin = Origin(name=name, digest=summary.digest)
    model = learned_model(prepared._replace(records=used), parents, counts, options, origin)
    progress("Computing the reliability")
    has_failures = bool(prepared.failed[order[-1]])
    figures = reliability_fields(model, counts, options) if has_failures else {"accuracy": {}}
    nodes = {column: _node(model, column, score, counts[column], rules) for column in order}
    return model, Learned(
        system=order[-1],
        order=tuple(order),
        records=used.total,
        incomplete=prepared.incomplete,
        missing_rule=prepared.missing_rule,
        prior_records=options.prior_records,
        log_score=total_score(score, parents),
        nodes=nodes,
        edges=tuple(_edges(score, parents, rules, stability)),
        comparison=_compared(used, parents, rules, options, progress) if options.compare else None,
        notes=(*prepared.notes, *_notes(nodes, options), *_misfit(figures)),
        **figures,
    )


def _search(method: Method, records: Records, rules: Rules, progress: Progress) -> Parents:
    if method == "k2":
        return k2(K2Score(records), records.names, rules, progress)
    from app.learning.pgmpy_tools import hill_climbing

    progress("Hill climbing")
    return hill_climbing(records, rules)


def _stability(
    records: Records, rules: Rules, options: LearnOptions, progress: Progress
) -> dict[Edge, float] | None:
    """The search again, in the same order, on as many records drawn with replacement."""
    random, found = np.random.default_rng(options.seed), Counter[Edge]()
    for done in range(options.bootstrap):
        progress(f"Bootstrap sample {done + 1} of {options.bootstrap}")
        counts = random.multinomial(records.total, records.counts / records.total)
        sample = replace(records, counts=counts).of_rows(counts > 0)
        found.update(edges_of(_search(options.method, sample, rules, quietly)))
    return {edge: n / options.bootstrap for edge, n in found.items()} if options.bootstrap else None


def _node(model: Model, name: str, score: K2Score, counts: Array, rules: Rules) -> LearnedNode:
    parents, thin = tuple(model.inputs[name]), thin_rows(counts)
    states = {parent: model.by_id[parent].states for parent in parents}
    return LearnedNode(
        parents=parents,
        log_score=score.local_score(name, parents),
        at_limit=len(parents) >= rules.max_parents,
        rows=len(counts),
        thin_count=len(thin),
        thin_rows=tuple(
            ThinRow(row=row, given=given(states, row), records=int(counts[row].sum()))
            for row in thin[:_THIN_ROWS_LISTED]
        ),
    )


def _edges(
    score: K2Score, parents: Parents, rules: Rules, stability: Mapping[Edge, float] | None
) -> Iterator[LearnedEdge]:
    for cause, effect in edges_of(parents):
        others = tuple(parent for parent in parents[effect] if parent != cause)
        yield LearnedEdge(
            cause=cause,
            effect=effect,
            gain=score.local_score(effect, parents[effect]) - score.local_score(effect, others),
            stability=None if stability is None else stability.get((cause, effect), 0),
            required=cause in rules.required[effect],
        )


def _compared(
    records: Records, parents: Parents, rules: Rules, options: LearnOptions, progress: Progress
) -> Comparison:
    method: Method = "hill_climbing" if options.method == "k2" else "k2"
    other = _search(method, records, rules, progress)
    here, there = edges_of(parents), edges_of(other)
    return Comparison(
        method=method,
        log_score=total_score(K2Score(records), other),
        shared=len(set(here) & set(there)),
        only_there=tuple(edge for edge in there if edge not in here),
        only_here=tuple(edge for edge in here if edge not in there),
    )


def _misfit(figures: Mapping[str, Any]) -> Iterator[str]:
    interval = figures.get("failure_interval")
    if interval and not interval.low <= 1 - figures["observed_reliability"] <= interval.high:
        yield (
            "The observed share lies outside the credible interval, so the network misstates how "
            "often the system failed. Allow more parents, try other orders, or weaken the prior."
        )


def _notes(nodes: Mapping[str, LearnedNode], options: LearnOptions) -> Iterator[str]:
    if limited := [name for name, node in nodes.items() if node.at_limit]:
        yield (
            f"At the limit of {options.max_parents} parent(s), and perhaps with further causes: "
            f"{listed(limited)}."
        )
    if not list(nodes.values())[-1].parents:
        yield "No column was found to bear on the system, so a ranking will tell nothing."
    if options.order_tries or options.method != "k2":
        yield "Records alone often cannot tell an edge's direction. Check each against the plant."
