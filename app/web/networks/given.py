"""The findings that a page's address names, and the marginals under them."""

from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

from fastapi import Depends
from fastapi.concurrency import run_in_threadpool

from app.analysis.result import Result
from app.analysis.scenarios import Scenario
from app.errors import InvalidInputError
from app.http.networks import is_sampled, read_scenario
from app.services import scenarios
from app.services.jobs.queue import Job
from app.services.models import OpenModel
from app.web.jobs import await_briefly
from app.web.opening import Opened
from app.web.visits import UserVisit, Visit


def _given(visit: UserVisit, opened: Opened, given: str = "", scenario: str = "") -> Scenario:
    if not scenario:
        return read_scenario(given)
    try:
        chosen = [UUID(scenario)]
    except ValueError:
        raise InvalidInputError("The scenario in this address is damaged.") from None
    found = scenarios.find_scenarios(visit.context, visit.actor, opened.id, chosen, opened.revision)
    return found[0].scenario


Given = Annotated[Scenario, Depends(_given)]
"""A saved scenario if one is named, and else the findings that are spelt out."""


@dataclass(frozen=True)
class Beliefs:
    """Every node's marginal without the findings and with them, as far as they are there."""

    jobs: list[Job]
    prior: Result | None
    posterior: Result | None
    """None too where there are no findings."""

    @property
    def unsettled(self) -> Job | None:
        return next((job for job in self.jobs if job.result is None), None)

    @property
    def results(self) -> list[Result]:
        return [result for result in (self.prior, self.posterior) if result]

    @property
    def sampled(self) -> bool:
        return is_sampled(self.prior, self.posterior)


async def beliefs(visit: Visit, opened: OpenModel, given: Scenario) -> Beliefs:
    asking = visit.context, visit.actor, opened.id, opened.revision
    asked = [Scenario(), given] if given.nodes else [given]
    started = [
        await run_in_threadpool(scenarios.start_posteriors, *asking, each, for_page=True)
        for each in asked
    ]
    jobs = [await await_briefly(visit, job) for job in started]
    results = [Result.model_validate(job.result) if job.result else None for job in jobs]
    return Beliefs(jobs, results[0], results[1] if given.nodes else None)
