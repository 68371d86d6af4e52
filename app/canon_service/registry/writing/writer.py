"""Registering and importing. Everything here runs under the collection's lock."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from itertools import count, repeat
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import BigInteger, Connection, Executable, Integer, bindparam, func, select

from canon_service import times
from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import SettingsChanged
from canon_service.registry.indexing import indexes, names, tallies
from canon_service.registry.journal import events
from canon_service.registry.journal.events import Import, Progress
from canon_service.registry.storage.schema import key_level, level_keys, structures, submissions
from canon_service.registry.storage.sql import (
    among,
    any_row,
    insert_new,
    insert_rows,
    offer,
    offered_keys,
    to_json,
)
from canon_service.registry.writing import rows
from canon_service.stored import EXACT, Entry, Keyed, Plan

_COLLECTION = bindparam("collection", type_=Integer)


class _Statements(NamedTuple):
    """What a batch asks about its keys."""

    insert: Executable
    ids: Executable
    unseen: Executable


class Stored(NamedTuple):
    """For each submission its structure's id, and whether its key had been seen before.

    `namesakes` has, by position in the batch, another structure that has the submission's name.
    """

    ids: list[int]
    duplicates: list[bool]
    namesakes: dict[int, int]
    collection_id: int


class _Added(NamedTuple):
    """What a batch added: submissions, the ids of structures, and the collection's counters."""

    submissions: Sequence[Entry]
    structures: Collection[int]
    counters: dict[str, int]


def register(
    connection: Connection,
    plan: Plan,
    batch: Sequence[Keyed],
    level: str,
    authors: Sequence[str | None],
) -> Stored:
    """Store submissions that came one by one. Each that adds something is an event."""
    row = current(connection, plan, level)
    stored, added = _store(connection, row, plan, batch, level, Import(), None)
    if in_order := sorted(added.submissions, key=lambda entry: entry.number):
        signed = ((entry, authors[entry.number - row.next_number]) for entry in in_order)
        events.record_registrations(connection, row.id, row.next_event, signed)
        next_event = row.next_event + len(in_order)
        catalog.set_columns(connection, row, next_event=next_event, **added.counters)
    return stored


def store(
    connection: Connection, plan: Plan, batch: Sequence[Keyed], level: str, run: Import
) -> tuple[Stored, Progress]:
    """Store a batch of an import. Also returns where the import stands once this is committed."""
    row, progress = current(connection, plan, level), run.progress
    event = (progress.event or row.next_event) if run.recorded else None
    stored, added = _store(connection, row, plan, batch, level, run, event)
    if added.submissions:
        catalog.set_columns(connection, row, **added.counters)
        # A restore that adds a record of its own, as from an edited file, is an event after all.
        if run.recorded or added.counters["next_number"] > row.next_number:
            progress = events.record_batch(
                connection, row.id, run, added.submissions, added.structures
            )
    return stored, progress


def index(connection: Connection, plan: Plan, batch: Mapping[int, Keyed]) -> None:
    """Add the level and fragment keys of stored structures, unless they have been deleted since."""
    row = current(connection, plan)
    present = select(structures.c.id).where(among(connection, row.id, structures.c.id, list(batch)))
    ids = connection.scalars(present).all()
    with tallies.at_levels(connection, plan, row.id, ids):
        indexes.add_structures(connection, plan, row.id, [(id, batch[id]) for id in ids])


def current(connection: Connection, plan: Plan, level: str = EXACT) -> CollectionRow:
    """The collection, if it still keys as `plan` does; made now, if the plan is for a new one."""
    row = catalog.find(connection, plan.collection)
    if row is None and plan.id is None:
        return catalog.create(connection, plan)
    if row is None or plan.id not in (None, row.id):
        raise SettingsChanged
    stored = catalog.plan_of(row)
    if not stored.keys_like(plan) or level in stored.pending:
        raise SettingsChanged
    return row


def _store(
    connection: Connection,
    row: CollectionRow,
    plan: Plan,
    batch: Sequence[Keyed],
    level: str,
    run: Import,
    event: int | None,
) -> tuple[Stored, _Added]:
    # Of submissions with one key, the first speaks for the structure.
    firsts: dict[bytes, Keyed] = {}
    for keyed in batch:
        firsts.setdefault(keyed.keys[0], keyed)
    restored = _insert_exported(connection, row, firsts, run, event) if run.keep_ids else {}
    others = [key for key in firsts if key not in restored]
    id_of = _insert_structures(connection, row, others, event)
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

    numbers = range(row.next_number, row.next_number + len(batch))
    entries = _entries(
        batch, ids, _kept(connection, row, batch, ids) if run.keep_numbers else numbers
    )
    namesakes = {} if run.keep_ids else names.namesakes(connection, row.id, entries)
    new_ids = set(created.values())
    with tallies.at_levels(connection, plan, row.id, id_of.values()):
        added = rows.append(connection, plan, row.id, entries, new_ids, run.keep_numbers)
        new = ((id, firsts[key]) for key, id in created.items())
        indexes.add_structures(connection, plan, row.id, new)
    counters = {
        "structure_count": row.structure_count + len(created),
        "next_id": next_id + len(fresh),
        "next_number": max(row.next_number, max(map(attrgetter("number"), added), default=0) + 1),
    }
    return Stored(ids, duplicates, namesakes, row.id), _Added(added, new_ids, counters)


@cache
def _statements(dialect: str) -> _Statements:
    """Built once: a statement has cycles, so one built for a batch would keep its keys alive."""
    offered = offered_keys(dialect)
    key, position = offered.c.key, offered.c.position
    stored = structures.c.collection_id == _COLLECTION, structures.c.key == key
    new_id = bindparam("last_id", type_=BigInteger) + func.row_number().over(order_by=position)
    event = bindparam("origin", type_=BigInteger)
    numbered = select(_COLLECTION, new_id, key, event).where(~any_row(*stored))
    stored_id = select(structures.c.id).where(*stored).scalar_subquery()
    seen = any_row(
        level_keys.c.collection_id == _COLLECTION,
        key_level == bindparam("level"),
        level_keys.c.key == key,
    )
    return _Statements(
        insert=insert_new(dialect, structures).from_select(list(structures.columns), numbered),
        ids=select(stored_id).select_from(offered).order_by(position),
        unseen=select(key).where(~seen),
    )


def _insert_structures(
    connection: Connection, row: CollectionRow, keys: list[bytes], event: int | None
) -> dict[bytes, int]:
    """Insert the keys that the unique index lets in, with the next ids in order; return all ids.

    NOT EXISTS only keeps the ids free of gaps, and so the same however the input was batched.
    """
    if not keys:
        return {}
    statements = _statements(connection.dialect.name)
    values = {"collection": row.id, "last_id": row.next_id - 1, "origin": event}
    values |= offer(connection, keys)
    options = {"preserve_rowcount": True}
    added = connection.execute(statements.insert, values, execution_options=options).rowcount
    if added == len(keys):
        return dict(zip(keys, count(row.next_id)))
    return dict(zip(keys, connection.scalars(statements.ids, values).all(), strict=True))


def _insert_exported(
    connection: Connection,
    row: CollectionRow,
    firsts: Mapping[bytes, Keyed],
    run: Import,
    event: int | None,
) -> dict[bytes, int]:
    """Insert under the ids they had the structures whose key and id are both free; return them."""
    values: list[object] = []
    for key, keyed in firsts.items():
        if keyed.id is not None and 0 < keyed.id < row.next_id:
            values += row.id, keyed.id, key, keyed.event if run.restores_history else event
    return dict(insert_rows(connection, structures, values, "key, id"))


def _unseen(
    connection: Connection, row: CollectionRow, level: str, keys: list[bytes]
) -> set[bytes]:
    values = {"collection": row.id, "level": level, **offer(connection, keys)}
    return set(connection.scalars(_statements(connection.dialect.name).unseen, values))


def _kept(
    connection: Connection, row: CollectionRow, batch: Sequence[Keyed], ids: list[int]
) -> list[int]:
    """The numbers that the submissions had, where their structures have no such number yet."""
    old = [keyed.number if 0 < (keyed.number or 0) < row.next_number else None for keyed in batch]
    query = select(submissions.c.structure_id, submissions.c.number).where(
        among(connection, row.id, submissions.c.structure_id, ids),
        submissions.c.number >= min(filter(None, old), default=row.next_number),
    )
    highest = max(filter(None, old), default=0)
    taken = set(map(tuple, connection.execute(query.where(submissions.c.number <= highest))))
    numbers = []
    for id, number, unused in zip(ids, old, count(row.next_number)):
        numbers.append(unused if number is None or (id, number) in taken else number)
        taken.add((id, number))
    return numbers


def _entries(batch: Sequence[Keyed], ids: list[int], numbers: Sequence[int]) -> list[Entry]:
    now = times.now()
    fields = [
        (
            id,
            keyed.keys[0],
            keyed.source,
            None if keyed.name is None else to_json(keyed.name),
            keyed.metadata,
            now if keyed.created_at is None else keyed.created_at,
            keyed.fingerprint,
            number,
            None,
        )
        for id, keyed, number in zip(ids, batch, numbers, strict=True)
    ]
    return list(map(tuple.__new__, repeat(Entry), fields))  # a third of the constructor's time
