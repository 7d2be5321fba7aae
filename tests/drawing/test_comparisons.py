import math
import re

import pytest
from lxml import etree

from app.analysis.intervals import Interval
from app.drawing.comparisons import paired_bars_chart, tornado_chart
from app.drawing.significance import raw_fv_chart


def marks(svg, name):
    root = etree.fromstring(svg)
    assert not root.xpath("//*[@style]")
    return root.xpath(f"//*[contains(concat(' ', @class, ' '), ' {name} ')]/*")


def texts(svg, name):
    return [one.text for one in marks(svg, name)]


def spans(svg):
    found = (re.match(r"M([^,]+),[^h]+h([^v]+)", bar.get("d")) for bar in marks(svg, "spans"))
    return [(float(match[1]), float(match[2])) for match in found]


def place(element):
    return tuple(map(float, re.findall(r"[-\d.]+", element.get("transform"))))


def test_tornado_bars_run_from_the_base_to_each_end():
    svg = tornado_chart([("<a>", 0.1, 0.6), ("b", None, 0.3)], 0.2, "Risk")
    (start, works), (base, failed), (same, short) = spans(svg)
    assert (start + works, failed, short) == pytest.approx((base, 4 * works, works), abs=0.01)
    assert same == base
    assert (texts(svg, "names"), texts(svg, "works")) == (["<a>", "b"], ["0.1", "–"])


def test_a_tornado_over_decades_is_logarithmic():
    svg = tornado_chart([("a", 1e-8, 1e-2), ("b", 0, 1)], 1e-6, "Risk")
    assert spans(svg)[1][1] == pytest.approx(2 * spans(svg)[0][1], abs=0.01)
    assert "log scale, with 0 set apart" in svg


def test_each_series_has_its_own_symbol_and_proportional_bars():
    values = [0.1, 0.2, 0.4, None, 0, 0.99999]
    svg = paired_bars_chart([("top", values)], list("ABCDEF"), "Risk")
    lengths = [length for _, length in spans(svg)]
    assert lengths == pytest.approx([(one or 0) * 10 * lengths[0] for one in values], abs=0.05)
    assert texts(svg, "figures") == ["0.1", "0.2", "0.4", "–", "0", "0.99999"]
    signs = [one.get("d") for one in marks(svg, "signs")]
    assert signs == [one.get("d") for one in marks(svg, "key_signs")]
    assert len(set(signs)) == 6


def test_raw_against_fussell_vesely_places_points_and_says_what_it_cannot():
    odd = [("sure", math.inf, 0.5), ("helps", 0.5, -0.1), ("unknown", None, 0.1)]
    svg = raw_fv_chart([("limit", 2, 0.005), ("high", 20, 0.05), *odd])
    limit, high, sure, helps = map(place, marks(svg, "dots"))
    lines = place(marks(svg, "fv_threshold")[0])[0], place(marks(svg, "raw_threshold")[0])[1]
    assert limit == pytest.approx(lines)
    assert (high[0] > limit[0], 0 < high[1] < limit[1], sure[1], helps[0]) == (True, True, 0, 0)
    assert set(texts(svg, "names")) == {"limit", "high", "sure", "helps"}
    for remark in ("infinite RAW: sure", "0 or less: helps", "undefined: 1"):
        assert remark in " ".join(texts(svg, "remarks"))


@pytest.mark.parametrize("values", [[], [0.0], [1.0], [5e-324, 1.0], [0, 1e-300], [math.nan]])
def test_extreme_values_give_finite_pictures(values):
    rows = [("a", value, value) for value in values]
    for svg in (
        tornado_chart(rows, 0, "Risk"),
        raw_fv_chart(rows),
        paired_bars_chart([("a", [value]) for value in values], ["A"], "Risk"),
    ):
        assert "NaN" not in svg
        assert etree.fromstring(svg).get("aria-label")


def test_a_sampled_bar_is_marked_and_has_the_digits_that_its_interval_supports():
    rows, intervals = [("pump", [0.01234, 0.009545])], [[None, Interval(0.0087, 0.0104)]]
    svg = paired_bars_chart(rows, ["Prior", "Posterior"], "Risk", intervals=intervals)
    assert ">0.01234<" in svg
    assert ">≈ 0.0095<" in svg
    assert "0.009545" not in svg
