"""Questions for the fragment index."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from msgspec.structs import asdict
from sqlalchemy import Connection

from canon_service.registry.catalog import CollectionRow
from canon_service.registry.models import Containing, Extent, Page, Similar
from canon_service.registry.paging import checked_limit, page_of, position
from canon_service.registry.reading.matches import matches_by_id
from canon_service.registry.search import features
from canon_service.stored import FRAGMENT_RECORD, FRAGMENTS, fragment_number, pack_key

if TYPE_CHECKING:
    from canon_service.registry.search.postings import Postings


def containing(
    connection: Connection,
    copies: features.Copies,
    row: CollectionRow,
    key: str,
    cursor: str | None,
    limit: int,
    extent: Extent,
) -> Page[Containing]:
    fragment, step = fragment_number(pack_key(key)), checked_limit(limit) + 1
    with _postings(connection, copies, row) as postings:
        ids = postings.having(fragment, position(cursor))
    counts: list[tuple[int, int]] = []
    while len(ids) and len(counts) < step:
        stored = features.read(connection, row.id, FRAGMENTS, ids[:step].tolist())
        counts += sorted(
            (id, dict(FRAGMENT_RECORD.iter_unpack(blob))[fragment]) for id, blob in stored.items()
        )
        ids = ids[step:]
    page = page_of(counts, limit)
    found = matches_by_id(connection, row.id, [id for id, _ in page.items], extent)
    items = [Containing(**asdict(found[id]), count=count) for id, count in page.items]
    return Page(items, page.next_cursor)


def most_similar(
    connection: Connection,
    copies: features.Copies,
    row: CollectionRow,
    keys: Iterable[str],
    k: int,
    extent: Extent,
) -> list[Similar]:
    fragments, asked = list({fragment_number(pack_key(key)) for key in keys}), checked_limit(k, "k")
    while True:
        with _postings(connection, copies, row) as postings:
            best = postings.most_similar(fragments, asked)
        found = matches_by_id(connection, row.id, [id for id, _ in best], extent)
        if len(found) >= k or len(best) < asked:
            scores = [(id, score) for id, score in dict(best).items() if id in found]
            return [Similar(**asdict(found[id]), similarity=score) for id, score in scores[:k]]
        asked *= 4  # some of the best have been deleted


def _postings(
    connection: Connection, copies: features.Copies, row: CollectionRow
) -> AbstractContextManager["Postings"]:
    from canon_service.registry.search.postings import Postings  # NumPy is slow to import

    return copies.of(connection, row, FRAGMENTS, Postings)
