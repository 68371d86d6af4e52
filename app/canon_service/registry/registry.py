"""The registry's one door: each method is a transaction over the modules beside this one."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Self

from msgspec import Raw
from sqlalchemy import Connection

from canon_service import times
from canon_service.registry import catalog, exported_history, migrate
from canon_service.registry.access import ApiKeys
from canon_service.registry.changes import Changes
from canon_service.registry.errors import Unavailable
from canon_service.registry.journal import events
from canon_service.registry.journal.events import Import
from canon_service.registry.models import (
    Manifest,
    Registration,
)
from canon_service.registry.reader import Reader
from canon_service.registry.rekeying import Rekeying
from canon_service.registry.search.searches import Searches
from canon_service.registry.storage.database import Database
from canon_service.registry.writing import configuring, erasure, writer
from canon_service.stored import (
    EXACT,
    Keyed,
    KeyOptions,
    Plan,
    unpack_key,
)


class Registry(Reader):
    """The collections in one database, which is migrated on opening. Thread-safe.

    A write is durable once its method has returned. Every method can raise Unavailable; one that
    takes a collection's name, NotFound; and one that takes a plan, SettingsChanged.
    """

    def __init__(self, url: str) -> None:
        super().__init__(Database(url))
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
                configuring.change(connection, row, catalog.checked(edit(catalog.plan_of(row))))
                events.record_settings(connection, row, catalog.get(connection, name), by)
            else:
                catalog.create(
                    connection, catalog.checked(edit(Plan.new(name, KeyOptions(scheme=scheme))))
                )
        self._plans.pop(name, None)
        return row is None

    def adopt(self, name: str, manifest: Manifest, by: str | None, add_only: bool) -> Import:
        """Give a new or empty collection an export's settings, and say how to import the rest."""
        with self._writing(name) as connection:
            run = exported_history.begin(connection, name, manifest, by, add_only)
        self._plans.pop(name, None)
        return run

    def restore_history(self, name: str, pieces: Sequence[Raw], last: bool) -> int:
        """Returns how many of the pieces could be read."""
        with self._writing(name) as connection:
            return exported_history.restore(connection, name, pieces, last)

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

    def _writing(self, name: str) -> AbstractContextManager[Connection]:
        return self._database.writing(catalog.checked_name(name))
