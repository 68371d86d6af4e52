"""Scheme g2's vertex invariant, which splits the cells of the root before any search."""

from canon_core.deadline import Deadline
from canon_core.reference.refinement import Partition
from canon_core.reference.simple import Arcs, Cells, grouped, ranks

LEAST_CELL = 5
WORDS_PER_MEMBER = 8


def split_root(arcs: Arcs, cells: Cells, deadline: Deadline) -> Cells | None:
    """Split by the first word in which two vertices of a cell differ, or return None."""
    tested = [cell for cell in cells if len(cell) >= LEAST_CELL and len(arcs[cell[0]]) > 2]
    words = {
        v: Partition(arcs, cells, deadline).refine(v)[: WORDS_PER_MEMBER * len(cell)]
        for cell in tested
        for v in cell
    }
    differences = [
        i
        for cell in tested
        for i, column in enumerate(zip(*(words[v] for v in cell), strict=False))
        if len(set(column)) > 1
    ]
    if not differences:
        return None
    rank, first = ranks(cells), min(differences)
    return grouped(arcs, lambda v: (rank[v], words.get(v, [])[first : first + 1]))
