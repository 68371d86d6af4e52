"""Labelled, molecule-sized graphs, where the cost is mostly overhead."""

from collections.abc import Iterator

import igraph
import scott

from benchmarks.harness import Table, cpu_seconds, data
from benchmarks.peers import for_peers
from canon_core import Graph, canonize, read


def run() -> Iterator[Table]:
    rows = [_row(name) for name in ("mutag", "nci1")]
    times = [f"{tool}, µs" for tool in ("g1", "g2", "igraph", "scott-trace")]
    columns = ["graphs", *times, "g1 / igraph (target 1)", "g2 / g1 (target 1)"]
    yield Table("A key against igraph's bare canonical permutation", columns, rows)


def _row(name: str) -> list[object]:
    records = read(data(f"graphs/{name}.ndjson.gz"))
    graphs = [record.structure for record in records if isinstance(record.structure, Graph)]
    coloured = [(igraph.Graph(len(c), edges), c) for c, edges in map(for_peers, graphs)]
    sample = [_for_scott(graph) for graph in graphs[::20]]
    rounds = [  # in turn, so that a busy moment slows all
        (
            cpu_seconds(lambda: [canonize(graph).key for graph in graphs], 1),
            cpu_seconds(lambda: [canonize(graph, scheme=2).key for graph in graphs], 1),
            cpu_seconds(lambda: [g.canonical_permutation(color=c) for g, c in coloured], 1),
        )
        for _ in range(20)
    ]
    g1, g2, bliss = (min(times) / len(graphs) for times in zip(*rounds, strict=True))
    traced = cpu_seconds(lambda: [str(scott.canonize.to_cgraph(g)) for g in sample], 1)
    return [name, *(t * 1e6 for t in (g1, g2, bliss, traced / len(sample))), g1 / bliss, g2 / g1]


def _for_scott(graph: Graph) -> object:
    """scott-trace reads edge labels from the attribute "weight"."""
    copy = graph.to_networkx()
    for *_, attributes in copy.edges(data=True):
        attributes["weight"] = attributes.get("label", 1)
    return scott.parse.from_networkx(copy)
