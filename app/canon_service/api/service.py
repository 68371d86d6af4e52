"""What one server process holds, and the two steps that most routes take: decode, then compute."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial
from typing import IO, Any, TypeVar

from msgspec import Raw, Struct
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from canon_core.errors import InvalidInput
from canon_core.formats import is_one_molecule, may_expand
from canon_service.api.bodies import Bodies, is_multipart
from canon_service.api.exchange import exchange_of, while_connected
from canon_service.api.lanes import INLINE_BYTES, QUICK_BYTES, Lanes
from canon_service.api.registry_threads import RegistryThreads
from canon_service.api.routing import scheme_of
from canon_service.operations import answers, untimed
from canon_service.operations.collections.context import Context
from canon_service.operations.decoding import AnyRequest, Options, decode_request, refuse_ignored
from canon_service.operations.files import small
from canon_service.operations.files.options import (
    UploadOptions,
)
from canon_service.settings import Settings

Result = TypeVar("Result")

_UPLOAD_FIELDS = frozenset(UploadOptions.__struct_fields__)
_READING_FIELDS = _UPLOAD_FIELDS - {"chiral_flag", "salts"}  # these bear on the key alone


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.limits = settings.limits
        self.database = RegistryThreads(settings.database_url, settings.max_queue)
        self.registry = self.database.registry
        self.lanes = Lanes(settings)
        self.bodies = Bodies(settings)
        self.streams = 0

    def close(self) -> None:
        self.lanes.close()
        self.database.close()

    def seconds(self, asked: float | None) -> float:
        return min(asked or self.settings.timeout, self.settings.max_timeout)

    async def decode(
        self, request: Request, kind: type[AnyRequest]
    ) -> tuple[AnyRequest, list[str]]:
        """The typed request, and warnings about it, from a JSON body or from uploaded files."""
        options: Options = ()
        if request.scope["query_string"]:
            options = request.query_params.multi_items()
        if is_multipart(request) or (options and "format" in request.query_params):
            body, options = await self._body_from_files(request, kind)
        else:
            body = await self.bodies.read(request)
        version = scheme_of(request)
        if len(body) <= QUICK_BYTES:
            return decode_request(kind, body, options, self.limits, version)
        job = partial(untimed, decode_request, kind, body, options, self.limits, version)
        return await self.lanes.run(request, job, self.seconds(None), len(body), inline=False)

    async def decode_strictly(self, request: Request, kind: type[AnyRequest]) -> AnyRequest:
        """`decode` for a request that destroys something, in which no field may be ignored."""
        asked, warnings = await self.decode(request, kind)
        refuse_ignored(warnings)
        return asked

    async def compute(
        self,
        request: Request,
        job: Callable[..., Result],
        sources: Sequence[Raw | bytes | str],
        timeout: float | None,
        inline: bool = False,
    ) -> Result:
        """Run `job(timeout=...)` on `sources`; `inline` if it checks its deadline often."""
        size = sum(map(len, sources))
        inline = inline and size <= INLINE_BYTES and all(map(_is_light, sources))
        return await self.lanes.run(request, job, self.seconds(timeout), size, inline)

    def context(self, request: Request) -> Context:
        database, compute = self.database, partial(self.compute, request)
        return Context(
            self.registry,
            scheme_of(request),
            self.limits,
            compute,
            database.probe,
            database.read,
            partial(self._read_long, request),
            database.writes.write,
            database.writes.register,
            exchange_of(request).by,
        )

    async def load(self, request: Request, file: IO[bytes]) -> bytes:
        """An uploaded file, in memory."""
        self.bodies.hold(request, file.seek(0, 2))
        file.seek(0)
        return await run_in_threadpool(file.read)

    async def _read_long(
        self, request: Request, call: Callable[..., Result], /, *arguments: Any
    ) -> Result:
        """It loses its place in the queue if the client leaves."""
        waiting = asyncio.ensure_future(self.database.read_long(call, *arguments))
        return await while_connected(request, waiting)

    async def _body_from_files(self, request: Request, kind: type[Struct]) -> tuple[bytes, Options]:
        """The JSON body that the files stand for, and the options that are left to apply."""
        upload = await self.bodies.receive_upload(request, self.settings.max_body_bytes)
        fields = kind.__struct_fields__
        sent = {"graph": upload.only_file()} if "graph" in fields else upload.files
        if not sent or not sent.keys() <= {*fields} & {"graph", "a", "b"}:
            pair = "a form with the files `a` and `b`, or " if "a" in fields else ""
            raise InvalidInput(f"this route takes {pair}a JSON body")
        loaded = {key: (name, await self.load(request, file)) for key, (name, file) in sent.items()}
        for_reading = [option for option in upload.options if option[0] in _READING_FIELDS]
        reading, _ = decode_request(UploadOptions, b"", for_reading, self.limits)
        job = partial(
            untimed,
            small.as_body,
            loaded,
            reading,
            "name" in fields,
            scheme_of(request),
            self.limits,
        )
        size = sum(len(content) for _, content in loaded.values())
        body = await self.lanes.run(request, job, self.seconds(reading.timeout), size, inline=False)
        return body, [o for o in upload.options if o[0] in fields or o[0] not in _UPLOAD_FIELDS]


def _is_light(source: Raw | bytes | str) -> bool:
    """A molecule that turns out to need the Python path leaves the inline lane by itself."""
    return is_one_molecule(source) or not may_expand(source)


def service_of(request: Request) -> Service:
    service: Service = request.scope["state"]["service"]
    return service


def json_response(answer: object, status: int = 200) -> Response:
    """`answer` is a value to encode, or JSON already."""
    content = answer if isinstance(answer, bytes) else answers.encode(answer)
    return Response(content, status, media_type="application/json")
