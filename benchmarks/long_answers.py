"""A structure with very many submissions, and a level with as many matches, on a real server."""

import json
import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import httpx
from msgspec.structs import replace

from benchmarks.corpus import DATABASES, empty_database
from benchmarks.harness import Table
from canon_service.operations import keying, submissions
from canon_service.registry import Import, Registry
from tests.api.server import running_server

SIZES = (10_000, 100_000)
BATCH, REPEATS, LINES = 10_000, 9, 20
GRAPH = {"edges": [[0, 1], [1, 2]]}
FILE = (json.dumps(GRAPH) + "\n").encode() * LINES

# What is asked, of which collection: `same` holds one structure, and `alike` one shape.
QUESTIONS = (
    ("Lookup", "same", "POST", "lookup", {"graph": GRAPH}),
    ("`graphs?limit=1`", "same", "GET", "graphs?limit=1", None),
    ("The structure", "same", "GET", "graphs/1", None),
    ("Lookup at the level", "alike", "POST", "lookup", {"graph": GRAPH, "level": "topology"}),
    ("Duplicates at the level", "alike", "GET", "duplicates?level=topology", None),
    (f"`bulk-lookup` of {LINES} lines", "alike", "POST", "bulk-lookup?level=topology", FILE),
)


def run() -> Iterator[Table]:
    rows: list[list[object]] = []
    for kind in DATABASES:
        with empty_database(kind) as url:
            _fill(url)
            with running_server(url, compute_workers=1) as server:
                measure = partial(_measured, server.client, server.process.pid)
                rows += ([kind, *measure(*question)] for question in QUESTIONS)
    few, many = (f"{size:,}" for size in SIZES)
    paged = [f"/v2, {few} (ms)", f"/v2, {many} (ms)", "Ratio", "/v2 (MB)"]
    whole = [f"/v1, {many} (ms)", "/v1 (MB)", "Slowest /health meanwhile (ms)"]
    yield Table(
        "Long answers (target: a ratio near 1)", ["Database", "Request", *paged, *whole], rows
    )


def _fill(url: str) -> None:
    """The structures of `alike` are made up: only their key at the level is that of GRAPH."""
    chance = random.Random(0)
    with Registry(url) as registry:
        for name, size in ((name, size) for name in ("same", "alike") for size in SIZES):
            registry.configure(f"{name}{size}", partial(replace, levels=("exact", "topology")))
            plan, whole = registry.plan(f"{name}{size}"), Import()
            keyed = keying.key_to_store(submissions.read_submission(json.dumps(GRAPH), plan), plan)
            for start in range(0, size, BATCH):
                batch = []
                for number in range(start, start + BATCH):
                    noise = chance.randbytes(32)
                    keys = keyed.keys if name == "same" else (b"\x01" + noise, keyed.keys[1])
                    batch.append(replace(keyed, keys=keys, name=f"lot {number}", fingerprint=noise))
                registry.store(plan, batch, run=whole)


def _asking(
    client: httpx.Client, prefix: str, collection: str, method: str, route: str, body: object
) -> Callable[[], float]:
    """A function that sends the request, and returns the milliseconds until all of its answer."""
    content = body if isinstance(body, bytes | None) else json.dumps(body).encode()

    def ask() -> float:
        start = time.perf_counter()
        path = f"/{prefix}/collections/{collection}/{route}"
        with client.stream(method, path, content=content) as response:
            for _ in response.raise_for_status().iter_raw():
                pass
        return (time.perf_counter() - start) * 1000

    return ask


def _measured(
    client: httpx.Client, pid: int, title: str, name: str, method: str, route: str, body: object
) -> list[object]:
    paged = [_asking(client, "v2", f"{name}{size}", method, route, body) for size in SIZES]
    paged[0]()  # loads what the route needs
    grown = _watching_memory(pid)
    few, many = map(min, zip(*([ask() for ask in paged] for _ in range(REPEATS)), strict=True))
    row: list[object] = [title, few, many, many / few, grown()]
    waits, grown = [0.0], _watching_memory(pid)
    with ThreadPoolExecutor(1) as thread:
        whole = thread.submit(_asking(client, "v1", f"{name}{SIZES[-1]}", method, route, body))
        while not whole.done():
            waits.append(client.get("/health").elapsed.total_seconds() * 1000)
            time.sleep(0.05)
    return [*row, whole.result(), grown(), max(waits)]


def _watching_memory(pid: int) -> Callable[[], int]:
    """A function that gives the megabytes by which a process has grown at its peak since now."""

    def peak() -> int:
        return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0])

    Path(f"/proc/{pid}/clear_refs").write_text("5")  # resets the peak
    start = peak()
    return lambda: (peak() - start) // 1000
