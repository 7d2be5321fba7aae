"""What happens beside a request: a job is dropped, a connection closed, a helper killed."""

from concurrent.futures import ThreadPoolExecutor
from uuid import UUID

from sqlalchemy import delete, func, select, text

from app.analysis.options import Options
from app.services import analyses
from app.services.models import open_model
from app.store.jobs import JobRow
from tests.builders import document, event
from tests.processes import alive, eventually

WAITING = "SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'transactionid'"


def test_a_job_that_is_dropped_while_it_is_taken_up_is_made_anew(site, person):
    context, model = site.context, UUID(person.api.model(document(event("a", 0.5))))
    passing = analyses.start_headline(
        context, person.actor, open_model(context, person.actor, model)
    )
    assert person.api.follow(person.api.get(f"/jobs/{passing.id}")).status_code == 200

    def is_waiting():
        with context.transaction() as db:
            return db.scalar(text(WAITING))

    with ThreadPoolExecutor() as threads:
        with context.transaction() as db:
            db.execute(delete(JobRow).filter_by(id=passing.id))
            kept = threads.submit(analyses.start_analysis, context, person.actor, model, Options())
            eventually(is_waiting)
        assert kept.result().id != passing.id
    assert (
        person.api.follow(person.api.get(f"/jobs/{kept.result().id}")).json()["probability"] == 0.5
    )


def test_a_connection_that_the_database_has_closed_is_replaced_unnoticed(site):
    engine = site.context.engine
    with engine.connect() as other:
        with engine.connect() as idle:
            backend = idle.scalar(select(func.pg_backend_pid()))
        assert other.scalar(select(func.pg_terminate_backend(backend, 60_000)))
    for _ in range(engine.pool.size() + 1):
        with engine.connect() as connection:
            assert connection.scalar(select(func.pg_backend_pid())) != backend


def test_charts_are_drawn_after_their_process_was_killed(site, person):
    def chart(probability):
        home = f"/models/{person.api.model(document(event('a', probability)))}/results"
        person.pages.finished(home)
        return person.pages.get(f"{home}/band.svg").text

    assert "<svg" in chart(0.123)
    painters = [
        child
        for child in site.server.descendants()
        if alive(child) and "app.services.jobs.child" in child.cmdline()
        if "warm" not in child.cmdline()
    ]
    assert len(painters) == 1
    painters[0].kill()
    assert "<svg" in chart(0.456)
