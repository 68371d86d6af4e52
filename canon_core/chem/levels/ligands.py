"""Whether a metal may be bound to components that are drawn apart from it."""

from collections import Counter
from collections.abc import Iterator

from canon_core.chem.identity.systems import is_metal
from canon_core.chem.rings import bond_ring_size, ring_bonds
from canon_core.chem.table import Table

# The metals that exchange their ligands slowly, so that even water may be a lasting one.
INERT_METALS = frozenset({"Cr", "Co", "Ru", "Rh", "Pd", "Os", "Ir", "Pt"})
# The listed metals that a macrocycle holds as a complex, and not as a salt.
CHELATED_METALS = frozenset({"Mg", "Al", "Zn", "Ag"})

_SQUARE_METALS = frozenset({"Ni", "Pd", "Pt", "Au"})
_MAIN_GROUP_METALS = frozenset({"Ge", "Sn", "Pb", "Sb", "Bi", "Hg", "Tl"})


def metals_with_room(table: Table) -> Iterator[str]:
    """The element of each metal that is likely to have more ligands than are bonded to it."""
    for v, atom in enumerate(table.atoms):
        if is_metal(table, v) and not _is_full(table, v):
            yield atom.element


def _is_full(table: Table, metal: int) -> bool:
    element = table.atoms[metal].element
    ligands = Counter(table.atoms[v].element for v in table.neighbours[metal])
    if element in _SQUARE_METALS and ligands.total() == 4:
        return ligands["N"] + ligands["P"] > 1  # PtCl4 may still be waiting for two ammines
    return ligands.total() > 5 or (element in _MAIN_GROUP_METALS and "C" in ligands)


def is_like_porphyrin(table: Table) -> bool:
    """Whether four rings of five, each with a free nitrogen, are strung on a large ring."""
    rows, in_rings = table.neighbours, ring_bonds(table)

    def is_on_large_ring(u: int) -> bool:
        return any(b in in_rings and not bond_ring_size(table, u, v) for v, b in rows[u].items())

    def is_inner_nitrogen(v: int) -> bool:
        if table.atoms[v].element != "N" or len(rows[v]) != 2:
            return False
        in_five = bond_ring_size(table, v, next(iter(rows[v]))) == 5
        return in_five and any(map(is_on_large_ring, rows[v]))

    return sum(map(is_inner_nitrogen, range(len(rows)))) >= 4
