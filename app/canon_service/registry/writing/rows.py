"""The one place where submissions are inserted and deleted, and structures deleted.

A caller holds the collection's lock, and works inside `tallies.at_levels`.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from operator import attrgetter

from sqlalchemy import Connection, delete, func, literal, select

from canon_service.registry.errors import Conflict
from canon_service.registry.indexing import indexes, tallies, texts
from canon_service.registry.storage.schema import mentions, structures, submissions
from canon_service.registry.storage.sql import among, insert_new, insert_rows
from canon_service.stored import Entry, Plan


def append(
    connection: Connection,
    plan: Plan,
    collection: int,
    batch: Sequence[Entry],
    created: Collection[int],
    any_age: bool,
) -> Sequence[Entry]:
    """Add submissions, and return those that were no repeats.

    `created` are the ids of the structures that have no submission yet. Unless the submissions
    are of `any_age`, each is later than all that its structure has.
    """
    # In order of id, a statement touches few pages, and SQLite journals each one that it touches.
    batch = sorted(batch, key=attrgetter("id", "number") if any_age else attrgetter("id"))
    if len(created) == len(batch):
        return _insert(connection, plan, collection, batch, all_new=True)
    counts = Counter(map(attrgetter("id"), batch))
    alone = {id for id in created if counts[id] == 1}
    sole = [entry for entry in batch if entry.id in alone]
    others = [entry for entry in batch if entry.id not in alone]
    latest = _latest(connection, collection, list(counts.keys() - alone)) if any_age else {}
    with tallies.adding(connection, collection, others, created) as inserted:
        inserted += _insert(connection, plan, collection, others)
    for id in {e.id for e in inserted if e.number < (latest.get(e.id) or 0)} if latest else ():
        tallies.recount(connection, collection, id)
    return [*_insert(connection, plan, collection, sole, all_new=True), *inserted]


def put_back(
    connection: Connection, plan: Plan, collection: int, id: int, batches: Iterable[Sequence[Entry]]
) -> bool:
    """Give a structure submissions of any age. Returns False if it has one of them already."""
    for batch in batches:
        if any(entry.id != id for entry in batch):  # only an edited export can bring these
            raise Conflict(f"the history mixes submissions of structure {id} with another's")
        if len(_insert(connection, plan, collection, batch)) < len(batch):
            return False
    tallies.recount(connection, collection, id)
    return True


def take_out(connection: Connection, plan: Plan, collection: int, entry: Entry) -> None:
    """Delete one submission. The caller then recounts its structure, or puts another back."""
    theirs = submissions.c.collection_id == collection, submissions.c.structure_id == entry.id
    same = submissions.c.fingerprint == entry.fingerprint
    connection.execute(delete(submissions).where(*theirs, same))
    texts.remove_submission(connection, collection, entry.id, entry.number)


def delete_structure(connection: Connection, collection: int, id: int) -> None:
    """Its history keeps the event that created it."""
    origin = select(literal(collection), structures.c.id, structures.c.event).where(
        structures.c.collection_id == collection,
        structures.c.id == id,
        structures.c.event.is_not(None),
    )
    mention = insert_new(connection.dialect.name, mentions)
    connection.execute(mention.from_select(list(mentions.columns), origin))
    delete_range(connection, collection, id, id)


def delete_range(connection: Connection, collection: int, first: int, last: int) -> None:
    """Delete the structures with these ids and all between."""
    indexes.remove_structures(connection, collection, first, last)
    for table, id in (submissions, submissions.c.structure_id), (structures, structures.c.id):
        mine = table.c.collection_id == collection
        connection.execute(delete(table).where(mine, id.between(first, last)))


def _latest(connection: Connection, collection: int, ids: list[int]) -> dict[int, int | None]:
    """The highest number in each of these structures."""
    theirs = (
        submissions.c.collection_id == collection,
        submissions.c.structure_id == structures.c.id,
    )
    highest = select(func.max(submissions.c.number)).where(*theirs).scalar_subquery()
    wanted = among(connection, collection, structures.c.id, ids)
    return dict(connection.execute(select(structures.c.id, highest).where(wanted)).all())


def _insert(
    connection: Connection,
    plan: Plan,
    collection: int,
    batch: Sequence[Entry],
    all_new: bool = False,
) -> Sequence[Entry]:
    """Returns those that went in. Unless they are known to be new, the database says which."""
    values: list[object] = []
    for id, _, source, name, metadata, created_at, fingerprint, number, _ in batch:
        values += collection, id, fingerprint, number, created_at, name, metadata, source
    if all_new:
        insert_rows(connection, submissions, values)
    else:
        inserted = set(insert_rows(connection, submissions, values, "structure_id, number"))
        batch = [entry for entry in batch if (entry.id, entry.number) in inserted]
    described = ((e.id, e.number, e.name, e.metadata) for e in batch if e.name or e.metadata)
    texts.add(connection, collection, described)
    return batch
