"""Work on a file ends when its client leaves, and when the server is told to stop."""

import bz2
import gzip
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from tests.api.processes import eventually
from tests.api.samples import SQUARE
from tests.api.server import running_server
from tests.api.test_isolation import open_request

# Members follow one another, so these are 8 GB of blank lines, in which no record ever comes.
BLANK_GZIP = gzip.compress(b"\n" * 4_000_000) * 2000
BLANK_BZIP2 = bz2.compress(b" \n" * 100_000) * 40_000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """With one place for a file, the next is taken only once the work on the last has ended."""
    url = f"sqlite:///{tmp_path_factory.mktemp('stopping') / 'canon.db'}"
    settings = {"max_streams": 1, "drain_timeout": 1, "max_file_bytes": "100GiB"}
    with running_server(url, compute_workers=1, **settings) as server:
        server.client.post("/v2/collections/c/graphs", json={"graph": SQUARE})
        yield server


@contextmanager
def being_read(server, path, body):
    """A request whose file the server has begun to read. Its client leaves at the end of the block.

    The place is freed a moment after the last answer has gone, so a busy server is asked again.
    """

    def accepted():
        request.close()
        opened = open_request(server, path, b"", len(body), "Expect: 100-continue")
        connection = request.enter_context(opened)
        status = connection.recv(100).split()[1]
        assert status in (b"100", b"503")
        return status == b"100" and connection

    with ExitStack() as request:
        eventually(accepted, seconds=10).sendall(body)
        process = psutil.Process(server.process.pid)
        start = process.cpu_times().user
        eventually(lambda: process.cpu_times().user > start + 0.2)
        yield


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("deduplicate?format=smiles", BLANK_GZIP),
        ("deduplicate?format=csv&output=keyed", BLANK_BZIP2),
        ("collections/c/import?format=ndjson", BLANK_GZIP),
        ("collections/c/bulk-lookup?format=graph6", BLANK_BZIP2),
    ],
    ids=["report", "file back", "import", "lookup"],
)
def test_reading_stops_when_the_client_leaves(server, route, body):
    with being_read(server, f"/v2/{route}", body):
        pass
    eventually(lambda: server.client.post("/v2/collections/c/verify").is_success, seconds=10)


def test_reading_stops_once_the_server_has_drained(server):
    with being_read(server, "/v2/deduplicate?format=smiles", BLANK_GZIP):
        server.process.terminate()
        assert server.process.wait(10) == 0
