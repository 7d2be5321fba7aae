"""What a network format has no place for, kept in one property that only Alphacut reads."""

from urllib.parse import quote, unquote

from pydantic import Field, ValidationError

from app.model.fields import Name, Text, Value

KEY = "alphacut"


class Record(Value):
    """Of a node or of the network. It goes by the file's names, so that it survives edits there."""

    of: Text = ""
    """The identifier in the file. A copy made in another program has another."""
    id: Name | None = None
    label: Text = ""
    caption: Text = ""
    """The label in the file, where it had to be told apart from another node's."""
    description: Text = ""
    reference: Text = ""
    cautions: tuple[Name, ...] = ()
    states: dict[str, Name] = Field(default_factory=dict)
    """The true name of each state that has another in the file."""
    failed: tuple[str, ...] = ()
    padding: str | None = None
    """A state that never occurs, added because other programs want at least two."""
    component: bool | None = None
    top: bool = False

    def encoded(self) -> str:
        """Percent-encoded JSON, which needs no escapes in any of the formats."""
        return quote(self.model_dump_json(exclude_defaults=True), safe=":,")


def decoded(text: str) -> Record | None:
    """None if it is damaged."""
    try:
        return Record.model_validate_json(unquote(text, errors="strict")) if text else Record()
    except (ValidationError, UnicodeError):
        return None


def plain(text: str) -> str:
    """A label as every format can hold it: on one line, without quotes and markup.

    >>> plain('Valve "A";\\n 5%')
    "Valve 'A', 5%"
    """
    kept = "".join(
        character if character.isprintable() or character == "\u200c" else " " for character in text
    )
    return " ".join(kept.translate(str.maketrans('";\\', "',/")).split())
