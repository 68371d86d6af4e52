"""The individualization-refinement search: the leaf with the greatest words, then rows, wins."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from canon_core.deadline import Deadline
from canon_core.reference.refinement import Partition, Words
from canon_core.reference.simple import Arcs, Cells, Rows, components, rows
from canon_core.reference.targets import Choice, target_cell


class Node(NamedTuple):
    path: list[int]
    words: list[Words]
    cells: Cells
    focus: list[int]  # the parent's target, or nothing


def search(arcs: Arcs, cells: Cells, choose: Choice, deadline: Deadline) -> list[int]:
    """The winning leaf's order. `cells` is equitable and not discrete."""
    automorphisms: list[dict[int, int]] = []

    def children(node: Node) -> Iterator[Node]:
        tried: list[int] = []
        target, focus = target_cell(arcs, node.cells, choose, node.focus)
        for v in target:
            fixing = [a for a in automorphisms if all(a[u] == u for u in node.path)]
            if set(tried).isdisjoint(*orbits([v], fixing)):
                tried.append(v)
                partition = Partition(arcs, node.cells, deadline)
                words = partition.refine(v)
                yield Node([*node.path, v], [*node.words, words], partition.ordered(), focus)

    best = Node([], [], cells, [])
    best_order: list[int] = []
    best_rows: Rows = []
    stack = [children(best)]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
        elif node.words < best.words[: len(node.words)]:
            continue
        elif len(node.cells) < len(arcs):
            stack.append(children(node))
        else:
            order = [v for (v,) in node.cells]
            merit = (node.words, rows(arcs, order))
            if merit > (best.words, best_rows):
                best, best_order, best_rows = node, order, merit[1]
            elif merit == (best.words, best_rows):
                automorphisms.append(dict(zip(best_order, order, strict=True)))
                # The whole subtree in which the two paths part repeats the winner's.
                fork = next(i for i, v in enumerate(node.path) if v != best.path[i])
                del stack[fork + 1 :]
    return best_order


def orbits(vertices: Iterable[int], generators: list[dict[int, int]]) -> Cells:
    """Each starts with the first of `vertices` that it holds."""
    return components(lambda u: [moves.get(u, u) for moves in generators], vertices)
