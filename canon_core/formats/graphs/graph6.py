"""McKay's graph6, sparse6 and digraph6: one graph on each line, six bits to a character."""

import re
from collections.abc import Iterator
from math import isqrt

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.graphs import plain
from canon_core.formats.graphs.builder import finish
from canon_core.formats.records import RawRecord, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import line_records
from canon_core.indexed import IndexedGraph
from canon_core.labels import NO_LABEL
from canon_core.limits import Limits

_HEADERS = (">>graph6<<", ">>sparse6<<", ">>digraph6<<")
_HEADER = re.compile(f"(?:{'|'.join(_HEADERS)})?")

_FOREIGN = re.compile(r"[^?-~]")
_NONZERO = re.compile(r"[^?]")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}
_SET_BITS = {chr(c): [i for i in range(6) if bits[i] == "1"] for c, bits in _BITS.items()}


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return line_records("graph6", chunks, options.limits.record_bytes, _HEADERS)


def parse(text: str, options: ReadOptions) -> Record:
    if record := plain.read_graph6(text, options):
        return record
    kind, n, body = _parts(text)
    options.limits.check_size(n)
    if kind == ":":
        sources, targets = _sparse_edges(n, body, options.limits)
    else:
        sources, targets = _dense_edges(n, body, kind == "&", options.limits)
    graph = IndexedGraph(kind == "&", [NO_LABEL] * n, sources, targets, [NO_LABEL] * len(sources))
    return finish(graph, range(n), multigraph=None if kind == ":" else True)


def is_plausible(line: str, *, cut: bool) -> bool:
    """Whether `line`, or the longer line that it was `cut` from, can be a graph."""
    try:
        kind, n, body = _parts(line)
    except InvalidInput:
        return False
    length = (_bit_count(n, kind == "&") + 5) // 6
    return kind == ":" or len(body) == length or (cut and len(body) < length)


def _parts(text: str) -> tuple[str, int, str]:
    """The mark of the variant, the number of vertices, and the characters that hold the edges."""
    text = _HEADER.sub("", text, count=1)
    if text.startswith(";"):
        raise Unsupported("incremental sparse6 is not read: expand it with nauty's copyg")
    kind = text[0] if text.startswith((":", "&")) else ""
    if foreign := _FOREIGN.search(text, len(kind)):
        raise InvalidInput(f"character {foreign.start() + 1}, {quoted(foreign[0])}, is not graph6")
    text = text[len(kind) :]
    start, end = (2, 8) if text.startswith("~~") else (1, 4) if text.startswith("~") else (0, 1)
    if len(text) < end:
        raise InvalidInput("the graph6 text ends before its number of vertices")
    return kind, int(text[start:end].translate(_BITS), 2), text[end:]


def _bit_count(n: int, directed: bool) -> int:
    return n * n if directed else n * (n - 1) // 2


def _dense_edges(n: int, body: str, directed: bool, limits: Limits) -> tuple[list[int], list[int]]:
    bits = _bit_count(n, directed)
    if len(body) != (bits + 5) // 6:
        raise InvalidInput(
            f"graph6 for {n:,} vertices needs {(bits + 5) // 6:,} characters of edges, "
            f"not {len(body):,}"
        )
    if bits > limits.edges:
        limits.check_size(n, sum(body.count(c) * len(ones) for c, ones in _SET_BITS.items()))
    places = [6 * c.start() + bit for c in _NONZERO.finditer(body) for bit in _SET_BITS[c[0]]]
    if places and places[-1] >= bits:
        raise InvalidInput("the padding at the end of the graph6 text is not zero")
    if directed:
        return [place // n for place in places], [place % n for place in places]
    columns = [(1 + isqrt(8 * place + 1)) // 2 for place in places]
    return [place - v * (v - 1) // 2 for place, v in zip(places, columns, strict=True)], columns


def _sparse_edges(n: int, body: str, limits: Limits) -> tuple[list[int], list[int]]:
    width = max(1, (n - 1).bit_length()) if n != 1 else 0
    # A step either is an edge or moves to a later vertex.
    limits.check_size(n, 6 * len(body) // (width + 1) - n - 6)
    bits = body.translate(_BITS)
    sources, targets, v = [], [], 0
    for at in range(0, len(bits) - width, width + 1):
        v += bits[at] == "1"
        x = int("0" + bits[at + 1 : at + 1 + width], 2)
        if x >= n or v >= n:
            if len(bits) - at > 12 + width:
                raise InvalidInput(f"the sparse6 text names a vertex beyond its {n:,}")
            break
        if x > v:
            v = x
        else:
            sources.append(x)
            targets.append(v)
    limits.check_size(n, len(sources))
    return sources, targets
