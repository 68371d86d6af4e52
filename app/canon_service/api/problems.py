"""Every error as `application/problem+json` (RFC 9457), with a stable `code`."""

import logging
from http import HTTPStatus

from fastapi.exceptions import RequestValidationError
from msgspec import Struct, json
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import Response

from canon_core.errors import CanonError

MEDIA_TYPE = "application/problem+json"

# A CanonError whose code is not listed is about the input: 422.
_STATUS = {
    "malformed_body": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "request_timeout": 408,
    "conflict": 409,
    "too_large": 413,
    "busy": 503,
    "unavailable": 503,
    "newer_database": 503,
}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}
_NUMBERED = {
    ("path", "id"): ("structure", "ids"),
    ("path", "number"): ("submission", "their numbers"),
    ("path", "event"): ("event", "their numbers"),
}
_CLIENT_LEFT = 499  # as nginx logs it; nobody receives it
_MAX_DETAIL = 2000

_log = logging.getLogger("canon")


class Problem(Struct):
    """`code` is stable, for programs to test; `detail` names the cause and the place."""

    type: str
    title: str
    status: int
    code: str
    detail: str
    request_id: str


def explain(error: BaseException, request_id: str) -> Problem:
    """What to tell the client. A fault of ours is logged, and its text kept from the client."""
    status, code, detail = _classify(error)
    if status == 500:
        _log.error("unexpected error", exc_info=error, extra={"request_id": request_id})
    elif code in ("unavailable", "worker_died"):
        _log.warning("%s", detail, extra={"request_id": request_id})
    title = "Client Closed Request" if status == _CLIENT_LEFT else HTTPStatus(status).phrase
    detail = detail[:_MAX_DETAIL].encode(errors="backslashreplace").decode()
    return Problem("about:blank", title, status, code, detail, request_id)


def respond(problem: Problem, error: BaseException) -> Response:
    headers = error.headers if isinstance(error, HTTPException) else _HEADERS.get(problem.status)
    return Response(json.encode(problem), problem.status, headers, MEDIA_TYPE)


def _classify(error: BaseException) -> tuple[int, str, str]:
    match error:
        case CanonError():
            return _STATUS.get(error.code, 422), error.code, str(error)
        case RequestValidationError() if (first := error.errors()[0])["loc"] in _NUMBERED:
            what, numbers = _NUMBERED[first["loc"]]
            return (
                404,
                "not_found",
                f"there is no {what} {first['input']!r}: {numbers} are integers",
            )
        case RequestValidationError():
            faults = (f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
            return 422, "invalid_input", "; ".join(faults)
        case HTTPException(status_code=404):
            return 404, "not_found", "no route has this path; /docs lists them"
        case HTTPException():
            return error.status_code, HTTPStatus(error.status_code).name.lower(), error.detail
        case ClientDisconnect():
            return _CLIENT_LEFT, "client_left", "the client closed the connection"
        case RecursionError():
            return 413, "too_large", "the input is nested too deeply"
        case _:
            return 500, "internal_error", "a fault in the server; its log has this request id"
