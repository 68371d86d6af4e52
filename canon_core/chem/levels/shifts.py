"""Which double bonds lose their E or Z at level `tautomer`: those that a nearby proton undoes.

These rules look at the skeleton that all tautomers share. Any other double bond keeps its geometry
even if a long shift could undo it on paper, since its isomers can be separated, as sunitinib's can.
"""

from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.levels.acidity import (
    bears_oxo,
    is_acidic,
    is_beside_ketone,
    is_enol_site,
    is_imine_carbon,
    is_trigonal,
    takes_proton,
)
from canon_core.chem.rings import small_rings
from canon_core.chem.table import Mark, Table


def loses_geometry(table: Table, plane: Mark) -> bool:
    u, v = plane.atoms
    return v in table.neighbours[u] and (_shifts(table, u, v) or _shifts(table, v, u))


def _shifts(table: Table, u: int, v: int) -> bool:
    """Whether u=v can become u-vH."""
    atoms, rows = table.atoms, table.neighbours
    others = [x for x in rows[u] if x != v]
    if atoms[v].element == "C":
        if atoms[u].element == "C":  # an enol or an enamine
            sites = (x for x in others if is_enol_site(table, x) and not _is_cumulated(table, x))
            return next(sites, None) is not None and is_acidic(table, v)
        return any(_is_azo(table, v, u, x) for x in others)
    if atoms[v].element != "N" or len(rows[v]) > 2:
        return False
    if _is_azoxy(table, u, v):
        return False
    if any(takes_proton(table, x) for x in others):  # an imidic acid, an amidine, a triazene
        return True
    if atoms[u].element != "C":
        return any(_is_azo(table, x, u, v) for x in others)
    if any(atoms[x].element == "O" for x in rows[v]):  # of oximes, only a nitrosophenol's
        return bears_oxo(table, v) and _is_phenolic(table, u)
    if _flat_rings(table, u) or any(atoms[x].element == "N" for x in others):
        return True  # a quinone imine, or an amidine whose cation is delocalised
    return is_imine_carbon(table, u) and any(_is_enamine_carbon(table, x) for x in others)


def _is_cumulated(table: Table, v: int) -> bool:
    """Whether the atom is the first N of an isocyanide or an azide, which takes no proton."""
    atoms, rows = table.atoms, table.neighbours
    return any(
        (atoms[x].element == "C" and ligand_count(table, x) == 1)
        or (atoms[x].element == "N" and len(rows[x]) == 2 and _bears_terminal_nitrogen(table, x))
        for x in rows[v]
    )


def _bears_terminal_nitrogen(table: Table, v: int) -> bool:
    return any(table.atoms[x].element == "N" for x in table.terminal_neighbours(v))


def _is_azoxy(table: Table, u: int, v: int) -> bool:
    """Whether u=v is N(O)=N, and no other neighbour could hand its oxide a proton."""
    rows = table.neighbours
    return (
        table.atoms[u].element == "N"
        and bears_oxo(table, u)
        and (len(rows[u]), len(rows[v])) == (3, 2)
        and sum(takes_proton(table, x) for x in (rows[u].keys() | rows[v].keys()) - {u, v}) == 1
    )


def _is_azo(table: Table, carbon: int, near: int, far: int) -> bool:
    """Whether C-N-N is both an aryl azo compound and a hydrazone, beside a ketone or a phenol."""
    atoms, rows = table.atoms, table.neighbours
    return (
        (atoms[carbon].element, atoms[near].element, atoms[far].element) == ("C", "N", "N")
        and len(rows[near]) == len(rows[far]) == 2
        and all(is_trigonal(table, x) and not bears_oxo(table, x) for x in rows[far] if x != near)
        and (is_beside_ketone(table, carbon) or _is_phenolic(table, carbon))
    )


def _is_enamine_carbon(table: Table, v: int) -> bool:
    """Whether an imine's neighbour can take over its double bond, as a plain benzene cannot."""
    if not is_trigonal(table, v) or bears_oxo(table, v):
        return False
    return not _flat_rings(table, v) or _is_phenolic(table, v)


def _is_phenolic(table: Table, atom: int) -> bool:
    """Whether the atom is ortho or para to a carbon with OH."""
    places = (v for ring in _flat_rings(table, atom) for v in ring[1::2])
    return any(table.atoms[v].element == "C" and bears_oxo(table, v) for v in places)


def _flat_rings(table: Table, atom: int) -> list[tuple[int, ...]]:
    """The rings of six through the atom that have no saturated atom."""
    rings = (ring for ring in small_rings(table, atom, 6) if len(ring) == 6)
    return [ring for ring in rings if all(ligand_count(table, v) < 4 for v in ring)]
