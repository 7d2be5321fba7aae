"""Lets work in a child leave what it has so far, in case it is then stopped at a limit."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from app.errors import LimitError

Fallback = Callable[[LimitError], Any]
"""Gives the call's value in place of this error. It runs in the parent, so it must pickle."""

sender: ContextVar[Callable[[Fallback], None] | None] = ContextVar("sender", default=None)


def offer(fallback: Fallback) -> None:
    """The latest counts. Outside a child nothing stops the work, and this does nothing."""
    if send := sender.get():
        send(fallback)
