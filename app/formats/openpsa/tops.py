"""Which node is the top event. Open-PSA names none: any gate that feeds nothing is one."""

from collections.abc import Sequence

from app.errors import listed, quoted
from app.formats.openpsa.definitions import Definitions
from app.formats.openpsa.formulas import NodeData
from app.formats.openpsa.names import Scope
from app.formats.openpsa.vocabulary import TOP_ROLE
from app.model.graph import inputs_first

_MOST_COMPARED = 200
_CHOOSE = 'with --top, or under "Top node and failed states" in the menu of the model'


def without_stand_ins(nodes: list[NodeData], definitions: Definitions) -> list[NodeData]:
    """Without the gate that Alphacut writes above a top that is an event."""
    marked = {
        one.id
        for one in definitions.events.by_name.values()
        if one.description.marks.get("role") == TOP_ROLE and one.body and not one.body.children
    }
    if not marked:
        return nodes
    marked -= _fed(nodes)
    return [node for node in nodes if node["id"] not in marked]


def choose_top(nodes: Sequence[NodeData], definitions: Definitions) -> tuple[str | None, list[str]]:
    """With notes. Of several tops the largest is taken, so the order of the lines is no matter."""
    fed = _fed(nodes)
    tops = [node["id"] for node in nodes if node["kind"] == "gate" and node["id"] not in fed]
    if marked := _marked_top(definitions):
        others = [name for name in tops if name != marked]
        if not others and marked not in fed:
            return marked, []
        rivals = f" These gates feed nothing: {listed(others, 20)}." if others else ""
        taken = f"The top event is {quoted(marked)}, as the file marks it."
        return marked, [f"{taken}{rivals} Choose another {_CHOOSE}."]
    if len(tops) == 1:
        return tops[0], []
    if not tops:
        return None, ["The model has no gates, so it has no top event."]
    subject = f"{len(tops)} gates feed nothing: {listed(tops, 20)}."
    if largest := _largest(tops, nodes):
        taken = f"The top event is {quoted(largest)}, which has the largest tree."
        return largest, [f"{subject} {taken} Choose another {_CHOOSE}."]
    return None, [f"{subject} None is taken as the top event. Choose one {_CHOOSE}."]


def _fed(nodes: Sequence[NodeData]) -> set[str]:
    return {name for node in nodes for name in node.get("inputs", ())}


def _marked_top(definitions: Definitions) -> str | None:
    names = {own.marks["top"] for _, _, own in definitions.containers if "top" in own.marks}
    found = definitions.events.find(names.pop(), Scope()) if len(names) == 1 else None
    return found.id if found else None


def _largest(tops: Sequence[str], nodes: Sequence[NodeData]) -> str | None:
    if len(tops) > _MOST_COMPARED:
        return None
    inputs = {node["id"]: node.get("inputs", ()) for node in nodes}
    sizes = sorted((len(inputs_first(inputs, [top])), top) for top in tops)
    return sizes[-1][1] if sizes[-1][0] > sizes[-2][0] else None
