"""Which carbons give up a proton in a tautomer, and which double bonds then lose their geometry.

These rules look at a skeleton whose heteroatoms have no protons left. Taking a proton off a carbon
never makes another less acidic, so the order in which they are taken does not matter.
"""

from canon_core.chem.elements import CHALCOGENS
from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.rings import atom_ring_size, small_rings
from canon_core.chem.table import Mark, Table


def is_acidic(table: Table, carbon: int) -> bool:
    """Whether the carbon has a proton in one tautomer and a double bond in another."""
    row = table.neighbours[carbon]
    if _bears_oxo(table, carbon):  # or an aldose would be its ketose
        return False
    return (
        any(_is_keto_carbon(table, v) or _is_nitro(table, v) for v in row)
        or sum(_withdraws(table, v) for v in row) > 1
        or (not _heteroatoms(table, carbon) and any(_is_imine_carbon(table, v) for v in row))
        or _completes_aromatic_ring(table, carbon)
    )


def loses_geometry(table: Table, mark: Mark) -> bool:
    """Whether a proton's shift makes the double bond single, so that E and Z are in balance."""
    u, v = mark.atoms
    return v in table.neighbours[u] and (_shifts(table, u, v) or _shifts(table, v, u))


def _shifts(table: Table, u: int, v: int) -> bool:
    """Whether u=v can become u-vH."""
    atoms, rows = table.atoms, table.neighbours
    others = [x for x in rows[u] if x != v]
    if atoms[v].element == "C":
        if atoms[u].element == "C":  # an enol or an enamine
            return any(_is_enol_site(table, x) for x in others) and is_acidic(table, v)
        return any(_is_azo(table, v, u, x) for x in others)
    if atoms[v].element != "N" or len(rows[v]) > 2:
        return False
    if any(_takes_proton(table, x) for x in others):  # an imidic acid, an amidine, a triazene
        return True
    if atoms[u].element != "C":
        return any(_is_azo(table, x, u, v) for x in others)
    if any(atoms[x].element == "O" for x in rows[v]):  # of oximes, only a nitrosophenol's
        return _bears_oxo(table, v) and _in_benzene(table, u) and is_acidic(table, u)
    if _in_benzene(table, u) or any(atoms[x].element == "N" for x in others):
        return True  # a quinone imine, or an amidine that a proton would make symmetric
    return _is_imine_carbon(table, u) and any(_is_enamine_carbon(table, x) for x in others)


def _is_azo(table: Table, carbon: int, near: int, far: int) -> bool:
    """Whether C-N-N is both an aryl azo compound and the hydrazone of an acidic carbon."""
    atoms, rows = table.atoms, table.neighbours
    beyond = rows[far].keys() - {near}
    return (
        (atoms[carbon].element, atoms[near].element, atoms[far].element) == ("C", "N", "N")
        and len(rows[near]) == len(rows[far]) == 2
        and all(_is_trigonal(table, x) and not _bears_oxo(table, x) for x in beyond)
        and is_acidic(table, carbon)
    )


def _is_enamine_carbon(table: Table, v: int) -> bool:
    """Whether an imine's neighbour can share its double bond. A plain benzene ring cannot."""
    if not _is_trigonal(table, v) or _bears_oxo(table, v):
        return False
    return (
        not _in_benzene(table, v)
        or any(_is_keto_carbon(table, x) for x in table.neighbours[v])
        or _completes_aromatic_ring(table, v)
    )


def _in_benzene(table: Table, atom: int) -> bool:
    """Whether the atom lies in a ring of six with no saturated atom."""
    rings = (ring for ring in small_rings(table, atom, 6) if len(ring) == 6)
    return any(all(ligand_count(table, v) < 4 for v in ring) for ring in rings)


def _completes_aromatic_ring(table: Table, carbon: int) -> bool:
    """Whether only this carbon keeps a ring from being a phenol or an azole, as in anthrone."""
    if sum(ligand_count(table, v) < 4 for v in table.neighbours[carbon]) < 2:
        return False
    for _, *rest in small_rings(table, carbon, 6):
        if len(rest) < 4 or any(ligand_count(table, v) > 3 for v in rest):
            continue
        if len(rest) == 5 and _is_keto_carbon(table, rest[2]):
            return True
        if len(rest) == 4 and any(_takes_proton(table, v) for v in rest):
            return True
    return False


def _is_keto_carbon(table: Table, v: int) -> bool:
    """Whether the atom is the carbon of a ketone, an aldehyde, a ring carbonyl, or their enols."""
    if not _is_trigonal(table, v) or not _bears_oxo(table, v):
        return False
    return _heteroatoms(table, v) == 1 or bool(atom_ring_size(table, v))


def _is_imine_carbon(table: Table, v: int) -> bool:
    """Whether this is the carbon of an imine or an enamine, but of no amide, oxime or hydrazone."""
    rows = table.neighbours
    if not _is_trigonal(table, v) or _bears_oxo(table, v):
        return False
    if any(_is_keto_carbon(table, x) for x in rows[v]):
        return False
    nitrogens = (x for x in rows[v] if table.atoms[x].element == "N" and len(rows[x]) < 3)
    return any(
        all(table.atoms[x].element == "C" and not _bears_oxo(table, x) for x in rows[nitrogen])
        for nitrogen in nitrogens
    )


def _withdraws(table: Table, v: int) -> bool:
    """Whether the atom bears =O or =N, as the centre of an ester, a nitrile or a sulfone does."""
    element, row = table.atoms[v].element, table.neighbours[v]
    if element != "C":
        return _bears_oxo(table, v) and len(row) > 2 and element != "N"
    return ligand_count(table, v) < 4 and any(_is_enol_site(table, x) for x in row)


def _is_nitro(table: Table, v: int) -> bool:
    oxygens = sum(_is_oxo(table, x) for x in table.neighbours[v])
    return table.atoms[v].element == "N" and oxygens == 2


def _is_enol_site(table: Table, v: int) -> bool:
    """Whether the atom could be the O of an enol or the N of an enamine that is no amide."""
    acyl = (x for x in table.neighbours[v] if _bears_oxo(table, x))
    return _is_oxo(table, v) or (_takes_proton(table, v) and next(acyl, None) is None)


def _takes_proton(table: Table, v: int) -> bool:
    """Whether the atom can be both XH and =X."""
    return _is_oxo(table, v) or (table.atoms[v].element == "N" and len(table.neighbours[v]) < 3)


def _is_oxo(table: Table, v: int) -> bool:
    return table.atoms[v].element in CHALCOGENS and len(table.neighbours[v]) == 1


def _bears_oxo(table: Table, v: int) -> bool:
    return any(_is_oxo(table, x) for x in table.neighbours[v])


def _is_trigonal(table: Table, v: int) -> bool:
    return table.atoms[v].element == "C" and ligand_count(table, v) == 3


def _heteroatoms(table: Table, v: int) -> int:
    return sum(table.atoms[x].element not in ("C", "H") for x in table.neighbours[v])
