"""A graph as PyTorch Geometric and the Open Graph Benchmark hold it: `{"edge_index": ...}`.

An array with an item for each node or edge, such as `x` or `edge_attr`, is an attribute of them.
"""

from collections.abc import Mapping
from typing import Any

from canon_core.errors import InvalidInput
from canon_core.formats.graphs import arcs
from canon_core.formats.graphs.builder import Builder, describe
from canon_core.formats.graphs.nodelink import an_object, array, flag, label_record
from canon_core.formats.records import ReadOptions, Record, quoted

_SYNTAX = frozenset({"edge_index", "num_nodes", "directed", "metadata"})
_OF_NODES = frozenset({"x", "z", "pos"})


def recognise(document: object) -> bool:
    if not isinstance(document, dict) or "edge_index" not in document:
        return False
    return document.keys().isdisjoint(("nodes", "edges", "links", "children"))


def parse(document: object, options: ReadOptions) -> Record:
    fields = an_object(document, "the JSON")
    sources, targets = _ends(fields)
    lists = {
        name: fields[name] for name in fields.keys() - _SYNTAX if isinstance(fields[name], list)
    }
    of_edges = {name: lists[name] for name in lists if name.startswith("edge_")}
    of_nodes = {n: lists[n] for n in lists if n.startswith("node_") or n in _OF_NODES}
    highest = max(sources + targets, default=-1)
    size = fields.get("num_nodes")
    size = max([highest + 1, *map(len, of_nodes.values())]) if size is None else size
    if type(size) is not int or size <= highest:
        raise InvalidInput(f'"num_nodes" must be above every node, {highest}, not {quoted(size)}')
    options.limits.check_size(size, len(sources) // 2)
    builder = Builder(options)
    for node, attributes in enumerate(_attributes(of_nodes, size, "node")):
        builder.add_node(node, attributes)
    found = list(zip(sources, targets, _attributes(of_edges, len(sources), "edge"), strict=True))
    directed = flag(fields, "directed")
    directed = options.directed if directed is None else directed
    if directed is None:
        _check_undirected(sources, targets, builder)
    record = arcs.finish(builder, found, bool(directed), options)
    own = {k: v for k, v in fields.items() if k not in {*_SYNTAX, *of_edges, *of_nodes}}
    return label_record(describe(record, own, "name", "id"), None, fields.get("metadata"))


def _ends(fields: dict[str, Any]) -> tuple[list[int], list[int]]:
    rows = array(fields, "edge_index") or [[], []]
    is_table = all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows)
    if is_table and len(rows) != 2 and len(rows[0]) == 2:  # a list of pairs
        rows = [[row[side] for row in rows] for side in (0, 1)]
    if "edge_index" not in fields or not is_table or len(rows) != 2:
        raise InvalidInput('"edge_index" must be two arrays of one length: sources and targets')
    if not all(type(node) is int and node >= 0 for row in rows for node in row):
        raise InvalidInput('the nodes in "edge_index" must be whole numbers from 0')
    return rows[0], rows[1]


def _attributes(columns: dict[str, list[Any]], count: int, kind: str) -> list[Mapping[str, Any]]:
    for name, column in columns.items():
        if len(column) != count:
            raise InvalidInput(f"{quoted(name)} has {len(column):,} items for {count:,} {kind}s")
    labels = (f"{kind}_label", f"{kind}_labels")
    named = {"label" if name in labels else name: column for name, column in columns.items()}
    return [{name: column[i] for name, column in named.items()} for i in range(count)]


def _check_undirected(sources: list[int], targets: list[int], builder: Builder) -> None:
    pairs = {(u, v) for u, v in zip(sources, targets, strict=True) if u != v}
    one_way = sum((v, u) not in pairs for u, v in pairs)
    if 0 < one_way < len(pairs):
        raise InvalidInput(
            "some edges are listed in both directions and some in one: set directed to say "
            "whether direction counts"
        )
    if one_way:
        builder.warnings.append("each edge is listed one way; set directed if direction counts")
