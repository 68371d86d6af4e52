"""How version 0.1 read the texts that are now read differently. Only `stored.py` may use this.

These rules are wrong, and must never change: databases and exports hold keys that came from them.
Every text here was accepted once, so nothing is checked, and no warning is given.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any
from unicodedata import normalize

from canon_core.errors import CanonError
from canon_core.formats.catalogue import format_or_none
from canon_core.formats.graphs import newick
from canon_core.formats.graphs.builder import Builder, one_direction
from canon_core.formats.graphs.dictionaries import attributes_in
from canon_core.formats.graphs.edgelist import INTEGER, label_of
from canon_core.formats.molecules import molfile, sdf
from canon_core.formats.records import AtLine, ReadOptions
from canon_core.formats.structure import parse_source
from canon_core.formats.tables.cells import BLANK, DELIMITERS, cell_rows, cells_of
from canon_core.formats.tables.contents import looks_like_smiles
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.decoding import tidy
from canon_core.formats.text.jsontext import JsonText, as_bytes, dump, load
from canon_core.levels import Structure

_TEXT = re.compile(rb'\A\s*"|"format"|"graph"|\\u')  # JSON without these holds no text to read
_NEWICK = newick.tokens(double_quotes=False)
_SOURCE = r"(?:source|src|from|tail)(?:[ _]?node)?(?:[ _]?id)?|(?:node|vertex|id)[ _]?[1a]"
_TARGET = r"(?:target|dst|to|head)(?:[ _]?node)?(?:[ _]?id)?|(?:node|vertex|id)[ _]?[2b]"
_NUMBERED = re.compile(r"(?:node|vertex|id)_?(?:[0-9]+|[a-z])", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"(?!\S)|#(?!\S).*|(\S+)')
_DICTIONARY = re.compile(r"""(?<=[\s,;])\{(?:\s*\}|\s*["'].*\})$""")


def readings(source: JsonText, options: ReadOptions) -> Iterator[Structure]:
    """The structures that `source` may have been stored as; none if no reader of it has changed."""
    with suppress(AtLine, CanonError):
        if _TEXT.search(as_bytes(source)):
            yield from _of_value(load(source, options.limits), replace(options, directed=None))


def _of_value(value: Any, options: ReadOptions) -> Iterator[Structure]:
    if isinstance(value, str):
        value = {"format": "newick", "data": value}
    if not isinstance(value, dict):
        return
    if "format" not in value:
        yield from _of_value(value.get("graph"), options)
        return
    name, data = format_or_none(value["format"]), value.get("data")
    known = {field: value[field] for field in ("format", "data", "directed") if field in value}
    if value.keys() - known.keys() - {"name", "metadata"}:  # all others were ignored
        with suppress(CanonError):
            yield parse_source(dump(known), options).structure
    if name in ("json", "ndjson"):
        rows = numbered_lines(tidy(data)) if isinstance(data, str) else None
        text = rows and "\n".join(row for _, row in rows if not row.startswith(("#", "//")))
        data = load(text, options.limits) if text else data
        yield from _of_value(data[0] if data and isinstance(data, list) else data, options)
    elif isinstance(data, str):
        text = tidy(data)
        if name == "edgelist":
            yield _edge_list(normalize("NFC", text), bool(value.get("directed")), options)
        elif name == "newick" and ('"' in text or value.get("directed") is False):
            yield newick.parse(text.strip(" \t\n\ufeff"), options, _NEWICK).structure
        elif name == "sdf":
            yield from _molfile(text, options)
        elif name == "csv" or (name == "smiles" and len(text.split()) > 1):
            yield from _smiles(text)


def _molfile(text: str, options: ReadOptions) -> Iterator[Structure]:
    """A molfile went to RDKit as it was, with any lines out of their columns."""
    from canon_core.chem import Molecule

    for raw in sdf.split(iter([text]), options):
        block = molfile.aligned(molfile.cut(raw.data)[0])
        with suppress(AtLine):
            if molfile.checked(block) == block:
                return
        yield Molecule.from_molblock(block)


def _smiles(text: str) -> Iterator[Structure]:
    """The molecule was one of the cells, up to its first space. The stored key picks it out."""
    from canon_core.chem import Molecule

    found: dict[str, None] = {}
    for delimiter in (*DELIMITERS, BLANK):
        for _, cells in cell_rows(enumerate(text.split("\n")), delimiter, lambda row: False):
            for cell, after in zip(cells, [*cells[1:], ""], strict=True):
                found[f"{cell} {after}" if after.startswith("|") else cell] = None
    for cell in found:
        if cell and looks_like_smiles(cell.split()[0]):
            with suppress(CanonError):
                yield Molecule.from_smiles(cell)


def _edge_list(text: str, directed: bool, options: ReadOptions) -> Structure:
    rows = [row for _, row in numbered_lines(text) if not row.startswith(("#", "%", "//"))]
    start, delimiter, header = _layout([row for row in rows if row.strip(",;")][:20])
    builder, directions = Builder(options), set()
    for row in rows[rows.index(start) + 1 :] if start else rows:
        row, dictionary = _without_dictionary(row)
        cells = enumerate(_cells(row, delimiter))
        named = {header[i] if i < len(header) else f"column {i + 1}": c for i, c in cells if c}
        ends = [named.pop(end) for end in ("source", "target") if end in named]
        vertices = [builder.imply_node(int(e) if INTEGER.fullmatch(e) else e) for e in ends]
        if len(vertices) < 2:
            continue
        if named.get("type", "").lower() in ("directed", "undirected"):
            directions.add(named.pop("type").lower() == "directed")
        attributes = {name: label_of(cell, delimiter) for name, cell in named.items()}
        attributes |= attributes_in(dictionary or "{}", options.limits)
        builder.add_edge(vertices[0], vertices[1], attributes)
    return builder.finish(one_direction(directions, directed)).structure


def _layout(head: list[str]) -> tuple[str | None, str, list[str]]:
    """The header's line, if there is one, the delimiter, and the names of the columns."""
    for position, row in enumerate(head[:5]):
        others = [re.split(r"[\s,;]+", line)[:2] for line in head]
        own = others.pop(position)
        is_header = [word.lower() for word in own] == ["source", "target"] or (
            others and not any(w in own or _NUMBERED.fullmatch(w) for line in others for w in line)
        )
        for delimiter in ("\t", ";", ",", ""):
            names = [_column(cell) for cell in _cells(row, delimiter)]
            if is_header and names.count("source") == names.count("target") == 1:
                return row, delimiter, names
    rows = [re.sub(r'"[^"]*"', '""', _without_dictionary(row)[0]) for row in head]
    common = (mark for mark in "\t;," if sum(mark in row for row in rows) > len(rows) / 2)
    numbers = re.compile(r"[0-9]+\s[\s,;]*[0-9]+(?![^\s,;])")
    is_blank = all(row.isascii() and numbers.match(row) for row in rows)
    return None, "" if is_blank else next(common, ""), ["source", "target", "label"]


def _column(cell: str) -> str:
    name = cell.lower()
    if re.fullmatch(_SOURCE, name):
        return "source"
    if re.fullmatch(_TARGET, name):
        return "target"
    return name if name in ("label", "weight", "type") else cell


def _cells(row: str, delimiter: str) -> list[str]:
    if delimiter:
        return cells_of(row, delimiter)
    return [inside or bare for inside, bare in _WORD.findall(row) if inside or bare]


def _without_dictionary(row: str) -> tuple[str, str]:
    found = _DICTIONARY.search(row) if row.endswith("}") else None
    return (row[: found.start()].rstrip(" \t,;"), found[0]) if found else (row, "")
