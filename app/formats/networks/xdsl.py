"""Reads XDSL, the format of GeNIe and SMILE."""

import re
from collections.abc import Collection

from app.errors import InvalidInputError, quoted
from app.formats.networks.elements import children, only, refuse_others, text_of
from app.formats.networks.network import Network, Row, Variable
from app.formats.networks.records import KEY
from app.formats.text import TextFile
from app.formats.xml_text import Element

_PARTS = {
    "cpt": ("probabilities",),
    "deterministic": ("resultingstates",),
    "noisymax": ("strengths", "parameters"),
}
_OTHER_KINDS = {
    "decision": "a decision node",
    "utility": "a utility node",
    "mau": "a multi-attribute utility node",
    "equation": "an equation node",
    "noisyadder": "a noisy-adder node",
}
# These help to diagnose and to discretise, and change no probability.
_ANNOTATIONS = ("property", "cost", "obscost", "intervals", "pointvalues")
_AGRUM = re.compile(r"aGrUM (\d{1,9})\.(\d{1,9})\.(\d{1,9})")
_LAST_REVERSED_AGRUM = (3, 3, 1)


def read_xdsl(file: TextFile, root: Element) -> Network:
    network = Network(file)
    network.name, network.record = root.attributes.get("id", ""), _record(network, root)
    elements = [element for group in children(root, "nodes") for element in group.children]
    for element in elements:
        _variable(network, element)
    for plate in children(root, "dynamic"):
        for element in plate.children:
            network.refuse_kind(element.attributes.get("id", ""), "a temporal node", element.line)
    network.stop_if_refused()
    for element in elements:
        try:
            _definition(network, element)
        except InvalidInputError as error:
            network.refuse(error)
    for section in root.children:
        _section(network, section)
    return network


def _record(network: Network, element: Element) -> str:
    holders = [element, *children(element, "properties")]
    properties = {
        entry.attributes.get("id", ""): entry.text
        for holder in holders
        for entry in children(holder, "property")
    }
    record = properties.pop(KEY, "")
    network.left_out |= dict.fromkeys(properties)
    return record


def _variable(network: Network, element: Element) -> None:
    name = element.attributes.get("id", "")
    if element.tag not in _PARTS:
        kind = _OTHER_KINDS.get(element.tag, f"a node of the kind {element.shown}")
        network.refuse_kind(name, kind, element.line)
    elif "dynamic" in element.attributes:
        network.refuse_kind(name, "a temporal node", element.line)
    else:
        states = [state.attributes.get("id", "") for state in children(element, "state")]
        network.declare(Variable(name, element.line, states, record=_record(network, element)))


def _definition(network: Network, element: Element) -> None:
    name = element.attributes["id"]
    parents = only(network, name, element, "parents").text if children(element, "parents") else ""
    variable = network.connect(name, _names(parents, network.variables), element.line)
    refuse_others(network, name, element, "state", "parents", *_PARTS[element.tag], *_ANNOTATIONS)
    network.left_out |= {part.tag: None for part in children(element, *_ANNOTATIONS[1:])}
    if element.tag == "cpt":
        table = only(network, name, element, "probabilities")
        network.fill(variable, table.text, table.line)
    elif element.tag == "deterministic":
        _deterministic(network, variable, only(network, name, element, "resultingstates"))
    else:
        _noisy_max(network, variable, element)


def _names(text: str, known: Collection[str]) -> list[str]:
    """Apart by spaces. GeNIe allows none within a name, but other programs write them."""
    words, names, at = text.split(), [], 0
    if all(word in known for word in words):
        return words
    spaced = sorted((name.split(" ") for name in known if " " in name), key=len, reverse=True)
    while at < len(words):
        name = next((one for one in spaced if words[at : at + len(one)] == one), [words[at]])
        names.append(" ".join(name))
        at += len(name)
    return names


def _deterministic(network: Network, variable: Variable, results: Element) -> None:
    count, outcomes = network.reserve(variable), _names(results.text, variable.states)
    if len(outcomes) != count:
        cause = f"{count} resulting states are needed here, not {len(outcomes)}."
        raise network.error(variable.name, cause, results.line)
    if unknown := set(outcomes) - set(variable.states):
        cause = f"the resulting state {quoted(min(unknown))} is not one of its states."
        raise network.error(variable.name, cause, results.line)
    rows: dict[str, Row] = {
        outcome: [float(state == outcome) for state in variable.states] for outcome in set(outcomes)
    }
    variable.rows = [rows[outcome] for outcome in outcomes]


def _noisy_max(network: Network, variable: Variable, element: Element) -> None:
    """The parameters hold a distribution per state of each parent, and then the leak.

    A parent's k-th distribution belongs to the state whose number is its k-th strength.
    """
    name, width = variable.name, len(variable.states)
    sizes = [len(network.variables[parent].states) for parent in variable.parents]
    parameters = only(network, name, element, "parameters")
    values = network.numbers(name, parameters.text, (sum(sizes) + 1) * width, parameters.line)
    written = [values[at : at + width] for at in range(0, len(values), width)]
    strengths = [float(state) for size in sizes for state in range(size)]
    if children(element, "strengths"):
        order = only(network, name, element, "strengths")
        strengths = network.numbers(name, order.text, sum(sizes), order.line)
    rows: list[Row] = []
    for parent, size in zip(variable.parents, sizes, strict=True):
        start = len(rows)
        own = strengths[start : start + size]
        if sorted(own) != list(range(size)):
            cause = f"the strengths for {quoted(parent)} must list 0 to {size - 1}, each once."
            raise network.error(name, cause, element.line)
        rows += [written[start + own.index(state)] for state in range(size)]
    variable.rows, variable.is_noisy = [*rows, written[-1]], True


def _section(network: Network, section: Element) -> None:
    if section.tag == "extensions":
        for genie in children(section, "genie"):
            network.name = genie.attributes.get("name") or network.name
            network.description = text_of(genie, "comment")
            _captions(network, genie)
            _mind_agrum(network, genie.attributes.get("app", ""))
    elif section.tag == "cases":
        network.notes.append("The evidence saved in the file's cases is not applied.")
    elif section.tag not in ("nodes", "properties", "property", "dynamic"):
        network.left_out[section.tag] = None


def _mind_agrum(network: Network, program: str) -> None:
    """GeNIe lets the last parent change fastest. aGrUM writes and reads XDSL the other way."""
    version = _AGRUM.match(program)
    affected = [one for one in network.variables.values() if len(one.parents) > 1]
    if version is None or not affected:
        return
    if tuple(map(int, version.groups())) > _LAST_REVERSED_AGRUM:
        network.cautions.append(
            f"The rows are read in GeNIe's order. {version[0]} wrote the file, and aGrUM up to "
            "3.3.1 reverses the parents: check a table that has several."
        )
        return
    for variable in affected:
        if not variable.is_noisy:
            variable.parents.reverse()
    network.notes.append(
        f"{version[0]} wrote the file, so its rows are read with the first parent changing "
        "fastest. GeNIe reads them the other way."
    )


def _captions(network: Network, genie: Element) -> None:
    submodels = 0
    for element in genie.walk():
        submodels += element.tag == "submodel"
        variable = network.variables.get(element.attributes.get("id", ""))
        if variable and element.tag == "node":
            variable.label = text_of(element, "name")
            variable.description = text_of(element, "comment")
    if submodels:
        network.notes.append("The nodes of submodels are read, without their grouping.")
