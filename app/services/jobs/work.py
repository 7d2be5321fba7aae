"""What runs in the child processes: plain functions from values to values, with no database."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from app.analysis.options import Options
from app.elicitation.verdicts import Panel
from app.errors import LimitError
from app.formats.reading import Reading, SourceFile, read_model
from app.model.document import Model
from app.services.jobs.fallback import offer

if TYPE_CHECKING:
    from app.analysis.result import Result
    from app.analysis.scenarios import Scenario

Progress = Callable[[str], None]

# The engines are imported inside the functions, so that a child starts at once.


def analysis(progress: Progress, model: Model, options: Options) -> dict[str, Any]:
    from app.analysis.run import analyze

    def keep(result: "Result", missing: list[str]) -> None:
        offer(partial(_cut_short, result.to_data(), missing))

    return analyze(model, options, progress, keep).to_data()


def _cut_short(found: dict[str, Any], missing: list[str], error: LimitError) -> dict[str, Any]:
    from app.analysis.result import omission

    if not missing:
        return found
    notes = [*found["notes"], omission(missing, str(error))]
    return found | {"omitted": [*found.get("omitted", ()), *missing], "notes": notes}


def overview(progress: Progress, model: Model) -> dict[str, Any]:
    from app.analysis.overview import failure_probabilities

    return {"probabilities": failure_probabilities(model, progress)}


def influence(progress: Progress, model: Model, panel: Panel) -> dict[str, Any]:
    from app.analysis.influence import influence

    return influence(model, panel, progress).model_dump(mode="json")


def posteriors(progress: Progress, model: Model, scenario: "Scenario") -> dict[str, Any]:
    from app.analysis.scenarios import posteriors

    return posteriors(model, scenario, progress).to_data()


def consequences(
    progress: Progress, model: Model, scenarios: dict[str, "Scenario"]
) -> dict[str, Any]:
    from app.analysis.scenarios import consequences

    return consequences(model, scenarios, progress).model_dump(mode="json")


def reading(progress: Progress, files: Sequence[SourceFile]) -> Reading:
    progress("Reading the file")
    return read_model(files)
