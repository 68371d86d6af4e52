"""A real server is killed, stopped, or loses its database; nothing it acknowledged is lost."""

import json
import os
import resource
import signal
from contextlib import suppress
from itertools import count

import httpx
import pytest

from canon_service.registry import Registry
from tests.api.processes import eventually
from tests.api.server import running_server
from tests.durability.postgres import private_postgres, programs
from tests.registry.support import load, ndjson, numbered, verify

RECORDS = 3000
# The report of these long names overfills the sockets, so it cannot end before the signal.
FILE = ndjson({"graph": numbered(i // 2), "name": f"{i:04000}"} for i in range(RECORDS))


def import_and_signal(server, number):
    """The lines that arrive from an import whose server gets a signal after the first."""
    lines = []
    request = server.client.stream("POST", "/v1/collections/c/import?format=ndjson", content=FILE)
    with suppress(httpx.TransportError), request as response:
        for line in response.iter_lines():
            lines.append(json.loads(line))
            if len(lines) == 1:
                server.process.send_signal(number)
    server.process.wait(60)
    return lines


@pytest.mark.database
def test_sigkill_loses_nothing_acknowledged_and_a_second_run_doubles_nothing(database_url):
    with running_server(database_url) as server:
        acknowledged = import_and_signal(server, signal.SIGKILL)
    assert 0 < len(acknowledged) < RECORDS
    with Registry(database_url) as registry:
        held = {match.id: match for match in registry.structures("c", limit=RECORDS).items}
        assert all(line["name"] in held[line["id"]].names for line in acknowledged)
        lines, summary = load(registry, FILE)
        assert summary["new"] == RECORDS // 2 - len(held)
        assert [line["id"] for line in lines] == [i // 2 + 1 for i in range(RECORDS)]
        totals = {"structures": RECORDS // 2, "submissions": RECORDS, "problems": 0}
        assert verify(registry)[1] == totals


def test_sigterm_lets_an_import_finish(database_url):
    with running_server(database_url, drain_timeout=120) as server:
        *_, last = import_and_signal(server, signal.SIGTERM)
    assert last["summary"]["new"] == last["summary"]["duplicates"] == RECORDS // 2


class Writer:
    """Registers ever new graphs, and remembers which were acknowledged."""

    def __init__(self, client):
        self.client, self.numbers, self.acknowledged = client, count(), []

    def write(self, padding=0):
        graph = numbered(next(self.numbers))
        body = {"graph": graph, "metadata": {"padding": os.urandom(padding).hex()}}
        answer = self.client.post("/v1/collections/c/graphs", json=body)
        if answer.status_code == 201:
            self.acknowledged.append(graph)
        else:
            assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")
            assert "Retry-After" in answer.headers
        return answer.status_code == 201

    def look_up(self, graph):
        return self.client.post("/v1/collections/c/lookup", json={"graph": graph})

    def lost_nothing(self):
        return all(self.look_up(graph).json()["found"] for graph in self.acknowledged)


def test_a_full_disk_under_sqlite_gives_503_and_then_recovery(tmp_path):
    url = f"sqlite:///{tmp_path / 'canon.db'}"
    with running_server(url) as server:
        writer = Writer(server.client)
        assert writer.write()
        limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (400_000, limits[1]))
        eventually(lambda: not writer.write())
        assert writer.lost_nothing()
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
        assert writer.write()
    with Registry(url) as registry:
        stored = len(writer.acknowledged)
        assert verify(registry)[1] == {"structures": stored, "submissions": stored, "problems": 0}


@pytest.mark.database
@pytest.mark.skipif(
    not (os.environ.get("CANON_TEST_POSTGRES_URL") and programs()),
    reason="runs with the PostgreSQL tests, where its programs are installed",
)
def test_a_postgresql_crash_or_full_disk_gives_503_and_then_recovery():
    with private_postgres() as postgres, running_server(postgres.url) as server:
        writer = Writer(server.client)
        assert writer.write() and writer.lost_nothing()
        postgres.crash()
        assert not writer.write()
        assert writer.look_up(numbered(0)).status_code == 503
        assert server.client.get("/ready").status_code == 503
        assert server.client.get("/health").status_code == 200
        postgres.start()
        assert writer.lost_nothing() and writer.write()

        postgres.crash()
        postgres.start(file_bytes=12 << 20)
        assert writer.lost_nothing()  # the connections that died unnoticed are replaced unnoticed
        eventually(lambda: not writer.write(padding=250_000))
        postgres.crash()
        postgres.start()
        assert writer.write() and writer.lost_nothing()
        with Registry(postgres.url) as registry:
            assert verify(registry)[0] == []
