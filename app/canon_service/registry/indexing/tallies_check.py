"""For `verify`: count everything that has a tally again."""

from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import Connection, Select, except_, func, select, union

from canon_service.registry.indexing import tallies
from canon_service.registry.storage.schema import (
    level_keys,
    level_tallies,
    structure_tallies,
    submissions,
)
from canon_service.stored import Plan


def differences(
    connection: Connection,
    stream: Callable[[Select[*tuple[Any, ...]]], Iterator[Any]],
    plan: Plan,
    check: Callable[[], object],
) -> Iterator[tuple[int | None, str]]:
    collection = plan.id or 0
    id = submissions.c.structure_id
    repeated = select(id).where(submissions.c.collection_id == collection).group_by(id)
    tallied = select(structure_tallies.c.structure_id).where(
        structure_tallies.c.collection_id == collection
    )
    for (owner,) in stream(select(union(repeated.having(func.count() > 1), tallied).subquery())):
        check()
        stored = tallies.load(connection, collection, [owner])[owner]
        if stored != tallies.count_afresh(connection, collection, owner):
            yield owner, "the tally of its submissions and names is wrong"
    for level in plan.levels[1:]:
        check()
        fresh = tallies.shared_keys(collection, level, level_keys.c.collection_id == collection)
        kept = select(*level_tallies.c["key", "structure_count", "submission_count"]).where(
            level_tallies.c.collection_id == collection, level_tallies.c.level == level
        )
        extra = (select(except_(a, b).subquery()) for a, b in ((fresh, kept), (kept, fresh)))
        if any(connection.execute(query.limit(1)).first() for query in extra):
            yield None, f"the tallies of level {level} are wrong"
