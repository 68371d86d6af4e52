"""`Registry.changes`: correcting, deleting and undoing, and the history. `by` names the author."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import SettingsChanged
from canon_service.registry.journal import history
from canon_service.registry.models import Corrected, Event, Page
from canon_service.registry.storage.database import Database
from canon_service.registry.writing import corrections, erasure, writer
from canon_service.registry.writing.corrections import Correction
from canon_service.stored import Entry, Keyed, Plan


class Changes:
    def __init__(self, database: Database, forget_plan: Callable[[str], object]) -> None:
        self._database, self._forget_plan = database, forget_plan

    def history(
        self, name: str, id: int | None = None, cursor: str | None = None, limit: int = 100
    ) -> Page[Event]:
        with self._database.reading() as connection:
            return history.page(connection, catalog.get(connection, name).id, id, cursor, limit)

    def correct(
        self, plan: Plan, id: int, number: int, correction: Correction, by: str | None = None
    ) -> Corrected:
        with self._under(plan) as (connection, row):
            return corrections.correct(connection, row, id, number, correction, by)

    def remove_submission(
        self, name: str, id: int, number: int, by: str | None = None, erase: bool = False
    ) -> None:
        """Its structure goes with the last. With `erase`, the history keeps nothing of it."""
        remove = erasure.erase_submission if erase else corrections.remove
        with self._database.writing(catalog.checked_name(name)) as connection:
            remove(connection, catalog.get(connection, name), id, number, by)

    def delete_structure(
        self, name: str, id: int, by: str | None = None, erase: bool = False
    ) -> None:
        delete = erasure.erase_structure if erase else corrections.delete
        with self._database.writing(catalog.checked_name(name)) as connection:
            delete(connection, catalog.get(connection, name), id, by)

    def to_key_again(self, name: str, event: int) -> Entry | None:
        """The submission that `undo` needs keyed, if it needs one."""
        with self._database.reading() as connection:
            return corrections.to_key_again(connection, catalog.get(connection, name).id, event)

    def undo(self, plan: Plan, event: int, keyed: Keyed | None, by: str | None = None) -> Event:
        with self._under(plan) as (connection, row):
            return corrections.undo(connection, row, event, keyed, by)

    @contextmanager
    def _under(self, plan: Plan) -> Iterator[tuple[Connection, CollectionRow]]:
        try:
            with self._database.writing(plan.collection) as connection:
                yield connection, writer.current(connection, plan)
        except SettingsChanged:
            self._forget_plan(plan.collection)
            raise
