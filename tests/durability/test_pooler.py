"""Behind PgBouncer in transaction mode, where clients take turns in one session."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from sqlalchemy import make_url

from canon_service.registry import Registry
from tests.api.processes import eventually
from tests.durability.postgres import USER, free_port
from tests.registry.support import dump, load, look_up, numbered, register

PROGRAM = shutil.which("pgbouncer", path=os.environ["PATH"] + ":/usr/sbin")

pytestmark = [
    pytest.mark.database,
    pytest.mark.skipif(
        not (PROGRAM and os.environ.get("CANON_TEST_POSTGRES_URL")),
        reason="runs with the PostgreSQL tests, where pgbouncer is installed",
    ),
]


@contextmanager
def pooler(database_url):
    """The URL of a pooler with one session, and a connection of another client to it."""
    import psycopg

    url, port = make_url(database_url), free_port()
    pooled = url.set(host="127.0.0.1", port=port).render_as_string(False)
    password = f"password={url.password}" if url.password else ""

    def connect():
        with suppress(psycopg.OperationalError):
            return psycopg.connect(pooled, autocommit=True, prepare_threshold=None)

    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        settings = Path(folder, "pgbouncer.ini")
        settings.write_text(
            f"[databases]\n* = host={url.host} port={url.port or 5432} user={url.username} "
            f"{password}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n"
            "unix_socket_dir =\nauth_type = any\npool_mode = transaction\ndefault_pool_size = 1\n"
        )
        with subprocess.Popen([PROGRAM, "-q", settings], user=USER) as process:
            try:
                with eventually(connect, 10) as other:
                    yield pooled, other
            finally:
                process.terminate()


def test_everything_works_and_nothing_is_left_in_the_shared_session(database_url):
    changed = (
        "SELECT name FROM pg_settings WHERE source = 'session'"
        " AND name NOT IN ('application_name', 'client_encoding')"  # the pooler keeps these apart
    )
    with pooler(database_url) as (url, other), Registry(url) as registry:
        for number in range(8):  # the driver would prepare a statement at its sixth use
            register(registry, numbered(number))
            assert [match.id for match in look_up(registry, numbered(number))] == [number + 1]
        assert load(registry, dump(registry), "copy")[1]["new"] == 8
        registry.ping()
        assert other.execute(changed).fetchall() == []
        assert other.execute("SELECT * FROM pg_prepared_statements").fetchall() == []
        with registry._database.writing("c") as connection:
            assert connection.exec_driver_sql("SHOW lock_timeout").scalar() == "30s"
