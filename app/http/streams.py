"""Server-sent events that tell of each change to a model or a document."""

from collections.abc import AsyncIterator, Callable
from uuid import UUID

from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from app.errors import NotFoundError, UnauthenticatedError, UnavailableError
from app.services import history
from app.services.access import Actor
from app.services.context import Context

# Keeps proxies from closing a quiet stream, and ends one whose reader has lost access.
_LOOK_EVERY_SECONDS = 15
_LOOK_AGAIN_SECONDS = 1


async def change_stream(
    context: Context,
    identify: Callable[[], Actor],
    subject_id: UUID,
    standing_of: Callable[[Context, Actor, UUID], history.Standing] = history.standing,
) -> StreamingResponse:
    """Starts with the present standing, so that a reader who reconnects has missed nothing."""

    def look() -> str:
        return standing_of(context, identify(), subject_id).model_dump_json()

    async def events() -> AsyncIterator[str]:
        sent = None
        yield "retry: 1000\n\n"
        with context.listener.signal(subject_id) as signal:
            while not context.listener.closing:
                pause = _LOOK_EVERY_SECONDS
                try:
                    standing = await run_in_threadpool(look)
                except (NotFoundError, UnauthenticatedError):
                    yield "event: gone\ndata: {}\n\n"
                    return
                except UnavailableError:
                    standing, pause = sent or "", _LOOK_AGAIN_SECONDS
                yield f"data: {standing}\n\n" if standing and standing != sent else ":\n\n"
                sent = standing
                await signal.wait(pause)

    await run_in_threadpool(look)
    headers = {"X-Accel-Buffering": "no"}
    return StreamingResponse(events(), media_type="text/event-stream", headers=headers)
