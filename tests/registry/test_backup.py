"""Copies of a database that is in use, and what makes a database unfit for use."""

import shutil
import sqlite3
import threading
from contextlib import closing
from itertools import count

import pytest
from sqlalchemy import event, make_url

from canon_core import InvalidInput
from canon_service.registry import Conflict, NotFound, Registry, Unavailable, backup
from tests import released
from tests.api.processes import eventually
from tests.registry.support import configure, dump, execute, load, numbered, register, verify


def structures_in_copy(file):
    """How many a copy of the main file alone holds."""
    with closing(sqlite3.connect(shutil.copy(file, file.with_name("copy.db")))) as connection:
        try:
            return connection.execute("SELECT count(*) FROM structures").fetchone()[0]
        except sqlite3.DatabaseError:
            return None


def test_the_main_file_catches_up_when_writing_pauses_and_when_a_command_ends(tmp_path):
    file = tmp_path / "canon.db"
    with Registry(f"sqlite:///{file}") as server:
        with server.snapshot(configure(server).name):  # a reader holds the first checkpoint back
            register(server, numbered(1))
        eventually(lambda: structures_in_copy(file) == 1, 10)
        with Registry(f"sqlite:///{file}") as command:
            register(command, numbered(2))
        assert structures_in_copy(file) == 2


def test_no_connection_can_commit_during_a_checkpoint(tmp_path, monkeypatch):
    """That is what the WAL-reset bug needs. A long log is checkpointed without a pause too."""
    monkeypatch.setattr("canon_service.registry.storage.sqlite._LOG_BYTES", 10_000)
    file, locked = tmp_path / "canon.db", []

    def try_to_write(statement):
        if "wal_checkpoint" in statement:
            with closing(sqlite3.connect(file, timeout=0)) as other:
                try:
                    other.execute("BEGIN IMMEDIATE")
                    locked.append(False)
                except sqlite3.OperationalError:
                    locked.append(True)

    with Registry(f"sqlite:///{file}") as registry:
        registry.close()  # so that every connection is new, and traced
        engine = registry._database.engine
        event.listen(engine, "connect", lambda new, _: new.set_trace_callback(try_to_write))
        for number in range(5):
            register(registry, numbered(number))
        assert len(locked) >= 4
        assert execute(registry, "PRAGMA wal_autocheckpoint") == [(0,)]
    assert all(locked)


@pytest.mark.database
def test_a_backup_is_whole_though_writes_go_on(registry, database_url, tmp_path):
    configure(registry, levels=["topology"])
    load(registry, map(numbered, range(300)))
    registry.changes.delete_structure("c", 1)
    _, secret = registry.keys.create("loader", "register", ["c"])
    done = threading.Event()

    def write():
        for number in count(300):
            register(registry, numbered(number))
            if done.is_set():
                return

    writer = threading.Thread(target=write)
    writer.start()
    try:
        backup.back_up(database_url, file := tmp_path / "back?up #1.db")
    finally:
        done.set()
        writer.join()
    assert [path.name for path in tmp_path.glob("*up*")] == [file.name]
    with Registry(f"sqlite:///{file.rename(tmp_path / 'plain.db')}") as copy:
        problems, summary = verify(copy)
        assert problems == [] and summary["structures"] >= 299
        assert copy.changes.history("c", 1) == registry.changes.history("c", 1)
        assert copy.keys.grant_of(secret) == registry.keys.grant_of(secret)


@pytest.mark.database
def test_a_backup_restores_into_an_empty_database_only(database_url, tmp_path):
    source, file = f"sqlite:///{tmp_path / 'source.db'}", tmp_path / "backup.db"
    with Registry(source) as original:
        register(original, numbered(1), "a\0b")
        backup.back_up(source, file)
        backup.restore(file, database_url)
        with Registry(database_url) as restored:
            assert dump(restored) == dump(original)
            assert register(restored, numbered(1), collection="next").id == 1
    with pytest.raises(Conflict, match="already holds"):
        backup.restore(file, database_url)


@pytest.mark.database
def test_a_released_database_is_backed_up_as_it_is_and_keeps_every_row(database_url, tmp_path):
    def rows(file, columns=None):
        with closing(sqlite3.connect(file)) as connection:
            tables = ("collections", "structures", "submissions", "level_keys", "api_keys")
            cursors = {table: connection.execute(f"SELECT * FROM {table}") for table in tables}
            columns = columns or {table: len(cursors[table].description) for table in tables}
            (revision,) = connection.execute("SELECT * FROM alembic_version").fetchone()
            return revision, columns, {t: {row[: columns[t]] for row in cursors[t]} for t in tables}

    released.install(database_url)
    backup.back_up(database_url, tmp_path / "before.db")
    with Registry(database_url) as registry:
        assert verify(registry, "compounds")[0] == []
        assert (
            registry.duplicates("compounds").items
            and registry.changes.history("compounds").items == []
        )
    backup.back_up(database_url, tmp_path / "after.db")
    revision, columns, before = rows(tmp_path / "before.db")
    assert revision == "0001" and before["submissions"]
    assert rows(tmp_path / "after.db", columns)[2] == before


def test_a_backup_destroys_no_file(tmp_path):
    file, other = tmp_path / "canon.db", tmp_path / "other"
    other.write_text("mine")
    with pytest.raises(NotFound):
        backup.back_up(f"sqlite:///{file}", other)
    with Registry(url := f"sqlite:///{file}"):
        with pytest.raises(Conflict, match="--overwrite"):
            backup.back_up(url, other)
        for own in file, tmp_path / "canon.db-wal":
            with pytest.raises(InvalidInput, match="the database itself"):
                backup.back_up(url, own, overwrite=True)
        with pytest.raises(InvalidInput, match="cannot be written"):
            backup.back_up(url, tmp_path / "missing" / "file")
    assert other.read_text() == "mine"


@pytest.mark.database
def test_a_database_that_only_reads_is_not_ready(registry, database_url):
    register(registry, numbered(1))
    with registry._database.writing("c"):
        registry.ping()  # a lock is no fault
    option = {"mode": "ro", "uri": "true"}
    url = make_url(database_url)
    if registry.embedded:
        url = url.set(database=f"file:{url.database}")
    else:
        option = {"options": "-c default_transaction_read_only=on"}
    with Registry(url.update_query_dict(option).render_as_string(False)) as reader:
        assert reader.collection("c").count == 1
        with pytest.raises(Unavailable, match=r"read-?only"):
            reader.ping()


@pytest.mark.database
@pytest.mark.parametrize("revision", ["ae1027a6acf", "0001", "0042", None])
def test_another_applications_database_is_named_as_such(registry, database_url, revision):
    for table in "structures", "submissions":
        execute(registry, f"ALTER TABLE {table} RENAME TO their_{table}")
    execute(registry, "DELETE FROM alembic_version")
    if revision:
        execute(registry, "INSERT INTO alembic_version VALUES (:revision)", revision=revision)
    with pytest.raises(Conflict, match="another application"):
        Registry(database_url)
