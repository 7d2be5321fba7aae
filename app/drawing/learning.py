"""Charts of learning: a figure against the number of records, and priors against posteriors."""

from collections.abc import Sequence
from typing import NamedTuple

from app.drawing.axes import linear_axis, log_axis
from app.drawing.figures import figure
from app.drawing.lettering import shorten, text_width
from app.drawing.svg import PALETTE, writable
from app.drawing.vega import FONT_SIZE, Spec, both_axes, field, horizontal_axis, mark, render

_TREND_WIDTH, _TREND_HEIGHT = 400, 200
_WIDTH, _ROW, _LONGEST_NAME = 620, 34, 30
_DECADES_BELOW_MEANS = 2
_SIDES = (("Prior", "line-strong", "circle"), ("Posterior", "accent", "diamond"))


class Span(NamedTuple):
    name: str
    prior: tuple[float, float, float]
    """The low end, the mean and the high end."""
    posterior: tuple[float, float, float]


def trend_chart(
    points: Sequence[tuple[int, float | None]], quantity: str, *, standalone: bool = False
) -> str:
    """An undefined value has no point."""
    sizes, known = [size for size, _ in points], [(n, v) for n, v in points if v is not None]
    across = log_axis(min(sizes), max(*sizes, 2 * min(sizes)), _TREND_WIDTH / FONT_SIZE)
    up = linear_axis(0, max((value for _, value in known), default=0) or 1, 30)
    at = {"x": field("x", "x"), "y": field("y", "y")}
    values = [{"x": across.position(size), "y": up.position(value)} for size, value in known]
    spec: Spec = {
        "width": _TREND_WIDTH,
        "height": _TREND_HEIGHT,
        "data": [{"name": "points", "values": values}],
        **both_axes((across, "Synthetic records (logarithmic scale)"), (up, quantity)),
        "marks": [
            mark("line", "trend", "points", **at, stroke=PALETTE["accent"], strokeWidth=2),
            mark("symbol", "dots", "points", **at, fill=PALETTE["accent"], size=50),
        ],
    }
    listed = ", ".join(f"{figure(value, 2)} at {size:,}" for size, value in points)
    return render(spec, (14, 28, 48, 68), f"{quantity} by records: {listed}", standalone=standalone)


def intervals_chart(spans: Sequence[Span], *, standalone: bool = False) -> str:
    """Means with their intervals. One that runs off the logarithmic axis ends in an arrow."""
    beliefs = [belief for span in spans for belief in span[1:]]
    means = [mean for _, mean, _ in beliefs if mean > 0] or [0.1]
    floor = max(
        min(means) / 10**_DECADES_BELOW_MEANS, min(*means, *(b[0] for b in beliefs)), 1e-300
    )
    ceiling = min(1, max(*means, *(high for *_, high in beliefs)))
    axis = log_axis(min(floor, ceiling / 2), ceiling, _WIDTH / FONT_SIZE)
    least = float(axis.ticks[0])
    names = [writable(shorten(span.name, _LONGEST_NAME)) for span in spans]
    bars = [
        {
            key: axis.position(max(end, least))
            for key, end in zip(("low", "mean", "high"), belief, strict=True)
        }
        | {"y": (place + 0.5) * _ROW + 12 * side - 6, "cut": 45 * int(belief[0] < least)}
        | {"colour": PALETTE[_SIDES[side][1]], "shape": _SIDES[side][2]}
        for place, span in enumerate(spans)
        for side, belief in enumerate((span.prior, span.posterior))
    ]
    rows = [{"name": name, "y": (place + 0.5) * _ROW} for place, name in enumerate(names)]
    title = "Probability: mean and 95 % credible interval (sampled; logarithmic scale)"
    scales, guide = horizontal_axis(axis, title)
    spec: Spec = {
        "width": _WIDTH,
        "height": len(spans) * _ROW,
        "data": [{"name": "bars", "values": bars}, {"name": "rows", "values": rows}],
        "scales": scales,
        "axes": [guide],
        "marks": _interval_marks(),
    }
    left = max(map(text_width, names)) * FONT_SIZE + 24
    listed = ", ".join(
        f"{s.name} {figure(s.prior[1])} to {figure(s.posterior[1])}" for s in spans[:3]
    )
    return render(spec, (34, 24, 48, left), f"Prior and posterior: {listed}", standalone=standalone)


def _interval_marks() -> list[Spec]:
    y, colour, low = field("y"), field("colour"), field("low", "x")
    marks = [
        mark(
            "rule",
            "intervals",
            "bars",
            x=low,
            x2=field("high", "x"),
            y=y,
            stroke=colour,
            strokeWidth=2,
        ),
        mark(
            "symbol",
            "cuts",
            "bars",
            x=low,
            y=y,
            fill=colour,
            shape="triangle-left",
            size=field("cut"),
        ),
        mark(
            "symbol",
            "means",
            "bars",
            x=field("mean", "x"),
            y=y,
            fill=colour,
            shape=field("shape"),
            size=90,
        ),
        mark(
            "text",
            "names",
            "rows",
            x=-12,
            y=y,
            align="right",
            baseline="middle",
            text=field("name"),
        ),
    ]
    for place, (name, token, shape) in enumerate(_SIDES):
        marks += [
            mark(
                "symbol",
                f"key_{place}",
                x=6 + 70 * place,
                y=-18,
                fill=PALETTE[token],
                shape=shape,
                size=90,
            ),
            mark("text", f"name_{place}", x=16 + 70 * place, y=-18, baseline="middle", text=name),
        ]
    return marks
