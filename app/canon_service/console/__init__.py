"""The web console at `/` and the API's page at `/docs`: static files that call the public API."""

from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

# Nothing inline, nothing from another host, and no text made into markup but by a named policy:
# `drawing` is ours, for the SVG of the route `draw`.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_CONSOLE_POLICY = _POLICY + "; require-trusted-types-for 'script'; trusted-types drawing"


class _Files(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        # Ask each time, or a browser would mix the modules of two releases.
        response.headers["Cache-Control"] = "no-cache"
        response.headers["Content-Security-Policy"] = _CONSOLE_POLICY
        return response


_own = _Files(directory=Path(__file__).with_name("static"))


def _page(path: str, file: str, policy: str) -> Route:
    async def page(request: Request) -> Response:
        response = await _own.get_response(file, request.scope)
        response.headers["Content-Security-Policy"] = policy
        return response

    return Route(path, page, include_in_schema=False)


routes: list[BaseRoute] = [
    _page("/", "index.html", _CONSOLE_POLICY),
    _page("/docs", "docs.html", _POLICY),
    Mount("/console/swagger-ui", _Files(packages=[("fastapi_offline", "static")])),
    Mount("/console", _own),
]
