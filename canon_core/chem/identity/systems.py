"""Systems: the parts of a molecule within which electrons can be drawn in more than one way.

No electron crosses a saturated carbon, so the systems are what remains connected without those
carbons. Resonance forms differ only in bond orders and in where each system has its charge.
"""

from collections.abc import Iterable, Iterator

from canon_core.chem.elements import NON_METALS
from canon_core.chem.rings import components
from canon_core.chem.table import Table


def ligand_count(table: Table, v: int) -> int:
    """How many neighbours and hydrogens an atom has."""
    return len(table.neighbours[v]) + table.atoms[v].hydrogens


def is_metal(table: Table, v: int) -> bool:
    return table.atoms[v].element not in NON_METALS


def is_saturated_carbon(table: Table, v: int) -> bool:
    """Whether the atom is a neutral carbon with four ligands, none of which is a metal."""
    element, hydrogens, charge, _ = table.atoms[v]
    row = table.neighbours[v]
    if element != "C" or charge or len(row) + hydrogens != 4:
        return False
    return not any(is_metal(table, u) for u in row)


def systems(table: Table, atoms: Iterable[int]) -> Iterator[list[int]]:
    """Each system that holds one of `atoms`, once."""

    def along(u: int) -> list[int]:
        return [v for v in table.neighbours[u] if not is_saturated_carbon(table, v)]

    return components((v for v in atoms if not is_saturated_carbon(table, v)), along)
