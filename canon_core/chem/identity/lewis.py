"""The best Lewis structures of a system, found from its skeleton and its net charge alone.

Each atom has up to two places for a pi bond, and a Lewis structure is a matching of those places.
The net charge fixes how many pi bonds there are. Among the structures with that many, the best have

1. the fewest charged atoms, and then
2. the fewest charged carbons, then
3. the fewest double bonds that lead out of a benzene or pyrrole ring, and then
4. the fewest N=O and S=O bonds, and cations on O or S outside a ring.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import Any

from canon_core.chem.elements import CHALCOGENS, HALOGENS, VALENCES
from canon_core.chem.identity.systems import is_metal, ligand_count
from canon_core.chem.rings import atom_ring_size, bond_ring_size, is_ring_bond, small_rings
from canon_core.chem.table import Table
from canon_core.errors import TooLarge

MAX_PLACES = 300  # the matching takes cubic time, and about a second at this size

_VALENCES = VALENCES | {"Si": 4, "As": 3}
_Place = tuple[int, int]  # an atom, and 0 or 1


def has_pi_places(table: Table, v: int) -> bool:
    """Whether these rules know the atom's pi bonds: not those of a metal, `*` or a bent boron."""
    element = table.atoms[v].element
    return element in _VALENCES or (element == "B" and ligand_count(table, v) > 2)


def bare_charge(table: Table, v: int) -> int:
    """The charge that the atom has without any pi bond; each pi bond adds one.

    Oxides and ylides are taken with their charges separated, so a sulfone's sulfur has +2.
    """
    element = table.atoms[v].element
    if element not in _VALENCES:
        return -(element == "B" and ligand_count(table, v) == 4)
    surplus = _surplus(table, v)
    if surplus <= 0:
        return surplus
    if ligand_count(table, v) > 4:
        return -(surplus % 2)
    oxides = sum(_is_anionic_heteroatom(table, u) for u in table.neighbours[v])
    return min(surplus, oxides + (surplus - oxides) % 2)


def _surplus(table: Table, v: int) -> int:
    """How many more ligands the atom has than its usual valence. Metals count only for carbon."""
    element = table.atoms[v].element
    metals = 0 if element == "C" else sum(is_metal(table, u) for u in table.neighbours[v])
    return ligand_count(table, v) - metals - _VALENCES[element]


def _is_anionic_heteroatom(table: Table, v: int) -> bool:
    element = table.atoms[v].element
    return element != "C" and element in _VALENCES and _surplus(table, v) < 0


class BestStructures:
    """The best Lewis structures of one system. Its drawn bond orders are never read."""

    def __init__(self, table: Table, system: list[int]) -> None:
        self._table = table
        self._system = system
        self._bare = {v: bare_charge(table, v) for v in system}
        self._places = {v: self._count_places(v) for v in system}
        self._size = sum(self._places.values())
        if self._size > MAX_PLACES:
            raise TooLarge(
                f"the charged or cyclic conjugated system at atom {table.ids[min(system)]} is too "
                f"large to tell which of its bonds hold E or Z; the limit is {MAX_PLACES} atoms"
            )
        self._step = 8 * self._size + 8  # by which each criterion outweighs all later ones

    def always_join(self, u: int, v: int) -> bool:
        """Whether u and v share a pi bond in every best structure, and neither is then linear."""
        return self._joins(self._any, u, v) and self._joins(self._best((u, v)), u, v)

    @cached_property
    def _any(self) -> set[tuple[_Place, _Place]]:
        return self._best(())

    def _joins(self, structure: set[tuple[_Place, _Place]], u: int, v: int) -> bool:
        used = (place for bond in structure for place in bond if place[0] in (u, v))
        joined = any({a[0], b[0]} == {u, v} for a, b in structure)
        return joined and not any(map(self._makes_linear_cation, used))

    def _makes_linear_cation(self, place: _Place) -> bool:
        return place[1] == 1 and self._bare[place[0]] == -1

    def _best(self, tested: tuple[int, ...]) -> set[tuple[_Place, _Place]]:
        """A best structure; if there is one that `_joins` refuses for `tested`, then such a one."""
        import networkx as nx

        graph: Any = nx.Graph()
        for a, b, weight in self._bonds:
            against = sum(2 for p in (a, b) if p[0] in tested and self._makes_linear_cation(p))
            graph.add_edge(a, b, weight=weight + against - (a[0] in tested and b[0] in tested))
        # How a metal shares the charge with its ligands is unknown, so any number of bonds will do.
        counted = not any(is_metal(self._table, v) for v in self._system)
        if counted:
            charge = sum(self._table.atoms[v].charge - self._bare[v] for v in self._system)
            unused = len(graph) - 2 * max(charge // 2, 0)
            graph.add_edges_from(product(list(graph), range(unused)), weight=0)
        matching = nx.max_weight_matching(graph, maxcardinality=counted)
        return {(a, b) for a, b in matching if isinstance(a, tuple) and isinstance(b, tuple)}

    @cached_property
    def _bonds(self) -> list[tuple[_Place, _Place, int]]:
        """Each possible pi bond, and what it is worth."""
        found = []
        for u in self._system:
            for v in self._table.neighbours[u]:
                if u < v and self._places[u] and self._places.get(v):
                    cost = self._cost(u, v) + self._cost(v, u)
                    for i, j in product(range(self._places[u]), range(self._places[v])):
                        found.append(((u, i), (v, j), self._worth(u, i) + self._worth(v, j) - cost))
        return found

    def _count_places(self, v: int) -> int:
        element = self._table.atoms[v].element
        if element not in _VALENCES or element in HALOGENS:
            return 0
        surplus = _surplus(self._table, v)
        return max(0, min(2, (_VALENCES[element] < 4) - surplus))

    def _worth(self, v: int, place: int) -> int:
        table, step = self._table, self._step
        element, row = table.atoms[v].element, table.neighbours[v]
        if place >= -self._bare[v]:  # the atom gives a lone pair and becomes a cation
            return -(step**4) - step * (element in CHALCOGENS and not atom_ring_size(table, v))
        if any(is_metal(table, u) for u in row):  # which may take the charge instead
            return step
        ylide = any(self._bare.get(u, 0) > 0 and table.atoms[u].element != "N" for u in row)
        return 2 * step**4 + step**3 * (element == "C" and not ylide)

    def _cost(self, u: int, v: int) -> int:
        """What counts against a double bond, as seen from its end u."""
        table = self._table
        if table.atoms[u].element != "C":
            oxide = table.atoms[v].element in CHALCOGENS and ligand_count(table, v) == 1
            return self._step * oxide
        if bond_ring_size(table, u, v):
            return 0
        sizes = set(self._aromatic_rings(u))
        return self._step**2 * (6 in sizes or (5 in sizes and not is_ring_bond(table, u, v)))

    def _aromatic_rings(self, atom: int) -> Iterator[int]:
        """The sizes of the rings like benzene, pyridine, pyrrole or thiophene through an atom."""
        table = self._table
        for ring in small_rings(table, atom, 6):
            kinds = Counter((table.atoms[v].element == "C", self._bare.get(v)) for v in ring)
            benzene = kinds[True, -1] + kinds[False, -1] == 6
            pyrrole = len(ring) == 5 and (kinds[True, -1], kinds[False, 0]) == (4, 1)
            if benzene or pyrrole:
                yield len(ring)
