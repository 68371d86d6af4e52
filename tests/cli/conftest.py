import os
import uuid
from pathlib import Path

import pytest

from tests.api.server import running_server


@pytest.fixture(autouse=True)
def new_user(tmp_path, monkeypatch):
    """A directory with one small file, and none of the developer's own settings."""
    for name in list(os.environ):
        if name.startswith("CANON_") and not name.startswith("CANON_TEST_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("CANON_COMPUTE_WORKERS", "1")
    monkeypatch.chdir(tmp_path)
    Path("compounds.smi").write_text("CCO ethanol\nOCC alcohol\nCOC ether\n")


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    database = tmp_path_factory.mktemp("cli") / "canon.db"
    with running_server(f"sqlite:///{database}", compute_workers=1) as server:
        yield server.url


@pytest.fixture(params=["here", "on a server"])
def collection(request, new_user, monkeypatch):
    """The name of a new collection. The test runs once here and once against a server."""
    if request.param == "here":
        monkeypatch.setenv("CANON_DATABASE_URL", request.getfixturevalue("database_url"))
    else:
        monkeypatch.setenv("CANON_URL", request.getfixturevalue("url"))
    return uuid.uuid4().hex
