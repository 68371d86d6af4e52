"""PostgreSQL: its connections, its locks, and settings that hold behind a pooler too."""

import time
from hashlib import sha256
from typing import Any
from weakref import WeakKeyDictionary

from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.engine import ExceptionContext

from canon_core.errors import InvalidInput

_PLAN_SECONDS = 1  # how long the server may keep the plan of a single read
_READ_ONLY = "25006"

# Every query here walks an index and probes others. A table can grow a millionfold between two
# updates of its statistics, so no other kind of plan is allowed, and none is kept.
_PLANNING = {
    "enable_seqscan": "off",
    "enable_hashjoin": "off",
    "enable_mergejoin": "off",
    "enable_bitmapscan": "off",
    "enable_material": "off",
    # Of two indexes, the one that gives fewer rows must win, however its pages happen to lie.
    "cpu_index_tuple_cost": "10",
    "jit": "off",
    "plan_cache_mode": "force_custom_plan",
}


class Postgres:
    def __init__(self, url: URL, connections: int, patience: int) -> None:
        defaults = {
            "connect_timeout": "5",
            "keepalives_idle": "10",
            "tcp_user_timeout": f"{patience * 1000}",
            "application_name": "canon-index",
        }
        query = {**defaults, **url.query, "client_encoding": "utf8"}
        try:
            self.engine = create_engine(
                url.set(drivername="postgresql+psycopg", query=query),
                isolation_level="READ COMMITTED",  # a writer must see what came as it waited
                pool_pre_ping=True,
                pool_size=connections,
                max_overflow=4 * connections,
                pool_timeout=patience,
                use_native_hstore=False,
            )
        except ImportError:
            raise InvalidInput(
                "PostgreSQL needs its driver: pip install 'psycopg[binary]'"
            ) from None
        event.listen(self.engine, "connect", self._configure, insert=True)
        event.listen(self.engine, "handle_error", _reconnect_if_read_only)
        self._settings = {
            "lock_timeout": f"{patience}s",
            # A replica that froze while it held a collection's lock must not stop the others.
            "idle_in_transaction_session_timeout": f"{2 * patience}s",
            **_PLANNING,
        }
        self._for_each_transaction = ""  # the settings, if a session cannot keep them
        self._planned: WeakKeyDictionary[Any, float] = WeakKeyDictionary()

    def turn_for(self, lock: str) -> str:
        return lock

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql(
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY;"
            f"{self._for_each_transaction} SET LOCAL idle_in_transaction_session_timeout = 0"
        )

    def begin_writing(self, connection: Connection, lock: str) -> None:
        if self._for_each_transaction:
            connection.exec_driver_sql(self._for_each_transaction)
        number = int.from_bytes(sha256(lock.encode()).digest()[:7])
        connection.exec_driver_sql("SELECT pg_advisory_xact_lock(%s::bigint)", (number,))

    def written(self) -> None:
        """The server makes its own checkpoints."""

    def give_way(self) -> None:
        """The server hands a lock to its waiters in turn."""

    def prepare_reader(self, connection: Any) -> None:
        connection.autocommit = True
        self._planned[connection] = time.monotonic()
        if not self._for_each_transaction:
            connection.execute("SET plan_cache_mode = auto")  # planning is most of a lookup

    def fetch(self, connection: Any, sql: str, parameters: dict[str, Any]) -> list[Any]:
        if self._for_each_transaction:
            connection.execute(f"BEGIN; {self._for_each_transaction}")
        elif time.monotonic() > self._planned[connection] + _PLAN_SECONDS:
            connection.execute("DISCARD PLANS", prepare=False)
            self._planned[connection] = time.monotonic()
        rows: list[Any] = connection.execute(sql, parameters).fetchall()
        if self._for_each_transaction:
            connection.execute("COMMIT")
        return rows

    def try_writing(self, sql: str) -> None:
        with self.engine.connect() as connection:
            connection.exec_driver_sql(f"{self._for_each_transaction} {sql}")

    def opened(self) -> None:
        """Nothing is left to set up."""

    def close(self) -> None:
        self.engine.dispose()

    def _configure(self, connection: Any, _: object) -> None:
        """Behind a pooler, each transaction may get another session, which other clients share.

        A pooler shows itself by greeting us with a process id that is not the server's. Nothing
        is then left in a session: no setting and no prepared statement.
        """
        question = "SELECT pg_backend_pid(), current_setting('synchronous_commit')"
        pid, durability = connection.execute(question).fetchone()
        settings = self._settings | ({"synchronous_commit": "on"} if durability == "off" else {})
        if self._for_each_transaction or pid != connection.info.backend_pid:
            connection.prepare_threshold = None
            self._for_each_transaction = _statements("LOCAL", settings)
        else:
            connection.execute(_statements("SESSION", settings))
        connection.commit()


def _statements(scope: str, settings: dict[str, str]) -> str:
    return "".join(f"SET {scope} {name} = '{value}';" for name, value in settings.items())


def _reconnect_if_read_only(context: ExceptionContext) -> None:
    """After a failover, the pool's connections would stay with a server that only reads."""
    if getattr(context.original_exception, "sqlstate", None) == _READ_ONLY:
        context.is_disconnect = True
