"""Routes of data sets, and of learning from them."""

from typing import Any, Literal, get_args
from uuid import UUID

from fastapi import APIRouter, Response

from app.api.parameters import Body, Caller, Named, Paging, Revision
from app.api.replies import LOCATED, a_file
from app.api.waiting import PENDING, Work
from app.http.downloads import download
from app.http.requests import AppContext
from app.http.sheets import RecordsUpload
from app.learning.options import EvaluationOptions, LearnOptions, SimulationOptions, UpdateOptions
from app.learning.records import Summary
from app.services.editing import Saved
from app.services.learning import datasets, parts, runs, starting
from app.services.learning.datasets import Dataset, ListedDataset
from app.services.learning.parts import PartEnding
from app.services.learning.runs import ListedRun, Run
from app.services.views import Page

router = APIRouter(tags=["learning"])

_MADE = LOCATED | PENDING
_A_RUN: dict[str, Any] = {"status_code": 201, "response_model": Run, "responses": _MADE}


class NewLearning(LearnOptions):
    structure_from: UUID | None = None
    """A model whose edges between the columns are required."""


class NewUpdate(UpdateOptions):
    dataset_id: UUID | None = None


class UpdateApplication(Body):
    accept_unconverged: bool = False
    accept_outdated: bool = False
    """Although logic or values that the result rests on have changed since."""


@router.post(
    "/projects/{project_id}/datasets",
    status_code=201,
    response_model=Dataset,
    responses={200: {"model": Summary}, **_MADE},
)
async def upload_dataset(work: Work, project_id: UUID, sent: RecordsUpload) -> Response:
    """With `preview`, 200 with the summary, and nothing is stored."""
    start = datasets.start_upload
    return await work.reply(start, project_id, sent.file, sent.name, preview=sent.preview)


@router.post(
    "/models/{model_id}/simulations", status_code=201, response_model=Dataset, responses=_MADE
)
async def simulate_dataset(
    work: Work, model_id: UUID, options: SimulationOptions, revision: Revision = None
) -> Response:
    """A data set of synthetic records, with a column for each node."""
    return await work.reply(datasets.start_simulation, model_id, options, revision)


@router.get("/projects/{project_id}/datasets")
def list_datasets(
    context: AppContext, actor: Caller, project_id: UUID, window: Paging, deleted: bool = False
) -> Page[ListedDataset]:
    return datasets.list_datasets(context, actor, project_id, window, deleted=deleted)


@router.get("/datasets/{dataset_id}")
def get_dataset(context: AppContext, actor: Caller, dataset_id: UUID) -> Dataset:
    return datasets.open_dataset(context, actor, dataset_id).dataset


@router.get("/datasets/{dataset_id}/{part}.csv", **a_file("csv"))
def get_dataset_file(
    context: AppContext, actor: Caller, dataset_id: UUID, part: Literal["records", "columns"]
) -> Response:
    """The records, equal rows once and with their count; or each column's counts."""
    name, content = datasets.dataset_file(context, actor, dataset_id, part)
    return download(content, name, "csv")


@router.patch("/datasets/{dataset_id}")
def rename_dataset(context: AppContext, actor: Caller, dataset_id: UUID, body: Named) -> Dataset:
    return datasets.rename_dataset(context, actor, dataset_id, body.name)


@router.delete("/datasets/{dataset_id}", status_code=204)
def delete_dataset(context: AppContext, actor: Caller, dataset_id: UUID) -> None:
    datasets.set_deleted(context, actor, dataset_id, True)


@router.post("/datasets/{dataset_id}/undelete")
def undelete_dataset(context: AppContext, actor: Caller, dataset_id: UUID) -> Dataset:
    return datasets.set_deleted(context, actor, dataset_id, False)


@router.post("/datasets/{dataset_id}/learnings", **_A_RUN)
async def learn_network(work: Work, dataset_id: UUID, body: NewLearning) -> Response:
    """Learn a network. The run's `model_id` is the new model."""
    options = LearnOptions(**body.model_dump(exclude={"structure_from"}))
    return await work.reply(starting.start_learning, dataset_id, options, body.structure_from)


@router.post("/models/{model_id}/evaluations", **_A_RUN)
async def evaluate_learning(
    work: Work, model_id: UUID, options: EvaluationOptions, revision: Revision = None
) -> Response:
    """Simulate records from the model, learn from them, and compare the edges."""
    return await work.reply(starting.start_evaluation, model_id, options, revision)


@router.post("/models/{model_id}/updates", **_A_RUN)
async def sample_posterior(
    work: Work, model_id: UUID, body: NewUpdate, revision: Revision = None
) -> Response:
    """The posterior given test records. The model stays as it is until the run is applied."""
    options = UpdateOptions(**body.model_dump(exclude={"dataset_id"}))
    return await work.reply(starting.start_update, model_id, options, body.dataset_id, revision)


@router.get("/projects/{project_id}/learning-runs")
def list_learning_runs(
    context: AppContext, actor: Caller, project_id: UUID, window: Paging
) -> Page[ListedRun]:
    return runs.list_runs(context, actor, project_id, window)


@router.get("/learning-runs/{run_id}")
def get_learning_run(context: AppContext, actor: Caller, run_id: UUID) -> Run:
    """Its id is that of its job, which gives its progress or its error, and cancels it."""
    return runs.open_run(context, actor, run_id).run


@router.get("/learning-runs/{run_id}/{part}.{ending}", **a_file(*get_args(PartEnding)))
def get_learning_part(
    context: AppContext, actor: Caller, run_id: UUID, part: str, ending: PartEnding
) -> Response:
    """A table or a picture of the run's page."""
    opened = runs.open_run(context, actor, run_id)
    return download(parts.part_file(opened, part, ending), f"{opened.run.title} {part}", ending)


@router.post("/learning-runs/{run_id}/apply")
def apply_update(
    context: AppContext, actor: Caller, run_id: UUID, body: UpdateApplication | None = None
) -> Saved:
    """One revision with the posterior means, whose source each node's `reference` records."""
    return runs.apply_update(context, actor, run_id, **dict(body or UpdateApplication()))
