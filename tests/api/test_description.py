"""The OpenAPI document, from which others generate their clients."""

import json
import re

import pytest


@pytest.fixture(scope="module")
def description(site):
    return site.visitor().get("/api/v1/openapi.json").json()


def operations(description):
    return [one for path in description["paths"].values() for one in path.values()]


def test_each_operation_has_its_own_name_and_one_tag(description):
    names = [one["operationId"] for one in operations(description)]
    assert len(names) == len(set(names))
    assert {"list_worksheets", "get_function_diagram", "analyze_model"} <= set(names)
    assert {len(one["tags"]) for one in operations(description)} == {1}


def test_no_schemas_name_depends_on_where_its_code_lies(description):
    names = set(description["components"]["schemas"])
    assert [name for name in names if not name.isalnum()] == []
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(description))) == names


def test_lists_are_paged_and_a_202_says_where_to_ask(description):
    for one in operations(description):
        for status, reply in one["responses"].items():
            schema = reply.get("content", {}).get("application/json", {}).get("schema", {})
            assert schema.get("type") != "array", one["operationId"]
            assert status != "202" or "Location" in reply["headers"], one["operationId"]
