"""What comes before the search: the residual graph, hanging trees, components and twins."""

from typing import NamedTuple

from canon_core.deadline import Deadline
from canon_core.reference.refinement import equitable, joins
from canon_core.reference.root_split import split_root
from canon_core.reference.search import search
from canon_core.reference.simple import Arcs, Cells, components, grouped, induced, ranks, rows
from canon_core.reference.targets import Choice, choose_for_g1, choose_for_g2


class Rules(NamedTuple):
    """All that differs between the schemes."""

    choose: Choice
    root_splits: int  # how many more times the root may be split


RULES = {1: Rules(choose_for_g1, 0), 2: Rules(choose_for_g2, 4)}


def solve(arcs: Arcs, cells: Cells, rules: Rules, deadline: Deadline) -> list[int]:
    """A canonical order, which keeps the order of the cells."""
    cells = equitable(arcs, cells, deadline)
    if len(cells) == len(arcs):
        return [v for (v,) in cells]
    rank = ranks(cells)
    arcs = residual(arcs, cells)
    peeled = peel(arcs, cells)
    core = induced(arcs, arcs.keys() - {v for _, parents in peeled for v in parents})
    pieces = components(core.__getitem__, core)
    if len(pieces[0]) == len(arcs):
        return solve_core(arcs, cells, rules, deadline)

    orders = [
        solve(induced(core, p), grouped(p, rank.__getitem__), rules, deadline) for p in pieces
    ]
    orders.sort(key=lambda order: (len(order), rows(core, order)))
    position = {v: i for i, v in enumerate(v for order in orders for v in order)}
    for cell, parents in reversed(peeled):
        ordered = sorted(cell, key=lambda v: position[parents[v]])
        position |= {v: i for i, v in enumerate(ordered)}
    return sorted(arcs, key=lambda v: (rank[v], position[v]))


def residual(arcs: Arcs, cells: Cells) -> Arcs:
    """A colour that covers over half of the pairs between two cells trades places with no arc."""
    rank = ranks(cells)
    result = {v: dict(row) for v, row in arcs.items()}
    for i, cell in enumerate(cells):
        for j, colour, count, room in joins(arcs, cells, rank, i):
            if 2 * count > room:
                for v, w in ((v, w) for v in cell for w in cells[j] if v != w):
                    if w not in arcs[v]:
                        result[v][w] = colour
                    elif arcs[v][w] == colour:
                        del result[v][w]
    return result


def peel(arcs: Arcs, cells: Cells) -> list[tuple[list[int], dict[int, int]]]:
    """Cell after cell whose vertices hang from another cell by one arc each, and their parents."""
    rank = ranks(cells)
    left = {v: set(row) for v, row in arcs.items()}
    peeled = []
    candidates = list(cells)
    for cell in candidates:
        if len(left[cell[0]]) == 1 and (above := rank[min(left[cell[0]])]) != rank[cell[0]]:
            parents = {v: left[v].pop() for v in cell}
            for v, parent in parents.items():
                left[parent].remove(v)
            peeled.append((cell, parents))
            candidates.append(cells[above])
    return peeled


def solve_core(arcs: Arcs, cells: Cells, rules: Rules, deadline: Deadline) -> list[int]:
    """Solve with one vertex for each class of twins. With none, split the root or search."""
    rank = ranks(cells)
    classes: dict[object, list[int]] = {}
    for v, row in arcs.items():
        deadline.check()
        # Twins have the same arcs, once each is given an arc to itself like the one between them.
        for bond in {-1, *row.values()}:
            own = row | {v: bond} if bond >= 0 else row
            classes.setdefault((rank[v], frozenset(own.items())), []).append(v)
    twins = {members[0]: members for members in classes.values() if len(members) > 1}
    if not twins:
        if rules.root_splits and (finer := split_root(arcs, cells, deadline)):
            return solve(arcs, finer, rules._replace(root_splits=rules.root_splits - 1), deadline)
        return search(arcs, cells, rules.choose, deadline)

    def kind(v: int) -> tuple[int, int, int]:
        members = twins.get(v, [v])
        return rank[v], len(members), arcs[v].get(members[-1], -1)

    quotient = induced(arcs, arcs.keys() - {v for members in twins.values() for v in members[1:]})
    order = solve(quotient, grouped(quotient, kind), rules, deadline)
    return [member for v in order for member in twins.get(v, [v])]
