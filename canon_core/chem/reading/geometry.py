"""Marks that a drawing shows by its coordinates and wedges, as both schemes measure them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from math import dist
from typing import NamedTuple

from canon_core.chem.identity.stability import double_bond_runs, is_aziridine, objection
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.reading.stated import along
from canon_core.chem.reading.vectors import Vector, dot, minus, sign_of, unit, volume
from canon_core.chem.rings import bond_ring_size, bridges
from canon_core.chem.table import AXIS, LONE_PAIR, PLANE, SINGLE, Atom, Mark, Table, centre

UP, DOWN, EITHER = 1, -1, 0
_COLLINEAR = 0.035  # the sine of two degrees
_OVERLAPPING = 0.001  # twice the area of a triangle of unit vectors
_MAJORITY = 0.25  # of the volume that the wedges span, what must be left when they disagree
_FLAT = 0.1  # a volume or a cosine, of unit vectors, too small to have a sign
THICK = 0.15  # in bond lengths; a tetrahedral carbon lies 0.33 above three of its neighbours


class Drawing(NamedTuple):
    """A table before any hydrogen is folded, with its coordinates."""

    table: Table
    points: Sequence[Vector]
    wedges: dict[int, int]  # by bond; the tip is at its source
    warnings: list[str]


def is_solid(drawing: Drawing) -> bool:
    """Whether the z coordinates differ by more than a flat drawing's stray ones would."""
    table, points, _, _ = drawing
    heights = [z for _, _, z in points]
    spread = max(heights) - min(heights)
    ends = zip(table.sources, table.targets, strict=True)
    return spread > 0 and spread * len(table.bonds) > THICK * sum(
        dist(points[u], points[v]) for u, v in ends
    )


def flat_nitrogens(table: Table, axial: list[Mark]) -> Iterator[int]:
    """The nitrogens whose wedges show an axis and not a pyramid."""
    for v in (v for mark in axial for v in mark.atoms):
        if table.atoms[v].element == "N" and table.valence(v) == 3 and not is_aziridine(table, v):
            yield v


def report_unread_wedges(drawing: Drawing, marks: list[Mark]) -> None:
    table, _, wedges, warnings = drawing
    read = {v for mark in marks if mark.kind != PLANE for v in mark.atoms}
    tips = {table.sources[bond] for bond, style in wedges.items() if style != EITHER}
    warnings.extend(
        f"the wedges at atom {v} show no tetrahedral centre or axis, and are ignored"
        for v in sorted(tips - read)
    )


def parity_marks(table: Table, parities: Mapping[int, int]) -> list[Mark]:
    """Without coordinates, the atom block's parities are all that there is."""
    marks = []
    for atom, parity in parities.items():
        if parity in (1, 2) and (mark := centre(table, atom)):
            # Parity 1: clockwise by number with the last ligand behind. Hydrogen is last.
            size = len(table.atoms)
            numbers = [
                2 * size - v if v < 0 else v + size * (table.atoms[v].element == "H")
                for v in mark.ligands
            ]
            marks.append(mark.inverted() if is_odd(numbers) != (parity == 1) else mark)
    return marks


def is_wavy(drawing: Drawing, atom: int) -> bool:
    table, _, drawn, _ = drawing
    bonds = table.neighbours[atom].values()
    return any(
        drawn.get(b) == EITHER and table.sources[b] == atom and table.bonds[b] == SINGLE
        for b in bonds
    )


def runs(drawing: Drawing, solid: bool, more: Iterable[list[int]] = ()) -> list[Mark]:
    """The marks of double bonds and allenes, and of `more` bonds that count as double."""
    table, points, drawn, warnings = drawing
    marks = []
    for run in chain(double_bond_runs(table), more):
        bonds = (table.neighbours[u][v] for u, v in pairwise(run))
        unknown = any(drawn.get(bond) == EITHER for bond in bonds)
        if unknown or is_wavy(drawing, run[0]) or is_wavy(drawing, run[-1]):
            continue
        mark = along(table, AXIS if len(run) % 2 else PLANE, run)
        if mark.kind == PLANE and bond_ring_size(table, run[0], run[1]):
            continue
        wedges = drawn if mark.kind == AXIS and not solid else {}
        if sign := measure(table, points, mark, wedges):
            marks.append(mark if sign > 0 else mark.inverted())
        elif mark.kind == PLANE and min(mark.ligands[::2]) >= 0 and objection(table, mark) is None:
            warnings.append(f"the double bond at atom {run[0]} is drawn neither cis nor trans")
    return marks


def measure(
    table: Table, points: Sequence[Vector], mark: Mark, wedges: dict[int, int] | None = None
) -> int:
    """1 if the drawing shows a PLANE or AXIS as `mark` has it, -1 if inverted, 0 if not at all."""
    u, v = mark.atoms
    axis = unit(minus(points[v], points[u]))
    first = _sideways(table, points, wedges or {}, u, mark.ligands[:2], axis)
    last = _sideways(table, points, wedges or {}, v, mark.ligands[2:], axis)
    value = dot(first, last) if mark.kind == PLANE else volume(first, last, axis)
    return sign_of(value, _FLAT)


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
            x, y, z = unit(minus(points[v], points[end]))
            bond = table.neighbours[end][v]
            offset = (x, y, z + (wedges.get(bond, 0) if table.sources[bond] == end else 0))
            offset = minus(offset, [dot(offset, axis) * part for part in axis])
        across.append(unit(offset, _COLLINEAR))
    # A hydrogen drawn on the other ligand's side says no more than an implicit one.
    hydrogens = [v >= 0 and table.atoms[v] == Atom("H") for v in ligands]
    if sum(hydrogens) == 1 and dot(*across) > 0:
        across[hydrogens.index(True)] = (0.0, 0.0, 0.0)
    return unit(minus(*across), _COLLINEAR)


def centres(drawing: Drawing, solid: bool) -> list[Mark]:
    """The tetrahedral marks, from the coordinates if they are `solid` and otherwise from wedges."""
    table, points, drawn, _ = drawing
    marks = []
    tips = {table.sources[bond] for bond in drawn}
    for v in range(len(points)) if solid else sorted(tips):
        row, mark = table.neighbours[v], centre(table, v)
        if not mark or len(row) < 3 or is_wavy(drawing, v):
            continue
        rays = [unit(minus(points[u], points[v])) for u in row]
        if solid:
            holds = LONE_PAIR not in mark.ligands or _holds_pyramid(table, v)
            sign = sign_of(_handedness(rays), _FLAT) if holds else 0
        else:
            heights = [drawn.get(b, 0) if table.sources[b] == v else 0 for b in row.values()]
            sign = _wedge_sign(rays, heights) if _may_be_wedged(table, mark) else 0
        if sign:
            marks.append(mark if sign > 0 else mark.inverted())
    return marks


def _handedness(rays: Sequence[Vector]) -> float:
    """Positive if the later rays run anticlockwise seen from the first; a fourth may be implied."""
    apex = rays[3] if len(rays) == 4 else (0.0, 0.0, 0.0)
    return volume(*(minus(ray, apex) for ray in rays[:3]))


def _wedge_sign(rays: list[Vector], heights: list[int]) -> int:
    """The handedness that the wedges show, unless they contradict each other."""
    shown = [_lifted(rays, wedge) * height for wedge, height in enumerate(heights) if height]
    if len(rays) == 3:
        return sum({sign_of(each, _OVERLAPPING) for each in shown})
    return sign_of(sum(shown), max(_OVERLAPPING, _MAJORITY * sum(map(abs, shown))))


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
