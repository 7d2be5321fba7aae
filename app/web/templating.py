"""The Jinja environment."""

from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from urllib.parse import urlencode, urlsplit

from fastapi import Request
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pydantic import TypeAdapter, ValidationError

from app.analysis.rankings import ranked
from app.drawing.figures import figure, reliability_figure
from app.elicitation.records import recorded
from app.errors import Problem, counted
from app.formats.argument_text import write_argument
from app.formats.quantity_text import write_quantity
from app.formats.source_text import number_text, write_source
from app.model.definitions import SECTIONS
from app.model.present_values import depends_on_time, present_value
from app.model.quantities import record_count, references
from app.model.sources import Quantity, Uncertain
from app.model.uncertain import source_of
from app.resources import TEMPLATES
from app.services.credentials import SHORTEST_PASSWORD
from app.web.definitions.views import is_unconverted, misused_parameter
from app.web.quantity_fields import field_texts
from app.web.quantity_kinds import DEVIATES, LAWS

_QUANTITY: TypeAdapter[Quantity] = TypeAdapter(Quantity)


def link(path: str, **query: object) -> str:
    """An address with its query. A list repeats its key, and None or "" is left out.

    >>> link("/models/1", node="a&b", root=None, target=["x", "y"])
    '/models/1?node=a%26b&target=x&target=y'
    """
    given = {key: value for key, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given, doseq=True)}".removesuffix("?")


def page_of(request: Request) -> str:
    """The address in the visitor's browser, also where the request is for a part of that page."""
    from_script = "hx-request" in request.headers or "x-csrf-token" in request.headers
    is_page = request.method == "GET" and not from_script
    page = urlsplit(str(request.url) if is_page else request.headers.get("referer", ""))
    return f"{page.path}?{page.query}".removesuffix("?")


def definition_link(home: str, section: str, name: str, revision: int | None = None) -> str:
    page = "parameter" if section == "parameters" else "common-cause"
    return link(f"{home}/{page}", id=name, revision=revision)


def problem_link(home: str, problem: Problem, revision: int | None = None) -> str | None:
    """The page of the parameter or the group that the problem is about, if it is about one."""
    section, _, name = (problem.field or "").partition("/")
    return definition_link(home, section, name, revision) if name and section in SECTIONS else None


def _formula(data: Mapping[str, object]) -> str | None:
    """A law, a deviate or a formula of the model file as it is typed; None for other data."""
    try:
        quantity = _QUANTITY.validate_python(data)
    except ValidationError:
        return None
    # A text would hide a change to the record of a source.
    is_plain = isinstance(quantity, Uncertain) or record_count(quantity)
    return None if is_plain else write_quantity(quantity)


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


environment = Environment(
    loader=FileSystemLoader(TEMPLATES),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
environment.filters.update(
    figure=figure, number_text=number_text, source_text=write_source, counted=counted, utc=_utc
)
environment.filters.update(argument_text=write_argument, formula=_formula)
environment.globals.update(
    laws=LAWS,
    deviates=DEVIATES,
    field_texts=field_texts,
    present_value=present_value,
    depends_on_time=depends_on_time,
    references=references,
    is_unconverted=is_unconverted,
    misused_parameter=misused_parameter,
    definition_link=definition_link,
    problem_link=problem_link,
    zip=zip,
    source_of=source_of,
    ranked=ranked,
    record_on=lambda node: recorded(source_of(node)),
    link=link,
    page_of=page_of,
    reliability_figure=reliability_figure,
    shortest_password=SHORTEST_PASSWORD,
    version=version("alphacut"),
)
