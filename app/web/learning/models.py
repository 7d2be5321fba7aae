"""The forms that start from a model: its update from test results, and simulations of it."""

import re
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Form, Query, Response
from pydantic import BeforeValidator

from app.errors import InvalidInputError
from app.learning.constraints import node_named
from app.learning.learned_model import given
from app.learning.observations import is_plain_value
from app.learning.options import EvaluationOptions, SimulationOptions, UpdateOptions
from app.learning.priors import is_updatable
from app.services.learning import datasets, runs, starting
from app.services.learning.datasets import Dataset
from app.services.models import OpenModel
from app.services.views import EVERYTHING
from app.web.learning import forms
from app.web.opening import Opened
from app.web.visits import Typed, UserVisit, Visit

router = APIRouter()

_UPDATE, _SIMULATE = "learning/tests.html", "learning/simulate.html"


@router.get("/models/{model_id}/tests")
def update_form(
    visit: UserVisit,
    opened: Opened,
    dataset: Annotated[UUID | None, BeforeValidator(lambda text: text or None), Query()] = None,
    like: UUID | None = None,
) -> Response:
    """`like` is an earlier run whose settings the form starts with."""
    data = _dataset(visit, dataset)
    earlier = runs.open_run(visit.context, visit.actor, like).run.options if like else None
    options = earlier if isinstance(earlier, UpdateOptions) else _first_options(data)
    typed = forms.update_fields(opened.model, data.summary if data else None, options)
    lost = forms.beyond_the_form(opened.model, options)
    return visit.render(_UPDATE, typed=typed, lost=lost, **_update_values(visit, opened, data))


def _first_options(data: Dataset | None) -> UpdateOptions:
    columns = data.summary.columns if data else ()
    return UpdateOptions(leave_out=tuple(c.name for c in columns if not c.suggested))


@router.post("/models/{model_id}/tests")
def sample_posterior(
    visit: UserVisit, opened: Opened, typed: Typed, dataset: Annotated[UUID | None, Form()] = None
) -> Response:
    """Choosing another data set posts the form too, so that what was typed is kept."""
    data = _dataset(visit, dataset)
    if typed.get("shown", "") != typed.get("dataset", ""):
        fresh = forms.update_fields(
            opened.model, data.summary if data else None, _first_options(data)
        )
        own = ("skip-", "meaning-")
        kept = {key: text for key, text in typed.items() if not key.startswith(own)}
        kept |= {key: text for key, text in fresh.items() if key.startswith(own)}
        return visit.render(_UPDATE, typed=kept, **_update_values(visit, opened, data))
    try:
        options = forms.update_options(opened.model, data.summary if data else None, typed)
        job = starting.start_update(
            visit.context, visit.actor, opened.id, options, dataset, opened.revision
        )
    except InvalidInputError as error:
        return visit.refuse(_UPDATE, error, typed=typed, **_update_values(visit, opened, data))
    return visit.redirect(f"/learning-runs/{job.id}")


def _dataset(visit: Visit, chosen: UUID | None) -> Dataset | None:
    return datasets.open_dataset(visit.context, visit.actor, chosen).dataset if chosen else None


def _update_values(visit: Visit, opened: OpenModel, data: Dataset | None) -> dict[str, Any]:
    model, columns = opened.model, data.summary.columns if data else ()
    nodes = [model.by_id.get(node_named(model, column.name) or "") for column in columns]
    unclear = {
        value
        for column, node in zip(columns, nodes, strict=True)
        for value in column.states
        if node and not is_plain_value(node, value)
    }
    values = forms.values_of(data.summary) if data else []
    updatable = []
    for at, node in enumerate(model.nodes):
        if is_updatable(node):
            inputs = {name: model.by_id[name].states for name in node.inputs}
            rows = [given(inputs, row) for row in range(forms.listed_rows(node))]
            updatable.append((at, node, rows))
    asking = visit.context, visit.actor, opened.project.id
    return {
        "opened": opened,
        "project": opened.project,
        "dataset": data,
        "datasets": datasets.list_datasets(*asking, EVERYTHING).items,
        "matches": list(zip(columns, nodes, strict=True)),
        "unclear": [(at, value) for at, value in enumerate(values) if value in unclear],
        "updatable": updatable,
    }


@router.get("/models/{model_id}/simulate")
def simulation_form(visit: UserVisit, opened: Opened) -> Response:
    typed = visit.request.query_params
    return visit.render(_SIMULATE, typed=typed, opened=opened, project=opened.project)


@router.post("/models/{model_id}/simulate")
def simulate(visit: UserVisit, opened: Opened, typed: Typed) -> Response:
    asking = visit.context, visit.actor, opened.id
    try:
        if typed.get("purpose") == "dataset":
            wanted = forms.options_of(SimulationOptions, typed, "records", "seed")
            return visit.redirect(f"/data-jobs/{datasets.start_simulation(*asking, wanted).id}")
        texts = re.split(r"[,;]?\s+|;", typed.get("sizes", "").strip())
        sizes = [forms.whole(text, "sizes") for text in texts]
        options = forms.options_of(EvaluationOptions, typed, "max_parents", "seed", sizes=sizes)
        return visit.redirect(f"/learning-runs/{starting.start_evaluation(*asking, options).id}")
    except InvalidInputError as error:
        return visit.refuse(_SIMULATE, error, typed=typed, opened=opened, project=opened.project)
