"""The target cell: the one on which a node of the search tree branches."""

from collections.abc import Callable
from typing import NamedTuple

from canon_core.reference.refinement import joins
from canon_core.reference.simple import Arcs, Cells, components, ranks

SMALL = 9
MANY_CELLS = 16
MUCH_SMALLER = 8
MANY_SINGLE_JOINS = 4
MANY_COORDINATES = 7


class Candidate(NamedTuple):
    rank: int
    size: int
    joins: int  # how many of its joins are not uniform
    degree: int  # the arcs of one vertex in those joins
    single_joins: int  # how many of those joins have one arc
    coordinates: int  # how many of the single joins lead to a smaller cell
    inside: bool  # whether it is part of the focus


class Proposal(NamedTuple):
    cell: Candidate
    becomes_focus: bool = True


Choice = Callable[[list[Candidate]], Proposal]


def choose_for_g1(component: list[Candidate]) -> Proposal:
    return Proposal(max(component, key=lambda c: (c.joins, -c.size, -c.rank)))


def choose_for_g2(component: list[Candidate]) -> Proposal:
    sizes = [c.size for c in component]
    narrow = choose_for_g1(component).cell
    if max(sizes) <= SMALL:
        return Proposal(narrow)
    if narrow.size <= SMALL and sum(sizes) >= MANY_CELLS * max(sizes):
        return Proposal(max(component, key=_bulk) if narrow.inside else narrow)
    large = max(component, key=lambda c: (c.inside, _bulk(c)))
    decisive = [
        c
        for c in component
        if c.inside and c.single_joins >= MANY_SINGLE_JOINS and MUCH_SMALLER * c.size <= large.size
    ]
    if decisive and large.coordinates >= MANY_COORDINATES:
        return Proposal(min(decisive, key=lambda c: (c.size, c.rank)), becomes_focus=False)
    return Proposal(large)


def _bulk(c: Candidate) -> tuple[int, ...]:
    return c.degree > 2, c.size, c.joins, -c.rank


def target_cell(
    arcs: Arcs, cells: Cells, choose: Choice, focus: list[int]
) -> tuple[list[int], list[int]]:
    """The target, and the focus of the children.

    Each component of cells proposes a target. The smallest component wins, then the first cell.
    """
    rank = ranks(cells)
    joined, candidates = {}, {}
    for i, cell in enumerate(cells):
        if len(cell) > 1:
            partial = [(j, n) for j, _, n, room in joins(arcs, cells, rank, i) if n < room]
            joined[i] = [j for j, _ in partial]
            single = [j for j, n in partial if n == 1]
            candidates[i] = Candidate(
                rank=i,
                size=len(cell),
                joins=len(partial),
                degree=sum(n for _, n in partial),
                single_joins=len(single),
                coordinates=sum(len(cells[j]) < len(cell) for j in single),
                inside=cell[0] in focus,
            )
    _, proposal = min(
        (sum(len(cells[i]) for i in component), choose([candidates[i] for i in component]))
        for component in components(joined.__getitem__, joined)
    )
    target = cells[proposal.cell.rank]
    return target, target if proposal.becomes_focus else []
