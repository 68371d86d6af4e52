"""A connection table as an RDKit molecule, for RDKit to write or draw."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from canon_core.chem.elements import SYMBOLS
from canon_core.chem.identity.encoding import without_idle_marks
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.reading.scheme1.reader import BOND_KINDS
from canon_core.chem.reading.scheme1.written_marks import NEGATIVE_TORSION, lowest_apart
from canon_core.chem.table import (
    AXIS,
    CENTRE,
    HYDROGEN,
    LONE_PAIR,
    PLANE,
    SINGLE,
    Atom,
    Mark,
    Table,
    centre,
)
from canon_core.chem.toolkit import Chem
from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded
from canon_core.schemes import Scheme

_BOND_TYPES = {kind: bond_type for bond_type, kind in BOND_KINDS.items()}
_NUMBERS = {symbol: number for number, symbol in enumerate(SYMBOLS)}
_TORSIONS = {negative: stereo for stereo, negative in NEGATIVE_TORSION.items()}
_TIDYING_SECONDS = 1.0
_STEPS = Chem.SanitizeFlags
_PERCEIVE = (
    _STEPS.SANITIZE_SYMMRINGS
    | _STEPS.SANITIZE_FINDRADICALS
    | _STEPS.SANITIZE_SETCONJUGATION
    | _STEPS.SANITIZE_SETHYBRIDIZATION
)


def presentable(table: Table, scheme: Scheme) -> Table:
    """The table without idle marks, and with each hydrogen that a mark needs as a last atom."""
    with suppress(BudgetExceeded):  # idle marks are only clutter
        table = without_idle_marks(table, scheme, Deadline(_TIDYING_SECONDS))
    atoms, sources, targets = table.atoms.copy(), table.sources.copy(), table.targets.copy()
    marks = []
    for mark in table.marks:
        ligands = list(mark.ligands)
        for end, side in zip(mark.atoms, (0, 2), strict=False):
            if {HYDROGEN, LONE_PAIR} <= set(ligands[side : side + 4 // len(mark.atoms)]):
                ligands[ligands.index(HYDROGEN, side)] = len(atoms)
                sources.append(end)
                targets.append(len(atoms))
                atoms[end] = atoms[end]._replace(hydrogens=0)
                atoms.append(Atom("H"))
        marks.append(mark._replace(ligands=tuple(ligands)))
    bonds = table.bonds + [SINGLE] * (len(atoms) - len(table.atoms))
    return replace(table, atoms=atoms, sources=sources, targets=targets, bonds=bonds, marks=marks)


def build(table: Table) -> Any:
    """The Kekulé form of a presentable table, with every mark that RDKit has a place for."""
    mol = Chem.RWMol()
    for element, hydrogens, charge, isotope in table.atoms:
        atom = Chem.Atom(_NUMBERS[element])
        atom.SetNoImplicit(True)
        atom.SetNumExplicitHs(hydrogens)
        atom.SetFormalCharge(charge)
        atom.SetIsotope(isotope)
        mol.AddAtom(atom)
    for u, v, kind in zip(table.sources, table.targets, table.bonds, strict=True):
        mol.AddBond(u, v, _BOND_TYPES[kind])
    Chem.SanitizeMol(mol, _PERCEIVE)
    groups: dict[int, tuple[list[int], list[int]]] = {}
    for mark in table.marks:
        if mark.kind == CENTRE:
            _set_centre(mol, table, mark)
            groups.setdefault(mark.group, ([], []))[0].append(mark.atoms[0])
        elif (bond := table.neighbours[mark.atoms[0]].get(mark.atoms[1])) is not None:
            _set_bond(mol.GetBondWithIdx(bond), mark)
            groups.setdefault(mark.group, ([], []))[1].append(bond)
    kinds = Chem.StereoGroupType
    mol.SetStereoGroups(
        [
            Chem.CreateStereoGroup(
                kinds.STEREO_AND if group > 0 else kinds.STEREO_OR, mol, *members
            )
            for group, members in groups.items()
            if group
        ]
    )
    mol.SetIntProp("_StereochemDone", 1)  # or RDKit would judge the marks again
    return mol


def _set_centre(mol: Any, table: Table, mark: Mark) -> None:
    reference = centre(table, mark.atoms[0])
    assert reference is not None
    tags = Chem.ChiralType
    clockwise = is_odd(mark.ligands) != is_odd(reference.ligands)
    tag = tags.CHI_TETRAHEDRAL_CW if clockwise else tags.CHI_TETRAHEDRAL_CCW
    mol.GetAtomWithIdx(mark.atoms[0]).SetChiralTag(tag)


def _set_bond(bond: Any, mark: Mark) -> None:
    a, b, c, d = mark.ligands
    if mark.kind == PLANE:
        named = [max(a, b), max(c, d)]
        bond.SetStereoAtoms(*(named if bond.GetBeginAtomIdx() == mark.atoms[0] else named[::-1]))
        same_side = (a > b) == (c > d)
        bond.SetStereo(Chem.BondStereo.STEREOCIS if same_side else Chem.BondStereo.STEREOTRANS)
    elif mark.kind == AXIS:
        bond.SetStereo(_TORSIONS[lowest_apart(mark)])
