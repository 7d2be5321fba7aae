"""Work that runs as a job. A request that is not done in time answers 202 with a `Location`."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import urlencode
from uuid import UUID

from fastapi import Depends, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from app.api.parameters import Caller
from app.api.replies import Responses, etag, header, location
from app.errors import NotFoundError
from app.http.requests import AppContext
from app.services.analyses import OVERVIEW
from app.services.blocks import BLOCKS
from app.services.documents.assessment import TREE_FIGURES
from app.services.imports import IMPORT
from app.services.jobs import queue
from app.services.jobs.queue import Job
from app.services.learning.starting import CREATES
from app.services.reports.reports import REPORT
from app.services.scenarios import POSTERIORS

_LONGEST_WAIT = 120
# Polling gets a prompt answer, and a loop without a pause still does not spin.
_POLL_WAIT = 0.5
_COLLECTIONS = CREATES | {IMPORT.name: "models", REPORT.name: "reports"}
# Their results have no public shape: a `GET` makes its reply from them.
_PARTS_OF_REPLIES = {kind.name for kind in (OVERVIEW, POSTERIORS, BLOCKS, TREE_FIGURES)}

Needed = TypeVar("Needed", bound=Job | None)


class Pending(BaseModel):
    """Work that is not done yet. Ask again at the `Location`; `DELETE /jobs/{id}` cancels it."""

    id: UUID
    status: Literal["queued", "running"]
    progress: str


PENDING: Responses = {
    202: {
        "model": Pending,
        "headers": header("Location", "Where to ask again.") | header("Retry-After", "Seconds."),
    }
}


class _Work:
    """The jobs of one request, which share the time that it may wait."""

    def __init__(
        self,
        request: Request,
        context: AppContext,
        actor: Caller,
        prefer: Annotated[str, Header(description="`wait=SECONDS`: how long before a 202.")] = "",
        awaited: Annotated[tuple[UUID, ...], Query(alias="job", include_in_schema=False)] = (),
    ) -> None:
        self._request, self._asking, self._awaited = request, (context, actor), awaited
        is_poll = bool(awaited) or "job_id" in request.path_params
        wait = _preferred_wait(prefer, _POLL_WAIT if is_poll else context.settings.request_wait)
        self._deadline = time.monotonic() + wait
        self._jobs: list[Job] = []

    async def reply(self, start: Callable[..., Job], *arguments: Any, **named: Any) -> Response:
        """The job's own result. `start` is a service, and gets the context and the actor first."""
        job = await self._wait(await run_in_threadpool(start, *self._asking, *arguments, **named))
        if not job.finished:
            return _pending(job, location("jobs", job.id))
        return await run_in_threadpool(_outcome, job)

    async def needed(self, start: Callable[..., Needed], *arguments: Any) -> Needed | Job:
        """For a `GET` whose reply is made from a job. While that is unfinished, give `later`.

        A reply may do without the figures of work that failed, but not of work that was cancelled.
        """
        job = await run_in_threadpool(
            lambda: self._failed_meanwhile() or start(*self._asking, *arguments)
        )
        if job is None:
            return job
        self._jobs.append(waited := await self._wait(job))
        if waited.status == "cancelled":
            raise waited.refusal
        return waited

    def later(self, **pinned: int | str | None) -> Response:
        """202 with the same address, in which what could change is pinned. None drops a key."""
        own = pinned | {"job": [job.id for job in self._jobs]}
        kept = [pair for pair in self._request.query_params.multi_items() if pair[0] not in own]
        query = urlencode(
            [*kept, *(pair for pair in own.items() if pair[1] is not None)], doseq=True
        )
        return _pending(self._jobs[-1], {"Location": f"{self._request.url.path}?{query}"})

    def _failed_meanwhile(self) -> Job | None:
        """It is the answer to a poll. Else each poll would start the hopeless work anew."""
        with suppress(IndexError, NotFoundError):
            earlier = queue.get_job(*self._asking, self._awaited[len(self._jobs)])
            return earlier if earlier.error else None
        return None

    async def _wait(self, job: Job) -> Job:
        return await queue.wait_for(*self._asking, job, max(0, self._deadline - time.monotonic()))


Work = Annotated[_Work, Depends()]


def _preferred_wait(prefer: str, default: float) -> float:
    for preference in prefer.replace(" ", "").lower().split(","):
        name, _, seconds = preference.partition("=")
        if name == "wait" and seconds.isdecimal():
            return min(float(seconds), _LONGEST_WAIT)
        if name == "respond-async" and "wait=" not in prefer:
            return 0
    return default


def _pending(job: Job, place: dict[str, str]) -> Response:
    pending = {"id": str(job.id), "status": job.status, "progress": job.progress}
    return JSONResponse(pending, 202, place | {"Retry-After": "1"})


def _outcome(job: Job) -> Response:
    if job.result is None:
        raise job.refusal
    if job.kind in _PARTS_OF_REPLIES:
        return Response(status_code=204)
    if job.kind not in _COLLECTIONS:
        return JSONResponse(job.result)
    tag = etag(job.result["revision"]) if job.kind == IMPORT.name else {}
    return JSONResponse(job.result, 201, location(_COLLECTIONS[job.kind], job.result["id"]) | tag)
