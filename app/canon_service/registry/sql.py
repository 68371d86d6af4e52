"""Many rows in one statement, on either database.

One statement is not only quicker than `executemany`: SQLite's driver gives up the GIL for every
row of that, and in a busy server would wait to get it back each time, holding the write lock.
"""

from collections.abc import Sequence
from contextlib import closing
from functools import cache
from itertools import count, islice, repeat
from typing import Any

import msgspec
from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Integer,
    LargeBinary,
    Select,
    Subquery,
    Table,
    any_,
    bindparam,
    cast,
    func,
    literal,
    select,
)
from sqlalchemy.dialects import postgresql, sqlite

from canon_service.stored import KEY_BYTES

_ROWS_AT_ONCE = 128


def to_json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def insert_new(dialect: str, table: Table) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that passes over the rows that a unique index refuses."""
    if dialect == "sqlite":
        return sqlite.insert(table).on_conflict_do_nothing()
    return postgresql.insert(table).on_conflict_do_nothing()


def insert_rows(connection: Connection, table: Table, values: list[Any]) -> None:
    """`insert_new` for whole rows, given one after another in a flat list, which is used up."""
    dialect = connection.dialect.name
    names = _ease_binding(table, values) if dialect == "sqlite" else table.columns.keys()
    width, start, rows = len(names), 0, _ROWS_AT_ONCE
    with closing(_raw_cursor(connection)) as cursor:
        while start < len(values):
            while start + rows * width > len(values):
                rows //= 2  # few distinct statements, so that each stays prepared
            statement = _insert_text(dialect, table.name, tuple(names), rows)
            cursor.execute(statement, values[start : start + rows * width])
            start += rows * width


def key_rows(connection: Connection, keys: Sequence[bytes]) -> Select[Any, Any]:
    """The keys as rows (`key`, `position`), however many they are."""
    dialect, values = connection.dialect.name, offer(connection, keys)
    return _cut(dialect, literal(values["keys"]), literal(values["positions"]))


def offered_keys(dialect: str) -> Subquery:
    """`key_rows` for a statement that is built once, and run with the parameters of `offer`."""
    return _cut(dialect, bindparam("keys", type_=LargeBinary), bindparam("positions")).subquery()


def offer(connection: Connection, keys: Sequence[bytes]) -> dict[str, object]:
    """The keys end to end, and where they start: SQLite needs a list, PostgreSQL only a bound."""
    end = len(keys) * KEY_BYTES
    listed = connection.dialect.name == "sqlite"
    positions = to_json(list(range(1, end, KEY_BYTES))) if listed else end
    return {"keys": b"".join(keys), "positions": positions}


def among(
    connection: Connection, column: ColumnElement[Any], values: Sequence[Any]
) -> ColumnElement[bool]:
    """`column IN values`, for any number of ids or of keys."""
    if connection.dialect.name != "sqlite":
        return column == any_(literal(list(values), ARRAY(column.type)))
    if isinstance(column.type, LargeBinary):
        return column.in_(select(key_rows(connection, values).subquery().c.key))
    return column.in_(select(func.json_each(to_json(values)).table_valued("value").c.value))


def _cut(dialect: str, keys: ColumnElement[Any], positions: ColumnElement[Any]) -> Select[Any, Any]:
    if dialect == "sqlite":
        position = func.json_each(positions).table_valued("value").c.value
    else:
        series = func.generate_series(1, cast(positions, Integer), KEY_BYTES)
        position = series.table_valued("value").render_derived().c.value
    key = func.substr(keys, position, KEY_BYTES, type_=LargeBinary)
    return select(key.label("key"), position.label("position"))


def _ease_binding(table: Table, values: list[Any]) -> list[str]:
    """Drop the columns that are all NULL, make blobs bytearrays, and name the columns that remain.

    SQLite's driver seeks an adapter for each None and each bytes, which takes several times as
    long as binding it.
    """
    names = table.columns.keys()
    for column in table.columns:
        cells = slice(names.index(column.name), None, len(names))
        if column.nullable:
            if all(value is None for value in values[cells]):
                del values[cells]
                names.remove(column.name)
        elif isinstance(column.type, LargeBinary):
            values[cells] = map(bytearray, values[cells])
    return names


def _raw_cursor(connection: Connection) -> Any:
    """psycopg's usual cursor would parse a long statement again, in Python, at every use."""
    driver: Any = connection.connection.driver_connection
    if connection.dialect.name == "sqlite":
        return driver.cursor()
    return connection.dialect.loaded_dbapi.RawCursor(driver)


@cache
def _insert_text(dialect: str, table: str, names: tuple[str, ...], rows: int) -> str:
    marks = repeat("?") if dialect == "sqlite" else (f"${number}" for number in count(1))
    values = ", ".join(f"({', '.join(islice(marks, len(names)))})" for _ in range(rows))
    return f"INSERT INTO {table} ({', '.join(names)}) VALUES {values} ON CONFLICT DO NOTHING"
