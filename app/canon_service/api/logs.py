"""The log, on standard error: a JSON object a line, or plain text for a terminal.

Lines are written by a thread of their own, so a reader that stalls never stalls a request; if it
stalls for long, the oldest lines are dropped.
"""

import logging
import os
import select
import threading
import time
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import msgspec

_STDERR = 2
_pending: deque[dict[str, Any]] = deque(maxlen=100_000)
_writing = threading.Lock()


def configure(level: str) -> None:
    """Send this process's logging here. Libraries are heard from only when they warn."""
    logging.getLogger("canon").setLevel(level.upper())
    root = logging.getLogger()
    if not any(isinstance(handler, _Handler) for handler in root.handlers):
        root.addHandler(_Handler())
        threading.Thread(target=_keep_writing, daemon=True).start()


def write(level: str, message: str, **fields: object) -> None:
    """Log a line at a tenth of the cost of `logging`, for what happens on every request."""
    _pending.append({"time": datetime.now(UTC), "level": level, "message": message, **fields})


def flush() -> None:
    """Write what is pending, unless the reader has stalled."""
    if _writing.acquire(timeout=1):
        try:
            _write_pending()
        finally:
            _writing.release()


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields = {"request_id": record.request_id} if hasattr(record, "request_id") else {}
        if record.exc_info:
            fields["traceback"] = logging.Formatter().formatException(record.exc_info)
        printable = {name: _printable(text) for name, text in fields.items()}
        write(record.levelname.lower(), _printable(record.getMessage().strip()), **printable)


def _printable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _keep_writing() -> None:
    while True:
        time.sleep(0.1)
        flush()


def _write_pending() -> None:
    render = _as_text if os.isatty(_STDERR) else msgspec.json.encode
    block = b""
    for _ in range(len(_pending)):
        line = render(_pending.popleft()) + b"\n"
        # Longer writes to a pipe could be interleaved with those of another server process.
        if len(block) + len(line) > select.PIPE_BUF:
            _put(block)
            block = b""
        block += line
    _put(block)


def _put(block: bytes) -> None:
    with suppress(OSError):  # a full disk or a closed pipe must not stop the service
        while block:
            block = block[os.write(_STDERR, block) :]


def _as_text(entry: dict[str, Any]) -> bytes:
    head = f"{entry.pop('time').astimezone():%H:%M:%S} {entry.pop('level')} {entry.pop('message')}"
    traceback = entry.pop("traceback", None)
    line = " ".join([head, *(f"{name}={value!r}" for name, value in entry.items())])
    return (f"{line}\n{traceback}" if traceback else line).encode()
