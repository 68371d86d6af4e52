"""Which bonds hold E or Z in scheme m2: those that are double in every best Lewis structure."""

from functools import cached_property

from canon_core.chem.identity.fixed_bonds import fixed_pi_bonds
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.identity.lewis import (
    bare_chalcogens,
    bare_charge,
    has_pi_places,
    is_bare_chalcogen,
)
from canon_core.chem.identity.systems import is_metal, ligand_count, systems
from canon_core.chem.rings import bond_ring_size, components
from canon_core.chem.table import DOUBLE, ORDERS, SINGLE, Mark, Table


class DoubleBonds:
    """The answers for one drawing, which are the same for all its resonance forms.

    Most systems are drawn in a structure that is plainly a best one. The others are searched.
    """

    def __init__(self, drawn: Table) -> None:
        self._table = drawn
        self._systems: dict[int, tuple[list[int], bool]] = {}
        self._fixed: dict[int, frozenset[frozenset[int]]] = {}

    def holds(self, mark: Mark) -> bool:
        """Whether the bond or the run of cumulated bonds under a plane keeps its geometry."""
        rows, sides = self._table.neighbours, (mark.ligands[:2], mark.ligands[2:])
        return all(
            self._is_double(end, next(v for v in rows[end] if v not in side))
            for end, side in zip(mark.atoms, sides, strict=True)
        )

    def hidden(self) -> list[tuple[int, int]]:
        """The ends of each bond that could hold E or Z, and is not drawn as one double bond."""
        table = self._table
        return [
            (u, v)
            for u, v, kind in zip(table.sources, table.targets, table.bonds, strict=True)
            if _is_end(table, u)
            and _is_end(table, v)
            and (kind == SINGLE or len(_pi_bonds(table, u) + _pi_bonds(table, v)) > 2)
            and not bond_ring_size(table, u, v)
            and self._is_double(u, v)
        ]

    def _is_double(self, u: int, v: int) -> bool:
        table = self._table
        bond = table.neighbours[u][v]
        drawn = table.bonds[bond] == DOUBLE
        if not has_pi_places(table, u) or not has_pi_places(table, v):
            return drawn
        if _is_nitrogen_oxide(table, u) and _is_nitrogen_oxide(table, v):
            return True  # an azodioxide, whose forms with fewer charges are minor ones
        if drawn and (_is_aldoximate(table, u, v) or _is_aldoximate(table, v, u)):
            return True  # even in a betaine, which has a nitroso form with fewer charges
        if u not in self._systems:
            [system] = systems(table, [u])
            found = system, all(_is_plain(table, atom) for atom in system)
            self._systems.update(dict.fromkeys(system, found))
        system, plain = self._systems[u]
        if bond in self._delocalised:
            if self._is_antiaromatic(u):
                return drawn
        elif plain:
            return drawn
        if system[0] not in self._fixed:
            self._fixed[system[0]] = fixed_pi_bonds(table, system)
        return frozenset((u, v)) in self._fixed[system[0]]

    @cached_property
    def _delocalised(self) -> set[int]:
        return delocalised_bonds(self._table)

    def _is_antiaromatic(self, atom: int) -> bool:
        """Whether the atom's delocalised bonds are one cycle of 4n, as in cyclooctatetraene.

        The two Kekulé structures of such a ring are isomers, and not resonance forms.
        """

        def along(u: int) -> list[int]:
            return [v for v, bond in self._table.neighbours[u].items() if bond in self._delocalised]

        cycle = next(components([atom], along))
        return len(cycle) % 4 == 0 and all(len(along(v)) == 2 for v in cycle)


def is_nitrone_ylide(table: Table, u: int, v: int) -> bool:
    """Whether u-v is drawn as in O=N(+)-C(-), in either direction."""
    return any(
        _is_nitrogen_oxide(table, nitrogen)
        and _oxo_count(table, nitrogen) == 1
        and table.atoms[anion].charge < 0
        for nitrogen, anion in ((u, v), (v, u))
    )


def _is_end(table: Table, v: int) -> bool:
    """Whether the atom has the ligands that the end of a double bond with E or Z needs."""
    element, hydrogens, _, _ = table.atoms[v]
    if hydrogens > 1 or len(table.neighbours[v]) + hydrogens < 2:
        return False
    return (element, ligand_count(table, v)) in (("C", 3), ("N", 3), ("N", 2))


def _is_nitrogen_oxide(table: Table, v: int) -> bool:
    nitrogen = table.atoms[v].element == "N" and ligand_count(table, v) == 3
    return nitrogen and len(bare_chalcogens(table, v)) == 1


def _is_aldoximate(table: Table, carbon: int, nitrogen: int) -> bool:
    return (
        table.atoms[carbon][:2] == ("C", 1)
        and table.atoms[nitrogen].element == "N"
        and ligand_count(table, nitrogen) == 2
        and bool(bare_chalcogens(table, nitrogen))
    )


def _is_plain(table: Table, v: int) -> bool:
    """Whether the atom is drawn as in every best structure, but for the choice among oxides."""
    if is_metal(table, v):
        return False
    charge, bare = table.atoms[v].charge, bare_charge(table, v)
    pi_bonds = _pi_bonds(table, v)
    oxo = _oxo_count(table, v)
    if bare > 0:  # a sulfone, a phosphate, an ammonium ion
        return len(pi_bonds) == oxo and charge + oxo == bare
    if charge != bare + len(pi_bonds):
        return False
    if charge > 0:  # only a nitro group
        return oxo == charge == 1 and len(bare_chalcogens(table, v)) == 2
    if charge < 0 and table.atoms[v].element != "B":  # only an oxide beside an oxo group
        bearers = table.neighbours[v] if is_bare_chalcogen(table, v) else ()
        return any(bare_charge(table, u) > 0 or _oxo_count(table, u) for u in bearers)
    return True


def _pi_bonds(table: Table, v: int) -> list[int]:
    """The far end of each of the atom's pi bonds."""
    row = table.neighbours[v]
    return [u for u, bond in row.items() for _ in range(1, ORDERS.get(table.bonds[bond], 1))]


def _oxo_count(table: Table, v: int) -> int:
    return sum(is_bare_chalcogen(table, u) for u in _pi_bonds(table, v))
