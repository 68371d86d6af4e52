"""The route that moves a collection to another scheme, or to other settings."""

from functools import partial
from typing import Literal

from fastapi import Request, Response
from msgspec import UNSET, Struct, UnsetType

from canon_service.api import openapi
from canon_service.api.access import require_collection
from canon_service.api.exchange import exchange_of
from canon_service.api.routes.collections import COLLECTION, Name
from canon_service.api.routing import SchemesRouter, scheme_of
from canon_service.api.service import service_of
from canon_service.api.streams import NDJSON, Report, reserve_stream
from canon_service.operations import answers, requests
from canon_service.operations.collections.rekey import rekey

router = SchemesRouter("Collections")


class RekeyLine(Struct):
    """A line for each old structure and each new key or error that it gives, then `summary`.

    `change` says why `id` is not `old_id`. If the work breaks off, the last line has only `error`.
    """

    old_id: int | UnsetType = UNSET
    old_key: str | UnsetType = UNSET
    id: int | UnsetType = UNSET
    key: str | UnsetType = UNSET
    change: Literal["merged", "split"] | UnsetType = UNSET
    name: str | UnsetType | None = UNSET
    error: answers.Failure | UnsetType = UNSET
    summary: dict[str, int] | UnsetType = UNSET


@router.post(
    COLLECTION + "/rekey",
    responses=openapi.responses(
        {NDJSON: {"schema": openapi.schema_of(RekeyLine)}}, {200: "Lines."}
    ),
    openapi_extra=openapi.json_body(
        requests.RekeyRequest, {"dry run": {"from": "old", "dry_run": True}}
    ),
)
async def rekey_collection(request: Request, collection: Name) -> Response:
    """Fill this collection from every submission of another. Send it again to resume."""
    service, exchange = service_of(request), exchange_of(request)
    asked = await service.decode_strictly(request, requests.RekeyRequest)
    require_collection(exchange.key, asked.source)
    reserve_stream(request)
    work = partial(rekey, service.registry, collection, asked, scheme_of(request))
    seconds = asked.timeout or service.settings.max_timeout
    return Report(partial(work, limits=service.limits, by=exchange.by), seconds)
