"""From a request to its answer, for the routes and the command line alike.

Nothing here knows of HTTP or of processes, and every job pickles, so a caller may run it anywhere.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, get_type_hints

from canon_core.limits import Limits
from canon_core.schemes import Scheme
from canon_service.operations import exact, papers
from canon_service.operations.answers import Answer, encode
from canon_service.operations.decoding import decode_request
from canon_service.operations.requests import Request

__all__ = ["OPERATIONS", "Operation", "perform", "untimed"]

Result = TypeVar("Result")


class Operation(NamedTuple):
    function: Callable[[Any, Scheme, Limits, float | None], Answer]
    request: type[Request]
    answer: type[Answer]

    def run(
        self,
        request: Request,
        warnings: list[str],
        scheme: int,
        limits: Limits,
        timeout: float | None,
    ) -> bytes:
        """The answer as JSON, with the `warnings` from decoding the request before its own."""
        answer = self.function(request, request.rules(scheme), limits, timeout)
        answer.warnings[:0] = warnings
        return encode(answer)


def _operation(function: Callable[[Any, Scheme, Limits, float | None], Answer]) -> Operation:
    types = get_type_hints(function)
    return Operation(function, types["request"], types["return"])


# By the path of their route after /v1/ or /v2/.
OPERATIONS = {
    "canonical": _operation(exact.canonical),
    "decode": _operation(exact.decode),
    "isomorphism": _operation(exact.isomorphism),
    "automorphisms": _operation(exact.automorphisms),
    "search": _operation(exact.search),
    "fragments": _operation(exact.fragments),
    "tree-cipher": _operation(papers.tree_cipher),
    "methods/scott": _operation(papers.scott),
    "methods/kelley": _operation(papers.kelley),
    "methods/trofimov": _operation(papers.trofimov),
}


def perform(name: str, body: bytes, limits: Limits, scheme: int = 1) -> bytes:
    """What `POST /v{scheme}/{name}` answers to `body`. Raises CanonError."""
    operation = OPERATIONS[name]
    request, warnings = decode_request(operation.request, body, (), limits)
    return operation.run(request, warnings, scheme, limits, request.timeout)


def untimed(function: Callable[..., Result], *arguments: object, timeout: float) -> Result:
    """Fits a function that keeps no deadline of its own, such as a reader, to the form of a job."""
    return function(*arguments)
