"""Charts that set probabilities side by side: a tornado, and bars in series."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeGuard

from app.analysis.intervals import Interval
from app.drawing.axes import Axis, linear_axis, log_axis
from app.drawing.charts import scale_remark
from app.drawing.estimates import estimate_text
from app.drawing.figures import figure
from app.drawing.lettering import shorten, text_width
from app.drawing.svg import PALETTE, writable
from app.drawing.vega import FONT_SIZE, Spec, field, horizontal_axis, mark, render

MOST_SERIES = 6

_WIDTH, _LONGEST_NAME, _ROW, _BAR, _KEY_ROW = 640, 19, 24, 15, 18
_MUTED = PALETTE["text-muted"]
# Each series has its own symbol, which stands before its bars: fill, outline, shape.
_SERIES = (
    ("line-strong", "line-strong", "circle"),
    ("accent", "accent", "square"),
    ("warn", "warn", "triangle-up"),
    ("accent-soft", "accent", "diamond"),
    ("text", "text", "cross"),
    ("warn-soft", "warn", "triangle-down"),
)

Swing = tuple[str, float | None, float | None]
"""A component, and the result given that it works and given that it has failed."""


def tornado_chart(
    swings: Sequence[Swing], base: float, quantity: str, *, standalone: bool = False
) -> str:
    """A bar from the base value to each end, in the given order. An undefined end has none."""
    names = [_name(name) for name, _, _ in swings]
    ends = [end for _, *pair in swings for end in pair]
    column = max(52, _room(map(figure, ends)) + 12)
    left, right = _room(names) + 16, 2 * column + 12
    width = _WIDTH - left - right
    axis = _axis([base, *ends], width, from_zero=False)
    middle = axis.position(base)
    bars, words = [], []
    for place, (name, (_, *pair)) in enumerate(zip(names, swings, strict=True)):
        y = (place + 0.5) * _ROW
        words.append({"name": name, "y": y, "works": figure(pair[0]), "failed": figure(pair[1])})
        spots = {side: axis.position(end) for side, end in enumerate(pair) if _is_number(end)}
        # Evidence can put both ends on one side, where neither bar may hide the other.
        is_split = math.prod(spot - middle for spot in spots.values()) > 0 and len(spots) == 2
        bars += [
            {"end": spot, "y": y + (side * 8 - 4) * is_split, "height": 7 if is_split else 14}
            | _paint((3, 1)[side])
            for side, spot in spots.items()
        ]
    at_base = {"scale": "x", "value": middle}
    text = {"y": field("y"), "baseline": "middle", "align": "right"}
    marks = [
        _bars(at_base),
        mark("rule", "base", x=at_base, y=-4, y2={"signal": "height"}, stroke=PALETTE["text"]),
        mark(
            "text", "base_figure", x=at_base, y=-9, align=_side(middle), text=f"base {figure(base)}"
        ),
        mark("text", "names", "rows", **text, x=-8, text=field("name")),
    ]
    for place, side in enumerate(("works", "failed")):
        x = width + (place + 1) * column + 6
        marks += [
            mark("text", side, "rows", **text, x=x, text=field(side), fontWeight=400 + 200 * place),
            mark("text", f"{side}_heading", x=x, y=-9, align="right", text=side, fill=_MUTED),
        ]
    keys = [
        ("Given that it works", _paint(3) | {"shape": "square"}),
        ("Given that it has failed", _paint(1)),
    ]
    leaders = ", ".join(f"{name} {figure(low)} to {figure(high)}" for name, low, high in swings[:3])
    summary = (
        f"{quantity} around {figure(base)}, as each component works or fails: {leaders or 'none'}"
    )
    spec = _plot(axis, quantity, words, bars, marks) | {"width": width}
    spec["height"] = max(1, len(swings)) * _ROW
    top = _add_key(spec, keys, 22)
    return render(spec, (top, right, 48, left), summary, standalone=standalone)


def paired_bars_chart(
    rows: Sequence[tuple[str, Sequence[float | None]]],
    series: Sequence[str],
    quantity: str,
    *,
    intervals: Sequence[Sequence[Interval | None]] = (),
    standalone: bool = False,
) -> str:
    """For each labelled row, a bar per series. Values are 0 or more; an undefined one has none.

    `intervals` is laid out as the values are, and has one for each that was sampled.
    """
    if not 0 < len(series) <= MOST_SERIES:
        raise ValueError(f"A chart takes 1 to {MOST_SERIES} series, not {len(series)}.")
    names = [_name(name) for name, _ in rows]
    values = [value for _, own in rows for value in own]
    texts = [
        list(map(_spelt, own, intervals[place] if intervals else [None] * len(own)))
        for place, (_, own) in enumerate(rows)
    ]
    left, right = _room(names) + 32, max(36, _room(text for own in texts for text in own)) + 22
    width, pitch = _WIDTH - left - right, len(series) * _BAR + 12
    axis = _axis(values, width, from_zero=True)
    words = [{"name": name, "y": (place + 0.5) * pitch} for place, name in enumerate(names)]
    bars = [
        {"y": place * pitch + 6 + (number + 0.5) * _BAR, "figure": texts[place][number]}
        | {"end": axis.position(value) if _is_number(value) else 0}
        | {"height": _BAR - 5 if value else 0}
        | _paint(number)
        for place, (_, own) in enumerate(rows)
        for number, (_, value) in enumerate(zip(series, own, strict=True))
    ]
    text = {"y": field("y"), "baseline": "middle", "align": "right"}
    marks = [
        _bars({"value": 0}),
        _symbols("signs", "bars", x=-10),
        mark("text", "names", "rows", **text, x=-22, text=field("name")),
        mark("text", "figures", "bars", **text, x=width + right - 6, text=field("figure")),
    ]
    keys = [(name, _paint(number)) for number, name in enumerate(series)]
    leaders = "; ".join(f"{row[0]} {', '.join(texts[at])}" for at, row in enumerate(rows[:3]))
    summary = f"{quantity} for {', '.join(series)}: {leaders or 'no rows'}"
    spec = _plot(axis, quantity, words, bars, marks) | {"width": width}
    spec["height"] = max(1, len(rows)) * pitch
    top = _add_key(spec, keys, 4)
    return render(spec, (top, right, 48, left), summary, standalone=standalone)


def _spelt(value: float | None, interval: Interval | None) -> str:
    if value is None or interval is None:
        return figure(value)
    return f"≈ {estimate_text(value, interval)}"


def _is_number(value: float | None) -> TypeGuard[float]:
    return value is not None and 0 <= value < math.inf


def _name(text: str) -> str:
    return shorten(writable(text), _LONGEST_NAME)


def _room(texts: Iterable[str]) -> int:
    return round(max([2, *map(text_width, texts)]) * FONT_SIZE)


def _side(position: float) -> str:
    return "left" if position < 0.15 else "right" if position > 0.85 else "center"


def _paint(series: int) -> Spec:
    fill, stroke, shape = _SERIES[series]
    return {"fill": PALETTE[fill], "stroke": PALETTE[stroke], "shape": shape}


def _axis(values: Sequence[float | None], width: int, *, from_zero: bool) -> Axis:
    """Logarithmic where a linear one would leave some bars too short to see."""
    numbers, room = [value for value in values if _is_number(value)], width / FONT_SIZE
    low, high = min(numbers, default=0), max(numbers, default=0)
    least = min(filter(None, numbers), default=0)
    if high > (300 if from_zero else 30) * least:
        # A bar from the left end needs a length even for the least value.
        start = (least / 2 or least) if from_zero else least
        return log_axis(start, high, room, with_zero=low == 0)
    return linear_axis(0 if from_zero or high - low <= high * 1e-9 else low, high or 1, room)


def _bars(start: Spec) -> Spec:
    paint = {"fill": field("fill"), "stroke": field("stroke"), "strokeWidth": 1}
    place = {"x": start, "x2": field("end", "x"), "yc": field("y"), "height": field("height")}
    return mark("rect", "spans", "bars", **place, **paint)


def _symbols(name: str, data: str, x: object) -> Spec:
    paint = {channel: field(channel) for channel in ("fill", "stroke", "shape")}
    return mark("symbol", name, data, x=x, y=field("y"), size=64, strokeWidth=1, **paint)


def _plot(axis: Axis, quantity: str, rows: list[Spec], bars: list[Spec], marks: list[Spec]) -> Spec:
    scales, guide = horizontal_axis(axis, quantity + scale_remark(axis))
    data = [{"name": "rows", "values": rows}, {"name": "bars", "values": bars}]
    return {"data": data, "scales": scales, "axes": [guide], "marks": marks}


def _add_key(spec: Spec, keys: Sequence[tuple[str, Spec]], gap: int) -> int:
    """Put the legend so far above the plot, in as many lines as it needs. Returns their top."""
    entries: list[Spec] = []
    x = line = 0
    for label, paint in keys:
        name = _name(label)
        size = _room([name]) + 28
        if x and x + size > spec["width"] + 40:
            x, line = 0, line + 1
        entries.append({"name": name, "x": x + 4, "line": line} | paint)
        x += size
    for entry in entries:
        entry["y"] = (entry["line"] - line - 0.6) * _KEY_ROW - gap
    spec["data"].append({"name": "keys", "values": entries})
    words = {"x": field("x", offset=10), "y": field("y"), "baseline": "middle"}
    spec["marks"] += [
        _symbols("key_signs", "keys", field("x")),
        mark("text", "key_names", "keys", **words, text=field("name")),
    ]
    return (line + 1) * _KEY_ROW + gap + 6
