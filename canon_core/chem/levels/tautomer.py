"""Level `tautomer`: the skeleton without any proton that can move.

Tautomers, zwitterions and the spellings of a salt all leave the same ion when every such proton is
taken off. So no tautomer is ever listed, and no path between two atoms is searched for.
"""

from dataclasses import replace

from canon_core.chem.elements import HALOGENS, PROTON_SITES
from canon_core.chem.identity.cages import with_whole_cages
from canon_core.chem.identity.encoding import without_idle_marks
from canon_core.chem.identity.skeleton import Skeleton, pooled
from canon_core.chem.identity.stability import stable_marks
from canon_core.chem.identity.systems import is_metal, is_saturated_carbon, ligand_count
from canon_core.chem.levels.acidity import is_acidic
from canon_core.chem.levels.shifts import loses_geometry
from canon_core.chem.table import CENTRE, HYDROGEN, LONE_PAIR, PLANE, Atom, Mark, Table
from canon_core.deadline import Deadline
from canon_core.schemes import Scheme

_SITES = PROTON_SITES | HALOGENS | {"P"}
_PROTON = Atom("H", charge=1)


def tautomer_of(skeleton: Skeleton, scheme: Scheme, deadline: Deadline) -> Skeleton:
    """The skeleton that all tautomers share. It lacks any bare proton, and the net charge."""
    table = _reduced(skeleton, scheme, deadline).unpooled()
    _protonate_acetylides(table, skeleton)
    _strip_heteroatoms(table)
    while True:
        held = _strip_carbons(table)
        table.marks = [m for m in table.marks if m.kind != PLANE or not loses_geometry(table, m)]
        tautomer = _with_lone_atoms_neutral(pooled(table))
        # A mark that has come to say nothing must not hold on to its carbon's proton.
        marks = _reduced(tautomer, scheme, deadline).table.marks if held else table.marks
        if len(marks) == len(table.marks):
            return _without_protons(tautomer)
        table.marks = marks


def _reduced(skeleton: Skeleton, scheme: Scheme, deadline: Deadline) -> Skeleton:
    if not skeleton.table.marks:
        return skeleton
    table = without_idle_marks(skeleton.table, scheme, deadline, skeleton.graph())
    return skeleton.with_marks(table.marks)


def _protonate_acetylides(table: Table, skeleton: Skeleton) -> None:
    """Give a proton to the end of each cyanide and acetylide."""
    atoms, rows = skeleton.table.atoms, table.neighbours
    for charge, system in skeleton.charges:
        for v in system if charge < 0 else ():
            if atoms[v][:2] == ("C", 0) and len(rows[v]) == 1:
                [u] = rows[v]
                cyanide = atoms[u].element == "N" and len(rows[u]) == 1
                if cyanide or (atoms[u].element == "C" and ligand_count(table, u) <= 2):
                    table.add_protons(v, 1)


def _strip_heteroatoms(table: Table) -> None:
    """Take the protons off N, P, the chalcogens and the halogens, and judge their marks again."""
    centres = {mark.atoms[0] for mark in table.marks if mark.kind == CENTRE}
    stripped = set()
    for v, atom in enumerate(table.atoms):
        if atom.hydrogens and atom.element in _SITES and not (v in centres and _is_held(table, v)):
            table.add_protons(v, -atom.hydrogens)
            stripped.add(v)
    if table.marks:
        marks = [_with_lone_pairs(mark, stripped) for mark in table.marks]
        judged = pooled(replace(table, marks=marks)).table
        judged.marks = stable_marks(judged)[0]
        table.marks = with_whole_cages(judged)[0]


def _is_held(table: Table, centre: int) -> bool:
    """Whether a marked heteroatom keeps its hydrogen: in a secondary phosphine, or on a metal."""
    return ligand_count(table, centre) == 3 or any(
        is_metal(table, v) for v in table.neighbours[centre]
    )


def _with_lone_pairs(mark: Mark, stripped: set[int]) -> Mark:
    if stripped.isdisjoint(mark.atoms):
        return mark
    half = len(mark.ligands) // 2
    owners = [mark.atoms[0]] * half + [mark.atoms[-1]] * (len(mark.ligands) - half)
    ligands = zip(mark.ligands, owners, strict=True)
    return mark._replace(
        ligands=tuple(LONE_PAIR if v == HYDROGEN and u in stripped else v for v, u in ligands)
    )


def _strip_carbons(table: Table) -> bool:
    """Take one proton off each acidic carbon. Returns whether a mark made one keep its proton."""
    centres = {mark.atoms[0] for mark in table.marks if mark.kind == CENTRE}
    waiting = [
        v
        for v, atom in enumerate(table.atoms)
        if atom.element == "C" and atom.hydrogens and is_saturated_carbon(table, v)
    ]
    while True:
        acidic = {v for v in waiting if is_acidic(table, v)}
        if acidic <= centres:
            return bool(acidic)
        for v in acidic - centres:
            table.add_protons(v, -1)
        waiting = [v for v in waiting if v in centres or v not in acidic]


def _with_lone_atoms_neutral(skeleton: Skeleton) -> Skeleton:
    """A heteroatom that is a system by itself gets its protons back, which is easier to read."""
    table = replace(skeleton.table, atoms=skeleton.table.atoms.copy())
    for v, atom in enumerate(table.atoms):
        if atom.charge < 0 and atom.element in _SITES:
            table.add_protons(v, -atom.charge)
    return Skeleton(table, skeleton.charges)


def _without_protons(skeleton: Skeleton) -> Skeleton:
    table = skeleton.table
    if _PROTON not in table.atoms:
        return skeleton
    kept = (v for v, atom in enumerate(table.atoms) if atom != _PROTON or table.neighbours[v])
    return pooled(skeleton.unpooled().subset(kept))
