"""Salts that are drawn with bonds to their metal, as the ions that they are."""

from dataclasses import replace

from canon_core.chem.elements import CHALCOGENS, HALOGENS, VALENCES
from canon_core.chem.rings import components
from canon_core.chem.table import LONE_PAIR, ORDERS, Mark, Table

# The charge of the ion of each metal that forms salts.
SALT_METALS = {
    **dict.fromkeys(["Li", "Na", "K", "Rb", "Cs", "Ag"], 1),
    **dict.fromkeys(["Mg", "Ca", "Sr", "Ba", "Zn"], 2),
    "Al": 3,
}
_ALKALI_METALS = frozenset({"Li", "Na", "K", "Rb", "Cs"})
_PARTNERS = frozenset({"N"} | CHALCOGENS | HALOGENS)


def ionised(table: Table) -> Table:
    """`O[Na]` as `[O-].[Na+]`. The atoms keep their numbers; a table with no such bond is returned.

    Each ion gets the charge that suits its remaining bonds, so it does not matter where the charges
    were drawn or whether the bonds were arrows. The bonds stay if that would change the net charge.
    """
    metals = {
        v
        for v, atom in enumerate(table.atoms)
        if atom.element in SALT_METALS and _is_in_salt(table, v)
    }
    if not metals:
        return table
    rows, atoms, freed = table.neighbours, table.atoms.copy(), set[int]()
    for cluster in components(metals, lambda v: rows[v] if v in metals else metals & set(rows[v])):
        charges = {v: _ionic_charge(table, v, metals) for v in cluster}
        if sum(charges.values()) == sum(atoms[v].charge for v in cluster):
            freed |= metals.intersection(cluster)
            for v, charge in charges.items():
                atoms[v] = atoms[v]._replace(charge=charge)
    if not freed:
        return table
    marks = [_without(mark, freed) for mark in table.marks if freed.isdisjoint(mark.atoms)]
    broken = {bond for v in freed for bond in rows[v].values()}
    return replace(table, atoms=atoms, marks=marks).subset(range(len(atoms)), without=broken)


def _is_in_salt(table: Table, metal: int) -> bool:
    """Whether the metal is bonded as in a salt. With more bonds than charge it is in a complex."""
    element, hydrogens, _, _ = table.atoms[metal]
    row = table.neighbours[metal]
    if not row or hydrogens or (len(row) > SALT_METALS[element] and element not in _ALKALI_METALS):
        return False
    return all(table.atoms[v].element in _PARTNERS or _is_cyanide_like(table, v) for v in row)


def _is_cyanide_like(table: Table, v: int) -> bool:
    """Whether the atom is a carbon with one neighbour beside its metal, as in an acetylide too."""
    return table.atoms[v][:2] == ("C", 0) and len(table.neighbours[v]) == 2


def _ionic_charge(table: Table, v: int, metals: set[int]) -> int:
    element, hydrogens, _, _ = table.atoms[v]
    if v in metals:
        return SALT_METALS[element]
    kinds = (table.bonds[bond] for u, bond in table.neighbours[v].items() if u not in metals)
    surplus = hydrogens + sum(ORDERS.get(kind, 0) for kind in kinds) - VALENCES[element]
    return surplus if surplus <= 0 else -(surplus % 2)


def _without(mark: Mark, metals: set[int]) -> Mark:
    return mark._replace(ligands=tuple(LONE_PAIR if v in metals else v for v in mark.ligands))
