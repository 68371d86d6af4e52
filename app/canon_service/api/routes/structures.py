"""The routes that answer a question about the structures in the request, and store nothing."""

from functools import partial

from fastapi import APIRouter, Request, Response

from canon_service.api import openapi
from canon_service.api.routing import SchemesRouter, scheme_of
from canon_service.api.service import json_response, service_of
from canon_service.operations import OPERATIONS, Operation, requests

router = SchemesRouter("Structures")

_SQUARE = {"edges": [[0, 1], [1, 2], [2, 3], [3, 0]]}
_LABELLED = {
    "nodes": [{"id": "a", "label": "C"}, {"id": "b", "label": "C"}, {"id": "c", "label": "O"}],
    "edges": [{"source": "a", "target": "b"}, {"source": "b", "target": "c", "label": 2}],
}
_ETHANOL = {"format": "smiles", "data": "CCO"}
ONE_STRUCTURE: dict[str, object] = {
    "labelled graph": {"graph": _LABELLED},
    "edge list": {"graph": _SQUARE},
    "molecule": {"graph": _ETHANOL},
}
_EXAMPLES: dict[str, dict[str, object]] = {
    "decode": {"triangle": {"trace": "((*1).,.&1)."}},
    "isomorphism": {
        "graphs": {"a": _SQUARE, "b": {"edges": [["w", "y"], ["y", "x"], ["x", "z"], ["z", "w"]]}},
        "molecules": {"a": _ETHANOL, "b": {"format": "smiles", "data": "OCC"}},
    },
    "search": {
        "default strategy": {"graph": _SQUARE},
        "depth first, with the tree": {
            "graph": _SQUARE,
            "strategy": {"traversal": "dfs", "target_cell": "f", "invariants": ["t"]},
            "include_tree": True,
        },
    },
    "fragments": {"molecule": {"graph": _ETHANOL, "radius": 1}},
    "tree-cipher": {
        "Newick": {
            "a": {"format": "newick", "data": "((B,C)A,B)A;"},
            "b": {"format": "newick", "data": "(y,(z,y)x)x;"},
        }
    },
}


def _runs_in_kernel(asked: requests.Request) -> bool:
    """Whether a small input takes no long step between two looks at the deadline."""
    if isinstance(asked, requests.CanonicalRequest):
        return not asked.include_adjacency
    return isinstance(asked, requests.IsomorphismRequest) and asked.method == "exact"


def add_operation(
    router: APIRouter, name: str, operation: Operation, examples: dict[str, object]
) -> None:
    async def endpoint(request: Request) -> Response:
        service = service_of(request)
        asked, warnings = await service.decode(request, operation.request)
        job = partial(operation.run, asked, warnings, scheme_of(request), service.limits)
        inline = name == "automorphisms" or _runs_in_kernel(asked)
        answer = await service.compute(request, job, asked.sources(), asked.timeout, inline)
        return json_response(answer)

    router.add_api_route(
        f"/{name}",
        endpoint,
        methods=["POST"],
        name=operation.function.__name__,
        description=operation.function.__doc__,
        responses=openapi.answers(operation.answer),
        openapi_extra=openapi.json_body(operation.request, examples),
    )


for _name, _operation in OPERATIONS.items():
    add_operation(router, _name, _operation, _EXAMPLES.get(_name, ONE_STRUCTURE))
