"""What Alphacut does not analyse: noted if no tree's figure depends on it, and else refused."""

from app.errors import quoted
from app.formats import numerals
from app.formats.openpsa.descriptions import DESCRIPTIONS
from app.formats.openpsa.findings import Findings
from app.formats.xml_text import Element

_EVENT_TREE_LAYER = {
    "define-event-tree": "event tree",
    "define-initiating-event": "initiating event",
    "define-initiating-event-group": "initiating event group",
    "define-consequence": "consequence",
    "define-consequence-group": "consequence group",
    "define-rule": "rule",
}
_EXTERNAL = {
    "define-extern-library": "external library",
    "define-extern-function": "external function",
}
_WITHOUT_EVENT_TREES = (
    "Results are those of the fault trees alone, with house events and parameters as defined. "
    "The import left out these event trees and what belongs to them"
)
_NEVER_IN_EVENT_TREES = ("define-substitution", "define-alignment", "define-CCF-group")


def leave_out(element: Element, findings: Findings, *, is_timed: bool) -> None:
    """`is_timed` says whether any expression uses the mission time."""
    tag, name = element.tag, quoted(element.attributes.get("name", ""))
    if tag in _EVENT_TREE_LAYER:
        _event_tree(element, f"{_EVENT_TREE_LAYER[tag]} {name}", findings)
    elif tag in ("define-alignment", "define-mission"):
        _alignment(element, f"alignment {name}", findings, is_timed)
    elif tag == "define-substitution":
        findings.refuse(
            element,
            f"the substitution {name} is not analysed, and would change the result. "
            "Remove it to analyse the tree without it.",
        )
    elif tag in _EXTERNAL:
        cause = f"the {_EXTERNAL[tag]} {name} is refused: a model cannot run outside code."
        findings.refuse(element, cause)
    else:
        findings.refuse(element, f"{element.shown} is not an element of Open-PSA in this place.")


def _event_tree(element: Element, subject: str, findings: Findings) -> None:
    """What it sets holds along its sequences, and not for a fault tree that is analysed alone."""
    message = f"The {subject} is left out: results are those of the fault trees alone."
    inner = list(element.walk())
    for misplaced in (one for one in inner if one.tag in _NEVER_IN_EVENT_TREES):
        findings.refuse(misplaced, f"the {subject} cannot hold {misplaced.shown}.")
    if any(one.tag.startswith("set-") for one in inner):
        message += " What it sets for its sequences is not applied."
    findings.caution(element, message, _WITHOUT_EVENT_TREES, element.attributes.get("name", ""))


def _alignment(element: Element, subject: str, findings: Findings, is_timed: bool) -> None:
    """A phase has its own house events, and its fraction of the mission time."""
    phases = [child for child in element.children if child.tag not in DESCRIPTIONS]
    steps = [step for phase in phases for step in phase.children if step.tag not in DESCRIPTIONS]
    fractions = [findings.attribute(one, "time-fraction", numerals.decimal) for one in phases]
    if steps or (is_timed and any(fraction != 1 for fraction in fractions)):
        cause = f"its {steps[0].shown}" if steps else "its phases' shorter mission times"
        findings.refuse(
            element,
            f"the {subject} is not analysed, and {cause} would change the result. "
            "Remove it to analyse the tree as it is defined.",
        )
    else:
        findings.note(element, f"The {subject} is left out: its phases change nothing.")
