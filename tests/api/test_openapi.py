"""The OpenAPI document tells the truth. docs/api.md has the command for a longer fuzzing run."""

import json

import jsonschema_rs
import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from schemathesis.checks import not_a_server_error

from tests.api.samples import SQUARE


@pytest.fixture(scope="module")
def spec(client):
    return client.get("/openapi.json").json()


def examples(spec):
    for path, methods in spec["paths"].items():
        for method, operation in methods.items():
            for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
                for example in content.get("examples", {}).values():
                    yield method, path, operation, media_type, content, example["value"]


def validate(spec, schema, value):
    jsonschema_rs.validate({**schema, "components": spec["components"]}, value)


def test_the_document_is_valid_openapi(spec):
    schemathesis.openapi.from_dict(spec).validate()


def test_every_example_runs_and_is_answered_as_documented(client, spec):
    client.post("/v1/collections/demo/graphs", json={"graph": SQUARE})
    client.post("/v1/collections/old/graphs", json={"graph": SQUARE})
    tried = set()
    for method, path, operation, media_type, content, value in examples(spec):
        validate(spec, content["schema"], value)
        response = client.request(
            method,
            path.format(collection="fresh" if "rekey" in path else "demo"),
            content=value if isinstance(value, str) else json.dumps(value),
            headers={"Content-Type": media_type},
        )
        assert response.is_success, (path, response.text)
        documented = operation["responses"][str(response.status_code)]["content"]
        for line in response.content.splitlines():
            validate(spec, documented[response.headers["content-type"]]["schema"], json.loads(line))
            assert b'"error"' not in line, path
        tried.add(operation["operationId"])
    operations = [op for methods in spec["paths"].values() for op in methods.values()]
    assert tried == {op["operationId"] for op in operations if "requestBody" in op}


def test_generated_requests_get_no_server_error(server, spec):
    api = schemathesis.openapi.from_dict(spec)

    @settings(
        max_examples=150,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(api.as_strategy())
    def send(case):
        case.call_and_validate(base_url=server.url, checks=[not_a_server_error])

    send()
