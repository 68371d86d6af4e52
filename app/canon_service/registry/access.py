"""API keys. A secret is 256 random bits, so a plain SHA-256 of it is safe to store."""

import secrets
from collections.abc import Iterable
from hashlib import sha256
from typing import Any, NamedTuple, get_args

import msgspec
from sqlalchemy import bindparam, exists, func, insert, select, update

from canon_core.errors import InvalidInput
from canon_service import times
from canon_service.registry.catalog import checked_name
from canon_service.registry.errors import NotFound
from canon_service.registry.models import ApiKey, Scope
from canon_service.registry.storage.database import Database
from canon_service.registry.storage.schema import api_keys
from canon_service.registry.storage.sql import to_json

_LOCK = "the API keys"
_ANY = select(exists().select_from(api_keys))
_GRANT = select(*api_keys.c["id", "name", "scope", "collections"]).where(
    api_keys.c.digest == bindparam("digest"), api_keys.c.revoked_at.is_(None)
)
_collections = msgspec.json.Decoder(tuple[str, ...] | None).decode


class Grant(NamedTuple):
    """What a key allows. `name` is how the history shows it: its id, if it was given no name."""

    id: str
    name: str
    scope: Scope
    collections: tuple[str, ...] | None


class ApiKeys:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(
        self, name: str, scope: str, collections: Iterable[str] | None = None
    ) -> tuple[ApiKey, str]:
        """A new key and its secret, which cannot be had again."""
        if scope not in get_args(Scope):
            raise InvalidInput(f"a key's scope is read, register or write, not {scope!r}")
        if not name.isprintable():
            raise InvalidInput(f"a key's name must be printable text, not {name!a}")
        allowed = None if collections is None else sorted(set(map(checked_name, collections)))
        if allowed == []:
            raise InvalidInput("name at least one collection, or leave the list out for all")
        id = secrets.token_hex(6)
        secret = f"canon_{id}_{secrets.token_urlsafe(32)}"
        statement = insert(api_keys).values(
            id=id,
            digest=_digest(secret),
            name=to_json(name),
            scope=scope,
            created_at=times.now(),
            collections=allowed and to_json(allowed),
        )
        with self._database.writing(_LOCK) as connection:
            row = connection.execute(statement.returning(api_keys)).one()
        return _describe(row), secret

    def list(self) -> list[ApiKey]:
        """Every key, revoked or not, the oldest first."""
        with self._database.reading() as connection:
            rows = connection.execute(select(api_keys).order_by(api_keys.c.created_at))
            return [_describe(row) for row in rows]

    def revoke(self, id: str) -> ApiKey:
        revoked_at = func.coalesce(api_keys.c.revoked_at, times.now())
        statement = update(api_keys).where(api_keys.c.id == id).values(revoked_at=revoked_at)
        if id.isalnum():
            with self._database.writing(_LOCK) as connection:
                if row := connection.execute(statement.returning(api_keys)).first():
                    return _describe(row)
        raise NotFound("there is no API key with that id")  # it may be a secret: do not repeat it

    def grant_of(self, secret: str) -> Grant | None:
        """What a secret allows: None if it is unknown or revoked."""
        for id, name, scope, allowed in self._database.fetch(_GRANT, {"digest": _digest(secret)}):
            return Grant(
                id, msgspec.json.decode(name) or id, scope, _collections(allowed or "null")
            )
        return None

    def in_use(self) -> bool:
        """Whether a key was ever made: revoking the last one must not let everyone in."""
        return bool(self._database.fetch(_ANY, {})[0][0])


def _digest(secret: str) -> bytes:
    return sha256(secret.encode(errors="surrogatepass")).digest()


def _describe(row: Any) -> ApiKey:
    revoked_at = None if row.revoked_at is None else times.to_datetime(row.revoked_at)
    name = msgspec.json.decode(row.name)
    return ApiKey(
        row.id,
        name,
        row.scope,
        times.to_datetime(row.created_at),
        revoked_at,
        _collections(row.collections or "null"),
    )
