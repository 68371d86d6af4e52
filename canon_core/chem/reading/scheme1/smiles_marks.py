"""The marks of a SMILES, with the two kinds that depend on how the text itself is ordered."""

import re
from typing import NamedTuple

from canon_core.chem.identity.stability import double_bond_runs, end_ligands
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.reading.scheme1.written_marks import (
    Parsed,
    axes,
    centres,
    double_bonds,
    grouped,
    sloped_bonds,
)
from canon_core.chem.table import AXIS, HYDROGEN, LONE_PAIR, SINGLE, Mark, Table

ATOM_TOKEN = r"\[[^]]*\]|Br|Cl|[A-Za-z*]"
_TOKEN = re.compile(rf"({ATOM_TOKEN})|%\((\d+)\)|%(\d\d)|(\d)|[().]")
_CLOCKWISE = re.compile("@@|@AL2|@TH2")


class _Written(NamedTuple):
    clockwise: bool
    neighbours: list[int]  # as written, with HYDROGEN where a hydrogen or a lone pair would go


def from_smiles(smiles: str, extension: str, source: Parsed) -> list[Mark]:
    table = source.table
    if any(len(table.neighbours[v]) + table.atoms[v].hydrogens < 4 for v in source.tags):
        written = _written_atoms(smiles)
        marks = _allenes(source, written)
        marks += [_pyramid(source, mark, written) for mark in centres(source)]
    else:
        marks = centres(source)
    if extension:
        return grouped(source, marks + double_bonds(source, use_slopes=True) + axes(source))
    return marks + sloped_bonds(source) if "/" in smiles or "\\" in smiles else marks


def _allenes(source: Parsed, written: list[_Written]) -> list[Mark]:
    """Tags in the middle of a run of double bonds, which are taken out of `source.tags`."""
    marks = []
    for run in double_bond_runs(source.table):
        middle = run[len(run) // 2]
        if len(run) % 2 and source.tags.pop(middle, None):
            first = _written_ligands(source.table, written[run[0]], run[0], run[1])
            last = _written_ligands(source.table, written[run[-1]], run[-1], run[-2])
            mark = Mark(AXIS, (run[0], run[-1]), first + last)
            marks.append(mark.inverted() if written[middle].clockwise else mark)
    return marks


def _written_ligands(table: Table, written: _Written, end: int, inner: int) -> tuple[int, ...]:
    a, b = end_ligands(table, end, inner)
    order = [v for v in written.neighbours if v != inner and (v >= 0 or b < 0)]
    return (a, b) if a < 0 or order[0] == a else (b, a)


def _pyramid(source: Parsed, mark: Mark, written: list[_Written]) -> Mark:
    """Most toolkits put a lone pair where a hydrogen would go; RDKit does not always.

    Its reading stands, since it writes SMILES that way too. It never writes a conjugated nitrogen.
    """
    [atom] = mark.atoms
    if LONE_PAIR not in mark.ligands or HYDROGEN in mark.ligands:
        return mark
    clockwise, neighbours = written[atom]
    if (is_odd(neighbours) != is_odd(mark.ligands)) == clockwise:
        return mark
    if _is_conjugated_nitrogen(source.table, atom):
        return mark.inverted()
    source.warnings.append(
        f"toolkits read the lone pair at atom {atom} in opposite ways; it is read as RDKit does"
    )
    return mark


def _is_conjugated_nitrogen(table: Table, atom: int) -> bool:
    return table.atoms[atom].element == "N" and any(
        table.bonds[bond] != SINGLE
        for v in table.neighbours[atom]
        if table.atoms[v].element in ("C", "N")
        for bond in table.neighbours[v].values()
    )


def _written_atoms(smiles: str) -> list[_Written]:
    """Each atom of a SMILES that RDKit has accepted."""
    atoms: list[_Written] = []
    branches: list[int | None] = []
    rings: dict[int, tuple[int, int]] = {}  # the atom that opened it, and the place kept there
    last = None
    for token in _TOKEN.finditer(smiles):
        if token[1]:
            if last is not None:
                atoms[last].neighbours.append(len(atoms))
            first = [HYDROGEN] if last is None else [last, HYDROGEN]
            atoms.append(_Written(bool(_CLOCKWISE.search(token[1])), first))
            last = len(atoms) - 1
        elif token[0] == "(":
            branches.append(last)
        elif token[0] in ").":
            last = branches.pop() if token[0] == ")" else None
        elif last is not None:
            number, row = int(token[token.lastindex or 0]), atoms[last].neighbours
            if number in rings:
                partner, place = rings.pop(number)
                atoms[partner].neighbours[place] = last
                row.append(partner)
            else:
                rings[number] = (last, len(row))
                row.append(last)
    return atoms
