"""The cliff finder: races g2 against nauty, Traces and bliss on graphs composed at random.

Each run takes fresh seeds. CANON_SEED sets the first seed, and CANON_GRAPHS how many graphs to try.
`benchmarks.compositions.composed(seed)` builds any graph of the report again.
"""

import os
from collections.abc import Iterator
from random import Random
from statistics import geometric_mean

import networkx as nx

from benchmarks.compositions import composed
from benchmarks.harness import Table
from benchmarks.race import COLUMNS, FLOOR, LIMIT, Times, race, ratio, row, seconds, shuffled

WORST_SHOWN = 10


def run() -> Iterator[Table]:
    first = int(os.environ.get("CANON_SEED", Random().randrange(10**9)))
    seeds = range(first, first + int(os.environ.get("CANON_GRAPHS", 500)))
    results = {seed: _screen(composed(seed)[1], Random(seed)) for seed in seeds}

    # The worst of many single timings are mostly noise, so those are measured again with care.
    rows = {}
    suspects = sorted(seeds, key=lambda seed: -ratio(results[seed], "g2"))
    for seed in suspects[: 2 * WORST_SHOWN]:
        recipe, graph = composed(seed)
        results[seed] = race(graph, Random(seed))
        rows[seed] = row(f"{seed}: {recipe}, {len(graph):,} vertices", results[seed])
    worst = sorted(rows, key=lambda seed: -ratio(results[seed], "g2"))[:WORST_SHOWN]
    title = f"The worst for g2 of {len(seeds):,} composed graphs, from seed {first}"
    yield Table(title, ["seed and recipe", *COLUMNS], [rows[seed] for seed in worst])

    ratios = [ratio(times, "g2", ["traces"]) for times in results.values()]
    summary = [
        ["geometric mean against Traces", geometric_mean(ratios)],
        ["worst against Traces (target 10)", max(ratios)],
        ["over 3x the best peer (aim 0)", sum(ratio(t, "g2") > 3 for t in results.values())],
        ["g1 over 10x Traces", sum(ratio(t, "g1", ["traces"]) > 10 for t in results.values())],
    ]
    yield Table("All the composed graphs", ["figure", "value"], summary)


def _screen(graph: nx.Graph, random: Random) -> Times:
    """One timing of each tool, stopped as soon as its exact time no longer matters."""
    copy = shuffled(graph, random)
    times = {tool: seconds(tool, copy, LIMIT) for tool in ("g2", "traces")}
    times["g1"] = seconds("g1", copy, min(20 * max(times["traces"], FLOOR), LIMIT))
    for peer in ("nauty", "bliss"):
        times[peer] = seconds(peer, copy, min(times["g2"], times["traces"], LIMIT) + FLOOR)
    return times
