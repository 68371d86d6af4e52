"""A pool of worker processes whose jobs can be stopped.

The standard library's pool cannot end a running job, and one crash breaks it for all. Here each
worker has a thread of its own in the parent, which hands it one job at a time and kills it when
that job is cancelled or overdue; a fresh process takes its place.
"""

import threading
import weakref
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass
from functools import partial
from typing import Any, Self, TypeVar, TypeVarTuple

from canon_service.compute.pool_process import Busy, Worker, WorkerDied

__all__ = ["Busy", "Pool", "Share", "WorkerDied"]

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


@dataclass(eq=False)
class _Job:
    call: tuple[Callable[..., Any], tuple[Any, ...]]
    timeout: float | None
    # Pending until it is settled, because a future marked as running refuses to be cancelled.
    future: Future[Any]
    share: "Pool | Share"
    worker: Worker | None = None


class Pool:
    """Up to `workers` processes, started as jobs need them. All methods are thread-safe.

    Each process may allocate `memory_limit` bytes and imports `preload` before its first job's
    clock starts. At most `max_queue` jobs wait for a process. No process outlives this one.
    """

    def __init__(
        self,
        workers: int,
        *,
        memory_limit: int | None = None,
        max_queue: int | None = None,
        preload: Sequence[str] = (),
    ) -> None:
        self.workers = workers
        self._start_worker = partial(Worker, memory_limit, preload)
        self._max_queue = max_queue
        self._changed = threading.Condition()
        self._waiting: deque[_Job] = deque()
        self._running: set[_Job] = set()
        self._threads: list[threading.Thread] = []
        self._closed = False

    def submit(
        self,
        function: Callable[[*Arguments], Result],
        *arguments: *Arguments,
        timeout: float | None = None,
    ) -> Future[Result]:
        """Run an importable function in a worker. Raises Busy if the queue is full.

        The future raises what the function raised, BudgetExceeded once the job has run for
        `timeout` seconds, TooLarge at the memory limit, or WorkerDied. Cancelling it stops the job,
        even a running one.
        """
        return self._enqueue(_Job((function, arguments), timeout, Future(), self))

    def run(
        self,
        function: Callable[[*Arguments], Result],
        *arguments: *Arguments,
        timeout: float | None = None,
    ) -> Result:
        """`submit` and wait. An interrupt stops the job."""
        future = self.submit(function, *arguments, timeout=timeout)
        try:
            return future.result()
        finally:
            future.cancel()

    def is_waiting(self, future: Future[Any]) -> bool:
        """Whether this job is still in the queue."""
        with self._changed:
            return any(job.future is future for job in self._waiting)

    def close(self) -> None:
        """Cancel every job and end every process."""
        with self._changed:
            self._closed = True
            jobs = [*self._waiting, *self._running]
            self._changed.notify_all()
        for job in jobs:
            job.future.cancel()
        for thread in self._threads:
            thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _enqueue(self, job: _Job) -> Future[Any]:
        job.future.add_done_callback(partial(self._stop_if_cancelled, weakref.ref(job)))
        with self._changed:
            jobs = len(self._waiting) + len(self._running)
            if self._closed:
                raise Busy("the workers are shutting down")
            if self._max_queue is not None and jobs >= self.workers + self._max_queue:
                raise Busy(f"all workers are busy and {self._max_queue} jobs are waiting")
            self._waiting.append(job)
            if len(self._threads) < self.workers and len(self._threads) < self._demand():
                self._threads.append(threading.Thread(target=self._serve, daemon=True))
                self._threads[-1].start()
            self._changed.notify()
        return job.future

    def _demand(self) -> int:
        jobs = Counter(job.share for job in (*self._waiting, *self._running))
        return sum(min(count, share.workers) for share, count in jobs.items())

    def _stop_if_cancelled(self, reference: weakref.ref[_Job], future: Future[Any]) -> None:
        # A strong reference would make a cycle, and keep a large input until the next collection.
        job = reference()
        if job is None or not future.cancelled():
            return
        with self._changed:
            if job.worker is not None:
                job.worker.kill()
            elif job in self._waiting:
                self._waiting.remove(job)
                future.set_running_or_notify_cancel()

    def _serve(self) -> None:
        worker = self._warmed(None)
        while job := self._next_job():
            try:
                if worker is None or not worker.usable():
                    worker = self._start_worker()
                with self._changed:
                    if job.future.cancelled():
                        raise CancelledError
                    job.worker = worker
                settle = partial(job.future.set_result, worker.run(job.call, job.timeout))
            except Exception as error:
                settle = partial(job.future.set_exception, error)
            with self._changed:
                job.worker = None
                self._running.remove(job)
            if job.future.set_running_or_notify_cancel():
                settle()
            del job, settle  # an idle thread must not hold on to a large input or answer
            worker = self._warmed(worker)
        if worker is not None:
            worker.reap()

    def _warmed(self, worker: Worker | None) -> Worker | None:
        """Start a process before taking a job, which another worker may then get to sooner."""
        if self._closed or (worker is not None and worker.usable()):
            return worker
        try:
            worker = self._start_worker()
        except Busy:
            return None  # the next job tries again, and reports it
        while not self._closed and not worker.has_started(within=0.05):
            pass
        return worker

    def _next_job(self) -> _Job | None:
        with self._changed:
            while not self._closed:
                running = Counter(job.share for job in self._running)
                for job in self._waiting:
                    if running[job.share] < job.share.workers:
                        self._waiting.remove(job)
                        self._running.add(job)
                        return job
                self._changed.wait()
        return None


@dataclass(frozen=True, slots=True, eq=False)
class Share:
    """One user's part of a pool: it takes any number of jobs, and runs `workers` at a time."""

    pool: Pool
    workers: int

    def submit(
        self, function: Callable[..., Result], *arguments: Any, timeout: float | None = None
    ) -> Future[Result]:
        return self.pool._enqueue(_Job((function, arguments), timeout, Future(), self))
