"""Writes wait here, in a queue for each collection, and not in threads.

A collection has one write under way at a time, so one that is locked holds one thread and delays
no other. The registrations that gather meanwhile share the next commit.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from canon_service.compute.pool import Busy
from canon_service.registry import Registry, SettingsChanged, Unavailable
from canon_service.registry.models import Registration
from canon_service.registry.storage.database import PATIENCE
from canon_service.stored import Keyed, Plan

Result = TypeVar("Result")

THREADS = 16  # so many collections can be locked before the others wait
_SHARED_AT_MOST = 256


class _Registering(NamedTuple):
    plan: Plan
    level: str
    keyed: Keyed
    by: str | None


@dataclass(slots=True)
class _Write:
    work: _Registering | Callable[[], Any]
    answer: asyncio.Future[Any]
    since: float = field(default_factory=monotonic)
    alone: bool = False  # it was in a commit that failed

    def can_join(self, first: "_Write") -> bool:
        own, other = self.work, first.work
        if not (isinstance(own, _Registering) and isinstance(other, _Registering)):
            return False
        return not (self.alone or first.alone) and own[:2] == other[:2]


class WriteQueues:
    """For use on the event loop. An answer comes only once its transaction is on disk."""

    def __init__(self, registry: Registry, max_queue: int) -> None:
        self._registry, self._max_queue = registry, max_queue
        self._threads = ThreadPoolExecutor(THREADS)
        self._queues: dict[str, deque[_Write]] = {}  # of the collections with a write under way

    async def write(
        self, collection: str, call: Callable[..., Result], /, *arguments: Any
    ) -> Result:
        result: Result = await self._enter(collection, partial(call, *arguments))
        return result

    def register(
        self, plan: Plan, keyed: Keyed, level: str, by: str | None
    ) -> asyncio.Future[Registration]:
        return self._enter(plan.collection, _Registering(plan, level, keyed, by))

    def close(self) -> None:
        self._queues.clear()
        self._threads.shutdown(cancel_futures=True)

    def _enter(
        self, collection: str, work: _Registering | Callable[[], Any]
    ) -> asyncio.Future[Any]:
        write = _Write(work, asyncio.get_running_loop().create_future())
        if (queue := self._queues.get(collection)) is None:
            if len(self._queues) >= THREADS + self._max_queue:
                raise Busy("too many requests are waiting for the database")
            self._queues[collection] = deque([write])
            self._advance(collection)
        elif len(queue) >= THREADS + self._max_queue:
            raise Busy(f"too many writes are waiting for collection {collection[:128]!r}")
        else:
            queue.append(write)
        return write.answer

    def _advance(self, collection: str) -> None:
        queue, group = self._queues[collection], list[_Write]()
        while queue and len(group) < _SHARED_AT_MOST and (not group or queue[0].can_join(group[0])):
            if not (write := queue.popleft()).answer.done():
                group.append(write)
        if not group:
            del self._queues[collection]
            return
        running = asyncio.get_running_loop().run_in_executor(self._threads, self._commit, group)
        running.add_done_callback(partial(self._finished, collection, group))

    def _commit(self, group: list[_Write]) -> list[Any]:
        first = group[0].work
        if not isinstance(first, _Registering):
            return [first()]
        all_: list[Any] = [write.work for write in group]
        batch, authors = [work.keyed for work in all_], [work.by for work in all_]
        return self._registry.register(first.plan, batch, first.level, authors)

    def _finished(self, collection: str, group: list[_Write], running: asyncio.Future[Any]) -> None:
        if (queue := self._queues.get(collection)) is None:  # the server is closing
            return
        if (error := running.exception()) is None:
            for write, result in zip(group, running.result(), strict=True):
                if not write.answer.done():
                    write.answer.set_result(result)
        else:
            failed = group
            if len(group) > 1 and not isinstance(error, SettingsChanged):
                # The fault may be one registration's, so each gets a commit of its own.
                for write in group:
                    write.alone = True
                queue.extendleft(reversed(group))
                failed = []
            if isinstance(error, Unavailable):
                # Else each would wait out the lock anew, after all that are ahead of it.
                failed += [w for w in queue if monotonic() - w.since > PATIENCE / 2]
            for write in failed:
                if not write.answer.done():
                    write.answer.set_exception(error)
        self._advance(collection)
