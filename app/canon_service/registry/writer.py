"""Storing and deleting structures. Everything here runs under the collection's lock."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Connection,
    Executable,
    Integer,
    bindparam,
    delete,
    exists,
    func,
    select,
)

from canon_service import times
from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import SettingsChanged
from canon_service.registry.schema import (
    collections,
    fragments,
    key_level,
    level_keys,
    live,
    structures,
    submissions,
)
from canon_service.registry.sql import among, insert_new, insert_rows, offer, offered_keys, to_json
from canon_service.stored import EXACT, Keyed, Plan

_PURGED_AT_ONCE = 5000
_COLLECTION = bindparam("collection", type_=Integer)


class _Statements(NamedTuple):
    """What a batch asks about its keys."""

    insert: Executable
    ids: Executable
    unseen: Executable


class Stored(NamedTuple):
    """For each submission its structure's id, and whether its key had been seen before."""

    ids: list[int]
    duplicates: list[bool]
    collection_id: int


def store(
    connection: Connection, plan: Plan, batch: Sequence[Keyed], level: str, keep_ids: bool
) -> Stored:
    row = _current(connection, plan, level)
    # Of submissions with one key, the first speaks for the structure.
    firsts: dict[bytes, Keyed] = {}
    for keyed in batch:
        firsts.setdefault(keyed.keys[0], keyed)
    restored = _insert_exported(connection, row, firsts) if keep_ids else {}
    id_of = _insert_structures(connection, row, [key for key in firsts if key not in restored])
    next_id = row.next_id
    fresh = {key: id for key, id in id_of.items() if id >= next_id}
    created = restored | fresh
    id_of |= restored
    ids = [id_of[keyed.keys[0]] for keyed in batch]

    column = plan.levels.index(level)
    keys = [keyed.keys[column] for keyed in batch]
    unseen = set(created) if level == EXACT else _unseen(connection, row, level, keys)
    duplicates = []
    for key in keys:
        duplicates.append(key not in unseen)
        unseen.discard(key)

    _insert_submissions(connection, row, ids, batch)
    if len(plan.indexes) > 1:
        _insert_indexes(connection, row, plan, ((created[key], firsts[key]) for key in created))
    catalog.set_columns(
        connection,
        row,
        structure_count=row.structure_count + len(created),
        next_id=next_id + len(fresh),
        next_number=row.next_number + len(batch),
    )
    return Stored(ids, duplicates, row.id)


def index(connection: Connection, plan: Plan, batch: Mapping[int, Keyed]) -> None:
    """Add the level and fragment keys of stored structures, unless they have been deleted since."""
    row = _current(connection, plan, EXACT)
    present = select(structures.c.id).where(
        structures.c.collection_id == row.id, among(connection, structures.c.id, list(batch))
    )
    _insert_indexes(connection, row, plan, [(id, batch[id]) for id in connection.scalars(present)])


def delete_range(connection: Connection, collection: int, first: int, last: int) -> int:
    """Delete the structures with these ids and all between. Returns how many there were."""
    for table in (submissions, level_keys, fragments):
        within = table.c.structure_id.between(first, last)
        connection.execute(delete(table).where(table.c.collection_id == collection, within))
    mine, within = structures.c.collection_id == collection, structures.c.id.between(first, last)
    return connection.execute(delete(structures).where(mine, within)).rowcount


def purge_some(connection: Connection) -> bool:
    """Remove some rows of any deleted collection. Returns False once none is left."""
    held = exists().where(structures.c.collection_id == collections.c.id)
    collection = connection.scalar(select(collections.c.id).where(~live, held).limit(1))
    if collection is None:
        return False
    mine = select(structures.c.id).where(structures.c.collection_id == collection)
    ids = connection.scalars(mine.order_by(structures.c.id).limit(_PURGED_AT_ONCE)).all()
    delete_range(connection, collection, ids[0], ids[-1])
    return True


def _current(connection: Connection, plan: Plan, level: str) -> CollectionRow:
    """The collection, if it still keys as `plan` does; made now, if the plan is for a new one."""
    row = catalog.find(connection, plan.collection)
    if row is None and plan.id is None:
        return catalog.create(connection, plan)
    if row is None or plan.id not in (None, row.id):
        raise SettingsChanged
    current = catalog.plan_of(row)
    if not current.keys_like(plan) or level in current.pending:
        raise SettingsChanged
    return row


@cache
def _statements(dialect: str) -> _Statements:
    """Built once: a statement has cycles, so one built for a batch would keep its keys alive."""
    offered = offered_keys(dialect)
    key, position = offered.c.key, offered.c.position
    stored = structures.c.collection_id == _COLLECTION, structures.c.key == key
    new_id = bindparam("last_id", type_=BigInteger) + func.row_number().over(order_by=position)
    numbered = select(_COLLECTION, new_id, key).where(~exists().where(*stored))
    stored_id = select(structures.c.id).where(*stored).scalar_subquery()
    seen = exists().where(
        level_keys.c.collection_id == _COLLECTION,
        key_level == bindparam("level"),
        level_keys.c.key == key,
    )
    return _Statements(
        insert=insert_new(dialect, structures).from_select(
            ["collection_id", "id", "key"], numbered
        ),
        ids=select(stored_id).select_from(offered).order_by(position),
        unseen=select(key).where(~seen),
    )


def _insert_structures(
    connection: Connection, row: CollectionRow, keys: list[bytes]
) -> dict[bytes, int]:
    """Insert the keys that the unique index lets in, with the next ids in order; return all ids.

    NOT EXISTS only keeps the ids free of gaps, and so the same however the input was batched.
    """
    if not keys:
        return {}
    statements = _statements(connection.dialect.name)
    values = {"collection": row.id, "last_id": row.next_id - 1, **offer(connection, keys)}
    options = {"preserve_rowcount": True}
    added = connection.execute(statements.insert, values, execution_options=options).rowcount
    if added == len(keys):
        return dict(zip(keys, count(row.next_id)))
    return dict(zip(keys, connection.scalars(statements.ids, values).all(), strict=True))


def _insert_exported(
    connection: Connection, row: CollectionRow, firsts: Mapping[bytes, Keyed]
) -> dict[bytes, int]:
    """Insert under the ids they had the structures whose key and id are both free; return them."""
    wanted = [
        {"collection_id": row.id, "id": keyed.id, "key": key}
        for key, keyed in firsts.items()
        if keyed.id is not None and 0 < keyed.id < row.next_id
    ]
    if not wanted:
        return {}
    statement = insert_new(connection.dialect.name, structures)
    inserted = connection.execute(statement.returning(structures.c.key, structures.c.id), wanted)
    return dict(inserted.all())


def _unseen(
    connection: Connection, row: CollectionRow, level: str, keys: list[bytes]
) -> set[bytes]:
    values = {"collection": row.id, "level": level, **offer(connection, keys)}
    return set(connection.scalars(_statements(connection.dialect.name).unseen, values))


def _insert_submissions(
    connection: Connection, row: CollectionRow, ids: list[int], batch: Sequence[Keyed]
) -> None:
    collection, now = row.id, times.now()
    values: list[object] = []
    # In order of id, a statement touches few pages, and SQLite journals each one that it touches.
    for id, number, keyed in sorted(zip(ids, count(row.next_number), batch)):
        created_at = now if keyed.created_at is None else keyed.created_at
        name = None if keyed.name is None else to_json(keyed.name)
        values += collection, id, keyed.fingerprint, number, created_at
        values += name, keyed.metadata, keyed.source
    insert_rows(connection, submissions, values)


def _insert_indexes(
    connection: Connection, row: CollectionRow, plan: Plan, batch: Iterable[tuple[int, Keyed]]
) -> None:
    collection = row.id
    levels: list[object] = []
    postings: list[object] = []
    for id, keyed in batch:
        for level, key in zip(plan.levels[1:], keyed.keys[1:], strict=True):
            levels += collection, id, level, key
        for key, occurrences in keyed.fragments.items():
            postings += collection, key, id, occurrences, len(keyed.fragments)
    insert_rows(connection, level_keys, levels)
    insert_rows(connection, fragments, postings)
