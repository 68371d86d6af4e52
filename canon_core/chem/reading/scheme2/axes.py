"""Atropisomers: which single bonds are axes, and which way a drawing twists them."""

from collections.abc import Iterator

from canon_core.chem.elements import CHALCOGENS
from canon_core.chem.identity.stability import is_aziridine
from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.reading.geometry import EITHER, Drawing, is_wavy, measure
from canon_core.chem.reading.scheme2.sketch import Sketch
from canon_core.chem.reading.stated import along, lowest_apart
from canon_core.chem.rings import SMALL_RING, atom_ring_size, bond_ring_size
from canon_core.chem.table import AXIS, SINGLE, Mark, Table


def can_be_axis(table: Table, u: int, v: int) -> bool:
    """Whether u-v is a single bond between two flat atoms, of no amide and in no small ring.

    A ring of seven does not flatten a locked biaryl, such as the phosphate of BINOL.
    """
    if not (
        table.bonds[table.neighbours[u][v]] == SINGLE
        and _is_flat(table, u)
        and _is_flat(table, v)
        and not (_is_amide(table, u, v) or _is_amide(table, v, u))
    ):
        return False
    ring = bond_ring_size(table, u, v)
    return not ring or (ring == SMALL_RING and _is_locked(table, along(table, AXIS, [u, v])))


def drawn_axes(drawing: Drawing, solid: bool) -> list[Mark]:
    """The axes at which a wedge starts, and in 3D also those of biaryls that cannot turn."""
    table, points, wedges, warnings = drawing
    found = list(_wedged_axes(table, wedges))
    for mark in _hindered_biaryls(table) if solid else ():
        if mark in found:
            continue
        if _is_locked(table, mark):
            found.append(mark)
        else:
            warnings.append(
                f"the bond between atoms {mark.atoms[0]} and {mark.atoms[1]} may be a hindered "
                "axis; its twist counts only if a wedge starts at it"
            )
    marks = []
    for mark in found:
        sign = measure(table, points, mark, {} if solid else wedges)
        if sign and not any(is_wavy(drawing, v) for v in mark.atoms):
            marks.append(mark if sign > 0 else mark.inverted())
    return marks


def locked_biaryls(table: Table) -> list[tuple[int, ...]]:
    """The ends of each axis that 3D coordinates mark without a wedge."""
    return [mark.atoms for mark in _hindered_biaryls(table) if _is_locked(table, mark)]


def written_axes(sketch: Sketch) -> list[Mark]:
    """The axes of a CXSMILES that has wedges but no coordinates, by RDKit's convention.

    A wedge up to the lowest-numbered ligand of the bond's second atom makes the torsion between
    the two lowest-numbered ligands positive. Going down, the other ligand and the other atom each
    reverse that.
    """
    table, marks = sketch.table, []
    for mark in _wedged_axes(table, sketch.wedges):
        signs = set()
        for end, side, way in zip(
            mark.atoms, (mark.ligands[:2], mark.ligands[2:]), (-1, 1), strict=True
        ):
            for place, v in enumerate(sorted(v for v in side if v >= 0)):
                bond = table.neighbours[end][v]
                if table.sources[bond] == end and (height := sketch.wedges.get(bond)):
                    signs.add(way * height * (-1 if place else 1))
        if len(signs) == 1:
            marks.append(mark.inverted() if (signs == {-1}) != lowest_apart(mark) else mark)
    return marks


def _wedged_axes(table: Table, wedges: dict[int, int]) -> Iterator[Mark]:
    bonds = {
        bond
        for wedge, style in wedges.items()
        if style != EITHER
        for bond in table.neighbours[table.sources[wedge]].values()
        if bond != wedge
    }
    for bond in sorted(bonds):
        ends = [table.sources[bond], table.targets[bond]]
        if can_be_axis(table, *ends):
            yield along(table, AXIS, ends)


def _hindered_biaryls(table: Table) -> Iterator[Mark]:
    """The possible axes between two small flat rings that have three or four ortho substituents."""
    for u, v in zip(table.sources, table.targets, strict=True):
        if len(table.neighbours[u]) == len(table.neighbours[v]) == 3 and can_be_axis(table, u, v):
            mark = along(table, AXIS, [u, v])
            if _ortho_substituents(table, mark) >= 3 and all(
                ligand_count(table, x) <= 3 and bond_ring_size(table, end, x)
                for end, x in zip((u, u, v, v), mark.ligands, strict=True)
            ):
                yield mark


def _is_locked(table: Table, mark: Mark) -> bool:
    """Six-membered rings with four ortho substituents, as in BINOL, never pass each other."""
    six = all(atom_ring_size(table, v) == 6 for v in mark.atoms)
    return six and _ortho_substituents(table, mark) == 4


def _ortho_substituents(table: Table, mark: Mark) -> int:
    """How many of the four positions beside the axis bear more than a hydrogen or a fluorine."""
    return sum(
        sum(table.atoms[x].element not in ("H", "F") for x in table.neighbours[v]) == 3
        for v in mark.ligands
        if v >= 0
    )


def _is_flat(table: Table, atom: int) -> bool:
    """B or C with three neighbours, an imine's N, or an N with three beside such a carbon."""
    element, hydrogens, _, _ = table.atoms[atom]
    row = table.neighbours[atom]
    if hydrogens or element not in ("B", "C", "N"):
        return False
    if element != "N":
        return len(row) == 3
    conjugated = not table.has_only_single_bonds(atom) or any(
        table.atoms[v].element in ("B", "C") and ligand_count(table, v) == 3 for v in row
    )
    return len(row) in (2, 3) and conjugated and not is_aziridine(table, atom)


def _is_amide(table: Table, carbon: int, nitrogen: int) -> bool:
    """Such a bond is flat, so a wedge beside it belongs to the next bond."""
    return (table.atoms[carbon].element, table.atoms[nitrogen].element) == ("C", "N") and any(
        table.atoms[v].element in CHALCOGENS for v in table.terminal_neighbours(carbon)
    )
