"""For formats that list an undirected edge in both directions: matrices and arrays of arcs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from canon_core.errors import InvalidInput
from canon_core.formats.graphs.builder import Builder
from canon_core.formats.records import ReadOptions, Record
from canon_core.labels import encode_label, select_label

Arc: TypeAlias = tuple[int, int, Mapping[str, Any]]  # its two vertices and its attributes


def is_symmetric(arcs: Sequence[Arc]) -> bool:
    """Whether each arc has one that runs back with the same weight."""
    counts = Counter((u, v, attributes.get("weight")) for u, v, attributes in arcs)
    return all(counts[v, u, weight] == count for (u, v, weight), count in counts.items())


def finish(builder: Builder, arcs: Sequence[Arc], directed: bool, options: ReadOptions) -> Record:
    """Add the arcs. Unless `directed`, an arc and the one that runs back are one edge."""
    for u, v, attributes in arcs if directed else _folded(arcs, options.edge_labels):
        builder.add_edge(u, v, attributes)
    return builder.finish(directed)


def _folded(arcs: Sequence[Arc], counted: Sequence[str]) -> list[Arc]:
    edges, waiting = [], Counter[tuple[int, int, str]]()
    for u, v, attributes in arcs:
        label = encode_label(select_label(attributes, counted)) if attributes else ""
        if u != v and waiting[v, u, label]:
            waiting[v, u, label] -= 1
        else:
            waiting[u, v, label] += 1
            edges.append((u, v, attributes))
    one_way = {(u, v) for (u, v, _), count in waiting.items() if count and u != v}
    if any((v, u) in one_way for u, v in one_way):
        raise InvalidInput(
            "the two directions of an edge have different labels: set directed to true"
        )
    return edges
