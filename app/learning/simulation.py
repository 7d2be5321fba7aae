"""Synthetic records from a model, and how well K2 finds the model again in them."""

import time

import numpy as np

from app.engines.numbers import Array
from app.engines.query import Node, truth
from app.errors import InvalidInputError, LimitError, listed, quoted
from app.learning.constraints import edges_of, rules_for
from app.learning.k2 import k2
from app.learning.network import built
from app.learning.options import EvaluationOptions, LearnOptions
from app.learning.records import MOST_STATES, Column, Records
from app.learning.results import Evaluation, Progress, Trial, quietly
from app.learning.score import K2Score
from app.model.common_causes import expanded
from app.model.document import Model
from app.model.graph import inputs_first

_MOST_CELLS = 200_000_000


def simulate(model: Model, count: int, seed: int) -> Records:
    """A column for each node, causes first and the top as late as may be. Rows are not merged."""
    order = inputs_first(model.inputs, sorted(model.by_id, key=lambda name: name == model.top))
    if not order:
        raise InvalidInputError("The model has no nodes to simulate.")
    for node in (node for node in model.nodes if len(node.states) > MOST_STATES):
        raise LimitError(f"Node {quoted(node.id)} has more than {MOST_STATES} states.")
    whole = expanded(model)
    builder, chances = built(whole, order)
    if count * len(builder.nodes) > _MOST_CELLS:
        most = _MOST_CELLS // len(builder.nodes)
        raise LimitError(f"At most {most:,} records can be simulated from a model of this size.")
    random, drawn = np.random.default_rng(seed), list[Array]()
    for number, own in enumerate(builder.nodes):
        event = Node("table", table=chances[number]) if number < len(chances) else None
        drawn.append(_draw(event or own, drawn, count, random))
    columns = tuple(Column(name, tuple(model.by_id[name].states)) for name in order)
    codes = np.array([drawn[builder.number[name]] for name in order])
    return Records(columns, codes, np.ones(count, np.int64), np.arange(count) + 2)


def _draw(node: Node, drawn: list[Array], count: int, random: np.random.Generator) -> Array:
    inputs = tuple(drawn[number] for number in node.inputs)
    if node.table is None:
        return np.asarray(truth(node, sum(inputs, np.zeros(count, np.int32))), np.int8)
    steps = node.table.cumsum(axis=-1)[..., :-1][inputs]
    states: Array = (random.random((count, 1)) >= steps).sum(axis=1, dtype=np.int8)
    return states


def evaluate(model: Model, options: EvaluationOptions, progress: Progress = quietly) -> Evaluation:
    """K2 gets a true order. Each smaller set of records is the start of the largest."""
    progress("Simulating records")
    sizes = sorted(set(options.sizes))
    simulated = simulate(model, sizes[-1], options.seed)
    true = list(dict.fromkeys(edges_of(model.inputs)))
    trials = []
    for size in sizes:
        progress(f"Learning from {size:,} records")
        started = time.thread_time()
        records = simulated.of_rows(np.arange(size)).tidied().merged()
        rules = rules_for(records, LearnOptions(max_parents=options.max_parents))
        found = edges_of(k2(K2Score(records), records.names, rules))
        false, missed = sorted(set(found) - set(true)), sorted(set(true) - set(found))
        trials.append(
            Trial(
                records=size,
                edges=len(found),
                false_edges=tuple(false),
                missed_edges=tuple(missed),
                error_rate=(len(false) + len(missed)) / len(found) if found else None,
                seconds=time.thread_time() - started,
            )
        )
    notes = []
    if model.common_causes:
        notes.append("Common causes are not recorded, so edges between members count as false.")
    if wide := [name for name, own in model.inputs.items() if len(set(own)) > options.max_parents]:
        notes.append(f"These have more inputs than the limit on parents: {listed(wide)}.")
    if constant := [name for name, states in records.columns if len(states) == 1]:
        notes.append(f"These never changed, so no edge of theirs can be found: {listed(constant)}.")
    return Evaluation(true_edges=len(true), trials=tuple(trials), notes=tuple(notes))
