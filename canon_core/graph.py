"""The labelled multigraph that users hand in and get back."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from canon_core.conversion import attributes
from canon_core.conversion.edges import from_edges
from canon_core.conversion.lookalikes import checked_edges, doubts
from canon_core.errors import Unsupported
from canon_core.indexed import IndexedGraph
from canon_core.labels import decode_label

if TYPE_CHECKING:
    import networkx as nx


class Graph:
    """An immutable graph, directed or not, with loops, parallel edges and JSON labels.

    An edge is `(source, target)` or `(source, target, label)`. `nodes` lists the ids, or maps each
    to its label; without it the edges imply the nodes. Raises InvalidInput for a repeated id, an
    edge to an unknown node, or a label that is no JSON value; and for what only looks like a list
    of edges, such as a data frame or a square array, for which it names the constructor to use.
    """

    __slots__ = ("_ids", "_indexed", "_warnings")

    def __init__(
        self,
        edges: Iterable[Sequence[Any]] = (),
        nodes: Mapping[Any, object] | Iterable[Hashable] | None = None,
        *,
        directed: bool = False,
    ) -> None:
        indexed, ids, _ = from_edges(checked_edges(edges), nodes, directed)
        self._adopt(indexed, ids, doubts(edges) if nodes is None else ())

    @classmethod
    def _wrap(
        cls,
        indexed: IndexedGraph,
        ids: Sequence[Hashable] | None = None,
        warnings: tuple[str, ...] = (),
    ) -> Self:
        """Adopt, without a check, data that a reader has validated."""
        graph = cls.__new__(cls)
        graph._adopt(indexed, range(len(indexed.labels)) if ids is None else ids, warnings)
        return graph

    def _adopt(
        self, indexed: IndexedGraph, ids: Sequence[Hashable], warnings: tuple[str, ...]
    ) -> None:
        directed, labels, sources, targets, edge_labels = indexed
        if type(sources) is not array:
            sources, targets = array("I", sources), array("I", targets)
            indexed = IndexedGraph(directed, labels, sources, targets, edge_labels)
        self._indexed, self._ids, self._warnings = indexed, ids, warnings

    @classmethod
    def from_arrays(
        cls,
        sources: Any,
        targets: Any,
        *,
        node_count: int | None = None,
        node_labels: Any = None,
        edge_labels: Any = None,
        directed: bool = False,
    ) -> Self:
        """An edge from `sources[i]` to `targets[i]` for each `i`; the nodes are 0, 1, 2 and so on.

        Each argument may be a list, a NumPy array or a tensor. Without `node_count` or
        `node_labels`, the last node is the highest that an edge has.
        """
        from canon_core.conversion.arrays import from_arrays

        parts = from_arrays(sources, targets, node_count, node_labels, edge_labels, directed)
        return cls._wrap(*parts)

    @classmethod
    def from_edge_index(
        cls,
        edge_index: Any,
        *,
        node_count: int | None = None,
        node_labels: Any = None,
        edge_labels: Any = None,
        directed: bool = False,
    ) -> Self:
        """As `from_arrays`, from two rows. Undirected, both directions of an edge are one edge.

        Raises InvalidInput if the two directions differ in number or label, and if all loops are
        listed twice, which may mean one loop or two.
        """
        from canon_core.conversion.arrays import from_edge_index

        parts = from_edge_index(edge_index, node_count, node_labels, edge_labels, directed)
        return cls._wrap(*parts)

    @classmethod
    def from_scipy(
        cls,
        matrix: Any,
        *,
        node_labels: Any = None,
        edge_labels: bool | None = None,
        directed: bool | None = None,
    ) -> Self:
        """Read an adjacency matrix, sparse or dense: each entry that is not zero is an edge.

        The entries are the edges' labels unless all are 1, or as `edge_labels` says. A symmetric
        matrix is undirected and any other directed, but a triangular one needs `directed`.
        """
        from canon_core.conversion.arrays import from_matrix

        return cls._wrap(*from_matrix(matrix, node_labels, edge_labels, directed))

    @classmethod
    def from_pandas(
        cls,
        frame: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        *,
        nodes: Mapping[Any, object] | Iterable[Hashable] | None = None,
        edge_labels: str | Sequence[str] = "label",
        directed: bool = False,
    ) -> Self:
        """An edge for each row of a DataFrame; of its other columns, only those named count."""
        parts = attributes.from_pandas(frame, source, target, nodes, edge_labels, directed)
        return cls._wrap(*parts)

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph[Any]",
        node_labels: str | Sequence[str] = "label",
        edge_labels: str | Sequence[str] = "label",
    ) -> Self:
        """Read any of networkx's four graph classes; only the attributes named count."""
        return cls._wrap(*attributes.from_networkx(graph, node_labels, edge_labels))

    @classmethod
    def from_igraph(
        cls,
        graph: Any,
        node_labels: str | Sequence[str] = "label",
        edge_labels: str | Sequence[str] = "label",
    ) -> Self:
        """Read an igraph graph, with its vertex indices as ids; only the attributes named count."""
        return cls._wrap(*attributes.from_igraph(graph, node_labels, edge_labels))

    def to_networkx(self) -> "nx.Graph[Any]":
        """The simplest networkx class that holds this graph, labels in the attribute "label"."""
        import networkx as nx

        if None in self._ids:
            raise Unsupported("networkx takes no node with the id None")
        graph: nx.Graph[Any]
        if self._indexed.first_repeat() is not None:
            graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        else:
            graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from((node, _attributes(label)) for node, label in self.nodes())
        graph.add_edges_from((u, v, _attributes(label)) for u, v, label in self.edges())
        return graph

    def to_node_link(self) -> dict[str, Any]:
        """Node-link JSON, which networkx and every route read."""
        return {
            "directed": self.directed,
            "multigraph": self._indexed.first_repeat() is not None,
            "nodes": [{"id": node, **_attributes(label)} for node, label in self.nodes()],
            "edges": [
                {"source": u, "target": v, **_attributes(label)} for u, v, label in self.edges()
            ],
        }

    @property
    def warnings(self) -> tuple[str, ...]:
        """What its constructor ignored or had to assume. Results repeat these in their own."""
        return getattr(self, "_warnings", ())  # a graph that version 0.1 pickled has none

    @property
    def directed(self) -> bool:
        return self._indexed.directed

    @property
    def node_count(self) -> int:
        return len(self._ids)

    @property
    def edge_count(self) -> int:
        return len(self._indexed.sources)

    def nodes(self) -> Iterator[tuple[Hashable, Any]]:
        """Each node's id and label, in input order."""
        return zip(self._ids, map(decode_label, self._indexed.labels), strict=True)

    def edges(self) -> Iterator[tuple[Hashable, Hashable, Any]]:
        """Each edge's source, target and label, in input order."""
        _, _, sources, targets, labels = self._indexed
        for u, v, label in zip(sources, targets, labels, strict=True):
            yield self._ids[u], self._ids[v], decode_label(label)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {kind}, {self.node_count} nodes, {self.edge_count} edges>"


def _attributes(label: object) -> dict[str, object]:
    return {} if label is None else {"label": label}
