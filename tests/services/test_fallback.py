"""Work that is stopped from outside leaves what it had found."""

import pytest

from app.analysis.options import Options
from app.analysis.result import Result
from app.errors import LimitError
from app.services.jobs import work
from app.services.jobs.sandbox import Call, Child
from tests.builders import event, gate, model


def stopped_at(last_stage, **options):
    def watch(stage, seconds):
        if stage.startswith(last_stage):
            raise LimitError("Time is up.")

    tree = model(gate("top", "and", "a", "b"), event("a", 0.5), event("b", 0.25))
    call = Call(work.analysis, (tree, Options(importance=True, cut_sets=1, **options)))
    return Result.model_validate(Child(warm=False).run(call, 600, 4096, watch))


def test_a_ranking_that_is_stopped_leaves_the_probability():
    result = stopped_at("Ranking", time_limit=600)
    assert (result.probability, result.accuracy) == (0.125, {"probability": "exact"})
    assert result.omitted == ("importance", "cut_sets")
    assert result.notes == ("Left out: importance, cut sets. Time is up.",)


def test_who_set_no_time_limit_gets_all_or_nothing():
    with pytest.raises(LimitError, match="Time is up"):
        stopped_at("Ranking")
