"""What a report is made from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

from pydantic import Field, StrictBool

from app.analysis.scenarios import Scenario
from app.fmea.scales import Factor, Triangle
from app.fmea.worksheet import Entry
from app.model.definitions import Definition
from app.model.document import Model
from app.model.fields import Value
from app.model.nodes import Event, Node, Table
from app.model.quantities import parts
from app.model.rows import Described
from app.model.sources import Quantity

SectionKey = Literal[
    "summary", "diagram", "inputs", "panels", "results", "bands", "rankings", "cut_sets",
    "lifetime", "uncertainty", "scenarios", "fmea", "methods",
]  # fmt: skip
SECTION_KEYS: tuple[SectionKey, ...] = get_args(SectionKey)
TITLES: dict[SectionKey, str] = {key: key.replace("_", " ").capitalize() for key in SECTION_KEYS}
TITLES["fmea"] = "FMEA"


class ReportOptions(Value):
    sections: tuple[SectionKey, ...] = Field(default=SECTION_KEYS, min_length=1, max_length=100)
    """By default all. They keep their usual order."""
    anonymous: StrictBool = False
    """Number the experts, and leave out their names and comments."""


class Origin(Value):
    project: str
    revision: int
    latest_revision: int
    revision_name: str
    author: str
    saved_at: datetime
    digest: str
    made_by: str
    made_at: datetime


class Vote(Value):
    """The experts' ratings of one factor of a worksheet's row."""

    row: str
    factor: Factor
    ratings: dict[str, str]
    mean: Triangle | None
    is_stale: bool


class Votes(Value):
    panel: str
    weights: dict[str, float | None]
    cells: tuple[Vote, ...]


@dataclass(frozen=True)
class Worksheet:
    name: str
    revision: int
    entries: Sequence[Entry]
    events: Mapping[str, str]
    """By row, the id of its event, if the report's revision has that."""
    votes: Votes | None


@dataclass(frozen=True)
class Subject:
    model: Model
    origin: Origin
    options: ReportOptions
    scenarios: Sequence[tuple[str, Scenario]] = ()
    worksheets: Sequence[Worksheet] = ()
    possible_names: Sequence[str] = ()
    """For whoever asked for anonymity. In the files they would point the names out."""


def quantities(model: Model) -> Iterator[tuple[Node | Definition, Quantity]]:
    """Every quantity of the model and every part of one, with what holds it."""
    for node in model.nodes:
        if isinstance(node, Event):
            yield from ((node, part) for part in parts(node.probability))
        elif isinstance(node, Table):
            yield from ((node, e) for row in node.table for e in row if isinstance(e, Described))
    for definition in model.definitions:
        yield from ((definition, part) for own in definition.quantities for part in parts(own))
