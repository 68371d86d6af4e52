"""Files and tables of SMILES, in which an InChI may stand for one.

Nothing here but `parse` needs RDKit.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from canon_core.errors import InvalidInput
from canon_core.formats.records import KEY, RawRecord, ReadOptions, Record, quoted
from canon_core.formats.tables import molecule_rows
from canon_core.formats.tables.cells import Rows
from canon_core.formats.tables.contents import INCHI, continues_smiles, looks_like_molecule
from canon_core.formats.tables.layout import HEAD_LINES, of_molecules
from canon_core.formats.tables.molecule_rows import MoleculeLayout
from canon_core.formats.text.cutting import lines

_LINE = re.compile(r"(\S+(?:\s+\|[^|]*\|(?!\S))?)\s*(.*)")
_ATOM = re.compile(r"\[[^\]]*\]?|[BCNOPSFIbcnops*]")


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return laid_out(chunks, options, is_table=False)[1]


def split_csv(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return laid_out(chunks, options, is_table=True)[1]


def split_inchi(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return (raw._replace(format="inchi") for raw in split(chunks, options))


def laid_out(
    chunks: Iterator[str], options: ReadOptions, *, is_table: bool
) -> tuple[MoleculeLayout | None, Iterator[RawRecord]]:
    """The layout, if the file is a table, and the records."""
    rest = enumerate(lines(chunks, options.limits.record_bytes), 1)
    head = list(islice(rest, HEAD_LINES))
    rows = chain(head, rest)
    if layout := of_molecules(head, options, is_table=is_table):
        return layout, molecule_rows.records(layout, rows)
    return None, _plain(rows, tabbed=any("\t" in row.strip() for _, row in head))


def parse(text: str, options: ReadOptions) -> Record:
    from canon_core.chem import Molecule

    if len(text) > options.limits.vertices:
        options.limits.check_size(sum(1 for _ in _ATOM.finditer(text.split(maxsplit=1)[0])))
    molecule = Molecule.from_smiles(text, scheme=options.scheme)
    if molecule.name and continues_smiles(text.split(maxsplit=1)[0], molecule.name):
        raise _cut_short(molecule.name)
    options.limits.check_size(molecule.atom_count, molecule.bond_count)
    return Record(molecule, molecule.name)


def _cut_short(rest: str) -> InvalidInput:
    return InvalidInput(
        f"{quoted(rest)} follows a space, and may be more of the SMILES or its name: remove the "
        "space, or give the name apart"
    )


def _is_broken(smiles: str, line: str) -> bool:
    """Whether more of the SMILES follows a space, before the first tab."""
    rest = line.partition("\t")[0][len(smiles) :].strip()
    return bool(rest) and continues_smiles(smiles, rest)


def _plain(rows: Rows, *, tabbed: bool) -> Iterator[RawRecord]:
    """A SMILES on each line; then its name; then, after tabs, any further columns."""
    for number, row in rows:
        text = row.strip().lstrip("\ufeff\x1a")
        match = _LINE.match(text)
        if not match or text.startswith(("#", "//")):
            continue
        smiles, rest = match.groups()
        format = "inchi" if smiles.startswith(INCHI) else "smiles"
        if row[0].isspace() and not rest and (tabbed or not looks_like_molecule(smiles)):
            error = InvalidInput(f"the SMILES before {quoted(smiles)} is empty")
            yield RawRecord("smiles", "", number, smiles, error=error)
        elif rest.startswith("|") or "\r" in text:  # broken extensions are no name
            yield RawRecord("smiles", text, number)
        elif (rest[:1] == "." or "\t" in rest) and _is_broken(smiles, text):
            yield RawRecord(format, smiles, number, error=_cut_short(rest))
        elif row.lstrip()[len(smiles) :].startswith("\t\t") and KEY.match(rest):
            yield RawRecord(format, smiles, number)  # it was written back with a key, and no name
        elif "\t" in rest:
            name, *cells = map(str.strip, rest.split("\t"))
            columns = {f"column {i}": cell for i, cell in enumerate(cells, 3) if cell}
            yield RawRecord(format, smiles, number, name, columns or None)
        else:
            yield RawRecord(format, smiles, number, rest or None)
