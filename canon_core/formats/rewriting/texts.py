"""Rewrite a file of text. The reader says where each record is, and all else is copied."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain, pairwise

from canon_core.errors import InvalidInput
from canon_core.formats.catalogue import CATALOGUE
from canon_core.formats.graphs import nexus
from canon_core.formats.records import RawRecord, ReadOptions
from canon_core.formats.rewriting import fields, rows
from canon_core.formats.rewriting.original import LINE_END, Original
from canon_core.formats.rewriting.verdicts import Verdicts
from canon_core.formats.splitting import TABLES, settled
from canon_core.formats.tables import edge_header
from canon_core.formats.text import xmltext
from canon_core.formats.text.cutting import TOO_LONG
from canon_core.formats.text.decoding import CHUNK, decode_exactly, peek

_ELEMENTS = {"graphml": "graph", "pubchem-xml": "PC-Compound"}
_FIRST_LINE_END = re.compile(rf"{LINE_END}?")
_GRAPH6_HEADER = re.compile(r">>\w+<<")


def rewrite_text(
    blocks: Iterator[bytes],
    verdicts: Verdicts,
    name: str | None,
    filename: str | None,
    options: ReadOptions,
) -> Iterator[bytes]:
    encoding, pieces = decode_exactly(blocks, options)
    original = Original(pieces, 2 * options.limits.record_bytes + 64 * CHUNK)
    name, _, chunks = settled(original.chunks(), name, filename, options)
    head, chunks = peek(chunks, CHUNK, "")
    if name in TABLES and (CATALOGUE[name].molecules or _has_columns(name, head, options)):
        is_csv = name == "csv" and ".tsv" not in (filename or "").lower()
        table = rows.table_of(name, chunks, options, verdicts)
        texts = _table(original, table, rows.RowWriter(table, "," if is_csv else "\t"), verdicts)
    elif name == "sdf":
        texts = _sd_records(original, CATALOGUE[name].split(chunks, options), verdicts)
    else:
        texts = _records(original, name, _as_written(name, chunks, options), verdicts)
    encoder = codecs.getincrementalencoder(encoding)("surrogateescape")
    held, size = [original.mark], 0
    for text in texts:
        held.append(text)
        if (size := size + len(text)) >= CHUNK:
            yield encoder.encode("".join(held))
            held, size = [], 0
    yield encoder.encode("".join(held), final=True)


def _has_columns(name: str, head: str, options: ReadOptions) -> bool:
    """An edge list with no header has no room for columns, which would be read as labels."""
    if name != "edgelist":
        return False
    return bool(options.header or options.graph_column or edge_header.by_header(head, options))


def _table(
    original: Original, table: rows.Table, writer: rows.RowWriter, verdicts: Verdicts
) -> Iterator[str]:
    header = [(table.header_line, None)] if table.header_line else []
    for (line, verdict), (following, _) in pairwise(chain(header, table.rows, [(None, None)])):
        yield original.take_to_line(line)
        text = original.take_to_line(following)
        if not verdicts.adds_keys and not (verdict and verdict.is_repeat):
            yield text
            continue
        cells, rest = writer.cut(text)
        if verdicts.adds_keys:
            yield (writer.row(cells, verdict) if verdict else writer.header(cells)) + rest
        else:
            yield _FIRST_LINE_END.sub("", rest, count=1)
    yield original.take_to_line(None)


def _sd_records(
    original: Original, records: Iterator[RawRecord], verdicts: Verdicts
) -> Iterator[str]:
    for line, following in pairwise(chain((raw.line for raw in records), [None])):
        yield original.take_to_line(line)
        text, verdict = original.take_to_line(following), verdicts.take()
        end = fields.sd_end(text)
        if verdicts.adds_keys:
            yield fields.WITH_FIELDS["sdf"](text[:end], verdict, original.line_end) + text[end:]
        else:
            yield text[end:] if verdict.is_repeat else text
    yield original.take_to_line(None)


def _as_written(name: str, chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    """The records, each with just the text that it has in the file; none if that is unknown."""
    if name == "nexus":
        records: Iterator[RawRecord] = (raw for raw, _ in nexus.tree_commands(chunks, options))
    else:
        records = CATALOGUE[name].split(chunks, options)
    for raw in records:
        if TOO_LONG in raw.data:
            yield raw._replace(data="")
        elif name in _ELEMENTS:
            yield raw._replace(data=xmltext.element_in(raw.data, _ELEMENTS[name]))
        else:
            yield raw


def _records(
    original: Original, name: str, records: Iterator[RawRecord], verdicts: Verdicts
) -> Iterator[str]:
    """In a JSON array, a record that goes takes one comma with it."""
    is_first, at_line_start = True, True
    for raw in records:
        verdict = verdicts.take()
        if not raw.data:
            continue
        gap, record = original.take_record(raw.line, raw.data)
        if not record:
            if not verdict.error:
                raise InvalidInput(f"line {raw.line}: the file is too broken to be written back")
            yield gap
            continue
        if gap.strip() == "," and (is_first or verdicts.drops(verdict)):
            gap = ""
        if not verdicts.drops(verdict):
            if verdicts.adds_keys:
                if name == "graphml" and "graphml" in gap and '"canon_key"' not in gap:
                    gap += fields.graphml_keys(record)
                record = fields.WITH_FIELDS[name](record, verdict, original.line_end)
            yield gap + record
            is_first = at_line_start = False
            continue
        before = gap.rstrip(" \t")
        at_line_start = before.endswith(("\n", "\r")) if before else at_line_start
        if header := name == "graph6" and _GRAPH6_HEADER.match(record):
            yield gap + header[0]
            original.take_rest_of_line()
        else:
            yield before if at_line_start and original.take_rest_of_line() else gap
    yield original.take_to_line(None)
