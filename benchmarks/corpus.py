"""What the registry's benchmarks share: small graphs, empty databases, and a timed import."""

import gc
import json
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import msgspec

from canon_core.limits import Limits
from canon_service.cli import COLLECTOR_THRESHOLD
from canon_service.compute.batches import Workers
from canon_service.compute.pool import Pool
from canon_service.operations.files import bulk
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    UploadOptions,
)
from canon_service.registry import Registry
from tests.durability.postgres import private_postgres, programs

DATABASES = ("SQLite", "PostgreSQL") if programs() else ("SQLite",)


def graphs(size: int, seed: int = 0) -> Iterator[dict[str, Any]]:
    """Random labelled graphs shaped like molecules: a tree, and an edge more per 8 vertices."""
    rng = random.Random(seed)
    while True:
        edges = {(rng.randrange(max(0, v - 3), v), v) for v in range(1, size)}
        edges |= {(u, u + 5) for u in rng.sample(range(size - 5), size // 8)}
        labels = rng.choices("CCCCCNOS", k=size)
        yield {
            "nodes": [{"id": v, "label": label} for v, label in enumerate(labels)],
            "edges": [{"source": u, "target": v, "label": rng.choice((1, 2))} for u, v in edges],
        }


def write_graphs(path: Path, count: int, size: int) -> Path:
    with path.open("w") as file:
        for number, graph in enumerate(islice(graphs(size), count)):
            print(json.dumps({"name": f"graph-{number}", "graph": graph}), file=file)
    return path


def write_edge_lists(path: Path, count: int, size: int) -> Path:
    """Graphs with no name, node or label: the least JSON to read for each search."""
    with path.open("w") as file:
        for graph in islice(graphs(size), count):
            edges = [[edge["source"], edge["target"]] for edge in graph["edges"]]
            print(json.dumps({"edges": edges}), file=file)
    return path


@contextmanager
def empty_database(kind: str) -> Iterator[str]:
    if kind == "SQLite":
        with TemporaryDirectory() as directory:
            yield f"sqlite:///{directory}/canon.db"
    else:
        with private_postgres() as server:
            yield server.url


@contextmanager
def _as_the_command() -> Iterator[None]:
    """`canon import` collects garbage less often than Python would."""
    usual = gc.get_threshold()
    gc.set_threshold(COLLECTOR_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def import_seconds(url: str, path: Path) -> float:
    """Wall time to start two workers, import a file and encode every result line."""
    encode = msgspec.json.Encoder().encode_lines
    with _as_the_command(), Registry(url) as registry, path.open("rb") as file:
        start = time.perf_counter()
        with Pool(2) as pool:
            records = InputFile(file, UploadOptions(), Limits(), path.name)
            for lines in bulk.import_records(registry, "bench", records, Workers(pool, 60)):
                encode(lines)
        seconds = time.perf_counter() - start
    assert lines[0]["summary"]["errors"] < lines[0]["summary"]["records"] / 100, lines
    return seconds
