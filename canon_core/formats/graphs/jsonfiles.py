"""Cut JSON files into records: one document, several, an array of them, or one on each line."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import msgspec

from canon_core.errors import InvalidInput
from canon_core.formats.graphs import cytoscape
from canon_core.formats.records import RawRecord, ReadOptions
from canon_core.formats.tables import headers
from canon_core.formats.text.cutting import blocks, content_lines, line_records, whole
from canon_core.formats.text.decoding import CHUNK, peek
from canon_core.formats.text.jsontext import DECODE_ERRORS, as_bytes, members

_BRACES = re.compile(r'(?P<open>\{)|(?P<close>\})|"(?>[^"\\\n]|\\.?)*+"?')
_COMMENTS = re.compile(r"(?>\s*+(?:#|//)[^\n]*+(?=\n))*+")
_ARRAY_OF_OBJECTS = re.compile(r"\s*+\[\s*+[{\]]")
_INDENTED = re.compile(r"\s*+(?:\[\s*+\{|\{[ \t]*+\n)")
_GRAPHS = re.compile(r'\s*+\{\s*+"graphs"\s*+:(?=\s*+\[\s*+\{)')
_CLOSING = {"json": re.compile(r"\]"), "jgf": re.compile(r"\]\s*+(?:\}|,.*)|\}", re.DOTALL)}
_OF_ONE_RECORD = frozenset("nodes edges links children elements graph format label id".split())  # noqa: SIM905
_SEPARATOR = re.compile(r"[\[,]?\s*")


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    limit = options.limits.record_bytes
    head, chunks = _through_first_line(_without_comments(chunks), limit)
    if _holds_lines(head):
        yield from _lines(chunks, limit)
    elif _ARRAY_OF_OBJECTS.match(head) and not _starts_with_element(head):
        yield from _array_items("json", chunks, limit)
    elif _GRAPHS.match(head):
        yield from split_jgf(chunks, options)
    elif _holds_several(head):
        yield from blocks("json", chunks, _BRACES, limit)
    else:
        for raw in whole("json", chunks, limit):
            yield from _documents(raw, limit)


def split_lines(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    """NDJSON, unless the file is only called so."""
    head, chunks = peek(chunks, 1, "")
    if _INDENTED.match(head):
        return split(chunks, options)
    return _lines(chunks, options.limits.record_bytes)


def split_jgf(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    limit = options.limits.record_bytes
    head, chunks = peek(_without_comments(chunks), CHUNK, "")
    if start := _GRAPHS.match(head):
        yield from _array_items("jgf", _blanked(chunks, start.end()), limit)
    else:
        for raw in whole("jgf", chunks, limit):
            yield from _graphs(raw, members(as_bytes(raw.data)) or {})


def split_cytoscape(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return whole("cytoscape", _without_comments(chunks), options.limits.record_bytes)


def split_edge_index(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return (raw._replace(format="edge-index") for raw in split(chunks, options))


def _lines(chunks: Iterator[str], limit: int) -> Iterator[RawRecord]:
    return line_records("ndjson", chunks, limit)


def _without_comments(chunks: Iterator[str]) -> Iterator[str]:
    """Comment lines may stand above the JSON."""
    head, chunks = peek(chunks, CHUNK, "")
    comments = _COMMENTS.match(head)
    return _blanked(chunks, comments.end()) if comments and head else chunks


def _blanked(chunks: Iterator[str], end: int) -> Iterator[str]:
    """The text with only line ends left before `end`, which lies in the first piece."""
    first = next(chunks)
    return chain(["\n" * first.count("\n", 0, end) + first[end:]], chunks)


def _through_first_line(chunks: Iterator[str], limit: int) -> tuple[str, Iterator[str]]:
    """Enough of the text to see what follows its first line, and all the text again."""
    seen, size = [], 0
    for chunk in chunks:
        seen.append(chunk)
        size += len(chunk)
        if "\n" in chunk.lstrip() or size > limit:
            break
        if len(seen) == 1 and (chunk.lstrip().startswith("[") or _GRAPHS.match(chunk)):
            break
    more, chunks = peek(chunks, CHUNK, "")
    return "".join((*seen, more)), chain(seen, chunks)


def _holds_lines(head: str) -> bool:
    rows = [row for _, row in islice(content_lines(iter([head]), len(head)), 4)]
    if len(rows) < 2:
        return False
    complete = [members(as_bytes(row)) is not None for row in rows]
    return complete[0] or sum(complete) >= 2  # the first line may be the broken one


def _holds_several(text: str, within: int = CHUNK) -> bool:
    """Whether documents follow one another, as jq prints them."""
    parts = islice(blocks("json", iter([text[:within]]), _BRACES, within), 2)
    return [part.data[0] for part in parts] == ["{", "{"]


def _starts_with_element(head: str) -> bool:
    first = next(blocks("json", iter([head]), _BRACES, len(head))).data[1:]
    try:
        return cytoscape.is_element(msgspec.json.decode(as_bytes(first)))
    except DECODE_ERRORS:
        return False


def _array_items(format: str, chunks: Iterator[str], limit: int) -> Iterator[RawRecord]:
    """The objects of an array, without what closes it."""
    item, closed = RawRecord(format, ""), None
    for item in blocks(format, chunks, _BRACES, limit):
        lead = _SEPARATOR.match(item.data)
        assert lead
        item = item._replace(data=item.data[lead.end() :], line=item.line + lead[0].count("\n"))
        if not (closed := _CLOSING[format].fullmatch(item.data)):
            yield item
    if item.data.endswith("}") and not closed:
        yield item._replace(data="", error=InvalidInput('the JSON array has no closing "]"'))


def _documents(raw: RawRecord, limit: int) -> Iterator[RawRecord]:
    fields = members(as_bytes(raw.data))
    if fields is not None:
        yield from _graphs(raw, fields)
    elif _holds_several(raw.data, len(raw.data)):
        for part in blocks("json", iter([raw.data]), _BRACES, limit):
            yield part._replace(line=part.line + raw.line - 1)
    else:
        yield raw


def _graphs(raw: RawRecord, fields: dict[str, msgspec.Raw]) -> Iterator[RawRecord]:
    """A record for each of the "graphs" of JSON Graph Format, or each of a list of molecules.

    Any other document is one record.
    """
    format, graphs = "jgf", _items(fields.get("graphs"))
    if graphs is None and raw.format == "json":
        format, graphs = "json", _molecules(fields)
    if graphs is None:
        yield raw
        return
    line, at = raw.line, 0
    for graph in graphs:
        text = bytes(graph).decode("utf-8", "surrogatepass")
        start = raw.data.index(text, at)
        line += raw.data.count("\n", at, start)
        yield RawRecord(format, text, line)
        line, at = line + text.count("\n"), start + len(text)


def _items(array: msgspec.Raw | None) -> list[msgspec.Raw] | None:
    try:
        return msgspec.json.decode(array or b"", type=list[msgspec.Raw])
    except DECODE_ERRORS:
        return None


def _molecules(fields: dict[str, msgspec.Raw], depth: int = 2) -> list[msgspec.Raw] | None:
    """The one array of records with a SMILES field, in an answer such as `{"results": [...]}`."""
    if not depth or not _OF_ONE_RECORD.isdisjoint(fields) or _has_smiles(fields):
        return None
    found = []
    for value in fields.values():
        items = _items(value)
        if items and _has_smiles(members(items[0]) or {}):
            found.append(items)
        elif inner := _molecules(members(value) or {}, depth - 1):
            found.append(inner)
    return found[0] if len(found) == 1 else None


def _has_smiles(fields: dict[str, msgspec.Raw]) -> bool:
    return bool(headers.columns_like(headers.SMILES, list(fields)))
