"""The OpenAPI document. Clients are generated from its names, so they last as routes do."""

import re
from collections.abc import Iterator
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from app.api.problems import ProblemDocument

_SCHEMAS = "#/components/schemas/"
_INTRODUCTION = (
    "Errors are RFC 9457 problem documents, and what the caller may not see is a 404. "
    "Lists take `limit` and `offset`. Work that is not done in time answers 202 with a `Location`, "
    "which answers 202 until it gives what the request would have given."
)
# Classes that share a name. Pydantic tells them apart by their modules, which may move.
_NAMESAKES = {
    "app__learning__results__Estimate": "PosteriorEstimate",
    "app__learning__results__Parameter": "UpdatedParameter",
    "app__learning__results__Update": "Updated",
    "app__model__definitions__Parameter": "Parameter",
    "app__records__edits__Update": "Update",
}


def describe(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title="Alphacut",
        version=app.version,
        description=_INTRODUCTION,
        routes=app.routes,
        separate_input_output_schemas=False,
    )
    # FastAPI would list a response model under application/json too, which errors never are.
    problem = ProblemDocument.model_json_schema(ref_template=_SCHEMAS + "{model}")
    schemas = document["components"]["schemas"] | problem.pop("$defs")
    schemas["ProblemDocument"] = problem
    names = {old: _public_name(old) for old in _used(document["paths"], schemas)}
    assert len(set(names.values())) == len(names)
    document["components"]["schemas"] = {
        names[old]: schemas[old] | {"title": names[old]}
        for old in sorted(names, key=names.__getitem__)
    }
    for part in _objects(document):
        _list_uniform_tuple(part)
        part.update({key: _SCHEMAS + names[old] for key, old in _references(part)})
    return document


def _public_name(name: str) -> str:
    """
    >>> [_public_name(name) for name in ("Page_Token_", "Body_import_rows", "Span-Output")]
    ['TokenPage', 'ImportRowsForm', 'Span']
    """
    if name.startswith("Body_"):
        return name.removeprefix("Body_").title().replace("_", "") + "Form"
    return _NAMESAKES.get(name) or re.sub(r"Page_(\w+)_", r"\1Page", name).removesuffix("-Output")


def _used(paths: dict[str, Any], schemas: dict[str, Any]) -> set[str]:
    """FastAPI also lists how the parts of a result would be read, which no route does."""
    used, waiting = set[str](), [paths]
    while waiting:
        found = {name for part in _objects(waiting.pop()) for _, name in _references(part)}
        waiting += [schemas[name] for name in found - used]
        used |= found
    return used


def _objects(part: object) -> list[dict[str, Any]]:
    if isinstance(part, dict):
        return [part, *_objects(list(part.values()))]
    return [one for inner in part for one in _objects(inner)] if isinstance(part, list) else []


def _references(part: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The keys that name a schema, each with that name: `$ref`, or a discriminator's values."""
    for key, value in part.items():
        if isinstance(value, str) and value.startswith(_SCHEMAS):
            yield key, value.removeprefix(_SCHEMAS)


def _list_uniform_tuple(part: dict[str, Any]) -> None:
    """Beside its fixed length `items` says the same as `prefixItems`, and more tools read it."""
    items = part.get("prefixItems")
    if items and items == items[:1] * part.get("maxItems", 0):
        part["items"] = part.pop("prefixItems")[0]
