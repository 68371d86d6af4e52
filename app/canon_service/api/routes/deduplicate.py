"""The route that finds the repeats in a file, and gives the file back without them."""

import json
from collections import deque
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile
from typing import IO
from urllib.parse import quote

from fastapi import Request, Response
from msgspec import structs

from canon_service.api import openapi
from canon_service.api.routes.files import REPORT
from canon_service.api.routing import SchemesRouter
from canon_service.api.streams import Chunks, Stream
from canon_service.api.uploads import Received, Work, receive
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Lines
from canon_service.operations.files import keys, output, repeats
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    DeduplicateOptions,
)

router = SchemesRouter("Files")

_FILE = "application/octet-stream"
_CHUNK = 1 << 18
_SUMMARY_BYTES = 3000  # proxies commonly allow 4 KiB for all the headers of an answer


@router.post(
    "/deduplicate",
    responses=openapi.responses(
        REPORT[200]["content"] | {_FILE: {}}, {200: "Lines, or with `output` the file."}
    ),
    openapi_extra=openapi.file_body(DeduplicateOptions, second="against"),
)
async def deduplicate(request: Request) -> Response:
    """Key every record of a file and say which repeat an earlier one. Nothing is stored.

    A form may hold a second file, `against`: a record that it holds is a repeat too. With
    `output`, the answer is the file itself, and the header `Canon-Summary` has the summary.
    """
    upload = await receive(request)
    other = upload.files.pop("against", None)
    received = Received(request, upload, DeduplicateOptions)
    work: Work = partial(_against, *other) if other else keys.deduplicate
    return _FileBack(received, work) if received.asked.output else received.report(work)


def _against(name: str | None, stream: IO[bytes], file: InputFile, workers: Workers) -> Lines:
    asked = structs.replace(file.asked, filename=None)
    other = replace(file, name=name, stream=stream, asked=asked)
    return repeats.deduplicate_against(file, other, workers)


class _FileBack(Stream):
    """The answer starts once the file is whole, so a failure is an ordinary error answer."""

    def __init__(self, received: Received[DeduplicateOptions], work: Work) -> None:
        super().__init__(partial(self._chunks, received, work), _FILE, received.asked.timeout)

    def _chunks(
        self, received: Received[DeduplicateOptions], work: Work, workers: Workers
    ) -> Chunks:
        asked, kind = received.asked, received.asked.output
        assert kind is not None
        with TemporaryFile() as whole:

            def written(file: InputFile, workers: Workers) -> Lines:
                report = work(file, workers)
                return output.with_output(report, file, kind, whole.write, asked.output_name)

            ((*_, last),) = deque(received.lines(written, workers), maxlen=1)
            while len(summary := json.dumps(last)) > _SUMMARY_BYTES:
                last["warnings"] = last["warnings"][:-1]
            name = asked.output_name or output.output_name(
                asked.filename or received.file.name, kind
            )
            self.headers["Canon-Summary"] = summary
            self.headers["Content-Disposition"] = _attachment(name)
            self.headers["Content-Length"] = str(whole.tell())
            whole.seek(0)
            yield from iter(partial(whole.read, _CHUNK), b"")


def _attachment(name: str) -> str:
    escaped = quote(name[-200:], safe="", errors="replace")
    spelling = f'filename="{name}"' if escaped == name else f"filename*=UTF-8''{escaped}"
    return f"attachment; {spelling}"
