"""Finding structures: by key, id or name, in pages, and in groups of duplicates."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import msgspec
from sqlalchemy import Connection, Select, and_, bindparam, func, select

from canon_core.errors import InvalidInput
from canon_service import times
from canon_service.registry.errors import NotFound
from canon_service.registry.models import Group, Match, Page, StoredStructure, Submission
from canon_service.registry.schema import (
    NAME_PREFIX,
    collections,
    key_level,
    level_keys,
    name_prefix,
    named,
    structures,
    submissions,
)
from canon_service.registry.sql import among, to_json
from canon_service.stored import EXACT, KEY_BYTES, MAX_ID, pack_key, unpack_key

MAX_PAGE = 10_000

SUBMITTED = and_(
    submissions.c.collection_id == structures.c.collection_id,
    submissions.c.structure_id == structures.c.id,
)
_MATCH_COLUMNS = (structures.c.id, submissions.c.number, structures.c.key, submissions.c.name)
_name = msgspec.json.Decoder(str).decode

# A lookup is one statement, which gives no row at all if the plan is out of date.
_LOOKUP = select(*_MATCH_COLUMNS).where(
    collections.c.id == bindparam("collection"), collections.c.revision == bindparam("revision")
)
_SAME_COLLECTION = structures.c.collection_id == collections.c.id
LOOKUP_EXACT = _LOOKUP.select_from(
    collections.outerjoin(
        structures, _SAME_COLLECTION & (structures.c.key == bindparam("key"))
    ).outerjoin(submissions, SUBMITTED)
)
LOOKUP_AT_LEVEL = _LOOKUP.select_from(
    collections.outerjoin(
        level_keys,
        (level_keys.c.collection_id == collections.c.id)
        & (key_level == bindparam("level"))
        & (level_keys.c.key == bindparam("key")),
    )
    .outerjoin(structures, _SAME_COLLECTION & (structures.c.id == level_keys.c.structure_id))
    .outerjoin(submissions, SUBMITTED)
)


def to_matches(rows: Iterable[Any]) -> list[Match]:
    """One match for each structure, in order of id, from a row for each of its submissions."""
    matches: list[Match] = []
    for id, _, key, name in sorted(rows):
        if id is None:
            break
        if not matches or matches[-1].id != id:
            matches.append(Match(id, unpack_key(key), []))
            seen = {None}
        if name not in seen:
            seen.add(name)
            matches[-1].names.append(_name(name))
    return matches


def matches_by_id(connection: Connection, collection: int, ids: Sequence[int]) -> dict[int, Match]:
    query = select(*_MATCH_COLUMNS).outerjoin_from(structures, submissions, SUBMITTED)
    wanted = among(connection, structures.c.id, ids)
    rows = connection.execute(query.where(structures.c.collection_id == collection, wanted))
    return {match.id: match for match in to_matches(rows)}


def page_by_id(
    connection: Connection, query: Select[*tuple[Any, ...]], cursor: str | None, limit: int
) -> Page[Any]:
    """One page of the rows of a query whose first column is a structure's id."""
    id = query.selected_columns[0]
    if cursor:
        query = query.where(id > int(_checked_cursor(cursor, "[0-9]{1,18}")))
    rows = connection.execute(query.order_by(id).limit(checked_limit(limit) + 1)).all()
    return Page(list(rows[:limit]), str(rows[limit - 1][0]) if len(rows) > limit else None)


def listing(
    connection: Connection,
    collection: int,
    cursor: str | None,
    limit: int,
    key: str | None,
    name: str | None,
) -> Page[Match]:
    query = select(structures.c.id).where(structures.c.collection_id == collection)
    if key is not None:
        query = query.where(structures.c.key == pack_key(key))
    if name is not None:
        bearers = _bearers(collection, name)
        query = bearers if key is None else bearers.where(submissions.c.structure_id.in_(query))
    page = page_by_id(connection, query, cursor, limit)
    matches = matches_by_id(connection, collection, [id for (id,) in page.items])
    return Page(list(matches.values()), page.next_cursor)


def structure(connection: Connection, collection: int, id: int) -> StoredStructure:
    match = matches_by_id(connection, collection, [checked_id(id)]).get(id)
    if match is None:
        raise missing(id)
    at_levels = select(level_keys.c.level, level_keys.c.key).where(
        level_keys.c.collection_id == collection, level_keys.c.structure_id == id
    )
    keys = {level: unpack_key(key) for level, key in connection.execute(at_levels)}
    submitted = [
        Submission(
            msgspec.Raw(row.source),
            None if row.name is None else _name(row.name),
            msgspec.Raw(row.metadata or "null"),
            times.to_datetime(row.created_at),
        )
        for row in connection.execute(_submissions_of(collection, id))
    ]
    return StoredStructure(id, match.key, match.names, {EXACT: match.key, **keys}, submitted)


def source(connection: Connection, collection: int, id: int) -> str:
    sources = _submissions_of(collection, checked_id(id)).with_only_columns(submissions.c.source)
    text: str | None = connection.scalar(sources.limit(1))
    if text is None:
        raise missing(id)
    return text


def repeated(
    connection: Connection, collection: int, cursor: str | None, limit: int
) -> Page[Group]:
    """The structures that have more than one submission."""
    counts = (
        select(submissions.c.structure_id, func.count())
        .where(submissions.c.collection_id == collection)
        .group_by(submissions.c.structure_id)
        .having(func.count() > 1)
    )
    page = page_by_id(connection, counts, cursor, limit)
    matches = matches_by_id(connection, collection, [id for id, _ in page.items])
    groups = [Group(matches[id].key, count, [matches[id]]) for id, count in page.items]
    return Page(groups, page.next_cursor)


def equal_at(
    connection: Connection, collection: int, level: str, cursor: str | None, limit: int
) -> Page[Group]:
    """The keys at `level` that have more than one submission, of one structure or of several."""
    key, id = level_keys.c.key, level_keys.c.structure_id
    at_level = (level_keys.c.collection_id == collection) & (key_level == level)
    after = _checked_cursor(cursor, f"[0-9a-f]{{{2 * KEY_BYTES}}}") if cursor else ""
    submitted = (submissions.c.collection_id == collection) & (submissions.c.structure_id == id)
    counts = (
        select(key, func.count())
        .join_from(level_keys, submissions, submitted)
        .where(at_level, key > bytes.fromhex(after))
        .group_by(key)
        .having(func.count() > 1)
    )
    rows = connection.execute(counts.order_by(key).limit(checked_limit(limit) + 1)).all()
    count_of = dict(rows[:limit])
    wanted = select(key, id).where(at_level, among(connection, key, list(count_of)))
    members = sorted(connection.execute(wanted))
    matches = matches_by_id(connection, collection, [member for _, member in members])
    groups = [
        Group(unpack_key(shared), count_of[shared], [matches[member] for _, member in group])
        for shared, group in groupby(members, lambda row: row[0])
    ]
    return Page(groups, rows[limit - 1][0].hex() if len(rows) > limit else None)


def checked_limit(limit: int, name: str = "limit") -> int:
    if not 1 <= limit <= MAX_PAGE:
        raise InvalidInput(f"{name} must be from 1 to {MAX_PAGE}")
    return limit


def checked_id(id: int) -> int:
    if not 0 < id <= MAX_ID:
        raise missing(id)
    return id


def missing(id: int) -> NotFound:
    return NotFound(f"the collection has no structure {id}")


def _checked_cursor(cursor: str, pattern: str) -> str:
    if not re.fullmatch(pattern, cursor):
        raise InvalidInput(f"cursor {cursor[:80]!r} is not a next_cursor of this list")
    return cursor


def _bearers(collection: int, name: str) -> Select[Any]:
    try:
        text = to_json(name)
    except UnicodeEncodeError:
        raise InvalidInput(f"the name {name[:80]!a} is not valid Unicode") from None
    mine = submissions.c.collection_id == collection
    # Given `name = text`, SQLite would put the text into the prefix, and so miss the index.
    rest = func.substr(submissions.c.name, NAME_PREFIX + 1)
    # The database cuts both, since PostgreSQL counts bytes if its encoding is SQL_ASCII.
    start, end = func.substr(text, 1, NAME_PREFIX), func.substr(text, NAME_PREFIX + 1)
    same = named & (name_prefix == start) & (rest == end)
    return select(submissions.c.structure_id).where(mine, same).distinct()


def _submissions_of(collection: int, id: int) -> Select[*tuple[Any, ...]]:
    mine = (submissions.c.collection_id == collection) & (submissions.c.structure_id == id)
    return select(submissions).where(mine).order_by(submissions.c.number)
