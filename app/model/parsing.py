"""From plain data, as JSON or a file reader gives it, to a checked model."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from app.errors import InvalidInputError, Problem, quoted
from app.model import checks, sizes
from app.model.definition_checks import definition_errors
from app.model.definitions import KINDS, NOUNS, Definition, definition_problem
from app.model.document import FORMAT, Header, Model
from app.model.nodes import Node, node_problem
from app.model.quantities import TOO_DEEP, is_too_deep
from app.model.rows import oversize
from app.model.sources import TAG_MARK

_NODE: TypeAdapter[Node] = TypeAdapter(Node)
_Own = TypeVar("_Own", bound=Definition)

_CAUSES = {
    "missing": "is missing",
    "extra_forbidden": "is not a known key here",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "string_too_short": "must not be empty",
    "string_unicode": "holds a broken Unicode character",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "model_attributes_type": "must be an object",
}


def parse_model(data: object) -> Model:
    """The model that the data describes. The error lists all that is wrong, not just the first."""
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        raise InvalidInputError('A model file is an object with "format": 1 and a list of "nodes".')
    require_room(data)
    header, errors = _parse_header({key: data[key] for key in data if key not in KINDS})
    definitions, unreadable = _parse_definitions(data)
    errors += unreadable
    nodes: list[Node] = []
    links: list[tuple[str, tuple[str, ...]]] = []
    for position, entry in enumerate(data["nodes"], start=1):
        try:
            nodes.append(parse_node(entry, position))
            links.append((nodes[-1].id, nodes[-1].inputs))
        except InvalidInputError as error:
            errors += error.problems
            links += _readable_links(entry)
    sizes.Size.of(nodes).require_room()
    top = data.get("top")
    errors += checks.graph_errors(links, top if isinstance(top, str) and top else None)
    by_id = {node.id: node for node in nodes}
    errors += checks.node_errors(nodes, by_id)
    if header is not None and not unreadable:
        header = header.defining(definitions)
        errors += definition_errors(header, by_id, dict(links))
    if errors or header is None:
        raise InvalidInputError(errors)
    return Model.assemble(header, nodes)


def require_room(data: Mapping[str, Any]) -> None:
    """The limits that can be told from plain data, before the time to parse it is spent."""
    sizes.require_nodes(len(data["nodes"]))
    sizes.require_definitions(sum(len(_listed(data.get(section))) for section in KINDS))
    tables = [entry for entry in data["nodes"] if isinstance(entry, dict) and "table" in entry]
    counts = [sum(len(_listed(row)) for row in _listed(entry["table"])) for entry in tables]
    sizes.require_entries(sum(counts))
    for entry, count in zip(tables, counts, strict=True):
        if (cause := oversize((), count)) and (name := readable_id(entry)):
            raise InvalidInputError(node_problem(name, "table", cause))


def _listed(value: object) -> Sequence[object]:
    return value if isinstance(value, list | tuple) else ()


def parse_header(data: Mapping[str, Any]) -> Header:
    header, errors = _parse_header(data)
    if errors or header is None:
        raise InvalidInputError(errors)
    return header


def parse_node(data: object, position: int = 1) -> Node:
    """One node of the right shape; `checks` has the rules on its values."""
    source = data.get("probability") if isinstance(data, dict) else None
    if isinstance(source, dict) and is_too_deep(source):
        name, cause = readable_id(data) or f"number {position}", f"its probability {TOO_DEEP}."
        raise InvalidInputError(node_problem(name, "probability", cause))
    try:
        return _NODE.validate_python(data)
    except ValidationError as error:
        node_id = readable_id(data)
        raise InvalidInputError(
            _node_problem(node_id, position, details) for details in error.errors()
        ) from None


def parse_definition(kind: type[_Own], data: object, position: int = 1) -> _Own:
    """One parameter or group of the right shape."""
    name = readable_id(data)

    def problem(cause: str) -> Problem:
        if name is None:
            return Problem(f"{NOUNS[kind.section]} number {position}: {cause}", field=kind.section)
        return definition_problem(kind.section, name, cause)

    for key, value in data.items() if isinstance(data, dict) else ():
        if any(map(is_too_deep, value if isinstance(value, list | tuple) else [value])):
            raise InvalidInputError(problem(f"{quoted(key)} {TOO_DEEP}."))
    try:
        return cast(_Own, kind.model_validate(data))
    except ValidationError as error:
        causes = (describe(details, details["loc"]) for details in error.errors())
        raise InvalidInputError(map(problem, causes)) from None


def _parse_definitions(data: Mapping[str, Any]) -> tuple[list[Definition], list[Problem]]:
    found: list[Definition] = []
    errors: list[Problem] = []
    for section, kind in KINDS.items():
        entries = data.get(section, [])
        if not isinstance(entries, list | tuple):
            errors.append(Problem(f"The model's {section} must be a list.", field=section))
            continue
        for position, entry in enumerate(entries, start=1):
            try:
                found.append(parse_definition(kind, entry, position))
            except InvalidInputError as error:
                errors += error.problems
    return found, errors


def describe(details: ErrorDetails, path: tuple[int | str, ...]) -> str:
    """One of pydantic's errors as a clause, such as `weights[2] must be a number.`"""
    path = tuple(step for step in path if not str(step).startswith(TAG_MARK))
    place = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path)
    cause = _CAUSES.get(details["type"]) or (
        details["msg"].removeprefix("Value error, ").replace("Input should", "must")
    )
    if details["type"] == "too_long":
        cause = "may hold at most {max_length} items".format_map(details["ctx"])
    if details["type"] == "literal_error" and isinstance(details["input"], str):
        cause += f", not {quoted(details['input'])}"
    return f"{quoted(place.removeprefix('.'))[1:-1] or 'it'} {cause}."


def _parse_header(data: Mapping[str, Any]) -> tuple[Header | None, list[Problem]]:
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InvalidInputError(
            f"The file has format {version}, from a later Alphacut. This one reads format {FORMAT}."
        )
    try:
        header = Header.model_validate(
            {key: value for key, value in data.items() if key not in ("nodes", "$schema")}
        )
    except ValidationError as error:
        return None, [
            Problem(
                f"The model's {describe(details, details['loc'])}", field=_field(details["loc"])
            )
            for details in error.errors()
        ]
    return header, list(checks.header_errors(header))


def _node_problem(node_id: str | None, position: int, details: ErrorDetails) -> Problem:
    # The path starts with the node's kind, and has an entry's type after its place in a table.
    path = details["loc"][1:]
    if path[:1] == ("table",):
        path = path[:3] + path[4:]
    if details["type"] in ("union_tag_invalid", "union_tag_not_found"):
        cause = "kind must be event, gate or table."
    else:
        cause = describe(details, path)
    if node_id is None:
        return Problem(f"Node number {position}: {cause}", field=_field(path))
    return node_problem(node_id, _field(path), cause)


def _field(path: tuple[int | str, ...]) -> str | None:
    return str(path[0]) if path else None


def readable_id(entry: object) -> str | None:
    node_id = entry.get("id") if isinstance(entry, dict) else None
    return node_id if isinstance(node_id, str) and node_id else None


def _readable_links(entry: Any) -> Iterator[tuple[str, tuple[str, ...]]]:
    """What can be told of a broken node's place, so that it causes no false 'unknown input'."""
    if node_id := readable_id(entry):
        inputs = entry.get("inputs")
        names = inputs if isinstance(inputs, list) else []
        yield node_id, tuple(name for name in names if isinstance(name, str) and name)
