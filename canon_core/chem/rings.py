"""Connectivity and rings, in terms that involve no choice of a ring basis."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from canon_core.chem.table import Table

SMALL_RING = 7  # the largest ring that cannot hold a trans double bond
_LONGEST_BRIDGE = 4  # in bonds
_MOST_FUSED = 4  # inner atoms: bicyclo[3.1.0] cannot be trans, but [4.1.0] and [3.2.0] can

_Path = tuple[int, ...]


def components(
    vertices: Iterable[int], neighbours: Callable[[int], Iterable[int]]
) -> Iterator[list[int]]:
    """What can be reached from each of `vertices`, every vertex once, breadth first."""
    seen: set[int] = set()
    for start in vertices:
        if start not in seen:
            seen.add(start)
            found = [start]
            for u in found:
                for v in neighbours(u):
                    if v not in seen:
                        seen.add(v)
                        found.append(v)
            yield found


def has_two_rings(table: Table) -> bool:
    """Whether there are at least two independent rings, of any size."""
    spare = len(table.bonds) - len(table.atoms)
    parts = components(range(len(table.atoms)), table.neighbours.__getitem__)
    return spare > 0 or spare + len(list(parts)) > 1


def is_ring_bond(table: Table, u: int, v: int) -> bool:
    """Whether the bond u-v lies in a ring of any size."""
    rows = table.neighbours
    if len(rows[u]) == 1 or len(rows[v]) == 1:
        return False
    return v in next(components([u], lambda x: rows[x].keys() - {v} if x == u else rows[x]))


def ring_bonds(table: Table) -> set[int]:
    """The bonds that lie in a ring of any size, in time that is nearly linear."""
    rows = table.neighbours
    depth, above = [0] * len(rows), list(range(len(rows)))
    for tree in components(range(len(rows)), rows.__getitem__):
        depth[tree[0]] = 1
        for u in tree:
            for v in rows[u]:
                if not depth[v]:
                    depth[v], above[v] = depth[u] + 1, u
    # Each bond outside that forest closes a ring. `top` skips what earlier rings have covered.
    found, top = set(), list(range(len(rows)))

    def highest(v: int) -> int:
        while top[v] != v:
            top[v] = v = top[top[v]]
        return v

    for bond, (u, v) in enumerate(zip(table.sources, table.targets, strict=True)):
        if above[u] != v and above[v] != u:
            found.add(bond)
            while (u := highest(u)) != (v := highest(v)):
                deeper = u if depth[u] > depth[v] else v
                found.add(rows[deeper][above[deeper]])
                top[deeper] = above[deeper]
    return found


def bond_ring_size(table: Table, u: int, v: int) -> int | None:
    """The size of the smallest ring through the bond u-v, if that is a small ring."""
    rows = table.neighbours
    layer = rows[u].keys() - {v}
    seen = {u, *layer}
    for size in range(3, SMALL_RING + 1):
        layer = {y for x in layer for y in rows[x]} - seen
        if v in layer:
            return size
        seen |= layer
    return None


def atom_ring_size(table: Table, atom: int) -> int | None:
    """The size of the smallest ring through `atom`, if that is a small ring."""
    sizes = (bond_ring_size(table, atom, v) for v in table.neighbours[atom])
    return min(filter(None, sizes), default=None)


def small_rings(table: Table, atom: int, most: int) -> Iterator[_Path]:
    """Each ring of at most `most` atoms through `atom`, once, and starting there."""
    rows = table.neighbours
    paths: list[_Path] = [(atom, v) for v in rows[atom]]
    for path in paths:
        if len(rows[path[-1]]) <= 4:
            if atom in rows[path[-1]] and path[1] < path[-1]:
                yield path
            if len(path) < most:
                paths += [(*path, v) for v in rows[path[-1]] if v not in path]


def bridges(table: Table, atom: int) -> Iterator[tuple[int, Sequence[_Path]]]:
    """Each opposite bridgehead of `atom`, with the inner atoms of three short disjoint bridges."""
    rows = table.neighbours
    if not _may_be_bridgehead(rows, atom):
        return
    arriving: dict[int, list[_Path]] = {v: [()] for v in rows[atom]}
    paths: list[_Path] = [(v,) for v in rows[atom]]
    for path in paths:
        if len(path) < _LONGEST_BRIDGE and len(rows[path[-1]]) <= 4:
            for v in rows[path[-1]].keys() - {atom, *path}:
                arriving.setdefault(v, []).append(path)
                paths.append((*path, v))
    for head, found in arriving.items():
        for three in _disjoint_triples(found) if len(found) > 2 else ():
            if all(three) or sum(map(len, three)) <= _MOST_FUSED:
                yield head, three


def _disjoint_triples(paths: list[_Path]) -> Iterator[tuple[_Path, _Path, _Path]]:
    for i, first in enumerate(paths[:-2], 1):
        apart = filter(set(first).isdisjoint, paths[i:])
        for second, third in combinations(apart, 2):
            if set(second).isdisjoint(third):
                yield first, second, third


def _may_be_bridgehead(rows: list[dict[int, int]], atom: int) -> bool:
    """Whether three neighbours have one atom within a bridge's reach. Few stereocentres pass."""
    starts = [v for v in rows[atom] if len(rows[v]) > 1]
    if len(starts) < 3:
        return False
    spare = len(starts) - 3
    arrivals: dict[int, int] = {}
    for taken, start in enumerate(starts):
        reached = {start}
        for x in rows[start]:
            if x != atom:
                reached.add(x)
                for y in rows[x]:
                    if y != atom and y != start:
                        reached.add(y)
                        reached.update(rows[y])
        reached.discard(atom)
        for v in reached:
            arrivals[v] = arrivals.get(v, 0) + 1
        if max(arrivals.values()) + spare <= taken:
            return False
    return True
