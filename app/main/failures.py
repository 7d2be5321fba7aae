"""Sends each failure to the API's or the pages' way of showing it."""

from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match, Mount

from app.api.problems import extensions, problem_response
from app.errors import AlphacutError, LimitError, Problem
from app.formats.json_text import TOO_DEEP
from app.http.requests import validation_error
from app.http.statuses import retry_headers, status_of
from app.main.guards import SECURITY_HEADERS
from app.services.logs import current_request_id
from app.web.failures import failure_page

MOST_PROBLEMS = 1000


def handle_failures(app: FastAPI) -> None:
    @app.exception_handler(AlphacutError)
    def refused(request: Request, error: AlphacutError) -> Response:
        return _reply(
            request, status_of(error), error.problems, retry_headers(error), extensions(error)
        )

    @app.exception_handler(RequestValidationError)
    def malformed(request: Request, error: RequestValidationError) -> Response:
        return refused(request, validation_error(error))

    @app.exception_handler(HTTPException)
    def unroutable(request: Request, error: HTTPException) -> Response:
        if isinstance(error.__cause__, RecursionError):
            return refused(request, LimitError(TOO_DEEP))
        detail = "There is nothing at this address." if error.status_code == 404 else error.detail
        headers = {"Allow": _allowed(request)} if error.status_code == 405 else error.headers
        return _reply(request, error.status_code, [Problem(detail)], headers)

    @app.exception_handler(ClientDisconnect)
    def abandoned(_request: Request, _error: ClientDisconnect) -> Response:
        return Response(status_code=400)

    @app.exception_handler(Exception)
    def crashed(request: Request, _error: Exception) -> Response:
        cause = f"Its log has the cause, under the request id {current_request_id()}."
        problem = Problem(f"Something failed on the server. {cause}")
        return _reply(request, 500, [problem], SECURITY_HEADERS)


def _allowed(request: Request) -> str:
    """Starlette names only the methods of the first route that has this address."""

    def is_routed(method: str) -> bool:
        asked = {"type": "http", "method": method, "path": request.scope["path"], "headers": []}
        routes = (one for one in request.app.routes if not isinstance(one, Mount))
        return any(route.matches(dict(asked))[0] == Match.FULL for route in routes)

    return ", ".join(filter(is_routed, ("GET", "POST", "PUT", "PATCH", "DELETE"))) or "GET, HEAD"


def _reply(
    request: Request,
    status: int,
    problems: Sequence[Problem],
    headers: Mapping[str, str] | None = None,
    more: Mapping[str, Any] | None = None,
) -> Response:
    if (more_problems := len(problems) - MOST_PROBLEMS) > 0:
        problems = [*problems[:MOST_PROBLEMS], Problem(f"And {more_problems:,} more.")]
    is_api = request.url.path.startswith(("/api/", "/healthz", "/metrics"))
    # The pages' own scripts ask for JSON.
    if is_api or request.headers.get("accept") == "application/json":
        return problem_response(status, problems, headers, more)
    response = failure_page(request, status, problems)
    response.headers.update(headers or {})
    return response
