"""The registry as the event loop sees it: calls that may block go to a thread."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import ParamSpec, TypeVar

from canon_service.api.write_queues import WriteQueues
from canon_service.compute.pool import Busy
from canon_service.registry import Registry

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")


class _Threads:
    def __init__(self, threads: int, max_queue: int) -> None:
        self.executor = ThreadPoolExecutor(threads)
        self._room = threads + max_queue

    async def run(self, call: Callable[[], Result]) -> Result:
        if not self._room:
            raise Busy("too many requests are waiting for the database")
        self._room -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self.executor, call)
        finally:
            self._room += 1


class RegistryThreads:
    """Reads have threads of their own, so that writers waiting for a lock never hold them up."""

    def __init__(self, url: str, max_queue: int) -> None:
        self.registry = Registry(url)
        self._readers = _Threads(8, max_queue)
        self._long_reader = _Threads(1, max_queue)
        self.writes = WriteQueues(self.registry, max_queue)

    async def probe(
        self, call: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """A read of a few rows by index, which in SQLite is cheaper than a change of thread."""
        if self.registry.embedded:
            return call(*args, **kwargs)
        return await self.read(call, *args, **kwargs)

    async def read(
        self, call: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        return await self._readers.run(partial(call, *args, **kwargs))

    async def read_long(
        self, call: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """A read of any length. These take turns in one thread, and so delay no other read."""
        return await self._long_reader.run(partial(call, *args, **kwargs))

    def close(self) -> None:
        self.writes.close()
        for threads in self._readers, self._long_reader:
            threads.executor.shutdown(cancel_futures=True)
        self.registry.close()
