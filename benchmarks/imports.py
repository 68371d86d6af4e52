"""Import on two cores, against the least work that one core could do with the same file."""

import gzip
import json
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.corpus import (
    DATABASES,
    empty_database,
    import_seconds,
    write_edge_lists,
    write_graphs,
)
from benchmarks.harness import Table, data

GRAPHS = 50_000
COLUMNS = ["File", "Database", "Import (s)", "Peer (s)", "Ratio"]

_PEAK = """
import sys
from pathlib import Path
from benchmarks.corpus import import_seconds
from benchmarks.harness import peak_bytes
import_seconds(sys.argv[1], Path(sys.argv[2]))
print(peak_bytes())
"""


def run() -> Iterator[Table]:
    with TemporaryDirectory() as directory:
        rows = []
        for size in (10, 25):
            path = write_graphs(Path(directory, "graphs.ndjson"), GRAPHS, size)
            rows += _rows(f"{GRAPHS:,} graphs of {size} vertices", path, _load_and_insert)
        path = write_edge_lists(Path(directory, "edges.ndjson"), GRAPHS, 14)
        rows += _rows(f"{GRAPHS:,} bare lists of 14 edges", path, _load_and_insert, runs=3)
        title = "Import of JSON graphs, against json.loads and executemany (SQLite target: 2.5)"
        yield Table(title, COLUMNS, rows)
        yield _memory(Path(directory))
    rows = _rows("50,000 ZINC SMILES", data("molecules/znp.50k.smi.gz"), _rdkit_alone)
    title = "Import of SMILES, against RDKit's parse and canonical SMILES (SQLite target: 0.25)"
    yield Table(title, COLUMNS, rows)


def _rows(name: str, path: Path, peer: Callable[[Path], None], runs: int = 1) -> list[list[object]]:
    """The best of `runs` for the peer and for each database, which take turns."""
    theirs, ours = inf, dict.fromkeys(DATABASES, inf)
    for _ in range(runs):
        start = time.perf_counter()
        peer(path)
        theirs = min(theirs, time.perf_counter() - start)
        for kind in DATABASES:
            with empty_database(kind) as url:
                ours[kind] = min(ours[kind], import_seconds(url, path))
    return [[name, kind, seconds, theirs, seconds / theirs] for kind, seconds in ours.items()]


def _load_and_insert(path: Path) -> None:
    with TemporaryDirectory() as directory, path.open() as lines:
        rows = ((json.loads(line).get("name"), line) for line in lines)
        with closing(sqlite3.connect(Path(directory, "plain.db"))) as database, database:
            database.execute("CREATE TABLE graphs (name, line)")
            database.executemany("INSERT INTO graphs VALUES (?, ?)", rows)


def _rdkit_alone(path: Path) -> None:
    from rdkit import Chem, rdBase

    with gzip.open(path, "rt") as lines, rdBase.BlockLogs():
        for line in lines:
            if molecule := Chem.MolFromSmiles(line.split()[0]):
                Chem.MolToSmiles(molecule)


def _memory(directory: Path) -> Table:
    peaks = {}
    for count in (GRAPHS, 10 * GRAPHS):
        path = write_graphs(directory / "many.ndjson", count, 10)
        with empty_database("SQLite") as url:
            printed = subprocess.check_output([sys.executable, "-c", _PEAK, url, path])
        peaks[count] = int(printed) / 2**20
    rows = [[f"{count:,}", peak, peak / peaks[GRAPHS]] for count, peak in peaks.items()]
    return Table("Peak memory of the importing process", ["Graphs", "MiB", "Ratio"], rows)
