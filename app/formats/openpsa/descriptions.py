"""Labels and attributes, and among those the marks that Alphacut's own files carry."""

import json
from dataclasses import dataclass, field
from typing import Any

from app.errors import quoted
from app.formats.openpsa.findings import Findings
from app.formats.openpsa.vocabulary import MARK, one_line
from app.formats.xml_text import Element

DESCRIPTIONS = ("label", "attributes")
_MARKS: dict[str, type] = {
    **dict.fromkeys(("id", "name", "top", "role", "logic", "unit"), str),
    **dict.fromkeys(("label", "description", "reference", "component"), str),
    **dict.fromkeys(("attributes", "cautions"), list),
    "members": dict,
}


@dataclass(slots=True)
class Description:
    fields: dict[str, Any] = field(default_factory=dict)
    """Keys of the model file."""
    marks: dict[str, Any] = field(default_factory=dict)


def describe(holder: Element, findings: Findings) -> Description:
    found = Description()
    parts = [child for child in holder.children if child.tag in DESCRIPTIONS]
    if not parts:
        return found
    attributes: list[Any] = []
    for part in parts:
        for child in part.children:
            if part.tag == "label" or child.tag != "attribute":
                findings.refuse(child, f"{part.shown} cannot hold {child.shown}.")
            else:
                attributes += _attribute(child, found.marks, findings)
    label = one_line(" ".join(part.text for part in parts if part.tag == "label"))
    # Another program may have changed the label, and not its exact copy.
    exact = found.marks.get("label", "")
    found.fields["label"] = exact if one_line(exact) == label else label
    found.fields["attributes"] = attributes + found.marks.get("attributes", [])
    found.fields |= {k: found.marks[k] for k in ("description", "reference") if k in found.marks}
    if "component" in found.marks:
        found.fields["component"] = found.marks["component"] == "true"
    return found


def _attribute(element: Element, marks: dict[str, Any], findings: Findings) -> list[dict[str, str]]:
    """A mark goes to `marks`, and any other attribute is returned."""
    findings.check_markup(element, ("name", "value", "type"), leaf=True)
    name = findings.attribute(element, "name", str.strip)
    if name is None:
        return []
    text, key = element.attributes.get("value", ""), name.removeprefix(MARK)
    if not name.startswith(MARK) or key not in _MARKS:
        return [{"name": name, "value": text, "type": element.attributes.get("type", "")}]
    try:
        value = json.loads(text) if _MARKS[key] is not str or text.startswith('"') else text
    except (ValueError, RecursionError):
        value = None
    if isinstance(value, _MARKS[key]):
        # Included files can bring several lists to one holder.
        marks[key] = [*marks.get(key, ()), *value] if isinstance(value, list) else value
    else:
        findings.refuse(element, f"the attribute {quoted(name)} is damaged. Remove it.")
    return []
