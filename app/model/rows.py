"""The rows of a table: their size limit, and entries that are more than a number."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, TypeGuard

from pydantic import Discriminator, Tag

from app.fuzzy import onisawa
from app.model.fields import Name, Probability, Value
from app.model.quantities import plain_rate
from app.model.sources import Exponential, Fuzzy, Possibility, Range, source_type

MAX_TABLE_CELLS = 2**20
"""The most entries, rows times states, in one table."""

REST: Literal["rest"] = "rest"
"""The entry that takes what the others of its row leave."""

Described = Fuzzy | Range | Exponential | Possibility


class Share(Value):
    """A fixed part of another entry of the row, which keeps what its shares leave."""

    type: Literal["share"]
    of: Name
    """The state whose entry is divided: a source, or the rest."""
    share: Probability


def _entry_type(value: object) -> str | None:
    return REST if value == REST else source_type(value)


Entry = Annotated[
    Annotated[Probability, Tag("number")]
    | Annotated[Literal["rest"], Tag("rest")]
    | Annotated[Share, Tag("share")]
    | Annotated[Fuzzy, Tag("fuzzy")]
    | Annotated[Range, Tag("range")]
    | Annotated[Exponential, Tag("exponential")]
    | Annotated[Possibility, Tag("possibility")],
    Discriminator(
        _entry_type,
        custom_error_type="entry",
        custom_error_message='must be a number without quotes, "rest", or an object whose type is '
        "fuzzy, range, exponential, possibility or share",
    ),
]
Row = tuple[Entry, ...]
Distribution = tuple[Probability, ...]


def is_plain(row: Sequence[Entry]) -> TypeGuard[Sequence[float]]:
    """Whether the row holds numbers only."""
    return {float, int}.issuperset(map(type, row))


def upper_end(source: Described) -> float:
    """The most that a source can be, at any α and any mission time."""
    match source:
        case Fuzzy():
            return source.points[-1]
        case Range():
            return source.high
        case Exponential():
            return float(plain_rate(source) != 0)
        case Possibility():
            return onisawa.probability(max(source.points[-1], source.score))


def oversize(input_states: Iterable[int], states: int) -> str | None:
    """Why a table over inputs with so many states each is too large, if it is."""
    cells = states * math.prod(input_states)
    if cells <= MAX_TABLE_CELLS:
        return None
    count = f"{cells:,}" if cells < 10**15 else "over 10^15"
    return (
        f"its full table would have {count} entries, and the limit is {MAX_TABLE_CELLS:,}. "
        "Group some inputs under a node of their own, or use a noisy gate."
    )
