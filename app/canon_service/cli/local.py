"""The backend with no server: it calls the functions that the routes call.

The database, the settings and the workers are loaded by the first call that needs them, so a
question about one small graph pays for none.
"""

import os
from collections.abc import Awaitable, Callable, Generator
from contextlib import ExitStack, closing
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec

from canon_service.cli.options import given
from canon_service.cli.output import Json
from canon_service.cli.sources import Source, configured_limits
from canon_service.compute.batches import Executor, Workers
from canon_service.compute.pool import Pool
from canon_service.operations import keying, perform, requests
from canon_service.operations.answers import Lines, encode
from canon_service.operations.decoding import AnyRequest, decode_request
from canon_service.operations.files import keys
from canon_service.stored import Keyed, Plan

if TYPE_CHECKING:
    from canon_service.operations.collections.context import Context
    from canon_service.registry import Registry
    from canon_service.registry.models import Registration
    from canon_service.settings import Settings

Result = TypeVar("Result")

_SMALL_FILE = 1 << 16
_GRACE = 2.0  # seconds past its own timeout at which a job is killed


class Local:
    def __init__(
        self, database_url: str | None = None, cluster: str | None = None, scheme: int = 1
    ) -> None:
        self._database_url, self._cluster, self._scheme = database_url, cluster, scheme
        self._limits = configured_limits()
        self._opened = ExitStack()
        self._registry: Registry | None = None

    def perform(self, operation: str, fields: Json) -> Json:
        job = partial(perform, operation, encode(fields), self._limits, self._scheme)
        return msgspec.json.decode(self._run(job, fields.get("timeout")), type=Json)

    def keys(self, source: Source) -> Lines:
        workers = Workers(self._pool_for(source), source.options.get("timeout"))
        return keys.key_records(source.file(), workers)

    def deduplicate(self, source: Source) -> Lines:
        return keys.deduplicate(source.file(), self._workers_for(source))

    def import_file(self, collection: str, source: Source) -> Lines:
        from canon_service.operations.files.bulk import import_records

        registry = self.registry(create=True)
        return import_records(registry, collection, source.file(), self._workers_for(source))

    def look_up_file(self, collection: str, source: Source) -> Lines:
        from canon_service.operations.files.bulk import look_up

        batches = look_up(self.registry(), collection, source.file(), self._workers_for(source))
        with closing(batches):
            yield from map(msgspec.to_builtins, batches)

    def verify(self, collection: str) -> Lines:
        from canon_service.operations.collections.maintenance import verify

        workers = self._workers(self._settings.max_timeout)
        return verify(self.registry(), collection, workers, self._limits)

    def rekey(self, collection: str, fields: Json) -> Lines:
        from canon_service.operations.collections.rekey import rekey

        asked = self._request(requests.RekeyRequest, fields)
        workers = self._workers(asked.timeout or self._settings.max_timeout)
        return rekey(self.registry(), collection, asked, self._scheme, workers, self._limits)

    def export(
        self, collection: str, format: str, history: bool = True
    ) -> Generator[bytes, None, None]:
        from canon_service.operations.collections.export import export

        return export(self.registry(), collection, format, self._workers(None), history)

    def register(self, collection: str, fields: Json) -> Json:
        from canon_service.operations.collections.registration import register

        asked = self._request(requests.RegisterRequest, fields)
        return _answer(register(self._context(create=True), collection, asked))

    def look_up(self, collection: str, fields: Json) -> Json:
        from canon_service.operations.collections.registration import look_up

        asked = self._request(requests.LookupRequest, fields)
        return _answer(look_up(self._context(), collection, asked))

    def find(self, collection: str, fields: Json) -> Json:
        from canon_service.operations.collections.finding import FindRequest, find

        asked = self._request(FindRequest, fields)
        asked.timeout = self._seconds(asked.timeout)
        return _answer(find(self._context(), collection, asked))

    def collections(self) -> list[Json]:
        return [] if self._missing_file() else [*map(_plain, self.registry().collections())]

    def collection(self, name: str) -> Json:
        return _plain(self.registry().collection(name))

    def configure(self, name: str, settings: Json, progress: Callable[[int], object]) -> Json:
        from canon_service.operations.collections.maintenance import configure

        asked = self._request(requests.CollectionSettings, settings)
        arguments = self.registry(create=True), name, self._workers(asked.timeout), asked
        return _plain(configure(*arguments, self._scheme, self._limits, progress)[0])

    def delete_collection(self, name: str) -> None:
        self.registry().delete_collection(name)

    def structures(self, collection: str, query: Json) -> Json:
        from canon_service.operations.collections.browsing import structures

        return _answer(structures(self._context(), collection, **query))

    def structure(self, collection: str, id: int, query: Json) -> Json:
        from canon_service.operations.collections.browsing import fetch

        return _answer(fetch(self._context(), collection, id, **query))

    def duplicates(self, collection: str, query: Json) -> Json:
        from canon_service.operations.collections.browsing import duplicates

        return _answer(duplicates(self._context(), collection, **query))

    def correct(self, collection: str, id: int, number: int, fields: Json) -> Json:
        from canon_service.operations.collections.corrections import correct

        asked = self._request(requests.CorrectionRequest, fields)
        return _answer(correct(self._context(), collection, id, number, asked))

    def remove_submission(self, collection: str, id: int, number: int, erase: bool) -> None:
        self.registry().changes.remove_submission(collection, id, number, erase=erase)

    def delete_structure(self, collection: str, id: int, erase: bool) -> None:
        self.registry().changes.delete_structure(collection, id, erase=erase)

    def history(self, collection: str, query: Json) -> Json:
        return _plain(self.registry().changes.history(collection, **query))

    def undo(self, collection: str, event: int) -> Json:
        from canon_service.operations.collections.corrections import undo

        return _answer(undo(self._context(), collection, event, requests.Request()))

    def close(self) -> None:
        self._opened.close()

    def registry(self, create: bool = False) -> "Registry":
        from canon_service.registry import Registry

        if self._registry is None:
            self._registry = self._opened.enter_context(Registry(self.database_url(create)))
        return self._registry

    def database_url(self, create: bool = False) -> str:
        """A command that only reads leaves no empty database in whatever directory it ran in."""
        from canon_service.registry import NotFound

        if not create and (path := self._missing_file()):
            raise NotFound(
                f"there is no database {path}: import first, or give --database-url or --url"
            )
        return self._settings.database_url

    @cached_property
    def _settings(self) -> "Settings":
        from canon_service.settings import Settings

        return Settings(**given(database_url=self._database_url))

    @cached_property
    def _pool(self) -> Executor:
        if self._cluster is not None:
            from canon_service.compute.cluster import connect

            return self._opened.enter_context(connect(self._cluster, [keying.__name__]))
        size, memory = self._settings.compute_workers, int(self._settings.worker_memory)
        pool = Pool(size, memory_limit=memory, preload=[keying.__name__])
        return self._opened.enter_context(pool)

    def _missing_file(self) -> str | None:
        _, scheme, path = self._settings.database_url.partition("sqlite:///")
        return path if scheme and "?" not in path and not os.path.exists(path) else None

    def _pool_for(self, source: Source) -> Executor | None:
        """None for one small record: it is keyed before a worker starts, and can harm no other."""
        plain = self._cluster is None and "timeout" not in source.options
        small = source.size is not None and source.size <= _SMALL_FILE
        return None if plain and small and source.sole_record() else self._pool

    def _workers(self, timeout: float | None) -> Workers:
        return Workers(self._pool, self._seconds(timeout))

    def _seconds(self, asked: float | None) -> float:
        return asked or self._settings.timeout

    def _run(self, job: Callable[[], Result], timeout: float | None) -> Result:
        """Only another process can be made to keep a time limit, should RDKit hang."""
        return self._pool.submit(job, timeout=timeout + _GRACE).result() if timeout else job()

    def _request(self, kind: type[AnyRequest], fields: Json) -> AnyRequest:
        return decode_request(kind, encode(fields), (), self._limits)[0]

    def _workers_for(self, source: Source) -> Workers:
        return Workers(self._pool_for(source), self._seconds(source.options.get("timeout")))

    def _context(self, create: bool = False) -> "Context":
        from canon_service.operations.collections.context import Context

        async def compute(
            job: Callable[..., Result], _sources: object, timeout: float | None, _inline: bool
        ) -> Result:
            return self._run(partial(job, timeout=self._seconds(timeout)), timeout)

        async def write(_collection: str, call: Callable[..., Result], *arguments: Any) -> Result:
            return call(*arguments)

        async def register(plan: Plan, keyed: Keyed, level: str, by: str | None) -> "Registration":
            return registry.register(plan, [keyed], level, [by])[0]

        registry, reads = self.registry(create), (_call, _call, _call)
        return Context(registry, self._scheme, self._limits, compute, *reads, write, register, None)


async def _call(call: Callable[..., Result], *arguments: Any) -> Result:
    return call(*arguments)


def _answer(steps: Awaitable[object]) -> Json:
    import asyncio

    async def finish() -> Json:
        return _plain(await steps)

    return asyncio.run(finish())


def _plain(value: Any) -> Json:
    """`value` as a client of the route would get it."""
    return msgspec.json.decode(encode(value), type=Json)
