"""Work on whole files and collections: it runs in a thread, and stops if the client leaves."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Generator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Message, Receive, Scope, Send

from canon_service.api import metrics
from canon_service.api.exchange import exchange_of, while_connected
from canon_service.api.service import service_of
from canon_service.compute.batches import Workers
from canon_service.compute.pool import Busy
from canon_service.operations.answers import Failure, Lines, encode

Result = TypeVar("Result")
Chunks = Generator[bytes, None, None]

NDJSON = "application/x-ndjson"


def reserve_stream(request: Request) -> None:
    """Take one of the server's `max_streams` places until the request ends, or raise Busy."""
    service = service_of(request)
    if service.streams >= service.settings.max_streams:
        raise Busy(f"{service.streams} files or collections are being worked on already")

    def release() -> None:
        service.streams -= 1

    service.streams += 1
    exchange_of(request).cleanups.append(release)


@dataclass
class Background:
    request: Request
    workers: Workers
    thread: ThreadPoolExecutor

    async def call(self, function: Callable[[], Result]) -> Result:
        """Raises ClientDisconnect as soon as the client leaves."""
        work = asyncio.wrap_future(self.thread.submit(function))
        return await while_connected(self.request, work)


@asynccontextmanager
async def background(request: Request, timeout: float | None) -> AsyncIterator[Background]:
    """A thread, and workers that allow each record `timeout`. Leaving stops both."""
    service, stop, thread = service_of(request), threading.Event(), ThreadPoolExecutor(1)
    try:
        yield Background(
            request, Workers(service.lanes.for_file(), service.seconds(timeout), stop), thread
        )
    finally:
        stop.set()
        # The thread may still be reading the upload, which is closed when the request ends.
        idle = thread.submit(bool)
        thread.shutdown(wait=False)
        await asyncio.wrap_future(idle)


class Stream(Response):
    """The chunks of a generator. What fails before the first is an ordinary error answer."""

    def __init__(
        self,
        produce: Callable[[Workers], Chunks],
        media_type: str,
        timeout: float | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self.background = None
        self.media_type = media_type
        self.status_code = 200
        self.init_headers(headers)
        self._produce = produce
        self._timeout = timeout

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        write = partial(_send_in_time, send, service_of(request).settings.idle_timeout)
        async with background(request, self._timeout) as work:
            chunks = self._produce(work.workers)
            try:
                await self._relay(work, chunks, write)
            finally:
                work.thread.submit(chunks.close)

    async def _relay(self, work: Background, chunks: Chunks, send: Send) -> None:
        advance = partial(next, chunks, None)
        chunk = await work.call(advance)
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        ending = b""
        try:
            while chunk is not None:
                await send({"type": "http.response.body", "body": chunk, "more_body": True})
                chunk = await work.call(advance)
        except (Exception, asyncio.CancelledError) as error:
            ending = self._ending(work.request, error)
        await send({"type": "http.response.body", "body": ending})

    def _ending(self, request: Request, error: BaseException) -> bytes:
        """A file that is cut short must not look whole, so the connection is broken off."""
        raise error


class Report(Stream):
    """NDJSON lines that end in a summary, or in an error line if the work breaks off."""

    def __init__(self, produce: Callable[[Workers], Lines], timeout: float | None = None) -> None:
        super().__init__(lambda workers: _encoded(produce(workers)), NDJSON, timeout)

    def _ending(self, request: Request, error: BaseException) -> bytes:
        if isinstance(error, ClientDisconnect):
            raise error
        problem = exchange_of(request).problem(error)
        return encode({"error": Failure(problem.code, problem.detail)}) + b"\n"


def _encoded(batches: Lines) -> Chunks:
    with closing(batches):
        for lines in batches:
            failed = sum("error" in line for line in lines)
            metrics.records.labels("failed").inc(failed)
            metrics.records.labels("done").inc(sum("key" in line for line in lines))
            yield b"".join([encode(line) + b"\n" for line in lines])


async def _send_in_time(send: Send, seconds: float, message: Message) -> None:
    """A client that has stopped reading is taken to have left."""
    try:
        async with asyncio.timeout(seconds):
            await send(message)
    except TimeoutError:
        raise ClientDisconnect from None
