"""The OpenAPI document, made from the same msgspec types that decode and encode the JSON."""

from collections.abc import Mapping
from typing import Any

import msgspec
from fastapi import FastAPI

from canon_core.formats import FORMATS
from canon_service.api import problems
from canon_service.operations.files.options import (
    UploadOptions,
)

Schema = dict[str, Any]

_REFERENCE = "#/components/schemas/{name}"
_FILE: Schema = {"type": "string", "format": "binary"}
_LABEL: Schema = {"description": "Any JSON value."}
_ID: Schema = {"type": ["string", "number", "boolean", "array", "object"]}
_NODE: Schema = {"type": "object", "required": ["id"], "properties": {"id": _ID, "label": _LABEL}}
_EDGE: Schema = {
    "anyOf": [
        {"type": "array", "minItems": 2, "maxItems": 3, "prefixItems": [_ID, _ID, _LABEL]},
        {
            "type": "object",
            "required": ["source", "target"],
            "properties": {"source": _ID, "target": _ID, "label": _LABEL},
        },
    ]
}

# Structures are read by canon_core.formats, not by a type here, so theirs are written out.
_schemas: dict[str, Schema] = {
    "Structure": {
        "description": "A graph, a rooted tree or a molecule.",
        "anyOf": [
            {"$ref": _REFERENCE.format(name=n)} for n in ("NodeLink", "Text", "Tree", "Newick")
        ],
    },
    "Newick": {"description": "A rooted tree.", "type": "string", "pattern": r";\s*$"},
    "NodeLink": {
        "description": "As networkx writes it. Without `nodes`, the edges imply them.",
        "type": "object",
        "properties": {
            "directed": {"type": "boolean", "default": False},
            "multigraph": {"type": "boolean"},
            "nodes": {"type": "array", "items": {"anyOf": [_NODE, {"type": ["string", "number"]}]}},
            "edges": {"type": "array", "items": _EDGE},
            "links": {"type": "array", "items": _EDGE, "description": "The same as `edges`."},
            "root": {"description": "The id of the root, which makes this a rooted tree."},
        },
        "anyOf": [{"required": [name]} for name in ("edges", "links", "nodes")],
    },
    "Text": {
        "description": "One record of any format.",
        "type": "object",
        "required": ["format", "data"],
        "properties": {
            "format": {"enum": list(FORMATS)},
            "data": {"type": "string"},
            "variant": {
                "type": ["string", "null"],
                "description": "Scheme 2. Tells apart two molecules that have one drawing.",
            },
        },
    },
    "Tree": {
        "description": "A rooted tree whose children have no order.",
        "type": "object",
        "properties": {
            "label": _LABEL,
            "id": _ID,
            "children": {"type": "array", "items": {"$ref": _REFERENCE.format(name="Tree")}},
        },
        "minProperties": 1,
    },
}


def schema_of(kind: Any) -> Schema:
    (schema,), components = msgspec.json.schema_components([kind], ref_template=_REFERENCE)
    for name, component in components.items():
        if _schemas.setdefault(name, component) != component:
            raise TypeError(f"two types of the API are called {name}")
    return schema


def json_body(kind: Any, examples: Mapping[str, object]) -> Schema:
    """A route's `openapi_extra`. The tests send every example."""
    content = {"schema": schema_of(kind), "examples": _examples(examples)}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def file_body(options: type[UploadOptions] = UploadOptions, second: str | None = None) -> Schema:
    """The `openapi_extra` of a route that takes a file, and `options` in its query.

    `second` names a further file that its form may hold.
    """
    schema_of(options)
    fields = _schemas[options.__name__]["properties"]
    files = {name: _FILE for name in ("file", second) if name}
    form = {"type": "object", "required": ["file"], "properties": files}
    example = _examples({"SMILES": "CCO ethanol\nOCC alcohol\nCOC ether\n"})
    return {
        "parameters": [
            {"name": name, "in": "query", "schema": _not_null(schema)}
            for name, schema in fields.items()
        ],
        "requestBody": {
            "required": True,
            "content": {
                "multipart/form-data": {"schema": form},
                "application/octet-stream": {"schema": _FILE},
                "text/plain": {"schema": {"type": "string"}, "examples": example},
            },
        },
    }


def answers(kind: Any, descriptions: Mapping[int, str] | None = None) -> dict[int | str, Schema]:
    """A route's `responses`: JSON of this type for each status, and a problem otherwise."""
    content = {"application/json": {"schema": schema_of(kind)}}
    return responses(content, descriptions or {200: "The answer."})


def responses(content: Schema, descriptions: Mapping[int, str]) -> dict[int | str, Schema]:
    problem = {problems.MEDIA_TYPE: {"schema": schema_of(problems.Problem)}}
    found: dict[int | str, Schema] = {
        status: {"description": text} | ({"content": content} if content else {})
        for status, text in descriptions.items()
    }
    return found | {
        "4XX": {"description": "The request is at fault; `code` says how.", "content": problem},
        503: {"description": "Busy, or no database. Try after `Retry-After`.", "content": problem},
    }


def document(app: FastAPI) -> Schema:
    """What FastAPI knows of the routes, with our types and the API key."""
    spec = FastAPI.openapi(app)
    spec["paths"] = dict(sorted(spec["paths"].items(), key=lambda item: item[0][:3] != "/v2"))
    components = spec.setdefault("components", {})
    components.setdefault("schemas", {}).update(msgspec.to_builtins(_schemas))
    components["securitySchemes"] = {"apiKey": {"type": "http", "scheme": "bearer"}}
    spec["security"] = [{}, {"apiKey": []}]
    return spec


def _examples(examples: Mapping[str, object]) -> Schema:
    return {name: {"value": value} for name, value in examples.items()}


def _not_null(schema: Schema) -> Schema:
    """A query has no null: an option is left out instead."""
    first: Schema = schema.get("anyOf", [schema])[0]
    return first
