"""Collections, and the structures in them."""

from functools import partial
from typing import Annotated

from fastapi import Path, Query, Request, Response
from msgspec import Struct

from canon_core.levels import levels_of
from canon_core.schemes import SCHEME_2
from canon_service.api import openapi
from canon_service.api.access import may_use
from canon_service.api.exchange import exchange_of
from canon_service.api.routes.structures import ONE_STRUCTURE
from canon_service.api.routing import SchemesRouter, scheme_of
from canon_service.api.service import json_response, service_of
from canon_service.api.streams import background, reserve_stream
from canon_service.operations import requests
from canon_service.operations.collections import browsing, maintenance, registration
from canon_service.operations.decoding import unknown_fields
from canon_service.registry.models import Collection, Group, Item, Match, Page

router = SchemesRouter("Collections")

COLLECTION = "/collections/{collection}"
Name = Annotated[str, Path(examples=["demo"], description="Letters, digits, `.`, `_` and `-`.")]
Id = Annotated[int, Path(examples=[1])]
Limit = Annotated[int, Query(ge=1, le=1000)]
Level = Annotated[str, Query(json_schema_extra={"enum": list(levels_of(SCHEME_2))})]


class Collections(Struct):
    collections: list[Collection]


class Listing(Page[Item]):
    """`next_cursor` asks for the following page, and is null on the last."""

    warnings: list[str]


@router.post(
    COLLECTION + "/lookup",
    responses=openapi.answers(registration.LookupAnswer),
    openapi_extra=openapi.json_body(requests.LookupRequest, ONE_STRUCTURE),
)
async def lookup(request: Request, collection: Name) -> Response:
    """Have we seen this before? By structure, by key, by likeness or by a fragment."""
    service = service_of(request)
    asked, warnings = await service.decode(request, requests.LookupRequest)
    answer = await registration.look_up(service.context(request), collection, asked)
    answer.warnings[:0] = warnings
    return json_response(answer)


@router.post(
    COLLECTION + "/graphs",
    responses=openapi.answers(registration.RegisterAnswer, {200: "Known.", 201: "New."}),
    openapi_extra=openapi.json_body(requests.RegisterRequest, ONE_STRUCTURE),
)
async def register(request: Request, collection: Name) -> Response:
    """Store a structure, creating the collection if need be. An answer means it is committed."""
    service = service_of(request)
    asked, warnings = await service.decode(request, requests.RegisterRequest)
    answer = await registration.register(service.context(request), collection, asked)
    answer.warnings[:0] = warnings
    return json_response(answer, 200 if answer.duplicate else 201)


@router.get("/collections", responses=openapi.answers(Collections))
async def list_collections(request: Request) -> Response:
    """Every collection that the API key is for, with its settings and its count."""
    service, key = service_of(request), exchange_of(request).key
    found = await service.database.read(service.registry.collections)
    return json_response(Collections([one for one in found if may_use(key, one.name)]))


@router.put(
    COLLECTION,
    responses=openapi.answers(Collection, {200: "Changed, or left as it was.", 201: "Created."}),
    openapi_extra=openapi.json_body(
        requests.CollectionSettings,
        {
            "two levels and every index": {
                "levels": ["exact", "topology"],
                "fragment_radius": 1,
                "indexes": ["substructure", "inchikey"],
            }
        },
    ),
)
async def configure_collection(request: Request, collection: Name) -> Response:
    """Create a collection or change its settings. It answers once what is there is indexed."""
    service = service_of(request)
    asked, warnings = await service.decode(request, requests.CollectionSettings)
    reserve_stream(request)
    async with background(request, asked.timeout) as work:
        change = partial(maintenance.configure, service.registry, collection, work.workers)
        answer, created = await work.call(
            partial(
                change,
                asked,
                scheme_of(request),
                service.limits,
                by=exchange_of(request).by,
                ignored=warnings,
            )
        )
    return json_response(answer, 201 if created else 200)


@router.get(COLLECTION, responses=openapi.answers(Collection))
async def get_collection(request: Request, collection: Name) -> Response:
    """A collection's settings and its count of distinct structures."""
    service = service_of(request)
    return json_response(await service.database.read(service.registry.collection, collection))


@router.get(COLLECTION + "/graphs", responses=openapi.answers(Listing[Match]))
async def list_structures(
    request: Request,
    collection: Name,
    key: str | None = None,
    name: str | None = None,
    cursor: str | None = None,
    limit: Limit = 100,
) -> Response:
    """The structures in order of id; only those with this exact key or this name, if given."""
    context = service_of(request).context(request)
    warnings = unknown_fields(request.query_params, ("key", "name", "cursor", "limit"))
    page = await browsing.structures(context, collection, cursor, limit, key, name)
    return json_response(Listing(page.items, page.next_cursor, warnings))


@router.get(COLLECTION + "/graphs/{id}", responses=openapi.answers(browsing.StructureAnswer))
async def get_structure(
    request: Request, collection: Name, id: Id, cursor: str | None = None, limit: Limit = 100
) -> Response:
    """One structure with its submissions: a page of them under `/v2`, and all under `/v1`."""
    context = service_of(request).context(request)
    return json_response(await browsing.fetch(context, collection, id, cursor, limit))


@router.get(COLLECTION + "/duplicates", responses=openapi.answers(Listing[Group]))
async def list_duplicates(
    request: Request,
    collection: Name,
    level: Level = "exact",
    cursor: str | None = None,
    limit: Limit = 100,
) -> Response:
    """The groups that were submitted more than once, or that are equal at `level`."""
    context = service_of(request).context(request)
    warnings = unknown_fields(request.query_params, ("level", "cursor", "limit"))
    page = await browsing.duplicates(context, collection, level, cursor, limit)
    return json_response(Listing(page.items, page.next_cursor, warnings))
