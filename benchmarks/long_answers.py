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
from canon_service.operations import keying
from canon_service.registry import Import, Registry
from tests.api.server import running_server

SIZES = (10_000, 100_000)
BATCH, REPEATS, LINES = 10_000, 15, 20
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
    times: list[list[object]] = []
    memory: list[list[object]] = []
    for kind in DATABASES:
        with empty_database(kind) as url:
            _fill(url)
            with running_server(url, compute_workers=1) as server:
                memory.append([kind, *_memory_grown(server.client, server.process.pid)])
                times += ([kind, *_timed(server.client, *question)] for question in QUESTIONS)
    few, many = (f"{size:,}" for size in SIZES)
    columns = [f"/v2, {few} (ms)", f"/v2, {many} (ms)", "Ratio", f"/v1, {many} (ms)"]
    yield Table(
        "Long answers (target: a ratio near 1)",
        ["Database", "Request", *columns, "Slowest /health meanwhile (ms)"],
        times,
    )
    yield Table(
        f"The server's added peak memory in a bulk-lookup of {LINES} lines, {many} matches each",
        ["Database", "/v2 (MB)", "/v1 (MB)"],
        memory,
    )


def _fill(url: str) -> None:
    """The structures of `alike` are made up: only their key at the level is that of GRAPH."""
    chance = random.Random(0)
    with Registry(url) as registry:
        for name, size in ((name, size) for name in ("same", "alike") for size in SIZES):
            registry.configure(f"{name}{size}", partial(replace, levels=("exact", "topology")))
            plan, whole = registry.plan(f"{name}{size}"), Import()
            keyed = keying.key_to_store(keying.read_submission(json.dumps(GRAPH), plan), plan)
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


def _timed(
    client: httpx.Client, title: str, name: str, method: str, route: str, body: object
) -> list[object]:
    paged = [_asking(client, "v2", f"{name}{size}", method, route, body) for size in SIZES]
    few, many = map(min, zip(*([ask() for ask in paged] for _ in range(REPEATS)), strict=True))
    waits = [0.0]
    with ThreadPoolExecutor(1) as thread:
        whole = thread.submit(_asking(client, "v1", f"{name}{SIZES[-1]}", method, route, body))
        while not whole.done():
            waits.append(client.get("/health").elapsed.total_seconds() * 1000)
            time.sleep(0.01)
    return [title, few, many, many / few, whole.result(), max(waits)]


def _memory_grown(client: httpx.Client, pid: int) -> Iterator[float]:
    def peak() -> float:
        return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1000

    _asking(client, "v2", f"same{SIZES[0]}", *QUESTIONS[-1][2:])()  # loads what any upload needs
    start = peak()
    for prefix in "v2", "v1":
        _asking(client, prefix, f"alike{SIZES[-1]}", *QUESTIONS[-1][2:])()
        yield peak() - start
