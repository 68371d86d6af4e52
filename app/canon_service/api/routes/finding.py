"""Searching a collection."""

from fastapi import Request, Response

from canon_service.api import openapi
from canon_service.api.routes.collections import COLLECTION, Name
from canon_service.api.routing import SchemesRouter
from canon_service.api.service import json_response, service_of
from canon_service.operations.collections import finding

router = SchemesRouter("Collections")

_EXAMPLES = {
    "part of a name": {"text": "acid"},
    "metadata": {"metadata": {"batch": 7}},
    "substructure": {"substructure": {"format": "smiles", "data": "c1ccccc1O"}},
    "SMARTS": {"substructure": {"format": "smarts", "data": "[OX2H]"}, "include_atoms": True},
    "InChIKey": {"inchikey": "LFQSCWFLJHTTHZ"},
}


@router.post(
    COLLECTION + "/find",
    responses=openapi.answers(finding.FindAnswer),
    openapi_extra=openapi.json_body(finding.FindRequest, _EXAMPLES),
)
async def find(request: Request, collection: Name) -> Response:
    """The structures with a substructure, a part of a name, a metadata value or an InChIKey."""
    service = service_of(request)
    # A search that ignored one of its conditions would find too much.
    asked = await service.decode_strictly(request, finding.FindRequest)
    asked.timeout = service.seconds(asked.timeout)
    return json_response(await finding.find(service.context(request), collection, asked))
