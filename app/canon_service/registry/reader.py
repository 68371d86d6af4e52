"""The half of `Registry` that only reads, and its cache of plans."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from msgspec.structs import replace

from canon_core.schemes import SCHEME_2
from canon_service.registry import catalog
from canon_service.registry.errors import Conflict, SettingsChanged
from canon_service.registry.models import (
    Collection,
    Extent,
    Group,
    Match,
    Matches,
    Page,
    Related,
    StoredStructure,
)
from canon_service.registry.reading import finder, matches
from canon_service.registry.snapshot import Snapshot
from canon_service.registry.storage.database import Database
from canon_service.stored import (
    EXACT,
    KeyOptions,
    Plan,
    checked_levels,
    pack_key,
)

_NO_OPTIONS = KeyOptions()


class Reader:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._plans: dict[str, Plan] = {}

    def collections(self) -> list[Collection]:
        with self._database.reading() as connection:
            return catalog.every(connection)

    def collection(self, name: str) -> Collection:
        with self._database.reading() as connection:
            return catalog.describe(connection, catalog.get(connection, name))

    def plan(
        self,
        name: str,
        create: bool = False,
        level: str = EXACT,
        options: KeyOptions = _NO_OPTIONS,
    ) -> Plan:
        """How to key for a collection. It comes from a cache, and is checked when it is used.

        Raises Conflict if the collection has other options, or cannot answer at `level`.
        With `create`, a collection that is missing is made by the first write under this plan.
        """
        plan = self._plans.get(name)
        if plan and catalog.suits(plan, level, options):
            return plan
        checked_levels([level], SCHEME_2)
        with self._database.reading() as connection:
            row = catalog.find(connection, name) if create else catalog.get(connection, name)
        if row is None:
            return catalog.checked(replace(Plan.new(name, options), levels=(level,)))
        plan = self._plans[name] = catalog.plan_of(row)
        checked_levels([level], plan.scheme)
        catalog.require_index(plan, level)
        if not catalog.suits(plan, level, options):
            raise Conflict(
                f"collection {name!r} is keyed by {catalog.describe_options(plan)}: "
                "leave those options out, or use another collection"
            )
        return plan

    def lookup(
        self,
        plan: Plan,
        key: str,
        level: str = EXACT,
        cursor: str | None = None,
        limit: int = 100,
        extent: Extent = Extent.WHOLE,
    ) -> Matches:
        """The structures that have `key` at `level`, in order of id."""
        if level != EXACT:
            catalog.require_index(plan, level)
        try:
            return matches.look_up(
                self._database, plan, pack_key(key), level, cursor, limit, extent
            )
        except SettingsChanged:  # as `_checking` does, which is too slow for here
            self._plans.pop(plan.collection, None)
            raise

    def related(
        self, plan: Plan, exact: bytes, keys: dict[str, bytes], limit: int = 100
    ) -> list[Related]:
        """At each level of `keys`, the structures that have that key but not the exact one."""
        with self._checking(plan):
            return matches.related(self._database, plan, exact, keys, limit)

    def structures(
        self,
        collection: str,
        cursor: str | None = None,
        limit: int = 100,
        key: str | None = None,
        name: str | None = None,
        extent: Extent = Extent.WHOLE,
    ) -> Page[Match]:
        """In order of id; `key` keeps that exact key, `name` those submitted under it."""
        with self._database.reading() as connection:
            row = catalog.get(connection, collection)
            return finder.listing(connection, row.id, cursor, limit, key, name, extent)

    def structure(
        self,
        name: str,
        id: int,
        cursor: str | None = None,
        limit: int = 100,
        extent: Extent = Extent.WHOLE,
    ) -> StoredStructure:
        with self._database.reading() as connection:
            row = catalog.get(connection, name)
            return finder.structure(connection, row.id, id, cursor, limit, extent)

    def source(self, name: str, id: int) -> str:
        """The JSON text of a structure's first submission."""
        with self._database.reading() as connection:
            return finder.source(connection, catalog.get(connection, name).id, id)

    def duplicates(
        self,
        name: str,
        level: str = EXACT,
        cursor: str | None = None,
        limit: int = 100,
        extent: Extent = Extent.WHOLE,
    ) -> Page[Group]:
        """The keys at `level` that have more than one submission."""
        checked_levels([level], SCHEME_2)
        with self._database.reading() as connection:
            row = catalog.get(connection, name)
            if level == EXACT:
                return finder.repeated(connection, row.id, cursor, limit, extent)
            catalog.require_index(catalog.plan_of(row), level)
            return finder.equal_at(connection, row.id, level, cursor, limit, extent)

    @contextmanager
    def snapshot(self, name: str) -> Iterator[Snapshot]:
        with self._database.reading() as connection, closing(Snapshot(connection, name)) as view:
            yield view

    @contextmanager
    def _checking(self, plan: Plan) -> Iterator[None]:
        try:
            yield
        except SettingsChanged:
            self._plans.pop(plan.collection, None)
            raise
