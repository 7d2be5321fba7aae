"""From a common-cause group of Open-PSA to one of the model."""

from typing import Any

from app.errors import quoted
from app.formats import numerals
from app.formats.openpsa.descriptions import DESCRIPTIONS
from app.formats.openpsa.expressions import Expressions
from app.formats.openpsa.findings import Findings
from app.formats.openpsa.names import Definition
from app.formats.openpsa.vocabulary import GROUP_MODELS, first_level
from app.formats.xml_text import Element


class Groups:
    def __init__(self, expressions: Expressions, findings: Findings) -> None:
        self._expressions = expressions
        self._findings = findings

    def translate(self, group: Definition, members: list[str]) -> dict[str, Any]:
        self._group = group
        name = self._findings.attribute(group.element, "model", str.strip)
        if name is not None and name not in GROUP_MODELS:
            known = ", ".join(GROUP_MODELS)
            self._refuse(group.element, f"its model is {quoted(name)}, and none of {known}.")
        distributions, factors = self._parts()
        data = {"id": group.id, "model": GROUP_MODELS.get(name or "", "mgl"), "members": members}
        if len(members) < 2:
            self._refuse(group.element, f"it needs two members or more, and has {len(members)}.")
        elif len(distributions) != 1 or not factors:
            self._refuse(group.element, "it needs one <distribution>, and a <factor> or more.")
        elif name in GROUP_MODELS:
            data["probability"] = self._value(distributions[0])
            data["factors"] = self._factors(factors, GROUP_MODELS[name], len(members))
        return group.description.fields | data

    def _parts(self) -> tuple[list[Element], list[Element]]:
        distributions, factors = [], []
        for child in self._group.element.children:
            if child.tag in DESCRIPTIONS:
                continue
            if child.tag in ("members", "distribution", "factors"):
                self._findings.check_markup(child)
            if child.tag == "distribution":
                distributions.append(child)
            elif child.tag != "members":
                for factor in child.children if child.tag == "factors" else [child]:
                    if factor.tag == "factor":
                        factors.append(factor)
                    else:
                        self._refuse(factor, f"{factor.shown} has no place in it.")
        return distributions, factors

    def _factors(self, factors: list[Element], model: str, count: int) -> list[Any]:
        """A factor without a level follows the one before it. A level without a factor has 0."""
        first = first_level(model, count)
        values: dict[int, Any] = {}
        level = first - 1
        for factor in factors:
            self._findings.check_markup(factor, ("level",))
            stated = None
            if "level" in factor.attributes:
                stated = self._findings.attribute(factor, "level", numerals.whole)
            # Some programs number β as the MGL model does.
            is_beta = model == "beta_factor" and stated == 2
            level = count if is_beta else level + 1 if stated is None else stated
            if level in values:
                self._refuse(factor, f"it has two factors of level {level}.")
            elif not first <= level <= count:
                levels = f"the levels {first} to {count}" if first < count else f"the level {count}"
                self._refuse(factor, f"its model and {count} members have {levels}, not {level}.")
            else:
                values[level] = self._value(factor)
        if skipped := [k for k in range(first, max(values, default=0)) if k not in values]:
            subject = f"The group {quoted(self._group.id)} has no factor of level {skipped[0]}"
            self._findings.caution(
                self._group.element,
                f"{subject}, which is read as 0.",
                "The import took 0 for a missing factor in these common-cause groups",
                self._group.id,
            )
        return [values.get(k, 0.0) for k in range(first, count + 1)]

    def _value(self, holder: Element) -> Any:
        if len(holder.children) != 1:
            self._refuse(holder, f"{holder.shown} holds one expression.")
            return None
        return self._expressions.probability(holder.children[0], self._group)

    def _refuse(self, element: Element, cause: str) -> None:
        self._findings.refuse(element, f"Group {quoted(self._group.id)}: {cause}")
