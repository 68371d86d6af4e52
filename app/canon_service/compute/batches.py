"""Map a function over a stream in batches: here, in a pool of processes, or on a cluster."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Generic, Protocol, TypeVar

from canon_core.errors import BudgetExceeded, CanonError, TooLarge
from canon_service.compute.columns import Columnar
from canon_service.compute.pool import Busy, WorkerDied
from canon_service.compute.shortcut import Mapped, WithShortcut

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH_ITEMS = 1000
SHORTCUT_ITEMS = 4000  # more, since the caller stores each batch in one transaction
BATCH_BYTES = 1 << 20
_FIRST_BATCH = 32  # small, and then doubling, so that the first answers come at once
_TURN = 0.5  # seconds after which a batch hands back the rest, so that others get the worker
_GRACE = 2.0  # seconds past an item's own timeout at which its worker is killed
_BUSY_PATIENCE = 60.0
_POLL = 0.05

_log = logging.getLogger(__name__)


class Executor(Protocol):
    """What `Pool` and `Cluster` have in common."""

    @property
    def workers(self) -> int: ...

    def submit(
        self, function: Callable[..., Any], /, *arguments: Any, timeout: float | None = None
    ) -> Future[Any]: ...


@dataclass(frozen=True, slots=True)
class Workers:
    """Where to run bulk work (in this thread, without a pool), and the seconds that an item gets.

    Setting `stop` from any thread cancels the work, whose iterator then raises CancelledError.
    """

    pool: Executor | None = None
    timeout: float | None = None
    stop: threading.Event | None = None

    def map(
        self,
        function: Callable[[Item], Result],
        items: Iterable[Item],
        size: Callable[[Item], int],
    ) -> Mapped[Item, Result]:
        """Batches of items, in order, each with its results. An item that fails has its error.

        Only a few batches are read ahead, so memory does not grow with the stream.
        """
        if not isinstance(function, WithShortcut):
            return self._map_batches(function, self._batches(iter(items), size, BATCH_ITEMS))
        batches = self._batches(iter(items), size, SHORTCUT_ITEMS)
        return function.map(batches, partial(self._map_batches, function.function), BATCH_ITEMS)

    def check(self) -> None:
        if self.stop is not None and self.stop.is_set():
            raise CancelledError

    def _batches(
        self, items: Iterator[Item], size: Callable[[Item], int], most: int
    ) -> Iterator[list[Item]]:
        count = _FIRST_BATCH
        while True:
            batch, total = [], 0
            for item in islice(items, count):
                batch.append(item)
                total += size(item)
                if total >= BATCH_BYTES:
                    break
            if not batch:
                return
            self.check()
            yield batch
            count = min(2 * count, most)

    def _map_batches(
        self, function: Callable[[Item], Result], batches: Iterator[list[Item]]
    ) -> Mapped[Item, Result]:
        if self.pool is None:
            return self._map_here(function, batches)
        return _Window(self, self.pool, function).run(batches)

    def _map_here(
        self, function: Callable[[Item], Result], batches: Iterator[list[Item]]
    ) -> Mapped[Item, Result]:
        for items in batches:
            if not items:
                yield [], []
            while items:
                self.check()
                results = run_batch(function, items)
                yield items[: len(results)], results
                items = items[len(results) :]


def run_batch(
    function: Callable[[Item], Result], items: Sequence[Item]
) -> list[Result | CanonError]:
    """The results of the first item, and of as many more as start within one turn."""
    results: list[Result | CanonError] = Columnar()
    end = time.monotonic() + _TURN
    for item in items:
        try:
            results.append(function(item))
        except CanonError as error:
            results.append(type(error)(*error.args))  # without the frames, which hold the input
        except MemoryError:
            raise
        except Exception as error:
            _log.exception("a record failed unexpectedly")
            results.append(CanonError(f"this record failed with {type(error).__name__}"))
        if time.monotonic() > end:
            break
    return results


@dataclass(slots=True)
class _Part(Generic[Item]):
    """Waiting, then running with a `future`, then finished with `results`."""

    items: list[Item]
    alone: bool = False  # its batch killed a worker, so now it runs by itself
    future: Future[Any] | None = None
    results: list[Any] | None = None


class _Window(Generic[Item, Result]):
    """The batches that have been read but not yet answered, the oldest first."""

    def __init__(
        self, workers: Workers, pool: Executor, function: Callable[[Item], Result]
    ) -> None:
        self._workers, self._pool, self._function = workers, pool, function
        self._limit = None if workers.timeout is None else workers.timeout + _TURN + _GRACE
        self._parts: list[_Part[Item]] = []
        self._admitted = False

    def run(self, batches: Iterator[list[Item]]) -> Mapped[Item, Result]:
        try:
            self._fill(batches)
            while self._parts:
                self._workers.check()
                if self._parts[0].results is None:
                    wait(self._running(), _POLL, FIRST_COMPLETED)
                self._parts = [piece for part in self._parts for piece in self._advanced(part)]
                finished = self._parts[0].results is not None
                items, results = self._take_finished()
                self._fill(batches)  # the workers go on while the caller stores these
                if finished:
                    yield items, results
        finally:
            for future in self._running():
                future.cancel()

    def _running(self) -> list[Future[Any]]:
        return [part.future for part in self._parts if part.future]

    def _fill(self, batches: Iterator[list[Item]]) -> None:
        """Give each worker a job and one to follow it, reading only a little ahead for that."""
        waiting = iter([part for part in self._parts if not part.future and part.results is None])
        for _ in range(len(self._running()), 2 * self._pool.workers):
            if (part := next(waiting, None)) is None:
                full = len(self._parts) >= 3 * self._pool.workers
                if full or (batch := next(batches, None)) is None:
                    return
                self._parts.append(part := _Part(batch, results=None if batch else []))
            if part.items and not self._start(part, insist=not self._running()):
                return

    def _start(self, part: _Part[Item], insist: bool) -> bool:
        """A full queue refuses new work, but only delays work that has begun."""
        give_up = time.monotonic() + _BUSY_PATIENCE
        while True:
            self._workers.check()
            try:
                part.future = self._pool.submit(
                    run_batch, self._function, Columnar(part.items), timeout=self._limit
                )
                self._admitted = True
                return True
            except Busy:
                if not insist:
                    return False
                if not self._admitted or time.monotonic() > give_up:
                    raise
                time.sleep(_POLL)

    def _advanced(self, part: _Part[Item]) -> list[_Part[Item]]:
        """A part whose job has ended gives way to what it finished and what it left undone."""
        if part.future is None or not part.future.done():
            return [part]
        try:
            results = part.future.result()
        except (BudgetExceeded, TooLarge, WorkerDied) as error:
            if part.alone:
                return [_Part(part.items, results=[error])]
            return [_Part([item], alone=True) for item in part.items]
        done, rest = part.items[: len(results)], part.items[len(results) :]
        step = max(len(done), len(rest) // (2 * self._pool.workers))
        undone = [_Part(rest[start : start + step]) for start in range(0, len(rest), step)]
        return [_Part(done, results=results), *undone]

    def _take_finished(self) -> tuple[list[Item], list[Result | CanonError]]:
        """All that is ready in order, so that a slow writer gets fewer, larger transactions."""
        items: list[Item] = []
        results: list[Result | CanonError] = []
        while self._parts and (ready := self._parts[0].results) is not None:
            items += self._parts.pop(0).items
            results += ready
        return items, results
