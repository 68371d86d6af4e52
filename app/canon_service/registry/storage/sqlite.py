"""SQLite: its connections, its one write lock, and the checkpoints of its write-ahead log.

Before 3.51.3, SQLite can lose a commit that restarts the log while another connection begins a
checkpoint (https://sqlite.org/wal.html#walresetbug). Its automatic checkpoints run after the write
lock is released, so they are off. Ours run only while we hold that lock, when no connection of
any process can commit.
"""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event

from canon_core.errors import InvalidInput, Unsupported

_OLDEST = (3, 35)  # the first with RETURNING
_LOG_BYTES = 40 << 20  # a longer log is checkpointed before the next write
_IDLE_SECONDS = 0.25  # a pause in writing that is long enough for a checkpoint
_STALE_SECONDS = 5  # how far the main file may fall behind while writes never pause
_CLOSING_SECONDS = 1
_GAP_SECONDS = 0.02

_SETTINGS = (
    "PRAGMA synchronous = FULL",  # in WAL mode, NORMAL can lose a commit to a power cut
    "PRAGMA cache_size = -8192",
    "PRAGMA wal_autocheckpoint = 0",
    f"PRAGMA journal_size_limit = {_LOG_BYTES}",
)


class SQLite:
    def __init__(self, url: URL, connections: int, patience: int) -> None:
        if url.database in (None, "", ":memory:") or url.host:
            raise InvalidInput(
                "a SQLite URL must name a file after three slashes: sqlite:///canon.db"
            )
        if sqlite3.sqlite_version_info < _OLDEST:
            raise Unsupported(
                f"this Python has SQLite {sqlite3.sqlite_version}, and the registry needs "
                f"{'.'.join(map(str, _OLDEST))} or later: upgrade it, or use PostgreSQL"
            )
        self.engine = create_engine(
            url.set(drivername="sqlite"),
            # The driver must not begin transactions itself: it cannot know which will write.
            connect_args={"isolation_level": None, "timeout": patience, "check_same_thread": False},
            paramstyle="named",
            pool_size=connections,
            max_overflow=-1,
        )
        event.listen(self.engine, "connect", _configure)
        self._patience = patience
        self._last_write = self._last_checkpoint = 0.0
        self._checkpointer: threading.Thread | None = None
        self._checkpointer_lock = threading.Lock()
        self._closing = threading.Event()

    @cached_property
    def file(self) -> Path:
        with self._connection(self._patience) as connection:
            return Path(connection.execute("PRAGMA database_list").fetchone()[2])

    def turn_for(self, lock: str) -> str:
        return "the file"

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def begin_writing(self, connection: Connection, lock: str) -> None:
        stale = self._checkpointer and time.monotonic() > self._last_checkpoint + _STALE_SECONDS
        if stale or self._log_bytes() > _LOG_BYTES:
            self._checkpoint(self._patience)
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    def written(self) -> None:
        """Have the log copied into the main file as soon as writing pauses."""
        with self._checkpointer_lock:
            self._last_write = time.monotonic()
            if self._checkpointer is None:
                self._last_checkpoint = self._last_write  # the main file was up to date until now
                self._checkpointer = threading.Thread(target=self._catch_up, daemon=True)
                self._checkpointer.start()

    def give_way(self) -> None:
        time.sleep(_GAP_SECONDS)

    def prepare_reader(self, connection: Any) -> None:
        """Any connection can serve single reads."""

    def fetch(self, connection: Any, sql: str, parameters: dict[str, Any]) -> list[Any]:
        rows: list[Any] = connection.execute(sql, parameters).fetchall()
        return rows

    def try_writing(self, sql: str) -> None:
        with self._connection(0) as connection, _unless("SQLITE_BUSY"):  # then someone is writing
            connection.execute("BEGIN")
            connection.execute(sql)

    def opened(self) -> None:
        """Switch the file to WAL mode, in which readers and the writer never wait."""
        give_up = time.monotonic() + self._patience
        with self._connection(self._patience) as connection, _unless("SQLITE_READONLY"):
            # The switch is the one statement that does not wait for other processes.
            while time.monotonic() < give_up:
                with _unless("SQLITE_BUSY"):
                    connection.execute("PRAGMA journal_mode = WAL")
                    break
                time.sleep(0.01)
            else:
                connection.execute("PRAGMA journal_mode = WAL")
        if self._log_bytes():  # a process may have died before its pause
            self.written()

    def close(self) -> None:
        if checkpointer := self._checkpointer:
            self._closing.set()
            checkpointer.join()
            self._closing.clear()
        self.engine.dispose()

    def _catch_up(self) -> None:
        """Checkpoint until the main file holds all that this process has written."""
        while not self._closing.wait(_IDLE_SECONDS):
            written = self._last_write
            if time.monotonic() > written + _IDLE_SECONDS and self._checkpoint(_IDLE_SECONDS):
                with self._checkpointer_lock:
                    if self._last_write == written:
                        self._checkpointer = None
                        return
        self._checkpoint(_CLOSING_SECONDS)
        self._checkpointer = None

    def _checkpoint(self, patience: float) -> bool:
        """Returns False if it should be tried again: a reader, a writer or the disk prevented it.

        It takes two connections, since one that is in a transaction cannot checkpoint. The modes
        that take the write lock themselves would not do: they go on without it when it is busy.
        """
        self._last_checkpoint = time.monotonic()
        try:
            with self._connection(patience) as holder, self._connection(patience) as copier:
                holder.execute("BEGIN IMMEDIATE")
                busy, logged, copied = copier.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
        except sqlite3.Error as error:
            return error.sqlite_errorname.startswith("SQLITE_READONLY")
        return not busy and logged == copied

    def _log_bytes(self) -> int:
        try:
            return os.stat(f"{self.file}-wal").st_size
        except FileNotFoundError:
            return 0

    @contextmanager
    def _connection(self, patience: float) -> Iterator[Any]:
        """A driver's connection, which waits so many seconds for a lock and is then rolled back."""
        with closing(self.engine.raw_connection()) as pooled:
            connection: Any = pooled.driver_connection
            connection.execute(f"PRAGMA busy_timeout = {int(patience * 1000)}")
            try:
                yield connection
            finally:
                connection.execute(f"PRAGMA busy_timeout = {self._patience * 1000}")


def _configure(connection: Any, _: object) -> None:
    for setting in _SETTINGS:
        connection.execute(setting)


@contextmanager
def _unless(error_name: str) -> Iterator[None]:
    """Pass over SQLite's errors of one kind."""
    try:
        yield
    except sqlite3.Error as error:
        if not error.sqlite_errorname.startswith(error_name):
            raise
