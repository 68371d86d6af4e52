"""Erasing for good: a submission or a structure with all that the history kept of it, or the rows
of a deleted collection. An erased event still says who did what to which id, and when.
"""

from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, exists, or_, select, update

from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import NotFound
from canon_service.registry.indexing import texts
from canon_service.registry.journal import events
from canon_service.registry.paging import checked_id, missing
from canon_service.registry.storage import schema
from canon_service.registry.storage.schema import (
    collections,
    live,
    structures,
    submissions,
    versions,
)
from canon_service.registry.storage.sql import among
from canon_service.registry.writing import corrections, rows

_PURGED_AT_ONCE = 5000
_ERASED = '{"erased":true}'
# Besides its structures, what a collection has rows in, each with a column to go by in steps.
_STEPS = (
    structures.c.id,
    schema.level_tallies.c.level,
    versions.c.event,
    schema.mentions.c.structure_id,
    schema.events.c.event,
)


def erase_submission(
    connection: Connection, row: CollectionRow, id: int, number: int, by: str | None
) -> None:
    """It may have been removed already, or deleted with its structure."""
    checked_id(id), checked_id(number, "submission")
    kept = versions.c.collection_id == row.id, versions.c.number == number
    places = set(connection.scalars(select(versions.c.structure_id).where(*kept)))
    entry = corrections.find(connection, row.id, id, number)
    if entry is None:
        if id not in places:
            raise NotFound(f"structure {id} has no submission {number}, nor has its history")
        for place in places:
            if corrections.find(connection, row.id, place, number):
                raise NotFound(f"submission {number} has moved to structure {place}")
    _overwrite_what_is_deleted(connection)
    if entry:
        corrections.take_out(connection, row, entry)
    _scrub(connection, row.id, [number], None)
    texts.forget_deleted(connection)
    events.record(connection, row.id, "erase", by, [id], number)


def erase_structure(connection: Connection, row: CollectionRow, id: int, by: str | None) -> None:
    """With every version of the submissions that it has, or had when they were deleted."""
    stored = corrections.key_of(connection, row.id, checked_id(id))
    kept = versions.c.collection_id == row.id, versions.c.structure_id == id
    if not stored and not connection.scalar(select(exists().where(*kept))):
        raise missing(id)
    log = schema.events.c
    final = exists().where(
        log.collection_id == row.id,
        log.event == versions.c.event,
        log.action != "correct",
        log.undone_by.is_(None),
    )
    theirs = submissions.c.collection_id == row.id, submissions.c.structure_id == id
    numbers = [
        *connection.scalars(select(submissions.c.number).where(*theirs)),
        *connection.scalars(select(versions.c.number).where(*kept, final)),
    ]
    _overwrite_what_is_deleted(connection)
    if stored:
        corrections.take_structure(connection, row, id)
    _scrub(connection, row.id, numbers, id)
    texts.forget_deleted(connection)
    events.record(connection, row.id, "erase", by, [id])


def purge_some(connection: Connection) -> bool:
    """Remove some rows of any deleted collection. Returns False once none is left."""
    for column in _STEPS:
        owner = column.table.c.collection_id
        held = exists().where(owner == collections.c.id)
        collection = connection.scalar(select(collections.c.id).where(~live, held).limit(1))
        if collection is None:
            continue
        first = select(column).where(owner == collection).order_by(column).limit(_PURGED_AT_ONCE)
        values = connection.scalars(first).all()
        if column.table is structures:
            rows.delete_range(connection, collection, values[0], values[-1])
        else:
            connection.execute(
                delete(column.table).where(owner == collection, column <= values[-1])
            )
        return True
    return False


def _scrub(connection: Connection, collection: int, numbers: list[int], id: int | None) -> None:
    """Take out of the history all of these submissions, and all of one structure."""

    def concerned(table: Any) -> tuple[ColumnElement[bool], ...]:
        theirs = [] if id is None else [table.c.structure_id == id]
        listed = among(connection, collection, table.c.number, numbers)
        return table.c.collection_id == collection, or_(listed, *theirs)

    connection.execute(delete(versions).where(*concerned(versions)))
    telling = schema.events.c.action.in_(["register", "undo"])  # their details hold a name or a key
    scrubbed = update(schema.events).where(*concerned(schema.events), telling)
    connection.execute(scrubbed.values(details=_ERASED))


def _overwrite_what_is_deleted(connection: Connection) -> None:
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA secure_delete = ON")
