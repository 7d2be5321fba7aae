"""docs/limits.md against the code, and the refusal just past each limit of files and models."""

import csv
import gzip
import io
import json
import re
import zipfile
from pathlib import Path

import pytest

from app.analysis.options import Options
from app.analysis.parsing import parse_options
from app.elicitation.scales import MOST_TERMS
from app.errors import AlphacutError, LimitError
from app.formats import json_text, xml_text
from app.formats.networks.opening import MOST_UNPACKED_BYTES
from app.formats.openpsa.definitions import MOST_NESTED_COMPONENTS
from app.formats.openpsa.includes import MOST_REPEATED_ELEMENTS
from app.formats.sheets import grid
from app.formats.sheets.fmea import read_worksheet
from app.formats.sheets.fmea_columns import MOST_FMEA_COLUMNS
from app.formats.sheets.opening import open_sheet
from app.formats.sheets.probabilities import read_probabilities
from app.formats.sheets.records import BOOK_LIMITS, TEXT_LIMITS
from app.formats.sheets.tables import LONGEST_HEADING
from app.learning import records
from app.main.failures import MOST_PROBLEMS
from app.model import common_causes, edits, quantities, sizes
from app.model.editing import apply_edits
from app.model.parsing import parse_model
from app.model.rows import MAX_TABLE_CELLS
from app.model.snapshot import identify
from app.model.table_edits import ToTable
from app.records.records import MOST_RECORDS
from app.services import workbooks
from app.services.editing import MOST_EDITS
from app.services.panels.experts import MOST_EXPERTS
from app.services.panels.panels import MOST_QUESTIONS
from app.services.uploads import MOST_ROWS, Upload
from app.settings import Settings
from tests.builders import document, event, gate, model, table
from tests.formats.networks.samples import SAMPLES
from tests.formats.samples import COOLING_DFT, COOLING_JSON, COOLING_XML, read
from tests.formats.sheets.books import ods, ods_cell, xlsx

PAGE = (Path(__file__).parents[1] / "docs" / "limits.md").read_text()
STATED = {
    name.strip("`"): int(figure.replace(",", ""))
    for name, figure in re.findall(r"^\| (.+?) \| ([\d,]+) \|", PAGE, re.MULTILINE)
}
OPTIONS = ["alpha_levels", "trials", "samples", "time_points", "histogram_bins"]


def test_the_page_states_what_the_code_holds():
    settings = {n: one for n, one in Settings.model_fields.items() if re.search("max_|_limit", n)}
    options = Options.model_json_schema()["properties"]
    held = {
        **{f"ALPHACUT_{name.upper()}": field.default for name, field in settings.items()},
        "Nodes": sizes.MAX_NODES,
        "Inputs of all nodes": sizes.MAX_INPUTS,
        "Characters in the nodes' texts": sizes.MAX_CHARACTERS,
        "Cautions": sizes.MAX_CAUTIONS,
        "Entries of one table": MAX_TABLE_CELLS,
        "Entries of all tables": sizes.MAX_ENTRIES,
        "Parameters and groups": sizes.MAX_DEFINITIONS,
        "Common-cause events of one group": common_causes.MAX_EVENTS_IN_GROUP,
        "Common-cause events of all groups": common_causes.MAX_EVENTS,
        "Levels of JSON": json_text.MAX_DEPTH,
        "Levels of XML": xml_text.MAX_DEPTH,
        "Levels of a formula": quantities.MAX_DEPTH,
        "Levels of Open-PSA components": MOST_NESTED_COMPONENTS,
        "Elements that Open-PSA includes repeat": MOST_REPEATED_ELEMENTS,
        "MB of an unpacked gzip file": MOST_UNPACKED_BYTES / 2**20,
        "Edits in a batch": MOST_EDITS,
        # The web framework's, which tests/api/test_limits.py tries.
        "KB of pasted cells": 1024,
        "Problems in a reply": MOST_PROBLEMS,
        "Cells of a sheet": grid.Limits().cells,
        "Columns of a sheet": grid.MOST_COLUMNS,
        "Columns of FMEA": MOST_FMEA_COLUMNS,
        "Characters of a heading": LONGEST_HEADING,
        "Characters of a cell in CSV": csv.field_size_limit(),
        "MB of an unpacked workbook": grid.Limits().unpacked_bytes / 1e6,
        **{f"Rows of an upload of {n.replace('fmea', 'FMEA')}": v for n, v in MOST_ROWS.items()},
        "Seconds to open an uploaded workbook": workbooks.MOST_SECONDS,
        "MB of memory to open it": workbooks.MOST_MEGABYTES,
        "Cells of records as text": TEXT_LIMITS.cells,
        "Cells of records in a workbook": BOOK_LIMITS.cells,
        "MB of an unpacked workbook of records": BOOK_LIMITS.unpacked_bytes / 1e6,
        "Columns of records": records.MOST_COLUMNS,
        "States of a column": records.MOST_STATES,
        "Records, with their counts": records.MOST_RECORDS,
        "Events of a panel": MOST_QUESTIONS,
        "Experts of a panel": MOST_EXPERTS,
        "Terms of a scale": MOST_TERMS,
        "Records of a worksheet or function diagram": MOST_RECORDS,
        **{name: re.findall(r"'(?:le|maximum)': (\d+)", str(options[name])) for name in OPTIONS},
    }
    assert held == STATED | {name: [str(STATED[name])] for name in OPTIONS}


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_past_its_limit(name):
    with pytest.raises(AlphacutError, match=f"{name} .* {STATED[name]}"):
        parse_options(**{name: STATED[name] + 1})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"nodes": [0] * 250_001}, "250,000 nodes"),
        ({"nodes": [], "parameters": [0] * 250_000, "common_causes": [0]}, "250,000 parameters"),
        ({"nodes": [{"table": [[0] * 1000] * 10_000}, {"table": [[0]]}]}, "10,000,000 entries"),
    ],
)
def test_a_model_is_refused_before_it_is_parsed(data, words):
    with pytest.raises(LimitError, match=words):
        parse_model(data)


def test_one_table_is_refused_before_it_is_parsed():
    with pytest.raises(AlphacutError, match=r'^Node "t": .* 1,049,600 entries'):
        parse_model({"nodes": [{"id": "t", "table": [[0] * 1024] * 1025}]})


@pytest.mark.parametrize("text", [COOLING_JSON, COOLING_XML, COOLING_DFT, *SAMPLES.values()])
def test_every_reader_holds_the_limit_of_nodes(text, monkeypatch):
    count = len(read(text).model.nodes)
    monkeypatch.setattr(sizes, "MAX_NODES", count)
    assert read(text)
    monkeypatch.setattr(sizes, "MAX_NODES", count - 1)
    with pytest.raises(LimitError, match=f"limit of {count - 1} nodes"):
        read(text)


@pytest.mark.parametrize(
    ("limit", "room", "edit"),
    [
        ("MAX_NODES", 5, edits.AddNode(node={"kind": "event"})),
        ("MAX_INPUTS", 3, edits.AddInput(id="t", parent="g")),
        ("MAX_ENTRIES", 10, ToTable(id="g")),
        ("MAX_CHARACTERS", 7, edits.UpdateNode(id="a", changes={"label": "abc"})),
    ],
)
def test_an_edit_may_reach_a_limit_but_not_pass_it(limit, room, edit, monkeypatch):
    nodes = gate("g", "or", "a", "b"), event("a", 0.1), event("b", 0.1), table("t", "xy", [[1, 0]])
    snapshot = identify(model(*nodes))
    monkeypatch.setattr(sizes, limit, room)
    assert apply_edits(snapshot, [edit]).snapshot != snapshot
    monkeypatch.setattr(sizes, limit, room - 1)
    with pytest.raises(LimitError, match=f"limit of {room - 1} "):
        apply_edits(snapshot, [edit])


def test_a_batch_that_multiplies_a_large_table_is_stopped():
    names = [f"e{number}" for number in range(19)]
    wide = model(gate("g", "or", *names), *(event(name, 0.1) for name in names))
    with pytest.raises(LimitError, match="10,000,000 entries"):
        apply_edits(identify(wide), [ToTable(id="g"), *[edits.DuplicateNode(id="g")] * 4999])


def nested_json(levels):
    source = json.loads("[" * (levels - 4) + "]" * (levels - 4))
    return document(event("a", {"type": "fuzzy", "points": [0, 0, 1], "source": source}))


def nested_xml(levels):
    gates = "<or>" * (levels - 4), '<event name="a"/>', "</or>" * (levels - 4)
    return (
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="g">{"".join(gates)}'
        '</define-gate><define-basic-event name="a"/></define-fault-tree></opsa-mef>'
    )


@pytest.mark.parametrize(
    ("nested", "levels"), [(lambda levels: json.dumps(nested_json(levels)), 64), (nested_xml, 2048)]
)
def test_nesting_may_reach_its_limit_but_not_pass_it(nested, levels):
    assert read(nested(levels)).model.nodes
    with pytest.raises(AlphacutError, match=f"more than {levels:,} levels"):
        read(nested(levels + 1))


def test_a_packed_file_past_its_limit():
    with pytest.raises(AlphacutError, match="limit of 64 MB"):
        read(gzip.compress(b" " * 2**20) * 64 + gzip.compress(b" "))


def book_with(row, column, text="x"):
    return xlsx(lambda book: book.add_worksheet().write(row, column, text))


def swollen_book():
    content = io.BytesIO(book_with(0, 0))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(10**8))
    return content.getvalue()


def repeated_text(length, rows):
    cell = ods_cell("x" * length)
    return ods(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>')


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: book_with(1000, 1999), "2,000,000 cells"),
        (swollen_book, "100 MB"),
        (lambda: repeated_text(30_000, 3400), "100 MB"),
        (lambda: b"id,p" + b"(" * 2000, "2,000 characters"),
        (lambda: b"x" * 131_073, "131,072 characters"),
        (lambda: b"," * 16_384 + b"x", "16,384 columns"),
        (lambda: (b"," * 9999 + b"\n") * 200 + b"x", "2,000,000 cells"),
    ],
)
def test_a_sheet_past_a_limit(content, words):
    with pytest.raises(AlphacutError, match=words):
        read_probabilities(open_sheet(content()))


@pytest.mark.parametrize("sheet", [lambda rows: "x\n" * rows, lambda rows: repeated_text(1, rows)])
def test_an_upload_may_reach_its_rows_but_not_pass_them(sheet):
    assert len(list(Upload(sheet(1000)).sheet("experts").rows())) == 1000
    with pytest.raises(LimitError, match="limit of 1,000 rows"):
        list(Upload(sheet(1001)).sheet("experts").rows())


def test_fmea_may_reach_its_columns_but_not_pass_them():
    text = "cause,S,O,D{}other\nWear,1,2,3"
    assert read_worksheet(open_sheet(text.format("," * 252))).rows
    with pytest.raises(LimitError, match=r"column IW: .* 256 columns"):
        read_worksheet(open_sheet(text.format("," * 253)))


def test_a_sheet_of_errors_is_not_read_to_its_end():
    sheet = open_sheet("id,p\n" + "".join(f"other{number},0.1\n" for number in range(10_001)))
    with pytest.raises(LimitError, match="ends at 10,000 errors") as caught:
        read_probabilities(sheet, events={f"e{number}": "" for number in range(1000)})
    assert 'Row 2, column A: "other0" is not a known event' in str(caught.value)
