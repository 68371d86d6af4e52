"""GML: nested lists of keys and values, as igraph, networkx, Gephi and yEd write them."""

import html
import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from canon_core.errors import CanonError, InvalidInput, TooLarge
from canon_core.formats.graphs.builder import Builder, describe, one_direction
from canon_core.formats.graphs.ids import node_id
from canon_core.formats.graphs.nodelink import ends
from canon_core.formats.records import AtLine, RawRecord, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import blocks, line_at
from canon_core.formats.text.values import boolean, number
from canon_core.limits import Limits

# A flat node or edge is passed over in one step.
_BRACKETS = re.compile(
    r'(?:node|edge)\s*\[(?>[^\[\]"#]++|"[^"]*+")*+\]|(?P<open>\[)|(?P<close>\])|"[^"]*"?|#.*'
)
_NOTHING = re.compile(r"(?>#.*|[\s\x1a])*+")
_ENTRY = re.compile(
    r"""(?>\s|\#.*)*+(?: (?P<end>\]) | (?P<key>[^\W\d][\w.-]*+)(?>\s|\#.*)*+
    (?: (?P<list>\[) | "(?P<text>[^"]*)" | (?P<word>[^\s\[\]"\#]+) ) | (?P<stray>\S+) | \Z)""",
    re.VERBOSE,
)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,32});")

_Item: TypeAlias = tuple[int, dict[str, Any]]  # where a node or an edge starts, and its attributes


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    found = blocks("gml", chunks, _BRACKETS, options.limits.record_bytes)
    return (raw for raw in found if not _NOTHING.fullmatch(raw.data))


def parse(text: str, options: ReadOptions) -> Record:
    graph, nodes, edges = _read(text, options.limits)
    builder = Builder(options)
    directed = boolean(str(graph.pop("directed", 0)))
    multigraph = boolean(str(graph.pop("multigraph"))) if "multigraph" in graph else None
    directions = set()
    at = 0
    try:
        for at, node in nodes:  # noqa: B007
            builder.add_node(node_id(node.get("id")), node)
        for at, edge in edges:  # noqa: B007
            directions.add(boolean(str(edge["directed"])) if "directed" in edge else directed)
            builder.add_edge(*ends(edge, builder.known_node), edge)
    except CanonError as error:
        raise AtLine(line_at(text, at), error) from None
    syntax = ("id", "source", "target", "key", "directed")
    record = builder.finish(one_direction(directions, directed), multigraph, syntax=syntax)
    return describe(record, graph, "name", "label")


def _read(text: str, limits: Limits) -> tuple[dict[str, Any], list[_Item], list[_Item]]:
    """The graph's own attributes, its nodes and its edges."""
    top: dict[str, Any] = {}
    stack = [top]
    items: dict[str, list[_Item]] = {"node": [], "edge": []}
    for entry in _ENTRY.finditer(text):
        kind, key = entry.lastgroup, entry["key"]
        if kind == "stray" or (kind == "end" and len(stack) == 1):
            cause = f"expected a key and its value, not {quoted(entry[kind])}"
            raise AtLine(line_at(text, entry.start(kind)), cause)
        if kind == "end":
            stack.pop()
        elif kind == "list":
            inner: dict[str, Any] = {}
            if len(stack) == 2 and key.lower() in items:
                items[key.lower()].append((entry.start("key"), inner))
                limits.check_size(len(items["node"]), len(items["edge"]))
            else:
                _put(stack[-1], key.lower() if len(stack) == 1 else key, inner)
            stack.append(inner)
            if len(stack) > limits.nesting:
                raise TooLarge(f"GML nesting is deeper than the limit of {limits.nesting}")
        elif kind:
            _put(stack[-1], key, _unescape(entry[kind]) if kind == "text" else _word(entry[kind]))
    if len(stack) > 1:
        raise InvalidInput('the GML ends before every "[" is closed')
    if not isinstance(top.get("graph"), dict):
        raise InvalidInput('expected one "graph [ ... ]"')
    return top["graph"], items["node"], items["edge"]


def _put(attributes: dict[str, Any], key: str, value: object) -> None:
    """A key that stands more than once gets the list of its values."""
    if key not in attributes:
        attributes[key] = value
    elif isinstance(attributes[key], list):
        attributes[key].append(value)
    else:
        attributes[key] = [attributes[key], value]


def _word(text: str) -> object:
    value = number(text)
    if value is not None:
        return value
    return float(text) if text.lower() in ("nan", "inf", "+inf", "-inf") else text


def _unescape(text: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text
