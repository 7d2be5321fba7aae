"""The report as a PDF. Typst reads it as JSON, so no text of a user's is ever markup."""

import json
import re
import unicodedata
from functools import cache

import typst

from app.drawing.lettering import directed, text_width
from app.drawing.svg import FONT, FONT_MONO
from app.report.document import Report
from app.report.printing import Data, printed
from app.resources import REPORT_TEMPLATES

# The last of each comes with Typst.
_FAMILIES = (
    "Liberation Sans",
    "Arial",
    "Helvetica",
    "Noto Sans",
    "DejaVu Sans",
    "Libertinus Serif",
)
_MONO_FAMILIES = ("Liberation Mono", "DejaVu Sans Mono")

# In points, as in report.typ.
_UPRIGHT, _LANDSCAPE, _TABLE_TEXT, _CELL_PADDING, _FACT_NAMES = 491, 738, 8, 11, 125
_TEXT, _TITLE, _HEADING = 9.5, 26, 12
_LONGEST_WORD, _LONGEST_LINE, _MOST_SPARE = 110, 330, 60
_WORD = re.compile(r"\S{6,}")


def write_pdf(report: Report) -> bytes:
    data, fonts = printed(report), _fonts()
    installed = set(fonts.families())
    families = [family for family in _FAMILIES if family in installed]
    mono = next(family for family in _MONO_FAMILIES if family in installed)
    files = {"main.typ": (REPORT_TEMPLATES / "report.typ").read_bytes()}
    for section in data["sections"]:
        for block in section["blocks"]:
            _fit(block, _LANDSCAPE if section["is_wide"] else _UPRIGHT)
            if block["kind"] == "figure":
                svg = block["svg"].replace(f'font-family="{FONT}"', f'font-family="{families[0]}"')
                block["svg"] = svg.replace(f'font-family="{FONT_MONO}"', f'font-family="{mono}"')
    data["cover"] = _set(data["title"], _UPRIGHT / _TITLE)
    data["title"] = data["title"] if len(data["title"]) < 60 else f"{data['title'][:60]}…"
    data["facts"] = [[name, _set(text, 44)] for name, text in data["facts"]]
    files["report.json"] = json.dumps(data | {"fonts": families}, ensure_ascii=False).encode()
    content: bytes = typst.compile(  # type: ignore[call-overload]
        files, font_paths=fonts, timestamp=int(report.made_at.timestamp())
    )
    return content


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def _fit(block: Data, width: float) -> None:
    if block["kind"] != "table":
        size = _HEADING if block["kind"] == "heading" else _TEXT
        block |= {
            key: _set(block[key], width / size - 4) for key in ("text", "caption") if key in block
        }
        return
    is_facts = not block["columns"]
    widths = [_FACT_NAMES, width - _FACT_NAMES] if is_facts else _widths(block, width)
    rooms = [(one - _CELL_PADDING) / _TABLE_TEXT for one in widths]
    block["widths"], block["title"] = widths, _set(block["title"], width / _HEADING)
    block["columns"] = list(map(_set, block["columns"], rooms))
    block["rows"] = [list(map(_set, row, rooms)) for row in block["rows"]]


def _widths(table: Data, width: float) -> list[float]:
    """Each column gets room for its longest word, and then what its longest line asks for."""

    def points(texts: set[str], most: float) -> float:
        return min(most, max(map(text_width, texts), default=1) * _TABLE_TEXT + _CELL_PADDING + 1)

    least, wanted = [], []
    for heading, *cells in zip(table["columns"], *table["rows"], strict=True):
        lines = {line for cell in cells for line in cell.split("\n")}
        words = {word for line in lines for word in line.split()}
        least.append(points(words | {f"{w} " for w in heading.split()}, _LONGEST_WORD))
        wanted.append(max(least[-1], points(lines | {f"{heading} "}, _LONGEST_LINE)))
    if sum(wanted) <= width:
        spare = (width - sum(wanted)) / len(wanted)
        return [
            one + (min(spare, _MOST_SPARE) if all(table["numeric"]) else spare) for one in wanted
        ]
    if sum(least) >= width:
        return [one * width / sum(least) for one in least]
    share = (width - sum(least)) / (sum(wanted) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


def _set(text: str, room: float) -> str:
    """Lets a word of over so many font sizes break, and a right-to-left text run that way."""

    def breakable(word: re.Match[str]) -> str:
        if text_width(word[0]) <= room:
            return word[0]
        marked = (c if unicodedata.category(c)[0] == "M" else f"\u200b{c}" for c in word[0])
        return "".join(marked)

    # Typst gives a tab no width, so two figures around one would read as a single one.
    lines = text.replace("\t", " ").split("\n")
    return "\n".join(directed(_WORD.sub(breakable, line), line) for line in lines)
