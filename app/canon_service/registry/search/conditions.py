"""The structures that meet the conditions of a search, in order of id."""

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Connection, Select, func, intersect, select

from canon_core.errors import InvalidInput
from canon_core.substructure import form_version
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.indexing import texts
from canon_service.registry.indexing.indexes import of_kind
from canon_service.registry.search.features import Copies
from canon_service.registry.storage.schema import feature_kind, features, inchis, structures
from canon_service.registry.storage.sql import among_listed, listed, to_json
from canon_service.stored import SUBSTRUCTURE

_INCHIKEY = re.compile(r"(?:INCHIKEY=)?([A-Z]{14}(?:-[A-Z]{10}(?:-[A-Z])?)?)")
_SCREENED_AT_ONCE = 50_000
_MOST_BYTES = 16 << 20  # of the candidates that are handed on together


class Conditions(NamedTuple):
    """What the database can decide by itself. A structure must meet all that are given."""

    text: str | None = None
    metadata: Mapping[str, Any] | None = None
    inchikey: str | None = None


class Candidates(NamedTuple):
    """Structures that may contain a query, packed for the matcher. Others follow `resume_after`."""

    ids: list[int]
    packed: list[bytes]
    resume_after: int | None


def meeting(
    connection: Connection, collection: int, conditions: Conditions, after: int, count: int
) -> list[int]:
    """The first `count` ids past `after`."""
    queries = _queries(connection, collection, conditions)
    everything = select(structures.c.id).where(structures.c.collection_id == collection)
    return _first(connection, queries or [everything], after, count)


def candidates(
    connection: Connection,
    copies: Copies,
    row: CollectionRow,
    conditions: Conditions,
    screen: bytes,
    after: int,
    count: int,
) -> Candidates:
    """Up to `count` structures past `after` that meet the conditions and pass the screen."""
    from canon_service.registry.search.screens import Screens  # NumPy is slow to import

    with copies.of(connection, row, SUBSTRUCTURE, Screens, form_version()) as screens:
        passing = screens.passing(screen, after)
    queries = _queries(connection, row.id, conditions)
    ids = passing[: _SCREENED_AT_ONCE if queries else count].tolist()
    resume_after = ids[-1] if len(ids) < len(passing) else None
    if queries and ids:
        offered = listed(connection.dialect.name, "screened", BigInteger()).c.value
        screened = select(offered).params(screened=to_json(ids))
        ids = _first(connection, [screened, *queries], after, count)
        resume_after = ids[-1] if len(ids) == count else resume_after
    return _packed(connection, row.id, ids, resume_after)


def made_by_another(connection: Connection, collection: int, after: int, count: int) -> list[int]:
    """The first ids past `after` whose rows of the substructure index have to be made again."""
    stale = select(features.c.structure_id).where(
        *of_kind(collection, SUBSTRUCTURE), features.c.version != form_version()
    )
    return _first(connection, [stale], after, count)


def _queries(connection: Connection, collection: int, conditions: Conditions) -> list[Select[Any]]:
    queries = [texts.with_value(collection, *pair) for pair in (conditions.metadata or {}).items()]
    if conditions.text:
        queries.append(texts.named_with(connection, collection, conditions.text))
    if conditions.inchikey is not None:
        queries.append(_with_inchikey(collection, conditions.inchikey))
    return queries


def _with_inchikey(collection: int, given: str) -> Select[Any]:
    found = _INCHIKEY.fullmatch(given.strip().upper())
    if not found:
        raise InvalidInput(
            f"{given[:40]!r} is no InChIKey: expected one such as LFQSCWFLJHTTHZ-UHFFFAOYSA-N, "
            "or its first 14 letters"
        )
    starts_so = (inchis.c.inchikey >= found[1]) & (inchis.c.inchikey < f"{found[1]}~")
    query = select(inchis.c.structure_id).where(inchis.c.collection_id == collection, starts_so)
    # Apart from the rest, so that the planner cannot prefer to walk the collection by id.
    return select(query.cte().prefix_with("MATERIALIZED").c.structure_id)


def _first(
    connection: Connection, queries: Sequence[Select[Any]], after: int, count: int
) -> list[int]:
    """The first ids past `after` that all of the queries give."""
    later = [query.where(query.selected_columns[0] > after) for query in queries]
    both = intersect(*later) if len(later) > 1 else later[0].distinct()
    return list(connection.scalars(both.order_by(both.selected_columns[0]).limit(count)))


def _packed(
    connection: Connection, collection: int, ids: list[int], resume_after: int | None
) -> Candidates:
    def read(query: Select[Any, Any], wanted: list[int]) -> list[Any]:
        values = {"collection": collection, "ids": to_json(wanted)}
        return sorted(connection.execute(query, values)) if wanted else []

    of_sizes, of_forms = _packed_statements(connection.dialect.name)
    sizes = read(of_sizes, ids)
    fitting = 1 + bisect(list(accumulate(size for _, size in sizes)), _MOST_BYTES)
    rows = read(of_forms, [id for id, _ in sizes[:fitting]])
    if fitting < len(sizes):
        resume_after = rows[-1][0]
    return Candidates([id for id, _ in rows], [packed for _, packed in rows], resume_after)


@cache
def _packed_statements(dialect: str) -> list[Select[Any, Any]]:
    id = features.c.structure_id
    wanted = among_listed(dialect, id), feature_kind == SUBSTRUCTURE
    columns = func.length(features.c.packed), features.c.packed
    return [select(id, column).where(*wanted) for column in columns]
