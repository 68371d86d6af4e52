"""The history as an export carries it: in small pieces, which can be stored in any order."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Annotated, Any, Literal, TypeAlias

import msgspec
from msgspec import UNSET, Meta, Raw, Struct, UnsetType
from sqlalchemy import Connection, Select, func, select

from canon_core.errors import InvalidInput
from canon_service import times
from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.journal.events import Import
from canon_service.registry.journal.history import ENTRY_COLUMNS
from canon_service.registry.models import Action, ExportedHistory, Manifest
from canon_service.registry.storage.schema import events, mentions, versions
from canon_service.registry.storage.sql import any_row, insert_rows, to_json
from canon_service.registry.writing import configuring
from canon_service.stored import MAX_ID, Entry, fingerprint, pack_key, unpack_key

_Number = Annotated[int, Meta(ge=1, le=MAX_ID)]
_text = msgspec.json.Decoder(str | None).decode


class _Details(Struct):
    """The fields of `models.Event` that are stored as JSON."""

    structures: int | UnsetType = UNSET
    submissions: int | UnsetType = UNSET
    undoes: int | UnsetType = UNSET
    key: str | UnsetType = UNSET
    name: str | UnsetType | None = UNSET
    settings: dict[str, dict[str, Any]] | UnsetType = UNSET
    erased: bool | UnsetType = UNSET


class _Event(Struct, tag="event", omit_defaults=True):
    event: _Number
    action: Action
    at: datetime
    by: str | None
    details: _Details
    id: _Number | None = None
    number: _Number | None = None
    undone_by: _Number | None = None


class _Mention(Struct, tag="mention"):
    """An event also touched this structure."""

    event: _Number
    id: _Number


class _Version(Struct, tag="version"):
    """A submission as it was before an event, or after it."""

    event: _Number
    side: Literal["before", "after"]
    id: _Number
    key: str
    number: _Number
    created_at: datetime
    name: str | None
    metadata: Raw
    graph: Raw


_Piece: TypeAlias = _Event | _Mention | _Version
_piece = msgspec.json.Decoder(_Piece).decode
_details = msgspec.json.Decoder(_Details).decode
_metadata = msgspec.json.Decoder(dict[str, Any] | None).decode


def describe(connection: Connection, row: CollectionRow) -> ExportedHistory:
    counts = (select(func.count()).select_from(query.subquery()) for query in _queries(row.id))
    total = sum(connection.execute(count).scalar_one() for count in counts)
    latest = _queries(row.id)[0].order_by(events.c.event.desc()).limit(1)
    at = (connection.execute(latest).first() or row).created_at
    return ExportedHistory(total, row.next_event, row.next_number, times.to_datetime(at))


def pieces(
    stream: Callable[[Select[*tuple[Any, ...]]], Iterator[Any]], collection: int
) -> Iterator[str]:
    """Each as JSON text."""
    of_events, of_mentions, of_versions = _queries(collection)
    for row in stream(of_events.order_by(events.c.event)):
        at, by = times.to_datetime(row.created_at), _text(row.author or "null")
        about = row.structure_id, row.number, row.undone_by
        yield to_json(_Event(row.event, row.action, at, by, _details(row.details), *about))
    for row in stream(of_mentions.order_by(mentions.c.structure_id, mentions.c.event)):
        yield to_json(_Mention(row.event, row.structure_id))
    for event, side, *columns in stream(
        of_versions.order_by(*versions.c["event", "side", "number"])
    ):
        entry = Entry(*columns)
        place = entry.id, unpack_key(entry.key), entry.number, times.to_datetime(entry.created_at)
        texts = _text(entry.name or "null"), Raw(entry.metadata or "null"), Raw(entry.source)
        yield to_json(_Version(event, side, *place, *texts))


def begin(
    connection: Connection, name: str, manifest: Manifest, by: str | None, add_only: bool
) -> Import:
    """Make a collection ready for an export, and say what its import may keep.

    The history is restored only into a collection that has none of its own, or by a second run of
    the import that began to restore it. Whoever may only add restores none, since it could be
    made up.
    """
    if not configuring.adopt(connection, name, manifest, add_only):
        return Import(by)
    if (history := manifest.history) is None or add_only:
        return Import(by, keep_ids=True)
    row, mark = catalog.get(connection, name), times.from_datetime(history.at)
    if not (0 < history.next_event <= MAX_ID // 2 and 0 < history.next_number <= MAX_ID // 2):
        raise InvalidInput("line 1: collection.history has a number that is out of range")
    if row.next_event == row.next_number == 1:
        counters = {"next_event": history.next_event, "next_number": history.next_number}
        catalog.set_columns(connection, row, restoring=mark, **counters)
    elif row.restoring != mark:
        return Import(by, keep_ids=True)
    recorded = row.next_event > history.next_event
    return Import(by, keep_ids=True, keep_numbers=True, restores_history=True, recorded=recorded)


def restore(connection: Connection, name: str, texts: Sequence[Raw], last: bool) -> int:
    """Store pieces that are not there yet. Returns how many of them could be read."""
    row = catalog.get(connection, name)
    if row.restoring is None:  # another run of the same import has finished
        return len(texts)
    values: dict[Any, list[object]] = {events: [], mentions: [], versions: []}
    read = 0
    for text in texts:
        try:
            piece = _piece(text)
            rows = _rows_of(piece) if piece.event < row.next_event else {}
        except (msgspec.DecodeError, InvalidInput, RecursionError, UnicodeError):
            continue
        read += bool(rows)
        for table, columns in rows.items():
            values[table] += row.id, *columns
    for table, flat in values.items():
        insert_rows(connection, table, flat)
    if last:
        catalog.set_columns(connection, row, restoring=None)
    return read


def _rows_of(piece: _Piece) -> dict[Any, tuple[object, ...]]:
    """For each table, the piece's row without its collection."""
    if isinstance(piece, _Mention):
        return {mentions: (piece.id, piece.event)}
    if isinstance(piece, _Event):
        author = None if piece.by is None else to_json(piece.by)
        start = piece.event, piece.action, times.from_datetime(piece.at), author
        rows: dict[Any, tuple[object, ...]] = {
            events: (*start, piece.id, piece.number, piece.undone_by, to_json(piece.details))
        }
        return rows | ({mentions: (piece.id, piece.event)} if piece.id else {})
    source, metadata = msgspec.json.format(piece.graph, indent=-1), _metadata(piece.metadata)
    place = piece.event, piece.side, piece.number, piece.id, pack_key(piece.key)
    marks = fingerprint(source, piece.name, metadata), times.from_datetime(piece.created_at)
    texts = (None if value is None else to_json(value) for value in (piece.name, metadata))
    return {versions: (*place, *marks, *texts, source.decode())}


def _queries(collection: int) -> list[Select[*tuple[Any, ...]]]:
    """The rows to export. An event implies the mention of the structure that it is about."""
    implied = any_row(
        events.c.collection_id == collection,
        events.c.event == mentions.c.event,
        events.c.structure_id == mentions.c.structure_id,
    )
    kept = select(versions.c.event, versions.c.side, *ENTRY_COLUMNS)
    return [
        select(events).where(events.c.collection_id == collection),
        select(mentions).where(mentions.c.collection_id == collection, ~implied),
        kept.where(versions.c.collection_id == collection),
    ]
