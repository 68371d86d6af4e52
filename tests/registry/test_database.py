import sqlite3
from contextlib import closing
from hashlib import sha256

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from canon_core import InvalidInput, Unsupported
from canon_service.registry import Conflict, NewerDatabase, NotFound, Registry, Unavailable, migrate
from canon_service.registry.storage import schema
from canon_service.stored import fingerprint
from tests.durability.postgres import private_postgres, programs
from tests.registry.support import execute, numbered, register


@pytest.mark.database
@pytest.mark.filterwarnings("ignore:.*expression-based")
def test_the_migrations_build_the_schema_that_the_code_uses(registry):
    with registry._database.reading() as connection:
        # Each database has its own kind of trigram index, which the code does not declare.
        declared = {"include_name": lambda name, *_: not str(name).startswith("name_trigrams")}
        context = MigrationContext.configure(connection, opts=declared)
        assert compare_metadata(context, schema.metadata) == []
    scripts = ScriptDirectory(str(migrate.scripts())).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == migrate.REVISIONS


@pytest.mark.database
def test_a_database_from_a_newer_release_is_refused(registry, database_url):
    execute(registry, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(NewerDatabase, match="9999"):
        Registry(database_url)
    with pytest.raises(NewerDatabase):
        registry.ping()
    assert execute(registry, "SELECT * FROM alembic_version") == [("9999",)]


@pytest.mark.parametrize(
    ("script", "error"),
    [
        ("CREATE TABLE alembic_version AS SELECT '9999' AS version_num", NewerDatabase),
        ("CREATE TABLE collections (stamp)", Conflict),
    ],
)
def test_a_refused_file_keeps_every_byte(tmp_path, script, error):
    file = tmp_path / "other.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(script)
    before = file.read_bytes()
    with pytest.raises(error):
        Registry(f"sqlite:///{file}")
    assert file.read_bytes() == before


@pytest.mark.database
def test_a_collection_of_an_unknown_scheme_takes_no_keys_of_this_one(registry):
    register(registry, numbered(1))
    execute(registry, "UPDATE collections SET schemes = :newer", newer='{"graph":"g2"}')
    with pytest.raises(NewerDatabase, match="g2"):
        register(registry, numbered(2))


@pytest.mark.parametrize("url", ["canon.db", "sqlite://", "sqlite://x.db", "mysql://u:secret@h/d"])
def test_a_url_that_cannot_work_says_what_would(url):
    with pytest.raises(InvalidInput, match="sqlite:///") as raised:
        Registry(url)
    assert "secret" not in str(raised.value)


def test_a_sqlite_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(Unsupported, match=r"needs 3\.35"):
        Registry(f"sqlite:///{tmp_path / 'canon.db'}")


def test_a_file_that_cannot_be_opened_is_named(tmp_path):
    (tmp_path / "notes.txt").write_text("These are not the tables you are looking for.\n" * 9)
    for name in ("notes.txt", "missing/canon.db"):
        with pytest.raises(Unavailable, match=name):
            Registry(f"sqlite:///{tmp_path / name}")


def test_the_fingerprint_is_as_documented():
    # printf '["n",{"a":1,"b":2}]{"edges":[]}' | sha256sum
    expected = "dfbf19e2835380d3f6cb90ccb977fb91"
    assert fingerprint(b'{"edges":[]}', "n", {"b": 2, "a": 1}).hex() == expected
    # Stored fingerprints must outlive any change in how the JSON library spells a value.
    spelled = '["\\"\\n\\u001f/é",{"x":[1.0,0.1,1e16,1e-7,1000000000000000000000]}]{}'.encode()
    metadata = {"x": [1.0, 0.1, 1e16, 1e-7, 10**21]}
    assert fingerprint(b"{}", '"\n\x1f/é', metadata) == sha256(spelled).digest()[:16]


@pytest.mark.database
def test_api_keys_are_stored_hashed_and_can_be_revoked(registry):
    keys = registry.keys
    assert not keys.in_use()
    (reader, read_secret), (writer, write_secret) = (keys.create(s, s) for s in ("read", "write"))
    secrets = [read_secret, write_secret, read_secret[:-1], "\0\udcff"]
    assert [grant and grant.scope for grant in map(keys.grant_of, secrets)] == [
        "read",
        "write",
        None,
        None,
    ]
    assert read_secret[-20:] not in repr(execute(registry, "SELECT * FROM api_keys"))
    for key in (reader, writer):
        keys.revoke(key.id)
    assert keys.grant_of(write_secret) is None
    assert keys.in_use()
    assert [(k.name, bool(k.revoked_at)) for k in keys.list()] == [("read", True), ("write", True)]
    with pytest.raises(NotFound):
        keys.revoke("unknown")
    with pytest.raises(InvalidInput):
        keys.create("x", "admin")


def test_a_writer_gives_up_on_a_lock_that_another_thread_keeps(tmp_path, monkeypatch):
    with Registry(f"sqlite:///{tmp_path / 'canon.db'}") as registry:
        monkeypatch.setattr("canon_service.registry.storage.database.PATIENCE", 0.01)
        with registry._database.writing("c"), pytest.raises(Unavailable, match="locked"):
            register(registry, numbered(1))
        assert register(registry, numbered(1)).id == 1


@pytest.mark.skipif(not programs(), reason="needs PostgreSQL")
def test_a_long_name_is_found_where_postgresql_counts_bytes():
    names = ["é" * 100, "é" * 100 + "x", "é" * 200]
    with private_postgres(encoding="SQL_ASCII") as server, Registry(server.url) as registry:
        ids = [register(registry, numbered(i), name).id for i, name in enumerate(names)]
        for id, name in zip(ids, names, strict=True):
            assert [match.id for match in registry.structures("c", name=name).items] == [id]
