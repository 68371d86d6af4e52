"""A whole collection as it was at one moment, read in constant memory."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Result, Select, and_, exists, func, or_, select

from canon_core.chem.inchi import Inchi
from canon_service import times
from canon_service.registry import catalog, exported_history
from canon_service.registry.indexing import tallies_check
from canon_service.registry.indexing.indexes import holds, of_kind
from canon_service.registry.models import Manifest
from canon_service.registry.storage.schema import (
    features,
    inchis,
    level_keys,
    structures,
    submissions,
)
from canon_service.registry.storage.sql import among, any_row
from canon_service.stored import FRAGMENTS, Entry, Plan, prefixes_of

EXPORT_VERSION = 2
_FETCHED_AT_ONCE = 64  # few, because one source may hold a million vertices
_ENTRY_COLUMNS = submissions.c[Entry._fields[2:-1]]
_SUBMITTED = and_(
    submissions.c.collection_id == structures.c.collection_id,
    submissions.c.structure_id == structures.c.id,
)


class Snapshot:
    def __init__(self, connection: Connection, name: str) -> None:
        self._connection = connection
        self._row = catalog.get(connection, name)
        self._mine = structures.c.collection_id == self._row.id
        self._results: list[Result[*tuple[Any, ...]]] = []
        self.plan: Plan = catalog.plan_of(self._row)
        self.count: int = self._row.structure_count

    def manifest(self, with_history: bool = True) -> Manifest:
        plan = self.plan
        submitted = select(func.count()).where(submissions.c.collection_id == self._row.id)
        history = exported_history.describe(self._connection, self._row) if with_history else None
        return Manifest(
            export=EXPORT_VERSION,
            count=self.count,
            submissions=self._connection.execute(submitted).scalar_one(),
            levels=plan.levels,
            node_labels=plan.node_labels,
            edge_labels=plan.edge_labels,
            fragment_radius=plan.fragment_radius,
            schemes=prefixes_of(plan.scheme),
            chiral_flag=plan.scheme.chiral_flag,
            salts=plan.scheme.salts,
            created_at=times.to_datetime(self._row.created_at),
            next_id=self._row.next_id,
            history=history,
            indexes=plan.searches,
        )

    def entries(self, after: tuple[int, int] = (0, 0)) -> Iterator[Entry]:
        """The submissions in order of id and then of number, past the one that has these."""
        id, number = after
        theirs = structures.c.id == id, submissions.c.number > number
        yield from self._entries(self._mine, *theirs) if id else ()
        yield from self._entries(self._mine, structures.c.id > id)

    def history(self) -> Iterator[str]:
        """The pieces in which an export carries the history, as JSON."""
        return exported_history.pieces(self._stream, self._row.id)

    def miscounts(self, check: Callable[[], object]) -> Iterator[tuple[int | None, str]]:
        """The tallies that differ from a fresh count: a structure's id if it is one's, and how."""
        return tallies_check.differences(self._connection, self._stream, self.plan, check)

    def unindexed(self, indexes: Sequence[str], after: int) -> Iterator[Entry]:
        """The submissions of the structures, past an id, that any of these indexes lacks."""
        lacks = [~holds(self._row.id, index, structures.c.id) for index in indexes]
        return self._entries(self._mine, structures.c.id > after, or_(*lacks))

    def metadata(self) -> Iterator[str]:
        given = submissions.c.metadata.is_not(None)
        query = select(submissions.c.metadata).where(submissions.c.collection_id == self._row.id)
        ordered = query.where(given).order_by(submissions.c.structure_id, submissions.c.number)
        return (text for (text,) in self._stream(ordered))

    def holds(self, scheme: str) -> bool:
        return catalog.holds(self._connection, self._row, scheme)

    def mentions(self, word: str) -> bool:
        """Whether the text of any submitted structure has this word."""
        mine = submissions.c.collection_id == self._row.id
        found = exists().where(mine, submissions.c.source.contains(word, autoescape=True))
        return bool(self._connection.scalar(select(found)))

    def unsubmitted(self) -> Iterator[int]:
        """The ids of structures that have no submission, which only damage leaves."""
        query = select(structures.c.id).where(self._mine, ~any_row(_SUBMITTED))
        return (id for (id,) in self._stream(query))

    def level_keys(self, first: int, last: int) -> dict[int, dict[str, bytes]]:
        query = select(*level_keys.c["structure_id", "level", "key"]).where(
            level_keys.c.collection_id == self._row.id,
            level_keys.c.structure_id.between(first, last),
        )
        found: dict[int, dict[str, bytes]] = defaultdict(dict)
        for id, level, key in self._connection.execute(query):
            found[id][level] = key
        return found

    def fragments(self, first: int, last: int) -> dict[int, bytes]:
        query = select(*features.c["structure_id", "features"]).where(
            *of_kind(self._row.id, FRAGMENTS), features.c.structure_id.between(first, last)
        )
        return dict(self._connection.execute(query).all())

    def entries_with_inchis(self) -> Iterator[tuple[Entry, Inchi | None]]:
        """`entries`, each with the InChI that the index has for its structure."""
        query = select(*inchis.c["structure_id", "inchi", "inchikey"]).where(
            inchis.c.collection_id == self._row.id, inchis.c.inchi.is_not(None)
        )
        rows = self._stream(query.order_by(inchis.c.structure_id))
        row = next(rows, None)
        for entry in self.entries():
            while row and row[0] < entry.id:
                row = next(rows, None)
            yield entry, Inchi(*row[1:]) if row and row[0] == entry.id else None

    def first_entries(self, ids: Sequence[int]) -> list[Entry]:
        """In order of id, the earliest submission of each of the structures that is still there."""
        # Given a join, PostgreSQL might read all of a structure's submissions to find the one.
        earliest = (
            select(column).where(_SUBMITTED).order_by(submissions.c.number).limit(1)
            for column in _ENTRY_COLUMNS
        )
        cells = (cell.scalar_subquery() for cell in earliest)
        query = select(*structures.c["id", "key"], *cells, structures.c.event).where(
            among(self._connection, self._row.id, structures.c.id, ids), any_row(_SUBMITTED)
        )
        return sorted(map(Entry._make, self._connection.execute(query)))

    def close(self) -> None:
        """End what was not read to its end, which would keep the snapshot alive."""
        for result in self._results:
            result.close()

    def _entries(self, *conditions: Any) -> Iterator[Entry]:
        query = (
            select(*structures.c["id", "key"], *_ENTRY_COLUMNS, structures.c.event)
            .join_from(structures, submissions, _SUBMITTED)
            .where(*conditions)
            .order_by(structures.c.id, submissions.c.number)
        )
        return map(Entry._make, self._stream(query))

    def _stream(self, query: Select[*tuple[Any, ...]]) -> Iterator[Any]:
        options = {"yield_per": _FETCHED_AT_ONCE}
        result = self._connection.execute(query, execution_options=options)
        self._results.append(result)
        return iter(result)
