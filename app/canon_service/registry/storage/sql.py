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
    JSON,
    Column,
    ColumnElement,
    Connection,
    Exists,
    Integer,
    LargeBinary,
    Select,
    Subquery,
    Table,
    Text,
    bindparam,
    cast,
    func,
    literal,
    literal_column,
    select,
    tuple_,
)
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.types import TypeEngine

from canon_service.stored import KEY_BYTES

_ROWS_AT_ONCE = 128
_FEW_ROWS = 16


def to_json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def upsert(dialect: str, table: Table) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that can be told what to do on a conflict."""
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


def insert_new(dialect: str, table: Table) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that passes over the rows that a unique index refuses."""
    return upsert(dialect, table).on_conflict_do_nothing()


def insert_rows(
    connection: Connection, table: Table, values: list[Any], returning: str = ""
) -> list[Any]:
    """`insert_new` for whole rows, given one after another in a flat list, which is used up.

    A row has no cell for a column that the database numbers. Returns the columns that `returning`
    names, of the rows that went in.
    """
    if not values:
        return []
    dialect = connection.dialect.name
    columns = [column for column in table.columns if column is not table.autoincrement_column]
    names = _ease_binding(columns, values) if dialect == "sqlite" else [c.name for c in columns]
    width, start, rows, inserted = len(names), 0, _ROWS_AT_ONCE, []
    with closing(_raw_cursor(connection)) as cursor:
        while start < len(values):
            # Short statements have any length, and long ones few, so that each stays prepared.
            left = (len(values) - start) // width
            while rows > left:
                rows = left if left <= _FEW_ROWS else rows // 2
            statement = _insert_text(dialect, table.name, tuple(names), rows, returning)
            cursor.execute(statement, values[start : start + rows * width])
            if returning:
                inserted += cursor.fetchall()
            start += rows * width
    return inserted


def listed(dialect: str, parameter: str, kind: TypeEngine[Any]) -> Subquery:
    """The items of the JSON list in a parameter, as rows with the column `value`."""
    return _items(dialect, bindparam(parameter, type_=Text), kind)


def among(
    connection: Connection, collection: int, column: Column[Any], values: Sequence[Any]
) -> ColumnElement[bool]:
    """The collection's rows whose `column` is one of any number of ids or of keys.

    The query must not name the collection again, for the reason that `_among` gives.
    """
    dialect = connection.dialect.name
    if isinstance(column.type, LargeBinary):
        offered = offer(connection, values)
        keys = _cut(dialect, literal(offered["keys"]), literal(offered["positions"])).subquery()
        return _among(dialect, literal(collection), column, keys.c.key)
    ids = _items(dialect, literal(to_json(values)), column.type)
    return _among(dialect, literal(collection), column, ids.c.value)


def among_listed(dialect: str, column: Column[Any]) -> ColumnElement[bool]:
    """`among` for a statement that is built once, and run with `collection` and the JSON `ids`."""
    ids = listed(dialect, "ids", column.type)
    return _among(dialect, bindparam("collection", type_=Integer), column, ids.c.value)


def any_row(*conditions: ColumnElement[bool]) -> Exists:
    """EXISTS, looked up for each row. Without OFFSET, PostgreSQL may make a join of it and scan."""
    return select(literal_column("1")).where(*conditions).offset(literal_column("0")).exists()


def in_index_order(
    dialect: str,
    query: Select[*tuple[Any, ...]],
    column: ColumnElement[Any],
    value: Any,
    after: Any,
) -> Select[*tuple[Any, ...]]:
    """The rows where `column` has `value`, in order of the first selected column, past `after`.

    An index must have these two columns in that order. Given an equality, PostgreSQL might walk
    the primary key instead and filter it, so it gets a range that only that index keeps in order.
    """
    id = query.selected_columns[0]
    if dialect == "sqlite":
        return query.where(column == value, id > after).order_by(id)
    return query.where(tuple_(column, id) > tuple_(value, after), column <= value).order_by(
        column, id
    )


def at_most(query: Select[*tuple[Any, ...]], rows: ColumnElement[Any]) -> Select[*tuple[Any, ...]]:
    """LIMIT, without the parameters of its own that `Database.fetch` could not fill."""
    return query.limit(rows).offset(literal_column("0"))


def offered_keys(dialect: str) -> Subquery:
    """Keys as rows (`key`, `position`), in a statement that gets the parameters of `offer`."""
    return _cut(dialect, bindparam("keys", type_=LargeBinary), bindparam("positions")).subquery()


def offer(connection: Connection, keys: Sequence[bytes]) -> dict[str, object]:
    """The keys end to end, and where they start: SQLite needs a list, PostgreSQL only a bound."""
    end = len(keys) * KEY_BYTES
    listed = connection.dialect.name == "sqlite"
    positions = to_json(list(range(1, end, KEY_BYTES))) if listed else end
    return {"keys": b"".join(keys), "positions": positions}


def _among(
    dialect: str, collection: ColumnElement[int], column: Column[Any], values: ColumnElement[Any]
) -> ColumnElement[bool]:
    """PostgreSQL takes a collection for a small part of its table, and would rather read all of it
    than look up each value. So it is given the collection only in pairs with the values, and
    OFFSET keeps it from taking the pairs apart.
    """
    owner = column.table.c.collection_id
    if dialect == "sqlite":
        return (owner == collection) & column.in_(select(values))
    return tuple_(owner, column).in_(select(collection, values).offset(literal_column("0")))


def _items(dialect: str, json_list: ColumnElement[str], kind: TypeEngine[Any]) -> Subquery:
    if dialect == "sqlite":
        return select(func.json_each(json_list).table_valued("value").c.value).subquery()
    items = func.json_array_elements_text(cast(json_list, JSON))
    value = items.table_valued("value").render_derived().c.value
    return select(cast(value, kind).label("value")).subquery()


def _cut(dialect: str, keys: ColumnElement[Any], positions: ColumnElement[Any]) -> Select[Any, Any]:
    if dialect == "sqlite":
        position = func.json_each(positions).table_valued("value").c.value
    else:
        series = func.generate_series(1, cast(positions, Integer), KEY_BYTES)
        position = series.table_valued("value").render_derived().c.value
    key = func.substr(keys, position, KEY_BYTES, type_=LargeBinary)
    return select(key.label("key"), position.label("position"))


def _ease_binding(columns: list[Column[Any]], values: list[Any]) -> list[str]:
    """Drop the columns that are all NULL, make blobs bytearrays, and name the columns that remain.

    SQLite's driver seeks an adapter for each None and each bytes, which takes several times as
    long as binding it.
    """
    names = [column.name for column in columns]
    for column in columns:
        cells = slice(names.index(column.name), None, len(names))
        if column.nullable:
            if values[cells].count(None) * len(names) == len(values):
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
def _insert_text(
    dialect: str, table: str, names: tuple[str, ...], rows: int, returning: str
) -> str:
    marks = repeat("?") if dialect == "sqlite" else (f"${number}" for number in count(1))
    values = ", ".join(f"({', '.join(islice(marks, len(names)))})" for _ in range(rows))
    text = f"INSERT INTO {table} ({', '.join(names)}) VALUES {values} ON CONFLICT DO NOTHING"
    return f"{text} RETURNING {returning}" if returning else text
