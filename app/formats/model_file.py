"""The model file: Alphacut's own JSON."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from app.errors import InvalidInputError, Problem, quoted
from app.formats.json_text import Flaw, JsonDocument
from app.formats.text import Place, TextFile, decode
from app.model.definitions import SECTIONS
from app.model.document import Model
from app.model.nodes import node_problem
from app.model.parsing import parse_model, parse_node, readable_id, require_room

_JOINED = (*SECTIONS, "cautions")


def read_model_file(content: bytes) -> Model:
    return join_parts([parse_part(decode(None, content))])


def write_model_file(model: Model) -> bytes:
    """UTF-8 with a node per line, so that two versions compare line by line."""
    members = []
    for key, value in model.to_data().items():
        if key == "nodes" or key in SECTIONS:
            text = "[" + ",".join(f"\n    {_dumped(entry)}" for entry in value) + "\n  ]"
        else:
            text = _dumped(value)
        members.append(f"  {_dumped(key)}: {text}")
    return ("{\n" + ",\n".join(members) + "\n}\n").encode()


def model_schema() -> dict[str, Any]:
    """The shape of the file. Rules across values, such as no cycles, are beyond a schema."""
    schema = Model.model_json_schema()
    schema["properties"] = {"$schema": {"type": "string"}, **schema["properties"]}
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | schema | {"title": "Alphacut model file"}


def parse_part(file: TextFile) -> JsonDocument:
    part = JsonDocument(file)
    if not isinstance(part.data, dict) or not isinstance(part.data.get("nodes"), list):
        raise file.error('A model file is an object with "format": 1 and a list of "nodes".')
    require_room(part.data)
    return part


def join_parts(parts: Sequence[JsonDocument]) -> Model:
    """One model with the nodes, definitions and cautions of all parts. The rest must agree."""
    header, problems = _joined_header(parts)
    nodes = [entry for part in parts for entry in part.data["nodes"] if readable_id(entry)]
    for part in parts:
        problems += _nameless_node_problems(part)
    try:
        model = parse_model(header | {"nodes": nodes})
    except InvalidInputError as error:
        problems += _placed(error.problems, parts)
    reported = {(problem.node, problem.field) for problem in problems}
    for part in parts:
        for flaw in part.flaws:
            problem = _flaw_problem(part, flaw)
            if flaw.hidden or (problem.node, problem.field) not in reported:
                problems.append(problem)
    if problems:
        raise InvalidInputError(problems)
    return model


def _dumped(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _place(part: JsonDocument, *path: str | int) -> Place:
    return Place(part.file.name, part.line(*path))


def _joined_header(parts: Sequence[JsonDocument]) -> tuple[dict[str, Any], list[Problem]]:
    header: dict[str, Any] = {}
    givers: dict[str, JsonDocument] = {}
    problems = []
    for part in parts:
        for key, value in part.data.items():
            if key in ("nodes", "$schema"):
                continue
            if key in _JOINED and isinstance(value, list) and isinstance(header.get(key), list):
                header[key] = header[key] + value
            elif header.get(key) in (None, ""):
                header[key], givers[key] = value, part
            elif value not in (None, "", header[key]):
                message = (
                    f"The parts disagree on {quoted(key)}: it is {quoted(str(value))} here, and "
                    f"{quoted(str(header[key]))} in {_place(givers[key], key)}."
                )
                problems.append(_place(part, key).problem(message, field=key))
    return header, problems


def _nameless_node_problems(part: JsonDocument) -> Iterator[Problem]:
    """These go by their position, which must be counted within their own part."""
    for index, entry in enumerate(part.data["nodes"]):
        if readable_id(entry) is None:
            try:
                parse_node(entry, index + 1)
            except InvalidInputError as error:
                place = _place(part, "nodes", index)
                yield from (place.problem(one.message, field=one.field) for one in error.problems)


def _placed(problems: Sequence[Problem], parts: Sequence[JsonDocument]) -> Iterator[Problem]:
    places: dict[str | None, list[Place]] = defaultdict(list)
    for part in parts:
        for index, entry in enumerate(part.data["nodes"]):
            places[readable_id(entry)].append(_place(part, "nodes", index))
    defined = {
        f"{section}/{readable_id(entry)}": _place(part, section, index)
        for part in parts
        for section in SECTIONS
        if isinstance(part.data.get(section), list)
        for index, entry in enumerate(part.data[section])
    }
    nowhere = Place(parts[0].file.name if len(parts) == 1 else None)
    for problem in problems:
        if problem.field and problem.field in defined:
            found = [defined[problem.field]]
        elif problem.node is None:
            key = problem.field or "format"
            found = [_place(part, key) for part in parts if key in part.data][:1]
        else:
            found = places[problem.node]
            # Of two nodes with one id, it cannot be told which has the other mistake.
            if len(found) > 1 and problem.field != "id":
                found = []
        for place in dict.fromkeys(found) or [nowhere]:
            yield place.problem(problem.message, problem.node, problem.field)


def _flaw_problem(part: JsonDocument, flaw: Flaw) -> Problem:
    place = Place(part.file.name, flaw.line)
    nodes = part.data["nodes"]
    match flaw.path:
        case ("nodes", int(index), str(key), *_) if index < len(nodes) and (
            node_id := readable_id(nodes[index])
        ):
            return place.problem(node_problem(node_id, key, flaw.cause).message, node_id, key)
        case _:
            return place.problem(flaw.cause[0].upper() + flaw.cause[1:], field=str(flaw.path[0]))
