"""Fixtures that every area shares."""

import os
import uuid
from contextlib import contextmanager

import pytest
from sqlalchemy import create_engine, make_url, text


@contextmanager
def fresh_database(folder):
    """A fresh database: a SQLite file, or PostgreSQL if CANON_TEST_POSTGRES_URL names a server."""
    server = os.environ.get("CANON_TEST_POSTGRES_URL")
    if not server:
        yield f"sqlite:///{folder / 'canon.db'}"
        return
    url = make_url(server)
    name = f"canon_test_{uuid.uuid4().hex}"
    engine = create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.execute(text(f"CREATE DATABASE {name}"))
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))
    engine.dispose()


@pytest.fixture
def database_url(tmp_path):
    with fresh_database(tmp_path) as url:
        yield url


@pytest.fixture
def registry(database_url):
    from canon_service.registry import Registry

    with Registry(database_url) as opened:
        yield opened
