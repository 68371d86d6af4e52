"""The marks that scheme m1 drops: what electrons or a proton undo, and axes in small rings."""

from canon_core.chem.elements import CHALCOGENS
from canon_core.chem.identity.stability import IN_SMALL_RING
from canon_core.chem.rings import atom_ring_size, bond_ring_size, components
from canon_core.chem.table import AXIS, CENTRE, DOUBLE, PLANE, Mark, Table


def resonance_objection(table: Table, mark: Mark) -> str | None:
    """The scheme's own rule for `stable_marks`."""
    u, v = mark.atoms[0], mark.atoms[-1]
    if mark.kind == AXIS and v in table.neighbours[u] and bond_ring_size(table, u, v):
        return IN_SMALL_RING
    if mark.kind == CENTRE and table.atoms[u].element != "C" and _exchanges_ligands(table, u):
        return "two of its ligands differ only by a proton or a charge that they share"
    delocalised = mark.kind == PLANE and table.neighbours[u].get(v) in table.delocalised
    return "the bond is delocalised" if delocalised and not _is_polyene(table, u, v) else None


def _exchanges_ligands(table: Table, atom: int) -> bool:
    """Whether `atom` bears =O beside -OH or -O(-), as a phosphate diester does."""
    doubles, singles = set(), set()
    for v in table.terminal_neighbours(atom):
        element, hydrogens, charge, isotope = table.atoms[v]
        if element in CHALCOGENS:
            if table.bonds[table.neighbours[atom][v]] == DOUBLE:
                doubles.add((element, isotope))
            elif hydrogens - charge == 1:
                singles.add((element, isotope))
    return not doubles.isdisjoint(singles)


def _is_polyene(table: Table, u: int, v: int) -> bool:
    """Whether a delocalised double bond keeps its place in practice.

    It does if its system is one cycle of 4n atoms, and in a chain that joins six-membered rings.
    """

    def along(atom: int) -> list[int]:
        return [x for x, bond in table.neighbours[atom].items() if bond in table.delocalised]

    def outside_rings(atom: int) -> list[int]:
        return [x for x in along(atom) if not atom_ring_size(table, x)]

    system = next(components([u], along))
    if len(system) % 4 == 0 and all(len(along(atom)) == 2 for atom in system):
        return True
    if atom_ring_size(table, u) or atom_ring_size(table, v):
        return False
    chain = next(components([u], outside_rings))
    ends = {x for atom in chain for x in along(atom)}.difference(chain)
    return {atom_ring_size(table, x) for x in ends} == {6}
