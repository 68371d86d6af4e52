"""A TUDataset: many graphs in a few files, NAME_A.txt and the others, which run line by line.

Line i of a file of nodes is about node i, and likewise for edges and for graphs. The nodes of a
graph follow each other, and so do its edges, so one graph is held at a time.
"""

import zipfile
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from canon_core.errors import InvalidInput
from canon_core.formats.containers.archive import is_hidden, member_blocks
from canon_core.formats.records import RawRecord, ReadOptions, quoted
from canon_core.formats.text.compression import Allowance
from canon_core.formats.text.cutting import lines
from canon_core.formats.text.decoding import decode
from canon_core.formats.text.jsontext import dump
from canon_core.formats.text.values import count, number_or_text

# For each file of values, the field of the graph's record that takes them.
FIELDS = {
    "node_labels": "node_labels",
    "node_attributes": "node_attr",
    "edge_labels": "edge_labels",
    "edge_attributes": "edge_attr",
    "graph_labels": "graph_label",
    "graph_attributes": "graph_attributes",
}


class Member(NamedTuple):
    """One graph. Its nodes are numbered from 0."""

    number: int
    size: int
    sources: list[int]
    targets: list[int]
    values: dict[str, list[str]]  # its lines in each file of values


def prefixes(names: Iterable[str]) -> list[str]:
    """What the files of each data set start with."""
    known = {name for name in names if not is_hidden(name)}
    found = (name.removesuffix("_A.txt") for name in known if name.endswith("_A.txt"))
    return sorted(prefix for prefix in found if f"{prefix}_graph_indicator.txt" in known)


def records(
    archive: zipfile.ZipFile, options: ReadOptions, allowance: Allowance
) -> Iterator[RawRecord]:
    for prefix in prefixes(archive.namelist()):
        line = 1
        for graph in graphs(archive, prefix, options, allowance):
            fields: dict[str, Any] = {
                "num_nodes": graph.size,
                "edge_index": [graph.sources, graph.targets],
            }
            for part, rows in graph.values.items():
                values = list(map(_value, rows))
                fields[FIELDS[part]] = values[0] if part.startswith("graph") else values
            name = f"{prefix.rpartition('/')[2]}-{graph.number}"
            yield RawRecord("edge-index", dump(fields), line, name, member=f"{prefix}_A.txt")
            line += len(graph.sources)


def graphs(
    archive: zipfile.ZipFile, prefix: str, options: ReadOptions, allowance: Allowance
) -> Iterator[Member]:
    def rows(part: str) -> Iterator[str]:
        blocks = allowance.counted(member_blocks(archive, archive.getinfo(f"{prefix}_{part}.txt")))
        return filter(None, map(str.strip, lines(decode(blocks, options), 2**20)))

    names = set(archive.namelist())
    files = {part: rows(part) for part in FIELDS if f"{prefix}_{part}.txt" in names}
    edges = map(_edge, rows("A"))
    edge, first, previous = next(edges, None), 1, -1
    for text, nodes in groupby(rows("graph_indicator")):
        number, size = count(text, "the graph of a node"), sum(1 for _ in nodes)
        if previous >= 0 and number != previous + 1:
            raise InvalidInput(f"{prefix}_graph_indicator.txt: graph {number} follows {previous}")
        graph = Member(number, size, [], [], {})
        while edge and edge[0] < first + size:
            if min(edge) < first or edge[1] >= first + size:
                raise InvalidInput(
                    f"{prefix}_A.txt: the edge {edge} is not within graph {number}; the edges of "
                    "each graph must follow each other, and nodes are numbered from 1"
                )
            graph.sources.append(edge[0] - first)
            graph.targets.append(edge[1] - first)
            options.limits.check_size(0, len(graph.sources) // 2)
            edge = next(edges, None)
        options.limits.check_size(size)
        for part, file in files.items():
            wanted = {"node": size, "edge": len(graph.sources), "graph": 1}[part.partition("_")[0]]
            graph.values[part] = [row for _, row in zip(range(wanted), file, strict=False)]
            if len(graph.values[part]) < wanted:
                raise InvalidInput(f"{prefix}_{part}.txt ends before graph {number} does")
        yield graph
        first, previous = first + size, number
    if edge:
        raise InvalidInput(f"{prefix}_A.txt: the edge {edge} belongs to no graph")
    if longer := next((part for part, file in files.items() if next(file, None)), None):
        raise InvalidInput(f"{prefix}_{longer}.txt has more lines than the graphs need")


def _edge(row: str) -> tuple[int, int]:
    ends = row.replace(",", " ").split()
    if len(ends) != 2:
        raise InvalidInput(f"an edge of a TUDataset must be two numbers, not {quoted(row)}")
    return count(ends[0], "a node"), count(ends[1], "a node")


def _value(row: str) -> object:
    values = [number_or_text(cell.strip()) for cell in row.split(",")]
    return values[0] if len(values) == 1 else values
