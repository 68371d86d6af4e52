"""How the time and the memory of `canonize(graph).key` grow with the size of a sparse graph."""

import ctypes
import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from math import isqrt
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.harness import Table, cpu_seconds, peak_bytes
from canon_core import Graph, canonize

Ends = tuple[NDArray[np.int64], NDArray[np.int64]]
SIZES = (10**4, 10**5, 10**6)


def _grid(n: int, _: np.random.Generator) -> Ends:
    grid = np.arange(isqrt(n) ** 2).reshape(isqrt(n), -1)
    return np.append(grid[1:], grid[:, 1:]), np.append(grid[:-1], grid[:, :-1])


def _sparse(n: int, random: np.random.Generator) -> Ends:
    pairs = np.unique(np.sort(random.integers(n, size=(3 * n, 2))), axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return pairs[:, 0], pairs[:, 1]


KINDS: dict[str, Callable[[int, np.random.Generator], Ends]] = {
    "random tree": lambda n, random: (np.arange(1, n), random.integers(np.arange(1, n))),
    "path": lambda n, _: (np.arange(1, n), np.arange(n - 1)),
    "star": lambda n, _: (np.arange(1, n), np.zeros(n - 1, np.int64)),
    "grid": _grid,
    "sparse random": _sparse,
}


def run() -> Iterator[Table]:
    rows = []
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as fresh:
        for kind in KINDS:
            times = fresh.submit(_seconds, kind).result()
            sizes = list(fresh.map(_bytes, [kind] * len(SIZES), SIZES))
            rows.append([kind, times[-1], *_growth(times), sizes[-1] / 2**20, *_growth(sizes)])
    steps = ["x to 10^5", "x to 10^6"]
    columns = ["graph", "s at 10^6", *steps, "MiB at 10^6", *steps]
    yield Table("Growth for each 10x in vertices (targets: time 15x, memory 12x)", columns, rows)


def _growth(values: Sequence[float]) -> list[float]:
    return [after / before for before, after in pairwise(values)]


def edge_array(kind: str, n: int) -> NDArray[np.int64]:
    """A row for each edge, in random order, on vertices numbered at random."""
    random = np.random.default_rng(1)
    return random.permutation(random.permutation(n)[np.column_stack(KINDS[kind](n, random))])


def _graph(edges: NDArray[np.int64], n: int) -> Graph:
    return Graph.from_arrays(edges[:, 0], edges[:, 1], node_count=n)


def _seconds(kind: str) -> list[float]:
    """The sizes take turns, so that a busy moment slows them all."""
    calls = [partial(canonize, _graph(edge_array(kind, n), n)) for n in SIZES]
    rounds = [[cpu_seconds(call, repeats=2) for call in calls] for _ in range(4)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _bytes(kind: str, n: int) -> int:
    """The peak of building the graph and keying it."""
    edges = edge_array(kind, n)
    ctypes.CDLL(None).malloc_trim(0)  # or a small graph would fit in memory that was freed
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = peak_bytes()
    canonize(_graph(edges, n))
    return peak_bytes() - before
