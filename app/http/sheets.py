"""Sheets in a request, and as a download."""

from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, File, Form, Response, UploadFile

from app.elicitation.ratings import Quantity
from app.formats.sheets.ratings import Rows
from app.formats.sheets.records import RecordsFile
from app.formats.sheets.templates import Template
from app.http.downloads import download
from app.http.requests import file_or_text
from app.services.uploads import Upload

SheetEnding = Literal["csv", "xlsx"]

_File = Annotated[UploadFile | None, File(description="CSV, TSV, XLSX or ODS.")]
_Text = Annotated[str, Form(description="Cells as text, in place of a file.")]
_Encoding = Annotated[str | None, Form(description="Of a text file, such as cp1252.")]
_Worksheet = Annotated[str | None, Form(description="Which sheet of a workbook.")]
_Preview = Annotated[bool, Form(description="Store nothing.")]


class SentRecords(NamedTuple):
    file: RecordsFile
    name: str
    preview: bool


async def _upload(
    file: _File = None,
    text: _Text = "",
    encoding: _Encoding = None,
    worksheet: _Worksheet = None,
    ranges: Annotated[Quantity | None, Form(description="What ranges of ratings are of.")] = None,
    rows: Annotated[Rows | None, Form(description="What a matrix of ratings has as rows.")] = None,
    preview: _Preview = False,
    digest: Annotated[str | None, Form(description="From a preview.")] = None,
) -> Upload:
    content, name = await file_or_text(file, text)
    return Upload(content, name, encoding, worksheet, ranges, rows, preview, digest)


async def _records(
    file: _File = None,
    text: _Text = "",
    name: Annotated[str, Form(description="By default the file's.")] = "",
    count_column: Annotated[str, Form(description="How many records each row stands for.")] = "",
    encoding: _Encoding = None,
    worksheet: _Worksheet = None,
    preview: _Preview = False,
) -> SentRecords:
    content, file_name = await file_or_text(file, text)
    records = RecordsFile(content, file_name, encoding, worksheet, count_column.strip() or None)
    return SentRecords(records, name, preview)


SheetUpload = Annotated[Upload, Depends(_upload)]
RecordsUpload = Annotated[SentRecords, Depends(_records)]


def sheet_download(template: Template, owner: str, ending: SheetEnding) -> Response:
    content = template.csv() if ending == "csv" else template.xlsx()
    return download(content, f"{owner} {template.name.lower()}", ending)
