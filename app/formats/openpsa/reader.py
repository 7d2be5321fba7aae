"""From Open-PSA documents to one model."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from app.errors import InvalidInputError, Problem, listed
from app.formats.openpsa.definitions import Definitions
from app.formats.openpsa.expressions import Expressions
from app.formats.openpsa.findings import Findings
from app.formats.openpsa.formulas import Formulas, NodeData
from app.formats.openpsa.groups import Groups
from app.formats.openpsa.left_out import leave_out
from app.formats.openpsa.names import Definition
from app.formats.openpsa.tops import choose_top, without_stand_ins
from app.formats.xml_text import Element
from app.model.document import FORMAT, Model
from app.model.parsing import parse_model

_UNDEVELOPED = {"name": "flavor", "value": "undeveloped", "type": ""}
# A value that has no meaning, so that the checks pass over whatever needs a refused parameter.
_REFUSED = {"type": "div", "args": [0.0, 0.0]}


class OpenPsaModel(NamedTuple):
    model: Model
    notes: list[str]
    aliases: dict[str, str]
    """Further names that the files have for nodes, with their ids."""


def read_open_psa(roots: list[Element]) -> OpenPsaModel:
    """The model that the documents define together. Their includes are resolved already."""
    findings = Findings()
    definitions = Definitions(findings)
    definitions.gather(roots)
    formulas = Formulas(definitions, findings)
    expressions = Expressions(definitions.parameters, findings)
    data = _translated(definitions, formulas, expressions, findings)
    for element in definitions.others:
        leave_out(element, findings, is_timed=expressions.is_timed)
    if not data["nodes"] and not findings.problems:
        left_out = " Event trees are not analysed." if findings.cautions else ""
        findings.refuse(roots[0], f"the model defines no gates and no events.{left_out}")
    top, notes = choose_top(data["nodes"], definitions)
    refused = [one for one in data["parameters"] if one["value"] is None]
    for parameter in refused:
        parameter["value"] = _REFUSED
    try:
        model = parse_model(data | _header(definitions, findings) | {"top": top})
    except InvalidInputError as error:
        said = {f"parameters/{one['id']}" for one in refused}
        places = _places(definitions, formulas, expressions)
        new = (one for one in error.problems if one.field not in said)
        findings.problems += (_placed(one, places, roots[0]) for one in new)
    if findings.problems:
        raise InvalidInputError(_in_file_order(findings.problems, roots))
    notes += [*dict.fromkeys(findings.notes), *_further_notes(model, formulas)]
    return OpenPsaModel(model, notes, definitions.events.aliases())


def _translated(
    definitions: Definitions, formulas: Formulas, expressions: Expressions, findings: Findings
) -> dict[str, Any]:
    nodes: list[NodeData] = []
    for event in definitions.events.by_name.values():
        nodes += formulas.translate(event) if event.kind == "gate" else [_leaf(event, expressions)]
    groups = Groups(expressions, findings)
    return {
        "format": FORMAT,
        "nodes": without_stand_ins(nodes, definitions),
        "common_causes": [groups.translate(*own) for own in definitions.members.items()],
        "parameters": expressions.parameters(),
        "mission_time": expressions.mission_time,
    }


def _leaf(event: Definition, expressions: Expressions) -> NodeData:
    node = event.description.fields | {"id": event.id, "kind": "event"}
    if event.kind == "house-event":
        return node | {"event_type": "house", "probability": expressions.switch(event)}
    if event.body is not None:
        node["probability"] = expressions.probability(event.body, event)
    if isinstance(attributes := node.get("attributes"), list) and _UNDEVELOPED in attributes:
        attributes.remove(_UNDEVELOPED)
        node["event_type"] = "undeveloped"
    return node


def _header(definitions: Definitions, findings: Findings) -> dict[str, Any]:
    """The name and label of a root, or else of the only fault tree.

    The model has no containers, so their other labels and attributes become its attributes.
    """
    roots = [one for one in definitions.containers if not one[1]]
    trees = [one for one in definitions.containers if one[0].tag == "define-fault-tree"]
    own = [*roots, *(trees if len({path for _, path, _ in trees}) == 1 else ())]
    names = (d.marks.get("name", e.attributes.get("name", "")).strip() for e, _, d in own)
    label = next(filter(None, (d.fields.get("label") for _, _, d in own)), "")
    holders, attributes = {element for element, _, _ in own}, []
    for element, path, description in definitions.containers:
        prefix, text = "" if element in holders else f"{path}.", description.fields.get("label")
        if text and (prefix or text != label):
            attributes.append({"name": f"{prefix}label", "value": text})
        for one in description.fields.get("attributes", ()):
            is_named = prefix and isinstance(one, dict) and "name" in one
            attributes.append(one | {"name": f"{prefix}{one['name']}"} if is_named else one)
    kept = [text for _, _, one in definitions.containers for text in one.marks.get("cautions", ())]
    return {
        "name": next(filter(None, names), ""),
        "description": label,
        "cautions": [*kept, *findings.cautions],
        "attributes": attributes,
    }


def _places(
    definitions: Definitions, formulas: Formulas, expressions: Expressions
) -> dict[tuple[str | None, str | None], Element]:
    """By the node and the field that a problem names."""
    places: dict[tuple[str | None, str | None], Element] = {}
    places |= {(name, None): element for name, element in formulas.elements.items()}
    places |= {(None, f"parameters/{name}"): one for name, one in expressions.elements.items()}
    places |= {(None, f"common_causes/{one.id}"): one.element for one in definitions.members}
    for event in definitions.events.by_name.values():
        places[event.id, None] = event.element
        places[event.id, "probability"] = event.body or event.element
    return places


def _placed(
    problem: Problem, places: dict[tuple[str | None, str | None], Element], root: Element
) -> Problem:
    element = places.get((problem.node, problem.field)) or places.get((problem.node, None), root)
    return element.place.problem(problem.message, problem.node, problem.field)


def _in_file_order(problems: Sequence[Problem], roots: Sequence[Element]) -> list[Problem]:
    files = dict.fromkeys([*(root.file for root in roots), *(one.file for one in problems)])
    order = {file: position for position, file in enumerate(files)}
    return sorted(dict.fromkeys(problems), key=lambda one: (order[one.file], one.line or 0))


def _further_notes(model: Model, formulas: Formulas) -> Iterator[str]:
    members = {name for group in model.common_causes for name in group.members}
    events = (node for node in model.nodes if node.kind == "event" and node.probability is None)
    if unset := [event.id for event in events if event.id not in members]:
        yield f"Basic events without a probability: {listed(unset)}."
    if formulas.miscalled:
        names = listed(formulas.miscalled)
        yield f"Referred to as another kind of event, and read as they are defined: {names}."
