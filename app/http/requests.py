"""Reading a request."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Depends, Request, UploadFile
from fastapi.exceptions import RequestValidationError

from app.errors import AlphacutError, InvalidInputError, NotFoundError, Problem
from app.formats.reading import SourceFile
from app.model.parsing import describe
from app.services.context import Context


async def context_of(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


AppContext = Annotated[Context, Depends(context_of)]


async def source_files(uploads: Sequence[UploadFile]) -> list[SourceFile]:
    """A browser sends a nameless, empty part when no file was chosen; that is left out."""
    return [
        SourceFile(upload.filename or "upload", await upload.read())
        for upload in uploads
        if upload.filename or upload.size
    ]


async def file_or_text(file: UploadFile | None, text: str) -> tuple[bytes | str, str | None]:
    """A sheet's content, with its file's name unless it is pasted cells."""
    files = await source_files([file] if file else [])
    if files and text.strip():
        raise InvalidInputError(Problem("Give a file or pasted cells, not both.", field="file"))
    return (files[0].content, files[0].name) if files else (text, None)


def client_address(request: Request) -> str:
    return request.client.host if request.client else ""


def site_url(request: Request) -> str:
    """The address by which others reach this server, without a closing slash."""
    return str(request.app.state.context.settings.public_url or request.base_url).rstrip("/")


def validation_error(error: RequestValidationError) -> AlphacutError:
    problems = []
    for details in error.errors():
        where, *path = details["loc"]
        if where == "path":
            return NotFoundError("There is nothing at this address.")
        if details["type"] == "json_invalid":
            problems.append(Problem(f"The body is not JSON: {details['ctx']['error']}."))
        elif where == "body" and not path and isinstance(details["input"], bytes):
            problems.append(Problem("Send the body as JSON, with Content-Type: application/json."))
        else:
            message = f"In the request's {where}, {describe(details, tuple(path))}"
            problems.append(Problem(message, field=str(path[0]) if path else None))
    return InvalidInputError(problems)
