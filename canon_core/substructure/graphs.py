"""Labelled subgraphs, by networkx's VF2.

A match sends the query's vertices to distinct vertices with the same labels, and its edges to
distinct edges with the same labels and directions. The graph may have further edges among them.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations_with_replacement
from typing import Any
from zlib import crc32

import msgspec

from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput, TooLarge
from canon_core.graph import Graph
from canon_core.levels import Structure
from canon_core.substructure.forms import GRAPH, SCREEN_BITS, SearchForm

MAX_QUERY_VERTICES = 300  # the matcher recurses once for each

# Whether it is directed, the vertices' labels, and the edges with theirs.
_Plain = tuple[bool, list[str], list[tuple[int, int, str]]]
_unpack = msgspec.msgpack.Decoder(_Plain).decode
_MOST_KINDS_PAIRED = 64  # a vertex with more kinds of edge would fill the screen anyway


def graph_form(graph: Graph) -> SearchForm:
    plain = _plain(graph)
    return SearchForm(_screen(plain, is_query=False), GRAPH + msgspec.msgpack.encode(plain))


class GraphQuery:
    def __init__(self, graph: Graph) -> None:
        if not graph.node_count:
            raise InvalidInput("the graph to find has no vertices")
        if graph.node_count > MAX_QUERY_VERTICES:
            raise TooLarge(f"the graph to find may have at most {MAX_QUERY_VERTICES} vertices")
        self._plain = _plain(graph)
        self._pattern = _for_matcher(self._plain, _connected_order(self._plain))

    def screen(self) -> bytes:
        return _screen(self._plain, is_query=True)

    def is_in(self, packed: bytes, deadline: Deadline) -> bool:
        return packed.startswith(GRAPH) and bool(self._match(_unpack(packed[1:]), deadline))

    def locate(self, structure: Structure, deadline: Deadline) -> list[Hashable]:
        if not isinstance(structure, Graph):
            return []
        return [structure._ids[v] for v in self._match(_plain(structure), deadline)]

    def _match(self, plain: _Plain, deadline: Deadline) -> list[int]:
        from networkx.algorithms.isomorphism import DiGraphMatcher, GraphMatcher

        def same_label(theirs: dict[str, Any], ours: dict[str, Any]) -> bool:
            deadline.check()
            return bool(theirs["label"] == ours["label"])

        deadline.check()
        if plain[0] != self._plain[0]:
            return []
        matcher = (DiGraphMatcher if plain[0] else GraphMatcher)(
            _for_matcher(plain, range(len(plain[1]))),
            self._pattern,
            node_match=same_label,
            edge_match=lambda theirs, ours: ours["labels"] <= theirs["labels"],
        )
        found: dict[int, int] = next(matcher.subgraph_monomorphisms_iter(), {})
        return sorted(found, key=found.__getitem__)


def _plain(graph: Graph) -> _Plain:
    indexed = graph._indexed
    edges = zip(indexed.sources, indexed.targets, indexed.edge_labels, strict=True)
    return indexed.directed, list(indexed.labels), list(edges)


def _for_matcher(plain: _Plain, order: Iterable[int]) -> Any:
    """A simple graph, each of whose edges counts the labels of the parallel ones."""
    import networkx as nx

    directed, labels, edges = plain
    graph: Any = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from((v, {"label": labels[v]}) for v in order)
    for u, v, label in edges:
        if not graph.has_edge(u, v):
            graph.add_edge(u, v, labels=Counter())
        graph[u][v]["labels"][label] += 1
    return graph


def _connected_order(plain: _Plain) -> Iterator[int]:
    """Depth first, so that the matcher closes each ring before it starts on another."""
    import networkx as nx

    return nx.dfs_preorder_nodes(_for_matcher((False, *plain[1:]), range(len(plain[1]))))


def _screen(plain: _Plain, is_query: bool) -> bytes:
    """A bit for each small pattern, and for each power of two that its count reaches.

    A subgraph has no pattern more often than the graph has it, so it has no bit that that lacks.
    """
    directed, labels, edges = plain
    patterns: Counter[object] = Counter(labels)
    ends: list[Counter[tuple[int, str, str]]] = [Counter() for _ in labels]
    for u, v, label in edges:
        ends[u][directed, label, labels[v]] += 1
        ends[v][False, label, labels[u]] += 1
    for label, kinds in zip(labels, ends, strict=True):
        patterns.update((label, degree) for degree in range(min(kinds.total(), 8)))
        patterns.update({(label, kind): count for kind, count in kinds.items()})
        if len(kinds) <= _MOST_KINDS_PAIRED:
            pairs = combinations_with_replacement(sorted(kinds), 2)
            patterns.update((label, a, b) for a, b in pairs if a != b or kinds[a] > 1)
        elif not is_query:
            return b"\xff" * (SCREEN_BITS // 8)
    bits = 0
    for pattern, count in patterns.items():
        for power in range(count.bit_length()):
            bits |= 1 << crc32(ascii((directed, pattern, power)).encode()) % SCREEN_BITS
    return bits.to_bytes(SCREEN_BITS // 8, "little")
