"""From a data set and options to the records that are learned from."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.errors import InvalidInputError, Problem, listed, quoted
from app.learning.options import LearnOptions
from app.learning.records import (
    GAP,
    MOST_STATES,
    Column,
    Records,
    Summary,
    among,
    like_gaps,
    spelling,
)

MISSING_STATE = "(missing)"
_MANY_LOST = 0.1


class Prepared(NamedTuple):
    records: Records
    """Without gaps, the system last."""
    failed: dict[str, tuple[str, ...]]
    incomplete: int
    missing_rule: str
    notes: list[str]


def wrong(field: str, message: str) -> InvalidInputError:
    return InvalidInputError(Problem(message, field=field))


def chosen_columns(summary: Summary, options: LearnOptions) -> list[str]:
    """In order, the system last. Raises for all that can be told without the records."""
    if problems := list(_unknown_columns(summary, options)):
        raise InvalidInputError(problems)
    named = options.order or [column.name for column in summary.columns if column.suggested]
    order = [name for name in named if name not in options.leave_out]
    if options.system in options.leave_out:
        raise wrong("system", "The system column cannot be left out.")
    if options.system is not None:
        order = [*(name for name in order if name != options.system), options.system]
    if not order:
        raise wrong("order", "No column is left to learn from. Columns must hold states.")
    if unusable := [c.name for c in summary.columns if c.name in order and not c.usable]:
        cause = f"is empty, or has over {MOST_STATES} different values. Leave it out"
        raise wrong("order", f"{listed(unusable)} {cause}, or group its values into states.")
    _check_values({c.name: list(c.states) for c in summary.columns}, order, options)
    return order


def _unknown_columns(summary: Summary, options: LearnOptions) -> Iterator[Problem]:
    known = [column.name for column in summary.columns]
    named: dict[str, Iterable[str]] = {
        "system": [options.system] if options.system else [],
        "order": options.order,
        "leave_out": options.leave_out,
        "failed": options.failed_in,
    }
    for field, names in named.items():
        if unknown := [name for name in names if name not in known]:
            message = f"There is no column {listed(unknown)}. The columns are {listed(known)}."
            yield Problem(message, field=field)
    if twice := {name for name in options.order if options.order.count(name) > 1}:
        yield Problem(f"The order names {listed(sorted(twice))} twice.", field="order")


def failed_states(name: str, states: Iterable[str], options: LearnOptions) -> list[str]:
    return among(states, options.failed_in.get(name, options.failed))


def _check_values(states: dict[str, list[str]], order: list[str], options: LearnOptions) -> None:
    anywhere = list(dict.fromkeys(state for name in order for state in states[name]))
    if unknown := [value for value in options.failed if not among(anywhere, [value])]:
        message = f"No column has the value {listed(unknown)}. The values are {listed(anywhere)}."
        raise wrong("failed", message)
    for name, values in options.failed_in.items():
        if unknown := [value for value in values if not among(states[name], [value])]:
            raise wrong("failed", f"The column {quoted(name)} has no value {listed(unknown)}.")
    general = [state for name in order if name not in options.failed_in for state in states[name]]
    if near := _near(general, options.failed):
        cause = "is spelt almost like a failed value, and would count as working"
        raise wrong("failed", f"{listed(near)} {cause}. Name it as failed too, or respell it.")
    present = {state for own in states.values() for state in own}
    if near := _near(anywhere, [value for value in options.gaps if not among(present, [value])]):
        cause = "is spelt almost like a missing value, and would count as a state"
        raise wrong("missing", f"{listed(near)} {cause}. Name it as it is spelt.")
    marked = {*options.failed, *(v for values in options.failed_in.values() for v in values)}
    if both := sorted(among(marked, options.gaps)):
        raise wrong("failed", f"{listed(both)} cannot mean both failure and a missing cell.")
    system = order[-1]
    if marked and not failed_states(system, states[system], options):
        raise wrong(
            "failed",
            f"Say which value of the system column {quoted(system)} means failure; it has "
            f"{listed(states[system])}. If the system never failed, no network can be learned "
            "for it: update a model from these records instead.",
        )


def _near(states: Iterable[str], values: Sequence[str]) -> list[str]:
    """The states that the values do not name, but nearly."""
    alike = set(map(spelling, values))
    return sorted({s for s in states if spelling(s) in alike and not among([s], values)})


def prepare(records: Records, summary: Summary, options: LearnOptions) -> Prepared:
    order = chosen_columns(summary, options)
    used = _with_gaps(records.of_columns(order), options.gaps)
    gaps = used.codes == GAP
    touched = int(used.counts[gaps.any(axis=0)].sum())
    dropped = gaps.any(axis=0) if options.missing == "drop" else gaps[-1]
    lost = int(used.counts[dropped].sum())
    if dropped.all():
        cause = "Every record has a missing cell. Leave out the emptiest columns"
        raise wrong("missing", f"{cause}, or let a missing cell be a state of its own.")
    kept = _gaps_as_states(used.of_rows(~dropped)).tidied().merged()
    failed = {name: tuple(failed_states(name, states, options)) for name, states in kept.columns}
    marked = failed_states(*used.columns[-1], options)
    is_failure = [state in marked for state in used.columns[-1].states]
    lost_failures = int(used.counts[dropped & np.array([*is_failure, False])[used.codes[-1]]].sum())
    if marked and not failed[order[-1]]:
        cause = "Every failure of the system stands in a record with a missing cell."
        raise wrong("missing", f"{cause} Let a missing cell be a state of its own.")
    rule = f"Records with a missing cell are left out: {lost:,} of {records.total:,}."
    if options.missing == "state":
        rule = (
            f"A missing cell is a state of its own, in {touched - lost:,} of {records.total:,} "
            f"records. Those without the system's state are left out: {lost:,}."
        )
    notes = [*_notes(records, kept, failed, options, lost_failures), *_working(kept, failed)]
    if options.missing == "drop" and lost > _MANY_LOST * records.total:
        notes.append(_loss(used, marked))
    return Prepared(kept, failed, touched, rule, notes)


def _loss(used: Records, marked: Sequence[str]) -> str:
    """A column of remarks is filled mostly on failure, and would leave only those records."""
    gaps = {name: used.tally(place)[0] for place, name in enumerate(used.names)}
    emptiest = max(gaps, key=gaps.__getitem__)
    seen = dict(zip(used.columns[-1].states, used.tally(-1)[1:], strict=True))
    share = (
        f" Of all {sum(seen.values()):,} records with the system's state, "
        f"{sum(seen[state] for state in marked):,} failed."
    )
    return (
        f"Over a tenth of the records are left out for a missing cell. {quoted(emptiest)} has the "
        f"most ({gaps[emptiest]:,}): consider leaving it out.{share if marked else ''}"
    )


def _working(records: Records, failed: dict[str, tuple[str, ...]]) -> Iterator[str]:
    """Whatever is not named as failed counts as working, also a failure in other words."""
    for name, states in (column for column in records.columns if failed[column.name]):
        working = [state for state in states if state not in failed[name]]
        if name == records.names[-1] and (len(working) > 1 or like_gaps(working)):
            yield f"The system counts as working in each of these states: {listed(working)}."
        elif name == records.names[-1] and not working:
            yield "The system has failed in every record that is used, so its reliability is 0."
        elif near := _near(working, failed[name]):
            yield f"In {quoted(name)}, {listed(near)} looks like a failure but counts as working."


def _with_gaps(records: Records, values: Sequence[str]) -> Records:
    codes = records.codes.copy()
    for own, (_, states) in zip(codes, records.columns, strict=True):
        for value in among(states, values):
            own[own == states.index(value)] = GAP
    return replace(records, codes=codes)


def _gaps_as_states(records: Records) -> Records:
    columns, codes = [], records.codes.copy()
    for own, (name, states) in zip(codes, records.columns, strict=True):
        columns.append(Column(name, tuple(dict.fromkeys([*states, MISSING_STATE]))))
        own[own == GAP] = columns[-1].states.index(MISSING_STATE)
    return replace(records, columns=tuple(columns), codes=codes)


def _notes(
    records: Records,
    kept: Records,
    failed: dict[str, tuple[str, ...]],
    options: LearnOptions,
    lost_failures: int,
) -> Iterator[str]:
    if unused := [n for n in records.names if n not in failed and n not in options.leave_out]:
        why = "not in the order" if options.order else "they are empty, or look like ids or times"
        yield f"Columns that were left out ({why}): {listed(unused)}."
    if lost_failures:
        yield (
            f"The system had failed in {lost_failures:,} of the records left out for a missing "
            "cell. If cells go missing more often on failure, the reliability is too high."
        )
    if constant := [name for name, states in kept.columns if len(states) == 1]:
        yield f"Nothing can be learned of a column that never changes: {listed(constant)}."
    if any(failed.values()) and (unmarked := [name for name, own in failed.items() if not own]):
        yield f"Columns without a failed state are not ranked: {listed(unmarked)}."
