"""The ASGI application, put together."""

import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import partial
from typing import Any, NoReturn

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from canon_service import console
from canon_service.api import logs, openapi
from canon_service.api.access import Gate
from canon_service.api.drawing import route as drawing
from canon_service.api.exchange import ExchangeMiddleware
from canon_service.api.routes import (
    collections,
    deduplicate,
    files,
    finding,
    history,
    rekey,
    status,
    structures,
)
from canon_service.api.service import Service
from canon_service.settings import Settings

# Routes are tried in order, so the busiest come first.
_MODULES = structures, collections, finding, deduplicate, files, history, drawing, rekey, status
_DESCRIPTION = """\
Two labelled graphs, molecules or trees get the same key exactly when they are the same up to
renumbering. Errors are `application/problem+json` with a stable `code`.

Start with `/v2`, whose keys begin with `g2:` and `m2:`. `/v1` has the same routes for the keys of
scheme 1. A collection keeps the scheme that it was created with, under either prefix."""


def create_app(settings: Settings) -> FastAPI:
    app = FastAPI(
        title="Canon Index",
        version=status.VERSION,
        description=_DESCRIPTION,
        lifespan=partial(_lifespan, settings),
        exception_handlers={HTTPException: _pass_on, RequestValidationError: _pass_on},
        docs_url=None,
        redoc_url=None,
        # We keep our own log and metrics, and FastAPI's look for a collector on every request.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    # `include_router` would match each route twice.
    for module in _MODULES:
        app.router.routes += module.router.routes
    app.router.routes += console.routes
    app.add_middleware(ExchangeMiddleware, path_prefix=settings.path_prefix)
    if settings.allowed_origins:
        # Outermost, since a preflight request has no key and a page must be able to read errors.
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.allowed_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Canon-Summary", "Content-Disposition", "Retry-After", "X-Request-ID"],
        )
    app.openapi = partial(openapi.document, app)  # type: ignore[method-assign]
    return app


@asynccontextmanager
async def _lifespan(settings: Settings, _: FastAPI) -> AsyncIterator[dict[str, Any]]:
    with closing(Service(settings)) as service, closing(Gate(service.database, settings)) as gate:
        # A full collection holds up the event loop, so what is loaded by now is left out of it.
        gc.freeze()
        yield {"service": service, "gate": gate}
    logs.flush()


async def _pass_on(request: Request, error: Exception) -> NoReturn:
    """FastAPI's own errors go the way of all others, to ExchangeMiddleware."""
    if isinstance(error, HTTPException) and error.status_code == 405:
        # The router names only the method of the first route that has this path.
        path = getattr(request.scope.get("route"), "path", None)
        if methods := ", ".join(request.app.openapi()["paths"].get(path, ())).upper():
            raise HTTPException(405, f"this path takes {methods}", {"Allow": methods})
    raise error
