"""Counts that writers keep, so that no answer has to read all the rows that it counts.

A structure has a tally only while it has more than one submission, and so has a level's key. Most
have one submission, and cost nothing here.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Executable,
    Integer,
    Text,
    bindparam,
    case,
    cast,
    delete,
    func,
    literal,
    literal_column,
    select,
    true,
)

from canon_service.registry.indexing import names
from canon_service.registry.storage.schema import (
    key_level,
    level_keys,
    level_tallies,
    structure_tallies,
    submissions,
)
from canon_service.registry.storage.sql import (
    among,
    among_listed,
    insert_rows,
    listed,
    to_json,
    upsert,
)
from canon_service.stored import Entry, Plan

NAMES_KEPT = 100

_COLLECTION = bindparam("collection", type_=Integer)
_names = msgspec.json.Decoder(list[str]).decode
_name = msgspec.json.Decoder(str).decode


class Tally(msgspec.Struct):
    """A structure's counts, and the earliest of its distinct names."""

    submission_count: int = 0
    name_count: int = 0
    names: list[str] = []


def columns_for(collection: Any, id: ColumnElement[Any]) -> tuple[ColumnElement[Any], ...]:
    """What `names_from` reads: the count of a structure's names, and the earliest of them."""
    theirs = structure_tallies.c.collection_id == collection, structure_tallies.c.structure_id == id
    count, kept = (
        select(column).where(*theirs).correlate_except(structure_tallies).scalar_subquery()
        for column in structure_tallies.c["name_count", "names"]
    )
    only = select(func.min(submissions.c.name)).correlate_except(submissions)
    only = only.where(submissions.c.collection_id == collection, submissions.c.structure_id == id)
    return count, func.coalesce(kept, only.scalar_subquery())


def names_from(count: int | None, text: str | None) -> tuple[int, list[str]]:
    if count is not None:
        return count, _names(text or "[]")
    return (0, []) if text is None else (1, [_name(text)])


def submission_count(collection: Any, id: Any) -> ColumnElement[int]:
    theirs = structure_tallies.c.collection_id == collection, structure_tallies.c.structure_id == id
    count = select(structure_tallies.c.submission_count).where(*theirs)
    return func.coalesce(
        count.correlate_except(structure_tallies).scalar_subquery(), literal_column("1")
    )


def load(connection: Connection, collection: int, ids: Collection[int]) -> dict[int, Tally]:
    """The tallies of stored structures, whether or not they have a row."""
    if not ids:
        return {}
    values = {"collection": collection, "ids": to_json(list(ids))}
    rows = connection.execute(_loading(connection.dialect.name), values)
    return {id: Tally(count, *names_from(*named)) for id, count, *named in rows}


@contextmanager
def adding(
    connection: Connection, collection: int, batch: Sequence[Entry], created: Collection[int]
) -> Iterator[list[Entry]]:
    """Count the submissions that the block inserts, and appends to the list that it is given.

    They are among `batch`, and each is later than all that its structure has.
    """
    inserted: list[Entry] = []
    if not any(map(attrgetter("name"), batch)):
        yield inserted
        _add_nameless(connection, collection, Counter(map(attrgetter("id"), inserted)), created)
        return
    tallies = load(connection, collection, {e.id for e in batch if e.id not in created})
    offered: dict[int, set[str]] = defaultdict(set)
    for entry in batch:
        if entry.name and entry.id in tallies and tallies[entry.id].name_count > NAMES_KEPT:
            offered[entry.id].add(entry.name)
    known = {id: names.borne_by(connection, collection, id, some) for id, some in offered.items()}
    yield inserted
    changed: dict[int, Tally] = {}
    for entry in inserted:
        if (tally := changed.get(entry.id)) is None:
            tally = changed[entry.id] = tallies.get(entry.id) or Tally()
            known.setdefault(entry.id, set()).update(map(to_json, tally.names))
        tally.submission_count += 1
        if entry.name and entry.name not in known[entry.id]:
            known[entry.id].add(entry.name)
            tally.name_count += 1
            if len(tally.names) < NAMES_KEPT:
                tally.names.append(_name(entry.name))
    _save(connection, collection, changed)


def count_afresh(connection: Connection, collection: int, id: int) -> Tally:
    """A structure's tally, from its submissions."""
    theirs = submissions.c.collection_id == collection, submissions.c.structure_id == id
    counts = select(func.count(), func.count(submissions.c.name.distinct())).where(*theirs)
    submitted, distinct = connection.execute(counts).one()
    earliest: dict[str, None] = {}
    in_order = select(submissions.c.name).where(*theirs).order_by(submissions.c.number)
    with closing(connection.scalars(in_order, execution_options={"yield_per": 256})) as found:
        for name in filter(None, found):
            earliest[name] = None
            if len(earliest) == min(distinct, NAMES_KEPT):
                break
    return Tally(submitted, distinct, list(map(_name, earliest)))


def recount(connection: Connection, collection: int, id: int) -> int:
    """After any change but an addition at the end. Returns how many submissions it has."""
    tally = count_afresh(connection, collection, id)
    _save(connection, collection, {id: tally})
    return tally.submission_count


@contextmanager
def at_levels(
    connection: Connection, plan: Plan, collection: int, ids: Collection[int]
) -> Iterator[None]:
    """Bring the levels' tallies into line with whatever the block does to these structures."""
    if len(plan.levels) == 1:
        yield
        return
    changes: dict[str, dict[bytes, list[int]]] = defaultdict(lambda: defaultdict(lambda: [0, 0]))
    values = {"collection": collection, "ids": to_json(list(ids))}

    def note(sign: int) -> None:
        for level, key, count in connection.execute(_shares(connection.dialect.name), values):
            change = changes[level][key]
            change[0] += sign
            change[1] += sign * count

    note(-1)
    yield
    note(+1)
    for level, by_key in changes.items():
        if changed := {key: change for key, change in by_key.items() if any(change)}:
            _adjust(connection, collection, level, changed)


def _adjust(
    connection: Connection, collection: int, level: str, changes: dict[bytes, list[int]]
) -> None:
    """A key without a tally had one submission at most, so counting it afresh is quick."""
    tallied = among(connection, collection, level_tallies.c.key, [*changes])
    taken = delete(level_tallies).where(tallied, level_tallies.c.level == level)
    counts = level_tallies.c["key", "structure_count", "submission_count"]
    values: list[object] = []
    for key, structures, submitted in connection.execute(taken.returning(*counts)).all():
        more_structures, more_submitted = changes.pop(key)
        if submitted + more_submitted > 1:
            values += (
                collection,
                level,
                key,
                structures + more_structures,
                submitted + more_submitted,
            )
    if changes:
        wanted = among(connection, collection, level_keys.c.key, [*changes])
        for row in connection.execute(shared_keys(collection, level, wanted)):
            values += collection, level, *row
    insert_rows(connection, level_tallies, values)


def shared_keys(collection: int, level: str, which: ColumnElement[bool]) -> Any:
    """A query for what a level's tallies must hold: each key, its structures and submissions.

    `which` picks the collection's rows of `level_keys`, or those of some of its keys.
    """
    submitted = cast(func.sum(submission_count(collection, level_keys.c.structure_id)), BigInteger)
    return (
        select(level_keys.c.key, func.count(), submitted)
        .where(which, key_level == level)
        .group_by(level_keys.c.key)
        .having(submitted > 1)
    )


def _add_nameless(
    connection: Connection, collection: int, added: Counter[int], created: Collection[int]
) -> None:
    """Only the counts change, which the database can do without a tally being read."""
    added.subtract(added.keys() & created)  # each of these now stands as if it had one submission
    if ids := sorted(added.elements()):
        values = {"collection": collection, "ids": to_json(ids)}
        connection.execute(_counting(connection.dialect.name), values)


def _save(connection: Connection, collection: int, tallies: dict[int, Tally]) -> None:
    if not tallies:
        return
    stale = {"collection": collection, "ids": to_json(list(tallies))}
    connection.execute(_deleting(connection.dialect.name), stale)
    values: list[object] = []
    for id, tally in tallies.items():
        if tally.submission_count > 1:
            values += collection, id, tally.submission_count, tally.name_count, to_json(tally.names)
    insert_rows(connection, structure_tallies, values)


@cache
def _loading(dialect: str) -> Executable:
    id = listed(dialect, "ids", BigInteger()).c.value
    return select(id, submission_count(_COLLECTION, id), *columns_for(_COLLECTION, id))


@cache
def _counting(dialect: str) -> Executable:
    """Add one to a structure's count for each time that its id is listed."""
    id = listed(dialect, "ids", BigInteger()).c.value
    added = select(id.label("id"), func.count().label("number")).group_by(id).subquery()
    # A structure without a tally had one submission, and so this is its only name, if any.
    name = cast(columns_for(_COLLECTION, added.c.id)[1], Text)
    names = func.coalesce(literal("[") + name + "]", "[]")
    first = select(
        _COLLECTION, added.c.id, added.c.number + 1, case((name.is_(None), 0), else_=1), names
    )
    new = upsert(dialect, structure_tallies).from_select(
        list(structure_tallies.c), first.where(true())
    )
    total = structure_tallies.c.submission_count + new.excluded.submission_count - 1
    return new.on_conflict_do_update(
        index_elements=list(structure_tallies.primary_key), set_={"submission_count": total}
    )


@cache
def _deleting(dialect: str) -> Executable:
    return delete(structure_tallies).where(among_listed(dialect, structure_tallies.c.structure_id))


@cache
def _shares(dialect: str) -> Executable:
    """What each structure adds to the tally of its key at each level."""
    ids = listed(dialect, "ids", BigInteger())
    count = submission_count(_COLLECTION, ids.c.value)
    theirs = level_keys.c.collection_id == _COLLECTION, level_keys.c.structure_id == ids.c.value
    if dialect == "sqlite":
        return select(level_keys.c.level, level_keys.c.key, count).where(*theirs)
    # Asked for all ids at once, PostgreSQL may scan a collection that it takes to be small.
    keys = select(level_keys.c.level, level_keys.c.key).where(*theirs).offset(0).lateral()
    return select(*keys.c, count).select_from(ids.join(keys, true()))
