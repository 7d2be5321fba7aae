"""The errors a user can cause. Anything else that is raised is a defect."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing to mend. The message names its place; the other fields let a page link to it."""

    message: str
    node: str | None = None
    field: str | None = None
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = [self.file or "", f"line {self.line}" if self.line else ""]
        prefix = ", ".join(part for part in place if part)
        return f"{prefix}: {self.message}" if prefix else self.message


class AlphacutError(Exception):
    """Base of all errors that are shown to the user as they stand."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InvalidInputError(AlphacutError):
    """A file, a form or an option is wrong."""


class IncompleteModelError(InvalidInputError):
    """A draft lacks a part that the analysis needs."""


class ImpossibleEvidenceError(InvalidInputError):
    """The evidence has probability 0 in the model."""


class LimitError(AlphacutError):
    """The work would pass a stated limit of size, time or memory."""


class UnauthenticatedError(AlphacutError):
    """The caller has not shown who they are."""


class ForbiddenError(AlphacutError):
    """The caller may see the thing, but not do this to it."""


class NotFoundError(AlphacutError):
    """The thing does not exist, or the caller may not see it."""


class ConflictError(AlphacutError):
    """The request does not fit the present state of the thing."""


class StaleRevisionError(AlphacutError):
    """The request was made against a revision that is no longer the latest."""


class ThrottledError(AlphacutError):
    """Too much was asked in a short time. It may be asked again in `retry_after` seconds."""

    def __init__(self, problems: str | Problem | Iterable[Problem], retry_after: int = 60) -> None:
        super().__init__(problems)
        self.retry_after = retry_after


class UnavailableError(AlphacutError):
    """Something the server needs, such as its database or its port, cannot be had."""


class WorkFailedError(AlphacutError):
    """A job crashed on the server, whose log has the cause."""


def quoted(text: str, limit: int = 80) -> str:
    """A user's text as it stands in a message: on one line, in quotes, and cut if very long.

    >>> print(quoted("pump\\n1"))
    "pump\\n1"
    """
    shown = text if len(text) <= limit else text[: limit - 1] + "…"
    return '"' + "".join(_visible(character) for character in shown) + '"'


def listed(names: Iterable[str], most: int = 12) -> str:
    """
    >>> print(listed(["a", "b", "c"], most=2))
    "a", "b" and 1 more
    """
    whole = list(names)
    more = f" and {len(whole) - most:,} more" if len(whole) > most else ""
    return ", ".join(map(quoted, whole[:most])) + more


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(2000, "row")
    ('1 row', '2,000 rows')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _visible(character: str) -> str:
    code = ord(character)
    unprintable = code < 0x20 or 0x7F <= code < 0xA0 or 0xD800 <= code < 0xE000
    return character.encode("unicode_escape").decode() if unprintable else character
