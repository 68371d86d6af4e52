"""Connections and transactions, and all that differs in them between SQLite and PostgreSQL."""

import sqlite3
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from typing import Any

from sqlalchemy import URL, Connection, Engine, Select, create_engine, event, exc, make_url

from canon_core.errors import CanonError, InvalidInput, TooLarge, Unsupported
from canon_service.registry.errors import Unavailable

PATIENCE = 30  # seconds to wait for a lock or a connection before answering Unavailable
_CONNECTIONS = 8  # kept open, for transactions and again for single reads
_PLAN_SECONDS = 1  # how long PostgreSQL may keep the plan of a single read
_GAP_SECONDS = 0.02
_OLDEST_SQLITE = (3, 35)  # the first with RETURNING

_SQLITE_SETTINGS = (
    "PRAGMA synchronous = FULL",  # in WAL mode, NORMAL can lose a commit to a power cut
    "PRAGMA cache_size = -8192",
    "PRAGMA wal_autocheckpoint = 10000",
    "PRAGMA journal_size_limit = 67108864",
)
_POSTGRES_SETTINGS = (
    f"SET lock_timeout = '{PATIENCE}s'",
    # A replica that froze while it held a collection's lock must not stop the others for good.
    f"SET idle_in_transaction_session_timeout = '{2 * PATIENCE}s'",
    # Every query here walks an index and probes others. A table can grow a millionfold between
    # two updates of its statistics, so no other kind of plan is allowed, and none is kept.
    "SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off",
    "SET enable_bitmapscan = off; SET enable_material = off; SET jit = off",
    "SET plan_cache_mode = force_custom_plan",
    "SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off'",
)
_POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "tcp_user_timeout": f"{PATIENCE * 1000}",
    "application_name": "canon-index",
}


class Database:
    """Thread-safe. Whatever the driver raises leaves here as Unavailable or TooLarge."""

    def __init__(self, url: str) -> None:
        self.engine = _engine(url)
        self.embedded = self.engine.name == "sqlite"
        self._driver = self.engine.dialect.loaded_dbapi
        self._writers = threading.Lock()
        self._readers: deque[tuple[Any, float]] = deque()  # each with when it last planned
        self._compiled: dict[Select[*tuple[Any, ...]], str] = {}
        event.listen(self.engine, "connect", self._configure)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one state of the database, however long it lasts."""
        with self._translated(), self.engine.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN"
                if self.embedded
                else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY;"
                " SET LOCAL idle_in_transaction_session_timeout = 0"
            )
            yield connection

    @contextmanager
    def writing(self, lock: str) -> Iterator[Connection]:
        """A transaction that holds the lock so named, and is durable once the block has ended.

        It takes that one lock, and takes it first, so writers cannot deadlock.
        """
        with self._translated(), self._turn(), self.engine.begin() as connection:
            if self.embedded:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                number = int.from_bytes(sha256(lock.encode()).digest()[:7])
                connection.exec_driver_sql("SELECT pg_advisory_xact_lock(%s::bigint)", (number,))
            yield connection

    def fetch(self, query: Select[*tuple[Any, ...]], parameters: dict[str, Any]) -> list[Any]:
        """The rows of a module-level query, straight from the driver: for the hot paths."""
        sql = self._compiled.get(query)
        if sql is None:
            sql = self._compiled[query] = str(query.compile(self.engine))
        try:
            return self._fetch(*self._readers.pop(), sql, parameters)
        except (IndexError, self._driver.Error):  # none was idle, or the server has restarted
            with self._translated():
                return self._fetch(self._new_reader(), time.monotonic(), sql, parameters)

    def give_way(self) -> None:
        """Pause between writes that follow one another, so that SQLite lets other writers in."""
        if self.embedded:
            time.sleep(_GAP_SECONDS)

    def use_write_ahead_log(self) -> None:
        """Switch a SQLite file to WAL mode, in which readers and the writer never wait."""
        give_up = time.monotonic() + PATIENCE
        with self._translated(), closing(self._new_reader()) as connection:
            while True:
                try:
                    connection.execute("PRAGMA journal_mode = WAL")
                    return
                except self._driver.OperationalError as error:
                    # The switch is the one statement that does not wait for other processes.
                    if error.sqlite_errorname != "SQLITE_BUSY" or time.monotonic() > give_up:
                        raise
                    time.sleep(0.01)

    def close(self) -> None:
        with suppress(IndexError):
            while True:
                self._readers.pop()[0].close()
        self.engine.dispose()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """SQLite polls for its write lock, which starves some waiters, so threads queue here."""
        if not self.embedded:
            yield
            return
        if not self._writers.acquire(timeout=PATIENCE):
            raise Unavailable("the database is unavailable: other writers kept it locked")
        try:
            yield
        finally:
            self._writers.release()

    def _fetch(
        self, connection: Any, planned: float, sql: str, parameters: dict[str, Any]
    ) -> list[Any]:
        try:
            if not self.embedded and time.monotonic() > planned + _PLAN_SECONDS:
                connection.execute("DISCARD PLANS", prepare=False)
                planned = time.monotonic()
            rows: list[Any] = connection.execute(sql, parameters).fetchall()
        except BaseException:
            connection.close()
            raise
        if len(self._readers) < _CONNECTIONS:
            self._readers.append((connection, planned))
        else:
            connection.close()
        return rows

    def _new_reader(self) -> Any:
        pooled = self.engine.raw_connection()
        connection: Any = pooled.driver_connection
        pooled.detach()
        if not self.embedded:
            connection.autocommit = True
            connection.execute("SET plan_cache_mode = auto")  # planning is most of a lookup
        return connection

    def _configure(self, connection: Any, _: object) -> None:
        for setting in _SQLITE_SETTINGS if self.embedded else _POSTGRES_SETTINGS:
            connection.execute(setting)
        connection.commit()

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except exc.TimeoutError as error:
            raise Unavailable("every connection to the database is in use") from error
        except exc.DBAPIError as error:
            raise self._translate(error.orig) from error.orig
        except self._driver.Error as error:
            raise self._translate(error) from error

    def _translate(self, error: BaseException | None) -> CanonError:
        cause = str(error).partition("\n")[0]
        too_big = getattr(error, "sqlite_errorname", None) == "SQLITE_TOOBIG"
        if too_big or getattr(error, "sqlstate", None) == "54000":
            return TooLarge(f"too large for the database: {cause}")
        return Unavailable(f"the database is unavailable: {cause}")


def _engine(text: str) -> Engine:
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")  # the text may hold a password, so no message repeats it
    backend = url.get_backend_name()
    if backend == "sqlite":
        return _sqlite_engine(url)
    if backend in ("postgresql", "postgres"):
        return _postgres_engine(url)
    raise InvalidInput(
        "the database URL must look like sqlite:///canon.db or postgresql://user:password@host/name"
    )


def _sqlite_engine(url: URL) -> Engine:
    if url.database in (None, "", ":memory:") or url.host:
        raise InvalidInput("a SQLite URL must name a file after three slashes: sqlite:///canon.db")
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise Unsupported(
            f"this Python has SQLite {sqlite3.sqlite_version}, and the registry needs "
            f"{'.'.join(map(str, _OLDEST_SQLITE))} or later: upgrade it, or use PostgreSQL"
        )
    return create_engine(
        url.set(drivername="sqlite"),
        # The driver must not begin transactions itself: it cannot know which will write.
        connect_args={"isolation_level": None, "timeout": PATIENCE, "check_same_thread": False},
        paramstyle="named",
        pool_size=_CONNECTIONS,
        max_overflow=-1,
    )


def _postgres_engine(url: URL) -> Engine:
    query = {**_POSTGRES_DEFAULTS, **url.query, "client_encoding": "utf8"}
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg", query=query),
            isolation_level="READ COMMITTED",  # a writer must see what was committed as it waited
            pool_pre_ping=True,
            pool_size=_CONNECTIONS,
            max_overflow=2 * _CONNECTIONS,
            pool_timeout=PATIENCE,
            use_native_hstore=False,
        )
    except ImportError:
        raise InvalidInput("PostgreSQL needs its driver: pip install 'psycopg[binary]'") from None
