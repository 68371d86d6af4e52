"""One canonical labelling by nauty, Traces or bliss, each in a process that can be stopped."""

import math
import multiprocessing
import signal
import subprocess
import tempfile
import time
from functools import cache
from itertools import chain, pairwise
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import igraph

from benchmarks.families import Edges
from benchmarks.harness import Skipped
from canon_core import Graph

PEERS = ("nauty", "traces", "bliss")


class Coloured(NamedTuple):
    """An undirected graph with coloured vertices and plain edges, which every peer takes."""

    colours: list[int]
    edges: Edges


def for_peers(graph: Graph) -> Coloured:
    """A labelled edge becomes a coloured vertex, and a directed edge a path through two."""
    index = {node: i for i, (node, _) in enumerate(graph.nodes())}
    kinds = [f"node {label}" for _, label in graph.nodes()]
    edges: Edges = []
    for u, v, label in graph.edges():
        middle = [] if label is None else [f"edge {label}"]
        if graph.directed:
            middle = ["tail", f"head {label}"]
        path = [index[u], *range(len(kinds), len(kinds) + len(middle)), index[v]]
        kinds += middle
        edges += pairwise(path)
    colours = {kind: i for i, kind in enumerate(sorted(set(kinds)))}
    return Coloured([colours[kind] for kind in kinds], edges)


def peer_seconds(peer: str, graph: Coloured, limit: float) -> float:
    """CPU seconds for the labelling alone, or infinity past `limit` seconds."""
    if peer == "bliss":
        return _bliss(graph, limit)
    numbers = [len(graph.colours), len(graph.edges), *chain(graph.colours, *graph.edges)]
    command = [str(Path(_built().name) / "peer"), peer, str(limit)]
    done = subprocess.run(
        command, input=" ".join(map(str, numbers)), text=True, capture_output=True
    )
    if done.returncode == -signal.SIGPROF:
        return math.inf
    done.check_returncode()
    return float(done.stdout)


@cache
def _built() -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory()
    source = Path(__file__).with_name("nauty_peer.c")
    command = ["cc", "-O2", source, "-o", Path(folder.name) / "peer", "-lnauty"]
    if subprocess.run(command, capture_output=True).returncode != 0:
        raise Skipped("it needs nauty's headers and library (Debian: libnauty2-dev)")
    return folder


def _bliss(graph: Coloured, limit: float) -> float:
    ours, theirs = multiprocessing.Pipe()
    fork = multiprocessing.get_context("fork")
    process = fork.Process(target=_run_bliss, args=(graph, limit, theirs))
    process.start()
    process.join()
    seconds: float = ours.recv() if ours.poll() else math.inf
    return seconds


def _run_bliss(graph: Coloured, limit: float, answer: Connection) -> None:
    built = igraph.Graph(len(graph.colours), graph.edges)
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.thread_time()  # the timer makes the process's clock move in whole ticks
    built.canonical_permutation("fsm", graph.colours)
    answer.send(time.thread_time() - start)
