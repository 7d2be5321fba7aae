"""A layered layout of a directed graph by Graphviz, from sizes and arrows alone."""

import threading
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from app.model.graph import inputs_first

Point = tuple[float, float]
Arrow = tuple[int, int]
"""From one node to another, by their positions."""

_POINTS_PER_INCH = 72
_QUICK_ABOVE = 600
_FAN = 4
_ROW_GAP, _COLUMN_GAP = 64, 22
# Graphviz keeps its state in globals.
_GRAPHVIZ = threading.Lock()


class Route(NamedTuple):
    curve: tuple[Point, ...]
    """A start, and three points for each cubic Bézier piece."""
    tip: Point


class Layout(NamedTuple):
    width: float
    height: float
    corners: tuple[Point, ...]
    routes: tuple[Route, ...]


def effort(count: int, arrows: Sequence[Arrow]) -> int:
    """The nodes, and the layers that each arrow crosses: the size of what Graphviz orders."""
    levels = _levels(count, arrows)
    return count + sum(abs(levels[head] - levels[tail]) for tail, head in arrows)


def _levels(count: int, arrows: Sequence[Arrow]) -> list[int]:
    """Roughly the layers that Graphviz will choose."""
    causes: dict[str, list[str]] = {str(node): [] for node in range(count)}
    effects: dict[str, list[str]] = {name: [] for name in causes}
    for tail, head in arrows:
        causes[str(head)].append(str(tail))
        effects[str(tail)].append(str(head))
    order, levels = inputs_first(causes, causes), dict[str, int]()
    for name in order:
        levels[name] = max((levels.get(cause, 0) + 1 for cause in causes[name]), default=0)
    for name in reversed(order):
        levels[name] = min((levels[one] - 1 for one in effects[name]), default=levels[name])
    return [levels[name] for name in causes]


@lru_cache(maxsize=128)
def lay_out(sizes: tuple[tuple[int, int], ...], arrows: tuple[Arrow, ...]) -> Layout:
    """In pixels, y downwards. No text of a user reaches Graphviz."""
    try:
        import pygraphviz
    except ImportError:
        # Its wheel needs GLib and X11 from the system, which a bare server lacks.
        return _in_rows(sizes, arrows)

    with _GRAPHVIZ:
        graph = pygraphviz.AGraph(string=_source(sizes, arrows))
        try:
            graph.layout(prog="dot")
            return _read(graph, sizes, arrows)
        finally:
            graph.close()


def _in_rows(sizes: Sequence[tuple[int, int]], arrows: Sequence[Arrow]) -> Layout:
    """Without Graphviz: centred rows, and straight arrows that may pass behind a card."""
    rows: dict[int, list[int]] = defaultdict(list)
    for node, level in enumerate(_levels(len(sizes), arrows)):
        rows[level].append(node)
    step = max(width for width, _ in sizes) + _COLUMN_GAP
    widest, top = max(map(len, rows.values())), 0
    corners: list[Point] = [(0, 0)] * len(sizes)
    for _, row in sorted(rows.items()):
        for place, node in enumerate(row):
            corners[node] = (2 * place + widest - len(row)) * step // 2, top
        top += max(sizes[node][1] for node in row) + _ROW_GAP
    middles = [(x + w / 2, y + h / 2) for (x, y), (w, h) in zip(corners, sizes, strict=True)]
    routes = tuple(_straight(middles, sizes, arrow) for arrow in arrows)
    return Layout(widest * step - _COLUMN_GAP, top - _ROW_GAP, tuple(corners), routes)


def _straight(middles: Sequence[Point], sizes: Sequence[tuple[int, int]], arrow: Arrow) -> Route:
    tail, head = arrow
    start = middles[tail][0], middles[tail][1] + sizes[tail][1] / 2
    tip = middles[head][0], middles[head][1] - sizes[head][1] / 2
    return Route((start, start, (tip[0], tip[1] - 9), (tip[0], tip[1] - 9)), tip)


def _source(sizes: Sequence[tuple[int, int]], arrows: Sequence[Arrow]) -> str:
    is_large = effort(len(sizes), arrows) > _QUICK_ABOVE
    search = "mclimit=0.3 nslimit=1 splines=polyline" if is_large else "mclimit=4 nslimit=20"
    gap = 0.9 if len(arrows) > 1.5 * len(sizes) else 0.6
    lines = [
        f"graph [nodesep=0.3 ranksep={gap} {search}]",
        'node [shape=box fixedsize=true label=""]',
        "edge [arrowsize=0.9]",
    ]
    lines += (
        f"{node} [width={width / _POINTS_PER_INCH} height={height / _POINTS_PER_INCH}]"
        for node, (width, height) in enumerate(sizes)
    )
    lengths = _staggered(len(sizes), arrows)
    lines += (f"{tail} -> {head} [minlen={lengths.get((tail, head), 1)}]" for tail, head in arrows)
    # Nodes without arrows would form one endless row.
    joined = {node for arrow in arrows for node in arrow}
    loose = [node for node in range(len(sizes)) if node not in joined]
    columns = max(_FAN, round(len(loose) ** 0.5))
    lines += (f"{a} -> {b} [style=invis]" for a, b in zip(loose, loose[columns:], strict=False))
    return "digraph {" + ";".join(lines) + "}"


def _staggered(count: int, arrows: Sequence[Arrow]) -> dict[Arrow, int]:
    """Spread a wide fan of leaves over several layers, as cards are much wider than high."""
    degrees, levels = Counter(node for arrow in arrows for node in arrow), _levels(count, arrows)
    causes = {tail for tail, _ in arrows}
    lowest_cause = {head: tail for tail, head in sorted(arrows, key=lambda one: levels[one[0]])}
    fans: dict[tuple[int, bool], list[Arrow]] = defaultdict(list)
    for tail, head in arrows:
        if degrees[tail] == 1:
            fans[head, True].append((tail, head))
        elif head not in causes and lowest_cause[head] == tail:
            fans[tail, False].append((tail, head))
    return {
        arrow: 1 + place % min(4, 1 + len(fan) // 4)
        for fan in fans.values()
        for place, arrow in enumerate(fan)
    }


def _read(graph: Any, sizes: Sequence[tuple[int, int]], arrows: Sequence[Arrow]) -> Layout:
    left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))

    def point(text: str) -> Point:
        x, y = text.split(",")[-2:]
        return float(x) - left, top - float(y)

    middles = [point(graph.get_node(node).attr["pos"]) for node in range(len(sizes))]
    routes = []
    for tail, head in arrows:
        if spline := graph.get_edge(tail, head).attr.get("pos"):
            tip, *curve = map(point, spline.replace("\\\n", "").split())
            routes.append(Route(tuple(curve), tip))
        else:
            # Graphviz gives up on the odd arrow, which must show all the same.
            routes.append(_straight(middles, sizes, (tail, head)))
    corners = (
        (round(x - width / 2), round(y - height / 2))
        for (x, y), (width, height) in zip(middles, sizes, strict=True)
    )
    return Layout(right - left, top - bottom, tuple(corners), tuple(routes))
