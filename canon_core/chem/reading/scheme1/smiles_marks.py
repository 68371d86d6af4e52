"""The marks of a SMILES, with the two kinds that depend on how the text itself is ordered."""

import re
from typing import NamedTuple

from canon_core.chem.identity.stability import double_bond_runs
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.reading.rdkit_objects import Parsed, axes, centres, double_bonds, sloped_planes
from canon_core.chem.reading.scheme1.marks import with_groups
from canon_core.chem.reading.stated import LONE_PAIR_WARNING, allene, is_conjugated_nitrogen
from canon_core.chem.table import HYDROGEN, LONE_PAIR, Mark

ATOM_TOKEN = r"\[[^]]*\]|Br|Cl|[A-Za-z*]"
_TOKEN = re.compile(rf"({ATOM_TOKEN})|%\((\d+)\)|%(\d\d)|(\d)|[().]")
_CLOCKWISE = re.compile("@@|@AL2|@TH2")


class _Written(NamedTuple):
    clockwise: bool
    neighbours: list[int]  # as written, with HYDROGEN where a hydrogen or a lone pair would go


def from_smiles(smiles: str, extension: str, source: Parsed) -> list[Mark]:
    table = source.table
    if any(ligand_count(table, v) < 4 for v in source.tags):
        written = _written_atoms(smiles)
        marks = _allenes(source, written)
        marks += [_pyramid(source, mark, written) for mark in centres(source)]
    else:
        marks = centres(source)
    if extension:
        return with_groups(source, marks + double_bonds(source, use_slopes=True) + axes(source))
    return marks + sloped_planes(source) if "/" in smiles or "\\" in smiles else marks


def _allenes(source: Parsed, written: list[_Written]) -> list[Mark]:
    """Tags in the middle of a run of double bonds, which are taken out of `source.tags`."""
    marks = []
    for run in double_bond_runs(source.table):
        middle = run[len(run) // 2]
        if len(run) % 2 and source.tags.pop(middle, None):
            ends = written[run[0]].neighbours, written[run[-1]].neighbours
            mark = allene(source.table, run, *ends)
            marks.append(mark.inverted() if written[middle].clockwise else mark)
    return marks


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
    if is_conjugated_nitrogen(source.table, atom):
        return mark.inverted()
    source.warnings.append(LONE_PAIR_WARNING.format(atom))
    return mark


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
