"""The automorphism group from canonical orders alone: short, and slow on large groups."""

from canon_core.deadline import Deadline
from canon_core.indexed import Group
from canon_core.reference.reductions import RULES, solve
from canon_core.reference.refinement import equitable
from canon_core.reference.search import orbits
from canon_core.reference.simple import Arcs, Cells, rows


def find_group(arcs: Arcs, cells: Cells, deadline: Deadline) -> Group:
    """Fix vertices until none can move; then, last first, see where each of them can go."""
    chain = []
    cells = equitable(arcs, cells, deadline)
    while len(cells) < len(arcs):
        cell = next(cell for cell in cells if len(cell) > 1)
        chain.append((cells, cell))
        cells = equitable(arcs, _fixing(cells, cell[0]), deadline)

    size = 1
    generators: list[dict[int, int]] = []
    for cells, (v, *others) in reversed(chain):
        order = solve(arcs, _fixing(cells, v), RULES[2], deadline)
        [reached] = orbits([v], generators)
        for w in others:
            if w not in reached:
                image = solve(arcs, _fixing(cells, w), RULES[2], deadline)
                if rows(arcs, image) == rows(arcs, order):
                    generators.append({a: b for a, b in zip(order, image, strict=True) if a != b})
                    [reached] = orbits([v], generators)
        size *= len(reached)
    least = {v: members[0] for members in orbits(sorted(arcs), generators) for v in members}
    return Group(size, [least[v] for v in sorted(arcs)], generators)


def _fixing(cells: Cells, v: int) -> Cells:
    return [[v], *([u for u in cell if u != v] for cell in cells)]
