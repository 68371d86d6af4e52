"""Marks that the input states outright: chiral tags, bond directions, axes and stereo groups."""

from typing import Any, NamedTuple

from canon_core.chem.identity.stability import double_bond_runs, end_ligands
from canon_core.chem.rings import bond_ring_size
from canon_core.chem.table import AXIS, CENTRE, PLANE, Mark, Table, centre
from canon_core.chem.toolkit import Chem
from canon_core.errors import InvalidInput

_TAG, _STEREO, _GROUP = Chem.ChiralType, Chem.BondStereo, Chem.StereoGroupType
_CLOCKWISE = {_TAG.CHI_TETRAHEDRAL_CCW: False, _TAG.CHI_TETRAHEDRAL_CW: True}
_OTHER_SHAPES = {
    _TAG.CHI_SQUAREPLANAR: "square planar",
    _TAG.CHI_TRIGONALBIPYRAMIDAL: "trigonal bipyramidal",
    _TAG.CHI_OCTAHEDRAL: "octahedral",
}
_OPPOSITE = {
    _STEREO.STEREOZ: False,
    _STEREO.STEREOCIS: False,
    _STEREO.STEREOE: True,
    _STEREO.STEREOTRANS: True,
}
NEGATIVE_TORSION = {_STEREO.STEREOATROPCW: False, _STEREO.STEREOATROPCCW: True}
_SLOPES = {Chem.BondDir.ENDUPRIGHT: 1, Chem.BondDir.ENDDOWNRIGHT: -1}


class Parsed(NamedTuple):
    """An RDKit molecule beside its table, before any hydrogen is folded."""

    mol: Any
    bonds: list[Any]
    table: Table
    tags: dict[int, Any]  # the chiral tag of each atom that has one
    warnings: list[str]


def from_rdkit(source: Parsed) -> list[Mark]:
    planes = double_bonds(source, use_slopes=not source.mol.HasProp("_StereochemDone"))
    return grouped(source, centres(source) + planes + axes(source))


def centres(source: Parsed) -> list[Mark]:
    marks = []
    for v, tag in source.tags.items():
        if tag in _CLOCKWISE and (mark := centre(source.table, v)):
            marks.append(mark.inverted() if _CLOCKWISE[tag] else mark)
        elif tag in _CLOCKWISE:
            source.warnings.append(f"the stereo at atom {v} is ignored: it is not tetrahedral")
    if len(marks) < len(source.tags):
        other_shapes(source)
    return marks


def other_shapes(source: Parsed) -> list[int]:
    """The atoms tagged as square planar, octahedral and so on, each of which gets a warning."""
    atoms = [v for v, tag in source.tags.items() if tag not in _CLOCKWISE]
    for v in atoms:
        shape = _OTHER_SHAPES.get(source.tags[v], "unspecified")
        source.warnings.append(f"the {shape} stereo at atom {v} is not part of the key")
    return atoms


def along(table: Table, kind: str, run: list[int]) -> Mark:
    """A mark on a run of bonds, over the ligands of its two ends in the order of their bonds."""
    ligands = end_ligands(table, run[0], run[1]) + end_ligands(table, run[-1], run[-2])
    return Mark(kind, (run[0], run[-1]), ligands)


def axes(source: Parsed) -> list[Mark]:
    """Atropisomeric bonds, which RDKit states by the lowest-numbered neighbour of each end."""
    marks, table = [], source.table
    for bond, stereo in enumerate(map(Chem.Bond.GetStereo, source.bonds)):
        ends = [table.sources[bond], table.targets[bond]]
        # RDKit also offers the ring bonds that meet a wedge.
        if stereo in NEGATIVE_TORSION and not bond_ring_size(table, *ends):
            mark = along(table, AXIS, ends)
            marks.append(
                mark.inverted() if NEGATIVE_TORSION[stereo] != lowest_apart(mark) else mark
            )
    return marks


def lowest_apart(mark: Mark) -> bool:
    """Whether the lowest-numbered ligand comes first at just one of the two ends."""
    a, b, c, d = mark.ligands
    return (0 <= b < a) != (0 <= d < c)


def grouped(source: Parsed, marks: list[Mark]) -> list[Mark]:
    """The marks with their AND and OR groups. A group may name an axis by any of its atoms."""
    groups = [g for g in source.mol.GetStereoGroups() if g.GetGroupType() != _GROUP.STEREO_ABSOLUTE]
    if not groups:
        return marks
    table, owner = source.table, {}
    for i, mark in enumerate(marks):
        if mark.kind == AXIS:
            u, v = mark.atoms
            inner = table.neighbours[u].keys() & table.neighbours[v].keys()
            owner.update(dict.fromkeys([u, v, *inner], i))
    owner.update({mark.atoms[0]: i for i, mark in enumerate(marks) if mark.kind == CENTRE})
    for count, group in enumerate(groups, 1):
        number = count if group.GetGroupType() == _GROUP.STEREO_AND else -count
        atoms = [atom.GetIdx() for atom in group.GetAtoms()]
        for v in atoms + [bond.GetBeginAtomIdx() for bond in group.GetBonds()]:
            if v not in owner:
                source.warnings.append(f"atom {v} is in a stereo group but has no stereo mark")
            elif marks[owner[v]].group not in (0, number):
                raise InvalidInput(f"atom {v} is in two stereo groups")
            else:
                marks[owner[v]] = marks[owner[v]]._replace(group=number)
    return marks


def double_bonds(source: Parsed, use_slopes: bool) -> list[Mark]:
    """The planes that bonds state themselves, and the others that slopes beside them show."""
    table, marks, stated = source.table, [], set()
    for run in double_bond_runs(table):
        bond = source.bonds[table.neighbours[run[0]][run[1]]]
        stereo = bond.GetStereo()
        if len(run) == 2 and stereo in _OPPOSITE and (named := tuple(bond.GetStereoAtoms())):
            mark = along(table, PLANE, [bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()])
            apart = (named[0] == mark.ligands[0]) != (named[1] == mark.ligands[2])
            marks.append(mark.inverted() if apart != _OPPOSITE[stereo] else mark)
            stated.add(run[0])
        elif stereo == _STEREO.STEREOANY:
            stated.add(run[0])
    sloped = sloped_bonds(source) if use_slopes else []
    return marks + [mark for mark in sloped if mark.atoms[0] not in stated]


def sloped_bonds(source: Parsed) -> list[Mark]:
    """The planes that `/` and `\\` show."""
    table, marks = source.table, []
    directions = map(Chem.Bond.GetBondDir, source.bonds)
    slopes = {bond: _SLOPES[way] for bond, way in enumerate(directions) if way in _SLOPES}
    ends = {v for bond in slopes for v in (table.sources[bond], table.targets[bond])}
    for run in double_bond_runs(table, sorted(ends)):
        first = 0 if len(run) % 2 else _side(source, slopes, run[0], run[1])
        if first and (last := _side(source, slopes, run[-1], run[-2])):
            mark = along(table, PLANE, run)
            marks.append(mark if first == last else mark.inverted())
    return marks


def _side(source: Parsed, slopes: dict[int, int], end: int, inner: int) -> int:
    """1 if the slopes put the first ligand of `end` above it, -1 if below, else 0."""
    table, sides, place = source.table, set(), 1
    for v, bond in table.neighbours[end].items():
        if v != inner:
            if slope := slopes.get(bond):
                sides.add(place * (slope if table.sources[bond] == end else -slope))
            place = -1
    if len(sides) > 1:
        source.warnings.append(f"the bond directions at atom {end} conflict, and are ignored")
    return sum(sides)
