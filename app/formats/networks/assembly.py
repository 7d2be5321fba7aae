"""From the network of a file to a checked model, with the names that our own export recorded."""

from collections.abc import Iterator
from itertools import compress, islice, product
from typing import Any

from app.errors import InvalidInputError, Problem, listed
from app.formats.networks.network import Network, Variable
from app.formats.networks.records import KEY, Record, decoded, plain
from app.formats.networks.rows import Normaliser
from app.formats.text import Place
from app.model.document import FORMAT, Model
from app.model.parsing import parse_model

_PLACEHOLDER_NAMES = ("unknown", "anonymousBN")


def assemble(network: Network) -> tuple[Model, list[str]]:
    network.stop_if_refused()
    if not network.variables:
        raise network.file.error("The network has no nodes.")
    normaliser = Normaliser(network)
    for variable in network.variables.values():
        try:
            if variable.rows is None:
                cause = "it has no table. The file may have been cut short."
                raise network.error(variable.name, cause, variable.line)
            variable.rows = normaliser.rows(variable, variable.rows)
        except InvalidInputError as error:
            network.refuse(error)
    network.stop_if_refused()
    records = _records(network)
    ids = _ids(records)
    _drop_padding(network, records)
    nodes = [
        _node(one, records[name], ids) | _definition(network, one)
        for name, one in network.variables.items()
    ]
    top = next((ids[name] for name, record in records.items() if record.top), None)
    cautions = [*network.cautions, *_guesses(network)]
    try:
        model = parse_model(_header(network, cautions) | {"top": top, "nodes": nodes})
    except InvalidInputError as error:
        lines = {ids[name]: one.table_line for name, one in network.variables.items()}
        raise InvalidInputError(_placed(one, network, lines) for one in error.problems) from None
    return model, [*network.notes, *cautions, *normaliser.notes(), *_omissions(network)]


def _records(network: Network) -> dict[str, Record]:
    """Those that still fit their nodes: the file may have been edited in another program."""
    records, unfit = {}, []
    for name, variable in network.variables.items():
        record = decoded(variable.record)
        if record is None or (variable.record and not _fits(record, variable)):
            unfit.append(name)
            record = Record()
        records[name] = record
    if unfit:
        network.notes.append(
            "These nodes were changed after their export, so their former names and failed "
            f"states are not restored: {listed(unfit)}."
        )
    return records


def _fits(record: Record, variable: Variable) -> bool:
    names = {record.states.get(state, state) for state in variable.states}
    return (
        record.of == variable.name
        and {*record.states, *record.failed} <= set(variable.states)
        and len(names) == len(variable.states)
    )


def _ids(records: dict[str, Record]) -> dict[str, str]:
    ids = {name: record.id or name for name, record in records.items()}
    return ids if len(set(ids.values())) == len(ids) else {name: name for name in records}


def _drop_padding(network: Network, records: dict[str, Record]) -> None:
    variables = network.variables
    for name, record in records.items():
        padded = variables[name]
        is_intact = padded.states[1:] == [record.padding] and not padded.is_noisy
        if not is_intact or any(row[1] for row in padded.rows or ()):
            continue
        children = [child for child in variables.values() if name in child.parents]
        if any(child.is_noisy for child in children):
            continue
        for child in children:
            combinations = product(*(variables[parent].states for parent in child.parents))
            at = child.parents.index(name)
            occurs = (states[at] != record.padding for states in combinations)
            child.rows = list(compress(child.rows or (), occurs))
        padded.states, padded.rows = padded.states[:1], [row[:1] for row in padded.rows or ()]


def _node(variable: Variable, record: Record, ids: dict[str, str]) -> dict[str, Any]:
    node_id = ids[variable.name]
    label = _restored(
        "" if variable.label == record.caption else variable.label, record.label or node_id
    )
    description = _restored(variable.description, record.description)
    return {
        "id": node_id,
        "kind": "table",
        "label": record.label if label == record.label else "" if label == node_id else label,
        "description": "" if description == variable.name != record.description else description,
        "reference": record.reference,
        "component": record.component,
        "states": [record.states.get(state, state) for state in variable.states],
        "failed": [record.states.get(state, state) for state in record.failed],
        "inputs": [ids[parent] for parent in variable.parents],
    }


def _definition(network: Network, variable: Variable) -> dict[str, Any]:
    if not variable.is_noisy:
        return {"table": variable.rows}
    rows = iter(variable.rows or ())
    sizes = (len(network.variables[parent].states) for parent in variable.parents)
    effects = [list(islice(rows, size)) for size in sizes]
    return {"effects": effects, "leak": next(rows), "worst": "first"}


def _restored(written: str, recorded: str) -> str:
    """The recorded text, unless the file's own has been edited since."""
    return recorded if written in ("", plain(recorded)) else written


def _guesses(network: Network) -> Iterator[str]:
    if network.even:
        yield (
            "The imported file has no data for these nodes, so as in Hugin their states are "
            f"equally likely: {listed(network.even, 8)}."
        )
    if decoded(network.record) is None:
        yield f'The imported file\'s property "{KEY}" is damaged, so any cautions in it are lost.'


def _header(network: Network, cautions: list[str]) -> dict[str, Any]:
    record = decoded(network.record) or Record()
    name = "" if network.name in (*_PLACEHOLDER_NAMES, record.of) else network.name
    return {
        "format": FORMAT,
        "name": _restored(name, record.label),
        "description": _restored(network.description, record.description),
        "cautions": [*record.cautions, *cautions],
    }


def _placed(problem: Problem, network: Network, lines: dict[str, int | None]) -> Problem:
    place = Place(network.file.name, lines.get(problem.node or ""))
    return place.problem(problem.message, problem.node, problem.field)


def _omissions(network: Network) -> Iterator[str]:
    if network.observed:
        yield f"The evidence saved in the file is not applied: {listed(network.observed)}."
    if network.left_out:
        names = listed(network.left_out, 8)
        yield f"Properties take no part in the result and are left out: {names}."
