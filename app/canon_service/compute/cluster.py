"""Run batches on an existing Dask cluster, all of whose machines have this release installed."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache, partial
from importlib.metadata import version
from typing import Any

from canon_core.errors import CanonError, InvalidInput
from canon_service.compute.pool import Pool, WorkerDied

_PATIENCE = 15  # seconds to wait for the scheduler, and again for its first worker
_PACKAGES = ("canon-index", "rdkit")


class ClusterError(CanonError):
    """The cluster cannot be reached, or cannot be trusted to give the keys of a local run."""

    code = "unavailable"


@contextmanager
def connect(address: str, preload: Sequence[str] = ()) -> Iterator["Cluster"]:
    """The cluster whose scheduler is at `address`, such as tcp://10.0.0.1:8786.

    Its processes import `preload` before the clock of their first job starts.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InvalidInput("a cluster needs Dask: pip install distributed") from None
    try:
        client: Any = Client(address, timeout=_PATIENCE, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ClusterError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise ClusterError(f"the Dask cluster at {address} has no workers") from None
        yield Cluster(client, tuple(preload))


class Cluster:
    """Has the `submit` of a Pool. Dask sends the job of a lost worker to another."""

    def __init__(self, client: Any, preload: tuple[str, ...]) -> None:
        self._client, self._preload = client, preload
        self.workers = max(1, sum(client.nthreads().values()))

    def submit(
        self, function: Callable[..., Any], /, *arguments: Any, timeout: float | None = None
    ) -> Future[Any]:
        # Pickled here, or Dask would search every record for tasks of its own.
        call = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        if self._client.status != "running":
            raise ClusterError("the connection to the Dask scheduler was lost")
        task = self._client.submit(
            _run_on_worker, call, timeout, _versions(), self._preload, pure=False
        )
        future: Future[Any] = Future()
        future.add_done_callback(lambda done: task.cancel() if done.cancelled() else None)
        task.add_done_callback(partial(_settle, future))
        return future


def _settle(future: Future[Any], task: Any) -> None:
    from distributed import KilledWorker

    settle: Callable[[Any], None] = future.set_exception
    try:
        outcome = pickle.loads(task.result())
        settle = future.set_result
    except CanonError as error:
        outcome = error
    except KilledWorker:
        outcome = WorkerDied("every worker that had this input died")
    except Exception as error:
        outcome = ClusterError(f"the cluster failed: {type(error).__name__}: {error}")
    if future.set_running_or_notify_cancel():
        settle(outcome)


def _run_on_worker(
    call: bytes, timeout: float | None, versions: str, preload: tuple[str, ...]
) -> bytes:
    """Dask cannot stop a thread, so the job runs in a process that can be killed, as at home."""
    from distributed import get_worker

    if versions != _versions():
        raise ClusterError(f"a worker has {_versions()}, but this machine has {versions}")
    function, arguments = pickle.loads(call)
    pool = _pool(get_worker().state.nthreads, tuple(preload))
    result = pool.run(function, *arguments, timeout=timeout)
    return pickle.dumps(result, pickle.HIGHEST_PROTOCOL)


@cache
def _pool(workers: int, preload: tuple[str, ...]) -> Pool:
    return Pool(workers, preload=preload)


@cache
def _versions() -> str:
    return " and ".join(f"{package} {version(package)}" for package in _PACKAGES)
