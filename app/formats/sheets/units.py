"""What a heading says of the numbers below it. Per cent is applied, and any other scale refused."""

import re

from app.elicitation.spelling import folded
from app.errors import InvalidInputError, quoted

_PERCENT = r"[%٪]|per ?cent(?:age)?s?(?![a-z])|(?<![a-z])pct(?![a-z])"
# "Upper (95%)" names a quantile, and "Load over 80 %" an event.
_PERCENTAGE = re.compile(rf"\d ?(?:{_PERCENT})")
_UNIT_INTERVAL = re.compile(r"[(\[]0 ?(?:-|to|\.{2,3}) ?1[)\]]")
_SCALED = re.compile(
    r"[^(\[]*[(\[](?:(?:in )?fits?\b|.*(?:\d|/|pp[mb]|mille|per (?!demand|cent)|success|survival"
    r"|\b(?:fpmh|log|ln|rate|frequency|annual|(?:year|hour)(?:s|ly)?)\b))"
)


def percent_in(heading: str) -> str:
    """The per cent sign, if the heading has it in any spelling.

    >>> [percent_in(text) for text in ("Low (％)", "Percentage", "Low percentile")]
    ['%', '%', '']
    """
    return "%" if re.search(_PERCENT, folded(heading)) else ""


def is_per_mille(heading: str) -> bool:
    return "‰" in heading or "‱" in heading


def require_unscaled(heading: str, *, is_name: bool = False) -> None:
    """A factor or a time would change what probabilities mean. A name's brackets hold neither."""
    plain = _UNIT_INTERVAL.sub("", folded(heading))
    if is_per_mille(plain) or _PERCENTAGE.search(plain) or (not is_name and _SCALED.match(plain)):
        raise InvalidInputError(
            f"The unit in the heading {quoted(heading)} is not understood. Give plain numbers, "
            "and take it out of the heading."
        )
