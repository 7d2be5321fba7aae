"""What the results page asks, and how it lays out the answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pydantic import BaseModel

from app.analysis.options import Options
from app.analysis.parsing import parse_options, split_findings
from app.analysis.rankings import MEASURES, MeasureInfo, places
from app.analysis.result import Importance, Result
from app.analysis.scenarios import Scenario
from app.drawing import charts
from app.drawing.comparisons import tornado_chart
from app.drawing.significance import raw_fv_chart
from app.errors import InvalidInputError, quoted
from app.formats.sheets.writing import write_csv
from app.formats.typed_numbers import typed_number
from app.model.common_causes import expanded
from app.model.document import Model
from app.model.nodes import Node
from app.model.search import natural_order
from app.web.templating import link

_CHART_BARS = 15
_TABLE_ROWS = 50


class Question(BaseModel):
    """The page's query. All of it is in the address, so that a result can be linked to."""

    revision: int | None = None
    top: str = ""
    target: list[str] = []
    evidence: list[str] = []
    scenario: str = ""
    given: str = ""
    also: list[str] = []
    """Further nodes to rank."""
    members: bool = False
    """Rank the members of common-cause groups too."""
    group: list[str] = []
    mission_time: str = ""
    alpha_levels: str = ""
    sort: str = "fussell_vesely"
    reverse: bool = False
    all_rows: bool = False
    quantity: Literal["reliability", "probability"] = "reliability"

    @property
    def findings(self) -> list[str]:
        return [finding for finding in dict.fromkeys(self.evidence) if finding]

    def options(self, model: Model, chosen: Scenario) -> Options:
        levels = typed_number(self.alpha_levels, "alpha_levels")
        evidence = split_findings(model, self.findings)
        if twice := [name for name in evidence if name in chosen.nodes]:
            raise InvalidInputError(f"The scenario has a finding on {quoted(twice[0])} already.")
        whole = expanded(model) if self.members else model
        members = [name for name in model.group_of if whole.inputs.get(name)]
        return parse_options(
            top=self.top or None,
            target=self.target,
            evidence=chosen.evidence | evidence,
            interventions=chosen.interventions,
            importance_of=[name for name in dict.fromkeys([*self.also, *members]) if name],
            mission_time=typed_number(self.mission_time, "mission_time"),
            importance=True,
            alpha_levels=11 if levels is None else levels,
        )

    def address(self, path: str, **changes: object) -> str:
        return link(path, **self.model_dump(exclude_defaults=True) | changes)


@dataclass(frozen=True)
class ResultView:
    model: Model
    question: Question
    result: Result
    why_unranked: str = ""
    """Set where the result has the probability alone."""

    @cached_property
    def by_id(self) -> Mapping[str, Node]:
        """The nodes that a result can name: the causes of common-cause groups too."""
        return {**expanded(self.model).by_id, **self.model.by_id}

    @property
    def measure(self) -> MeasureInfo:
        """The one that is ranked by."""
        return next((each for each in MEASURES if each.key == self.question.sort), MEASURES[0])

    @cached_property
    def ranks(self) -> dict[str, dict[str, int]]:
        return {each.key: places(self.result.importance or {}, each.key) for each in MEASURES}

    @property
    def group(self) -> list[Node]:
        return [node for _, node, _ in self.ranking if node.id in self.question.group]

    def group_dim(self, measure: str) -> float | None:
        """The sum of the members' DIM, to which an undefined one adds nothing."""
        importance = self.result.importance or {}
        values = [getattr(importance[node.id], measure) for node in self.group]
        known = [value for value in values if value is not None]
        return math.fsum(known) if known else None

    @cached_property
    def ranking(self) -> list[tuple[int, Node, Importance]]:
        importance = self.result.importance or {}
        order = places(importance, self.measure.key).items()
        return [(rank, self.by_id[node_id], importance[node_id]) for node_id, rank in order]

    @property
    def further(self) -> list[tuple[Node, Importance]]:
        """The nodes that were ranked on request, and are no components."""
        found, components = self.result.importance_of or {}, self.result.importance or {}
        order = places(found, self.measure.key)
        return [(self.by_id[name], found[name]) for name in order if name not in components]

    @property
    def table_rows(self) -> list[tuple[int, Node, Importance]]:
        rows = self.ranking
        if self.question.sort == "name":
            rows = sorted(rows, key=lambda row: natural_order(row[1].title))
        elif self.question.sort == "probability":
            rows = sorted(rows, key=lambda row: -(row[2].probability or 0))
        rows = rows[::-1] if self.question.reverse else rows
        return rows if self.question.all_rows else rows[:_TABLE_ROWS]

    @property
    def is_about_failure(self) -> bool:
        """Only then is the complement of the probability a reliability."""
        return set(self.result.target) == set(self.by_id[self.result.top or ""].failed)

    @property
    def names(self) -> dict[str, str]:
        if self.is_about_failure:
            return {"probability": "Failure probability", "reliability": "Reliability"}
        return {"probability": "Probability of the target", "reliability": "Complement"}

    @property
    def band_has_width(self) -> bool:
        return any(
            row.low != row.high or row.reliability_low != row.reliability_high
            for row in self.result.band or ()
        )

    def ranking_chart(self, *, standalone: bool = False) -> str:
        bars = [
            (node.title, getattr(importance, self.measure.key))
            for _, node, importance in self.ranking[:_CHART_BARS]
        ]
        name = self._labelled(self.measure.name, "importance")
        return charts.ranking_chart(bars, name, standalone=standalone)

    def tornado_chart(self, *, standalone: bool = False) -> str:
        widest = sorted(self.ranking, key=lambda row: -abs(row[2].birnbaum or 0))[:_CHART_BARS]
        swings = [(node.title, each.risk_working, each.risk_failed) for _, node, each in widest]
        base, name = self.result.probability or 0, self.names["probability"]
        return tornado_chart(swings, base, name, standalone=standalone)

    def significance_chart(self, *, standalone: bool = False) -> str:
        points = [(node.title, each.raw, each.fussell_vesely) for _, node, each in self.ranking]
        return raw_fv_chart(points, standalone=standalone)

    def band_chart(self, *, standalone: bool = False, marked: float | None = None) -> str:
        rows = [(row.alpha, row.low, row.high) for row in self.result.band or ()]
        quantity = self.question.quantity
        name = self._labelled(self.names[quantity], "band")
        complement = quantity == "reliability"
        return charts.band_chart(
            rows, name, complement=complement, standalone=standalone, marked=marked
        )

    def importance_csv(self) -> bytes:
        keys = ["probability", *(measure.key for measure in MEASURES)]
        accuracy = self.result.accuracy["importance"]
        rows = [
            (rank, node.id, node.label, *(getattr(importance, key) for key in keys), accuracy)
            for rank, node, importance in [*self.ranking, *((None, *row) for row in self.further)]
        ]
        return write_csv(["rank", "id", "label", *keys, "accuracy"], rows)

    def band_csv(self) -> bytes:
        keys = ["alpha", "low", "high", "reliability_low", "reliability_high"]
        accuracy = self.result.accuracy["band"]
        rows = [(*(getattr(row, key) for key in keys), accuracy) for row in self.result.band or ()]
        return write_csv([*keys, "accuracy"], rows)

    def _labelled(self, name: str, part: str) -> str:
        """A chart can leave the page, so it carries its own warning."""
        accuracy = self.result.accuracy[part]
        return name if accuracy == "exact" else f"{name} ({accuracy} approximation)"
