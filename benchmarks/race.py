"""One graph, keyed by us and labelled by each peer, and the table in which that is reported."""

import math
from collections.abc import Iterable, Sequence
from random import Random
from statistics import median

import networkx as nx

from benchmarks.harness import cpu_seconds
from benchmarks.peers import PEERS, for_peers, peer_seconds
from canon_core import BudgetExceeded, Graph, canonize

FLOOR = 0.002  # shorter times count as this
LIMIT = 3.0
TOOLS = ("g1", "g2", *PEERS)
COLUMNS = (*(f"{tool}, ms" for tool in TOOLS), "g2 / Traces", "g2 / best peer")

Times = dict[str, float]  # CPU seconds by tool; infinite for one that was stopped


def shuffled(graph: nx.Graph, random: Random) -> Graph:
    """With its vertices numbered at random, and its edges in random order."""
    nodes = random.sample([*graph.nodes(data="label")], len(graph))
    number = {node: i for i, (node, _) in enumerate(nodes)}
    edges = [(number[u], number[v], label) for u, v, label in graph.edges(data="label")]
    random.shuffle(edges)
    labels = {number[node]: label for node, label in nodes}
    return Graph(edges, labels, directed=graph.is_directed())


def race(graph: nx.Graph, random: Random) -> Times:
    """The median of three renumberings. A tool that is far behind on the first is not run again."""
    first, *others = (shuffled(graph, random) for _ in range(3))
    times = {tool: seconds(tool, first, LIMIT) for tool in TOOLS}
    close = 4 * max(min(times[peer] for peer in PEERS), FLOOR)
    for tool in [tool for tool in TOOLS if times[tool] < close or tool in ("g2", "traces")]:
        if not math.isinf(times[tool]):
            times[tool] = median([times[tool], *(seconds(tool, copy, LIMIT) for copy in others)])
    return times


def seconds(tool: str, graph: Graph, limit: float) -> float:
    """A peer is timed on its bare labelling, and we on all of `canonize(graph).key`."""
    if tool in PEERS:
        return peer_seconds(tool, for_peers(graph), limit)
    try:
        return cpu_seconds(lambda: canonize(graph, scheme=int(tool[1]), timeout=limit).key, 1)
    except BudgetExceeded:
        return math.inf


def ratio(times: Times, tool: str, rivals: Iterable[str] = PEERS) -> float:
    """Against the fastest of `rivals`. One that was stopped counts as if it had just finished."""
    ours = LIMIT if math.isinf(times[tool]) else times[tool]
    return max(ours, FLOOR) / max(min(*(times[rival] for rival in rivals), LIMIT), FLOOR)


def row(name: str, times: Times) -> Sequence[object]:
    """The name, and then a cell for each of COLUMNS."""
    cells = ("stopped" if math.isinf(times[tool]) else times[tool] * 1000 for tool in TOOLS)
    return [name, *cells, ratio(times, "g2", ["traces"]), ratio(times, "g2")]
