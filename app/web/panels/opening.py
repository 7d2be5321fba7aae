"""The panel that a page is about, and saving one of its forms."""

from collections.abc import Callable
from typing import Annotated, Any
from uuid import UUID

from fastapi import Depends, Query, Response

from app.errors import ConflictError, InvalidInputError, StaleRevisionError
from app.services.context import Context
from app.services.panels.state import OpenPanel, open_panel
from app.web.visits import UserVisit, Visit


def _open(
    visit: UserVisit, panel_id: UUID, shown: Annotated[int | None, Query(alias="round")] = None
) -> OpenPanel:
    return open_panel(visit.context, visit.actor, panel_id, shown)


Panel = Annotated[OpenPanel, Depends(_open)]


def as_shown(visit: Visit, typed: dict[str, str]) -> Context:
    """A context that refuses a change if the panel is no longer at the form's version."""
    text = typed.get("version", "")
    is_number = text.isascii() and text.isdigit() and len(text) < 10
    return visit.context.expecting([int(text)] if is_number else [])


def saving(
    visit: Visit, save: Callable[[], object], then: str, template: str, **values: Any
) -> Response:
    """Go on to `then`, or show the form again with its errors and all that was typed."""
    try:
        save()
    except (InvalidInputError, ConflictError) as error:
        return visit.refuse(template, error, **values)
    except StaleRevisionError as error:
        # Old entries keep their version, until their author has been told of the change.
        told = {name: text for name, text in values["typed"].items() if name != "version"}
        return visit.refuse(template, error, **values | {"typed": told})
    return visit.redirect(then)
