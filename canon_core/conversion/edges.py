"""A graph from a list of edges and a list of nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from canon_core.conversion import lookalikes
from canon_core.errors import InvalidInput
from canon_core.indexed import GraphParts, IndexedGraph
from canon_core.labels import NO_LABEL, encode_label

_EDGE_FORM = "expected (source, target) or (source, target, label)"


def from_edges(
    edges: Iterable[Sequence[Any]],
    nodes: Mapping[Any, object] | Iterable[Hashable] | None,
    directed: bool,
) -> GraphParts:
    index = {} if nodes is None else _node_index(nodes)
    sources, targets, edge_labels = [], [], []
    for number, edge in enumerate(edges):
        try:
            if type(edge) is not tuple:
                lookalikes.check_edge(edge)
            if len(edge) not in (2, 3):
                raise InvalidInput(_EDGE_FORM)
            if nodes is None:
                sources.append(index.setdefault(edge[0], len(index)))
                targets.append(index.setdefault(edge[1], len(index)))
            else:
                sources.append(index[edge[0]])
                targets.append(index[edge[1]])
            edge_labels.append(encode_label(edge[2]) if len(edge) == 3 else NO_LABEL)
        except KeyError as error:
            cause = _EDGE_FORM if isinstance(edge, Mapping) else f"unknown node {error}"
            raise InvalidInput(f"edge {number}: {cause}") from None
        except (InvalidInput, TypeError) as error:
            raise InvalidInput(f"edge {number}: {error}") from None
    if nodes is None:
        lookalikes.check_ids(index)
    labels = _node_labels(nodes) if isinstance(nodes, Mapping) else [NO_LABEL] * len(index)
    graph = IndexedGraph(bool(directed), labels, sources, targets, edge_labels)
    return GraphParts(graph, nodes if isinstance(nodes, range) else tuple(index))


def _node_index(nodes: object) -> dict[Hashable, int]:
    if not isinstance(nodes, Iterable) or lookalikes.is_table(nodes):
        raise InvalidInput(f"expected a list or mapping of nodes, not {type(nodes).__name__}")
    index: dict[Hashable, int] = {}
    for number, node in enumerate(nodes):
        try:
            if index.setdefault(node, number) != number:
                raise InvalidInput(f"node {node!r} is listed twice")
        except TypeError as error:
            raise InvalidInput(f"node {node!r}: {error}") from None
    return index


def _node_labels(nodes: Mapping[Any, object]) -> list[str]:
    labels = []
    for node, label in nodes.items():
        try:
            labels.append(encode_label(label))
        except InvalidInput as error:
            raise InvalidInput(f"node {node!r}: {error}") from None
    return labels
