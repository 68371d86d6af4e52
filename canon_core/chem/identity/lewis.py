"""Which Lewis structures of a system are best, judged from its skeleton and its net charge alone.

Each atom has up to two places for a pi bond, and a Lewis structure is a matching of those places.
The net charge fixes how many pi bonds there are. Among the structures with that many, the best have

1. the fewest charged atoms, and then
2. the fewest linear cations and charged carbons, an ylide's and a cyclopentadienide's apart, then
3. the fewest double bonds that lead out of an aromatic ring, and then
4. the usual spelling of oximes, hydrazones, oxides and azides, and no cation on an ether or amide.
"""

from collections import Counter
from itertools import product
from typing import NamedTuple

from canon_core.chem.elements import CHALCOGENS, HALOGENS, VALENCES
from canon_core.chem.identity.systems import is_metal, ligand_count
from canon_core.chem.rings import bond_ring_size, is_ring_bond, small_rings
from canon_core.chem.table import Table
from canon_core.errors import TooLarge

MAX_PLACES = 600  # a matching takes cubic time, and some seconds at this size

_VALENCES = VALENCES | {"Si": 4, "As": 3}
Place = tuple[int, int]  # an atom, and 0 or 1


class _Ring(NamedTuple):
    size: int
    carbons: int  # like those of benzene
    imines: int  # like the N of pyridine
    donors: int  # like the N of pyrrole
    has_carbonyl: bool

    @property
    def may_be_aromatic(self) -> bool:
        return self.carbons + self.imines + self.donors == self.size and not self.has_carbonyl

    @property
    def is_benzene(self) -> bool:
        return self.carbons + self.imines == 6

    @property
    def is_azole(self) -> bool:
        """Whether this ring of five is aromatic when neutral or an anion, as a furan is too."""
        return self.size == 5 and self.may_be_aromatic and self.donors < 2

    @property
    def is_cyclopentadienyl(self) -> bool:
        return self.size == self.carbons == 5


class Problem(NamedTuple):
    """A system as a matching problem, whose heaviest solutions are the best structures."""

    bonds: tuple[tuple[Place, Place, int], ...]  # each possible pi bond, and its worth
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


def is_bare_chalcogen(table: Table, v: int) -> bool:
    return table.atoms[v].element in CHALCOGENS and ligand_count(table, v) == 1


def bare_chalcogens(table: Table, v: int) -> list[int]:
    return [u for u in table.neighbours[v] if is_bare_chalcogen(table, u)]


def _is_carbonyl(table: Table, v: int) -> bool:
    return table.atoms[v].element == "C" and bool(bare_chalcogens(table, v))


def _surplus(table: Table, v: int) -> int:
    """How many more ligands the atom has than its usual valence. Metals count only for carbon."""
    element = table.atoms[v].element
    metals = 0 if element == "C" else sum(is_metal(table, u) for u in table.neighbours[v])
    return ligand_count(table, v) - metals - _VALENCES[element]


def _is_anionic_heteroatom(table: Table, v: int) -> bool:
    element = table.atoms[v].element
    return element != "C" and element in _VALENCES and _surplus(table, v) < 0


class Scoring:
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

    def problem(self) -> Problem:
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
        return Problem(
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
            linear = place == 1 and all(ligand_count(table, u) > 1 for u in row)
            return -(step**4) - step**3 * linear - step * self._is_poor_donor(v)
        if any(is_metal(table, u) for u in row):  # which may take the charge instead
            return step
        if place and element == "N" and table.atoms[next(iter(row))].element == "N":
            return -2 * step**4  # the end of an azide or a diazo group is always an anion
        ylide = any(self._bare.get(u, 0) > 0 and table.atoms[u].element != "N" for u in row)
        stable = element != "C" or ylide or any(r.is_cyclopentadienyl for r in self._rings(v))
        return 2 * step**4 + step**3 * (not stable)

    def _is_poor_donor(self, v: int) -> bool:
        """Whether the atom is like the O of an ether or the N of an amide, which shun a charge."""
        if self._table.atoms[v].element in CHALCOGENS:
            return not any(ring.may_be_aromatic for ring in self._rings(v))
        return self._is_acylated(v)

    def _cost(self, u: int, v: int) -> int:
        """What counts against a double bond, as seen from its end u."""
        table = self._table
        if table.atoms[u].element != "C":
            return self._step * self._heteroatom_cost(u, v)
        if bond_ring_size(table, u, v):
            return 0
        rings = self._rings(u)
        azole = any(ring.is_azole for ring in rings) and not is_ring_bond(table, u, v)
        return self._step**2 * (azole or any(ring.is_benzene for ring in rings))

    def _heteroatom_cost(self, u: int, v: int) -> int:
        """1 for N=O or S=O, but not in a nitro group; -1 for an oxime, hydrazone or azo bond."""
        table, row = self._table, self._table.neighbours[u]
        if oxides := bare_chalcogens(table, u):
            return int(oxides == [v])
        if not self._is_imine_nitrogen(u):
            return 0
        if table.atoms[v].element != "C":
            azo = u < v and self._is_imine_nitrogen(v)
            return -(azo and not self._is_acylated(u) and not self._is_acylated(v))
        beside = {table.atoms[x].element for x in row if x != v}
        amide = any(_is_anionic_heteroatom(table, x) for x in table.neighbours[v] if x != u)
        return -(not amide and not beside.isdisjoint(("N", "O")))

    def _is_imine_nitrogen(self, v: int) -> bool:
        return self._table.atoms[v].element == "N" and self._bare[v] == -1

    def _is_acylated(self, v: int) -> bool:
        return any(_is_carbonyl(self._table, u) for u in self._table.neighbours[v])

    def _rings(self, atom: int) -> set[_Ring]:
        """The kinds of the rings of up to six atoms through an atom."""
        if atom not in self._kinds:
            self._kinds[atom] = set(map(self._kind, small_rings(self._table, atom, 6)))
        return self._kinds[atom]

    def _kind(self, ring: tuple[int, ...]) -> _Ring:
        kinds = Counter((self._table.atoms[v].element == "C", self._bare.get(v)) for v in ring)
        carbonyl = any(_is_carbonyl(self._table, v) for v in ring)
        return _Ring(len(ring), kinds[True, -1], kinds[False, -1], kinds[False, 0], carbonyl)
