"""From text or arrays to keys: `canon dedupe` against shortg, and building a large Graph."""

import resource
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import Skipped, Table, cpu_seconds
from benchmarks.scaling import KINDS, edge_array
from canon_core import Graph, canonical_keys, canonize

VERTICES = 100_000
GRAPHS_ON_9_VERTICES = 274_668


def run() -> Iterator[Table]:
    yield _building()
    if not (shutil.which("nauty-geng") and shutil.which("nauty-shortg")):
        raise Skipped("nauty's programs are not installed")
    yield _deduplicating()


def _building() -> Table:
    rows = []
    for kind in KINDS:
        sources, targets = edge_array(kind, VERTICES).T
        labels = np.random.default_rng(1).integers(8, size=VERTICES)
        row: list[object] = [kind]
        for node_labels in None, labels:
            build = partial(Graph.from_arrays, sources, targets, node_labels=node_labels)
            building, keying = cpu_seconds(build, 5), cpu_seconds(partial(canonize, build()), 5)
            row += 1000 * building, building / keying
        rows.append(row)
    title = f"Graph.from_arrays of {VERTICES:,} vertices, against keying it (target: 0.2)"
    return Table(title, ["Graph", "ms", "Ratio", "With node labels, ms", "Ratio"], rows)


def _deduplicating() -> Table:
    """The least CPU time of three runs, which take turns. A command's includes its start."""
    text = subprocess.check_output(["nauty-geng", "-q", "9"])
    lines = text.decode().split()
    dedupe = [sys.executable, "-m", "canon_service.cli", "dedupe", "-", "--scheme"]
    with TemporaryDirectory() as directory:
        shortg = ["nauty-shortg", "-q", f"-T{directory}", "-", str(Path(directory, "out.g6"))]
        work = {
            "`nauty-shortg`": partial(_command_seconds, shortg, text),
            "`canon dedupe -`": partial(_command_seconds, [*dedupe, "1"], text),
            "`canon dedupe - --scheme 2`": partial(_command_seconds, [*dedupe, "2"], text),
            "`set(canonical_keys(...))`, one thread": partial(
                cpu_seconds, lambda: set(canonical_keys(lines, format="graph6", threads=1)), 1
            ),
        }
        rounds = [[seconds() for seconds in work.values()] for _ in range(3)]
    best = list(map(min, zip(*rounds, strict=True)))
    rows = [[name, seconds, seconds / best[0]] for name, seconds in zip(work, best, strict=True)]
    title = f"All {len(lines):,} graphs on 9 vertices (target for the command: 4, aiming at 2)"
    return Table(title, ["Work", "CPU seconds", "Ratio"], rows)


def _command_seconds(command: list[str], text: bytes) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.check_output(command, input=text)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert not printed or f"{GRAPHS_ON_9_VERTICES:,} new".encode() in printed, printed
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
