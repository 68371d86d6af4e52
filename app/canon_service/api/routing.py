"""Routers whose plain routes skip FastAPI's dependency solver.

Our routes decode their own bodies and make their own responses, so for most of them the solver has
nothing to do, and it costs as much as the search of a small graph. A route that has a dependency,
its own or its router's, always goes through the solver.
"""

from collections.abc import Callable
from inspect import iscoroutinefunction, signature
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from starlette.routing import Match
from starlette.types import Receive, Scope, Send

from canon_core.schemes import SCHEMES

_NEED_NO_VALIDATION = ({"request"}, {"request", "collection"})


class _Route(APIRoute):
    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        super().__init__(path, endpoint, **options)
        self._ending = path.rpartition("}")[2]
        if (
            iscoroutinefunction(endpoint)
            and not self.dependant.dependencies
            and {*signature(endpoint).parameters} in _NEED_NO_VALIDATION
        ):
            self.app = self._call_endpoint

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        """A request tries many routes before its own, and most are ruled out by how they end."""
        return super().matches(scope) if scope["path"].endswith(self._ending) else (Match.NONE, {})

    async def _call_endpoint(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = await self.endpoint(Request(scope, receive), **scope["path_params"])
        await response(scope, receive, send)


_OPTIONS: dict[str, Any] = {
    "route_class": _Route,
    "default_response_class": Response,
    "generate_unique_id_function": lambda route: route.name,
}


class SchemesRouter(APIRouter):
    """Serves each handler under the prefix of every scheme, the newest first. See `scheme_of`."""

    def __init__(self, tag: str) -> None:
        super().__init__(**_OPTIONS)
        self.tag = tag

    def add_api_route(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        name = options.pop("name", None) or endpoint.__name__
        for number in sorted(SCHEMES, reverse=True):
            # Generated clients call the released routes by their ids and tags, so those stay.
            own: dict[str, Any] = {"name": name, "tags": [self.tag]}
            if number > 1:
                own = {"name": f"{name}_v{number}", "tags": [f"{self.tag} (scheme {number})"]}
            own["summary"] = name.replace("_", " ").title()
            super().add_api_route(f"/v{number}{path}", endpoint, **options | own)


def new_router(tag: str) -> APIRouter:
    """For routes that make their own responses; each one's name is its operation's id."""
    return APIRouter(tags=[tag], **_OPTIONS)


def scheme_of(request: Request) -> int:
    """The number in the prefix of a route of a SchemesRouter."""
    return int(request.scope["route"].path[len("/v")])
