"""The files that commands write."""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from canon_core.saving import replacing


@contextmanager
def saving(path: Path) -> Iterator[IO[bytes]]:
    """`replacing`, whose draft is removed on Ctrl-C or SIGTERM too."""
    with ExitStack() as cleanup:
        for stop in signal.SIGINT, signal.SIGTERM:
            if signal.getsignal(stop) is signal.SIG_DFL:  # there is now something to undo
                signal.signal(stop, lambda number, _: sys.exit(128 + number))
                cleanup.callback(signal.signal, stop, signal.SIG_DFL)
        yield cleanup.enter_context(replacing(path))
