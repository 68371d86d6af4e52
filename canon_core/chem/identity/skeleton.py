"""The skeleton: what scheme m2 keeps of a drawing, and all that its levels work on.

It has the atoms, their hydrogens, their connections, the net charge of each system and the marks
that count. It has no bond orders, so it cannot tell resonance forms apart.
"""

from dataclasses import replace
from typing import NamedTuple

from canon_core.chem.elements import CHALCOGENS
from canon_core.chem.identity.cages import with_whole_cages
from canon_core.chem.identity.double_bonds import DoubleBonds
from canon_core.chem.identity.salts import ionised
from canon_core.chem.identity.stability import stable_marks
from canon_core.chem.identity.systems import is_metal, systems
from canon_core.chem.table import CENTRE, DATIVE, PLANE, SINGLE, Mark, Pool, Table, add_vertex
from canon_core.indexed import IndexedGraph

_HYDROGEN_BOND = "hydrogen"  # the one kind of bond that is no connection, and so keeps its label
_DELOCALISED = "the bond is delocalised; if its isomers are kept apart, give each a variant"


class Skeleton(NamedTuple):
    """A table with plain bonds, in which only an atom that is a system by itself has a charge."""

    table: Table
    charges: tuple[tuple[int, list[int]], ...] = ()  # of the other systems, each with its atoms

    def pools(self) -> tuple[Pool, ...]:
        """A vertex for each charge, on the system's heteroatoms or else on all its atoms."""
        atoms = self.table.atoms
        return tuple(
            (f"charge{charge:+}", [v for v in system if atoms[v].element != "C"] or system)
            for charge, system in self.charges
        )

    def graph(self) -> IndexedGraph:
        """The graph without stereo."""
        graph = self.table.graph()
        for label, atoms in self.pools():
            add_vertex(graph, label, [(v, "") for v in atoms])
        return graph

    def with_marks(self, marks: list[Mark]) -> "Skeleton":
        return Skeleton(replace(self.table, marks=marks), self.charges)

    def unpooled(self) -> Table:
        """A new table with each system's charge on any one of its atoms, which `pooled` undoes."""
        atoms = self.table.atoms.copy()
        for charge, (v, *_) in self.charges:
            atoms[v] = atoms[v]._replace(charge=charge)
        return replace(self.table, atoms=atoms)


class Judgement(NamedTuple):
    """A drawing's skeleton, and what a user should hear about its marks."""

    skeleton: Skeleton
    ignored: list[tuple[Mark, str]]  # each with the reason
    inside_out: list[list[int]]  # the marked atoms of cages that cannot have that shape


def skeleton_of(drawn: Table) -> Skeleton:
    """The skeleton of a table whose hydrogens are counted. The atoms keep their numbers."""
    return judged(drawn).skeleton


def judged(drawn: Table) -> Judgement:
    ionic = _ionic(drawn)
    bonds = [kind if kind == _HYDROGEN_BOND else SINGLE for kind in ionic.bonds]
    skeleton = pooled(replace(ionic, bonds=bonds, delocalised=()))
    if not ionic.marks:
        return Judgement(skeleton, [], [])
    marks, ignored = stable_marks(skeleton.table)
    double_bonds, kept = DoubleBonds(ionic), []
    for mark in marks:
        if mark.kind == PLANE and not double_bonds.holds(mark):
            ignored.append((mark, _DELOCALISED))
        elif mark.kind == CENTRE and _shares_a_proton(skeleton.table, mark):
            ignored.append((mark, "two of its ligands differ only by a proton that they share"))
        else:
            kept.append(mark)
    kept, inside_out = with_whole_cages(skeleton.with_marks(kept).table)
    return Judgement(skeleton.with_marks(kept), ignored, inside_out)


def hidden_double_bonds(drawn: Table) -> list[tuple[int, int]]:
    """The ends of the bonds that hold E or Z although this resonance form draws them single."""
    return DoubleBonds(_ionic(drawn)).hidden()


def pooled(table: Table) -> Skeleton:
    """The skeleton of a table with plain bonds: each system's charges are added up."""
    charged = [v for v, atom in enumerate(table.atoms) if atom.charge]
    if not charged:
        return Skeleton(table)
    atoms, charges = table.atoms.copy(), []
    for system in systems(table, charged):
        if len(system) > 1:
            if charge := sum(atoms[v].charge for v in system):
                charges.append((charge, system))
            for v in system:
                if atoms[v].charge:
                    atoms[v] = atoms[v]._replace(charge=0)
    return Skeleton(replace(table, atoms=atoms), tuple(charges))


def _ionic(drawn: Table) -> Table:
    """Salts as ions, and each other dative bond as a single bond from a cation to an anion."""
    table = ionised(drawn)
    if DATIVE not in table.bonds:
        return table
    atoms = table.atoms.copy()
    for donor, acceptor, kind in zip(table.sources, table.targets, table.bonds, strict=True):
        if kind == DATIVE:
            for v, change in ((donor, 1), (acceptor, -1)):
                atoms[v] = atoms[v]._replace(charge=atoms[v].charge + change)
    bonds = [SINGLE if kind == DATIVE else kind for kind in table.bonds]
    return replace(table, atoms=atoms, bonds=bonds)


def _shares_a_proton(table: Table, mark: Mark) -> bool:
    """Whether the centre bears =O beside -OH, as a phosphate diester does."""
    [centre] = mark.atoms
    if table.atoms[centre].element == "C" or is_metal(table, centre):
        return False
    terminal = (table.atoms[v] for v in table.terminal_neighbours(centre))
    kinds = [(atom.element, atom.isotope) for atom in terminal if atom.element in CHALCOGENS]
    return len(set(kinds)) < len(kinds)
