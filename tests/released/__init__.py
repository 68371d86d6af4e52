"""What release 0.1.0 wrote: a database of each kind, and the export of each collection in them.

Never write these files again with a later version. The SQLite file is as the release left it. The
PostgreSQL one is a `pg_dump` of a database into which the release imported the three exports.
"""

import gzip
from pathlib import Path

from sqlalchemy import make_url

FOLDER = Path(__file__).parent
COLLECTIONS = ("compounds", "motifs", "networks")


def export_of(collection):
    return (FOLDER / f"{collection}.ndjson").read_bytes()


def install(database_url):
    """Make an empty database the one that the release wrote."""
    url = make_url(database_url)
    if url.get_backend_name() == "sqlite":
        Path(url.database).write_bytes(gzip.decompress((FOLDER / "sqlite.db.gz").read_bytes()))
        return
    import psycopg

    with psycopg.connect(database_url) as connection:
        connection.execute(gzip.decompress((FOLDER / "postgresql.sql.gz").read_bytes()))
