"""JSON Graph Format, versions 1 (nodes in an array) and 2 (nodes in an object)."""

from typing import Any

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.graphs.builder import Builder, describe, one_direction
from canon_core.formats.graphs.ids import node_id
from canon_core.formats.graphs.nodelink import an_object, array, each, ends, flag
from canon_core.formats.records import ReadOptions, Record


def recognise(document: dict[str, Any]) -> bool:
    """Version 1 with a single graph cannot be told from node-link JSON: it needs its name."""
    return "graphs" in document or isinstance(document.get("nodes"), dict)


def parse(document: object, options: ReadOptions) -> Record:
    graph = _only_graph(an_object(document, "a JSON Graph Format document"))
    if graph.get("hyperedges"):
        raise Unsupported("a hypergraph has no key: make each hyperedge a node")
    nodes, edges = graph.get("nodes"), array(graph, "edges")
    if isinstance(nodes, dict):
        nodes = [{**an_object(node, "a node"), "id": key} for key, node in nodes.items()]
    else:
        nodes = array(graph, "nodes")
    options.limits.check_size(len(nodes), len(edges))
    builder = Builder(options)
    directed = flag(graph, "directed") is not False
    directions: set[bool] = set()

    def add_node(item: object) -> None:
        node = an_object(item, "a node")
        builder.add_node(node_id(node.get("id")), _attributes(node))

    def add_edge(item: object) -> None:
        edge = an_object(item, "an edge")
        own = flag(edge, "directed")
        directions.add(directed if own is None else own)
        builder.add_edge(*ends(edge, builder.known_node), _attributes(edge))

    each("nodes", nodes, add_node)
    each("edges", edges, add_edge)
    record = builder.finish(
        one_direction(directions, directed), syntax=("id", "source", "target", "directed")
    )
    about = {key: graph[key] for key in graph if key not in ("nodes", "edges", "directed")}
    return describe(record, _attributes(about), "label", "id")


def _only_graph(document: dict[str, Any]) -> dict[str, Any]:
    if "graphs" in document:
        graphs = array(document, "graphs")
        if len(graphs) != 1:
            raise InvalidInput(f'expected one graph, but "graphs" holds {len(graphs)}')
        return an_object(graphs[0], "a graph")
    if document.keys().isdisjoint(("graph", "nodes", "edges", "hyperedges")):
        raise InvalidInput('expected JSON Graph Format, with "graph" or "graphs"')
    return an_object(document.get("graph", document), '"graph"')


def _attributes(item: dict[str, Any]) -> dict[str, Any]:
    """The item's own fields and those of its metadata."""
    metadata = item.get("metadata")
    if not isinstance(metadata, dict):
        return item
    return metadata | {key: item[key] for key in item if key != "metadata"}
