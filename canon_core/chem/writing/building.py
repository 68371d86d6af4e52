"""A connection table as an RDKit molecule, for RDKit to write or draw."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from canon_core.chem.identity.encoding import constitution, without_idle_marks
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.levels import views
from canon_core.chem.reading.rdkit_objects import NEGATIVE_TORSION, mol_of
from canon_core.chem.reading.stated import lowest_apart
from canon_core.chem.table import (
    AXIS,
    CENTRE,
    COORDINATION,
    HYDROGEN,
    LONE_PAIR,
    PLANE,
    SINGLE,
    Atom,
    Mark,
    Table,
    add_vertex,
    centre,
)
from canon_core.chem.toolkit import Chem
from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded
from canon_core.schemes import Scheme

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
    table = replace(table, marks=telling_marks(table, scheme), delocalised=delocalised_bonds(table))
    atoms, sources, targets = table.atoms.copy(), table.sources.copy(), table.targets.copy()
    marks = []
    for mark in table.marks:
        ligands = list(mark.ligands)
        size = len(ligands) // len(mark.atoms)
        needs = {HYDROGEN} if mark.kind in COORDINATION else {HYDROGEN, LONE_PAIR}
        for end, side in zip(mark.atoms, (0, 2), strict=False):
            while needs <= set(ligands[side : side + size]):
                ligands[ligands.index(HYDROGEN, side)] = len(atoms)
                sources.append(end)
                targets.append(len(atoms))
                atoms[end] = atoms[end]._replace(hydrogens=atoms[end].hydrogens - 1)
                atoms.append(Atom("H"))
        marks.append(mark._replace(ligands=tuple(ligands)))
    bonds = table.bonds + [SINGLE] * (len(atoms) - len(table.atoms))
    return replace(table, atoms=atoms, sources=sources, targets=targets, bonds=bonds, marks=marks)


def telling_marks(table: Table, scheme: Scheme) -> list[Mark]:
    """The marks that count at level `exact`, over the ligands that are drawn."""
    if not table.marks:
        return []
    counted, graph, pools, *_ = views.view(table, "exact", scheme, Deadline())
    for label, atoms in pools:
        add_vertex(graph, label, [(v, "") for v in atoms])
    with suppress(BudgetExceeded):  # idle marks are only clutter
        plain = constitution(counted, graph)
        counted = without_idle_marks(counted, scheme, Deadline(_TIDYING_SECONDS), plain)
    # The level takes the metal of a salt off its partner, and leaves a lone pair in its place.
    drawn = {mark.atoms: mark.ligands for mark in table.marks}
    cut = {v for v, row in enumerate(table.neighbours) if len(row) != len(counted.neighbours[v])}
    return [
        mark if cut.isdisjoint(mark.atoms) else mark._replace(ligands=drawn[mark.atoms])
        for mark in counted.marks
        if cut.isdisjoint(mark.atoms) or mark.atoms in drawn
    ]


def build(table: Table) -> Any:
    """The Kekulé form of a presentable table, with every mark that RDKit has a place for."""
    mol = mol_of(table)
    Chem.SanitizeMol(mol, _PERCEIVE)
    groups: dict[int, tuple[list[int], list[int]]] = {}
    for mark in table.marks:
        if mark.kind == CENTRE:
            _set_centre(mol, table, mark)
            groups.setdefault(mark.group, ([], []))[0].append(mark.atoms[0])
        elif mark.kind in COORDINATION:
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
    if mark.kind == PLANE and bond.GetBondType() == Chem.BondType.DOUBLE:
        named = [max(a, b), max(c, d)]
        bond.SetStereoAtoms(*(named if bond.GetBeginAtomIdx() == mark.atoms[0] else named[::-1]))
        same_side = (a > b) == (c > d)
        bond.SetStereo(Chem.BondStereo.STEREOCIS if same_side else Chem.BondStereo.STEREOTRANS)
    elif mark.kind == AXIS:
        bond.SetStereo(_TORSIONS[lowest_apart(mark)])
