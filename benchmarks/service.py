"""Requests a second over HTTP, beside a bare FastAPI route that only parses the same body.

Each server is one process, and wrk keeps 16 connections busy. Ours runs with its defaults, so
with its log and its metrics; the bare one writes no log.
"""

import gzip
import json
import random
import re
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx
from fastapi import FastAPI, Request

from benchmarks.harness import Skipped, Table, data
from canon_core import canonical_keys
from tests.api.server import Server, running_server

VERTICES, STORED, ROUNDS, SECONDS = 25, 10_000, 5, 2
COLUMNS = ["Route", "Requests a second", "Against the bare route", "Target"]

_POST_IN_TURN = """
local requests, sent = {}, 0
function init()
  for body in io.lines([[BODIES]]) do
    requests[#requests + 1] = wrk.format("POST", nil, {["Content-Type"] = "application/json"}, body)
  end
end
function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
"""

bare = FastAPI()


@bare.post("/parse")
async def parse(request: Request):
    await request.json()
    return {"ok": True}


def run() -> Iterable[Table]:
    if not shutil.which("wrk"):
        raise Skipped("wrk is not installed")
    with (
        TemporaryDirectory() as directory,
        running_server(f"sqlite:///{directory}/canon.db") as server,
        _bare_server() as bare_url,
    ):
        yield _graphs(server, f"{bare_url}/parse", Path(directory))
        yield _molecules(server, f"{bare_url}/parse", Path(directory))


def _graphs(server: Server, bare_url: str, directory: Path) -> Table:
    graphs = [_molecule_like(random.Random(seed)) for seed in range(STORED)]
    lines = "\n".join(map(json.dumps, graphs))
    server.client.post("/v1/collections/bench/import?format=ndjson", content=lines)
    bodies = [{"graph": graphs[STORED // 2]}]
    assert server.client.post("/v1/collections/bench/lookup", json=bodies[0]).json()["found"]
    routes = [
        ("`/v1/canonical`", "/v1/canonical", 0.5),
        (f"`lookup` among {STORED:,}, SQLite", "/v1/collections/bench/lookup", 0.3),
    ]
    title = f"HTTP, a labelled graph of {VERTICES} vertices, one worker, 16 connections"
    return Table(title, COLUMNS, _rows(server, bare_url, routes, _script(directory, bodies)))


def _molecules(server: Server, bare_url: str, directory: Path) -> Table:
    """Each round registers into a new collection, so no registration is a repeat."""
    with gzip.open(data("molecules/znp.50k.smi.gz"), "rt") as file:
        lines = list(file)
    keys = canonical_keys(lines, scheme=2, on_error=lambda error: None)
    smiles = [line.split()[0] for line, key in zip(lines, keys, strict=True) if key]
    routes = []
    for prefix in "v1", "v2":
        stored = f"/{prefix}/collections/{prefix}"
        server.client.post(f"{stored}/import?format=smiles", content="\n".join(smiles[:STORED]))
        routes += [
            (f"`/{prefix}` lookup among {STORED:,}, SQLite", f"{stored}/lookup", 0.4),
            (f"`/{prefix}` registration, SQLite", f"{stored}-ROUND/graphs", 0.2),
        ]
    bodies = [{"graph": {"format": "smiles", "data": text}} for text in smiles]
    title = "HTTP, another ZINC molecule in each request, one worker, 16 connections"
    return Table(title, COLUMNS, _rows(server, bare_url, routes, _script(directory, bodies)))


def _rows(
    server: Server, bare_url: str, routes: list[tuple[str, str, float]], script: Path
) -> list[list[object]]:
    """The routes take turns, so that whatever else the machine does falls on all alike."""
    urls = [bare_url, *(server.url + path for _, path, _ in routes)]
    rounds = [[_wrk(url.replace("ROUND", str(n)), script) for url in urls] for n in range(ROUNDS)]
    floor, *rates = map(median, zip(*rounds, strict=True))
    return [["bare FastAPI route", floor, 1.0, ""]] + [
        [name, rate, rate / floor, f"at least {target}"]
        for (name, _, target), rate in zip(routes, rates, strict=True)
    ]


def _script(directory: Path, bodies: list[dict]) -> Path:
    """A script for wrk that posts the bodies in turn."""
    (lines := directory / "bodies.ndjson").write_text("\n".join(map(json.dumps, bodies)))
    (script := directory / "post.lua").write_text(_POST_IN_TURN.replace("BODIES", str(lines)))
    return script


def _molecule_like(rng: random.Random) -> dict:
    """A random tree with three more edges, and labels on both vertices and edges."""
    pairs = {(rng.randrange(max(0, v - 4), v), v) for v in range(1, VERTICES)}
    while len(pairs) < VERTICES + 2:
        pairs.add(tuple(sorted(rng.sample(range(VERTICES), 2))))
    return {
        "nodes": [{"id": v, "label": rng.choice("CCCCNO")} for v in range(VERTICES)],
        "edges": [{"source": u, "target": v, "label": rng.choice([1, 1, 2])} for u, v in pairs],
    }


@contextmanager
def _bare_server() -> Iterator[str]:
    serve = (
        "import socket, sys, uvicorn;"
        f"config = uvicorn.Config('{__name__}:bare', log_level='warning');"
        "uvicorn.Server(config).run([socket.socket(fileno=int(sys.argv[1]))])"
    )
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url, descriptor = f"http://127.0.0.1:{listener.getsockname()[1]}", listener.fileno()
        command = [sys.executable, "-c", serve, str(descriptor)]
        with subprocess.Popen(command, pass_fds=[descriptor]) as process:
            try:
                httpx.post(f"{url}/parse", json={}, timeout=60, trust_env=False).raise_for_status()
                yield url
            finally:
                process.terminate()


def _wrk(url: str, script: Path) -> float:
    command = ["wrk", "-t1", "-c16", f"-d{SECONDS}s", "-s", str(script), url]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Non-2xx" not in report, report
    return float(re.search(r"Requests/sec:\s+([0-9.]+)", report)[1])
