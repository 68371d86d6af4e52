"""What all graph readers share: labels from attributes, limits, repeated edges and warnings."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import msgspec

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.ignored import KeptAttributes
from canon_core.formats.records import ReadOptions, Record, quoted
from canon_core.graph import Graph
from canon_core.indexed import IndexedGraph
from canon_core.labels import NO_LABEL, encode_label, select_label
from canon_core.wording import ignored_attributes, repeated_edge, unknown_names

# No booleans: as a dictionary's key, true would pass for 1.
Scalar = int | float | str | None
_SCALARS = {int, float, str, type(None)}

NO_ATTRIBUTES: Mapping[str, Any] = {}

# Labels that are more likely a kind than a name: none, a number, an element's symbol.
_KIND = re.compile(r"|-?[0-9.]+|[A-Za-z]{1,2}|true|false|[\[{].*")


class _LabelTexts(dict[Scalar, str]):
    """Remembers short labels, so that a whole column is encoded without a call in Python."""

    def __missing__(self, value: Scalar) -> str:
        text = encode_label(value)
        if len(text) <= 64:
            if len(self) >= 4096:
                self.clear()
            self[value] = text
        return text


LABEL_TEXTS = _LabelTexts()


class Builder:
    """Collects one graph. Vertices are numbered in the order in which they come."""

    def __init__(self, options: ReadOptions) -> None:
        self.index: dict[Hashable, int] = {}
        self.warnings: list[str] = []
        self.flattened = False  # whether nodes were taken out of groups
        self._options = options
        self._limits = options.limits
        self._graph = IndexedGraph(False, [], [], [], [])
        self._node_attributes: set[str] = set()
        self._edge_attributes: set[str] = set()
        self._kept = KeptAttributes() if options.keeps_ignored else None

    @property
    def edge_count(self) -> int:
        return len(self._graph.sources)

    def add_node(self, node: Hashable, attributes: Mapping[str, Any] = NO_ATTRIBUTES) -> int:
        if node in self.index:
            raise InvalidInput(f"the node id {quoted(node)} is used twice")
        vertex = self.imply_node(node)
        self.label_node(vertex, attributes)
        return vertex

    def add_numbered_nodes(self, count: int) -> None:
        """The nodes 1 to `count`, which must be the first."""
        self._limits.check_size(count)
        self.index.update(zip(range(1, count + 1), range(count), strict=True))
        self._graph.labels.extend([NO_LABEL] * count)

    def imply_node(self, node: Hashable) -> int:
        """The vertex with this id, added if it is new."""
        vertex = self.index.get(node)
        if vertex is None:
            vertex = self.index[node] = len(self.index)
            self._limits.check_size(vertex + 1)
            self._graph.labels.append(NO_LABEL)
        return vertex

    def known_node(self, node: Hashable) -> int:
        vertex = self.index.get(node)
        if vertex is None:
            twins = (other for other in self.index if str(other) == str(node))
            hint = next((f" (there is {quoted(other)}, of another type)" for other in twins), "")
            raise InvalidInput(f"unknown node {quoted(node)}{hint}")
        return vertex

    def label_node(self, vertex: int, attributes: Mapping[str, Any]) -> None:
        if attributes:
            self._node_attributes.update(attributes)
            if self._kept:
                self._kept.nodes[vertex] = attributes
            self._graph.labels[vertex] = self._label(attributes, self._options.node_labels)

    def add_edge(self, u: int, v: int, attributes: Mapping[str, Any] = NO_ATTRIBUTES) -> None:
        _, _, sources, targets, labels = self._graph
        sources.append(u)
        targets.append(v)
        if len(sources) > self._limits.edges:
            self._limits.check_size(0, len(sources))
        if attributes:
            self._edge_attributes.update(attributes)
            if self._kept:
                self._kept.edges[len(labels)] = attributes
            labels.append(self._label(attributes, self._options.edge_labels))
        else:
            labels.append(NO_LABEL)

    def add_all(self, nodes: list[Any], edges: list[Any]) -> bool:
        """Fill an empty builder from node-link objects, column by column, which is quicker.

        If anything is odd it does nothing and returns False: one by one, errors get their place.
        """
        try:
            ids = [node["id"] for node in nodes]
            tails, heads = [edge["source"] for edge in edges], [edge["target"] for edge in edges]
            if not {int, str}.issuperset(map(type, chain(ids, tails, heads))):
                return False
            index = {node: vertex for vertex, node in enumerate(ids)}
            graph = IndexedGraph(
                False,
                self._labels(nodes, self._options.node_labels),
                [index[node] for node in tails],
                [index[node] for node in heads],
                self._labels(edges, self._options.edge_labels),
            )
        except (KeyError, TypeError, CanonError):
            return False
        if len(index) < len(ids):
            return False
        self.index, self._graph = index, graph
        self._node_attributes.update(*nodes)
        self._edge_attributes.update(*edges)
        if self._kept:
            self._kept = KeptAttributes(dict(enumerate(nodes)), dict(enumerate(edges)))
        return True

    def finish(
        self, directed: bool, multigraph: bool | None = None, *, syntax: Iterable[str] = ()
    ) -> Record:
        """The record. Attributes named in `syntax` belong to the format and earn no warning."""
        options = self._options
        if self.flattened:
            self.warnings.append(
                "the nested graph was flattened: every node and edge counts, but not which group "
                "a node lies in"
            )
        self._note_attributes("node", self._node_attributes, options.node_labels, syntax)
        self._note_attributes("edge", self._edge_attributes, options.edge_labels, syntax)
        graph = self._graph._replace(directed=directed)
        record = finish(graph, tuple(self.index), multigraph, tuple(self.warnings))
        if self._kept:
            nodes = self._node_attributes.difference(options.node_labels, syntax)
            edges = self._edge_attributes.difference(options.edge_labels, syntax)
            record.ignored = {
                attribute: finish(other, range(len(other.labels)), multigraph).structure
                for attribute, other in self._kept.graphs(graph, nodes, edges)
            }
        return record

    def _labels(self, items: list[Mapping[str, Any]], names: Sequence[str]) -> list[str]:
        if len(names) == 1:
            name = names[0]
            values = [item.get(name) for item in items]
            if _SCALARS.issuperset(map(type, values)):
                labels = [LABEL_TEXTS[value] for value in values]
                self._limits.check_label(max(map(len, set(labels)), default=0))
                return labels
        return [self._label(item, names) for item in items]

    def _label(self, attributes: Mapping[str, Any], names: Sequence[str]) -> str:
        label = encode_label(select_label(attributes, names))
        self._limits.check_label(len(label))
        return label

    def _note_attributes(
        self, kind: str, seen: set[str], counted: Sequence[str], syntax: Iterable[str]
    ) -> None:
        self.warnings += ignored_attributes(kind, seen, chain(counted, syntax))
        self.warnings += unknown_names(kind, seen, counted)


def finish(
    graph: IndexedGraph,
    ids: Sequence[Hashable],
    multigraph: bool | None,
    warnings: tuple[str, ...] = (),
) -> Record:
    """Apply the rule for repeated edges, and warn of labels that look like names.

    Repeats are parallel edges: silently if `multigraph` is true, else with a warning. If it is
    false, those that have the same label too are one edge.
    """
    if not multigraph and _repeats(graph):
        if multigraph is False:
            count = len(graph.sources)
            graph = _without_exact_repeats(graph)
            if merged := count - len(graph.sources):
                warnings += (f"repeated edges were read as one edge: {merged:,} merged",)
        if pair := graph.first_repeat():
            warnings += (repeated_edge(ids[pair[0]], ids[pair[1]]),)
    labels = graph.labels
    if len(labels) > 2 and labels[0] != labels[1] and _look_like_names(labels, ids):
        warnings += (
            "the node labels are all distinct and look like names; they count, so a renamed copy "
            "gets another key (use level topology, or set node_labels)",
        )
    return Record(Graph._wrap(graph, ids), None, None, warnings)


def describe(record: Record, attributes: dict[str, Any], *name_fields: str) -> Record:
    """Keep a graph's own attributes: the first of `name_fields` as name, the rest as metadata."""
    named = next((field for field in name_fields if isinstance(attributes.get(field), str)), None)
    record.name = (attributes[named] or None) if named else None
    rest = {field: attributes[field] for field in attributes if field != named}
    record.metadata = msgspec.json.decode(msgspec.json.encode(rest)) or None  # NaN becomes null
    return record


def one_direction(directions: set[bool], default: bool) -> bool:
    """Whether a graph is directed, given what its edges say of themselves."""
    if len(directions) > 1:
        raise Unsupported("a mixed graph, with both directed and undirected edges, has no key")
    return next(iter(directions), default)


def _repeats(graph: IndexedGraph) -> int:
    directed, labels, sources, targets, _ = graph
    n, ends = len(labels), zip(sources, targets)  # noqa: B905 - the keyword slows small graphs
    return len(sources) - len({u * n + v if u < v or directed else v * n + u for u, v in ends})


def _without_exact_repeats(graph: IndexedGraph) -> IndexedGraph:
    edges = dict.fromkeys(zip(graph.pairs(), graph.edge_labels, strict=True))
    return graph._replace(
        sources=[u for (u, _), _ in edges],
        targets=[v for (_, v), _ in edges],
        edge_labels=[label for _, label in edges],
    )


def _look_like_names(labels: list[str], ids: Sequence[Hashable]) -> bool:
    if len(set(labels)) < len(labels):
        return False
    if all(label.strip('"') == str(node) for label, node in zip(labels, ids, strict=True)):
        return True
    return sum(_KIND.fullmatch(label) is None for label in labels) > len(labels) / 2
