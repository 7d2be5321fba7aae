"""JSON, read strictly: what Python's parser would pass over in silence is a flaw with a line."""

import json
import math
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from app.errors import quoted
from app.formats.numerals import underflow_cause, underflows
from app.formats.text import TextFile
from app.model.fields import is_storable

MAX_DEPTH = 64

Path = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""

_TOKEN = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}\[\],]|[^\s{}\[\],:"]+')
_UNSTORABLE_ESCAPE = re.compile(r"\\u(0000|[dD][89a-fA-F])")
TOO_DEEP = f"The JSON is nested more than {MAX_DEPTH} levels deep."


@dataclass(frozen=True)
class Flaw:
    path: Path
    line: int
    cause: str
    hidden: bool
    """Whether the parsed data shows no trace of it, so that no later check can find it."""


@dataclass
class Survey:
    lines: dict[Path, int] = field(default_factory=dict)
    """Where each value of the outer two levels starts."""
    flaws: list[Flaw] = field(default_factory=list)


class JsonDocument:
    """Parsed JSON. Lines cost a second, slow pass, which is made only when something is wrong."""

    def __init__(self, file: TextFile) -> None:
        self.file = file
        self._suspect = _UNSTORABLE_ESCAPE.search(file.text) is not None
        try:
            self.data: Any = json.loads(
                file.text,
                object_pairs_hook=self._object,
                parse_float=self._float,
                parse_constant=self._float,
                parse_int=self._int,
            )
        except json.JSONDecodeError as error:
            raise file.error(_syntax_message(error), error.lineno) from None
        except RecursionError:
            raise file.error(TOO_DEEP) from None
        if is_too_deep(self.data):
            raise file.error(TOO_DEEP)

    @property
    def flaws(self) -> list[Flaw]:
        return self._survey.flaws if self._suspect else []

    def line(self, *path: str | int) -> int | None:
        return self._survey.lines.get(path)

    @cached_property
    def _survey(self) -> Survey:
        return _survey(self.file.text)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        self._suspect |= len(members) < len(pairs)
        return members

    def _float(self, numeral: str) -> float:
        value = float(numeral)
        if not math.isfinite(value) or (value == 0 and underflows(numeral)):
            self._suspect = True
        return value

    def _int(self, numeral: str) -> float:
        # A longer one fits no float, and int() refuses thousands of digits.
        return int(numeral) if len(numeral) < 300 else self._float(numeral)


def _syntax_message(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "The JSON ends before it is complete. The file may have been cut short."
    if rest[0] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        cause = f"no comma may come before {quoted(rest[0])}"
    elif rest.startswith(("//", "/*", "#")):
        cause = "it cannot hold comments"
    else:
        reason = error.msg.removesuffix(" at")
        found = quoted(rest.partition("\n")[0], 24)
        cause = f"{reason[0].lower()}{reason[1:]} at {found}"
    return f"The JSON is not valid at column {error.colno}: {cause}."


def is_too_deep(data: object) -> bool:
    level: list[Any] = [data] if isinstance(data, dict | list) else []
    for _ in range(MAX_DEPTH):
        members = (holder.values() if type(holder) is dict else holder for holder in level)
        level = [value for values in members for value in values if type(value) in (dict, list)]
    return bool(level)


def _survey(text: str) -> Survey:
    """Walk the tokens of text that is known to be JSON."""
    survey = Survey()
    path: list[str | int] = []
    keys: list[set[str]] = []
    line, counted = 1, 0
    for match in _TOKEN.finditer(text):
        line += text.count("\n", counted, match.start())
        counted, token = match.start(), match[1] or match[0]
        if token == ",":
            path[-1] = path[-1] + 1 if isinstance(path[-1], int) else ""
        elif token in ("}", "]"):
            del path[-1], keys[-1]
        elif match[2]:
            path[-1] = key = json.loads(token)
            if key in keys[-1]:
                cause = f"the key {quoted(key)} is given twice. Keep one."
                survey.flaws.append(Flaw(tuple(path), line, cause, hidden=True))
            keys[-1].add(key)
        elif len(path) <= 2:
            survey.lines[tuple(path)] = line
        if token in ("{", "["):
            path.append("" if token == "{" else 0)
            keys.append(set())
        elif flaw := _token_flaw(token):
            survey.flaws.append(Flaw(tuple(path), line, *flaw))
    return survey


def _token_flaw(token: str) -> tuple[str, bool] | None:
    if token[0] == '"':
        if "\\" in token and not is_storable(json.loads(token)):
            return "a text holds a NUL or a broken Unicode character.", False
    elif token[0] in "-0123456789NI":
        if underflows(token):
            return underflow_cause(token), True
        if not math.isfinite(float(token)):
            return f"{quoted(token)} is not a finite number.", False
    return None
