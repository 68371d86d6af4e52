"""The indexes of the parts of names, and of the values of metadata fields."""

import unicodedata
from collections.abc import Iterable, Iterator
from hashlib import blake2b
from typing import Any

import msgspec
from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    column,
    delete,
    func,
    literal_column,
    select,
    table,
)

from canon_core.errors import InvalidInput
from canon_service.registry.storage.schema import (
    NAME_PREFIX,
    field_values,
    folded_names,
    submissions,
)
from canon_service.registry.storage.sql import insert_rows

# The structure's id, the submission's number, and its name and metadata as JSON text.
Described = tuple[int, int, str | None, str | None]

_TRIGRAMS = table("name_trigrams", column("rowid"))  # SQLite's, kept up by triggers
_MOST_TRIGRAMS = 16  # of one search: more would narrow it no further
_ROWS_AT_ONCE = 2000
_name = msgspec.json.Decoder(str).decode
_fields = msgspec.json.Decoder(dict[str, Any]).decode
_sorted_json = msgspec.json.Encoder(order="sorted").encode


def add(connection: Connection, collection: int, batch: Iterable[Described]) -> None:
    names: list[object] = []
    values: list[object] = []
    for id, number, name, metadata in batch:
        if name:
            names += collection, id, number, _folded(_name(name))
            if is_long(name):
                values += collection, id, number, long_name_digest(name)
        if metadata:
            for field, value in _fields(metadata).items():
                values += collection, id, number, _digest(field, value)
    insert_rows(connection, folded_names, names)
    insert_rows(connection, field_values, values)


def is_long(name: str) -> bool:
    """Whether the index of names holds only the start of this one, which many may share."""
    return len(name.encode()) > NAME_PREFIX


def long_name_digest(name: str) -> bytes:
    """A long name is indexed beside the metadata, where each digested text starts with a quote."""
    return blake2b(f"name {name}".encode(), digest_size=12).digest()


def remove_submission(connection: Connection, collection: int, id: int, number: int) -> None:
    for index in folded_names, field_values:
        own = index.c.collection_id == collection, index.c.structure_id == id
        connection.execute(delete(index).where(*own, index.c.number == number))


def fill(connection: Connection) -> None:
    """Index every submission of a database that was written before it had these indexes."""
    columns = submissions.c["structure_id", "number", "name", "metadata"]
    for collection in connection.scalars(select(submissions.c.collection_id).distinct()).all():
        query = select(*columns).where(submissions.c.collection_id == collection)
        rows = connection.execute(query, execution_options={"yield_per": _ROWS_AT_ONCE})
        for batch in rows.partitions():
            add(connection, collection, map(tuple, batch))


def forget_deleted(connection: Connection) -> None:
    """SQLite's full-text index keeps the trigrams of a deleted name until it is merged."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("INSERT INTO name_trigrams (name_trigrams) VALUES ('optimize')")


def named_with(connection: Connection, collection: int, text: str) -> Select[Any]:
    """The ids of the structures that have `text` in a name, in any letter case."""
    part, names = _folded(_checked(text)), folded_names.c
    found = select(names.collection_id, names.structure_id).where(*_holding(connection, part))
    if len(part) < 3:
        return _ids(found.subquery(), collection)
    # Apart from the rest, so that the planner cannot prefer to walk the collection by id.
    return _ids(found.cte().prefix_with("MATERIALIZED"), collection)


def with_value(collection: int, field: str, value: object) -> Select[Any]:
    """The ids of the structures that have a submission whose `field` is `value`."""
    try:
        same = field_values.c.digest == _digest(field, value)
    except UnicodeEncodeError:
        raise InvalidInput("metadata: it is not valid Unicode") from None
    return _ids(field_values, collection).where(same)


def _holding(connection: Connection, part: str) -> Iterator[ColumnElement[bool]]:
    """The conditions for the folded names that have `part`, in the form that trigrams serve."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql("SET LOCAL enable_bitmapscan = on")  # how trigrams are read
        yield folded_names.c.folded.contains(part, autoescape=True)
        return
    yield func.instr(folded_names.c.folded, part) > 0
    if trigrams := dict.fromkeys(part[start : start + 3] for start in range(len(part) - 2)):
        spread = list(trigrams)[:: len(trigrams) // _MOST_TRIGRAMS + 1]
        wanted = " ".join('"' + trigram.replace('"', '""') + '"' for trigram in spread)
        matching = literal_column(_TRIGRAMS.name).op("MATCH")(wanted)
        yield folded_names.c.id.in_(select(_TRIGRAMS.c.rowid).where(matching))


def _ids(rows: Any, collection: int) -> Select[Any]:
    return select(rows.c.structure_id).where(rows.c.collection_id == collection)


def _checked(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InvalidInput("text: it is not valid Unicode") from None
    return text


def _folded(name: str) -> str:
    """One text for every letter case, and for both ways to write an accent. It has no NUL."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).casefold())
    return name.lower().replace("\0", "\ufffd")


def _digest(field: str, value: object) -> bytes:
    """A value counts by its text, so that 7 finds the "7" that a table or an SD file gave."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = value.encode() if isinstance(value, str) else _sorted_json(value)
    return blake2b(_sorted_json(field) + text, digest_size=12).digest()
