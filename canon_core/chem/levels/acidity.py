"""Which carbons give up a proton in a tautomer.

These rules look at a skeleton whose heteroatoms have no protons left. Taking a proton off a carbon
never makes another less acidic, so the order in which they are taken does not matter.
"""

from canon_core.chem.elements import CHALCOGENS
from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.rings import atom_ring_size, small_rings
from canon_core.chem.table import Table


def is_acidic(table: Table, carbon: int) -> bool:
    """Whether the carbon has a proton in one tautomer and a double bond in another."""
    if is_beside_ketone(table, carbon):
        return True
    row = table.neighbours[carbon]
    if any(takes_proton(table, v) for v in row):
        return False
    if _is_weakly_acidic(table, carbon) and not any(_is_rival(table, v) for v in row):
        return True
    return completes_phenol(table, carbon)


def is_beside_ketone(table: Table, carbon: int) -> bool:
    """Whether the carbon is alpha to a ketone and has no OH, or an aldose would be its ketose."""
    row = table.neighbours[carbon]
    return any(_is_keto_carbon(table, v) for v in row) and not bears_oxo(table, carbon)


def _is_weakly_acidic(table: Table, carbon: int) -> bool:
    """Whether the carbon is beside a nitro group, an imine, or two groups such as esters."""
    row = table.neighbours[carbon]
    return (
        any(_is_nitro(table, v) for v in row)
        or (not _heteroatoms(table, carbon) and any(is_imine_carbon(table, v) for v in row))
        or sum(_withdraws(table, v) for v in row) > 1
    )


def _is_rival(table: Table, v: int) -> bool:
    """Whether a weakly acidic carbon's neighbour could give up a proton too.

    Taking both would turn CH-CH into C=C, and so make one compound of the isomeric chlorins.
    """
    if table.atoms[v].element != "C" or len(table.neighbours[v]) > 3:
        return False
    return is_beside_ketone(table, v) or (
        ligand_count(table, v) == 4 and _is_weakly_acidic(table, v)
    )


def completes_phenol(table: Table, carbon: int) -> bool:
    """Whether the carbon faces a ketone across a ring that is otherwise flat, as in anthrone."""
    if sum(ligand_count(table, v) < 4 for v in table.neighbours[carbon]) < 2:
        return False
    return any(
        len(rest) == 5
        and all(ligand_count(table, v) < 4 for v in rest)
        and _is_keto_carbon(table, rest[2])
        for _, *rest in small_rings(table, carbon, 6)
    )


def _is_keto_carbon(table: Table, v: int) -> bool:
    """Whether the atom is the carbon of a ketone, an aldehyde, a ring carbonyl, or their enols."""
    if not is_trigonal(table, v) or not bears_oxo(table, v):
        return False
    return _heteroatoms(table, v) == 1 or bool(atom_ring_size(table, v))


def is_imine_carbon(table: Table, v: int) -> bool:
    """Whether this is the carbon of an imine or an enamine, but of no amide, oxime or hydrazone."""
    rows = table.neighbours
    if not is_trigonal(table, v) or bears_oxo(table, v) or is_beside_ketone(table, v):
        return False
    return any(
        is_enol_site(table, site) and all(table.atoms[x].element == "C" for x in rows[site])
        for site in rows[v]
    )


def _withdraws(table: Table, v: int) -> bool:
    """Whether the atom bears =O or =N, as the centre of an ester, a nitrile or a sulfone does."""
    element, row = table.atoms[v].element, table.neighbours[v]
    if element != "C":
        return element != "N" and len(row) > 2 and bears_oxo(table, v)
    if ligand_count(table, v) > 3 or is_beside_ketone(table, v):
        return False
    return any(is_enol_site(table, x) for x in row)


def _is_nitro(table: Table, v: int) -> bool:
    row = table.neighbours[v]
    return table.atoms[v].element == "N" and sum(_is_oxo(table, x) for x in row) == 2


def is_enol_site(table: Table, v: int) -> bool:
    """Whether the atom could be the O of an enol, or the N of an enamine that is no amide."""
    if _is_oxo(table, v):
        return True
    return takes_proton(table, v) and not any(bears_oxo(table, x) for x in table.neighbours[v])


def takes_proton(table: Table, v: int) -> bool:
    """Whether the atom can be both -XH and =X."""
    return _is_oxo(table, v) or (table.atoms[v].element == "N" and len(table.neighbours[v]) < 3)


def _is_oxo(table: Table, v: int) -> bool:
    return table.atoms[v].element in CHALCOGENS and len(table.neighbours[v]) == 1


def bears_oxo(table: Table, v: int) -> bool:
    """Whether the atom has a terminal chalcogen, which may have been =O, -OH or -O(-)."""
    return any(_is_oxo(table, x) for x in table.neighbours[v])


def is_trigonal(table: Table, v: int) -> bool:
    return table.atoms[v].element == "C" and ligand_count(table, v) == 3


def _heteroatoms(table: Table, v: int) -> int:
    return sum(table.atoms[x].element not in ("C", "H") for x in table.neighbours[v])
