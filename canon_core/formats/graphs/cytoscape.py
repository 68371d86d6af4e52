"""Cytoscape JSON: a whole export, its `elements`, or a flat array of them."""

from typing import Any

from canon_core.errors import InvalidInput
from canon_core.formats.graphs.builder import Builder, describe
from canon_core.formats.graphs.ids import node_id
from canon_core.formats.graphs.nodelink import an_object, array, each, ends, flag
from canon_core.formats.records import ReadOptions, Record


def recognise(document: object) -> bool:
    if isinstance(document, dict):
        if "elements" in document:
            return True
        document = document.get("nodes") or document.get("edges")
    return isinstance(document, list) and bool(document) and is_element(document[0])


def is_element(item: object) -> bool:
    return (
        isinstance(item, dict)
        and isinstance(item.get("data"), dict)
        and item.keys().isdisjoint(("id", "source", "format", "elements", "nodes", "edges"))
    )


def parse(document: object, options: ReadOptions) -> Record:
    top = {"elements": document} if isinstance(document, list) else an_object(document, "the JSON")
    if top.keys().isdisjoint(("elements", "nodes", "edges")):
        raise InvalidInput('expected Cytoscape JSON, with "elements" or "nodes" and "edges"')
    nodes, edges = _elements(top.get("elements", top))
    options.limits.check_size(len(nodes), len(edges))
    builder = Builder(options)

    def add_node(element: object) -> None:
        data = _data(element)
        builder.flattened |= data.get("parent") is not None
        builder.add_node(_text(node_id(data.get("id"))), data)

    def add_edge(element: object) -> None:
        data = _data(element)
        builder.add_edge(*ends(data, lambda node: builder.known_node(_text(node))), data)

    each("nodes", nodes, add_node)
    each("edges", edges, add_edge)
    directed = flag(top, "directed")
    if directed is None and options.directed is None and edges:
        builder.warnings.append(
            "Cytoscape JSON does not say whether edges have a direction: they were read as "
            "undirected (set directed to choose)"
        )
    record = builder.finish(
        bool(options.directed if directed is None else directed),
        flag(top, "multigraph"),
        syntax=("id", "source", "target", "key", "parent"),
    )
    about = top.get("data")
    return describe(record, about, "name") if isinstance(about, dict) else record


def _elements(elements: object) -> tuple[list[Any], list[Any]]:
    if not isinstance(elements, list):
        groups = an_object(elements, '"elements"')
        return array(groups, "nodes"), array(groups, "edges")
    nodes: list[Any] = []
    edges: list[Any] = []
    each("elements", elements, lambda item: (edges if _is_edge(item) else nodes).append(item))
    return nodes, edges


def _is_edge(element: Any) -> bool:
    data = _data(element)
    return (
        element["group"] == "edges" if "group" in element else data.keys() >= {"source", "target"}
    )


def _data(element: object) -> dict[str, Any]:
    return an_object(an_object(element, "an element").get("data"), '"data"')


def _text(node: object) -> str:
    """Cytoscape holds ids as text, and networkx writes "1" for a node but 1 in its edges."""
    return str(node)
