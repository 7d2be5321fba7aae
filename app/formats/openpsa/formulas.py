"""The fault-tree layer: from a gate's formula to the gates of the model."""

from collections import deque
from typing import Any

from app.errors import quoted
from app.formats import numerals
from app.formats.openpsa.definitions import Definitions
from app.formats.openpsa.findings import Findings
from app.formats.openpsa.names import Definition
from app.formats.xml_text import Element

NodeData = dict[str, Any]

_EVENT_KINDS = ("gate", "basic-event", "house-event")
_REFERENCES = frozenset({"event", *_EVENT_KINDS})
_IDEMPOTENT = ("and", "or", "nand", "nor")
_CONNECTIVES = {
    **dict.fromkeys((*_IDEMPOTENT, "not", "xor", "iff", "imply"), ()),
    "atleast": ("min",),
    "cardinality": ("min", "max"),
}
"""Each with its attributes."""


class Formulas:
    """Translates one gate at a time. A nested formula becomes a gate named like `pumps/1`."""

    def __init__(self, definitions: Definitions, findings: Findings) -> None:
        self._definitions = definitions
        self._findings = findings
        self._taken = {one.id for one in definitions.events.by_name.values()}
        self.elements: dict[str, Element] = {}
        """Where each generated node comes from."""
        self.miscalled: dict[str, None] = {}
        """Events that a reference calls by another kind than they have."""

    def translate(self, gate: Definition) -> list[NodeData]:
        """The gate itself, and then the nodes generated for it."""
        self._gate = gate
        self._nodes: list[NodeData] = [gate.description.fields | {"id": gate.id}]
        self._pending: deque[tuple[NodeData, Element]] = deque()
        if gate.body is None:
            self._refuse(gate.element, "the gate has no formula.")
            self._nodes[0] |= _logic("or", [])
        else:
            self._pending.append((self._nodes[0], gate.body))
        while self._pending:
            node, formula = self._pending.popleft()
            node |= self._formula(formula)
        return self._nodes

    def _formula(self, formula: Element) -> NodeData:
        tag = formula.tag
        if tag not in _CONNECTIVES:
            return _logic("or", self._arguments([formula]))
        self._findings.check_markup(formula, _CONNECTIVES[tag], self._gate.id)
        arguments = formula.children
        if tag == "xor" and self._gate.description.marks.get("logic") == "xor":
            arguments = self._unnested(formula)
        inputs, count = self._arguments(arguments), len(arguments)
        if tag == "imply" and count != 2:
            self._refuse(formula, f"{formula.shown} takes two arguments, not {count}.")
        elif count == 0:
            self._refuse(formula, f"{formula.shown} has no arguments.")
        elif len(inputs) == count:
            return self._connective(formula, inputs)
        # The model is refused by now. What is left of the gate still serves to find cycles.
        return _logic("or", inputs)

    def _unnested(self, xor: Element) -> list[Element]:
        """The arguments of a gate that was written as nested pairs, which SCRAM insists on."""
        arguments, stack = [], [xor]
        while stack:
            if (formula := stack.pop()).tag == "xor" and formula.children:
                self._findings.check_markup(formula, (), self._gate.id)
                stack += reversed(formula.children)
            else:
                arguments.append(formula)
        return arguments if xor.children else []

    def _connective(self, formula: Element, inputs: list[str]) -> NodeData:
        match formula.tag:
            case "iff":
                return self._equivalence(formula, inputs)
            case "imply":
                return _logic("or", [self._generate(formula, _logic("not", inputs[:1])), inputs[1]])
            case "atleast" | "cardinality":
                return self._count(formula, inputs)
            case logic:
                return _logic(logic, inputs)

    def _equivalence(self, formula: Element, inputs: list[str]) -> NodeData:
        """The standard has it associative: true where an even number of arguments are false."""
        if len(inputs) > 2:
            self._findings.caution(
                formula,
                f"The <iff> of {len(inputs)} arguments in {quoted(self._gate.id)} is read as a "
                "chain, (a iff b) iff c, and not as all being equal.",
                "The import read an <iff> of over two arguments as a chain, (a iff b) iff c, in",
                self._gate.id,
            )
        odd = _logic("xor", inputs)
        return odd if len(inputs) % 2 else _logic("not", [self._generate(formula, odd)])

    def _count(self, formula: Element, inputs: list[str]) -> NodeData:
        """At least `min` of the inputs, and for a cardinality not more than `max`."""
        count, node = len(inputs), self._gate.id
        least = self._findings.attribute(formula, "min", numerals.whole, node)
        most: int | None = count
        if formula.tag == "cardinality":
            most = self._findings.attribute(formula, "max", numerals.whole, node)
        if least is None or most is None:
            return _logic("or", inputs)
        if not 0 <= least <= min(most, count):
            limit = f"its {count} arguments" if count <= most else f"max, {most}"
            self._refuse(formula, f"min is {least}, but must lie between 0 and {limit}.")
            return _logic("or", inputs)
        enough = _logic("atleast", inputs) | {"min": least}
        if most >= count:
            return enough if least else _logic("or", [self._constant(formula, True), *inputs])
        too_many = self._generate(formula, _logic("atleast", inputs) | {"min": most + 1})
        few_enough = _logic("not", [too_many])
        if least == 0:
            return few_enough
        return _logic("and", [self._generate(formula, part) for part in (enough, few_enough)])

    def _arguments(self, formulas: list[Element]) -> list[str]:
        return [name for formula in formulas if (name := self._argument(formula))]

    def _argument(self, formula: Element) -> str | None:
        if formula.tag in _REFERENCES:
            return self._reference(formula)
        if formula.tag == "constant":
            self._findings.check_markup(formula, ("value",), self._gate.id, leaf=True)
            value = self._findings.attribute(formula, "value", numerals.boolean, self._gate.id)
            return self._constant(formula, bool(value))
        if formula.tag not in _CONNECTIVES:
            self._refuse(formula, f"{formula.shown} is not a formula of Open-PSA.")
            return None
        node_id = self._generate(formula, {"kind": "gate"})
        self._pending.append((self._nodes[-1], formula))
        return node_id

    def _reference(self, reference: Element) -> str | None:
        if len(reference.attributes) == 1 and not reference.children and not reference.text:
            # Most of a large file is such plain references, which need none of the checks below.
            event = self._definitions.events.plainly(reference.attributes.get("name"))
            if event is not None and reference.tag in ("event", event.kind):
                return event.id
        untyped = reference.tag == "event"
        attributes = ("name", "type") if untyped else ("name",)
        self._findings.check_markup(reference, attributes, self._gate.id, leaf=True)
        name = self._findings.attribute(reference, "name", str.strip, self._gate.id)
        if name is None:
            return None
        kind = (reference.attributes.get("type", "").strip() or None) if untyped else reference.tag
        if kind is not None and kind not in _EVENT_KINDS:
            self._refuse(reference, f"{quoted(kind)} is not a type of event.")
        event = self._definitions.events.find(name, self._gate.scope, kind)
        if event is None:
            cause = f"unknown input {quoted(name)}; no file given defines it in this scope."
            self._refuse(reference, cause)
            return None
        if kind not in (None, event.kind):
            self.miscalled[event.id] = None
        return event.id

    def _constant(self, formula: Element, value: bool) -> str:
        switch = {"kind": "event", "event_type": "house", "probability": float(value)}
        return self._generate(formula, switch | {"label": f"Always {str(value).lower()}"})

    def _generate(self, formula: Element, data: NodeData) -> str:
        node_id = f"{self._gate.id}/{len(self._nodes)}"
        while node_id in self._taken:
            node_id += "'"
        self._taken.add(node_id)
        self.elements[node_id] = formula
        self._nodes.append({"id": node_id, **data})
        return node_id

    def _refuse(self, element: Element, cause: str) -> None:
        self._findings.refuse(element, cause, self._gate.id)


def _logic(logic: str, inputs: list[str]) -> NodeData:
    kept = list(dict.fromkeys(inputs)) if logic in _IDEMPOTENT else inputs
    return {"kind": "gate", "logic": logic, "inputs": kept}
