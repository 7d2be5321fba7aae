"""From a model and test records to posterior probabilities."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.errors import ImpossibleEvidenceError, IncompleteModelError, LimitError, Problem, listed
from app.learning.applying import tests_text
from app.learning.estimates import parameters_of, system_estimate
from app.learning.network import network_for
from app.learning.observations import Observations, observe, overruled
from app.learning.options import UpdateOptions
from app.learning.posterior import draw_posterior
from app.learning.priors import Block, split
from app.learning.records import Records, summarise
from app.learning.results import (
    Progress,
    Update,
    UpdatedRow,
    quietly,
)
from app.model.document import Model
from app.model.graph import inputs_first
from app.model.nodes import Event, Table
from app.model.quantities import plain_rate
from app.model.rows import is_plain

_MOST_NAMED = 50


def update(
    model: Model, records: Records | None, options: UpdateOptions, progress: Progress = quietly
) -> Update:
    progress("Checking the records")
    seen, impossible = _possible(model, observe(model, records, options), options)
    blocks, partial = split(model, seen, options)
    drawn = draw_posterior(model, blocks, partial, options, progress)
    progress("Checking the chains")
    parameters = [p for b in blocks for p in parameters_of(model, b, drawn[b.node], options.chains)]
    notes = [*model.cautions, *_notes(model, blocks, records, options)]
    if skewed := [p.node for p in parameters if p.posterior.high < p.posterior.mean]:
        notes.append(
            f"The priors of {listed(dict.fromkeys(skewed))} are worth so few tests for such rare "
            "states that the intervals lie below the means. Do not read those as upper bounds."
        )
    system = applied = None
    if model.top is not None and model.by_id[model.top].failed:
        try:
            system, applied = system_estimate(model, blocks, drawn, options, notes)
        except (IncompleteModelError, LimitError) as error:
            notes.append(f"There is no figure for the system. {error.problems[0]}")
    unsettled = [parameter.node for parameter in parameters if not parameter.converged]
    unsettled += [model.top] if model.top and system and not system.converged else []
    warning = (
        f"The chains have not converged for {listed(dict.fromkeys(unsettled))}: do not rely on "
        "these figures. Take more draws, or update fewer probabilities."
    )
    inferred = partial.masks if any(block.is_coupled for block in blocks) else ()
    rests_on = [*inputs_first(model.inputs, inferred), *(block.node for block in blocks)]
    return Update(
        records=int(seen.counts.sum()),
        parameters=tuple(parameters),
        rows=tuple(
            UpdatedRow(node=block.node, row=row, strength=block.strength, means=means)
            for block in blocks
            for row, means in zip(block.rows, drawn[block.node].means.tolist(), strict=True)
        ),
        rests_on=tuple(dict.fromkeys(rests_on)),
        failure_probability=system,
        applied_failure_probability=applied,
        converged=not unsettled,
        warnings=(warning,) if unsettled else (),
        impossible=tuple(impossible),
        notes=tuple(notes),
    )


def _possible(
    model: Model, seen: Observations, options: UpdateOptions
) -> tuple[Observations, list[str]]:
    possible = network_for(model, seen.masks).possible()
    bad = sorted(map(int, np.flatnonzero(~possible)), key=lambda record: seen.lines[record])
    named = [seen.described(model, record) for record in bad[:_MOST_NAMED]]
    named += [f"And {len(bad) - _MOST_NAMED:,} more."] * (len(bad) > _MOST_NAMED)
    if bad and not (options.skip_impossible and possible.any()):
        lead = (
            f"The model deems {seen.counts[~possible].sum():,} of the records impossible. Mend "
            "them or the model (no test can move a probability of 0 or 1), or leave them out."
        )
        raise ImpossibleEvidenceError(Problem(m, field="skip_impossible") for m in (lead, *named))
    return seen.of(possible), named


def _notes(
    model: Model, blocks: Sequence[Block], records: Records | None, options: UpdateOptions
) -> Iterator[str]:
    nodes = [model.by_id[block.node] for block in blocks]
    digest = None if records is None else summarise(records).digest[:16]
    if used := [node.id for node in nodes if digest and digest in node.reference]:
        yield f"These records are counted twice: they already stand behind {listed(used)}."
    yield from overruled(model, records.columns if records else (), options)
    typed = "; ".join(map(tests_text, options.tests))
    if used := [node.id for node in nodes if typed and f" {typed}. " in node.reference]:
        yield f"The same counts already stand behind {listed(used)}. Are these further tests?"
    sources = {node.id: node.probability for node in nodes if isinstance(node, Event)}
    if rates := [name for name, source in sources.items() if plain_rate(source) is not None]:
        yield f"Each test counts as one mission of {model.hours:g} hours for {listed(rates)}."
    lost = [
        name for name, s in sources.items() if not isinstance(s, float | int) and name not in rates
    ]
    lost += [
        node.id
        for node, block in zip(nodes, blocks, strict=True)
        if isinstance(node, Table) and not all(is_plain(node.table[row]) for row in block.rows)
    ]
    if lost:
        yield (
            f"The priors of {listed(lost)} lie around their point values. Applying the result "
            "puts plain numbers in place of their ranges, ratings, rates or formulas."
        )
    if idle := [b.node for b in blocks if not b.is_coupled and not b.counts.any()]:
        yield f"No record bears on the chosen rows of {listed(idle)}."
