"""The collection that a rekey fills: its settings, its ids, and what an earlier run has copied."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from msgspec.structs import replace
from sqlalchemy import Connection, select

from canon_core.errors import InvalidInput
from canon_service.registry import catalog
from canon_service.registry.errors import Conflict
from canon_service.registry.storage.database import Database
from canon_service.registry.storage.schema import structures, submissions
from canon_service.stored import Entry, Plan

# From the plan of the old collection, and that of the new one if it exists, to the plan wanted.
Settings = Callable[[Plan, Plan | None], Plan]


class Destination(NamedTuple):
    """`next_id` is the first that no structure of either collection has had."""

    plan: Plan
    next_id: int
    begun: bool


class Rekeying:
    """`forget` is told the name of a collection whose settings have changed."""

    def __init__(self, database: Database, forget: Callable[[str], object]) -> None:
        self._database, self._forget = database, forget

    def destination(self, name: str, source: str, settings: Settings, create: bool) -> Destination:
        """Check that `name` can take the ids of `source`; with `create`, make it ready to."""
        database = self._database
        with (
            database.writing(catalog.checked_name(name)) if create else database.reading()
        ) as connection:
            found = _destination(connection, name, source, settings, create)
        self._forget(name)
        return found

    def copied(self, plan: Plan, entries: Sequence[Entry]) -> dict[tuple[int, bytes], bytes]:
        """The key of each submission that the collection holds, by its id and fingerprint.

        `entries` are in order of id. One that merged or split has another id, and is not found.
        """
        with self._database.reading() as connection:
            query = (
                select(structures.c.id, submissions.c.fingerprint, structures.c.key)
                .join_from(structures, submissions, submissions.c.structure_id == structures.c.id)
                .where(
                    structures.c.collection_id == plan.id,
                    submissions.c.collection_id == plan.id,
                    submissions.c.structure_id.between(entries[0].id, entries[-1].id),
                    submissions.c.fingerprint.in_([entry.fingerprint for entry in entries]),
                )
            )
            return {(id, fingerprint): key for id, fingerprint, key in connection.execute(query)}


def _destination(
    connection: Connection, name: str, source: str, settings: Settings, create: bool
) -> Destination:
    if name == source:
        raise InvalidInput("a rekey fills a new collection: give it another name than the old one")
    old, row = catalog.get(connection, source), catalog.find(connection, name)
    namesake = row or catalog.last_deleted(connection, name)
    if namesake and namesake.next_id > 1 and catalog.plan_of(namesake).rekeyed_from != old.id:
        raise Conflict(
            f"a collection {name!r} has given out ids of its own, so those of {source!r} "
            "could not be kept: rekey into another name"
        )
    own = catalog.plan_of(row) if row else None
    plan = catalog.checked(replace(settings(catalog.plan_of(old), own), rekeyed_from=old.id))
    begun = bool(row and row.structure_count)
    if own and begun and not own.keys_like(plan):
        raise Conflict(
            f"collection {name!r} was begun with other settings: leave them out to resume, "
            "or delete it to start again"
        )
    next_id = max(old.next_id, namesake.next_id if namesake else 1)
    if create:
        row = row or catalog.create(connection, plan)
        numbers = {"next_id": next_id, "next_number": max(old.next_number, row.next_number)}
        catalog.revise(connection, row, **catalog.columns_of(plan), **numbers)
        plan = catalog.plan_of(catalog.get(connection, name))
    return Destination(plan, next_id, begun)
