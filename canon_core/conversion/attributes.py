"""Graphs whose nodes and edges have named attributes: of networkx, igraph and pandas."""

import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

from canon_core.conversion import lookalikes
from canon_core.conversion.edges import from_edges
from canon_core.errors import InvalidInput
from canon_core.indexed import GraphParts
from canon_core.labels import select_label
from canon_core.wording import ignored_attributes, listed, quoted, repeated_edge, unknown_names

Names = str | Sequence[str]

_KEYS_COUNT = (
    "edge_labels names 'key', which is no attribute, so the multigraph's edge keys count; unless "
    "you chose them, they depend on the order in which the edges were added"
)


class _Labels:
    """Makes the labels of the nodes, or of the edges, and notes the attributes that it meets."""

    def __init__(self, kind: str, given: Names) -> None:
        names = [given] if isinstance(given, str) else given
        if not isinstance(names, Collection) or not all(isinstance(n, Hashable) for n in names):
            raise InvalidInput(f"{kind}_labels must be a name or a list of names, not {given!r}")
        self.names = list(names)
        self._kind = kind
        self._seen: set[Hashable] = set()
        self._unused = True

    def of(self, attributes: Mapping[Any, object]) -> object:
        self._unused = False
        if not attributes:
            return None
        self._seen.update(attributes)
        return select_label(attributes, self.names)

    def warnings(self) -> list[str]:
        """A name that nothing has is most likely a slip, so Python's `warnings` hears of it too."""
        unknown = [] if self._unused else unknown_names(self._kind, self._seen, self.names)
        for message in unknown:
            warnings.warn(message, stacklevel=4)
        return ignored_attributes(self._kind, self._seen, self.names) + unknown


def from_networkx(graph: Any, node_labels: Names, edge_labels: Names) -> GraphParts:
    if not lookalikes.is_networkx(graph):
        raise InvalidInput(f"expected a networkx graph, not {type(graph).__name__}")
    of_nodes, of_edges = _Labels("node", node_labels), _Labels("edge", edge_labels)
    edges, notes = graph.edges(data=True), []
    if "key" in of_edges.names and graph.is_multigraph() and all("key" not in e[2] for e in edges):
        keyed = graph.edges(keys=True, data=True)
        edges, notes = ((u, v, {**data, "key": key}) for u, v, key, data in keyed), [_KEYS_COUNT]
    parts = from_edges(
        ((u, v, of_edges.of(data)) for u, v, data in edges),
        {node: of_nodes.of(data) for node, data in graph.nodes(data=True)},
        graph.is_directed(),
    )
    return parts._replace(warnings=(*of_nodes.warnings(), *of_edges.warnings(), *notes))


def from_igraph(graph: Any, node_labels: Names, edge_labels: Names) -> GraphParts:
    if not lookalikes.is_igraph(graph):
        raise InvalidInput(f"expected an igraph graph, not {type(graph).__name__}")
    of_nodes, of_edges = _Labels("node", node_labels), _Labels("edge", edge_labels)
    parts = from_edges(
        ((*edge.tuple, of_edges.of(edge.attributes())) for edge in graph.es),
        {vertex.index: of_nodes.of(vertex.attributes()) for vertex in graph.vs},
        graph.is_directed(),
    )
    return parts._replace(warnings=(*of_nodes.warnings(), *of_edges.warnings()))


def from_pandas(
    frame: Any,
    source: Hashable,
    target: Hashable,
    nodes: Mapping[Any, object] | Iterable[Hashable] | None,
    edge_labels: Names,
    directed: bool,
) -> GraphParts:
    if not (lookalikes.is_table(frame) and hasattr(frame, "isna")):
        raise InvalidInput(f"expected a pandas DataFrame, not {type(frame).__name__}")
    if source == target:
        raise InvalidInput(f"source and target both name the column {quoted(source)}")
    of_edges = _Labels("edge", edge_labels)
    sources, targets = _ends(frame, source), _ends(frame, target)
    counted = {name: _column(frame, name) for name in of_edges.names if name in frame.columns}
    of_edges.of(dict.fromkeys(name for name in frame.columns if name not in (source, target)))
    rows = (dict(zip(counted, row, strict=True)) for row in zip(*counted.values(), strict=True))
    labels = map(of_edges.of, rows) if counted else [None] * len(sources)
    parts = from_edges(zip(sources, targets, labels, strict=True), nodes, directed)
    if nodes is None:
        _check_spellings(parts.ids)
    repeats = []
    if pair := parts.graph.first_repeat():
        repeats = [repeated_edge(parts.ids[pair[0]], parts.ids[pair[1]])]
    return parts._replace(warnings=(*of_edges.warnings(), *repeats))


def _column(frame: Any, name: Hashable) -> list[Any]:
    """The values as Python's own, with None for those that are missing."""
    if (count := list(frame.columns).count(name)) != 1:
        raise InvalidInput(
            f"the frame has {count or 'no'} columns named {quoted(name)}: "
            f"its columns are {listed(frame.columns)}"
        )
    pairs = zip(frame[name].tolist(), frame[name].isna().tolist(), strict=True)
    return [None if missing else value for value, missing in pairs]


def _ends(frame: Any, name: Hashable) -> list[Any]:
    ends = _column(frame, name)
    for row, end in enumerate(ends):
        if end is None:
            raise InvalidInput(f"row {row} has no value in the column {quoted(name)}")
    return ends


def _check_spellings(ids: Sequence[Hashable]) -> None:
    """pandas reads one column as text and the other as numbers if only one holds a word."""
    texts = {node for node in ids if isinstance(node, str)}
    for node in ids if texts else ():
        if isinstance(node, int | float) and not texts.isdisjoint((str(node), f"{node:.17g}")):
            raise InvalidInput(
                f"the node {node} is a number in one place and text in another: give both columns "
                "one type, or list both ids in nodes"
            )
