"""What a graph would be if an attribute that is ignored counted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from canon_core.errors import InvalidInput
from canon_core.indexed import IndexedGraph
from canon_core.labels import encode_label

_MOST = 20  # attributes of nodes, and of edges; each one costs a further search


@dataclass
class KeptAttributes:
    """The attributes of each vertex and each edge that has any."""

    nodes: dict[int, Mapping[str, Any]] = field(default_factory=dict)
    edges: dict[int, Mapping[str, Any]] = field(default_factory=dict)

    def graphs(
        self, graph: IndexedGraph, of_nodes: set[str], of_edges: set[str]
    ) -> Iterator[tuple[tuple[str, str], IndexedGraph]]:
        """For each attribute named, `graph` with that attribute added to its labels."""
        for name in sorted(of_nodes, key=str)[:_MOST]:
            yield ("node", name), graph._replace(labels=_joined(graph.labels, self.nodes, name))
        for name in sorted(of_edges, key=str)[:_MOST]:
            labels = _joined(graph.edge_labels, self.edges, name)
            yield ("edge", name), graph._replace(edge_labels=labels)


def _joined(labels: Sequence[str], items: dict[int, Mapping[str, Any]], name: str) -> list[str]:
    joined = list(labels)
    for position, attributes in items.items():
        if (value := attributes.get(name)) is not None:
            try:
                text = encode_label(value)
            except InvalidInput:  # such as NaN, which matters only where it counts
                text = ascii(value)
            joined[position] = encode_label(f"{labels[position]} {text}")
    return joined
