"""Replies that the browser saves as a file."""

import json
import re
import unicodedata
from typing import Literal
from urllib.parse import quote

from fastapi import Response

from app.formats.writing import FORMATS, write_model
from app.model.document import Model

Picture = Literal["svg", "png"]

MEDIA_TYPES = {
    **{each.ending[1:]: each.media_type for each in FORMATS.values()},
    "csv": "text/csv; charset=utf-8",
    "html": "text/html; charset=utf-8",
    "pdf": "application/pdf",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}
# Path separators, what Windows forbids, controls, and the marks that could disguise an ending.
_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f/\\:*?"<>|\u202a-\u202e\u2066-\u2069]')


def exported(model: Model, format: str) -> Response:
    written = write_model(model, format)
    response = download(written.content, model.name, FORMATS[format].ending[1:])
    # Proxies refuse long headers.
    response.headers["Alphacut-Notes"] = json.dumps([note[:200] for note in written.notes[:8]])
    return response


def download(content: bytes | str, name: str, ending: str) -> Response:
    """The name is a user's text, so it goes in the header only encoded (RFC 6266)."""
    stem = _UNSAFE.sub("_", name).strip(" .")[:80] or "model"
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^\w .()-]", "_", plain).strip(" ._") or "model"
    encoded = f"UTF-8''{quote(stem, safe='')}.{ending}"
    disposition = f'attachment; filename="{plain}.{ending}"; filename*={encoded}'
    headers = {"Content-Disposition": disposition}
    return Response(content, media_type=MEDIA_TYPES[ending], headers=headers)
