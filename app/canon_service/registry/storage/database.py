"""Transactions on either database. What differs between them is in `sqlite` and `postgres`."""

import os
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from sqlalchemy import URL, Connection, Select, exc, make_url

from canon_core.errors import CanonError, InvalidInput, TooLarge
from canon_service.registry.errors import Unavailable
from canon_service.registry.storage.postgres import Postgres
from canon_service.registry.storage.sqlite import SQLite

PATIENCE = 30  # seconds to wait for a lock or a connection before answering Unavailable
_CONNECTIONS = 8  # kept open, for transactions and again for single reads


class Database:
    """Thread-safe. Whatever the driver raises leaves here as Unavailable or TooLarge."""

    def __init__(self, url: str) -> None:
        self._kind = _kind_of(url)
        self.engine = self._kind.engine
        self.embedded = isinstance(self._kind, SQLite)
        self._driver = self.engine.dialect.loaded_dbapi
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._turns_lock = threading.Lock()
        self._readers: deque[Any] = deque()
        self._compiled: dict[Select[*tuple[Any, ...]], str] = {}

    @property
    def place(self) -> str:
        """Where it is, for people: a full path, or a URL without its password and options."""
        url = self.engine.url
        if self.embedded:
            return os.path.abspath(url.database or "")
        return url.set(drivername="postgresql", query={}).render_as_string()

    def files(self) -> list[Path]:
        """Those that a SQLite database has or may get."""
        if not isinstance(self._kind, SQLite):
            return []
        return [Path(f"{self._kind.file}{end}") for end in ("", "-wal", "-shm", "-journal")]

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one state of the database, however long it lasts."""
        with self.translated(), self.engine.connect() as connection:
            self._kind.begin_reading(connection)
            yield connection

    @contextmanager
    def writing(self, lock: str) -> Iterator[Connection]:
        """A transaction that holds the lock so named, and is durable once the block has ended.

        It takes that one lock, and takes it first, so writers cannot deadlock.
        """
        with self.translated(), self._turn(lock), self.engine.begin() as connection:
            self._kind.begin_writing(connection, lock)
            yield connection
        self._kind.written()

    def fetch(self, query: Select[*tuple[Any, ...]], parameters: dict[str, Any]) -> list[Any]:
        """The rows of a module-level query, straight from the driver: for the hot paths."""
        sql = self._compiled.get(query)
        if sql is None:
            sql = self._compiled[query] = str(query.compile(self.engine))
        try:
            return self._fetch(self._readers.pop(), sql, parameters)
        except (IndexError, self._driver.Error):  # none was idle, or the server has restarted
            with self.translated():
                return self._fetch(self._new_reader(), sql, parameters)

    def give_way(self) -> None:
        """Pause between writes that follow one another, so that other writers get in."""
        self._kind.give_way()

    def check_writable(self) -> None:
        """Raises Unavailable if the database takes no writes. It waits for no collection's lock."""
        with self.translated():
            self._kind.try_writing("UPDATE collections SET revision = revision WHERE 0 = 1")

    def take_into_use(self) -> None:
        """Call this once the database is known to be ours: it may change a SQLite file's header."""
        with self.translated():
            self._kind.opened()

    def close(self) -> None:
        with suppress(IndexError):
            while True:
                self._readers.pop().close()
        self._kind.close()

    @contextmanager
    def translated(self) -> Iterator[None]:
        try:
            yield
        except exc.TimeoutError as error:
            raise Unavailable("every connection to the database is in use") from error
        except exc.DBAPIError as error:
            raise _translate(error.orig) from error.orig
        except self._driver.Error as error:
            raise _translate(error) from error

    @contextmanager
    def _turn(self, lock: str) -> Iterator[None]:
        """Threads queue here, so that only one of them waits in the database.

        SQLite polls for its write lock, which starves some waiters, and on PostgreSQL each waiter
        would keep a connection from the writers of other collections.
        """
        with self._turns_lock:
            turn = self._turns.setdefault(self._kind.turn_for(lock), threading.Lock())
        if not turn.acquire(timeout=PATIENCE):
            raise Unavailable("the database is unavailable: other writers kept it locked")
        try:
            yield
        finally:
            turn.release()

    def _fetch(self, connection: Any, sql: str, parameters: dict[str, Any]) -> list[Any]:
        try:
            rows = self._kind.fetch(connection, sql, parameters)
        except BaseException:
            connection.close()
            raise
        if len(self._readers) < _CONNECTIONS:
            self._readers.append(connection)
        else:
            connection.close()
        return rows

    def _new_reader(self) -> Any:
        pooled = self.engine.raw_connection()
        connection = pooled.driver_connection
        pooled.detach()
        self._kind.prepare_reader(connection)
        return connection


def _translate(error: BaseException | None) -> CanonError:
    cause = str(error).partition("\n")[0]
    too_big = getattr(error, "sqlite_errorname", None) == "SQLITE_TOOBIG"
    if too_big or getattr(error, "sqlstate", None) == "54000":
        return TooLarge(f"too large for the database: {cause}")
    return Unavailable(f"the database is unavailable: {cause}")


def _kind_of(text: str) -> SQLite | Postgres:
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")  # the text may hold a password, so no message repeats it
    backend = url.get_backend_name()
    if backend == "sqlite":
        return SQLite(url, _CONNECTIONS, PATIENCE)
    if backend in ("postgresql", "postgres"):
        return Postgres(url, _CONNECTIONS, PATIENCE)
    raise InvalidInput(
        "the database URL must look like sqlite:///canon.db or postgresql://user:password@host/name"
    )
