"""Who may ask what.

Once an API key exists, every route with data behind it needs one. Until then the only defence is
that the caller is on this machine, so whatever a foreign web page could make a browser send is
refused: by its Origin, or by its Host, which gives away DNS rebinding.
"""

import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from ipaddress import ip_address
from time import monotonic
from typing import Any
from urllib.parse import urlsplit

from canon_core.errors import CanonError
from canon_service.api.registry_threads import RegistryThreads
from canon_service.registry import Unavailable
from canon_service.settings import Settings

_PROTECTED = ("/v1/", "/v2/", "/metrics")
# Under collections, any other request but a GET is taken to write.
_READING_POST = re.compile(r"/v[12]/collections/[^/]+/(lookup|bulk-lookup|verify)")
_FRESH_SECONDS = 0.1


class Unauthorized(CanonError):
    code = "unauthorized"


class Forbidden(CanonError):
    code = "forbidden"


class Gate:
    def __init__(self, database: RegistryThreads, settings: Settings) -> None:
        self._database = database
        self._keys = database.registry.keys
        self._allowed_hosts = settings.allowed_hosts
        # A `*` matches no origin here: it would open a server without keys to every page.
        self._allowed_origins = {name.encode() for name in settings.allowed_origins if name != "*"}
        self._keys_in_use = self._keys.in_use()
        self._remembered: dict[tuple[str, ...], tuple[float, Any]] = {(): (0, self._keys_in_use)}

    async def admit(self, method: str, path: str, headers: Mapping[bytes, bytes]) -> None:
        """Raise Unauthorized or Forbidden unless this request may go on."""
        protected = path.startswith(_PROTECTED)
        forgery = None if self._keys_in_use else self._forgery(headers, protected)
        if not protected and not forgery:
            return
        if not self._keys_in_use:  # it never turns back
            self._keys_in_use = await self._ask(self._keys.in_use)
        if not self._keys_in_use:
            if forgery:
                raise Forbidden(forgery)
        elif protected:
            await self._check_key(method, path, headers.get(b"authorization", b""))

    async def _check_key(self, method: str, path: str, authorization: bytes) -> None:
        scheme, _, secret = authorization.decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            raise Unauthorized("this server needs an API key: send `Authorization: Bearer KEY`")
        scope = await self._ask(self._keys.scope_of, secret.strip())
        if scope is None:
            raise Unauthorized("the API key is unknown or has been revoked")
        if scope != "write" and _writes(method, path):
            raise Forbidden("this API key may only read, and the request would write")

    async def _ask(self, question: Callable[..., Any], *arguments: str) -> Any:
        """A remote database's answers last a moment, and for as long as it is down."""
        if self._database.registry.embedded:
            return question(*arguments)
        known = self._remembered.get(arguments)
        if known and monotonic() < known[0]:
            return known[1]
        try:
            answer = await self._database.read(question, *arguments)
        except Unavailable:
            if not known:
                raise
            answer = known[1]
        if answer is None:  # remembering unknown keys would let anyone fill the table
            self._remembered.pop(arguments, None)
        else:
            self._remembered[arguments] = monotonic() + _FRESH_SECONDS, answer
        return answer

    def _forgery(self, headers: Mapping[bytes, bytes], protected: bool) -> str | None:
        host, origin = headers.get(b"host", b"localhost"), headers.get(b"origin")
        if not _is_trusted_host(host, self._allowed_hosts):
            return (
                f"without API keys this server does not answer to the host {_shown(host)}: "
                "make a key, or list the name in CANON_ALLOWED_HOSTS"
            )
        if origin in self._allowed_origins:
            return None
        if origin is not None and origin.partition(b"://")[2].lower() != host.lower():
            return (
                f"requests from pages at {_shown(origin)} are refused: "
                "make a key, or list the origin in CANON_ALLOWED_ORIGINS"
            )
        if protected and headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site"):
            return "requests from other sites' pages are refused"
        return None


def _writes(method: str, path: str) -> bool:
    if method in ("GET", "HEAD") or not path.startswith(("/v1/collections", "/v2/collections")):
        return False
    return not (method == "POST" and _READING_POST.fullmatch(path))


@lru_cache(maxsize=64)
def _is_trusted_host(header: bytes, allowed: Collection[str]) -> bool:
    """Whether no stranger's DNS can point this name here. An address involves no DNS."""
    try:
        name = urlsplit("//" + header.decode("latin-1")).hostname or ""
        if "*" in allowed or name in allowed or name.rpartition(".")[2] == "localhost":
            return True
        ip_address(name)
    except ValueError:
        return False
    return True


def _shown(header: bytes) -> str:
    return repr(header[:100].decode("latin-1"))
