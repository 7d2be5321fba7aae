"""What a reading has to say: problems, which refuse the model, and notes, which go with it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import TypeVar

from app.errors import Problem, listed, quoted
from app.formats.numerals import NumeralError
from app.formats.xml_text import Element

_Value = TypeVar("_Value")


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _cautions: dict[str, dict[str, None]] = field(default_factory=dict)
    """For each topic, the names that it concerns."""

    def refuse(self, element: Element, cause: str, node: str | None = None) -> None:
        message = f"Node {quoted(node)}: {cause}" if node else cause[0].upper() + cause[1:]
        self.problems.append(element.place.problem(message, node))

    def note(self, element: Element, message: str) -> None:
        self.notes.append(str(element.place.problem(message)))

    def caution(self, element: Element, message: str, topic: str, name: str) -> None:
        """A note on something that can change a figure. The model keeps its topic and name."""
        self.note(element, message)
        self._cautions.setdefault(topic, {})[name] = None

    @property
    def cautions(self) -> list[str]:
        """One for each topic, since every result repeats them."""
        return [f"{topic}: {listed(names, 8)}." for topic, names in self._cautions.items()]

    def check_markup(
        self,
        element: Element,
        attributes: Collection[str] = (),
        node: str | None = None,
        *,
        leaf: bool = False,
    ) -> None:
        """Refuse whatever the reader would pass over: it may have been meant to count."""
        for name in element.attributes:
            if name not in attributes:
                cause = f"{element.shown} has the unknown attribute {quoted(name)}."
                self.refuse(element, cause, node)
        if element.text:
            cause = f"{element.shown} holds the stray text {quoted(element.text, 30)}."
            self.refuse(element, cause, node)
        if leaf and element.children:
            child = element.children[0]
            self.refuse(child, f"{element.shown} cannot hold {child.shown}.", node)

    def attribute(
        self, element: Element, name: str, parse: Callable[[str], _Value], node: str | None = None
    ) -> _Value | None:
        """The value of an attribute that must be there, or None after a refusal."""
        text = element.attributes.get(name, "")
        if not text.strip():
            self.refuse(element, f"{element.shown} needs the attribute {quoted(name)}.", node)
            return None
        try:
            return parse(text)
        except NumeralError as error:
            self.refuse(element, str(error), node)
            return None
