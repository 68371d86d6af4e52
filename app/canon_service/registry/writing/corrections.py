"""Correcting, removing and deleting, and undoing them. All run under the collection's lock."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import msgspec
from msgspec import UNSET, UnsetType
from sqlalchemy import Connection, insert, select

from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import Conflict, NotFound, SettingsChanged
from canon_service.registry.indexing import indexes, names, tallies
from canon_service.registry.journal import events, history
from canon_service.registry.journal.events import AFTER, BEFORE
from canon_service.registry.models import Corrected, Event
from canon_service.registry.paging import checked_id, missing
from canon_service.registry.storage.schema import structures, submissions
from canon_service.registry.storage.sql import to_json
from canon_service.registry.writing import rows
from canon_service.stored import Entry, Keyed, fingerprint, unpack_key


class Correction(NamedTuple):
    """What changes of a submission. `metadata` is JSON text; of `keyed`, the structure counts."""

    name: str | UnsetType | None = UNSET
    metadata: str | UnsetType | None = UNSET
    keyed: Keyed | None = None


def correct(
    connection: Connection,
    row: CollectionRow,
    id: int,
    number: int,
    correction: Correction,
    by: str | None,
) -> Corrected:
    old = held(connection, row.id, id, number)
    new = _corrected(old, correction)
    if new.fingerprint == old.fingerprint and new.key == old.key:
        return Corrected(id, unpack_key(old.key), number, None, [])
    new = new._replace(id=_id_of(connection, row.id, new.key) or row.next_id)
    event = events.record(connection, row.id, "correct", by, [new.id, id], number)
    events.keep(connection, row.id, event, BEFORE, id, number)
    if not _exchange(connection, row, old, new, [[new]], correction.keyed):
        raise Conflict(
            f"structure {new.id} has a submission that is just the same: remove this one instead"
        )
    events.keep(connection, row.id, event, AFTER, new.id, number)
    namesakes = names.namesakes(connection, row.id, [new])
    warnings = [names.warning(msgspec.json.decode(new.name or ""), n) for n in namesakes.values()]
    return Corrected(new.id, unpack_key(new.key), number, event, warnings)


def remove(
    connection: Connection, row: CollectionRow, id: int, number: int, by: str | None
) -> None:
    old = held(connection, row.id, id, number)
    event = events.record(connection, row.id, "remove", by, [id], number)
    events.keep(connection, row.id, event, BEFORE, id, number)
    take_out(connection, row, old)


def delete(connection: Connection, row: CollectionRow, id: int, by: str | None) -> None:
    if key_of(connection, row.id, checked_id(id)) is None:
        raise missing(id)
    count = connection.scalar(select(tallies.submission_count(row.id, id)))
    event = events.record(connection, row.id, "delete", by, [id], submissions=count)
    events.keep(connection, row.id, event, BEFORE, id, None)
    take_structure(connection, row, id)


def to_key_again(connection: Connection, collection: int, event: int) -> Entry | None:
    """A submission of the structure that undoing an event must create again, if it must."""
    first = _first_to_restore(connection, collection, history.one(connection, collection, event))
    return None if key_of(connection, collection, first.id) else first


def undo(
    connection: Connection, row: CollectionRow, event: int, keyed: Keyed | None, by: str | None
) -> Event:
    """`keyed` is the submission of `to_key_again`, keyed as the collection now wants it."""
    undone = history.one(connection, row.id, event)
    first, old = _first_to_restore(connection, row.id, undone), None
    refusal = f"event {event} cannot be undone"
    if undone.action == "correct":
        after = next(history.kept(connection, row.id, event, AFTER))[0]
        old = find(connection, row.id, after.id, after.number)
        if old is None or old.fingerprint != after.fingerprint:
            raise Conflict(f"{refusal}: submission {after.number} has changed or gone since")
    holder = _id_of(connection, row.id, first.key)
    if holder not in (None, first.id):
        raise Conflict(f"{refusal}: the structure has since been registered as {holder}")
    if holder is None:
        if key_of(connection, row.id, first.id):
            raise Conflict(f"{refusal}: an import has given id {first.id} to another structure")
        if keyed is None:  # the structure went after `to_key_again` had looked
            raise SettingsChanged
        if keyed.keys[0] != first.key:
            raise Conflict(f"{refusal}: the collection's settings now give it another key")
    if not _exchange(
        connection, row, old, first, history.kept(connection, row.id, event, BEFORE), keyed
    ):
        raise Conflict(f"{refusal}: the same submission has since been sent again")
    ids = [first.id, old.id] if old else [first.id]
    number = None if undone.action == "delete" else first.number
    key = unpack_key(first.key)
    undoing = events.record(connection, row.id, "undo", by, ids, number, undoes=event, key=key)
    events.amend(connection, row.id, event, undone_by=undoing)
    return history.one(connection, row.id, undoing)


def take_out(connection: Connection, row: CollectionRow, entry: Entry) -> None:
    """Delete a submission, and its structure with the last."""
    _exchange(connection, row, entry, None, (), None)


def take_structure(connection: Connection, row: CollectionRow, id: int) -> None:
    with tallies.at_levels(connection, catalog.plan_of(row), row.id, [id]):
        rows.delete_structure(connection, row.id, id)
    catalog.set_columns(connection, row, structure_count=row.structure_count - 1)


def find(connection: Connection, collection: int, id: int, number: int) -> Entry | None:
    theirs = submissions.c.collection_id == collection, submissions.c.structure_id == id
    query = select(*submissions.c[Entry._fields[2:-1]]).where(
        *theirs, submissions.c.number == number
    )
    found, key = connection.execute(query).first(), key_of(connection, collection, id)
    return Entry(id, key, *found) if found and key else None


def held(connection: Connection, collection: int, id: int, number: int) -> Entry:
    if entry := find(connection, collection, checked_id(id), checked_id(number, "submission")):
        return entry
    if key_of(connection, collection, id) is None:
        raise missing(id)
    raise NotFound(f"structure {id} has no submission {number}")


def key_of(connection: Connection, collection: int, id: int) -> bytes | None:
    mine = structures.c.collection_id == collection
    key: bytes | None = connection.scalar(
        select(structures.c.key).where(mine, structures.c.id == id)
    )
    return key


def _id_of(connection: Connection, collection: int, key: bytes) -> int | None:
    mine = structures.c.collection_id == collection
    id: int | None = connection.scalar(select(structures.c.id).where(mine, structures.c.key == key))
    return id


def _corrected(old: Entry, correction: Correction) -> Entry:
    name, metadata, keyed = correction
    new = old._replace(key=keyed.keys[0], source=keyed.source) if keyed else old
    if name is not UNSET:
        new = new._replace(name=None if name is None else to_json(name))
    if metadata is not UNSET:
        new = new._replace(metadata=metadata)
    texts = (msgspec.json.decode(text or "null") for text in (new.name, new.metadata))
    return new._replace(fingerprint=fingerprint(new.source.encode(), *texts))


def _first_to_restore(connection: Connection, collection: int, event: Event) -> Entry:
    if not event.undoable:
        if event.undone_by is not UNSET:
            reason = f"event {event.undone_by} has undone it already"
        elif event.erased:
            reason = "what it changed has been erased"
        else:
            reason = f"only correct, remove and delete can be, and it is {event.action}"
        raise Conflict(f"event {event.event} cannot be undone: {reason}")
    return next(history.kept(connection, collection, event.event, BEFORE, at_once=1))[0]


def _exchange(
    connection: Connection,
    row: CollectionRow,
    old: Entry | None,
    first: Entry | None,
    batches: Iterable[Sequence[Entry]],
    keyed: Keyed | None,
) -> bool:
    """Take out one submission, and put in others, all of the structure that `first` names.

    Structures come and go as needed. Returns False if one of the others is there already, and the
    caller must then give up the transaction.
    """
    plan, count, next_id = catalog.plan_of(row), row.structure_count, row.next_id
    with tallies.at_levels(connection, plan, row.id, {e.id for e in (old, first) if e}):
        if old:
            rows.take_out(connection, plan, row.id, old)
        if first:
            if key_of(connection, row.id, first.id) is None:
                assert keyed is not None
                values = {"collection_id": row.id, "id": first.id, "key": first.key}
                connection.execute(insert(structures), values)
                indexes.add_structures(connection, plan, row.id, [(first.id, keyed)])
                count, next_id = count + 1, max(next_id, first.id + 1)
            if not rows.put_back(connection, plan, row.id, first.id, batches):
                return False
        moved = old and not (first and first.id == old.id)
        if old and moved and not tallies.recount(connection, row.id, old.id):
            rows.delete_structure(connection, row.id, old.id)
            count -= 1
    catalog.set_columns(connection, row, structure_count=count, next_id=next_id)
    return True
