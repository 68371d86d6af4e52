"""An uploaded file as the operations take it, and the report that answers it."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from fastapi import Request, Response

from canon_service.api.bodies import Upload
from canon_service.api.routing import scheme_of
from canon_service.api.service import service_of
from canon_service.api.streams import Report, reserve_stream
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Lines
from canon_service.operations.decoding import decode_request
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    UploadOptions,
)

Options = TypeVar("Options", bound=UploadOptions)
# An operation on a file.
Work = Callable[[InputFile, Workers], Lines]


class Received(Generic[Options]):
    """The one file of a request, its options, and the warnings about them."""

    def __init__(self, request: Request, upload: Upload, kind: type[Options]) -> None:
        limits = service_of(request).limits
        self.asked, warnings = decode_request(kind, b"", upload.options, limits, scheme_of(request))
        name, stream = upload.only_file()
        self.file = InputFile(stream, self.asked, limits, name, scheme_of(request))
        self._warnings = [*warnings, *upload.warnings]

    def lines(self, work: Work, workers: Workers) -> Lines:
        """The report of `work`. Warnings about the request go on the summary's line."""
        with closing(work(replace(self.file, check=workers.check), workers)) as batches:
            for lines in batches:
                if self._warnings and lines and "summary" in lines[-1]:
                    lines[-1]["warnings"] = [*self._warnings, *lines[-1].get("warnings", ())]
                yield lines

    def report(self, work: Work) -> Response:
        return Report(partial(self.lines, work), self.asked.timeout)


async def receive(request: Request) -> Upload:
    service = service_of(request)
    reserve_stream(request)
    return await service.bodies.receive_upload(request, service.settings.max_file_bytes)


async def report_on_upload(request: Request, work: Work) -> Response:
    return Received(request, await receive(request), UploadOptions).report(work)
