"""Warnings for the molecules that a level of scheme m1 is known to get wrong. The keys stay."""

from collections.abc import Iterator

from canon_core.chem.elements import NON_METALS, PROTON_SITES, VALENCES
from canon_core.chem.identity.salts import SALT_METALS, ionised
from canon_core.chem.identity.skeleton import skeleton_of
from canon_core.chem.identity.systems import is_saturated_carbon, ligand_count
from canon_core.chem.levels.acidity import bears_oxo, completes_phenol, is_acidic
from canon_core.chem.levels.ligands import CHELATED_METALS
from canon_core.chem.levels.parent import parent_of
from canon_core.chem.levels.tautomer import tautomer_of
from canon_core.chem.rings import atom_ring_size, bond_ring_size, components
from canon_core.chem.table import DOUBLE, PLANE, SINGLE, Table
from canon_core.deadline import Deadline
from canon_core.schemes import SCHEME_2

MOVING_CHARGE = (
    "a charge could be drawn on another atom, which may give another key; "
    "scheme 2 gives all resonance forms one key"
)
BONDED_SALT = (
    "this salt is drawn with a bond to its metal, and has another key as ions; "
    "scheme 2 gives both one key"
)
OTHER_PARENT = "the wrong components may have been kept as the parent; scheme 2 keeps others"
MISSED_TAUTOMER = "a tautomer of this ring has another key; scheme 2 gives both one key"
LOST_GEOMETRY = (
    "a double bond's E or Z is left out although the isomers can be separated; scheme 2 keeps it"
)


def in_drawing(table: Table, level: str) -> tuple[str, ...]:
    """The warnings for a molecule that has another key when it is drawn otherwise."""
    warnings = []
    if level != "parent" and ionised(table) is not table:
        warnings.append(BONDED_SALT)
    moves = _charge_moves(table) if level not in ("tautomer", "topology") else iter(())
    if level == "parent":  # which pools the charge of a cation that has no proton to lose
        atoms = table.atoms
        moves = (m for m in moves if any(atoms[v].charge < 0 or atoms[v].hydrogens for v in m))
    if next(moves, None):
        warnings.append(MOVING_CHARGE)
    return tuple(warnings)


def in_parent(table: Table, parent: Table, deadline: Deadline) -> tuple[str, ...]:
    """A warning if scheme m2 keeps other components. It is asked only where there is a choice."""
    pieces = components(range(len(table.atoms)), table.neighbours.__getitem__)
    elements = [{table.atoms[v].element for v in piece} for piece in pieces]
    metal = not set().union(*elements) <= NON_METALS | (SALT_METALS.keys() - CHELATED_METALS)
    if len(elements) < 2 or (sum("C" in each for each in elements) < 2 and not metal):
        return ()
    tautomer = tautomer_of(skeleton_of(table), SCHEME_2, deadline)
    other, _ = parent_of(table, tautomer, SCHEME_2, deadline)
    return () if _heavy_atoms(other.table) == _heavy_atoms(parent) else (OTHER_PARENT,)


def in_tautomer(table: Table, tautomer: Table, deadline: Deadline) -> tuple[str, ...]:
    """The warnings for E or Z that `tautomer` has lost, and for tautomers that it misses."""
    warnings = []
    lost = _planes(table) - _planes(tautomer)
    if lost and lost & _planes(tautomer_of(skeleton_of(table), SCHEME_2, deadline).table):
        warnings.append(LOST_GEOMETRY)
    if any(_has_missed_shift(table, v) for v in range(len(table.atoms))):
        warnings.append(MISSED_TAUTOMER)
    return tuple(warnings)


def _has_missed_shift(table: Table, v: int) -> bool:
    """Whether the atom is the CH2 of an anthrone or a ring imine, or the N of a pyrithione."""
    atoms, rows = table.atoms, table.neighbours
    if atoms[v].element == "N":
        hydroxamic = len(rows[v]) == 3 and bears_oxo(table, v) and atom_ring_size(table, v)
        return bool(hydroxamic) and any(bears_oxo(table, u) for u in rows[v])
    if not atoms[v].hydrogens or not is_saturated_carbon(table, v) or len(rows[v]) < 2:
        return False
    imine = any(_is_ring_imine(table, u) for u in rows[v]) and atom_ring_size(table, v)
    return is_acidic(table, v) if imine else completes_phenol(table, v)


def _is_ring_imine(table: Table, carbon: int) -> bool:
    """Whether the carbon has a double bond to nitrogen in a ring that is not aromatic."""
    return any(
        table.atoms[v].element == "N"
        and table.bonds[bond] == DOUBLE
        and bond not in table.delocalised
        and any(is_saturated_carbon(table, x) for x in table.neighbours[v])
        and bond_ring_size(table, carbon, v)
        for v, bond in table.neighbours[carbon].items()
    )


def _planes(table: Table) -> set[frozenset[int]]:
    return {frozenset(table.ids[v] for v in m.atoms) for m in table.marks if m.kind == PLANE}


def _heavy_atoms(table: Table) -> list[str]:
    return sorted(atom.element for atom in table.atoms if atom.element != "H")


def _charge_moves(table: Table) -> Iterator[tuple[int, int]]:
    """Each ion, with each other atom on which a chemist might draw its charge."""
    for ion, (element, _, charge, _) in enumerate(table.atoms):
        if charge and element == "C":
            beside = (v for v in table.neighbours[ion] if ligand_count(table, v) < 4)
            yield from ((ion, v) for v in beside if not table.atoms[v].charge)
        elif charge and element in PROTON_SITES and not _is_in_dipole(table, ion):
            yield from ((ion, v) for v in _walk_ends(table, ion) if _can_take(table, v, ion))


def _is_in_dipole(table: Table, ion: int) -> bool:
    """Whether the ion is half of a nitro group, an N-oxide or an azide, which have one spelling."""
    atoms, rows = table.atoms, table.neighbours
    return any(
        atoms[v].charge * atoms[ion].charge < 0 and 1 in (len(rows[v]), len(rows[ion]))
        for v in rows[ion]
    )


def _walk_ends(table: Table, ion: int) -> set[int]:
    """Where walks of two, four, ... bonds end: from an anion, single and double bonds in turn."""
    first, second = (SINGLE, DOUBLE) if table.atoms[ion].charge < 0 else (DOUBLE, SINGLE)

    def along(u: int, kind: str) -> list[int]:
        row = table.neighbours[u].items()
        return [v for v, bond in row if table.bonds[bond] == kind or bond in table.delocalised]

    def two_on(u: int) -> list[int]:
        return [x for v in along(u, first) for x in along(v, second) if x != u]

    return set(next(components([ion], two_on))[1:])


def _can_take(table: Table, v: int, ion: int) -> bool:
    """Whether the charge is as much at home on `v`, and `v` is no twin of the ion."""
    atoms, rows = table.atoms, table.neighbours
    element, hydrogens, charge, isotope = atoms[v]
    if charge or element not in PROTON_SITES or table.valence(v) != VALENCES[element]:
        return False
    if atoms[ion].charge > 0 and (element != "N" or not table.has_only_single_bonds(v)):
        return False
    alike = atoms[ion]._replace(charge=0) == (element, hydrogens, 0, isotope)
    return not (alike and len(rows[v]) == 1 and rows[v].keys() == rows[ion].keys())
