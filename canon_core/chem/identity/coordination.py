"""The symmetries of square planar, bipyramidal and octahedral centres, and their arrangements."""

from collections.abc import Iterator
from itertools import permutations

from canon_core.chem.table import BIPYRAMID, LONE_PAIR, OCTAHEDRON, SQUARE, Mark, Table

Order = tuple[int, ...]

_LONGEST_CHELATE = 4  # bonds between two donors, so a ring of six with the metal
_TRANS_PAIRS = {SQUARE: 2, BIPYRAMID: 1, OCTAHEDRON: 3}


def _generated(*turns: Order) -> list[Order]:
    orders = [tuple(sorted(turns[0]))]
    for order in orders:
        orders += {tuple(order[i] for i in turn) for turn in turns}.difference(orders)
    return sorted(orders)


# The 8, 6 and 24 reorderings of a mark's ligands that turning the shape in space gives.
ROTATIONS = {
    SQUARE: _generated((1, 0, 2, 3), (2, 3, 0, 1)),
    BIPYRAMID: _generated((0, 1, 3, 4, 2), (1, 0, 2, 4, 3)),
    OCTAHEDRON: _generated((0, 1, 4, 5, 3, 2), (2, 3, 4, 5, 0, 1)),
}


def same_shape(a: Mark, b: Mark) -> bool:
    """Whether two marks on one atom differ only by a rotation."""
    return a.kind == b.kind and _least(a) == _least(b)


def rearrangements(table: Table, mark: Mark) -> list[Mark]:
    """Every way to put the ligands on the sites that they fill, with no chelate spanning trans.

    If chelates rule all of them out, as they may in a cluster, all are returned.
    """
    filled = [i for i, v in enumerate(mark.ligands) if v != LONE_PAIR]
    found = set()
    for order in permutations(mark.ligands[i] for i in filled):
        placed = dict(zip(filled, order, strict=True))
        ligands = tuple(placed.get(i, LONE_PAIR) for i in range(len(mark.ligands)))
        found.add(ligands)
    marks = []
    for ligands in sorted(found):
        if ligands in found:
            marks.append(mark._replace(ligands=ligands))
            found.difference_update(rotations(marks[-1]))
    chelated = set(chelates(table, mark))
    return [each for each in marks if chelated.isdisjoint(trans_pairs(each))] or marks


def trans_pairs(mark: Mark) -> list[tuple[int, int]]:
    return [(mark.ligands[2 * i], mark.ligands[2 * i + 1]) for i in range(_TRANS_PAIRS[mark.kind])]


def rotations(mark: Mark) -> Iterator[tuple[int, ...]]:
    """Each order of the ligands that describes the same shape."""
    return (tuple(mark.ligands[i] for i in order) for order in ROTATIONS[mark.kind])


def _least(mark: Mark) -> tuple[int, ...]:
    return min(rotations(mark))


def chelates(table: Table, mark: Mark) -> Iterator[tuple[int, int]]:
    """The pairs of ligands that are too closely joined to lie opposite each other."""
    for donor in (v for v in mark.ligands if v >= 0):
        near = {donor}
        for _ in range(_LONGEST_CHELATE):
            near |= {v for u in near for v in table.neighbours[u]}.difference(mark.atoms)
        yield from ((donor, v) for v in near)
