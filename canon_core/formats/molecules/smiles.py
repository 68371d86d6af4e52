"""SMILES files and tables. Nothing here but `parse` needs RDKit."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from canon_core.errors import InvalidInput
from canon_core.formats.molecules import table_layout
from canon_core.formats.records import RawRecord, ReadOptions, Record, quoted
from canon_core.formats.text import table
from canon_core.formats.text.cutting import lines

_HEAD_LINES = 50
_LINE = re.compile(r"(\S+(?:\s+\|[^|]*\|(?!\S))?)\s*(.*)")
_ATOM = re.compile(r"\[[^\]]*\]?|[BCNOPSFIbcnops*]")


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    head, rows = _rows(chunks, options)
    layout = table_layout.find_header(head, options) or table_layout.guess_delimited(head)
    layout = layout or table_layout.guess_later_column(head)
    if layout:
        return table.records(layout, rows)
    return _plain(rows, tabbed=any("\t" in row.strip() for _, row in head))


def split_csv(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    head, rows = _rows(chunks, options)
    if not any(row.strip() for _, row in head):
        return _plain(rows, tabbed=False)
    layout = table_layout.find_header(head, options) or table_layout.guess_column(head)
    return table.records(layout, rows)


def parse(text: str, options: ReadOptions) -> Record:
    from canon_core.chem import Molecule

    if len(text) > options.limits.vertices:
        options.limits.check_size(sum(1 for _ in _ATOM.finditer(text.split(maxsplit=1)[0])))
    molecule = Molecule.from_smiles(text)
    options.limits.check_size(molecule.atom_count, molecule.bond_count)
    return Record(molecule, molecule.name)


def _rows(chunks: Iterator[str], options: ReadOptions) -> tuple[list[table.Row], table.Rows]:
    rows = enumerate(lines(chunks, options.limits.record_bytes), 1)
    head = list(islice(rows, _HEAD_LINES))
    return head, chain(head, rows)


def _plain(rows: table.Rows, *, tabbed: bool) -> Iterator[RawRecord]:
    """A SMILES on each line; then its name; then, after tabs, any further columns."""
    for number, row in rows:
        text = row.strip().lstrip("\ufeff\x1a")
        match = _LINE.match(text)
        if not match or text.startswith(("#", "//")):
            continue
        smiles, rest = match.groups()
        if row[0].isspace() and not rest and (tabbed or not table.looks_like_smiles(smiles)):
            error = InvalidInput(f"the SMILES before {quoted(smiles)} is empty")
            yield RawRecord("smiles", "", number, smiles, error=error)
        elif rest.startswith("|") or "\r" in text:  # broken extensions are no name
            yield RawRecord("smiles", text, number)
        elif "\t" in rest:
            name, *cells = map(str.strip, rest.split("\t"))
            columns = {f"column {i}": cell for i, cell in enumerate(cells, 3) if cell}
            yield RawRecord("smiles", smiles, number, name, columns or None)
        else:
            yield RawRecord("smiles", smiles, number, rest or None)
