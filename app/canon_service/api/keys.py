"""What a server process knows of the API keys.

A remote database's word on a key lasts a moment. If the database goes down, keys that were in use
work for a few seconds more, which bridges a restart. They are confirmed in the background until
then, so that an outage does not bring back one that was revoked since its last request.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic

from canon_core.errors import CanonError
from canon_service.api.registry_threads import RegistryThreads
from canon_service.registry import Unavailable
from canon_service.registry.access import Grant

OUTAGE_SECONDS = 10
_FRESH_SECONDS = 0.1
_CONFIRM_SECONDS = 0.5
_UNUSED_SECONDS = 300


@dataclass(slots=True)
class _Known:
    grant: Grant
    asked: float  # for a request
    confirmed: float


class KnownKeys:
    def __init__(self, database: RegistryThreads) -> None:
        self._database, self._keys = database, database.registry.keys
        self.in_use = self._keys.in_use()  # it never turns back
        self._asked_if_in_use = 0.0
        self._known: dict[str, _Known] = {}  # only valid secrets, or anyone could fill it
        self._confirming: asyncio.Task[None] | None = None

    async def check_in_use(self) -> None:
        """An outage leaves a server without keys as it is: no stored data can be reached then."""
        if self._database.registry.embedded:
            self.in_use = self._keys.in_use()
        elif monotonic() > self._asked_if_in_use + _FRESH_SECONDS:
            with suppress(Unavailable):
                self.in_use = await self._database.read(self._keys.in_use) or self.in_use
            self._asked_if_in_use = monotonic()

    async def grant_of(self, secret: str) -> Grant | None:
        if self._database.registry.embedded:
            return self._keys.grant_of(secret)
        known, now = self._known.get(secret), monotonic()
        if known and now < known.asked + _FRESH_SECONDS:
            return known.grant
        try:
            grant = await self._database.read(self._keys.grant_of, secret)
        except Unavailable:
            known = self._known.get(secret)
            if known is None or monotonic() > known.confirmed + OUTAGE_SECONDS:
                raise
            known.asked = monotonic()
            return known.grant
        if grant is None:
            self._known.pop(secret, None)
            return None
        self._known[secret] = _Known(grant, now, now)
        if self._confirming is None or self._confirming.done():
            self._confirming = asyncio.create_task(self._confirm())
        return grant

    def close(self) -> None:
        if self._confirming:
            self._confirming.cancel()

    async def _confirm(self) -> None:
        while self._known:
            await asyncio.sleep(_CONFIRM_SECONDS)
            now = monotonic()
            with suppress(CanonError):
                keys = await self._database.read(self._keys.list)
                revoked = {key.id for key in keys if key.revoked_at}
                for secret, known in list(self._known.items()):
                    known.confirmed = now
                    if known.grant.id in revoked or now > known.asked + _UNUSED_SECONDS:
                        del self._known[secret]
