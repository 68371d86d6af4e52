"""Fixtures that every area shares."""

import gc
import os
import shutil
import uuid
from contextlib import contextmanager

import pytest
from sqlalchemy import create_engine, make_url, text


def pytest_sessionstart():
    gc.set_threshold(50_000)  # the default seeks garbage among the imports again and again


@contextmanager
def fresh_database(folder, template=None):
    """A fresh database: a SQLite file, or PostgreSQL if CANON_TEST_POSTGRES_URL names a server.

    It is empty, or a copy of the database at the URL `template`.
    """
    original = template and make_url(template).database
    server = os.environ.get("CANON_TEST_POSTGRES_URL")
    if not server:
        if original:
            shutil.copy(original, folder / "canon.db")
        yield f"sqlite:///{folder / 'canon.db'}"
        return
    url = make_url(server)
    name = f"canon_test_{uuid.uuid4().hex}"
    engine = create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.execute(text(f"CREATE DATABASE {name} TEMPLATE {original or 'DEFAULT'}"))
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))
    engine.dispose()


@pytest.fixture(scope="session")
def migrated_url(tmp_path_factory):
    from canon_service.registry import Registry

    with fresh_database(tmp_path_factory.mktemp("migrated")) as url:
        Registry(url).close()
        yield url


@pytest.fixture
def empty_database_url(tmp_path):
    with fresh_database(tmp_path) as url:
        yield url


@pytest.fixture
def database_url(request, tmp_path):
    """An empty database; but one that is migrated already, for a test that takes `registry`."""
    migrated = "registry" in request.fixturenames
    template = request.getfixturevalue("migrated_url") if migrated else None
    with fresh_database(tmp_path, template) as url:
        yield url


@pytest.fixture
def registry(database_url):
    from canon_service.registry import Registry

    with Registry(database_url) as opened:
        yield opened
