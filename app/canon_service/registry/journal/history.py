"""Reading the history."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
from msgspec import UNSET, Raw
from sqlalchemy import Connection, and_, select

from canon_service import times
from canon_service.registry.indexing.tallies import NAMES_KEPT
from canon_service.registry.journal.events import AFTER, BEFORE
from canon_service.registry.models import Event, Page, Version
from canon_service.registry.paging import checked_id, checked_limit, missing, page_of, position
from canon_service.registry.storage.schema import events, mentions, structures, versions
from canon_service.registry.storage.sql import among
from canon_service.stored import MAX_ID, Entry, unpack_key

ENTRY_COLUMNS = versions.c["structure_id", *Entry._fields[1:-1]]
_name = msgspec.json.Decoder(str | None).decode


def page(
    connection: Connection, collection: int, id: int | None, cursor: str | None, limit: int
) -> Page[Event]:
    """The newest first: all events, or those that touched one structure."""
    before, wanted = position(cursor) or MAX_ID, checked_limit(limit) + 1
    if id is None:
        which = and_(events.c.collection_id == collection, events.c.event < before)
    else:
        numbers = _touching(connection, collection, checked_id(id), before, wanted)
        which = among(connection, collection, events.c.event, numbers)
    query = select(events.c.event, events).where(which)
    rows = connection.execute(query.order_by(events.c.event.desc()).limit(wanted)).all()
    found = page_of(rows, limit)
    return Page(_described(connection, collection, found.items), found.next_cursor)


def one(connection: Connection, collection: int, event: int) -> Event:
    wanted = events.c.collection_id == collection, events.c.event == checked_id(event, "event")
    rows = connection.execute(select(events).where(*wanted)).all()
    if not rows:
        raise missing(event, "event")
    return _described(connection, collection, rows)[0]


def kept(
    connection: Connection, collection: int, event: int, side: str, at_once: int = 256
) -> Iterator[list[Entry]]:
    """In batches, the submissions as they were before an event, or after it."""
    query = select(*ENTRY_COLUMNS).where(*_of(collection, event, side))
    query, last = query.order_by(versions.c.number).limit(at_once), 0
    while batch := [
        Entry(*row) for row in connection.execute(query.where(versions.c.number > last))
    ]:
        yield batch
        last = batch[-1].number


def _touching(
    connection: Connection, collection: int, id: int, before: int, limit: int
) -> list[int]:
    mentioned = select(mentions.c.event).where(
        mentions.c.collection_id == collection,
        mentions.c.structure_id == id,
        mentions.c.event < before,
    )
    origin = select(structures.c.event).where(
        structures.c.collection_id == collection, structures.c.id == id, structures.c.event < before
    )
    latest = mentioned.order_by(mentions.c.event.desc()).limit(limit)
    return [*connection.scalars(latest), *connection.scalars(origin)]


def _described(connection: Connection, collection: int, rows: Sequence[Any]) -> list[Event]:
    single = [row.event for row in rows if row.action in ("correct", "remove")]
    sides: dict[int, dict[str, Version]] = defaultdict(dict)
    if single:
        theirs = among(connection, collection, versions.c.event, single)
        for version in connection.execute(select(versions).where(theirs)):
            sides[version.event][version.side] = _version(version)
    described = []
    for row in rows:
        at, by = times.to_datetime(row.created_at), _name(row.author or "null")
        event = Event(row.event, row.action, at, by, **msgspec.json.decode(row.details))
        event.id, event.number = row.structure_id or UNSET, row.number or UNSET
        event.undone_by = row.undone_by or UNSET
        if row.action == "delete":
            _add_deleted(connection, collection, event)
        elif row.action in ("correct", "remove"):
            _add_sides(event, sides[row.event])
        described.append(event)
    return described


def _add_sides(event: Event, sides: dict[str, Version]) -> None:
    event.before, event.after = sides.get(BEFORE, UNSET), sides.get(AFTER, UNSET)
    whole = BEFORE in sides and (AFTER in sides or event.action == "remove")
    if whole:
        event.key = sides.get(AFTER, sides[BEFORE]).key
    _set_state(event, whole)


def _add_deleted(connection: Connection, collection: int, event: Event) -> None:
    query = select(versions.c.key, versions.c.name).where(*_of(collection, event.event, BEFORE))
    rows = connection.execute(query.order_by(versions.c.number).limit(NAMES_KEPT)).all()
    if rows:
        event.key = unpack_key(rows[0].key)
        event.names = list(dict.fromkeys(msgspec.json.decode(n) for _, n in rows if n is not None))
    _set_state(event, bool(rows))


def _set_state(event: Event, whole: bool) -> None:
    event.undoable = whole and event.undone_by is UNSET
    if not whole:
        event.erased = True


def _version(row: Any) -> Version:
    name, metadata = _name(row.name or "null"), Raw(row.metadata or "null")
    return Version(row.structure_id, unpack_key(row.key), name, metadata, Raw(row.source))


def _of(collection: int, event: int, side: str) -> tuple[Any, ...]:
    return (
        versions.c.collection_id == collection,
        versions.c.event == event,
        versions.c.side == side,
    )
