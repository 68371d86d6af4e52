"""Bring a database up to this release's schema, once, however many processes start together."""

from pathlib import Path

from sqlalchemy import Connection, column, inspect, select, table

from canon_service.registry.database import Database
from canon_service.registry.errors import Conflict, NewerDatabase
from canon_service.registry.schema import metadata

# Every migration, the oldest first. Knowing them here spares most starts the import of Alembic.
REVISIONS = ("0001",)

_VERSIONS = table("alembic_version", column("version_num"))
_REVISION = select(_VERSIONS.c.version_num)


def migrate(database: Database) -> None:
    """Raises NewerDatabase, having written nothing, if a later release has been here."""
    with database.reading() as connection:
        revision = _revision(connection)
    if database.embedded:
        database.use_write_ahead_log()
    if revision != REVISIONS[-1]:
        with database.writing("the schema") as connection:
            if _revision(connection) != REVISIONS[-1]:
                _upgrade(connection)


def check(database: Database) -> None:
    """Raises unless the database answers and no later release has migrated it since the start."""
    for (revision,) in database.fetch(_REVISION, {}):
        _refuse_unknown(revision)


def scripts() -> Path:
    """The migrations: inside this package in a wheel, at the root of a checkout."""
    here = Path(__file__).resolve().parent
    return here / "migrations" if (here / "migrations").is_dir() else here.parents[2] / "migrations"


def _revision(connection: Connection) -> str | None:
    tables = inspect(connection).get_table_names()
    revision: str | None = connection.scalar(_REVISION) if _VERSIONS.name in tables else None
    if revision is not None:
        _refuse_unknown(revision)
    elif taken := sorted(metadata.tables.keys() & tables):
        raise Conflict(f"this database is in other use: it has a table {taken[0]!r} of its own")
    return revision


def _refuse_unknown(revision: str) -> None:
    if revision not in REVISIONS:
        raise NewerDatabase(
            f"this database has schema {revision!r}, from a newer release of canon-index; "
            f"this one knows up to {REVISIONS[-1]!r}. Upgrade canon-index: nothing was changed"
        )


def _upgrade(connection: Connection) -> None:
    from alembic import command, config

    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding not in ("UTF8", "SQL_ASCII"):  # the second stores any bytes as they come
            raise Conflict(f"this database's encoding is {encoding}: create one with UTF8")
    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(scripts()).replace("%", "%%"))
    command.upgrade(settings, "head")
