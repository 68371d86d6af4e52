"""Who may ask what.

Once an API key exists, every route with data behind it needs one. Until then the only defence is
that the caller is on this machine, so whatever a foreign web page could make a browser send is
refused: by its Origin, or by its Host, which gives away DNS rebinding.
"""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from canon_core.errors import CanonError
from canon_service.api.exchange import Exchange
from canon_service.api.keys import KnownKeys
from canon_service.api.registry_threads import RegistryThreads
from canon_service.registry.access import Grant
from canon_service.settings import Settings

_PROTECTED = ("/v1/", "/v2/", "/metrics")
_COLLECTION = re.compile(r"/v[0-9]+/collections/([^/]*)(.*)", re.DOTALL)
# What a POST to a collection needs. Any other request but a GET needs the scope `write`.
_READING = ("/lookup", "/bulk-lookup", "/find", "/verify")
_ADDING = ("/graphs", "/import")


class Unauthorized(CanonError):
    code = "unauthorized"


class Forbidden(CanonError):
    code = "forbidden"


class Gate:
    def __init__(self, database: RegistryThreads, settings: Settings) -> None:
        self._keys = KnownKeys(database)
        self._allowed_hosts = settings.allowed_hosts
        # A `*` matches no origin here: it would open a server without keys to every page.
        self._allowed_origins = {name.encode() for name in settings.allowed_origins if name != "*"}

    async def admit(self, method: str, path: str, exchange: Exchange) -> None:
        """Raise Unauthorized or Forbidden unless this request may go on, and note its key."""
        protected, keys, headers = path.startswith(_PROTECTED), self._keys, exchange.headers
        forgery = None if keys.in_use else self._forgery(headers, protected)
        if not protected and not forgery:
            return
        if not keys.in_use:
            await keys.check_in_use()
        if not keys.in_use:
            if forgery:
                raise Forbidden(forgery)
        elif protected:
            exchange.key = await self._grant(headers.get(b"authorization", b""))
            if found := _COLLECTION.fullmatch(path):
                require_collection(exchange.key, found[1])
                _require_scope(exchange.key, method, found[2])

    def close(self) -> None:
        self._keys.close()

    async def _grant(self, authorization: bytes) -> Grant:
        scheme, _, secret = authorization.decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            raise Unauthorized("this server needs an API key: send `Authorization: Bearer KEY`")
        grant = await self._keys.grant_of(secret.strip())
        if grant is None:
            raise Unauthorized("the API key is unknown or has been revoked")
        return grant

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


def may_use(key: Grant | None, collection: str) -> bool:
    return key is None or key.collections is None or collection in key.collections


def require_collection(key: Grant | None, collection: str) -> None:
    """The refusal does not tell whether the collection exists."""
    if key and not may_use(key, collection):
        raise Forbidden(
            f"this API key is only for the collections {', '.join(key.collections or ())}, "
            f"not for {collection[:140]!r}"
        )


def _require_scope(key: Grant, method: str, route: str) -> None:
    """`route` is what follows the collection's name in the path."""
    if (
        key.scope == "write"
        or method in ("GET", "HEAD")
        or (method == "POST" and route in _READING)
    ):
        return
    if key.scope != "register":
        raise Forbidden("this API key may only read, and the request would write")
    if method != "POST" or route not in _ADDING:
        raise Forbidden("this API key may only add, and the request would change or delete")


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
