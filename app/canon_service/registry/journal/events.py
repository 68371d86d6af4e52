"""Writing the history. An event is written in the transaction of the change that it describes."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import Connection, bindparam, insert, literal, select, update

from canon_service import times
from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.models import Action
from canon_service.registry.storage.schema import (
    collections,
    events,
    mentions,
    structures,
    submissions,
    versions,
)
from canon_service.registry.storage.sql import insert_rows, to_json
from canon_service.stored import Entry, unpack_key

BEFORE, AFTER = "before", "after"

_COUNT = (
    update(collections)
    .where(collections.c.id == bindparam("collection"))
    .values(next_event=collections.c.next_event + 1)
    .returning(collections.c.next_event)
)
_AMEND = update(events).where(
    events.c.collection_id == bindparam("collection"), events.c.event == bindparam("amended")
)


class Progress(NamedTuple):
    """What an import has added. It has an event once it has added something."""

    event: int | None = None
    structures: int = 0
    submissions: int = 0


@dataclass(slots=True)
class Import:
    """One import, which is one event however many transactions it takes."""

    by: str | None = None
    keep_ids: bool = False  # `Keyed.id`, where it is free and below the collection's next id
    keep_numbers: bool = False  # likewise `Keyed.number`
    restores_history: bool = False  # so that `Keyed.event` means something here
    recorded: bool = True  # a restore that only brings the history back adds nothing to it
    progress: Progress = field(default_factory=Progress)  # as of its last commit


def record(
    connection: Connection,
    collection: int,
    action: Action,
    by: str | None,
    ids: Sequence[int] = (),
    number: int | None = None,
    **details: Any,
) -> int:
    """Write an event about the first of `ids`, which is in the history of them all."""
    event: int = connection.scalar(_COUNT, {"collection": collection}) - 1
    subject = ids[0] if ids else None
    insert_rows(connection, events, _row(collection, event, action, by, subject, number, details))
    mention(connection, collection, ((id, event) for id in ids))
    return event


def record_registrations(
    connection: Connection,
    collection: int,
    first_event: int,
    added: Iterable[tuple[Entry, str | None]],
) -> None:
    """An event for each submission and its author. The caller moves `next_event` on."""
    values: list[object] = []
    mentioned = []
    for event, (entry, by) in enumerate(added, first_event):
        details = {"key": unpack_key(entry.key), "name": msgspec.Raw(entry.name or "null")}
        values += _row(collection, event, "register", by, entry.id, entry.number, details)
        mentioned.append((entry.id, event))
    insert_rows(connection, events, values)
    mention(connection, collection, mentioned)


def record_batch(
    connection: Connection,
    collection: int,
    run: Import,
    added: Sequence[Entry],
    created: Collection[int],
) -> Progress:
    """Add a batch to its import's event, which the structures that it created already name."""
    event, earlier_structures, earlier_submissions = run.progress
    totals: dict[str, Any] = {
        "structures": earlier_structures + len(created),
        "submissions": earlier_submissions + len(added),
    }
    if event is None:
        event = record(connection, collection, "import", run.by, **totals)
    else:
        amend(connection, collection, event, details=to_json(totals))
    if len(added) > len(created) or run.restores_history:
        touched = {e.id for e in added if run.restores_history or e.id not in created}
        mention(connection, collection, ((id, event) for id in sorted(touched)))
    return Progress(event, **totals)


def record_settings(
    connection: Connection, old: CollectionRow, new: CollectionRow, by: str | None
) -> None:
    """The settings that a collection has before its first submission are no change."""
    before, after = (msgspec.to_builtins(catalog.describe(connection, row)) for row in (old, new))
    changed = {name for name in before if before[name] != after[name]} - {"pending"}
    if changed and old.next_number > 1:
        settings = {name: {BEFORE: before[name], AFTER: after[name]} for name in sorted(changed)}
        record(connection, old.id, "configure", by, settings=settings)


def mention(connection: Connection, collection: int, pairs: Iterable[tuple[int, int]]) -> None:
    """Put each event into the history of the structure that comes with it."""
    insert_rows(connection, mentions, [v for pair in pairs for v in (collection, *pair)])


def amend(connection: Connection, collection: int, event: int, **values: object) -> None:
    connection.execute(_AMEND, {"collection": collection, "amended": event, **values})


def keep(
    connection: Connection, collection: int, event: int, side: str, id: int, number: int | None
) -> None:
    """Copy one of a structure's submissions into the history as it is now, or all of them."""
    key = select(structures.c.key).where(
        structures.c.collection_id == collection, structures.c.id == id
    )
    given = {"event": literal(event), "side": literal(side), "key": key.scalar_subquery()}
    columns: list[Any] = [(given if c.name in given else submissions.c)[c.name] for c in versions.c]
    theirs = select(*columns).where(
        submissions.c.collection_id == collection, submissions.c.structure_id == id
    )
    if number is not None:
        theirs = theirs.where(submissions.c.number == number)
    connection.execute(insert(versions).from_select(list(versions.columns), theirs))


def _row(
    collection: int,
    event: int,
    action: Action,
    by: str | None,
    id: int | None,
    number: int | None,
    details: dict[str, Any],
) -> list[object]:
    author = None if by is None else to_json(by)
    return [collection, event, action, times.now(), author, id, number, None, to_json(details)]
