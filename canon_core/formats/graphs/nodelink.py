"""Node-link JSON as networkx and D3 write it, its short form, and nested trees."""

from collections.abc import Callable, Hashable, Mapping
from itertools import count
from typing import Any

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.builder import Builder, describe
from canon_core.formats.graphs.ids import node_id
from canon_core.formats.records import ReadOptions, Record, listed, quoted, within
from canon_core.formats.text.jsontext import kind_of
from canon_core.graph import Graph
from canon_core.rooted import orient

_FIELDS = {"nodes", "edges", "links", "directed", "multigraph", "root", "graph", "name", "metadata"}


def parse_graph(document: dict[str, Any], options: ReadOptions) -> Record:
    if "edges" in document and "links" in document:
        raise InvalidInput('"edges" and "links" mean the same: give only one')
    field = "links" if "links" in document else "edges"
    builder = Builder(options)
    _note_unknown_fields(document, field, builder)
    nodes, edges = array(document, "nodes"), array(document, field)
    options.limits.check_size(len(nodes), len(edges))
    if all(isinstance(node, dict) and "id" not in node for node in nodes):
        nodes = [{**node, "id": i} for i, node in enumerate(nodes)]  # D3 links by position
        if nodes and any(isinstance(e, dict) and isinstance(e.get("source"), str) for e in edges):
            raise InvalidInput('the edges name their nodes, but no node has an "id"')
    vertex = builder.imply_node if document.get("nodes") is None else builder.known_node
    if not builder.add_all(nodes, edges):
        each("nodes", nodes, lambda node: _add_node(builder, node))
        each(field, edges, lambda edge: _add_edge(builder, edge, vertex))
    root = None
    if document.get("root") is not None:
        try:
            root = (builder.known_node if edges else vertex)(node_id(document["root"]))
        except CanonError as error:
            raise within('"root"', error) from None
    directed, multigraph = flag(document, "directed"), flag(document, "multigraph")
    record = builder.finish(bool(directed), multigraph, syntax=("id", "source", "target", "key"))
    if root is not None and isinstance(record.structure, Graph):
        record.structure = orient(record.structure, root)
    attributes = document.get("graph")
    describe(record, attributes if isinstance(attributes, dict) else {}, "name")
    return label_record(record, document.get("name"), document.get("metadata"))


def parse_tree(root: dict[str, Any], options: ReadOptions) -> Record:
    """A nested tree. A node with no id gets its number in preorder, or else a free number."""
    nodes: list[tuple[dict[str, Any], int]] = []
    stack = [(root, -1)]
    while stack:
        node, parent = stack.pop()
        place = f"tree node {len(nodes)} (in preorder)"
        if not isinstance(node, dict):
            raise InvalidInput(f"{place}: expected an object, not {kind_of(node)}")
        try:
            stack += [(child, len(nodes)) for child in array(node, "children")[::-1]]
        except InvalidInput as error:
            raise within(place, error) from None
        nodes.append((node, parent))
        options.limits.check_size(len(nodes) + len(stack))
    builder = Builder(options)
    taken = {node["id"] for node, _ in nodes if type(node.get("id")) in (int, float)}
    spare = (number for number in count(len(nodes)) if number not in taken)
    for number, (node, parent) in enumerate(nodes):
        try:
            if node.get("id") is not None:
                builder.add_node(node_id(node["id"]), node)
            else:
                builder.add_node(next(spare) if number in taken else number, node)
        except CanonError as error:
            raise within(f"tree node {number} (in preorder)", error) from None
        if parent >= 0:
            builder.add_edge(parent, number)
    return builder.finish(directed=True, multigraph=True, syntax=("id", "children"))


def array(document: Mapping[str, Any], field: str) -> list[Any]:
    value = document.get(field)
    if value is not None and not isinstance(value, list):
        raise InvalidInput(f'"{field}" must be an array, not {kind_of(value)}')
    return value or []


def flag(document: Mapping[str, Any], field: str) -> bool | None:
    value = document.get(field)
    if value is not None and not isinstance(value, bool):
        raise InvalidInput(f'"{field}" must be true or false, not {quoted(value)}')
    return value


def an_object(value: object, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InvalidInput(f"{what} must be an object, not {kind_of(value)}")
    return value


def each(field: str, items: list[Any], read: Callable[[Any], object]) -> None:
    """Read every item; an error says which it was."""
    for position, item in enumerate(items):
        try:
            read(item)
        except CanonError as error:
            raise within(f"{field}[{position}]", error) from None


def ends(edge: Mapping[str, Any], vertex: Callable[[Hashable], int]) -> tuple[int, int]:
    if edge.get("source") is None or edge.get("target") is None:
        raise InvalidInput('an edge needs a "source" and a "target"')
    return vertex(node_id(edge["source"])), vertex(node_id(edge["target"]))


def label_record(record: Record, name: object, metadata: object) -> Record:
    """Give `record` the name and metadata that stand beside its structure, if any."""
    if name is not None:
        if type(name) not in (str, int):
            raise InvalidInput(f'"name" must be text, not {kind_of(name)}')
        record.name = str(name)
    if metadata is not None:
        record.metadata = an_object(metadata, '"metadata"')
    return record


def _note_unknown_fields(document: dict[str, Any], field: str, builder: Builder) -> None:
    unknown = document.keys() - _FIELDS
    if "hyperedges" in unknown:
        raise Unsupported("a hypergraph has no key: make each hyperedge a node")
    arrays = [name for name in unknown if isinstance(document[name], list)]
    if arrays and field not in document:
        raise InvalidInput(f'there is {listed(arrays)} but no "edges": expected node-link JSON')
    if unknown:
        builder.warnings.append(f"ignored fields: {listed(unknown)}")
    if unknown & {"type", "label"} and "directed" not in document:
        builder.warnings.append(
            "read as undirected node-link JSON; if it is JSON Graph Format 1, which is directed by "
            "default, give the format jgf"
        )


def _add_node(builder: Builder, node: object) -> None:
    if isinstance(node, dict):
        builder.add_node(node_id(node.get("id")), node)
    elif isinstance(node, list):
        raise InvalidInput('expected an id or {"id": ..., "label": ...}, not an array')
    else:
        builder.add_node(node_id(node))


def _add_edge(builder: Builder, edge: object, vertex: Callable[[Hashable], int]) -> None:
    if isinstance(edge, dict):
        builder.add_edge(*ends(edge, vertex), edge)
    elif isinstance(edge, list) and len(edge) in (2, 3):
        attributes = {"label": edge[2]} if len(edge) == 3 else {}
        builder.add_edge(vertex(node_id(edge[0])), vertex(node_id(edge[1])), attributes)
    else:
        raise InvalidInput(
            'expected {"source": ..., "target": ...}, [source, target] or [source, target, label]'
        )
