"""One worker process, as its parent sees it."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Sequence
from multiprocessing import Pipe
from typing import Any

from canon_core.errors import BudgetExceeded, CanonError


class Busy(CanonError):
    """The job was not started, and may be sent again later."""

    code = "busy"


class WorkerDied(CanonError):
    """The process that ran the job crashed, or something else killed it."""

    code = "worker_died"


class Worker:
    """A process that runs `pool_worker`. Only `kill` may be called from another thread."""

    def __init__(self, memory_limit: int | None, preload: Sequence[str]) -> None:
        self._killed = self._ready = False
        command = [sys.executable, "-P", "-m", "canon_service.compute.pool_worker"]
        environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(sys.path),
            "OPENBLAS_NUM_THREADS": "1",  # each of its threads would reserve memory
        }
        try:
            self._pipe, theirs = Pipe()
            with theirs:
                self._process = subprocess.Popen(
                    [*command, str(theirs.fileno()), str(memory_limit or 0), *preload],
                    env=environment,
                    pass_fds=[theirs.fileno()],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl-C is for the parent to act on
                )
        except OSError as error:
            raise Busy(f"no worker could be started: {error.strerror}") from error

    def has_started(self, within: float) -> bool:
        return self._pipe.poll(within)

    def usable(self) -> bool:
        if self._killed or self._process.poll() is not None:
            self.reap()
        return not self._killed

    def run(self, call: object, timeout: float | None) -> Any:
        request = pickle.dumps(call, pickle.HIGHEST_PROTOCOL)
        try:
            if not self._ready:
                self._ready = self._pipe.recv()
            self._pipe.send_bytes(request)
            del request
            reply = self._pipe.recv_bytes() if self._pipe.poll(timeout) else None
        except (EOFError, OSError):
            if not self._ready:  # the input is not to blame
                raise Busy(f"a worker ended {self.reap()} as it started") from None
            raise WorkerDied(f"the worker ended {self.reap()} while it had this input") from None
        if reply is None:
            self.reap()
            raise BudgetExceeded(f"no answer within the time limit; stopped after {timeout:g} s")
        result, error, spent = pickle.loads(reply)
        if spent:
            self.reap()
        if error is not None:
            raise error
        return result

    def kill(self) -> None:
        self._killed = True
        self._process.kill()

    def reap(self) -> str:
        """End the process, free what it held, and say how it ended."""
        self.kill()
        status = self._process.wait()
        self._pipe.close()
        return f"({signal.strsignal(-status)})" if status < 0 else f"(status {status})"
