"""Where a request's computation runs, so that no request can hold up the others.

Nobody can tell a hard input by looking at it, so a job starts in the cheapest lane that is safe
for it and moves on when that lane's short budget runs out:

    inline   on the event loop     small JSON graphs and ordinary molecules: no RDKit, nothing
                                   that can expand
    quick    in worker processes   any small input; free even while long searches fill the next
    long     in worker processes   the request's whole timeout

Files have a pool of their own, of which each gets a share, so that one full of hard records does
not stop the next.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from starlette.requests import Request

from canon_core.compiled import Declined, kernel_only
from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded
from canon_service.api import metrics
from canon_service.api.exchange import while_connected
from canon_service.compute.pool import Busy, Pool, Share
from canon_service.settings import Settings

Result = TypeVar("Result")

INLINE_BYTES, INLINE_SECONDS = 16 << 10, 0.005
QUICK_BYTES, QUICK_SECONDS = 256 << 10, 0.2
GRACE_SECONDS = 1.0  # for a job to stop by itself, which saves starting another process
LEAST_WAIT_SECONDS = 10.0
FILES_AT_ONCE = 3

_PRELOAD = ("canon_service.operations.collections.jobs", "canon_core.chem", "rdkit.Chem")


class Lanes:
    def __init__(self, settings: Settings) -> None:
        new_pool = partial(Pool, memory_limit=settings.worker_memory, preload=_PRELOAD)
        self._workers = settings.compute_workers
        self._pools = {
            "quick": new_pool(self._workers, max_queue=settings.max_queue),
            "long": new_pool(self._workers, max_queue=settings.max_queue),
            "files": new_pool(FILES_AT_ONCE * self._workers),
        }

    def for_file(self) -> Share:
        return Share(self._pools["files"], self._workers)

    async def run(
        self, request: Request, job: Callable[..., Result], timeout: float, size: int, inline: bool
    ) -> Result:
        """`job(timeout=seconds)`, a pure and picklable function of an input of `size` bytes."""
        if inline and size <= INLINE_BYTES:
            try:
                return kernel_only(job, timeout=min(timeout, INLINE_SECONDS))
            except Declined:
                pass
            except BudgetExceeded:
                if timeout <= INLINE_SECONDS:
                    raise
        if size <= QUICK_BYTES:
            if timeout <= QUICK_SECONDS:
                return await self._in_worker("quick", request, job, timeout)
            with suppress(BudgetExceeded):
                return await self._in_worker("quick", request, job, QUICK_SECONDS)
        return await self._in_worker("long", request, job, timeout)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.close()

    async def _in_worker(
        self, lane: str, request: Request, job: Callable[..., Result], timeout: float
    ) -> Result:
        work = asyncio.ensure_future(self._wait(self._pools[lane], job, timeout))
        outcome = "done"
        try:
            return await while_connected(request, work)
        except BaseException as error:
            outcome = getattr(error, "code", "cancelled" if not work.done() else "internal_error")
            if isinstance(error, BudgetExceeded):  # in the user's terms, whoever stopped the job
                raise Deadline(timeout).exceeded(error.advice) from None
            raise
        finally:
            metrics.jobs.labels(lane, outcome).inc()

    @staticmethod
    async def _wait(pool: Pool, job: Callable[..., Result], timeout: float) -> Result:
        future = pool.submit(partial(job, timeout=timeout), timeout=timeout + GRACE_SECONDS)
        result = asyncio.wrap_future(future)
        patience = max(timeout, LEAST_WAIT_SECONDS)
        try:
            await asyncio.wait([result], timeout=patience)
            if not result.done() and pool.is_waiting(future):
                raise Busy(f"no worker came free within {patience:g} s")
            await asyncio.wait([result])
            return result.result()
        finally:
            if result.done() or timeout > QUICK_SECONDS or pool.is_waiting(future):
                result.cancel()
            else:  # a quick job ends sooner than a worker could be replaced
                asyncio.get_running_loop().call_later(timeout + GRACE_SECONDS, result.cancel)
