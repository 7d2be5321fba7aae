"""The pages of parameters and groups. Their fields are saved as those of nodes are."""

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from app.analysis.point_values import parameter_values
from app.formats.quantity_text import write_quantity
from app.model.common_causes import gaps
from app.model.definitions import Definition, Group, Section
from app.model.present_values import group_sizes
from app.model.snapshot import Snapshot
from app.model.sources import Reference
from app.model.usage import users
from app.services import models
from app.services.models import OpenModel
from app.web.definitions.fields import GROUP_MODELS, factor_fields, subscript
from app.web.definitions.views import candidates, matching
from app.web.opening import Opened
from app.web.visits import Paging, UserVisit, Visit

router = APIRouter()

_MOST_SUGGESTIONS = 8


@router.get("/models/{model_id}/parameters")
def parameters_page(
    visit: UserVisit, opened: Opened, window: Paging, q: str = "", seen: int | None = None
) -> Response:
    """What was added since the revision `seen` comes first, and an edited row stays in place."""
    then, now = _seen(visit, opened, seen).model, opened.model.parameter_by_id
    added = [own for own in reversed(opened.model.parameters) if own.id not in then.parameter_by_id]
    kept = [now[own.id] for own in matching(then.parameters, q) if own.id in now]
    return visit.render(
        "definitions/parameters.html",
        opened=opened,
        q=q,
        seen=seen or opened.revision,
        parameters=window.of([*added, *kept]),
        values=parameter_values(opened.model),
        users=users(opened.model),
    )


@router.get("/models/{model_id}/parameter")
def parameter_page(
    visit: UserVisit, opened: Opened, window: Paging, id: str = "", seen: int | None = None
) -> Response:
    own = _followed(visit, opened, "parameters", id, seen)
    name = own.id if own else id
    return visit.render(
        "definitions/parameter.html",
        opened=opened,
        name=name,
        own=own,
        seen=opened.revision if own else seen,
        users=window.of(users(opened.model).get(name, [])),
    )


@router.get("/models/{model_id}/parameter-names")
def suggest_parameters(opened: Opened, q: str = "") -> Response:
    hits = matching(opened.model.parameters, q)
    hits.sort(key=lambda own: not own.id.casefold().startswith(q.casefold()))
    return JSONResponse(
        [
            {
                "text": write_quantity(Reference(type="parameter", id=own.id)),
                "note": " · ".join(filter(None, (own.label, own.unit))),
            }
            for own in hits[:_MOST_SUGGESTIONS]
        ]
    )


@router.get("/models/{model_id}/common-causes")
def groups_page(visit: UserVisit, opened: Opened, window: Paging, q: str = "") -> Response:
    return visit.render(
        "definitions/groups.html",
        opened=opened,
        q=q,
        groups=window.of(matching(opened.model.common_causes, q)),
        group_models=GROUP_MODELS,
        gaps=gaps,
    )


@router.get("/models/{model_id}/common-cause")
def group_page(
    visit: UserVisit,
    opened: Opened,
    window: Paging,
    id: str = "",
    q: str = "",
    seen: int | None = None,
) -> Response:
    own = _followed(visit, opened, "common_causes", id, seen)
    return visit.render(
        "definitions/group.html",
        opened=opened,
        name=own.id if own else id,
        own=own,
        seen=opened.revision if own else seen,
        q=q,
        candidates=window.of(candidates(opened.model, q)),
        sizes=group_sizes(opened.model, own) if isinstance(own, Group) else [],
        group_models=GROUP_MODELS,
        factor_fields=factor_fields,
        subscript=subscript,
        gaps=gaps,
    )


def _seen(visit: Visit, opened: OpenModel, seen: int | None) -> Snapshot:
    if seen in (None, opened.revision):
        return opened.snapshot
    return models.open_model(visit.context, visit.actor, opened.id, seen).snapshot


def _followed(
    visit: Visit, opened: OpenModel, section: Section, name: str, seen: int | None
) -> Definition | None:
    """An open page follows a rename, and stays open after a deletion, which can be undone."""
    return opened.snapshot.definition(section, name, _seen(visit, opened, seen))
