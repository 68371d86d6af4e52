"""HTTP with a limit on the size of a request's head, which uvicorn's fast parser does not have."""

import asyncio
from typing import Any, cast

from starlette.exceptions import HTTPException
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from canon_service.api import problems
from canon_service.api.exchange import LINGER_SECONDS, new_request_id

# The request line and the headers together. nginx allows 32 KiB by default, and Node.js 16.
MAX_HEAD_BYTES = 64 << 10
_SMALL_BODY = 16 << 10


class _JoiningTransport:
    """Sends the head of an answer together with a small body that follows at once.

    uvicorn writes the two apart, and each write costs about as much as keying a molecule.
    """

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._head = b""
        self.is_closing = transport.is_closing

    def __getattr__(self, name: str) -> Any:
        self._flush()  # before `close`, for one
        return getattr(self._transport, name)

    def write(self, data: bytes) -> None:
        if self._head and len(data) <= _SMALL_BODY:
            data, self._head = self._head + data, b""
        elif not self._head and data[:10] == b"HTTP/1.1 2":
            self._head = data
            asyncio.get_running_loop().call_soon(self._flush)
            return
        self._flush()
        self._transport.write(data)

    def _flush(self) -> None:
        if self._head:
            head, self._head = self._head, b""
            if not self.is_closing():
                self._transport.write(head)


class BoundedProtocol(HttpToolsProtocol):
    """Counts the bytes that bring no body, so trailers and chunk extensions have the limit too.

    It overrides only what asyncio and httptools call, so it rests on their interfaces.
    """

    _room = MAX_HEAD_BYTES
    _in_body = False
    _refused = False

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(cast(asyncio.Transport, _JoiningTransport(transport)))

    def data_received(self, data: bytes) -> None:
        while data and not self._refused and not self.transport.is_closing():
            if not self._room:
                return self._refuse()
            part, data = data[: self._room], data[self._room :]
            self._room -= len(part)
            super().data_received(part)
        return None

    def on_headers_complete(self) -> None:
        self._room, self._in_body = MAX_HEAD_BYTES, True
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._room = MAX_HEAD_BYTES
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._room, self._in_body = MAX_HEAD_BYTES, False
        super().on_message_complete()

    def _refuse(self) -> None:
        self._refused = True
        if self._in_body:  # its route has the request, and may have begun to answer
            return self.transport.close()
        error = HTTPException(431, f"the URL and the headers pass {MAX_HEAD_BYTES:,} bytes")
        problem = problems.explain(error, new_request_id())
        response = problems.respond(problem, error)
        lines = [
            f"HTTP/1.1 {problem.status} {problem.title}".encode(),
            *(b"%s: %s" % header for header in response.raw_headers),
            b"connection: close",
        ]
        self.transport.write(b"\r\n".join([*lines, b"", response.body]))
        # Closing on unread input would reset the connection, and the answer would be lost.
        self.transport.write_eof()
        asyncio.get_running_loop().call_later(LINGER_SECONDS, self.transport.close)
        return None
