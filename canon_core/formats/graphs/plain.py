"""The fast path for node-link JSON: plain ids, plain labels and no other attributes.

It explains nothing. Whatever it does not like, it leaves to `nodelink`, which must give the same
graph and warnings for all that is accepted here.
"""

from collections.abc import Sequence
from itertools import count
from typing import Any, Generic, TypeVar

import msgspec

from canon_core.errors import InvalidInput
from canon_core.formats.graphs.builder import LABEL_TEXTS, Scalar, finish
from canon_core.formats.records import ReadOptions, Record
from canon_core.formats.text.jsontext import DECODE_ERRORS, JsonText
from canon_core.indexed import IndexedGraph
from canon_core.labels import NO_LABEL

_DEFAULT_LABELS = ("label",)
# A label is no longer than its JSON, except that NFC may triple text, and 1e308 is spelled out.
_GROWTH, _DIGITS = 3, 310


class _Strict(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    pass


class Line(_Strict):
    graph: msgspec.Raw
    name: str | None = None
    metadata: msgspec.Raw = msgspec.Raw()


class _Node(_Strict):
    id: int | str
    label: Scalar = None


class _Ends(_Strict):
    source: int | str
    target: int | str
    label: Scalar = None


class _Edge(_Ends):
    key: int | str | None = None  # networkx numbers parallel edges


class _ShortEdge(_Ends, array_like=True):
    pass


_E = TypeVar("_E", bound=_Ends)


class _Plain(_Strict, Generic[_E]):
    nodes: list[_Node] | None = None
    edges: list[_E] | None = None
    links: list[_E] | None = None
    directed: bool = False
    multigraph: bool | None = None
    graph: _Strict | None = None  # networkx always writes it, mostly empty


class _Pairs(_Strict):
    edges: list[tuple[int | str, int | str]]
    directed: bool = False
    multigraph: bool | None = None


_PAIRS = msgspec.json.Decoder(_Pairs)
_LINE = msgspec.json.Decoder(Line)
_DECODERS = (msgspec.json.Decoder(_Plain[_Edge]), msgspec.json.Decoder(_Plain[_ShortEdge]))


def usual_line(text: str) -> Line | None:
    """The parts of an NDJSON line that holds a graph, a name and metadata, and nothing else."""
    try:
        return _LINE.decode(text) if '"graph"' in text else None
    except DECODE_ERRORS:
        return None


def read(text: JsonText, options: ReadOptions) -> Record | None:
    if options.node_labels == options.edge_labels == _DEFAULT_LABELS:
        try:
            pairs = _PAIRS.decode(text)
        except DECODE_ERRORS:
            pass
        else:
            return _build_unlabelled(pairs, options)
        for decoder in _DECODERS:
            try:
                plain = decoder.decode(text)
            except DECODE_ERRORS:
                continue
            return _build(plain, options, _GROWTH * len(text) + _DIGITS)
    return None


def _build_unlabelled(pairs: _Pairs, options: ReadOptions) -> Record:
    index: dict[int | str, int] = {}
    sources, targets = [], []
    for u, v in pairs.edges:
        sources.append(index.setdefault(u, len(index)))
        targets.append(index.setdefault(v, len(index)))
    vertices, edges = len(index), len(pairs.edges)
    options.limits.check_size(vertices, edges)
    labels, edge_labels = [NO_LABEL] * vertices, [NO_LABEL] * edges
    graph = IndexedGraph(pairs.directed, labels, sources, targets, edge_labels)
    return finish(graph, list(index), pairs.multigraph)


def _build(plain: _Plain[Any], options: ReadOptions, label_bound: int) -> Record | None:
    nodes, edges = plain.nodes, plain.links if plain.edges is None else plain.edges
    if edges is None or (plain.links is not None and plain.edges is not None):
        return None
    texts, limits = LABEL_TEXTS, options.limits
    try:
        if nodes is None:
            ids = _implied_ids(edges)
            labels = [NO_LABEL] * len(ids)
        else:
            ids, labels = [node.id for node in nodes], [texts[node.label] for node in nodes]
        index = dict(zip(ids, count()))
        sources = [index[edge.source] for edge in edges]
        targets = [index[edge.target] for edge in edges]
        edge_labels = [texts[edge.label] for edge in edges]
    except (KeyError, InvalidInput):
        return None
    if len(index) < len(ids):
        return None
    limits.check_size(len(ids), len(edges))
    longest = limits.label_length
    if label_bound > longest and max(map(len, {*labels, *edge_labels}), default=0) > longest:
        return None
    graph = IndexedGraph(plain.directed, labels, sources, targets, edge_labels)
    return finish(graph, ids, plain.multigraph)


def _implied_ids(edges: Sequence[_Ends]) -> list[int | str]:
    ids: dict[int | str, None] = {}
    for edge in edges:
        ids[edge.source] = ids[edge.target] = None
    return list(ids)
