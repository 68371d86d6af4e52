"""The shortcut past FastAPI's dependency solver never drops a dependency."""

import pytest
from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.testclient import TestClient

from canon_service.api.routing import new_router


def deny():
    raise HTTPException(403)


@pytest.mark.parametrize("owner", ["route", "router", "inclusion", "application", None])
def test_a_dependency_is_honoured_wherever_it_is_declared(owner):
    def of(place):
        return [Depends(deny)] if place == owner else []

    router, app = new_router("Test"), FastAPI(dependencies=of("application"))
    router.dependencies += of("router")

    @router.get("/", dependencies=of("route"))
    async def plain(request: Request) -> Response:
        return Response()

    app.include_router(router, dependencies=of("inclusion"))
    assert TestClient(app).get("/").status_code == (403 if owner else 200)
