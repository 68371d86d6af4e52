"""A progress bar on standard error. It appears only on a terminal, and only if the work lasts."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 0.5
_TICK = 0.1


class Bar:
    """Set `done` and `fraction` (None while unknown) as the work goes on; a thread draws them."""

    def __init__(self) -> None:
        self.done = 0
        self.fraction: float | None = None
        self._lock = threading.Lock()
        self._display: Progress | None = None

    @contextmanager
    def showing(self, title: str, unit: str = "") -> Iterator["Bar"]:
        self.done, self.fraction = 0, None
        finished = threading.Event()
        thread = threading.Thread(target=self._draw, args=(title, unit, finished), daemon=True)
        if sys.stderr.isatty():
            thread.start()
        try:
            yield self
        finally:
            finished.set()
            if thread.is_alive():
                thread.join()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Take the bar off the screen, so that a line can be written in its place."""
        with self._lock:
            if self._display:
                self._display.live.stop()
            yield

    def _draw(self, title: str, unit: str, finished: threading.Event) -> None:
        start = time.monotonic()
        if finished.wait(_DELAY):
            return
        display = _new_display(title)
        task = display.add_task("", total=None, figures="")
        while display.console.is_interactive and not finished.wait(_TICK):
            elapsed, fraction = time.monotonic() - start, self.fraction
            figures = [f"{self.done:,} {unit}"] if unit else []
            figures.append(_clock(elapsed))
            if fraction:
                figures.append(f"{_clock(elapsed / min(fraction, 1) - elapsed)} left")
            display.tasks[0].total = 1 if fraction else None
            display.update(task, completed=fraction or 0, figures=", ".join(figures))
            with self._lock:
                self._display = display
                display.live.start()
                display.refresh()
        with self.hidden():
            self._display = None


def _new_display(title: str) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    class CursorKept(Console):
        """Ctrl-C ends the process at once, with no chance to bring a hidden cursor back."""

        def show_cursor(self, show: bool = True) -> bool:
            return False

    return Progress(
        title,
        BarColumn(),
        TextColumn("{task.fields[figures]}"),
        console=CursorKept(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))
