"""What pages and API share of worksheets, function diagrams and block diagrams."""

from collections.abc import Callable
from typing import Annotated, Literal

from fastapi import Depends, Form, Query, Response

from app.errors import InvalidInputError, Problem, quoted
from app.http.downloads import download
from app.http.streams import change_stream
from app.services import blocks
from app.services.access import Actor
from app.services.context import Context
from app.services.documents import assessment, history
from app.services.documents.state import Address, OpenDocument
from app.services.jobs.queue import Job
from app.services.models import OpenModel

Alpha = Annotated[float, Query(ge=0, le=1, description="The level of the cuts.")]
RankingEnding = Literal["svg", "png", "csv"]


async def _mapping(
    column: Annotated[
        list[str] | None, Form(description="HEADING=ROLE or LETTER=ROLE, for each to be mapped.")
    ] = None,
) -> dict[str, str]:
    pairs = [pair.rpartition("=") for pair in column or [] if pair]
    for _, equals, rest in pairs:
        if not equals:
            message = f"A column is mapped by HEADING=ROLE, not {quoted(rest)}."
            raise InvalidInputError(Problem(message, field="column"))
    return {heading: role for heading, _, role in pairs}


ColumnMapping = Annotated[dict[str, str], Depends(_mapping)]


async def document_stream(
    context: Context, identify: Callable[[], Actor], address: Address
) -> Response:
    return await change_stream(
        context,
        identify,
        address.id,
        lambda _, actor, __: history.standing(context, actor, address),
    )


def ranking_download(
    opened: OpenDocument, alpha: float, job: Job | None, ending: RankingEnding
) -> Response:
    """`job` is that of the tree's figures, which only the table has."""
    if job and not job.finished:
        raise job.refusal
    if ending == "csv":
        content: str | bytes = assessment.ranking_csv(assessment.assessment(opened, alpha, job))
    else:
        content = assessment.chart_file(opened, alpha, ending)
    return download(content, f"{opened.name} ranking", ending)


def blocks_download(
    opened: OpenModel, root: str | None, job: Job, ending: blocks.BlockEnding
) -> Response:
    content = blocks.block_file(opened, root, job, ending)
    return download(content, f"{opened.model.name} blocks", ending)
