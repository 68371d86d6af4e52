"""Keep several server processes running, and stop them together."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from time import sleep

_POLL_SECONDS = 0.2
_log = logging.getLogger("canon")


def supervise(serve: Callable[[], None], count: int) -> None:
    """Run `serve` in `count` processes, replacing any that die, until SIGTERM or SIGINT."""
    signals: list[int] = []
    for stop in signal.SIGINT, signal.SIGTERM:
        signal.signal(stop, lambda number, _: signals.append(number))
    processes = [_start(serve) for _ in range(count)]
    while not signals:
        for place, process in enumerate(processes):
            if not process.is_alive() and not signals:
                _log.warning("a server process ended with %s, and is replaced", process.exitcode)
                processes[place] = _start(serve)
        sleep(_POLL_SECONDS)
    for process in processes:
        process.terminate()
    for process in processes:
        process.join()


def _start(serve: Callable[[], None]) -> BaseProcess:
    process = multiprocessing.get_context("spawn").Process(target=_run, args=[serve])
    process.start()
    return process


def _run(serve: Callable[[], None]) -> None:
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    serve()


def _stop_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
