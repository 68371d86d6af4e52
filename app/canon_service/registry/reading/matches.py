"""Structures with their names: those that have a key, and those that have given ids."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import msgspec
from sqlalchemy import (
    BigInteger,
    Connection,
    Integer,
    LargeBinary,
    Select,
    Text,
    bindparam,
    select,
    true,
)

from canon_service.registry.errors import LongAnswer, SettingsChanged
from canon_service.registry.indexing import tallies
from canon_service.registry.models import Extent, Match, Matches, Related
from canon_service.registry.paging import checked_limit, page_of, position, rows_for
from canon_service.registry.storage.database import Database
from canon_service.registry.storage.schema import (
    collections,
    key_level,
    level_keys,
    level_tallies,
    structures,
    submissions,
)
from canon_service.registry.storage.sql import among_listed, at_most, in_index_order, to_json
from canon_service.stored import EXACT, MAX_ID, Plan, unpack_key

_COLLECTION = bindparam("collection", type_=Integer)
_KEY = bindparam("key", type_=LargeBinary)
_LEVEL = bindparam("level", type_=Text)
_AFTER = bindparam("after", type_=BigInteger)
_COLUMNS = (structures.c.id, structures.c.key, *tallies.columns_for(_COLLECTION, structures.c.id))
_name = msgspec.json.Decoder(str).decode

# A lookup is one statement, which gives no row at all if the plan is out of date.
_CURRENT = collections.c.id == _COLLECTION, collections.c.revision == bindparam("revision")
_MINE = structures.c.collection_id == _COLLECTION
_EXACT = (
    select(*_COLUMNS)
    .select_from(collections.outerjoin(structures, _MINE & (structures.c.key == _KEY)))
    .where(*_CURRENT)
)


def look_up(
    database: Database,
    plan: Plan,
    key: bytes,
    level: str,
    cursor: str | None,
    limit: int,
    extent: Extent,
) -> Matches:
    """The structures that have `key` at `level`, in order of id. Only a page heeds the cursor."""
    after = position(cursor) if extent is Extent.PAGE else 0
    limit = MAX_ID if extent is Extent.WHOLE else checked_limit(limit)
    values = {"collection": plan.id, "revision": plan.revision, "key": key}
    if level == EXACT:
        rows = database.fetch(_EXACT, values)
    else:
        paging = {"level": level, "after": after, "rows": limit + 1}
        rows = database.fetch(_at_level(database.engine.name), values | paging)
    if not rows:
        raise SettingsChanged
    count = int(rows[0][0] is not None) if level == EXACT else rows[0][4] or int(rows[0][5])
    rows_for(extent, count, limit)
    page = page_of(sorted(row for row in rows if (row[0] or 0) > after), limit)
    found = [_match(row, extent) for row in page.items]
    if extent is Extent.WHOLE and (cut := _cut(found, page.items)):
        with database.reading() as connection:
            _complete_names(connection, plan.id or 0, cut)
    return Matches(found, page.next_cursor, count)


def related(
    database: Database, plan: Plan, exact: bytes, keys: dict[str, bytes], limit: int
) -> list[Related]:
    """At each level of `keys`, the structures that have that key but not the exact one."""
    own, answers = unpack_key(exact), []
    for level, key in keys.items():
        page = look_up(database, plan, key, level, None, limit + 1, Extent.PAGE)
        others = [match for match in page.items if match.key != own]
        stored = len(page.items) - len(others)
        if page.next_cursor and not stored:
            stored = look_up(database, plan, exact, EXACT, None, 1, Extent.PAGE).count
        answers.append(Related(level, page.count - stored, others[:limit]))
    return answers


def matches_by_id(
    connection: Connection, collection: int, ids: Sequence[int], extent: Extent
) -> dict[int, Match]:
    values = {"collection": collection, "ids": to_json(list(ids))}
    rows = sorted(connection.execute(_by_id(connection.dialect.name), values))
    found = [_match(row, extent) for row in rows]
    if extent is Extent.WHOLE:
        _complete_names(connection, collection, _cut(found, rows))
    return {match.id: match for match in found}


def members(dialect: str) -> Select[*tuple[Any, ...]]:
    """The ids of the first `rows` structures past `after` that have `key` at `level`."""
    at_level = select(level_keys.c.structure_id).where(
        level_keys.c.collection_id == _COLLECTION, key_level == _LEVEL
    )
    in_order = in_index_order(dialect, at_level, level_keys.c.key, _KEY, _AFTER)
    return at_most(in_order, bindparam("rows", type_=BigInteger))


@cache
def _by_id(dialect: str) -> Select[*tuple[Any, ...]]:
    return select(*_COLUMNS).where(among_listed(dialect, structures.c.id))


@cache
def _at_level(dialect: str) -> Select[*tuple[Any, ...]]:
    """Each row ends in the key's tally and whether any structure has it, even past the last."""
    page = members(dialect).subquery()
    tally = select(level_tallies.c.structure_count).where(
        level_tallies.c.collection_id == _COLLECTION,
        level_tallies.c.level == _LEVEL,
        level_tallies.c.key == _KEY,
    )
    held = select(level_keys.c.structure_id).where(
        level_keys.c.collection_id == _COLLECTION, key_level == _LEVEL, level_keys.c.key == _KEY
    )
    id = page.c.structure_id
    exact = select(structures.c.key).where(_MINE, structures.c.id == id).scalar_subquery()
    columns = id, exact, *tallies.columns_for(_COLLECTION, id)
    query = select(*columns, tally.scalar_subquery(), held.exists())
    return query.select_from(collections.outerjoin(page, true())).where(*_CURRENT)


def _match(row: Any, extent: Extent) -> Match:
    count, names = tallies.names_from(row[2], row[3])
    if extent is Extent.PAGE:
        return Match(row[0], unpack_key(row[1]), names, name_count=count)
    if extent is Extent.WHOLE_IF_SHORT and count > len(names):
        raise LongAnswer
    return Match(row[0], unpack_key(row[1]), names)


def _cut(found: list[Match], rows: Sequence[Any]) -> list[Match]:
    return [m for m, row in zip(found, rows, strict=True) if (row[2] or 0) > len(m.names)]


def _complete_names(connection: Connection, collection: int, cut: list[Match]) -> None:
    for match in cut:
        theirs = submissions.c.collection_id == collection, submissions.c.structure_id == match.id
        in_order = select(submissions.c.name).where(*theirs).order_by(submissions.c.number)
        texts = connection.scalars(in_order, execution_options={"yield_per": 1000})
        match.names = list(dict.fromkeys(map(_name, filter(None, texts))))
