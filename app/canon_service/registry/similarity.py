"""Questions for the fragment index, which lists for each fragment the structures that have it."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from math import ceil
from typing import Any, NamedTuple

from msgspec.structs import asdict
from sqlalchemy import ColumnElement, Connection, Double, cast, func, select

from canon_service.registry.matches import matches_by_id
from canon_service.registry.models import Containing, Extent, Page, Similar
from canon_service.registry.paging import checked_limit, page_by_id
from canon_service.registry.schema import fragments
from canon_service.registry.sql import among, key_rows
from canon_service.stored import pack_key

_SHORT_LIST = 200
_SAMPLE_FACTOR = 10


class _Score(NamedTuple):
    id: int
    tanimoto: Fraction


def containing(
    connection: Connection,
    collection: int,
    key: str,
    cursor: str | None,
    limit: int,
    extent: Extent,
) -> Page[Containing]:
    postings = select(fragments.c.structure_id, fragments.c.occurrences).where(
        fragments.c.collection_id == collection, fragments.c.key == pack_key(key)
    )
    page = page_by_id(connection, postings, cursor, limit)
    found = matches_by_id(connection, collection, [id for id, _ in page.items], extent)
    items = [Containing(**asdict(found[id]), count=count) for id, count in page.items]
    return Page(items, page.next_cursor)


def most_similar(
    connection: Connection, collection: int, keys: Iterable[str], k: int, extent: Extent
) -> list[Similar]:
    """Exact, though it reads only the lists of the query's rarer fragments.

    A first look among the rarest gives a score that k structures reach. To reach it too, a
    structure must share some number of fragments, and so be in at least one list besides the
    longest of that number less one. Those longest lists are only probed.
    """
    checked_limit(k, "k")
    query, short = _rarest_first(connection, collection, set(map(pack_key, keys)))
    best = partial(_best, connection, collection, query, k)
    read, floor = len(query), Fraction(0)
    if short < len(query):
        sample = best(short + (len(query) - short) // 4, floor, _SAMPLE_FACTOR * k)
        if len(sample) == k:
            floor = sample[-1].tanimoto
            read -= ceil(floor * len(query)) - 1
    scores = best(read, floor, None)
    found = matches_by_id(connection, collection, [score.id for score in scores], extent)
    return [Similar(**asdict(found[id]), similarity=float(score)) for id, score in scores]


def _rarest_first(
    connection: Connection, collection: int, keys: set[bytes]
) -> tuple[list[bytes], int]:
    """The keys, and how many have short lists. A long list is judged by how soon its ids come."""
    offered = key_rows(connection, sorted(keys)).subquery()
    reach = (
        select(fragments.c.structure_id)
        .where(fragments.c.collection_id == collection, fragments.c.key == offered.c.key)
        .order_by(fragments.c.structure_id)
        .offset(_SHORT_LIST)
        .limit(1)
    )
    rows = connection.execute(select(offered.c.key, reach.scalar_subquery())).all()
    short = [key for key, id in rows if id is None]
    long = sorted(((id, key) for key, id in rows if id is not None), reverse=True)
    return short + [key for _, key in long], len(short)


def _best(
    connection: Connection,
    collection: int,
    query: list[bytes],
    k: int,
    read: int,
    floor: Fraction,
    sample: int | None,
) -> list[_Score]:
    """The best k in the first `read` lists that could reach `floor`, or in a sample of those."""
    size, unread = fragments.c.set_size, query[read:]
    at_most = func.count() + len(unread)
    candidates = (
        select(fragments.c.structure_id, size, func.count().label("shared"))
        .where(fragments.c.collection_id == collection)
        .where(among(connection, fragments.c.key, query[:read]))
        # With the id first, a planner may walk the whole collection in that order to spare a sort.
        .group_by(size, fragments.c.structure_id)
        .having(at_most * floor.denominator >= (len(query) - at_most + size) * floor.numerator)
    )
    if sample is not None:
        candidates = candidates.order_by(_rank(func.count(), size, query)).limit(sample)
    id, set_size, shared = candidates.subquery().c
    total: ColumnElement[int] = shared
    if unread:
        theirs = fragments.c.collection_id == collection, fragments.c.structure_id == id
        probes = select(func.count()).where(*theirs, among(connection, fragments.c.key, unread))
        total += probes.scalar_subquery()
    ranked = select(id, set_size, total).order_by(_rank(total, set_size, query), id).limit(k)
    return [
        _Score(id, Fraction(both, own + len(query) - both))
        for id, own, both in connection.execute(ranked)
    ]


def _rank(
    shared: ColumnElement[int], set_size: ColumnElement[int], query: list[bytes]
) -> ColumnElement[Any]:
    """The highest Tanimoto coefficient first: it rises with this simpler ratio."""
    return (cast(shared, Double) / (set_size + len(query))).desc()
