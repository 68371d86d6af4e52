"""Questions for the index of names. A name here is JSON text, as it is stored."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Executable,
    Integer,
    LargeBinary,
    Select,
    Text,
    bindparam,
    func,
    literal_column,
    select,
)

from canon_service.registry.indexing import texts
from canon_service.registry.storage.schema import (
    NAME_PREFIX,
    field_values,
    name_prefix,
    named,
    submissions,
)
from canon_service.registry.storage.sql import in_index_order, listed, to_json
from canon_service.stored import Entry

_ROWS_AT_ONCE = 128
_ID = bindparam("id", type_=BigInteger)


class _Statements(NamedTuple):
    bearers: Executable
    first_bearers: Executable
    borne: Executable
    long_bearer: Executable


def bearers(connection: Connection, collection: int, name: str, after: int = 0) -> Iterator[int]:
    """The ids of the structures that have a name, in order.

    Each read starts past the last id, and so skips a structure that has the name a million times.
    """
    statement = _statements(connection.dialect.name).bearers
    values = {"collection": collection, "name": name}
    while ids := connection.scalars(statement, {**values, "id": after}).all():
        yield from dict.fromkeys(ids)
        if len(ids) < _ROWS_AT_ONCE:
            return
        after = ids[-1]


def borne_by(connection: Connection, collection: int, id: int, names: Collection[str]) -> set[str]:
    """Those of the names that a structure has."""
    long = set(filter(texts.is_long, names))
    values = {"collection": collection, "id": id, "names": to_json(list({*names} - long))}
    borne = set(connection.scalars(_statements(connection.dialect.name).borne, values))
    return borne | {
        name for name in long if _next_bearer(connection, collection, name, id - 1) == id
    }


def namesakes(connection: Connection, collection: int, batch: Sequence[Entry]) -> dict[int, int]:
    """By position, another structure that has a submission's name, here or earlier in `batch`."""
    names = {entry.name for entry in batch if entry.name is not None}
    if not names:
        return {}
    long = set(filter(texts.is_long, names))
    values = {"collection": collection, "names": to_json(list(names - long))}
    rows = connection.execute(_statements(connection.dialect.name).first_bearers, values)
    first: dict[str | None, int] = {}
    second: dict[str | None, int | None] = {}
    for name, lowest, following in rows:
        first[name], second[name] = lowest, following
    for name in long:
        if lowest := _next_bearer(connection, collection, name, 0):
            first[name], second[name] = lowest, _next_bearer(connection, collection, name, lowest)
    found = {}
    if first or len(names) < len(batch):
        for position, entry in enumerate(batch):
            if entry.name is None:
                continue
            if (bearer := first.setdefault(entry.name, entry.id)) != entry.id:
                found[position], second[entry.name] = bearer, second.get(entry.name) or entry.id
            elif other := second.get(entry.name):
                found[position] = other
    return found


def warning(name: str | None, namesake: int) -> str:
    """What a user is told of a namesake. This name is plain text."""
    return f"the name {(name or '')[:80]!r} already belongs to another structure, id {namesake}"


def _next_bearer(connection: Connection, collection: int, long_name: str, after: int) -> int | None:
    values = {"collection": collection, "digest": texts.long_name_digest(long_name), "id": after}
    id: int | None = connection.scalar(_statements(connection.dialect.name).long_bearer, values)
    return id


@cache
def _statements(dialect: str) -> _Statements:
    def having(name: ColumnElement[Any], after: ColumnElement[Any]) -> Select[*tuple[Any, ...]]:
        # Given `name = text`, SQLite would put the text into the prefix, and so miss the index.
        # The database cuts both, since PostgreSQL counts bytes if its encoding is SQL_ASCII.
        rest = func.substr(submissions.c.name, NAME_PREFIX + 1) == func.substr(
            name, NAME_PREFIX + 1
        )
        mine = submissions.c.collection_id == bindparam("collection", type_=Integer)
        query = select(submissions.c.structure_id).where(mine, named, rest)
        start = func.substr(name, 1, NAME_PREFIX)
        return in_index_order(dialect, query, name_prefix, start, after).correlate_except(
            submissions
        )

    def first(name: ColumnElement[Any], after: ColumnElement[Any]) -> ColumnElement[Any]:
        return having(name, after).limit(1).scalar_subquery()

    name = listed(dialect, "names", Text()).c.value
    lowest = first(name, literal_column("0"))
    taken = select(name, lowest.label("lowest")).where(lowest.is_not(None)).subquery()
    digested = select(field_values.c.structure_id).where(
        field_values.c.collection_id == bindparam("collection", type_=Integer)
    )
    digest = bindparam("digest", type_=LargeBinary)
    return _Statements(
        long_bearer=in_index_order(dialect, digested, field_values.c.digest, digest, _ID).limit(1),
        bearers=having(bindparam("name", type_=Text), _ID).limit(_ROWS_AT_ONCE),
        first_bearers=select(*taken.c, first(taken.c.value, taken.c.lowest)),
        borne=select(name).where(first(name, _ID - 1) == _ID),
    )
