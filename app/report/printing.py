"""The report as plain data for the two templates, cut to what pages can hold."""

import re
from collections.abc import Sequence
from itertools import count
from typing import Any

from app.drawing.svg import writable
from app.report.document import (
    Block,
    Cell,
    Figure,
    Heading,
    Number,
    Paragraph,
    Readouts,
    Report,
    Section,
    Table,
)

Data = dict[str, Any]

LONGEST_CELL, LONGEST_PARAGRAPH, LONGEST_TITLE = 1500, 20_000, 300
_UPRIGHT_PIXELS, _UPRIGHT_COLUMNS = 780, 9
_SECTION_CELLS, _FEWEST_ROWS = 30_000, 10
"""Typst needs much memory for a cell, so past these a section's tables show only their start."""
_LINE_ENDS = re.compile("\r\n?|[\x85\u2028\u2029]")
# Overrides of direction could turn the figures beside a text around.
_CONTROLS = re.compile("[\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str, longest: int) -> str:
    """With a mark for each control character, and for a cut."""
    if len(text) > longest:
        text = f"{text[:longest]}… [cut short: {len(text) - longest:,} more characters]"
    return _CONTROLS.sub("\ufffd", writable(_LINE_ENDS.sub("\n", text)))


def title(text: str) -> str:
    return " ".join(plain(text, LONGEST_TITLE).split())


def printed(report: Report) -> Data:
    tables = count(1)

    def section(one: Section) -> Data:
        blocks, cells = [], 0
        for block in one.blocks:
            if isinstance(block, Table) and block.columns:
                most = block.printed if cells < _SECTION_CELLS else _FEWEST_ROWS
                blocks.append(_table(block, most) | {"number": next(tables)})
                cells += min(most, len(block.rows)) * len(block.columns)
            else:
                blocks.append(_block(block))
        is_wide = any(block.get("is_wide") for block in blocks)
        return {"key": one.key, "title": one.title, "is_wide": is_wide, "blocks": blocks}

    return {
        "title": title(report.title),
        "kind": report.kind,
        "stamp": report.stamp,
        "facts": [
            # No section repeats a caution, so it must stand here whole.
            [name, plain(text, LONGEST_PARAGRAPH if name == "Caution" else LONGEST_TITLE)]
            for name, text in report.facts
        ],
        "sections": [section(one) for one in report.sections],
    }


def _block(block: Block) -> Data:
    match block:
        case Heading():
            return {"kind": "heading", "text": title(block.text)}
        case Paragraph():
            return {"kind": block.tone, "text": plain(block.text, LONGEST_PARAGRAPH)}
        case Readouts():
            readouts = [[one.name, one.figure.text, one.accuracy] for one in block.items]
            return {"kind": "readouts", "readouts": readouts}
        case Table():
            return _table(block, len(block.rows))
        case Figure():
            return {
                "kind": "figure",
                "svg": block.svg,
                "size": block.size,
                "caption": title(block.caption),
                "sheet": block.sheet,
                "links": block.links,
                "is_wide": block.sheet is not None and block.size[0] > _UPRIGHT_PIXELS,
            }


def _table(table: Table, most: int) -> Data:
    """Without the columns that are empty in all rows."""
    rows, remarks = table.rows[:most], [table.remark]
    if len(rows) < len(table.rows):
        remarks.append(
            f"The first {len(rows):,} of {len(table.rows):,} rows; the workbook has all."
        )
    by_column: list[Sequence[Cell]] = list(zip(*rows, strict=True))
    kept = [at for at, cells in enumerate(by_column) if any(cells) or not table.columns]
    return {
        "kind": "table",
        "title": title(table.title),
        "accuracy": table.accuracy,
        "remark": " ".join(filter(None, remarks)),
        "columns": [title(table.columns[at]) for at in kept if table.columns],
        "numeric": [
            bool(table.columns) and any(isinstance(cell, Number) for cell in by_column[at])
            for at in kept
        ],
        "rows": [[_text(row[at]) for at in kept] for row in rows],
        "is_wide": len(kept) > _UPRIGHT_COLUMNS,
    }


def _text(cell: Cell) -> str:
    return cell.text if isinstance(cell, Number) else plain(cell, LONGEST_CELL)
