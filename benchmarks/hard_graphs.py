"""`canonize(graph).key` against the fastest of nauty, Traces and bliss on each hard graph."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random
from statistics import geometric_mean

import networkx as nx

from benchmarks.families import generated
from benchmarks.harness import Table, data
from benchmarks.race import COLUMNS, LIMIT, TOOLS, Times, race, ratio, row
from benchmarks.slow_families import slow_for_g1

PLOT = Path("build/hard-graphs.svg")


def run() -> Iterator[Table]:
    random = Random(1)
    yield _table("Generated graphs of the hard kinds", _measure(generated(random), random))
    title = "Graphs that are slow in g1 (target for g2: 10x Traces, aiming at 3x the best peer)"
    yield _table(title, _measure(slow_for_g1(random), random))
    yield _table("Public graphs with large groups", _measure(_public("slow"), random))
    results = _measure(_public("hard"), random)
    _plot(results)
    yield _table(f"The hard graphs (targets for g2: mean 0.5, worst 3; plot: {PLOT})", results)


def _public(folder: str) -> Iterator[tuple[str, nx.Graph]]:
    paths = sorted(data(f"graphs/{folder}").glob("*.s6"))
    return ((path.stem, nx.read_sparse6(path)) for path in paths)


def _measure(graphs: Iterable[tuple[str, nx.Graph]], random: Random) -> dict[str, Times]:
    return {name: race(graph, random) for name, graph in graphs}


def _table(title: str, results: dict[str, Times]) -> Table:
    rows = [row(name, times) for name, times in results.items()]
    ratios = [[ratio(times, tool) for times in results.values()] for tool in TOOLS]
    rows.append(["geometric mean ratio to the best peer", *map(geometric_mean, ratios), "", ""])
    rows.append(["worst ratio to the best peer", *map(max, ratios), "", ""])
    return Table(title, ["graph", *COLUMNS], rows)


def _plot(results: dict[str, Times]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 6), layout="constrained")
    axes = figure.subplots()
    for tool, marker in zip(TOOLS, ".ox+1", strict=True):
        times = [min(times[tool], LIMIT) * 1000 for times in results.values()]
        axes.scatter(times, list(results), marker=marker, label=tool)
    axes.set(xscale="log", xlabel=f"CPU milliseconds (stopped at {LIMIT * 1000:,.0f})")
    axes.invert_yaxis()
    axes.grid(alpha=0.25)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    PLOT.parent.mkdir(exist_ok=True)
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(PLOT, metadata={"Date": None, "Creator": None})
