"""The target cell: the one on which a node of the search tree branches."""

from collections.abc import Callable
from typing import NamedTuple

from canon_core.reference.refinement import joins
from canon_core.reference.simple import Arcs, Cells, components, ranks


class Candidate(NamedTuple):
    rank: int
    size: int
    joins: int  # how many of its joins are not uniform
    degree: int  # the arcs of one vertex in those joins
    inside: bool  # whether it is part of the parent's target


Choice = Callable[[list[Candidate]], Candidate]


def choose_for_g1(component: list[Candidate]) -> Candidate:
    return max(component, key=lambda c: (c.joins, -c.size, -c.rank))


def choose_for_g2(component: list[Candidate]) -> Candidate:
    if all(c.size <= 9 for c in component):
        return choose_for_g1(component)
    return max(component, key=lambda c: (c.inside, c.degree > 2, c.size, c.joins, -c.rank))


def target_cell(arcs: Arcs, cells: Cells, choose: Choice, parents_target: list[int]) -> list[int]:
    """Each component of cells proposes one. The smallest component wins, then the first cell."""
    rank = ranks(cells)
    joined, candidates = {}, {}
    for i, cell in enumerate(cells):
        if len(cell) > 1:
            partial = [(j, n) for j, _, n, room in joins(arcs, cells, rank, i) if n < room]
            joined[i] = [j for j, _ in partial]
            degree = sum(n for _, n in partial)
            candidates[i] = Candidate(i, len(cell), len(partial), degree, cell[0] in parents_target)
    _, target = min(
        (sum(len(cells[i]) for i in component), choose([candidates[i] for i in component]).rank)
        for component in components(joined.__getitem__, joined)
    )
    return cells[target]
