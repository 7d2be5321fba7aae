"""A network's bars under findings, for a page and as a download."""

from fastapi import Response
from pydantic import ValidationError

from app.analysis.result import Result
from app.analysis.scenarios import Scenario
from app.drawing.network import Bars, Finding, NetworkView, draw_network
from app.drawing.raster import to_png
from app.errors import InvalidInputError
from app.http.downloads import Picture, download
from app.model.common_causes import expanded
from app.model.document import Model


def read_scenario(text: str) -> Scenario:
    try:
        return Scenario.model_validate_json(text or "{}")
    except ValidationError:
        raise InvalidInputError("The findings in this address are damaged.") from None


def is_sampled(*results: Result | None) -> bool:
    return any(one and one.accuracy.get("marginals", "exact") != "exact" for one in results)


def bars_of(given: Scenario, prior: Result | None, posterior: Result | None) -> Bars:
    findings = {name: Finding("forced", (state,)) for name, state in given.interventions.items()}
    for name, finding in given.evidence.items():
        if isinstance(finding, dict):
            findings[name] = Finding("likelihood", likelihoods=finding)
        elif isinstance(finding, str):
            findings[name] = Finding("observed", (finding,))
        else:
            findings[name] = Finding("one_of", finding)
    before, after = (result.marginals if result else None for result in (prior, posterior))
    return Bars(before, after, is_sampled(prior, posterior), findings)


def network_download(model: Model, bars: Bars, ending: Picture) -> Response:
    svg = draw_network(expanded(model), NetworkView(everything=True), bars, standalone=True)
    return download(svg if ending == "svg" else to_png(svg), f"{model.name} network", ending)
