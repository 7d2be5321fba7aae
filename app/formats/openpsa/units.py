"""Units. As in SCRAM none is converted, so a use that would need it is refused or pointed out."""

from collections.abc import Sequence

from app.errors import quoted
from app.formats.openpsa.findings import Findings
from app.formats.openpsa.names import Definition
from app.formats.openpsa.vocabulary import HOUR_UNITS, OTHER_TIME_UNITS, PLAIN_UNITS
from app.formats.xml_text import Element

_TIME_BASES = {"hours": "h", "hours-1": "h", "years": "y", "years-1": "y", "fit": "1e9 h"}


def stated(element: Element) -> str:
    return element.attributes.get("unit", "").strip()


def declared(parameter: Definition, findings: Findings) -> str:
    _caution(parameter.element, parameter, findings)
    return stated(parameter.element) or parameter.description.marks.get("unit", "")


def mismatch(reference: Element, parameter: Definition | None, findings: Findings) -> str | None:
    """Why the reference cannot ask for its unit. Without a parameter it is the mission time."""
    asked, own = stated(reference), stated(parameter.element) if parameter else "hours"
    if asked and own and asked != own:
        subject = f"the parameter {quoted(parameter.id)}" if parameter else "the mission time"
        return f"{subject} is in {quoted(own)}, not in {quoted(asked)}. No unit is converted."
    if parameter and not own:
        _caution(reference, parameter, findings)
    return None


def not_a_probability(reference: Element, unit: str) -> str | None:
    if unit not in (*HOUR_UNITS, *OTHER_TIME_UNITS):
        return None
    name = quoted(reference.attributes["name"])
    return f"the parameter {name} has the unit {quoted(unit)}, so it is not a probability."


def mixed(function: Element, units: Sequence[str]) -> str | None:
    """Why a law's or a deviate's arguments, in these units, do not fit together."""
    by_base = {_TIME_BASES[unit]: unit for unit in units if unit in _TIME_BASES}
    if len(by_base) < 2:
        return None
    return (
        f"{function.shown} mixes the units {' and '.join(map(quoted, by_base.values()))}, and no "
        "unit is converted. Give rates per hour and times in hours, or convert with <mul> or <div>."
    )


def _caution(element: Element, parameter: Definition, findings: Findings) -> None:
    if (unit := stated(element)) not in ("", *PLAIN_UNITS, *HOUR_UNITS):
        findings.caution(
            parameter.element,
            f"The unit {quoted(unit)} of the parameter {quoted(parameter.id)} is not converted: "
            "its number is used as it stands, as in SCRAM. The mission time is in hours.",
            f"The import converted no unit, and laws compute in hours. The numbers of these "
            f"parameters, in {quoted(unit) if unit in OTHER_TIME_UNITS else 'unknown units'}, "
            "are used as they stand",
            parameter.id,
        )
