"""Delocalised bonds: those whose order differs between two Kekulé structures.

The double bonds are a perfect matching of the conjugated atoms, and a bond is delocalised when it
lies on a cycle that alternates between double and single.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from canon_core.chem.rings import components, is_ring_bond
from canon_core.chem.table import DOUBLE, SINGLE, Table

# For each atom of a conjugated system: its double bond's other end, then its single bonds' ends.
System = tuple[tuple[int, ...], ...]
_Bond = tuple[int, int]

_SMALL_SYSTEM = 64


def delocalised_bonds(table: Table) -> set[int]:
    if table.bonds.count(DOUBLE) < 2:
        return set()
    rows = table.neighbours
    around = _conjugated(table)
    found: set[int] = set()
    for atoms in components(around, around.__getitem__):
        number = {v: i for i, v in enumerate(atoms)}
        system = tuple([tuple([number[v] for v in around[u]]) for u in atoms])
        solve = _remembered if len(atoms) <= _SMALL_SYSTEM else _alternating_in_large
        found.update([rows[atoms[u]][atoms[v]] for u, v in solve(system)])
    return found


def _conjugated(table: Table) -> dict[int, list[int]]:
    """The conjugated atoms that may lie on an alternating cycle, laid out as in a System."""
    bonds = list(zip(table.sources, table.targets, table.bonds, strict=True))
    doubles = [(u, v) for u, v, kind in bonds if kind == DOUBLE]
    around = _paired(doubles)
    if len(around) < 2 * len(doubles):
        around = _paired(_without_cumulated(table, doubles))
    for u, v, kind in bonds:
        if kind == SINGLE and u in around and v in around:
            around[u].append(v)
            around[v].append(u)
    dead = [u for u, row in around.items() if len(row) == 1]
    for u in dead:
        for v in around.pop(u, ()):
            if row := around.get(v):
                if row[0] == u or len(row) <= 2:
                    dead.append(v)
                row.remove(u)
    return around


def _paired(doubles: list[_Bond]) -> dict[int, list[int]]:
    return {u: [v] for u, v in doubles} | {v: [u] for u, v in doubles}


def _without_cumulated(table: Table, doubles: list[_Bond]) -> list[_Bond]:
    """Of the double bonds at one atom, one can move only if it alone lies in a ring."""

    def shared(bonds: list[_Bond]) -> set[_Bond]:
        counts = Counter(v for bond in bonds for v in bond)
        return {(u, v) for u, v in bonds if counts[u] + counts[v] > 2}

    in_chains = {bond for bond in shared(doubles) if not is_ring_bond(table, *bond)}
    rest = [bond for bond in doubles if bond not in in_chains]
    return list(set(rest) - shared(rest))


def _alternating(system: System) -> list[_Bond]:
    """The bonds on alternating cycles."""
    pairs = []
    for root, (mate, *others) in enumerate(system):
        if later := [v for v in others if v > root]:
            outer = _outer(system, root)
            for v in later:
                if v in outer:
                    pairs += [(root, v), (root, mate), (v, system[v][0])]
    return list(set(pairs))


_remembered = lru_cache(maxsize=4096)(_alternating)


def _alternating_in_large(system: System) -> list[_Bond]:
    """As `_alternating`, in linear time wherever no odd ring is in the way."""
    import networkx as nx

    # Taking a single bond and then a double one is an arc, so an alternating cycle is a cycle.
    arcs = nx.DiGraph((u, system[v][0]) for u, row in enumerate(system) for v in row[1:])
    pairs = []
    for part in nx.strongly_connected_components(arcs):
        mates = {system[u][0] for u in part}
        if mates.isdisjoint(part):
            singles = [(u, v) for u in part for v in system[u][1:] if v in mates]
            pairs += singles + [(u, system[u][0]) for u, _ in singles]
        else:  # a cycle of arcs may pass an atom twice; the part then holds all its mates
            atoms = list(part)
            number = {v: i for i, v in enumerate(atoms)}
            inner = tuple(tuple(number[v] for v in system[u] if v in part) for u in atoms)
            pairs += [(atoms[u], atoms[v]) for u, v in _alternating(inner)]
    return pairs


def _outer(system: System, removed: int) -> set[int]:
    """The atoms v such that a perfect matching remains without `removed` and v.

    They are the outer vertices of Edmonds' blossom search from the mate of `removed`.
    """
    root = system[removed][0]
    base = list(range(len(system)))
    parent: dict[int, int] = {}  # of each inner vertex
    outer, queue = {root}, [root]
    for u in queue:
        for v in system[u][1:]:
            if v in outer:
                reached = _shrink(system, base, parent, u, v)
            elif v != removed and v not in parent:
                parent[v] = u
                reached = [system[v][0]]
            else:
                continue
            outer.update(reached)
            queue += reached
    return outer


def _shrink(
    system: System, base: list[int], parent: dict[int, int], u: int, v: int
) -> Sequence[int]:
    """Merge the blossom closed by the bond u-v; returns the inner vertices that become outer."""

    def find(x: int) -> int:
        while base[x] != x:
            base[x] = base[base[x]]
            x = base[x]
        return x

    def stem(x: int) -> list[int]:
        bases = [find(x)]
        while (inner := system[bases[-1]][0]) in parent:
            bases.append(find(parent[inner]))
        return bases

    if find(u) == find(v):
        return ()
    left, right = stem(u), stem(v)
    while left and right and left[-1] == right[-1]:
        top = left.pop()
        right.pop()
    for x in left + right:
        base[x] = base[system[x][0]] = top
    return [system[x][0] for x in left + right]
