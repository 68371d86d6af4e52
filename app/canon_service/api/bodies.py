"""Reading request bodies and uploads, within limits that are checked before memory is spent."""

import asyncio
import zlib
from collections.abc import AsyncGenerator, Iterator
from dataclasses import dataclass
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO

from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from canon_core.errors import CanonError, InvalidInput, TooLarge
from canon_service.api.exchange import exchange_of
from canon_service.compute.pool import Busy
from canon_service.operations.decoding import MalformedBody
from canon_service.settings import Settings

_PIECE = 1 << 20
_GZIP = 16 + zlib.MAX_WBITS
_GZIP_START = b"\x1f"
_CURL_DEFAULT = b"application/x-www-form-urlencoded"
_ONE_LINE = "the file came as one line: if it had more, use curl's --data-binary, not -d"


class RequestTimeout(CanonError):
    code = "request_timeout"


@dataclass
class Upload:
    """The files of a request by form field (`file` for a raw body), and its options."""

    files: dict[str, tuple[str | None, IO[bytes]]]
    options: list[tuple[str, str]]
    warnings: tuple[str, ...] = ()

    def only_file(self) -> tuple[str | None, IO[bytes]]:
        if len(self.files) != 1:
            raise InvalidInput(f"the form must hold one file, not {len(self.files)}")
        return next(iter(self.files.values()))


def is_multipart(request: Request) -> bool:
    return exchange_of(request).headers.get(b"content-type", b"")[:19].lower() == (
        b"multipart/form-data"
    )


class Bodies:
    def __init__(self, settings: Settings) -> None:
        self._max_body = int(settings.max_body_bytes)
        self._idle_timeout = settings.idle_timeout
        self._room = 4 * self._max_body  # for all the bodies that are in memory at once

    async def read(self, request: Request) -> bytes:
        """The whole body, decompressed."""
        pieces = []
        async for piece in self._plain_pieces(request, self._max_body):
            self.hold(request, len(piece))
            pieces.append(piece)
        return b"".join(pieces)

    def hold(self, request: Request, size: int) -> None:
        """Count `size` bytes as in memory until the request ends. Raises Busy if too many are."""
        if size > self._room:
            raise Busy("the server holds too many large requests")

        def release() -> None:
            self._room += size

        self._room -= size
        exchange_of(request).cleanups.append(release)

    async def receive_upload(self, request: Request, limit: int) -> Upload:
        """Take in the whole upload, to disk if it is large.

        No answer starts before that, so a client that reads only after sending cannot deadlock.
        """
        options = request.query_params.multi_items()
        try:
            if is_multipart(request):
                return await self._receive_form(request, limit, options)
            return await self._receive_file(request, limit, options)
        except OSError as error:
            raise Busy(f"the upload could not be stored: {error.strerror}") from None

    async def _receive_file(
        self, request: Request, limit: int, options: list[tuple[str, str]]
    ) -> Upload:
        exchange, file = exchange_of(request), SpooledTemporaryFile(_PIECE)  # noqa: SIM115
        exchange.cleanups.append(file.close)
        # `curl -d @file` drops line breaks, and two SMILES run together are a valid third.
        suspect = exchange.headers.get(b"content-type") == _CURL_DEFAULT
        async for piece in self._pieces(request, limit):
            suspect = suspect and b"\n" not in piece
            file.write(piece)  # gzip stays as it is: the readers know it by its first bytes
        file.seek(0)
        suspect = suspect and file.read(1) not in (b"{", b"<", _GZIP_START)
        file.seek(0)
        return Upload({"file": (None, file)}, options, (_ONE_LINE,) if suspect else ())

    async def _receive_form(
        self, request: Request, limit: int, options: list[tuple[str, str]]
    ) -> Upload:
        pieces = self._plain_pieces(request, limit)
        try:
            form = await MultiPartParser(request.headers, pieces, max_files=2).parse()
        except (MultiPartException, FormParserError, UnicodeError, LookupError) as error:
            cause = getattr(error, "message", error)
            raise MalformedBody(f"the multipart form cannot be read: {cause}") from None
        upload = Upload({}, options)
        for name, value in form.multi_items():
            if isinstance(value, UploadFile):
                exchange_of(request).cleanups.append(value.file.close)
                if name in upload.files:
                    raise InvalidInput(f"the form has two files in the field {name!r}")
                upload.files[name] = value.filename or None, value.file
            elif name in ("file", "against", "graph", "a", "b"):  # sent as text, with no file name
                upload.files[name] = None, BytesIO(value.encode(errors="replace"))
            elif value:
                options.append((name, value))
        return upload

    async def _plain_pieces(self, request: Request, limit: int) -> AsyncGenerator[bytes, None]:
        """The pieces of JSON or of a form, inflated if they start as gzip does."""
        inflater, size = None, 0
        async for received in self._pieces(request, limit):
            if not size and not inflater and received.startswith(_GZIP_START):
                inflater = _Inflater()
            for piece in inflater.feed(received) if inflater else [received]:
                size += len(piece)
                _check_size(size, limit)
                yield piece
                if inflater:
                    await asyncio.sleep(0)
        if inflater:
            inflater.finish()

    async def _pieces(self, request: Request, limit: int) -> AsyncGenerator[bytes, None]:
        exchange, size = exchange_of(request), 0
        _check_coding(exchange.headers.get(b"content-encoding", b"identity"))
        _check_size(int(exchange.headers.get(b"content-length", 0)), limit)
        while not exchange.received:
            try:
                async with asyncio.timeout(self._idle_timeout):
                    message = await request.receive()
            except TimeoutError:
                raise RequestTimeout(f"the body stalled for {self._idle_timeout:g} s") from None
            if message["type"] == "http.disconnect":
                raise ClientDisconnect
            exchange.received = not message.get("more_body")
            size += len(message["body"])
            _check_size(size, limit)
            yield message["body"]


class _Inflater:
    """Gzip, in pieces of bounded size however well it was compressed."""

    def __init__(self) -> None:
        self._member = zlib.decompressobj(_GZIP)

    def feed(self, data: bytes) -> Iterator[bytes]:
        try:
            while data:
                if self._member.eof:
                    self._member = zlib.decompressobj(_GZIP)
                yield self._member.decompress(data, _PIECE)
                data = (
                    self._member.unused_data if self._member.eof else self._member.unconsumed_tail
                )
        except zlib.error as error:
            raise MalformedBody(f"the gzipped body is broken: {error}") from None

    def finish(self) -> None:
        if not self._member.eof:
            raise MalformedBody("the gzipped body is cut short")


def _check_coding(header: bytes) -> None:
    if header.lower() not in (b"identity", b"gzip", b"x-gzip"):
        coding = header[:40].decode("latin-1")
        raise MalformedBody(f"the Content-Encoding {coding!r} is not read: use gzip")


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise TooLarge(f"the body is larger than the limit of {limit:,} bytes")
