"""Who is visiting, whether their request is their own, and how a page is rendered for them."""

import hmac
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Form, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from app.errors import AlphacutError, ForbiddenError, UnauthenticatedError
from app.http.requests import AppContext, site_url
from app.http.statuses import retry_headers, status_of
from app.services import sessions
from app.services.access import Actor
from app.services.context import Context
from app.services.credentials import new_secret, secret_hash
from app.services.views import Window
from app.web.templating import environment

COOKIE = "alphacut_session"
_PAGE_SIZE = 50
# Some forms have a field for each event of a model.
_MOST_FIELDS = 100_000


@dataclass(frozen=True)
class Visit:
    request: Request
    context: Context
    secret: str
    """The cookie's. Before sign-in it names no session, and serves only for the CSRF token."""
    user: Actor | None

    @property
    def actor(self) -> Actor:
        if self.user is None:
            raise UnauthenticatedError("You are not signed in, or your session has ended.")
        return self.user

    def html(self, template: str, **values: Any) -> str:
        standing = {"request": self.request, "user": self.user, "csrf": csrf_token(self.secret)}
        defaults: dict[str, Any] = {"problems": (), "typed": {}}
        return environment.get_template(template).render(standing | defaults | values)

    def render(self, template: str, status: int = 200, **values: Any) -> Response:
        response = HTMLResponse(self.html(template, **values), status)
        if COOKIE not in self.request.cookies:
            self.set_cookie(response, self.secret)
        return response

    def refuse(self, template: str, error: AlphacutError, **values: Any) -> Response:
        """The form again, with the error's problems beside their fields."""
        response = self.render(template, status_of(error), problems=error.problems, **values)
        response.headers.update(retry_headers(error))
        return response

    def redirect(self, address: str) -> Response:
        return redirect(self.request, address)

    def sign_in(self, actor: Actor, address: str) -> Response:
        """A new secret each time, so that a cookie planted beforehand is worth nothing."""
        sessions.end_session(self.context, self.secret)
        response = self.redirect(address)
        self.set_cookie(response, sessions.start_session(self.context, actor))
        return response

    def set_cookie(self, response: Response, secret: str) -> None:
        response.set_cookie(
            COOKIE,
            secret,
            max_age=int(self.context.settings.session_days * 86400),
            secure=self.request.url.scheme == "https"
            or site_url(self.request).startswith("https:"),
            httponly=True,
            samesite="lax",
        )


def redirect(request: Request, address: str) -> Response:
    if "hx-request" in request.headers:
        return Response(headers={"HX-Redirect": address})
    return RedirectResponse(address, 303)


def local_address(address: str) -> str:
    """The address if it stays on this site, and else the front page."""
    is_local = address.startswith("/") and not address.startswith("//")
    return address if is_local and address.isprintable() and "\\" not in address else "/"


def csrf_token(secret: str) -> str:
    return secret_hash(f"csrf {secret}")


async def check_csrf(request: Request) -> None:
    """Every request that can change something must prove that one of our pages made it."""
    if request.method in ("GET", "HEAD"):
        return
    secret = request.cookies.get(COOKIE)
    token = request.headers.get("x-csrf-token") or str(
        (await request.form(max_fields=_MOST_FIELDS)).get("csrf", "")
    )
    is_ours = request.headers.get("sec-fetch-site", "same-origin") in ("same-origin", "none")
    if not (
        secret
        and is_ours
        and hmac.compare_digest(secret_hash(token), secret_hash(csrf_token(secret)))
    ):
        raise ForbiddenError("The form is out of date. Go back, reload the page and try again.")


def visit_of(request: Request, context: AppContext) -> Visit:
    secret = request.cookies.get(COOKIE)
    user = sessions.session_actor(context, secret) if secret else None
    request.state.actor_id = user and user.id
    request.state.visit = visit = Visit(request, context, secret or new_secret(), user)
    return visit


AnyVisit = Annotated[Visit, Depends(visit_of)]


async def _signed_in(visit: AnyVisit) -> Visit:
    _ = visit.actor
    return visit


async def _window(page: Annotated[int, Query(ge=1, le=1_000_000)] = 1) -> Window:
    return Window(_PAGE_SIZE, (page - 1) * _PAGE_SIZE)


async def _typed(request: Request) -> dict[str, str]:
    form = await request.form(max_fields=_MOST_FIELDS)
    return {name: value for name, value in form.items() if isinstance(value, str)}


UserVisit = Annotated[Visit, Depends(_signed_in)]
Paging = Annotated[Window, Depends(_window)]
Field = Annotated[str, Form()]
Typed = Annotated[dict[str, str], Depends(_typed)]
"""All fields of a form whose fields depend on what it is about."""
