"""The OpenAPI document tells the truth. docs/api.md has the command for a longer fuzzing run."""

import json

import jsonschema_rs
import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants
from hypothesis.strategies import builds, integers
from schemathesis.checks import not_a_server_error

from tests.api.samples import SQUARE, lines
from tests.registry.support import ndjson, numbered


@pytest.fixture(scope="module")
def spec(client):
    return client.get("/openapi.json").json()


@pytest.fixture(autouse=True)
def same_examples_every_time(monkeypatch):
    """Hypothesis would draw on the constants of whatever modules earlier tests have imported."""
    monkeypatch.setattr(providers, "_get_local_constants", Constants)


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
            path.format(collection="fresh" if "rekey" in path else "demo", id=1, number=1),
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


def fuzz(server, strategy, examples):
    @settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def send(case):
        response = case.call_and_validate(base_url=server.url, checks=[not_a_server_error])
        answered.add((case.method, response.status_code))

    answered = set()
    send()
    return answered


def test_generated_requests_get_no_server_error(server, spec):
    fuzz(server, schemathesis.openapi.from_dict(spec).as_strategy(), 150)


def test_generated_changes_to_what_is_stored_get_no_server_error(server, client, spec):
    """Random paths name nothing that exists, so these are given stored ids and numbers."""
    stored = "/v2/collections/fuzzed"
    client.put(stored, json={"levels": ["topology"]})
    client.post(f"{stored}/import", content=ndjson(map(numbered, range(12))))
    for id in range(7, 13):  # so that there are events to undo
        client.delete(f"{stored}/graphs/{id}")

    def aimed(case, number):
        for name in case.path_parameters:
            case.path_parameters[name] = "fuzzed" if name == "collection" else number
        return case

    api = schemathesis.openapi.from_dict(spec)
    answered = set()
    for method, examples in ("PATCH", 50), ("GET", 10), ("POST", 15), ("DELETE", 15):
        cases = api.include(method=method, path_regex="^/v2/.*(submissions|history)").as_strategy()
        answered |= fuzz(server, builds(aimed, cases, integers(1, 6)), examples)
    assert answered >= {("PATCH", 200), ("DELETE", 204), ("GET", 200), ("POST", 200)}
    assert lines(client.post(f"{stored}/verify"))[-1]["summary"]["problems"] == 0
