"""A project's data sets: the list, the upload, and the form that learns a network from one."""

from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import APIRouter, Depends, Form, Response
from fastapi.concurrency import run_in_threadpool

from app.errors import InvalidInputError, NotFoundError
from app.http.downloads import download
from app.http.sheets import RecordsUpload
from app.learning.options import LearnOptions
from app.learning.records import Summary, like_gaps
from app.services import models, projects
from app.services.jobs import queue
from app.services.jobs.queue import Job
from app.services.learning import datasets, runs, starting
from app.services.learning.datasets import OpenDataset
from app.services.views import EVERYTHING
from app.web.jobs import await_briefly
from app.web.learning.forms import learn_fields, learn_options, values_of
from app.web.visits import Field, Paging, Typed, UserVisit, Visit

router = APIRouter()

_FORM, _READING = "learning/dataset.html", "learning/_reading.html"


def _open(visit: UserVisit, dataset_id: UUID) -> OpenDataset:
    return datasets.open_dataset(visit.context, visit.actor, dataset_id)


Data = Annotated[OpenDataset, Depends(_open)]


@router.get("/projects/{project_id}/data")
def data_page(visit: UserVisit, project_id: UUID, window: Paging) -> Response:
    asking = visit.context, visit.actor, project_id
    return visit.render(
        "learning/list.html",
        project=projects.get_project(*asking),
        datasets=datasets.list_datasets(*asking, EVERYTHING).items,
        deleted=datasets.list_datasets(*asking, EVERYTHING, deleted=True).items,
        models=models.list_models(*asking, EVERYTHING).items,
        runs=runs.list_runs(*asking, window),
    )


@router.get("/projects/{project_id}/data/upload")
def upload_form(visit: UserVisit, project_id: UUID) -> Response:
    project = projects.get_project(visit.context, visit.actor, project_id)
    limit = visit.context.settings.max_upload_mb
    return visit.render("learning/upload.html", project=project, max_upload_mb=limit)


@router.post("/projects/{project_id}/data/upload")
async def upload_records(visit: UserVisit, project_id: UUID, sent: RecordsUpload) -> Response:
    asking = visit.context, visit.actor, project_id
    try:
        job = await run_in_threadpool(
            datasets.start_upload, *asking, sent.file, sent.name, preview=sent.preview
        )
    except InvalidInputError as error:
        return visit.refuse(_READING, error, job=None)
    return _reading(visit, await await_briefly(visit, job))


@router.get("/data-jobs/{job_id}")
async def records_outcome(visit: UserVisit, job_id: UUID) -> Response:
    job = await run_in_threadpool(queue.get_job, visit.context, visit.actor, job_id)
    if job.kind not in (datasets.PREVIEW.name, datasets.UPLOAD.name, datasets.SIMULATION.name):
        raise NotFoundError("There is no such upload or simulation.")
    return _reading(visit, await await_briefly(visit, job))


def _reading(visit: Visit, job: Job) -> Response:
    """On the upload page only this part is replaced, so that the chosen file stays in its field."""
    if job.result is not None and job.kind != datasets.PREVIEW.name:
        return visit.redirect(f"/datasets/{job.result['id']}")
    template = _READING if "hx-request" in visit.request.headers else "learning/reading.html"
    summary = job.result and Summary.model_validate(job.result)
    problems = job.error.problems if job.error else ()
    return visit.render(template, job=job, summary=summary, problems=problems)


@router.get("/datasets/{dataset_id}")
def dataset_page(visit: UserVisit, data: Data, like: UUID | None = None) -> Response:
    """`like` is an earlier run whose settings the form starts with."""
    options = LearnOptions()
    earlier = runs.open_run(visit.context, visit.actor, like).run if like else None
    if (
        earlier
        and earlier.dataset_id == data.dataset.id
        and isinstance(earlier.options, LearnOptions)
    ):
        options = earlier.options
    typed = learn_fields(data.dataset.summary, options)
    return visit.render(_FORM, typed=typed, **_form_values(visit, data))


@router.post("/datasets/{dataset_id}/learn")
def learn_network(
    visit: UserVisit,
    data: Data,
    typed: Typed,
    structure_from: Annotated[UUID | None, Form()] = None,
) -> Response:
    try:
        options = learn_options(data.dataset.summary, typed)
        job = starting.start_learning(
            visit.context, visit.actor, data.dataset.id, options, structure_from
        )
    except InvalidInputError as error:
        return visit.refuse(_FORM, error, typed=typed, **_form_values(visit, data))
    return visit.redirect(f"/learning-runs/{job.id}")


def _form_values(visit: Visit, data: OpenDataset) -> dict[str, Any]:
    values = values_of(data.dataset.summary)
    return {
        "dataset": data.dataset,
        "project": data.project,
        "values": values,
        "like_gaps": like_gaps(values),
        "models": models.list_models(visit.context, visit.actor, data.project.id, EVERYTHING).items,
    }


@router.get("/datasets/{dataset_id}/{part}.csv")
def download_dataset(
    visit: UserVisit, dataset_id: UUID, part: Literal["records", "columns"]
) -> Response:
    name, content = datasets.dataset_file(visit.context, visit.actor, dataset_id, part)
    return download(content, name, "csv")


@router.post("/datasets/{dataset_id}/rename")
def rename_dataset(visit: UserVisit, data: Data, name: Field = "") -> Response:
    try:
        datasets.rename_dataset(visit.context, visit.actor, data.dataset.id, name)
    except InvalidInputError as error:
        typed = learn_fields(data.dataset.summary, LearnOptions()) | {"name": name}
        return visit.refuse(_FORM, error, typed=typed, **_form_values(visit, data))
    return visit.redirect(f"/datasets/{data.dataset.id}")


@router.post("/datasets/{dataset_id}/delete")
def delete_dataset(visit: UserVisit, dataset_id: UUID) -> Response:
    dataset = datasets.set_deleted(visit.context, visit.actor, dataset_id, True)
    return visit.redirect(f"/projects/{dataset.project_id}/data")


@router.post("/datasets/{dataset_id}/undelete")
def undelete_dataset(visit: UserVisit, dataset_id: UUID) -> Response:
    datasets.set_deleted(visit.context, visit.actor, dataset_id, False)
    return visit.redirect(f"/datasets/{dataset_id}")
