"""From Galileo files to one model."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from app.errors import InvalidInputError, Problem, counted, quoted
from app.formats.galileo import events
from app.formats.galileo.statements import Statement, Token, statements
from app.formats.text import Place, TextFile
from app.model.document import DEFAULT_MISSION_TIME, FORMAT, Model
from app.model.parsing import parse_model
from app.model.sizes import require_nodes

_VOTE = re.compile(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})")
_DYNAMIC = {
    "pand": "priority AND",
    "por": "priority OR",
    "sand": "sequential AND",
    "spare": "spare gate",
    "csp": "cold spare",
    "wsp": "warm spare",
    "hsp": "hot spare",
    "fdep": "functional dependency",
    "pdep": "probabilistic dependency",
    "rdep": "rate dependency",
    "seq": "sequence enforcer",
    "mutex": "mutual exclusion",
    "insp": "inspection module",
}
_DYNAMIC_TYPE = re.compile(rf"[0-9]*({'|'.join(_DYNAMIC)})(?![a-z])")
_PER_HOUR = "The Galileo file states no unit of time. The import read its rates as per hour."


def read_galileo(files: Sequence[TextFile]) -> tuple[Model, list[str]]:
    reader = _Reader()
    for file in files:
        for statement in statements(file):
            reader.take(statement)
            require_nodes(len(reader.nodes), file.name)
    if reader.top is None:
        reader.problems.append(Place(files[0].name, 1).problem("The file names no toplevel."))
    header = {"format": FORMAT, "cautions": [_PER_HOUR] if "lambda" in reader.used else []}
    try:
        model = parse_model(header | {"top": reader.top, "nodes": reader.nodes})
    except InvalidInputError as error:
        for one in error.problems:
            place = reader.places.get(one.node, Place(files[0].name, 1))
            reader.problems.append(place.problem(one.message, one.node, one.field))
    if reader.problems:
        order = {file.name: position for position, file in enumerate(files)}
        raise InvalidInputError(sorted(reader.problems, key=lambda p: (order[p.file], p.line or 0)))
    return model, list(_notes(reader.used))


class _Reader:
    def __init__(self) -> None:
        self.top: str | None = None
        self.nodes: list[dict[str, Any]] = []
        self.places: dict[str | None, Place] = {}
        """Where each node is defined, and under None where the top is named."""
        self.problems: list[Problem] = []
        self.used: set[str] = set()
        """The attributes that some event has, with a value other than 0."""

    def take(self, statement: Statement) -> None:
        (first, *rest), self._place = statement
        keyword = first.text.lower() if first.kind == "word" else ""
        if keyword == "toplevel":
            self._take_top(rest)
        elif keyword == "param" and len(rest) == 1:
            self._refuse(f"The parameter {quoted(rest[0].text)} has no value. Write numbers.")
        elif first.kind == "sign" or not first.text:
            self._refuse("A statement starts with toplevel or with a name.")
        elif first.text in self.places:
            cause = f"duplicate id; it is already defined in {self.places[first.text]}."
            self._refuse(cause, first.text)
        else:
            self.places[first.text] = self._place
            # A refused node stays as a draft, so that its uses cause no further errors.
            self.nodes.append({"id": first.text, "kind": "event"} | self._node(first.text, rest))

    def _take_top(self, names: list[Token]) -> None:
        if self.top is not None:
            self._refuse(f"The toplevel is already named in {self.places[None]}.")
            return
        if len(names) != 1:
            self._refuse('The toplevel is one name. Is a ";" missing?')
        if names:
            self.top, self.places[None] = names[0].text, self._place

    def _node(self, name: str, tokens: list[Token]) -> dict[str, Any]:
        if not tokens:
            self._refuse("it needs a type of gate, or lambda or prob.", name)
        elif dynamic := _DYNAMIC_TYPE.match(tokens[0].text.lower()):
            self._refuse(
                f"{quoted(tokens[0].text)} ({_DYNAMIC[dynamic[1]]}) is a dynamic gate. "
                "Alphacut analyses the static ones: and, or, and votes such as 2of3.",
                name,
            )
        elif tokens[1:2] != [Token("sign", "=")]:
            return self._gate(name, tokens[0].text, tokens[1:])
        else:
            values, causes = events.attributes(tokens)
            for cause in causes:
                self._refuse(cause, name)
            if not causes:
                self.used.update(key for key, value in values.items() if value)
                return {"probability": events.probability(values)}
        return {}

    def _gate(self, name: str, kind: str, tokens: list[Token]) -> dict[str, Any]:
        logic, inputs = kind.lower(), [token.text for token in tokens]
        vote = _VOTE.fullmatch(logic)
        if not vote and logic not in ("and", "or"):
            self._refuse(f"{quoted(kind)} is not a gate: use and, or, 2of3 or vot2.", name)
        elif not inputs:
            self._refuse("the gate has no inputs.", name)
        elif any(token.kind == "sign" for token in tokens):
            self._refuse('its inputs hold a "=". Is a ";" missing?', name)
        elif not vote:
            return {"kind": "gate", "logic": logic, "inputs": list(dict.fromkeys(inputs))}
        elif vote[3] and int(vote[3]) != len(inputs):
            self._refuse(f"it is a {logic} gate, but has {counted(len(inputs), 'input')}.", name)
        else:
            least = int(vote[1] or vote[2])
            return {"kind": "gate", "logic": "atleast", "min": least, "inputs": inputs}
        return {}

    def _refuse(self, cause: str, node: str | None = None) -> None:
        message = f"Node {quoted(node)}: {cause}" if node else cause
        self.problems.append(self._place.problem(message, node))


def _notes(used: set[str]) -> Iterator[str]:
    if "lambda" in used:
        yield (
            "Galileo states no unit of time and no mission time. Rates are read as per hour, and "
            f"act for {DEFAULT_MISSION_TIME:g} hours unless you set another mission time."
        )
    if "repair" in used:
        yield (
            "With repair, a result is the unavailability at the mission time, and not the "
            "probability of any failure until then."
        )
    if "dorm" in used:
        yield "Dormancy factors (dorm) are left out: they act only under spare gates."
