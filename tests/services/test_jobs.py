"""Limits, cancelling and recovery, with real workers."""

import signal

import pytest
from sqlalchemy import func, select, text

from app.services.jobs.queue import enqueue
from app.store.jobs import JobRow
from tests.builders import document, event, hopeless
from tests.processes import alive, eventually
from tests.reference import case_data, close


def await_work(api, job):
    eventually(lambda: api.get(job).json()["progress"].startswith("Computing"))


def test_the_same_question_is_answered_once(site, api):
    model = api.model(case_data("aircraft"))
    assert api.analyze(model).json() == api.analyze(model).json()
    with site.context.transaction() as db:
        assert db.scalar(select(func.count()).where(JobRow.model_id == model)) == 1


def test_the_time_limit_stops_one_job_and_not_its_neighbour(site, api):
    neighbour = api.start(api.model(hopeless(1)))
    await_work(api, neighbour)
    response = api.analyze(api.model(hopeless()), time_limit=0.3, exact_only=True)
    with site.context.transaction() as db:
        row = db.get_one(JobRow, neighbour.path.rpartition("/")[2])
    api.delete(neighbour)
    assert (row.error, row.attempts <= 1) == (None, True)
    assert response.status_code == 422
    assert "time limit of 0.3 seconds" in response.json()["detail"]


def test_a_job_that_was_interrupted_three_times_fails_visibly(site, person, api):
    row = JobRow(kind="analysis", project_id=api.project(), user_id=person.actor.id, arguments={})
    row.attempts = 3
    with site.context.transaction() as db:
        enqueue(db, row)
    assert "interrupted 3 times" in api.follow(api.get(f"/jobs/{row.id}")).json()["detail"]


def test_the_memory_limit_stops_one_job_and_not_the_next(new_site):
    with new_site(job_memory_limit_mb=330) as site:
        api = site.person().api
        assert "memory limit of 330 MB" in api.analyze(api.model(hopeless())).json()["detail"]
        assert api.analyze(api.model(document(event("a", 0.5)))).json()["probability"] == 0.5


@pytest.mark.slow
def test_more_heavy_jobs_than_places_do_not_hold_up_a_small_one(new_site):
    with new_site(heavy_jobs=1) as site:
        api = site.person().api
        heavy = [api.start(api.model(hopeless(seed))) for seed in range(4)]
        result = api.analyze(api.model(case_data("aircraft"))).json()
        assert result["probability"] == close(case_data("aircraft.expected")["probability"])
        assert [api.get(job).status_code for job in heavy] == [202] * 4
        eventually(lambda: sum("other heavy" in api.get(job).text for job in heavy) == 3)


@pytest.mark.slow
def test_work_for_a_closed_page_gives_way_and_deleting_a_model_ends_its_work(new_site):
    with new_site(heavy_jobs=1) as site:
        person = site.person()
        api, abandoned = person.api, person.api.model(hopeless())
        eventually(lambda: "Computing" in person.pages.get(f"/models/{abandoned}/results").text)
        model = api.model(hopeless(1))
        job = api.start(model)
        with site.context.transaction() as db:
            db.execute(text("UPDATE jobs SET polled_at = polled_at - interval '1 minute'"))

        def models_with_jobs():
            with site.context.transaction() as db:
                return [str(each) for each in db.scalars(select(JobRow.model_id))]

        eventually(lambda: models_with_jobs() == [model])
        await_work(api, job)
        children = site.server.job_children()
        api.delete(f"/models/{model}")
        eventually(lambda: not all(map(alive, children)))


def test_cancel_kills_the_work(site, api):
    job = api.start(api.model(hopeless()))
    await_work(api, job)
    children = site.server.job_children()
    assert api.delete(job).status_code == 204
    assert api.get(job).status_code == 409
    eventually(lambda: not all(map(alive, children)))


@pytest.mark.slow
def test_a_job_waits_for_a_worker_and_outlives_one_that_is_killed(new_site, folder):
    with new_site() as site:
        site.server = site.enter_context(site.installation.serve("--no-worker"))
        api = site.person().api
        job = api.start(api.model(hopeless()), time_limit=3, exact_only=True)
        assert api.get(job).json()["status"] == "queued"
        with site.installation.worker() as worker:
            await_work(api, job)
            children = worker.job_children()
            worker.stop(signal.SIGKILL)
        with site.installation.worker("--heartbeat-file", folder / "beat"):
            assert "time limit of 3 seconds" in api.follow(api.get(job)).json()["detail"]
        assert (folder / "beat").exists()
        assert not any(map(alive, children))


@pytest.mark.slow
def test_a_child_that_crashes_fails_its_job_visibly(new_site):
    with new_site() as site:
        api = site.person().api
        job = api.start(api.model(hopeless()))
        await_work(api, job)
        for child in site.server.job_children():
            child.kill()
        detail = api.follow(api.get(job)).json()["detail"]
        assert "failed on the server: its process was killed" in detail
        assert api.analyze(api.model(document(event("a", 0.5)))).json()["probability"] == 0.5


@pytest.mark.slow
def test_a_heartbeat_file_that_cannot_be_written_stops_no_job(new_site, folder):
    with (
        new_site() as site,
        site.installation.worker("--heartbeat-file", folder / "nowhere" / "beat") as worker,
    ):
        worker.wait_for("Cannot touch the heartbeat file .*nowhere")
        api = site.person().api
        assert api.analyze(api.model(document(event("a", 0.25)))).json()["probability"] == 0.25
        assert "lost the database" not in worker.output
