"""The registry's one door: each method is a transaction over the modules beside this one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Self

from msgspec.structs import replace
from sqlalchemy import Connection

from canon_core.schemes import SCHEME_2
from canon_service import times
from canon_service.registry import catalog, finder, migrate, similarity, writer
from canon_service.registry.access import ApiKeys
from canon_service.registry.database import Database
from canon_service.registry.errors import Conflict, SettingsChanged, Unavailable
from canon_service.registry.models import (
    Collection,
    Containing,
    Group,
    Manifest,
    Match,
    Page,
    Registration,
    Similar,
    StoredStructure,
)
from canon_service.registry.snapshot import Snapshot
from canon_service.stored import (
    EXACT,
    FRAGMENTS,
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
        self.embedded = self._database.embedded
        self.keys = ApiKeys(self._database)
        try:
            migrate.migrate(self._database)
        except BaseException as error:
            self.close()
            if isinstance(error, Unavailable) and self.embedded:  # SQLite does not name the file
                raise Unavailable(f"{self._database.engine.url.database}: {error}") from error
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
                more = writer.purge_some(connection)
            self._database.give_way()

    def configure(self, name: str, edit: Callable[[Plan], Plan], scheme: int = 1) -> bool:
        """Apply `edit` to a collection's settings, or to those of a new one. True if it is new."""
        with self._writing(name) as connection:
            if row := catalog.find(connection, name):
                catalog.change(connection, row, catalog.checked(edit(catalog.plan_of(row))))
            else:
                catalog.create(
                    connection, catalog.checked(edit(Plan.new(name, KeyOptions(scheme=scheme))))
                )
        self._plans.pop(name, None)
        return row is None

    def adopt(self, name: str, manifest: Manifest) -> bool:
        """Give a new or empty collection an export's settings. Returns whether to keep its ids."""
        with self._writing(name) as connection:
            keep_ids = catalog.adopt(connection, name, manifest)
        self._plans.pop(name, None)
        return keep_ids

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

    def register(self, plan: Plan, keyed: Keyed, level: str = EXACT) -> Registration:
        """`key` and `duplicate` are at `level`; what is stored is always the exact structure."""
        (id,), (duplicate,), _ = self.store(plan, [keyed], level)
        return Registration(id, unpack_key(keyed.keys[plan.levels.index(level)]), duplicate)

    def store(
        self, plan: Plan, batch: Sequence[Keyed], level: str = EXACT, keep_ids: bool = False
    ) -> writer.Stored:
        """Register all of `batch`, in order, or none of it."""
        with self._checking(plan), self._writing(plan.collection) as connection:
            return writer.store(connection, plan, batch, level, keep_ids)

    def index(self, plan: Plan, batch: Mapping[int, Keyed]) -> None:
        """Fill the pending indexes for the structures with these ids."""
        with self._checking(plan), self._writing(plan.collection) as connection:
            writer.index(connection, plan, batch)

    def finish_indexing(self, plan: Plan) -> None:
        with self._checking(plan), self._writing(plan.collection) as connection:
            catalog.revise(connection, catalog.unchanged(connection, plan), pending="[]")
        self._plans.pop(plan.collection, None)

    def delete_structure(self, name: str, id: int) -> None:
        with self._writing(name) as connection:
            row = catalog.get(connection, name)
            if not writer.delete_range(connection, row.id, finder.checked_id(id), id):
                raise finder.missing(id)
            catalog.set_columns(connection, row, structure_count=row.structure_count - 1)

    # Reading

    def lookup(self, plan: Plan, key: str, level: str = EXACT) -> list[Match]:
        """The structures that have `key` at `level`, in order of id."""
        if level != EXACT:
            catalog.require_index(plan, level)
        rows = self._database.fetch(
            finder.LOOKUP_EXACT if level == EXACT else finder.LOOKUP_AT_LEVEL,
            {
                "collection": plan.id,
                "revision": plan.revision,
                "level": level,
                "key": pack_key(key),
            },
        )
        if not rows:
            self._plans.pop(plan.collection, None)
            raise SettingsChanged
        return finder.to_matches(rows)

    def similar(self, plan: Plan, fragment_keys: Iterable[str], k: int = 10) -> list[Similar]:
        """The `k` most similar structures that share a fragment at all; a tie goes to the older."""
        with self._checking(plan), self._database.reading() as connection:
            row = catalog.unchanged(connection, plan)
            catalog.require_index(plan, FRAGMENTS)
            return similarity.most_similar(connection, row.id, fragment_keys, k)

    def containing(
        self, name: str, fragment_key: str, cursor: str | None = None, limit: int = 100
    ) -> Page[Containing]:
        with self._database.reading() as connection:
            row = catalog.get(connection, name)
            catalog.require_index(catalog.plan_of(row), FRAGMENTS)
            return similarity.containing(connection, row.id, fragment_key, cursor, limit)

    def structures(
        self,
        collection: str,
        cursor: str | None = None,
        limit: int = 100,
        key: str | None = None,
        name: str | None = None,
    ) -> Page[Match]:
        """In order of id; `key` keeps that exact key, `name` those submitted under it."""
        with self._database.reading() as connection:
            row = catalog.get(connection, collection)
            return finder.listing(connection, row.id, cursor, limit, key, name)

    def structure(self, name: str, id: int) -> StoredStructure:
        with self._database.reading() as connection:
            return finder.structure(connection, catalog.get(connection, name).id, id)

    def source(self, name: str, id: int) -> str:
        """The JSON text of a structure's first submission."""
        with self._database.reading() as connection:
            return finder.source(connection, catalog.get(connection, name).id, id)

    def duplicates(
        self, name: str, level: str = EXACT, cursor: str | None = None, limit: int = 100
    ) -> Page[Group]:
        """The keys at `level` that have more than one submission."""
        checked_levels([level], SCHEME_2)
        with self._database.reading() as connection:
            row = catalog.get(connection, name)
            if level == EXACT:
                return finder.repeated(connection, row.id, cursor, limit)
            catalog.require_index(catalog.plan_of(row), level)
            return finder.equal_at(connection, row.id, level, cursor, limit)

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
