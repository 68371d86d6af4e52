"""The best Lewis structures of a system, found from its skeleton and its net charge alone.

Each atom has up to two places for a pi bond, and a Lewis structure is a matching of those places.
The net charge fixes how many pi bonds there are. Among the structures with that many, the best have

1. the fewest charged atoms, and then
2. the fewest linear cations and charged carbons, an ylide's and a cyclopentadienide's apart, then
3. the fewest double bonds that lead out of an aromatic ring, and then
4. the fewest N=O and S=O bonds, and cations on O or S outside a ring.
"""

from collections import Counter
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from canon_core.chem.elements import CHALCOGENS, HALOGENS, VALENCES
from canon_core.chem.identity.systems import is_metal, ligand_count
from canon_core.chem.rings import atom_ring_size, bond_ring_size, is_ring_bond, small_rings
from canon_core.chem.table import Table
from canon_core.errors import TooLarge

MAX_PLACES = 600  # a matching takes cubic time, and some seconds at this size

_VALENCES = VALENCES | {"Si": 4, "As": 3}
_Place = tuple[int, int]  # an atom, and 0 or 1

# A ring's size, and how many of its atoms are like the carbon of benzene, the nitrogen of pyridine
# and the nitrogen of pyrrole.
_Ring = tuple[int, int, int, int]
_BENZENES = frozenset((6, 6 - nitrogens, nitrogens, 0) for nitrogens in range(7))
_PYRROLE, _CYCLOPENTADIENYL = (5, 4, 0, 1), (5, 5, 0, 0)


class _Problem(NamedTuple):
    bonds: tuple[tuple[_Place, _Place, int], ...]  # each possible pi bond, and its worth
    pi_bonds: int | None  # unknown where a metal may take any part of the charge
    doubtful: frozenset[frozenset[int]]  # the bonds that could hold E or Z
    bent: frozenset[int]  # the atoms that a second pi bond would make linear cations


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


def fixed_pi_bonds(table: Table, system: list[int]) -> frozenset[frozenset[int]]:
    """The ends of each bond outside small rings that every best structure gives a pi bond.

    A bond is left out if some best structure makes its nitrogen linear, as in an azide. The drawn
    bond orders are never read.
    """
    return _fixed(_Scoring(table, sorted(system)).problem())


@lru_cache(maxsize=64)  # reading a molecule and keying it ask for the same systems
def _fixed(problem: _Problem) -> frozenset[frozenset[int]]:
    """Each search favours a structure that loses a bond, until there is no such structure."""
    fixed = problem.doubtful
    while fixed:
        structure = _best(problem, fixed)
        if not (lost := {bond for bond in fixed if not _is_kept(bond, structure, problem)}):
            break
        fixed -= lost
    return fixed


def _is_kept(bond: frozenset[int], structure: dict[_Place, _Place], problem: _Problem) -> bool:
    u, v = bond
    joined = any(structure.get((u, i)) in ((v, 0), (v, 1)) for i in (0, 1))
    return joined and not any((x, 1) in structure for x in bond & problem.bent)


def _best(problem: _Problem, tested: frozenset[frozenset[int]]) -> dict[_Place, _Place]:
    """A best structure, as each place's partner. It loses one of `tested` if any best one does."""
    import networkx as nx

    linear = {(v, 1) for bond in tested for v in bond & problem.bent}
    graph: Any = nx.Graph()
    for a, b, worth in problem.bonds:
        against = 2 * ((a in linear) + (b in linear)) - (frozenset((a[0], b[0])) in tested)
        graph.add_edge(a, b, weight=worth + against)
    matching = nx.max_weight_matching(graph)
    if problem.pi_bonds is not None and len(matching) != problem.pi_bonds:
        # Each spare vertex takes one place out of use, which leaves room for just so many bonds.
        spare = range(len(graph) - 2 * problem.pi_bonds)
        graph.add_edges_from(product(list(graph), spare), weight=0)
        matching = nx.max_weight_matching(graph, maxcardinality=True)
    pairs = [(a, b) for a, b in matching if isinstance(a, tuple) and isinstance(b, tuple)]
    return dict(pairs) | {b: a for a, b in pairs}


class _Scoring:
    """What each possible pi bond of one system is worth."""

    def __init__(self, table: Table, system: list[int]) -> None:
        self._table = table
        self._bare = {v: bare_charge(table, v) for v in system}
        self._places = {v: self._count_places(v) for v in system}
        self._kinds: dict[int, set[_Ring]] = {}
        size = sum(self._places.values())
        if size > MAX_PLACES:
            raise TooLarge(
                f"the charged or cyclic conjugated system at atom {table.ids[system[0]]} is too "
                f"large to tell which of its bonds hold E or Z; the limit is {MAX_PLACES} atoms"
            )
        self._step = 8 * size + 8  # by which each criterion outweighs all later ones

    def problem(self) -> _Problem:
        table, places = self._table, self._places
        pairs = [(u, v) for u in places for v in table.neighbours[u] if u < v and places.get(v)]
        bonds = []
        for u, v in pairs:
            cost = self._cost(u, v) + self._cost(v, u)
            for i, j in product(range(places[u]), range(places[v])):
                bonds.append(((u, i), (v, j), self._worth(u, i) + self._worth(v, j) - cost))
        bent = frozenset(v for v in places if places[v] == 2 and self._bare[v] == -1)
        inner = (
            pair
            for pair in pairs
            if all(ligand_count(table, v) > 1 for v in pair)
            and any(places[v] == 1 or v in bent for v in pair)  # and so no alkyne
        )
        charge = sum(table.atoms[v].charge - bare for v, bare in self._bare.items())
        return _Problem(
            tuple(bonds),
            None if any(is_metal(table, v) for v in places) else max(charge // 2, 0),
            frozenset(frozenset(pair) for pair in inner if not bond_ring_size(table, *pair)),
            bent,
        )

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
            unusual = element in CHALCOGENS and not atom_ring_size(table, v)
            return -(step**4) - step**3 * place - step * unusual
        if any(is_metal(table, u) for u in row):  # which may take the charge instead
            return step
        ylide = any(self._bare.get(u, 0) > 0 and table.atoms[u].element != "N" for u in row)
        stable = element != "C" or ylide or _CYCLOPENTADIENYL in self._rings(v)
        return 2 * step**4 + step**3 * (not stable)

    def _cost(self, u: int, v: int) -> int:
        """What counts against a double bond, as seen from its end u."""
        table = self._table
        if table.atoms[u].element != "C":
            oxide = table.atoms[v].element in CHALCOGENS and ligand_count(table, v) == 1
            return self._step * oxide
        if bond_ring_size(table, u, v):
            return 0
        rings = self._rings(u)
        five = not rings.isdisjoint((_PYRROLE, _CYCLOPENTADIENYL)) and not is_ring_bond(table, u, v)
        return self._step**2 * (five or not rings.isdisjoint(_BENZENES))

    def _rings(self, atom: int) -> set[_Ring]:
        """The kinds of the rings of up to six atoms through an atom."""
        if atom not in self._kinds:
            self._kinds[atom] = set(map(self._kind, small_rings(self._table, atom, 6)))
        return self._kinds[atom]

    def _kind(self, ring: tuple[int, ...]) -> _Ring:
        kinds = Counter((self._table.atoms[v].element == "C", self._bare.get(v)) for v in ring)
        return len(ring), kinds[True, -1], kinds[False, -1], kinds[False, 0]
