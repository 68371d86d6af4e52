import os
import signal
import subprocess
import sys
import time
from concurrent.futures import wait

import pytest

from canon_core import BudgetExceeded, TooLarge
from canon_service.compute.pool import Busy, Pool, Share, WorkerDied
from tests.api.processes import eventually, is_running

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture
def pool():
    with Pool(1, memory_limit=256 << 20, max_queue=1) as pool:
        yield pool


def test_a_job_returns_its_result_or_raises_its_error(pool):
    assert pool.run(divmod, 7, 2) == (3, 1)
    with pytest.raises(ZeroDivisionError):
        pool.run(divmod, 7, 0)


def test_an_overdue_job_is_killed_and_the_next_one_runs(pool):
    first = pool.run(os.getpid)
    with pytest.raises(BudgetExceeded):
        pool.run(time.sleep, 60, timeout=0.05)
    assert not is_running(first)
    assert pool.run(os.getpid) != first


def test_a_crash_fails_only_its_own_job(pool):
    crash, after = pool.submit(os.abort), pool.submit(abs, -1)
    assert isinstance(crash.exception(), WorkerDied)
    assert after.result() == 1


def test_a_worker_that_died_while_idle_fails_no_job(pool):
    worker = pool.run(os.getpid)
    os.kill(worker, signal.SIGKILL)
    eventually(lambda: not is_running(worker))
    assert pool.run(abs, -1) == 1


@linux_only
def test_a_job_past_the_memory_limit_is_too_large(pool):
    with pytest.raises(TooLarge, match="256 MiB"):
        pool.run(bytearray, 1 << 30)
    assert pool.run(abs, -1) == 1


def test_a_full_queue_refuses_and_cancelling_makes_room(pool, tmp_path):
    worker = pool.run(os.getpid)
    started = tmp_path / "started"
    running = pool.submit(exec, f"import time; open({str(started)!r}, 'w'); time.sleep(60)", {})
    eventually(started.exists)
    waiting = pool.submit(time.sleep, 60)
    with pytest.raises(Busy):
        pool.submit(abs, -1)
    assert waiting.cancel()
    last = pool.submit(abs, -1)
    assert running.cancel()
    assert last.result(timeout=30) == 1
    assert not wait([running, waiting], timeout=30).not_done
    assert not is_running(worker)


def test_a_worker_that_cannot_start_does_not_blame_the_input():
    with Pool(1, preload=["no_such_module"]) as pool, pytest.raises(Busy):
        pool.run(abs, -1)


def test_a_share_leaves_the_rest_of_the_pool_to_others():
    with Pool(2) as pool:
        greedy = Share(pool, 1)
        slow = [greedy.submit(time.sleep, 60) for _ in range(2)]
        assert Share(pool, 1).submit(abs, -1).result(timeout=30) == 1
        assert [pool.is_waiting(job) for job in slow] == [False, True]


@linux_only
def test_a_worker_stuck_in_native_code_dies_with_its_parent():
    script = (
        "import os, re, time; from canon_service.compute.pool import Pool; pool = Pool(1);"
        "worker = pool.run(os.getpid); pool.submit(re.match, '(a*)*b', 'a' * 99);"
        "time.sleep(0.2); print(worker, flush=True); time.sleep(60)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = int(parent.stdout.readline())
        assert is_running(worker)
        parent.kill()
    eventually(lambda: not is_running(worker))
