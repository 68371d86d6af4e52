"""Bring a database up to this release's schema, once, however many processes start together."""

from pathlib import Path

from sqlalchemy import Connection, column, inspect, select, table

from canon_service.registry.errors import Conflict, NewerDatabase
from canon_service.registry.indexing import texts
from canon_service.registry.storage.database import Database
from canon_service.registry.storage.schema import metadata

# Every migration, the oldest first. Knowing them here spares most starts the import of Alembic.
REVISIONS = ("0001", "0002", "0003")
_FIRST_WITH_TEXT_INDEXES = "0003"
SCHEMA_LOCK = "the schema"

_FIRST_TABLES = {"collections", "structures", "submissions", "level_keys", "api_keys"}
_VERSIONS = table("alembic_version", column("version_num"))
_REVISION = select(_VERSIONS.c.version_num)


def migrate(database: Database) -> bool:
    """Returns whether the database was empty.

    Having written nothing, it raises NewerDatabase if a later release has been here, and Conflict
    if the database is another application's.
    """
    with database.reading() as connection:
        revision = revision_of(connection)
    database.take_into_use()
    if revision != REVISIONS[-1]:
        with database.writing(SCHEMA_LOCK) as connection:
            if (revision := revision_of(connection)) != REVISIONS[-1]:
                upgrade(connection, REVISIONS[-1])
                if revision is not None and revision < _FIRST_WITH_TEXT_INDEXES:
                    texts.fill(connection)
    return revision is None


def check(database: Database) -> None:
    """Raises unless the database reads and writes, and no later release has migrated it."""
    for (revision,) in database.fetch(_REVISION, {}):
        _refuse_unknown(revision)
    database.check_writable()


def scripts() -> Path:
    """The migrations: inside this package in a wheel, at the root of a checkout."""
    here = Path(__file__).resolve().parent
    return here / "migrations" if (here / "migrations").is_dir() else here.parents[2] / "migrations"


def revision_of(connection: Connection) -> str | None:
    """The revision of our schema in a database, or None if it is free for one."""
    tables = set(inspect(connection).get_table_names())
    if _VERSIONS.name not in tables:
        if taken := sorted(metadata.tables.keys() & tables):
            raise Conflict(f"this database is in other use: it has a table {taken[0]!r} of its own")
        return None
    revision = str(connection.scalar(_REVISION))
    # Many applications keep their revision in a table of this name, and some number them as we do.
    only_a_later_number = len(tables) == 1 and revision.isdigit() and revision > REVISIONS[-1]
    if not (tables >= _FIRST_TABLES or only_a_later_number):
        raise Conflict(
            f"this database is in other use: its table {_VERSIONS.name!r} is another "
            "application's. Give canon-index a database of its own: nothing was changed"
        )
    _refuse_unknown(revision)
    return revision


def _refuse_unknown(revision: str) -> None:
    if revision not in REVISIONS:
        raise NewerDatabase(
            f"this database has schema {revision!r}, from a newer release of canon-index; "
            f"this one knows up to {REVISIONS[-1]!r}. Upgrade canon-index: nothing was changed"
        )


def upgrade(connection: Connection, revision: str) -> None:
    from alembic import command, config

    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding not in ("UTF8", "SQL_ASCII"):  # the second stores any bytes as they come
            raise Conflict(f"this database's encoding is {encoding}: create one with UTF8")
    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(scripts()).replace("%", "%%"))
    command.upgrade(settings, revision)
