"""The rows that let a structure be found by something besides its id and its exact key.

Every write adds and removes them through here: registering, importing, correcting and undoing.
"""

from collections.abc import Collection, Iterable

from sqlalchemy import Connection, delete

from canon_service.registry.schema import (
    fragments,
    level_keys,
    level_tallies,
    structure_tallies,
)
from canon_service.registry.sql import insert_rows
from canon_service.stored import FRAGMENTS, Keyed, Plan


def add_structures(
    connection: Connection, plan: Plan, collection: int, batch: Iterable[tuple[int, Keyed]]
) -> None:
    """Index structures by id. One that an index already has is left as it is."""
    if len(plan.indexes) == 1:
        return
    levels: list[object] = []
    postings: list[object] = []
    for id, keyed in batch:
        for level, key in zip(plan.levels[1:], keyed.keys[1:], strict=True):
            levels += collection, id, level, key
        for key, occurrences in keyed.fragments.items():
            postings += collection, key, id, occurrences, len(keyed.fragments)
    insert_rows(connection, level_keys, levels)
    insert_rows(connection, fragments, postings)


def remove_structures(connection: Connection, collection: int, first: int, last: int) -> None:
    """Forget the structures with these ids and all between, and their submissions."""
    for table in (level_keys, fragments, structure_tallies):
        within = table.c.structure_id.between(first, last)
        connection.execute(delete(table).where(table.c.collection_id == collection, within))


def drop(connection: Connection, collection: int, indexes: Collection[str]) -> None:
    """Empty these indexes: levels, or FRAGMENTS."""
    if levels := set(indexes) - {FRAGMENTS}:
        for table in (level_keys, level_tallies):
            mine = table.c.collection_id == collection
            connection.execute(delete(table).where(mine, table.c.level.in_(levels)))
    if FRAGMENTS in indexes:
        connection.execute(delete(fragments).where(fragments.c.collection_id == collection))
