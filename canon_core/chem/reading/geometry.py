"""Marks that a molfile shows by its coordinates and wedges.

RDKit reads atropisomers. The rest is measured here, because RDKit skips allenes and most pyramidal
atoms, and its reading of a doubtful drawing depends on the order of the bonds.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import hypot
from typing import Any

from canon_core.chem.identity.stability import double_bond_runs, is_aziridine, objection
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.reading.scheme1.written_marks import Parsed, along, axes, grouped, other_shapes
from canon_core.chem.rings import bond_ring_size, bridges
from canon_core.chem.table import AXIS, LONE_PAIR, PLANE, SINGLE, Atom, Mark, Table, centre

Vector = Sequence[float]

UP, DOWN, EITHER = 1, -1, 0
_DRAWN = {
    "_MolFileBondStereo": {1: UP, 6: DOWN, 3: EITHER, 4: EITHER},
    "_MolFileBondCfg": {1: UP, 3: DOWN, 2: EITHER},
}
_COLLINEAR = 0.035  # the sine of two degrees
_OVERLAPPING = 0.001  # twice the area of a triangle of unit vectors
_MAJORITY = 0.25  # of the volume that the wedges span, what must be left when they disagree
_FLAT = 0.1  # a volume or a cosine, of unit vectors, too small to have a sign


def from_molfile(source: Parsed) -> list[Mark]:
    conformer = source.mol.GetConformer()
    points = conformer.GetPositions().tolist()
    drawn = {i: style for i, bond in enumerate(source.bonds) if (style := _style(bond)) is not None}
    if any(map(any, points)):
        solid = conformer.Is3D() and len({z for _, _, z in points}) > 1
        marks = axes(source)
        taken = {*other_shapes(source), *_flat_nitrogens(source.table, marks)}
        marks += [m for m in _centres(source, points, drawn, solid) if m.atoms[0] not in taken]
        marks += _runs(source, points, drawn, solid)
    else:
        marks, solid = _parities(source), False
    if not solid:
        _report_unread_wedges(source, drawn, marks)
    return grouped(source, marks)


def _style(bond: Any) -> int | None:
    for name, styles in _DRAWN.items():
        if bond.HasProp(name):
            return styles.get(bond.GetIntProp(name))
    return None


def _flat_nitrogens(table: Table, axial: list[Mark]) -> Iterator[int]:
    """The nitrogens whose wedges show an axis and not a pyramid."""
    for v in (v for mark in axial for v in mark.atoms):
        if table.atoms[v].element == "N" and table.valence(v) == 3 and not is_aziridine(table, v):
            yield v


def _report_unread_wedges(source: Parsed, drawn: dict[int, int], marks: list[Mark]) -> None:
    read = {v for mark in marks if mark.kind != PLANE for v in mark.atoms}
    tips = {source.table.sources[bond] for bond, style in drawn.items() if style != EITHER}
    source.warnings.extend(
        f"the wedges at atom {v} show no tetrahedral centre or axis, and are ignored"
        for v in sorted(tips - read)
    )


def _parities(source: Parsed) -> list[Mark]:
    """Without coordinates, the atom block's parities are all that there is."""
    marks, table = [], source.table
    for atom in source.mol.GetAtoms():
        parity = atom.GetIntProp("molParity") if atom.HasProp("molParity") else 0
        if parity in (1, 2) and (mark := centre(table, atom.GetIdx())):
            # Parity 1: clockwise by number with the last ligand behind. Hydrogen is last.
            size = len(table.atoms)
            numbers = [
                2 * size - v if v < 0 else v + size * (table.atoms[v].element == "H")
                for v in mark.ligands
            ]
            marks.append(mark.inverted() if is_odd(numbers) != (parity == 1) else mark)
    return marks


def _is_wavy(table: Table, drawn: dict[int, int], atom: int) -> bool:
    bonds = table.neighbours[atom].values()
    return any(
        drawn.get(b) == EITHER and table.sources[b] == atom and table.bonds[b] == SINGLE
        for b in bonds
    )


def _runs(source: Parsed, points: list[Vector], drawn: dict[int, int], solid: bool) -> list[Mark]:
    marks, table = [], source.table
    for run in double_bond_runs(table):
        bonds = (table.neighbours[u][v] for u, v in pairwise(run))
        unknown = any(drawn.get(bond) == EITHER for bond in bonds)
        if unknown or _is_wavy(table, drawn, run[0]) or _is_wavy(table, drawn, run[-1]):
            continue
        mark = along(table, AXIS if len(run) % 2 else PLANE, run)
        if mark.kind == PLANE and bond_ring_size(table, run[0], run[1]):
            continue
        wedges = drawn if mark.kind == AXIS and not solid else {}
        if sign := measure(table, points, mark, wedges):
            marks.append(mark if sign > 0 else mark.inverted())
        elif mark.kind == PLANE and min(mark.ligands[::2]) >= 0 and objection(table, mark) is None:
            source.warnings.append(
                f"the double bond at atom {run[0]} is drawn neither cis nor trans"
            )
    return marks


def measure(
    table: Table, points: Sequence[Vector], mark: Mark, wedges: dict[int, int] | None = None
) -> int:
    """1 if the drawing shows a PLANE or AXIS as `mark` has it, -1 if inverted, 0 if not at all."""
    u, v = mark.atoms
    axis = _unit(_minus(points[v], points[u]))
    first = _sideways(table, points, wedges or {}, u, mark.ligands[:2], axis)
    last = _sideways(table, points, wedges or {}, v, mark.ligands[2:], axis)
    value = _dot(first, last) if mark.kind == PLANE else _volume(first, last, axis)
    return _sign(value, _FLAT)


def _sideways(
    table: Table,
    points: Sequence[Vector],
    wedges: dict[int, int],
    end: int,
    ligands: Sequence[int],
    axis: Vector,
) -> Vector:
    """The direction across `axis` from the second ligand to the first; zero if none is shown."""
    across: list[Vector] = []
    for v in ligands:
        offset: Vector = (0.0, 0.0, 0.0)
        if v >= 0:
            x, y, z = _unit(_minus(points[v], points[end]))
            bond = table.neighbours[end][v]
            offset = (x, y, z + (wedges.get(bond, 0) if table.sources[bond] == end else 0))
            offset = _minus(offset, [_dot(offset, axis) * part for part in axis])
        across.append(_unit(offset, _COLLINEAR))
    # A hydrogen drawn on the other ligand's side says no more than an implicit one.
    hydrogens = [v >= 0 and table.atoms[v] == Atom("H") for v in ligands]
    if sum(hydrogens) == 1 and _dot(*across) > 0:
        across[hydrogens.index(True)] = (0.0, 0.0, 0.0)
    return _unit(_minus(*across), _COLLINEAR)


def _centres(
    source: Parsed, points: list[Vector], drawn: dict[int, int], solid: bool
) -> list[Mark]:
    marks, table = [], source.table
    tips = {table.sources[bond] for bond in drawn}
    for v in range(len(points)) if solid else sorted(tips):
        row, mark = table.neighbours[v], centre(table, v)
        if not mark or len(row) < 3 or _is_wavy(table, drawn, v):
            continue
        rays = [_unit(_minus(points[u], points[v])) for u in row]
        if solid:
            holds = LONE_PAIR not in mark.ligands or _holds_pyramid(table, v)
            sign = _sign(_handedness(rays), _FLAT) if holds else 0
        else:
            heights = [drawn.get(b, 0) if table.sources[b] == v else 0 for b in row.values()]
            sign = _wedge_sign(rays, heights) if _may_be_wedged(table, mark) else 0
        if sign:
            marks.append(mark if sign > 0 else mark.inverted())
    return marks


def _handedness(rays: Sequence[Vector]) -> float:
    """Positive if the later rays run anticlockwise seen from the first; a fourth may be implied."""
    apex = rays[3] if len(rays) == 4 else (0.0, 0.0, 0.0)
    return _volume(*(_minus(ray, apex) for ray in rays[:3]))


def _wedge_sign(rays: list[Vector], heights: list[int]) -> int:
    """The handedness that the wedges show, unless they contradict each other."""
    shown = [_lifted(rays, wedge) * height for wedge, height in enumerate(heights) if height]
    if len(rays) == 3:
        return sum({_sign(volume, _OVERLAPPING) for volume in shown})
    return _sign(sum(shown), max(_OVERLAPPING, _MAJORITY * sum(map(abs, shown))))


def _lifted(rays: list[Vector], wedge: int) -> float:
    """The handedness with one ray raised out of the page."""
    lifted: list[Vector] = [(x, y, i == wedge) for i, (x, y, _) in enumerate(rays)]
    if len(rays) == 3 and abs(_handedness(lifted)) < _COLLINEAR:
        x, y, _ = rays[wedge]
        lifted.append((-x, -y, 0.0))  # the stem of a T: the fourth ligand is across the bar
    return _handedness(lifted)


def _may_be_wedged(table: Table, mark: Mark) -> bool:
    """A wedge from a trigonal atom belongs to an axis, or is only perspective."""
    [atom] = mark.atoms
    if LONE_PAIR not in mark.ligands or table.atoms[atom].element not in ("B", "C", "N", "Si"):
        return True
    return table.has_only_single_bonds(atom)


def _holds_pyramid(table: Table, atom: int) -> bool:
    """Nitrogen does only opposite another in a cage, as in Tröger's base."""
    element = table.atoms[atom].element
    if element != "N":
        return element in ("P", "As", "Sb", "Bi", "S", "Se", "Te")
    return any(table.atoms[head].element == "N" for head, _ in bridges(table, atom))


def _sign(value: float, least: float) -> int:
    return 1 if value > least else -1 if value < -least else 0


def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _unit(a: Vector, least: float = 0.0) -> Vector:
    length = hypot(*a)
    return [part / length for part in a] if length > least else (0.0, 0.0, 0.0)


def _volume(a: Vector, b: Vector, c: Vector) -> float:
    cross = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    return _dot(cross, c)
