"""The marks that coordinates and wedges show, and whether a drawing is flat or solid."""

from canon_core.chem.elements import CHALCOGENS, HALOGENS, NON_METALS, NUMBERS
from canon_core.chem.identity.double_bonds import is_nitrone_ylide
from canon_core.chem.identity.hydrogens import with_counted_hydrogens
from canon_core.chem.identity.skeleton import hidden_double_bonds
from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.reading import geometry
from canon_core.chem.reading.geometry import EITHER, THICK, Drawing, is_solid, is_wavy
from canon_core.chem.reading.scheme2.axes import drawn_axes
from canon_core.chem.reading.scheme2.shapes import measured_shape
from canon_core.chem.reading.scheme2.sketch import Sketch
from canon_core.chem.reading.vectors import Vector, minus, unit
from canon_core.chem.table import DOUBLE, SQUARE, Mark, Table
from canon_core.errors import InvalidInput

_NEON = 10  # no lighter atom has room for these shapes
_OFTEN_SQUARE = frozenset({"Co", "Ni", "Cu", "Rh", "Pd", "Ag", "Ir", "Pt", "Au"})


def molfile_marks(sketch: Sketch) -> list[Mark]:
    drawing = Drawing(sketch.table, sketch.points, sketch.wedges, sketch.warnings)
    if not any(map(any, sketch.points)):
        marks = geometry.parity_marks(sketch.table, sketch.parities)
        geometry.report_unread_wedges(drawing, marks)
        return marks
    solid = is_solid(drawing)
    hidden = _hidden(sketch)
    runs = geometry.runs(drawing if solid else _flattened(drawing), solid, hidden)
    sketch.warnings += [
        f"the bond from atom {u} to atom {v} is double in the best resonance form, so its cis or "
        "trans is read from the coordinates; a wavy bond beside it leaves that unknown"
        for u, v in (mark.atoms for mark in runs if list(mark.atoms) in hidden)
    ]
    marks = drawn_shapes(sketch, drawing, runs)
    tips = {sketch.table.sources[bond] for bond in sketch.wedges}
    sketch.warnings += [
        f"the parity of atom {v} is ignored: in a flat drawing only wedges mark a centre"
        for v, parity in sketch.parities.items()
        if parity in (1, 2) and v not in tips and not solid
    ]
    return marks


def drawn_shapes(sketch: Sketch, drawing: Drawing, known: list[Mark]) -> list[Mark]:
    """The `known` marks, after those that the drawing shows on axes and on other atoms."""
    solid, flat = is_solid(drawing), _flattened(drawing)
    shown = drawing if solid else flat
    marks = drawn_axes(shown, solid)
    taken = {mark.atoms[0] for mark in known if len(mark.atoms) == 1}
    taken.update(geometry.flat_nitrogens(sketch.table, marks))
    shapes = _coordination(sketch, shown, solid, taken)
    taken.update(mark.atoms[0] for mark in shapes)
    centres = geometry.centres(shown, solid)
    if solid and sketch.wedges:
        tips = sketch.table.sources
        level = {b: style for b, style in sketch.wedges.items() if _is_level(drawing, tips[b])}
        centres = _with_wedged_centres(sketch, centres, flat, {tips[bond] for bond in level})
        flat = flat._replace(wedges=level)
    marks += [*shapes, *(mark for mark in centres if mark.atoms[0] not in taken), *known]
    geometry.report_unread_wedges(flat, marks)
    return marks


def _hidden(sketch: Sketch) -> list[list[int]]:
    """The bonds that hold E or Z although this resonance form draws them single.

    A crossed bond at either end says that the geometry of the chain is not known. So does the
    ylide form of a nitrone, which programs write when they have lost its geometry.
    """
    drawn = sketch.table
    crossed = (
        b for b, style in sketch.wedges.items() if style == EITHER and drawn.bonds[b] == DOUBLE
    )
    unknown = {v for bond in crossed for v in (drawn.sources[bond], drawn.targets[bond])}
    table = with_counted_hydrogens(drawn)
    hidden = []
    for u, v in hidden_double_bonds(table):
        ends = [table.ids[u], table.ids[v]]
        if is_nitrone_ylide(table, u, v):
            sketch.warnings.append(
                f"the bond from atom {ends[0]} to atom {ends[1]} is drawn single, so it has no cis "
                "or trans; draw it double, beside N(+)-O(-), if its geometry is known"
            )
        elif unknown.isdisjoint(ends):
            hidden.append(ends)
    return hidden


def _flattened(drawing: Drawing) -> Drawing:
    return drawing._replace(points=[(x, y, 0.0) for x, y, _ in drawing.points])


def _is_level(drawing: Drawing, atom: int) -> bool:
    """Whether the atom's own bonds lie in the page, whatever the rest of the drawing does."""
    rays, _ = _rays(drawing, atom, solid=True)
    return all(abs(z) < THICK for _, _, z in rays)


def _with_wedged_centres(
    sketch: Sketch, measured: list[Mark], flat: Drawing, level: set[int]
) -> list[Mark]:
    """In a solid drawing, wedges speak for the centres that are `level`."""
    found = {mark.atoms: mark for mark in measured}
    for mark in geometry.centres(flat, solid=False):
        [v] = mark.atoms
        if v in level:
            found[mark.atoms] = mark
        elif sketch.dimensions == 2 and found.get(mark.atoms, mark) != mark:
            raise InvalidInput(
                f"the molfile is declared 2D, but z coordinates contradict the wedge at atom {v}"
            )
    return list(found.values())


def _coordination(sketch: Sketch, drawing: Drawing, solid: bool, taken: set[int]) -> list[Mark]:
    """A flat drawing shows a shape only by wedges, since programs draw any four bonds as a cross.

    Coordinates that are declared 3D may be flat all the same, as those of a square complex are.
    """
    table, marks = sketch.table, []
    for v, (element, hydrogens, _, _) in enumerate(table.atoms):
        count, metal = len(table.neighbours[v]), element not in NON_METALS
        if count < 3 or v in taken or not _has_room(table, v) or is_wavy(drawing, v):
            continue
        rays, wedged = _rays(drawing, v, solid)
        measurable = solid or wedged or (sketch.dimensions == 3 and not sketch.wedges)
        mark = None
        if measurable and count <= 6 and not hydrogens:
            mark = measured_shape(v, list(table.neighbours[v]), rays)
        # Wedges on three or four ligands may mean a pyramid or a tetrahedron instead.
        if mark and (not wedged or count > 4 or (count == 4 and mark.kind == SQUARE)):
            marks.append(mark)
        elif metal and may_have_isomers(table, v, flat=not measurable):
            sketch.warnings.append(
                f"the arrangement of the ligands of atom {v} ({element}) is not part of the key: "
                "3D coordinates, wedges or a SMILES tag can show a square, bipyramid or octahedron"
            )
    return marks


def _has_room(table: Table, atom: int) -> bool:
    """Whether an atom with three or more neighbours may be other than a tetrahedron or pyramid."""
    element, _, charge, _ = table.atoms[atom]
    count = len(table.neighbours[atom])
    if NUMBERS[element] <= _NEON or element not in NON_METALS or count > 4:
        return NUMBERS[element] > _NEON
    # As in SF4 and XeF4, lone pairs take the other sites.
    has_lone_pairs = element in CHALCOGENS or element in HALOGENS or element == "Xe"
    return count == 4 and has_lone_pairs and not charge and table.has_only_single_bonds(atom)


def _rays(drawing: Drawing, atom: int, solid: bool) -> tuple[list[Vector], bool]:
    """The directions of the atom's bonds, and whether wedges have raised any out of the page."""
    table, points, wedges, _ = drawing
    rays, wedged = [], False
    for v, bond in table.neighbours[atom].items():
        x, y, z = unit(minus(points[v], points[atom]))
        height = 0 if solid or table.sources[bond] != atom else wedges.get(bond, 0)
        rays.append(unit((x, y, z + height)))
        wedged = wedged or bool(height)
    return rays, wedged


def may_have_isomers(table: Table, metal: int, flat: bool) -> bool:
    """Whether an unmarked metal has a shape in which the order of its ligands could matter."""
    count = ligand_count(table, metal)
    terminal = [table.atoms[v] for v in table.terminal_neighbours(metal)]
    if max(map(terminal.count, terminal), default=0) >= count - 1:
        return False
    if not flat:
        return count > 4
    return count in (5, 6) or (count == 4 and table.atoms[metal].element in _OFTEN_SQUARE)
