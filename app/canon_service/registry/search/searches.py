"""`Registry.search`: each method is a transaction over the modules beside this one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager

from sqlalchemy import Connection

from canon_core.substructure import SearchForm
from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.indexing import indexes
from canon_service.registry.models import Containing, Extent, Match, Page, Similar
from canon_service.registry.reading.matches import matches_by_id
from canon_service.registry.search import conditions, similarity
from canon_service.registry.search.conditions import Candidates, Conditions
from canon_service.registry.search.features import Copies
from canon_service.registry.storage.database import Database
from canon_service.stored import FRAGMENTS, INCHIKEY, SUBSTRUCTURE, Plan


class Searches:
    """Each method raises Conflict if the collection lacks an index that it needs."""

    def __init__(
        self, database: Database, checking: Callable[[Plan], AbstractContextManager[None]]
    ) -> None:
        self._database, self._checking = database, checking
        self._copies = Copies()

    def similar(
        self, plan: Plan, fragment_keys: Iterable[str], k: int = 10, extent: Extent = Extent.WHOLE
    ) -> list[Similar]:
        """The `k` most similar structures that share a fragment at all; a tie goes to the older."""
        with self._reading(plan, FRAGMENTS) as (connection, row):
            return similarity.most_similar(connection, self._copies, row, fragment_keys, k, extent)

    def containing(
        self,
        plan: Plan,
        fragment_key: str,
        cursor: str | None = None,
        limit: int = 100,
        extent: Extent = Extent.WHOLE,
    ) -> Page[Containing]:
        with self._reading(plan, FRAGMENTS) as (connection, row):
            paging = cursor, limit, extent
            return similarity.containing(connection, self._copies, row, fragment_key, *paging)

    def meeting(self, plan: Plan, wanted: Conditions, after: int, count: int) -> list[int]:
        with self._reading(plan, *_needs(wanted)) as (connection, row):
            return conditions.meeting(connection, row.id, wanted, after, count)

    def candidates(
        self, plan: Plan, wanted: Conditions, screen: bytes, after: int, count: int
    ) -> Candidates:
        """Raises StaleIndex if another RDKit has made any screen."""
        with self._reading(plan, SUBSTRUCTURE, *_needs(wanted)) as (connection, row):
            copies = self._copies
            return conditions.candidates(connection, copies, row, wanted, screen, after, count)

    def matches(self, plan: Plan, ids: Sequence[int]) -> list[Match]:
        """Those of the structures that are still there, in order of id."""
        with self._database.reading() as connection:
            return list(matches_by_id(connection, plan.id or 0, ids, Extent.PAGE).values())

    def stale(self, plan: Plan, after: int, count: int) -> list[int]:
        with self._reading(plan, SUBSTRUCTURE) as (connection, row):
            return conditions.made_by_another(connection, row.id, after, count)

    def replace_forms(self, plan: Plan, forms: Mapping[int, SearchForm]) -> None:
        with self._checking(plan), self._database.writing(plan.collection) as connection:
            indexes.replace_forms(connection, catalog.unchanged(connection, plan).id, forms)

    @contextmanager
    def _reading(self, plan: Plan, *needed: str) -> Iterator[tuple[Connection, CollectionRow]]:
        with self._checking(plan), self._database.reading() as connection:
            row = catalog.unchanged(connection, plan)
            for index in needed:
                catalog.require_index(plan, index)
            yield connection, row


def _needs(wanted: Conditions) -> list[str]:
    return [] if wanted.inchikey is None else [INCHIKEY]
