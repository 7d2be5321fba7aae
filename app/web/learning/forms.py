"""From the fields of the learning forms to options, and back again."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from app.errors import InvalidInputError, Problem, quoted
from app.learning.applying import tests_text
from app.learning.options import Choice, Edge, LearnOptions, Tests, UpdateOptions
from app.learning.preparation import failed_states
from app.learning.priors import is_updatable
from app.learning.records import MOST_RECORDS, Summary, among
from app.model.document import Model
from app.model.fields import Value
from app.model.nodes import Node, Table
from app.services.texts import field_error

Options = TypeVar("Options", bound=Value)
Fields = Mapping[str, str]

MOST_ROWS_LISTED = 64


def number(text: str, field: str) -> float:
    """A comma could mark thousands or decimals, so it is refused."""
    if not re.fullmatch(r"-?\d{0,15}\.?\d{1,20}([eE][-+]?\d{1,2})?", text.strip()):
        raise field_error(field, f"Type a number without commas or spaces, not {quoted(text)}.")
    return float(text)


def whole(text: str, field: str) -> int:
    if not re.fullmatch(r"\d{1,16}", text.strip()):
        raise field_error(field, f"Type a whole number in plain digits, not {quoted(text)}.")
    return int(text)


def options_of(kind: type[Options], typed: Fields, *wholes: str, **given: Any) -> Options:
    """A field that is left empty takes its default."""
    given |= {name: whole(typed[name], name) for name in wholes if typed.get(name, "").strip()}
    try:
        return kind(**given)
    except ValidationError as error:
        raise InvalidInputError(
            Problem(f"{one['msg'].replace('Input should', 'It must')}.", field=str(one["loc"][0]))
            for one in error.errors()
        ) from None


def values_of(summary: Summary) -> list[str]:
    """Every value of a column that may be used. Fields name a value by its place here."""
    return list(dict.fromkeys(state for column in summary.columns for state in column.states))


def _numbered(typed: Fields, prefix: str) -> list[str]:
    return [key.removeprefix(prefix) for key in typed if key.startswith(prefix)]


def learn_options(summary: Summary, typed: Fields) -> LearnOptions:
    columns = [(at, column) for at, column in enumerate(summary.columns) if f"use-{at}" in typed]
    names = {str(at): column.name for at, column in enumerate(summary.columns)}
    if not columns:
        raise field_error("order", "Tick the columns to learn from.")
    if typed.get("system") not in names:
        raise field_error("system", "Choose the column that holds the system's state.")
    system = names[typed["system"]]
    columns.sort(key=lambda pair: number(typed.get(f"place-{pair[0]}", ""), "order"))
    failed = {
        column.name: [s for place, s in enumerate(column.states) if f"failed-{at}-{place}" in typed]
        for at, column in enumerate(summary.columns)
        if f"use-{at}" in typed or column.name == system
    }
    if not failed[system]:
        raise field_error("failed", f"Tick the values of {quoted(system)} that mean failure.")
    order = [column.name for _, column in columns]
    return options_of(
        LearnOptions,
        typed,
        *("max_parents", "order_tries", "bootstrap", "seed"),
        system=system,
        order=order,
        leave_out=[name for name in names.values() if name not in failed],
        failed_in={name: own for name, own in failed.items() if own},
        gaps=[value for at, value in enumerate(values_of(summary)) if f"gap-{at}" in typed],
        missing=typed.get("missing", "drop"),
        required=list(_edges(typed, names, "required")),
        forbidden=list(_edges(typed, names, "forbidden")),
        method=typed.get("method", "k2"),
        compare="compare" in typed,
        prior_records=number(typed.get("prior_records") or "1", "prior_records"),
    )


def _edges(typed: Fields, names: Mapping[str, str], rule: str) -> Iterator[Edge]:
    for row in _numbered(typed, "rule-"):
        cause, effect = (names.get(typed.get(f"{end}-{row}", "")) for end in ("cause", "effect"))
        if (cause is None) != (effect is None):
            raise field_error("required", "An edge needs both its cause and its effect.")
        if cause and effect and typed[f"rule-{row}"] == rule:
            yield cause, effect


def learn_fields(summary: Summary, options: LearnOptions) -> dict[str, str]:
    """The form as it would give these options. Without failed values none is ticked."""
    place = {column.name: at for at, column in enumerate(summary.columns)}
    order = options.order or [column.name for column in summary.columns if column.suggested]
    order = [name for name in order if name not in options.leave_out]
    ranked = dict.fromkeys([*order, *place] if options.order else place)
    plain = "max_parents", "order_tries", "bootstrap", "seed", "missing", "method"
    typed = {name: str(getattr(options, name)) for name in plain}
    typed["prior_records"] = f"{options.prior_records:.15g}"
    typed["system"] = str(place[options.system or order[-1]]) if order else ""
    typed |= {"compare": "on"} if options.compare else {}
    typed |= {f"use-{place[name]}": "on" for name in order}
    typed |= {f"place-{place[name]}": str(rank) for rank, name in enumerate(ranked, start=1)}
    gaps = among(values_of(summary), options.gaps)
    typed |= {f"gap-{at}": "on" for at, v in enumerate(values_of(summary)) if v in gaps}
    for at, column in enumerate(summary.columns):
        marked = failed_states(column.name, column.states, options)
        typed |= {f"failed-{at}-{n}": "on" for n, s in enumerate(column.states) if s in marked}
    edges = [(rule, edge) for rule in ("required", "forbidden") for edge in getattr(options, rule)]
    for row, (rule, (cause, effect)) in enumerate(edges):
        typed |= {f"rule-{row}": rule, f"cause-{row}": str(place[cause])}
        typed[f"effect-{row}"] = str(place[effect])
    return typed


def listed_rows(node: Node) -> int:
    """How many of its rows can be ticked one by one."""
    count = len(node.table) if isinstance(node, Table) else 0
    return count if 1 < count <= MOST_ROWS_LISTED else 0


def update_options(model: Model, summary: Summary | None, typed: Fields) -> UpdateOptions:
    """Fields name a node by its place in the model, whose revision the form holds."""
    columns, values = (summary.columns, values_of(summary)) if summary else ((), [])
    meanings = {value: typed.get(f"meaning-{at}") for at, value in enumerate(values)}
    return options_of(
        UpdateOptions,
        typed,
        *("chains", "draws", "seed"),
        tests=list(_tests(model, typed)),
        meanings={value: meaning for value, meaning in meanings.items() if meaning},
        leave_out=[column.name for at, column in enumerate(columns) if f"skip-{at}" in typed],
        update=list(_choices(model, typed)) if typed.get("scope") == "chosen" else None,
        strength=number(typed.get("strength", ""), "strength"),
        skip_impossible="skip_impossible" in typed,
    )


def _tests(model: Model, typed: Fields) -> Iterator[Tests]:
    nodes = {str(at): node for at, node in enumerate(model.nodes)}
    for row in _numbered(typed, "tested-"):
        texts = [typed.get(f"{part}-{row}", "").strip() for part in ("total", "failures")]
        if not any(texts):
            continue
        total, failures = (whole(text, "tests") for text in texts)
        node = nodes.get(typed[f"tested-{row}"])
        if node is None or not 0 < len(node.failed) < len(node.states):
            raise field_error("tests", "Choose what was tested.")
        if failures > total:
            raise field_error("tests", f"{failures} of {total} tests cannot have failed.")
        working = tuple(state for state in node.states if state not in node.failed)
        for states, count in ((tuple(node.failed), failures), (working, total - failures)):
            if count > MOST_RECORDS:
                raise field_error("tests", f"At most {MOST_RECORDS:,} tests can be counted.")
            yield Tests(observed={node.id: states}, count=count)


def _choices(model: Model, typed: Fields) -> Iterator[Choice]:
    for at, node in enumerate(model.nodes):
        rows = [row for row in range(listed_rows(node)) if f"row-{at}-{row}" in typed]
        worth = typed.get(f"worth-{at}", "").strip()
        if is_updatable(node) and (rows or f"node-{at}" in typed):
            try:
                strength = number(worth, "update") if worth else None
                yield Choice(node=node.id, rows=tuple(rows) or None, strength=strength)
            except ValidationError:
                message = f"{quoted(node.id)} must be worth between 0.01 and 1e12 tests."
                raise field_error("update", message) from None
        elif worth:
            raise field_error("update", f"{quoted(node.id)} has a worth, but is not ticked.")


def update_fields(model: Model, summary: Summary | None, options: UpdateOptions) -> dict[str, str]:
    """The form as it would give these options, of the tests those that it can hold."""
    place = {node.id: at for at, node in enumerate(model.nodes)}
    typed = {name: str(getattr(options, name)) for name in ("chains", "draws", "seed")}
    typed["strength"] = f"{options.strength:.15g}"
    typed["scope"] = "all" if options.update is None else "chosen"
    typed |= {"skip_impossible": "on"} if options.skip_impossible else {}
    for choice in (choice for choice in options.update or () if choice.node in place):
        at = place[choice.node]
        ticked = [f"node-{at}"] if choice.rows is None else [f"row-{at}-{r}" for r in choice.rows]
        typed |= dict.fromkeys(ticked, "on")
        typed[f"worth-{at}"] = f"{choice.strength:.15g}" if choice.strength else ""
    if summary:
        for at, column in enumerate(summary.columns):
            typed |= {f"skip-{at}": "on"} if column.name in options.leave_out else {}
        for at, value in enumerate(values_of(summary)):
            typed[f"meaning-{at}"] = options.meanings.get(value, "")
    for row, (name, (total, failures)) in enumerate(_tallies(model, options).items()):
        typed |= {f"tested-{row}": str(place[name]), f"total-{row}": str(total)}
        typed[f"failures-{row}"] = str(failures)
    return typed


def beyond_the_form(model: Model, options: UpdateOptions) -> list[str]:
    """What the form loses of an earlier run's options."""
    lost = [
        tests_text(tests)
        for tests in options.tests
        if tests.count and not _tallies(model, UpdateOptions(tests=(tests,)))
    ]
    for choice in options.update or ():
        node = model.by_id.get(choice.node)
        if node is None or any(row >= listed_rows(node) for row in choice.rows or ()):
            lost.append(f"the choice of {quoted(choice.node)}")
    return lost


def _tallies(model: Model, options: UpdateOptions) -> dict[str, tuple[int, int]]:
    tallies: dict[str, tuple[int, int]] = {}
    for tests in options.tests:
        (name, seen), *others = tests.observed.items()
        if others or (node := model.by_id.get(name)) is None:
            continue
        states, (total, failures) = (
            {seen} if isinstance(seen, str) else set(seen),
            tallies.get(name, (0, 0)),
        )
        if states in (set(node.failed), set(node.states) - set(node.failed)):
            tallies[name] = (
                total + tests.count,
                failures + tests.count * (states == set(node.failed)),
            )
    return tallies
