"""Browsing a collection: its structures in pages, one with its submissions, and its duplicates."""

from itertools import islice
from typing import Any

import msgspec
from msgspec.structs import asdict
from sqlalchemy import Connection, Select, select

from canon_core.errors import InvalidInput
from canon_service import times
from canon_service.registry.indexing import names, tallies
from canon_service.registry.models import Extent, Group, Match, Page, StoredStructure, Submission
from canon_service.registry.paging import (
    checked_cursor,
    checked_id,
    checked_limit,
    missing,
    page_by_id,
    page_of,
    position,
    rows_for,
)
from canon_service.registry.reading.matches import matches_by_id, members
from canon_service.registry.storage.schema import (
    level_keys,
    level_tallies,
    structure_tallies,
    structures,
    submissions,
)
from canon_service.registry.storage.sql import to_json
from canon_service.stored import EXACT, KEY_BYTES, pack_key, unpack_key

_GROUP_PAGE = 100
_name = msgspec.json.Decoder(str | None).decode


def listing(
    connection: Connection,
    collection: int,
    cursor: str | None,
    limit: int,
    key: str | None,
    name: str | None,
    extent: Extent,
) -> Page[Match]:
    if name is not None and key is None:
        bearers = names.bearers(connection, collection, _stored(name), position(cursor))
        page = page_of([(id,) for id in islice(bearers, checked_limit(limit) + 1)], limit)
    else:
        query = select(structures.c.id).where(structures.c.collection_id == collection)
        if key is not None:
            query = query.where(structures.c.key == pack_key(key))
        page = page_by_id(connection, query, cursor, limit)
    ids = [id for (id,) in page.items]
    if name is not None and key is not None:
        wanted = [_stored(name)]
        ids = [id for id in ids if names.borne_by(connection, collection, id, wanted)]
    return Page(list(matches_by_id(connection, collection, ids, extent).values()), page.next_cursor)


def structure(
    connection: Connection, collection: int, id: int, cursor: str | None, limit: int, extent: Extent
) -> StoredStructure:
    match = matches_by_id(connection, collection, [checked_id(id)], extent).get(id)
    if match is None:
        raise missing(id)
    at_levels = select(level_keys.c.level, level_keys.c.key).where(
        level_keys.c.collection_id == collection, level_keys.c.structure_id == id
    )
    keys = {level: unpack_key(key) for level, key in connection.execute(at_levels)}
    count = connection.execute(select(tallies.submission_count(collection, id))).scalar_one()
    limit = rows_for(extent, count, checked_limit(limit))
    after = position(cursor) if extent is Extent.PAGE else 0
    later = _submissions_of(collection, id).where(submissions.c.number > after)
    rows = connection.execute(later.limit(limit + 1), execution_options={"yield_per": 1000})
    submitted = [
        Submission(
            number,
            msgspec.Raw(source),
            _name(name or "null"),
            msgspec.Raw(metadata or "null"),
            times.to_datetime(created_at),
        )
        for number, source, name, metadata, created_at in rows
    ]
    keys = {EXACT: match.key, **keys}
    found = StoredStructure(**asdict(match), keys=keys, submissions=submitted[:limit])
    if extent is Extent.PAGE:
        found.submission_count = count
        found.next_cursor = str(submitted[limit - 1].number) if len(submitted) > limit else None
    return found


def source(connection: Connection, collection: int, id: int) -> str:
    sources = _submissions_of(collection, checked_id(id)).with_only_columns(submissions.c.source)
    text: str | None = connection.scalar(sources.limit(1))
    if text is None:
        raise missing(id)
    return text


def repeated(
    connection: Connection, collection: int, cursor: str | None, limit: int, extent: Extent
) -> Page[Group]:
    """The structures that have more than one submission."""
    counts = select(*structure_tallies.c["structure_id", "submission_count"]).where(
        structure_tallies.c.collection_id == collection
    )
    page = page_by_id(connection, counts, cursor, limit)
    found = matches_by_id(connection, collection, [id for id, _ in page.items], extent)
    groups = [_group(found[id].key, count, [found[id]], 1, extent) for id, count in page.items]
    return Page(groups, page.next_cursor)


def equal_at(
    connection: Connection,
    collection: int,
    level: str,
    cursor: str | None,
    limit: int,
    extent: Extent,
) -> Page[Group]:
    """The keys at `level` that have more than one submission, of one structure or of several."""
    after = checked_cursor(cursor, f"[0-9a-f]{{{2 * KEY_BYTES}}}") if cursor else ""
    counts = select(*level_tallies.c["key", "structure_count", "submission_count"]).where(
        level_tallies.c.collection_id == collection,
        level_tallies.c.level == level,
        level_tallies.c.key > bytes.fromhex(after),
    )
    in_order = counts.order_by(level_tallies.c.key).limit(checked_limit(limit) + 1)
    rows = connection.execute(in_order).all()
    first_ids, ids = members(connection.dialect.name), {}
    for key, count, _ in rows[:limit]:
        values = {"collection": collection, "level": level, "key": key, "after": 0}
        wanted = min(count, rows_for(extent, count, _GROUP_PAGE))
        ids[key] = connection.scalars(first_ids, {**values, "rows": wanted}).all()
    found = matches_by_id(
        connection, collection, [i for some in ids.values() for i in some], extent
    )
    groups = [
        _group(unpack_key(key), submitted, [found[id] for id in ids[key]], count, extent)
        for key, count, submitted in rows[:limit]
    ]
    return Page(groups, rows[limit - 1][0].hex() if len(rows) > limit else None)


def _group(key: str, submitted: int, first: list[Match], count: int, extent: Extent) -> Group:
    if extent is not Extent.PAGE:
        return Group(key, submitted, first)
    return Group(key, submitted, first, count, str(first[-1].id) if count > len(first) else None)


def _stored(name: str) -> str:
    try:
        return to_json(name)
    except UnicodeEncodeError:
        raise InvalidInput(f"the name {name[:80]!a} is not valid Unicode") from None


def _submissions_of(collection: int, id: int) -> Select[*tuple[Any, ...]]:
    mine = (submissions.c.collection_id == collection) & (submissions.c.structure_id == id)
    columns = submissions.c["number", "source", "name", "metadata", "created_at"]
    return select(*columns).where(mine).order_by(submissions.c.number)
