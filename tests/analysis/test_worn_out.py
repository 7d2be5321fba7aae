"""Events whose chance of survival is too small for a float."""

import pytest

from app.analysis.options import Options
from app.analysis.run import analyze
from app.model.parsing import parse_model
from tests.builders import table
from tests.quantities import tree
from tests.reference import close

# Their exposures over 8760 hours are 876, 8760, 876 and 5,889.
SHORT_LIVES = [("exponential(0.1)", "exponential(1)"), ("exponential(r)", "weibull(1000, 4)")]


@pytest.mark.parametrize("with_table", [False, True])
@pytest.mark.parametrize("survivor", ["a", "b"])
@pytest.mark.parametrize("laws", SHORT_LIVES)
def test_the_survivor_is_the_one_that_is_less_worn(laws, survivor, with_table):
    data = tree("and", *(laws if survivor == "a" else laws[::-1]), r="0.1")
    if with_table:
        data["nodes"].append(table("seen", ["no", "yes"], [[1, 0], [0, 1]], ["a"]))
    options = Options(evidence={data["top"]: "ok"}, marginals=True, explanation=True)
    result = analyze(parse_model(data), options)
    assert result.marginals[survivor]["ok"] == 1
    assert result.explanation.states[survivor] == "ok"
    assert result.explanation.probability == close(1)
