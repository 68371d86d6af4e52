"""Corrections, deletions and the history. A request that destroys ignores no field."""

from typing import Annotated

from fastapi import Path, Request, Response

from canon_service.api import openapi
from canon_service.api.routes.collections import COLLECTION, Id, Limit, Listing, Name
from canon_service.api.routing import SchemesRouter
from canon_service.api.service import json_response, service_of
from canon_service.operations import requests
from canon_service.operations.collections import corrections
from canon_service.operations.decoding import unknown_fields
from canon_service.registry.models import Corrected, Event

router = SchemesRouter("Collections")

SUBMISSION = COLLECTION + "/graphs/{id}/submissions/{number}"
Number = Annotated[int, Path(examples=[1])]
_GONE = openapi.responses({}, {204: "Deleted."})
_ERASE = {
    "parameters": [
        {
            "name": "erase",
            "in": "query",
            "description": "Also erase it from the history, so that this cannot be undone.",
            "schema": {"type": "boolean", "default": False},
        }
    ]
}


@router.delete(COLLECTION, status_code=204, responses=_GONE)
async def delete_collection(request: Request, collection: Name) -> Response:
    """Delete a collection for good, with all that it holds and its history."""
    service = service_of(request)
    await service.decode_strictly(request, requests.NoOptions)
    await service.database.writes.write(collection, service.registry.delete_collection, collection)
    return Response(status_code=204)


@router.delete(COLLECTION + "/graphs/{id}", status_code=204, responses=_GONE, openapi_extra=_ERASE)
async def delete_structure(request: Request, collection: Name, id: Id) -> Response:
    """Delete a structure and its submissions. The history can undo it."""
    service = service_of(request)
    asked = await service.decode_strictly(request, requests.DeleteOptions)
    context, delete = service.context(request), service.registry.changes.delete_structure
    await context.write(collection, delete, collection, id, context.by, asked.erase)
    return Response(status_code=204)


@router.patch(
    SUBMISSION,
    responses=openapi.answers(Corrected),
    openapi_extra=openapi.json_body(requests.CorrectionRequest, {"a name": {"name": "aspirin"}}),
)
async def correct_submission(
    request: Request, collection: Name, id: Id, number: Number
) -> Response:
    """Correct a submission's name, metadata or graph. A new graph moves it to that structure."""
    service = service_of(request)
    asked = await service.decode_strictly(request, requests.CorrectionRequest)
    context = service.context(request)
    return json_response(await corrections.correct(context, collection, id, number, asked))


@router.delete(SUBMISSION, status_code=204, responses=_GONE, openapi_extra=_ERASE)
async def remove_submission(request: Request, collection: Name, id: Id, number: Number) -> Response:
    """Remove one submission, and its structure with the last. The history can undo it."""
    service = service_of(request)
    asked = await service.decode_strictly(request, requests.DeleteOptions)
    context, remove = service.context(request), service.registry.changes.remove_submission
    await context.write(collection, remove, collection, id, number, context.by, asked.erase)
    return Response(status_code=204)


@router.get(COLLECTION + "/history", responses=openapi.answers(Listing[Event]))
async def list_history(
    request: Request,
    collection: Name,
    id: int | None = None,
    cursor: str | None = None,
    limit: Limit = 100,
) -> Response:
    """Who registered, changed or deleted what, the newest first; of one structure, if given."""
    service = service_of(request)
    warnings = unknown_fields(request.query_params, ("id", "cursor", "limit"))
    history = service.registry.changes.history
    page = await service.database.read(history, collection, id, cursor, limit)
    return json_response(Listing(page.items, page.next_cursor, warnings))


@router.post(COLLECTION + "/history/{event}/undo", responses=openapi.answers(Event))
async def undo_event(request: Request, collection: Name, event: Number) -> Response:
    """Undo a correction or a deletion, with the same ids. 409 if later changes stand in the way."""
    service = service_of(request)
    asked = await service.decode_strictly(request, requests.Request)
    return json_response(await corrections.undo(service.context(request), collection, event, asked))
