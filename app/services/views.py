"""What services hand to pages and routes: plain records, and pages of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

Item = TypeVar("Item")


class View(BaseModel):
    model_config = ConfigDict(frozen=True, from_attributes=True, use_attribute_docstrings=True)


@dataclass(frozen=True)
class Window:
    limit: int = 50
    offset: int = 0

    def of(self, items: Sequence[Item]) -> "Page[Item]":
        shown = list(items[self.offset : self.offset + self.limit])
        return Page(items=shown, total=len(items), limit=self.limit, offset=self.offset)


EVERYTHING = Window(limit=2**31 - 1)


class Page(View, Generic[Item]):
    # Else pydantic searches all modules for the source of each `Page[…]`, which slows every start.
    model_config = ConfigDict(use_attribute_docstrings=False)

    items: list[Item]
    total: int = Field(description="How many items the whole list has.")
    limit: int
    offset: int


def page_of(
    db: Session, query: Select[*tuple[Any, ...]], window: Window, view: Callable[..., Item]
) -> Page[Item]:
    """One window of an ordered query. `view` gets the columns of each row."""
    rows = db.execute(query.limit(window.limit).offset(window.offset))
    items = [view(*row) for row in rows]
    total = len(items)
    if window.offset or total == window.limit:
        total = db.scalar(select(func.count()).select_from(query.order_by(None).subquery())) or 0
    return Page(items=items, total=total, limit=window.limit, offset=window.offset)
