"""Substructure search against RDKit's SubstructLibrary, and similarity against FPSim2.

The collections hold ZINC molecules. Past the 50,000 of that file, they are repeated with an
atom of helium beside them, which makes new structures of the same kinds.
"""

import gzip
import json
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from http.client import HTTPConnection
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from rdkit import Chem
from rdkit.Chem import rdSubstructLibrary

from benchmarks.harness import Table, data
from canon_core import Molecule, canonical_keys, find_fragments
from canon_service.registry import Registry
from tests.api.server import Server, running_server

SIZES = (20_000, 200_000)
SIMILAR_QUERIES, RADIUS = 200, 2


def run(sizes: Sequence[int] = SIZES) -> Iterable[Table]:
    lines = data("molecules/zinc.frags.500.q.smi").read_text().splitlines()
    queries = [line.split()[0] for line in lines]
    substructure, similarity = [], []
    for size in sizes:
        molecules = list(islice(_molecules(), size))
        settings = {"indexes": ["substructure"]}
        with TemporaryDirectory() as folder:
            path = Path(folder, "canon.db")
            with running_server(f"sqlite:///{path}") as server:
                radius = {"fragment_radius": RADIUS} if size == SIZES[0] else {}
                _fill(server, molecules, settings | radius)
            with running_server(f"sqlite:///{path}", compute_workers=1) as server:
                substructure.append(_substructure(server, path, molecules, queries))
                similarity += _similarity(server, path, molecules) if radius else []
    columns = [
        "Hits",
        "Peer's hits",
        "Distinct",
        "ms",
        "Peer's ms",
        "Ratio",
        "Stored MB",
        "Server's MB",
    ]
    yield Table(
        "Substructure over HTTP, every hit of 500 queries", ["Size", *columns], substructure
    )
    columns = ["The 10 most similar", "ms", "FPSim2 ms", "Ratio", "Stored MB", "FPSim2 MB"]
    yield Table(f"Similarity among {SIZES[0]:,} molecules", columns, similarity)


def _molecules() -> Iterator[str]:
    with gzip.open(data("molecules/znp.50k.smi.gz"), "rt") as file:
        lines = [line.split()[0] for line in file]
    keys = canonical_keys(lines, scheme=2, on_error=lambda _: None)
    plain = [
        text for text, key in zip(lines, keys, strict=True) if key and Chem.MolFromSmiles(text)
    ]
    yield from plain
    for isotope in count(3):
        yield from (f"{text}.[{isotope}He]" for text in plain)


def _fill(server: Server, molecules: list[str], settings: dict[str, Any]) -> None:
    server.client.put("/v2/collections/c", json=settings).raise_for_status()
    report = server.client.post(
        "/v2/collections/c/import?format=smiles", content="\n".join(molecules)
    )
    assert not json.loads(report.text.splitlines()[-1])["summary"]["errors"]


def _substructure(
    server: Server, path: Path, molecules: list[str], queries: list[str]
) -> list[Any]:
    """The peer holds whole molecules in memory, which is its fastest way."""
    library = rdSubstructLibrary.SubstructLibrary(
        rdSubstructLibrary.MolHolder(), rdSubstructLibrary.PatternHolder()
    )
    for text in molecules:
        library.AddMol(Chem.MolFromSmiles(text))
    ask, process = _asker(server), psutil.Process(server.process.pid)

    def ours(query: str) -> int:
        request = {"substructure": {"format": "smiles", "data": query}, "limit": 1000}
        page = ask("find", request)
        hits = len(page["items"])
        while page["next_cursor"]:
            page = ask("find", {**request, "cursor": page["next_cursor"]})
            hits += len(page["items"])
        return hits

    def theirs(query: str) -> Sequence[int]:
        return library.GetMatches(Chem.MolFromSmiles(query), numThreads=1, maxResults=-1)

    before = process.memory_info().rss
    ours(queries[0])
    grown = process.memory_info().rss - before
    (ms, hits), (peer_ms, peer_hits) = _in_turns([ours, theirs], queries)
    keys = list(canonical_keys(molecules, scheme=2))  # a collection holds a repeated molecule once
    distinct = sum(len({keys[line] for line in lines}) for lines in peer_hits)
    counts = [sum(hits), sum(map(len, peer_hits)), distinct]
    memory = [_stored_bytes(path, "substructure") / 1e6, grown / 1e6]
    return [len(molecules), *counts, ms, peer_ms, ms / peer_ms, *memory]


def _similarity(server: Server, path: Path, molecules: list[str]) -> list[list[Any]]:
    """Each side starts from a SMILES, so its time includes making the query's features."""
    from FPSim2 import FPSim2Engine
    from FPSim2.io import create_db_file

    file = str(path.with_name("peer.h5"))
    numbered = [[text, id] for id, text in enumerate(molecules)]
    create_db_file(numbered, file, "smiles", "Morgan", {"radius": RADIUS, "fpSize": 2048})
    peer, ask = FPSim2Engine(file), _asker(server)
    with Registry(f"sqlite:///{path}") as registry:

        def here(query: str) -> object:
            found = find_fragments(Molecule.from_smiles(query, scheme=2), RADIUS, scheme=2)
            return registry.search.similar(registry.plan("c"), [f.key for f in found.fragments], 10)

        def over_http(query: str) -> object:
            return ask("lookup", {"graph": {"format": "smiles", "data": query}, "similar": 10})

        def theirs(query: str) -> object:
            return peer.top_k(query, k=10, threshold=0.0, n_workers=1)

        sides = [here, over_http, theirs]
        _in_turns(sides, molecules[:3])
        *ours, (peer_ms, _) = _in_turns(sides, molecules[:: len(molecules) // SIMILAR_QUERIES])
    sizes = [_stored_bytes(path, "fragments") / 1e6, peer.fps.nbytes / 1e6]
    ways = zip(["in process", "over HTTP"], ours, strict=True)
    return [[way, ms, peer_ms, ms / peer_ms, *sizes] for way, (ms, _) in ways]


def _asker(server: Server) -> Callable[[str, object], Any]:
    connection = HTTPConnection(server.url.removeprefix("http://"))

    def ask(route: str, request: object) -> Any:
        connection.request("POST", f"/v2/collections/c/{route}", json.dumps(request).encode())
        return json.load(connection.getresponse())

    return ask


def _in_turns(
    sides: Sequence[Callable[[str], Any]], queries: Sequence[str]
) -> list[tuple[float, list[Any]]]:
    """For each side, its mean wall milliseconds and its answers. Each query has three tries."""
    results: list[tuple[list[float], list[Any]]] = [([], []) for _ in sides]
    for query in queries:
        for side, (times, answers) in zip(sides, results, strict=True):
            tries = []
            for _ in range(3):
                start = time.perf_counter()
                answer = side(query)
                tries.append(time.perf_counter() - start)
            times.append(min(tries))
            answers.append(answer)
    return [(1000 * sum(times) / len(times), answers) for times, answers in results]


def _stored_bytes(path: Path, kind: str) -> int:
    size = "SELECT sum(length(features) + coalesce(length(packed), 0)) FROM features WHERE kind = ?"
    with closing(sqlite3.connect(path)) as connection:
        return int(connection.execute(size, [kind]).fetchone()[0])
