"""One request cannot hurt the others."""

import gzip
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import pytest

from canon_core import Molecule, canonize, engine
from tests.api.processes import eventually, is_running
from tests.api.samples import SQUARE, answer, lines, problem, smiles
from tests.api.server import running_server

LIMITS = {"max_body_bytes": "1MiB", "max_file_bytes": "2MiB", "max_vertices": 20_000}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One worker in each lane, and no queue."""
    url = f"sqlite:///{tmp_path_factory.mktemp('isolation') / 'canon.db'}"
    settings = {"compute_workers": 1, "max_queue": 0, "idle_timeout": 3}
    with running_server(url, **settings, **LIMITS) as server:
        yield server


@contextmanager
def open_request(server, path, body, length=None, header="Accept: */*"):
    """A request whose client leaves at the end of the block."""
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length or len(body)}"
    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port), 60) as connection:
        connection.sendall(f"{head}\r\n{header}\r\n\r\n".encode() + body)
        yield connection


def watch_workers(server):
    """Once both lanes are idle, a function that waits for a worker to get busy and returns it."""
    for body in {"graph": smiles("C[C@H](N)O |&1:1|")}, {"graph": SQUARE, "padding": " " * 300_000}:
        eventually(lambda body=body: server.client.post("/v1/canonical", json=body).is_success)
    workers = psutil.Process(server.process.pid).children()
    idle = {worker: worker.cpu_times().user for worker in workers}
    return lambda: eventually(lambda: [w for w in idle if w.cpu_times().user > idle[w] + 0.2])[0]


def long_request(timeout):
    """Minutes of work for /v1/fragments, and large enough to go straight to the long lane."""
    edges = [[v, v + 1, v] for v in range(19_000)]
    return json.dumps({"graph": {"edges": edges}, "radius": 3000, "timeout": timeout}).encode()


def test_a_search_that_runs_out_of_time_says_so(server):
    response = server.client.post("/v1/fragments", content=long_request(0.05))
    assert "0.05 s" in problem(response, 422, "budget_exceeded")


def test_running_out_of_time_is_never_taken_for_different_or_not_found(server):
    client, ring = server.client, {"edges": [[v, (v + 1) % 500] for v in range(500)]}
    answer(client.post("/v1/collections/c/graphs", json={"graph": SQUARE}), 201)
    for path, body in [
        ("isomorphism", {"a": ring, "b": ring}),
        ("search", {"graph": ring}),
        ("collections/c/lookup", {"graph": ring}),
        ("collections/c/graphs", {"graph": ring}),
    ]:
        problem(client.post(f"/v1/{path}?timeout=1e-9", json=body), 422, "budget_exceeded")
    line, last = lines(client.post("/v1/collections/c/bulk-lookup?timeout=1e-9", json=ring))
    assert (line["error"]["code"], last["summary"]["missing"]) == ("budget_exceeded", 0)
    assert answer(client.get("/v1/collections/c"))["count"] == 1


def test_a_long_search_holds_up_no_small_job_and_ends_when_its_client_leaves(server):
    client, find = server.client, watch_workers(server)
    with open_request(server, "/v1/fragments", long_request(600)):
        worker = find()
        answer(client.post("/v1/canonical", json={"graph": SQUARE}))
        answer(client.post("/v1/canonical", json={"graph": smiles("CCO")}))
        refused = client.post("/v1/fragments", content=long_request(600))
        problem(refused, 503, "busy")
        assert int(refused.headers["retry-after"]) > 0
    eventually(lambda: not is_running(worker.pid))


def test_a_dead_worker_fails_its_own_request_and_is_replaced(server):
    client, padded = server.client, json.dumps({"graph": SQUARE}).ljust(300_000)
    find = watch_workers(server)
    with ThreadPoolExecutor() as threads:
        doomed = threads.submit(client.post, "/v1/fragments", content=long_request(600))
        find().kill()
        problem(doomed.result(), 422, "worker_died")
    answer(client.post("/v1/canonical", content=padded))


def test_a_body_that_is_too_large_is_refused_by_its_header_alone(server):
    for path in "/v1/canonical", "/v1/deduplicate":
        with open_request(server, path, b"", length=3 << 20) as connection:
            assert connection.recv(100).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize("connection", ["close", "keep-alive"])
def test_a_refusal_reaches_a_client_that_sends_everything_first(server, connection):
    body, header = bytes(32 << 20), f"Connection: {connection}"
    with open_request(server, "/v1/deduplicate", body, header=header) as sent:
        assert sent.recv(100).startswith(b"HTTP/1.1 413")


def test_a_body_that_never_comes_is_given_up(server):
    with open_request(server, "/v1/canonical", b"", length=100) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 408")


def test_the_size_limit_also_holds_without_a_length_and_after_decompression(server):
    chunked = server.client.post("/v1/canonical", content=iter([b" " * 100_000] * 11))
    problem(chunked, 413, "too_large")
    zipped = gzip.compress(b" " * (20 << 20))
    inflated = server.client.post(
        "/v1/canonical", content=zipped, headers={"Content-Encoding": "gzip"}
    )
    assert "1,048,576" in problem(inflated, 413, "too_large")


def test_a_few_bytes_cannot_declare_too_many_vertices(server):
    body = {"graph": {"format": "dimacs", "data": "p edge 999999999 0"}}
    assert "20,000" in problem(server.client.post("/v1/canonical", json=body), 413, "too_large")


def test_uploads_beyond_the_limit_wait_their_turn(database_url):
    """With a server of its own, since a place is freed a moment after its answer has gone."""

    def upload():
        return server.client.post("/v1/deduplicate?format=ndjson", content=json.dumps(SQUARE))

    with running_server(database_url, compute_workers=1, max_streams=1) as server:
        with open_request(server, "/v1/deduplicate", b"", 1000, "Expect: 100-continue") as first:
            assert first.recv(100).startswith(b"HTTP/1.1 100")
            problem(upload(), 503, "busy")
        accepted = eventually(lambda: (response := upload()).status_code != 503 and response)
        assert lines(accepted)[-1]["summary"]["new"] == 1


@pytest.mark.skipif(engine.NAME != "kernel", reason="the kernel is not built")
def test_only_ordinary_molecules_are_keyed_in_the_servers_own_process(tmp_path):
    def key(text, level):
        body = {"graph": smiles(text), "level": level}
        expected = canonize(Molecule.from_smiles(text), level).key
        assert answer(server.client.post("/v1/canonical", json=body))["key"] == expected

    with running_server(f"sqlite:///{tmp_path / 'canon.db'}") as server:
        process, alanine = psutil.Process(server.process.pid), {"graph": smiles("C[C@H](N)C(=O)O")}
        answer(server.client.post("/v1/collections/c/graphs", json=alanine), 201)
        assert answer(server.client.post("/v1/collections/c/lookup", json=alanine))["found"]
        key("CCO", "exact")
        assert "canon_worker_jobs_total{" not in server.client.get("/metrics").text
        key("CCN.OS(=O)(=O)c1ccccc1", "parent")
        key("C[C@H](N)O |&1:1|", "exact")
        assert "canon_worker_jobs_total{" in server.client.get("/metrics").text
        assert not any("rdkit" in mapped.path for mapped in process.memory_maps())
