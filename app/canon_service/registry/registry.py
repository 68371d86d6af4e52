"""The registry's one door: each method is a transaction over the modules beside this one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Self

from msgspec import Raw
from msgspec.structs import replace
from sqlalchemy import Connection

from canon_core.schemes import SCHEME_2
from canon_service import times
from canon_service.registry import (
    catalog,
    erasure,
    events,
    exported_history,
    finder,
    matches,
    migrate,
    writer,
)
from canon_service.registry.access import ApiKeys
from canon_service.registry.changes import Changes
from canon_service.registry.database import Database
from canon_service.registry.errors import Conflict, SettingsChanged, Unavailable
from canon_service.registry.events import Import
from canon_service.registry.models import (
    Collection,
    Extent,
    Group,
    Manifest,
    Match,
    Matches,
    Page,
    Registration,
    Related,
    StoredStructure,
)
from canon_service.registry.rekeying import Rekeying
from canon_service.registry.search.searches import Searches
from canon_service.registry.snapshot import Snapshot
from canon_service.stored import (
    EXACT,
    Keyed,
    KeyOptions,
    Plan,
    checked_levels,
    pack_key,
    unpack_key,
)

_NO_OPTIONS = KeyOptions()


class Registry:
    """The collections in one database, which is migrated on opening. Thread-safe.

    A write is durable once its method has returned. Every method can raise Unavailable; one that
    takes a collection's name, NotFound; and one that takes a plan, SettingsChanged.
    """

    def __init__(self, url: str) -> None:
        self._database = Database(url)
        self._plans: dict[str, Plan] = {}
        self.embedded, self.place = self._database.embedded, self._database.place
        self.keys = ApiKeys(self._database)
        self.changes = Changes(self._database, lambda name: self._plans.pop(name, None))
        self.rekeying = Rekeying(self._database, lambda name: self._plans.pop(name, None))
        self.search = Searches(self._database, self._checking)
        try:
            self.is_new = migrate.migrate(self._database)
        except BaseException as error:
            self.close()
            if isinstance(error, Unavailable) and self.embedded:  # SQLite does not name the file
                raise Unavailable(f"{self.place}: {error}") from error
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def ping(self) -> None:
        migrate.check(self._database)

    # Collections

    def collections(self) -> list[Collection]:
        with self._database.reading() as connection:
            return catalog.every(connection)

    def collection(self, name: str) -> Collection:
        with self._database.reading() as connection:
            return catalog.describe(connection, catalog.get(connection, name))

    def delete_collection(self, name: str) -> None:
        """It is gone at once; its rows then go in steps, between which others can write."""
        with self._writing(name) as connection:
            catalog.revise(connection, catalog.get(connection, name), deleted_at=times.now())
        self._plans.pop(name, None)
        more = True
        while more:
            with self._database.writing("deleted collections") as connection:
                more = erasure.purge_some(connection)
            self._database.give_way()

    def configure(
        self, name: str, edit: Callable[[Plan], Plan], scheme: int = 1, by: str | None = None
    ) -> bool:
        """Apply `edit` to a collection's settings, or to those of a new one. True if it is new."""
        with self._writing(name) as connection:
            if row := catalog.find(connection, name):
                catalog.change(connection, row, catalog.checked(edit(catalog.plan_of(row))))
                events.record_settings(connection, row, catalog.get(connection, name), by)
            else:
                catalog.create(
                    connection, catalog.checked(edit(Plan.new(name, KeyOptions(scheme=scheme))))
                )
        self._plans.pop(name, None)
        return row is None

    def adopt(self, name: str, manifest: Manifest, by: str | None = None) -> Import:
        """Give a new or empty collection an export's settings, and say how to import the rest."""
        with self._writing(name) as connection:
            run = exported_history.begin(connection, name, manifest, by)
        self._plans.pop(name, None)
        return run

    def restore_history(self, name: str, pieces: Sequence[Raw], last: bool) -> int:
        """Returns how many of the pieces could be read."""
        with self._writing(name) as connection:
            return exported_history.restore(connection, name, pieces, last)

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

    # Writing

    def register(
        self, plan: Plan, batch: Sequence[Keyed], level: str, authors: Sequence[str | None]
    ) -> list[Registration]:
        """Store submissions that came one by one, in one commit, as if each came after the last.

        `key` and `duplicate` are at `level`; what is stored is always the exact structure.
        """
        with self._checking(plan), self._writing(plan.collection) as connection:
            ids, duplicates, namesakes, _ = writer.register(connection, plan, batch, level, authors)
        column = plan.levels.index(level)
        return [
            Registration(ids[i], unpack_key(keyed.keys[column]), duplicates[i], namesakes.get(i))
            for i, keyed in enumerate(batch)
        ]

    def store(
        self, plan: Plan, batch: Sequence[Keyed], level: str = EXACT, run: Import | None = None
    ) -> writer.Stored:
        """Store all of `batch`, in order, or none of it. All batches of one `run` are one event."""
        run = run or Import()
        with self._checking(plan), self._writing(plan.collection) as connection:
            stored, progress = writer.store(connection, plan, batch, level, run)
        run.progress = progress
        return stored

    def index(self, plan: Plan, batch: Mapping[int, Keyed]) -> None:
        """Fill the pending indexes for the structures with these ids."""
        with self._checking(plan), self._writing(plan.collection) as connection:
            writer.index(connection, plan, batch)

    def finish_indexing(self, plan: Plan) -> None:
        with self._checking(plan), self._writing(plan.collection) as connection:
            catalog.revise(connection, catalog.unchanged(connection, plan), pending="[]")
        self._plans.pop(plan.collection, None)

    # Reading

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

    def _writing(self, name: str) -> AbstractContextManager[Connection]:
        return self._database.writing(catalog.checked_name(name))

    @contextmanager
    def _checking(self, plan: Plan) -> Iterator[None]:
        try:
            yield
        except SettingsChanged:
            self._plans.pop(plan.collection, None)
            raise
