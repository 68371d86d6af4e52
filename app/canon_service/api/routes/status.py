"""Liveness, readiness and metrics."""

from importlib.metadata import version
from typing import Literal

from fastapi import Request, Response
from msgspec import Struct
from prometheus_client import CONTENT_TYPE_LATEST

from canon_core import engine
from canon_core.schemes import SCHEMES
from canon_service.api import metrics, openapi
from canon_service.api.routing import new_router
from canon_service.api.service import json_response, service_of
from canon_service.stored import prefixes_of

VERSION = version("canon-index")

router = new_router("Status")


class Health(Struct):
    """`engine` is `kernel`, or `reference` if built without a compiler: the same keys, slower."""

    status: Literal["ok"]
    version: str
    engine: str
    schemes: list[str]


class Readiness(Struct):
    status: Literal["ready"]


@router.head("/health", include_in_schema=False)
@router.get("/health", responses=openapi.answers(Health))
async def health() -> Response:
    """Whether the process answers. It does not touch the database."""
    prefixes = [prefix for scheme in SCHEMES.values() for prefix in prefixes_of(scheme).values()]
    return json_response(Health("ok", VERSION, engine.NAME, prefixes))


@router.head("/ready", include_in_schema=False)
@router.get("/ready", responses=openapi.answers(Readiness))
async def ready(request: Request) -> Response:
    """Whether the database answers."""
    service = service_of(request)
    await service.database.read(service.registry.ping)
    return json_response(Readiness("ready"))


@router.get("/metrics", responses=openapi.responses({"text/plain": {}}, {200: "The metrics."}))
def prometheus_metrics() -> Response:
    """Prometheus metrics, summed over all server processes."""
    return Response(metrics.exposition(), media_type=CONTENT_TYPE_LATEST)
