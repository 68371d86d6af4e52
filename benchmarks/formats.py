"""Reading each format, against networkx's reader; memory as a file grows; writing one back."""

import csv
import io
import json
import random
import tracemalloc
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from itertools import repeat
from typing import Any

import networkx as nx

from benchmarks.harness import Table, cpu_seconds
from canon_core import read
from canon_core.formats import Verdict, rewrite

VERTICES = 10_000
RECORDS = (4_000, 40_000)
VERDICT = Verdict("m2:" + "0" * 64)


def _write_json(graph: nx.Graph, file: io.BytesIO) -> None:
    file.write(json.dumps(nx.node_link_data(graph, edges="edges")).encode())


PEERS: dict[str, tuple[Callable[..., object], Callable[..., object]]] = {
    "json": (_write_json, lambda file: nx.node_link_graph(json.load(file), edges="edges")),
    "graphml": (nx.write_graphml_xml, nx.read_graphml),
    "gexf": (nx.write_gexf, nx.read_gexf),
    "gml": (nx.write_gml, nx.read_gml),
    "edgelist": (partial(nx.write_edgelist, data=False), nx.read_edgelist),
    "pajek": (nx.write_pajek, nx.read_pajek),
    "graph6": (nx.write_sparse6, nx.read_sparse6),
}
# What starts a file, a record to repeat, and what ends the file.
SEQUENCES = {
    "ndjson": ("", '{"name": "a path", "graph": {"edges": [[0, 1], [1, 2], [2, 3]]}}\n', ""),
    "json": ("[", '{"edges": [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [6, 7]]},', "]"),
    "graphml": (
        "<graphml>",
        '<graph id="two vertices"><node id="a"/><node id="b"/></graph>',
        "</graphml>",
    ),
    "newick": ("", "((alpha:0.125,beta:0.25):0.5,(gamma:0.125,delta:0.25):0.5,omega:1);\n", ""),
    "csv": ("smiles,name\n", 'CCO,"ethanol, also called ethyl alcohol or grain alcohol"\n', ""),
}


def run() -> Iterable[Table]:
    graph = nx.gnm_random_graph(VERTICES, 3 * VERTICES, seed=random.Random(0))
    rows = []
    for format, (write, peer) in PEERS.items():
        write(graph, file := io.BytesIO())
        ours = _seconds(partial(_read_all, format=format), file.getvalue())
        theirs = _seconds(peer, file.getvalue())
        rows.append([format, 1e3 * ours, 1e3 * theirs, ours / theirs])
    title = f"Reading a graph of {VERTICES:,} vertices and {3 * VERTICES:,} edges: CPU ms"
    yield Table(title, ["Format", "Ours", "networkx", "Ratio"], rows)

    rows = []
    for format, (start, record, end) in SEQUENCES.items():
        _peak(format, start + record + end)  # what is imported on first use does not count
        few, many = (_peak(format, start + record * count + end) for count in RECORDS)
        rows.append([format, few, many, many / few])
    columns = ["Format", *(f"{count:,} records" for count in RECORDS), "Ratio"]
    yield Table("Peak Python memory while reading a file: KiB", columns, rows)

    start, record, _ = SEQUENCES["csv"]
    tables = [(start + record * count).encode() for count in RECORDS]
    ours, theirs = (_seconds(writer, tables[-1]) for writer in (_add_keys, _add_keys_with_csv))
    peaks = [_peak_of(partial(_add_keys, io.BytesIO(table))) for table in tables]
    columns = ["Ours: CPU ms", "csv module", "Ratio", *(f"KiB at {count:,}" for count in RECORDS)]
    title = f"Writing a table of {RECORDS[-1]:,} rows back with its keys"
    yield Table(title, columns, [[1e3 * ours, 1e3 * theirs, ours / theirs, *peaks]])


def _add_keys(file: io.BytesIO) -> None:
    rows = file.getvalue().count(b"\n") - 1
    deque(rewrite(file, repeat(VERDICT, rows), "keyed", "csv"), maxlen=0)


def _add_keys_with_csv(file: io.BytesIO) -> None:
    """This keeps the cells, but not the quoting or the line ends."""
    rows = csv.reader(io.TextIOWrapper(file, newline=""))
    csv.writer(io.StringIO()).writerows([*row, *VERDICT] for row in rows)


def _read_all(file: io.BytesIO, format: str) -> None:
    deque(read(file, format), maxlen=0)


def _seconds(reader: Callable[[io.BytesIO], Any], data: bytes) -> float:
    return cpu_seconds(lambda: reader(io.BytesIO(data)), 2)


def _peak(format: str, text: str) -> float:
    return _peak_of(partial(_read_all, io.BytesIO(text.encode()), format))


def _peak_of(work: Callable[[], None]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1024
