"""What the three panes of the workspace show."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from cachetools import LRUCache, cached
from pydantic import BaseModel

from app.drawing.tree import TreeView, draw_tree
from app.drawing.unfolding import Occurrence, unfold
from app.errors import Problem
from app.model.document import Model
from app.model.graph import shortest_path
from app.model.nodes import Node
from app.model.problems import problems
from app.model.snapshot import Snapshot
from app.services.models import OpenModel

_CACHED_CHARACTERS = 8_000_000


class Framing(BaseModel):
    """The part of the model that a visitor is looking at."""

    root: str | None = None
    node: str | None = None
    """The selected one."""
    reveal: str | None = None
    expanded: frozenset[str] = frozenset()
    collapsed: frozenset[str] = frozenset()
    lit: tuple[str, ...] = ()
    """The events of a cut set or a path set."""
    lit_as: Literal["failed", "ok"] = "failed"
    seen: int | None = None
    """The revision whose ids these are."""

    def carried(self, earlier: Snapshot, later: Snapshot) -> "Framing":
        """The same part of a later revision, in which nodes may have other ids or be gone."""

        def now(node_id: str | None) -> str | None:
            # A node that the visitor has just made is not in the revision that they saw.
            if node_id is not None and node_id in earlier.keys:
                return later.id_of(node_id, earlier)
            return node_id if node_id in later.keys else None

        return Framing(
            root=now(self.root),
            node=now(self.node),
            reveal=now(self.reveal),
            expanded=frozenset(filter(None, map(now, self.expanded))),
            collapsed=frozenset(filter(None, map(now, self.collapsed))),
            lit=tuple(dict.fromkeys(filter(None, map(now, self.lit)))),
            lit_as=self.lit_as,
        )


@dataclass(frozen=True)
class Workspace:
    opened: OpenModel
    framing: Framing

    @property
    def model(self) -> Model:
        return self.opened.model

    @property
    def root(self) -> Node | None:
        return self.model.by_id.get(self.framing.root or "")

    @property
    def selected(self) -> Node | None:
        return self.model.by_id.get(self.framing.node or "")

    @cached_property
    def view(self) -> TreeView:
        framing = self.framing
        folds = framing.expanded, framing.collapsed, framing.reveal
        return TreeView(framing.root, *folds, lit=frozenset(framing.lit), lit_as=framing.lit_as)

    @property
    def diagram(self) -> str:
        return _diagram(self.opened, self.view)

    @property
    def outline(self) -> Iterator[tuple[int, Occurrence]]:
        """The nodes of the diagram with their levels, depth first."""
        stack = [(1, tree) for tree in reversed(unfold(self.model, self.view))]
        while stack:
            level, occurrence = stack.pop()
            yield level, occurrence
            stack += [(level + 1, child) for child in reversed(occurrence.children)]

    @property
    def crumbs(self) -> list[Node]:
        """The way from the top down to the gate that is open as a page."""
        if self.root is None:
            return []
        top = self.model.top or self.root.id
        path = shortest_path(self.model.inputs, top, self.root.id) or [self.root.id]
        return [self.model.by_id[node_id] for node_id in path]

    @cached_property
    def problems(self) -> list[Problem]:
        return problems(self.model)


@cached(
    LRUCache(_CACHED_CHARACTERS, getsizeof=len),
    key=lambda opened, view: (opened.digest, view),
    condition=threading.Condition(),
)
def _diagram(opened: OpenModel, view: TreeView) -> str:
    """Remembered, since after an edit the whole team asks for it at once."""
    return draw_tree(opened.model, view)
