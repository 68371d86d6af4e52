"""A whole database as one SQLite file, and back again. Neither direction migrates anything."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import URL, Connection, column, inspect, select, table

from canon_core.errors import InvalidInput
from canon_service.registry import migrate
from canon_service.registry.errors import Conflict, NotFound
from canon_service.registry.storage import schema
from canon_service.registry.storage.database import Database

_ROWS_AT_ONCE = 256  # few, because one source may hold a million vertices


def back_up(url: str, file: Path, overwrite: bool = False) -> None:
    """Write the database, as it is at one moment, to a file that appears only once it is whole."""
    with closing(Database(url)) as source:
        with source.reading() as connection:
            _revision_to_copy(connection, "the database")
        _check_place(source, file, overwrite)
        with _appearing(file) as draft:
            if source.embedded:
                with source.translated(), source.engine.connect() as connection:
                    connection.exec_driver_sql("VACUUM INTO ?", (str(draft),))
            else:
                with closing(Database(_url_of(draft))) as target:
                    _copy(source, target, "the database")


def restore(file: Path, url: str) -> None:
    """Fill an empty database from a backup, in one transaction."""
    if not file.is_file():
        raise NotFound(f"there is no file {file}")
    with closing(Database(_url_of(file))) as source, closing(Database(url)) as target:
        _copy(source, target, str(file))


def _copy(source: Database, target: Database, what: str) -> None:
    # Either driver's errors can come from within both transactions.
    with source.translated(), source.reading() as reader:
        revision = _revision_to_copy(reader, what)
        with target.writing(migrate.SCHEMA_LOCK) as writer:
            if migrate.revision_of(writer) is not None:
                raise Conflict(
                    "that database already holds a registry: restore into a new and empty one"
                )
            migrate.upgrade(writer, revision)
            for name in schema.metadata.tables.keys() & inspect(reader).get_table_names():
                _copy_table(reader, writer, name)
                numbered = schema.metadata.tables[name].autoincrement_column
                if numbered is not None and not target.embedded:
                    writer.exec_driver_sql(
                        f"SELECT setval(pg_get_serial_sequence('{name}', '{numbered.name}'),"
                        f" max({numbered.name})) FROM {name}"
                    )


def _copy_table(reader: Connection, writer: Connection, name: str) -> None:
    """The columns are those of the source, whose schema may be an older one."""
    stored = table(name, *(column(found["name"]) for found in inspect(reader).get_columns(name)))
    rows = reader.execute(select(stored), execution_options={"yield_per": _ROWS_AT_ONCE})
    for some in rows.partitions():
        writer.execute(stored.insert(), [row._asdict() for row in some])


def _revision_to_copy(connection: Connection, what: str) -> str:
    revision = migrate.revision_of(connection)
    if revision is None:
        raise NotFound(f"{what} holds no registry")
    return revision


def _check_place(source: Database, file: Path, overwrite: bool) -> None:
    if file.resolve() in (own.resolve() for own in source.files()):
        raise InvalidInput(f"{file} is the database itself: give the backup another name")
    if file.exists() and not overwrite:
        raise Conflict(f"{file} exists: choose another name, or pass --overwrite")
    for log in (Path(f"{file}-wal"), Path(f"{file}-journal")):
        if log.exists():  # SQLite would apply it to the new file
            raise Conflict(f"{log} exists, so {file} may be in use: choose another name")


@contextmanager
def _appearing(file: Path) -> Iterator[Path]:
    """A place for a draft, which takes the file's name once it is on disk."""
    try:
        with TemporaryDirectory(prefix=f".{file.name}.", dir=file.parent) as folder:
            draft = Path(folder, "draft")
            draft.touch(0o600)
            yield draft
            _flush(draft)
            draft.replace(file)
        _flush(file.parent)
    except OSError as error:
        raise InvalidInput(f"{file} cannot be written: {error.strerror}") from None


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _url_of(file: Path) -> str:
    return URL.create("sqlite", database=str(file)).render_as_string()
