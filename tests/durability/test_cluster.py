"""A real Dask scheduler and two workers, on loopback."""

import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest

from canon_core import Limits
from canon_service.compute import cluster
from canon_service.compute.batches import Workers
from canon_service.operations.collections.rekey import rekey
from canon_service.operations.files import bulk
from canon_service.operations.files.keys import deduplicate
from canon_service.operations.requests import RekeyRequest
from tests.api.processes import eventually
from tests.durability.postgres import free_port
from tests.registry.support import HERE, load, ndjson, numbered, records, report

distributed = pytest.importorskip("distributed")

FILE = ndjson({"edges": 0} if i % 500 == 7 else numbered(i % 3000) for i in range(5000))


@contextmanager
def dask(program, *arguments):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_cluster_gives_the_local_results_though_a_worker_is_killed(
    registry, tmp_path, monkeypatch
):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    options = "--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path)
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", "--port", str(port)))
        victim, _ = (stack.enter_context(dask("worker", address, *options)) for _ in "ab")
        expected = load(registry, FILE, "local")
        watcher = stack.enter_context(distributed.Client(address, timeout=120))
        watcher.wait_for_workers(2, timeout=120)
        pool = stack.enter_context(cluster.connect(address))
        assert pool.workers == 2

        batches = bulk.import_records(registry, "spread", records(FILE), Workers(pool, 60))
        first = next(batches)
        victim.kill()
        rest, summary = report(batches)
        assert rest and (first + rest, summary) == expected
        eventually(lambda: len(watcher.nthreads()) == 1)

        spread, local = (report(deduplicate(records(FILE), w)) for w in (Workers(pool), HERE))
        assert spread == local

        asked = RekeyRequest(source="local", dry_run=True)
        spread, local = (
            next(rekey(registry, "new", asked, 2, w, Limits()))[:32] for w in (Workers(pool), HERE)
        )
        assert spread == local

        with monkeypatch.context() as patch:
            patch.setattr(cluster, "_versions", lambda: "another release")
            with pytest.raises(cluster.ClusterError, match="another release"):
                load(registry, FILE, "mixed", workers=Workers(pool))

        watcher.close()
        batches = deduplicate(records(FILE), Workers(pool))
        next(batches)
        scheduler.kill()
        with pytest.raises(cluster.ClusterError):
            report(batches)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.2)
    address = f"tcp://127.0.0.1:{free_port()}"
    with pytest.raises(cluster.ClusterError, match=address), cluster.connect(address):
        pass
