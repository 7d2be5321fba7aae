"""Reads the NET language of Hugin."""

import re
from itertools import pairwise
from typing import NamedTuple

from app.errors import InvalidInputError, quoted
from app.formats.networks.network import Network, Variable
from app.formats.networks.records import KEY
from app.formats.networks.scanner import STRING, Scanner, unquoted
from app.formats.text import TextFile

_COMMENTS = re.compile(rf"(%[^\n]*)|{STRING}?", re.DOTALL)
_ITEM = re.compile(rf'{STRING}|[^\s(),"]+')
_HEAD = re.compile(r"\(([^|]*)(?:\|([^|]*))?\)")
_ATTRIBUTE = re.compile(r"(\w+)\s*=")
_BLOCK = re.compile(
    r"(net|class|node|potential|discrete|continuous|decision|utility|function|temporal|instance)"
    r"\b(?!\s*=)",
    re.IGNORECASE,
)
_LEARNING = ("experience", "fading")


class _Value(NamedTuple):
    text: str
    line: int


_Attributes = dict[str, _Value]


def read_net(file: TextFile) -> Network:
    network, scanner = Network(file, weights=True), Scanner(file, _COMMENTS)
    potentials: list[tuple[_Value, _Attributes]] = []
    header: _Attributes = {}
    in_class = False
    while scanner.peek() or in_class:
        line = scanner.line
        if in_class and scanner.skip("}"):
            in_class = False
        elif block := scanner.take(_BLOCK):
            keyword, head = block[1].lower(), scanner.up_to("{")
            if keyword == "class":
                in_class, network.name = True, head
            elif keyword == "net":
                header |= _attributes(scanner)
            elif keyword == "potential":
                potentials.append((_Value(head, line), _attributes(scanner)))
            else:
                _node(network, f"{keyword} {head}", line, _attributes(scanner))
        elif in_class:
            _attribute(scanner, header)
        else:
            raise scanner.unexpected('"net", "node" or "potential"')
    network.name = _text(header, "name") or _text(header, "label") or network.name
    network.description, network.record = _text(header, "HR_Desc"), _text(header, KEY)
    network.stop_if_refused()
    for family, attributes in potentials:
        try:
            _potential(network, family, attributes)
        except InvalidInputError as error:
            network.refuse(error)
    return network


def _attributes(scanner: Scanner) -> _Attributes:
    attributes: _Attributes = {}
    while not scanner.skip("}"):
        _attribute(scanner, attributes)
    return attributes


def _attribute(scanner: Scanner, attributes: _Attributes) -> None:
    line = scanner.line
    key = scanner.take(_ATTRIBUTE)
    if key is None:
        raise scanner.unexpected('"name = value;" or "}"')
    if key[1] in attributes and key[1] in ("data", "states"):
        raise scanner.file.error(f"{quoted(key[1])} is given twice.", line)
    attributes[key[1]] = _Value(scanner.up_to(";"), line)


def _items(attributes: _Attributes, key: str) -> list[str]:
    return list(map(unquoted, _ITEM.findall(attributes[key].text))) if key in attributes else []


def _text(attributes: _Attributes, key: str) -> str:
    # Strings that stand side by side are one string.
    return "".join(_items(attributes, key))


def _node(network: Network, head: str, line: int, attributes: _Attributes) -> None:
    kind, _, rest = head.partition(" ")
    if kind == "discrete":
        kind, _, rest = " ".join(rest.split()).partition(" ")
    if kind != "node":
        name = re.sub(r"^node\s+", "", rest).partition(":")[0].strip()
        what = "an instance of another network" if kind == "instance" else f"a {kind} node"
        network.refuse_kind(name, what, line)
        return
    variable = Variable(unquoted(rest), line, _states(attributes))
    variable.label, variable.description = _text(attributes, "label"), _text(attributes, "HR_Desc")
    variable.record = _text(attributes, KEY)
    network.declare(variable)


def _states(attributes: _Attributes) -> list[str]:
    """Numbered and interval nodes leave their labels empty, and go by their values."""
    labels, values = _items(attributes, "states"), _items(attributes, "state_values")
    if _text(attributes, "subtype") == "interval":
        values = [f"{low} to {high}" for low, high in pairwise(values)]
    elif _text(attributes, "subtype") == "boolean":
        values = ["false", "true"]
    if labels and len(values) != len(labels):
        values = [f"State {number}" for number in range(1, len(labels) + 1)]
    return [label or value for label, value in zip(labels, values, strict=False)] or values


def _potential(network: Network, head: _Value, attributes: _Attributes) -> None:
    match = _HEAD.fullmatch(head.text)
    own, parents = (list(map(unquoted, _ITEM.findall(part))) for part in _sides(match))
    if len(own) != 1:
        message = f'Expected a head like "( node | parent )", but found {quoted(head.text)}.'
        raise network.file.error(message, head.line)
    variable = network.connect(own[0], parents, head.line)
    has_expressions = bool(_items(attributes, "model_data"))
    network.left_out |= {key: None for key in _LEARNING if key in attributes}
    if data := attributes.get("data"):
        network.fill(variable, data.text.replace("(", " ").replace(")", " "), data.line)
        if has_expressions:
            network.notes.append(
                f"Node {quoted(variable.name)}: the saved table is read, not its expressions."
            )
    elif has_expressions:
        cause = "its table is given only as expressions. Generate it in Hugin and save again."
        raise network.error(variable.name, cause, head.line)
    elif unknown := set(attributes) - {*_LEARNING, "model_nodes", "model_data"}:
        cause = f'its potential has {quoted(min(unknown))}, but no "data".'
        raise network.error(variable.name, cause, head.line)
    else:
        width = len(variable.states)
        variable.rows = [[1 / width] * width] * network.reserve(variable)
        network.even.append(variable.name)


def _sides(head: re.Match[str] | None) -> tuple[str, ...]:
    return head.groups("") if head else ("", "")
