"""What surrounds every request: its id, the access check, errors, clean-up, the log and metrics.

This is plain ASGI and one layer, because a small request costs little more than its middleware.
"""

import asyncio
import logging
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from random import getrandbits
from time import perf_counter
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from canon_service.api import logs, metrics, problems
from canon_service.compute.pool import Busy
from canon_service.registry.access import Grant

Result = TypeVar("Result")

_REQUEST_ID = re.compile(rb"[A-Za-z0-9._:=/+-]{1,128}")
_START, _BODY = "http.response.start", "http.response.body"
LINGER_SECONDS = 5
_log = logging.getLogger("canon")


class Exchange:
    """One request and its answer. Routes reach it as `exchange_of(request)`."""

    __slots__ = ("_send", "cleanups", "code", "headers", "id", "key", "received", "status")

    def __init__(self, scope: Scope, send: Send) -> None:
        self.headers: dict[bytes, bytes] = dict(scope["headers"])
        given = self.headers.get(b"x-request-id")
        self.id = given.decode() if given and _REQUEST_ID.fullmatch(given) else new_request_id()
        self.received = False  # whether the body has been read to its end
        self.key: Grant | None = None  # the API key that it came with
        self.status = 0
        self.code: str | None = None
        self.cleanups: list[Callable[[], object]] = []  # called however the request ends
        self._send = send

    @property
    def by(self) -> str | None:
        """Whom the history names as the author of this request's changes."""
        return self.key.name if self.key else None

    def send(self, message: Message) -> Awaitable[None]:
        if message["type"] == _START:
            self.status = message["status"]
            message["headers"] = [
                *message["headers"],
                (b"x-request-id", self.id.encode()),
                (b"x-content-type-options", b"nosniff"),
            ]
        return self._send(message)

    def problem(self, error: BaseException) -> problems.Problem:
        """Note that this request failed, and say how."""
        if isinstance(error, asyncio.CancelledError):
            error = Busy("the server is shutting down")
        problem = problems.explain(error, self.id)
        self.code = problem.code
        metrics.problems.labels(problem.code).inc()
        return problem


class ExchangeMiddleware:
    def __init__(self, app: ASGIApp, path_prefix: str) -> None:
        self.app = app
        self._prefix = path_prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        start = perf_counter()
        exchange = scope["canon.exchange"] = Exchange(scope, send)
        path = _mount(scope, self._prefix) if self._prefix else scope["path"]
        try:
            await scope["state"]["gate"].admit(scope["method"], path, exchange)
            await self.app(scope, receive, exchange.send)
        except (Exception, asyncio.CancelledError) as error:
            problem = exchange.problem(error)
            # Once an answer has begun, the server shows it unfinished by closing the connection.
            if not exchange.status:
                await _refuse(Request(scope, receive), problems.respond(problem, error))
        finally:
            for cleanup in exchange.cleanups:
                cleanup()
            _record(scope, exchange, perf_counter() - start)


def exchange_of(request: Request) -> Exchange:
    exchange: Exchange = request.scope["canon.exchange"]
    return exchange


async def while_connected(request: Request, work: asyncio.Future[Result]) -> Result:
    """Await `work`, or cancel it and raise ClientDisconnect. The body must have been read."""
    left: asyncio.Future[Any] = asyncio.ensure_future(_disconnection(request))
    try:
        await asyncio.wait([work, left], return_when=asyncio.FIRST_COMPLETED)
        if left.done():
            raise ClientDisconnect
        return work.result()
    finally:
        left.cancel()
        if not work.cancel() and not work.cancelled():
            work.exception()  # seen, so that asyncio does not log it


def _mount(scope: Scope, prefix: str) -> str:
    """Put the request under `prefix`, which a proxy may have cut off, and return what follows."""
    path: str = scope["path"]
    if path == prefix or path.startswith(f"{prefix}/"):
        path = path.removeprefix(prefix)
    scope["root_path"], scope["path"] = prefix, prefix + path
    return path


async def _refuse(request: Request, response: Response) -> None:
    """Closing a connection on unread input resets it, and the client would never see the answer."""
    exchange, send = exchange_of(request), exchange_of(request).send
    await send({"type": _START, "status": response.status_code, "headers": response.raw_headers})
    closes = exchange.headers.get(b"connection", b"").lower() == b"close"
    linger = not exchange.received and (closes or request.scope["http_version"] == "1.0")
    await send({"type": _BODY, "body": response.body, "more_body": linger})
    if linger:
        with suppress(TimeoutError):
            async with asyncio.timeout(LINGER_SECONDS):
                while (await request.receive()).get("more_body"):
                    pass
        await send({"type": _BODY})


async def _disconnection(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def new_request_id() -> str:
    return f"{getrandbits(64):016x}"


def _record(scope: Scope, exchange: Exchange, seconds: float) -> None:
    # The route's pattern, not the path, keeps the number of series bounded.
    route = getattr(scope.get("route"), "path", "other")
    metrics.count_request(scope["method"], route, exchange.status, seconds)
    if _log.isEnabledFor(logging.INFO):
        logs.write(
            "info",
            "request",
            request_id=exchange.id,
            method=scope["method"],
            path=scope["path"][:256],
            status=exchange.status,
            code=exchange.code,
            ms=round(seconds * 1000, 2),
            client=scope["client"] and scope["client"][0],
            key=exchange.key and exchange.key.name,
            key_id=exchange.key and exchange.key.id,
        )
