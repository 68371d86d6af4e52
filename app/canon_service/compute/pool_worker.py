"""The process behind each slot of a `Pool`: `pool_worker PIPE MEMORY_LIMIT [MODULE ...]`."""

import ctypes
import gc
import importlib
import pickle
import resource
import signal
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from canon_core.errors import CanonError, TooLarge

_PR_SET_PDEATHSIG = 1
_YOUNG_OBJECTS = 20_000  # more than a batch keeps alive, so the collector seldom walks one


def main(descriptor: str, memory_limit: str, *preload: str) -> None:
    # A service manager signals every process at once, and the parent needs us while it drains.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        # Native code that hangs would never notice the closed pipe, so the kernel has to act.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    for module in preload:
        importlib.import_module(module)
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
    if limit := int(memory_limit):
        with suppress(ValueError):  # a lower limit is in force already, or the system has none
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    with Connection(int(descriptor)) as pipe, suppress(EOFError, ConnectionError):
        pipe.send(True)
        while True:
            pipe.send_bytes(_answer(pipe, limit))


def _answer(pipe: Connection, limit: int) -> bytes:
    """The next job's result, its error, and whether this process should now be replaced."""
    try:
        return _run(pipe.recv_bytes())
    except MemoryError:
        pass  # leaving the handler frees what the job held
    allowed = f"the {limit >> 20} MiB of memory that a worker may use" if limit else "the memory"
    return pickle.dumps((None, TooLarge(f"this input needs more than {allowed}"), True))


def _run(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return pickle.dumps((function(*arguments), None, False), pickle.HIGHEST_PROTOCOL)
    except MemoryError:
        raise
    except Exception as error:
        return pickle.dumps((None, _portable(error), False))


def _portable(error: Exception) -> Exception:
    """`error`, or a stand-in if it does not survive pickling; a fault keeps its traceback."""
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    if not isinstance(error, CanonError):
        copy.add_note("In the worker:\n" + "".join(traceback.format_exception(error)))
    return copy


if __name__ == "__main__":
    main(*sys.argv[1:])
