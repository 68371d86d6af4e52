"""The routes that take or give whole files."""

from functools import partial
from typing import Any, Literal

from fastapi import Request, Response
from msgspec import UNSET, Struct, UnsetType

from canon_service.api import openapi
from canon_service.api.exchange import exchange_of
from canon_service.api.routes.collections import COLLECTION, Name
from canon_service.api.routing import SchemesRouter, scheme_of
from canon_service.api.service import json_response, service_of
from canon_service.api.streams import NDJSON, Report, Stream, reserve_stream
from canon_service.api.uploads import Received, receive, report_on_upload
from canon_service.operations import answers, untimed
from canon_service.operations.collections import export, maintenance
from canon_service.operations.decoding import decode_request
from canon_service.operations.files import bulk, small
from canon_service.operations.files.options import (
    BulkLookupOptions,
    ReadFileOptions,
)
from canon_service.registry.models import Match, Related

router = SchemesRouter("Files")


class ReportLine(Struct):
    """A line for each record, in order, then one with `summary`.

    If the work breaks off, the last line has `error` and no `index`.
    """

    index: int | UnsetType = UNSET
    name: str | UnsetType | None = UNSET
    key: str | UnsetType = UNSET
    duplicate_of: int | UnsetType | None = UNSET
    in_against: bool | UnsetType = UNSET
    id: int | UnsetType = UNSET
    duplicate: bool | UnsetType = UNSET
    found: bool | UnsetType = UNSET
    matches: list[Match] | UnsetType = UNSET
    match_count: int | UnsetType = UNSET
    next_cursor: str | UnsetType | None = UNSET
    related: list[Related] | UnsetType = UNSET
    details: dict[str, Any] | UnsetType = UNSET
    problem: str | UnsetType = UNSET
    warnings: list[str] | UnsetType = UNSET
    error: answers.Failure | UnsetType = UNSET
    summary: dict[str, int] | UnsetType = UNSET


REPORT = openapi.responses({NDJSON: {"schema": openapi.schema_of(ReportLine)}}, {200: "Lines."})
_TAKES_FILE: dict[str, Any] = {"responses": REPORT, "openapi_extra": openapi.file_body()}
_EXPORTS: dict[str, Any] = {media_type: {} for media_type in export.MEDIA_TYPES.values()}
for _record in answers.FileRecord, answers.FailedRecord:
    openapi.schema_of(_record)


@router.post(COLLECTION + "/import", **_TAKES_FILE)
async def import_file(request: Request, collection: Name) -> Response:
    """Register every record of a file. A line is sent only once its record is committed."""
    exchange = exchange_of(request)
    add_only = exchange.key is not None and exchange.key.scope != "write"
    work = partial(bulk.import_records, service_of(request).registry, collection)
    return await report_on_upload(request, partial(work, by=exchange.by, add_only=add_only))


@router.post(
    COLLECTION + "/bulk-lookup",
    responses=REPORT,
    openapi_extra=openapi.file_body(BulkLookupOptions),
)
async def bulk_lookup(request: Request, collection: Name) -> Response:
    """Look up every record of a file."""
    received = Received(request, await receive(request), BulkLookupOptions)
    work = partial(bulk.look_up, service_of(request).registry, collection)
    return received.report(partial(work, related=received.asked.related))


@router.post(COLLECTION + "/verify", responses=REPORT)
async def verify(request: Request, collection: Name) -> Response:
    """Compute every stored key again, and report any that differs."""
    service = service_of(request)
    reserve_stream(request)
    work = partial(maintenance.verify, service.registry, collection, limits=service.limits)
    return Report(work, service.settings.max_timeout)


@router.get(COLLECTION + "/export", responses=openapi.responses(_EXPORTS, {200: "The file."}))
async def export_collection(
    request: Request,
    collection: Name,
    format: Literal["ndjson", "sdf", "csv"] = "ndjson",
    history: bool = True,
) -> Response:
    """The whole collection. Importing the NDJSON restores it, with its `history`."""
    service = service_of(request)
    found = await service.database.read(service.registry.collection, collection)
    reserve_stream(request)
    return Stream(
        partial(export.export, service.registry, collection, format, history=history),
        export.MEDIA_TYPES[format],
        headers={"Content-Disposition": f'attachment; filename="{found.name}.{format}"'},
    )


@router.post(
    "/read",
    responses=openapi.answers(answers.ReadAnswer),
    openapi_extra=openapi.file_body(ReadFileOptions),
)
async def read(request: Request) -> Response:
    """The first records of a file in any format, as structures that the other routes take."""
    service = service_of(request)
    upload = await service.bodies.receive_upload(request, service.settings.max_body_bytes)
    asked, warnings = decode_request(
        ReadFileOptions, b"", upload.options, service.limits, scheme_of(request)
    )
    name, file = upload.only_file()
    content = await service.load(request, file)
    job = partial(
        untimed,
        small.read_file,
        (name, content),
        asked,
        warnings,
        scheme_of(request),
        service.limits,
    )
    return json_response(await service.compute(request, job, [content], asked.timeout))
