"""The connection table: a molecule as plain data, on which every rule of the scheme works."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from canon_core.chem.elements import NON_METALS
from canon_core.indexed import IndexedGraph
from canon_core.labels import encode_label

# A bond's kind is also its edge label.
SINGLE, DOUBLE, TRIPLE, QUADRUPLE, DATIVE, DELOCALISED = "", "=", "#", "quadruple", "dative", "~"
ZERO, HYDROGEN_BOND = "zero", "hydrogen"
ORDERS = {SINGLE: 1, DOUBLE: 2, TRIPLE: 3, QUADRUPLE: 4}

# Ligands that are not atoms of the table.
HYDROGEN, LONE_PAIR = -1, -2

CENTRE, PLANE, AXIS = "centre", "plane", "axis"
SQUARE, BIPYRAMID, OCTAHEDRON = "square", "bipyramid", "octahedron"
COORDINATION = frozenset({SQUARE, BIPYRAMID, OCTAHEDRON})

Pool = tuple[str, list[int]]  # the label of an auxiliary vertex, and the atoms that it joins


class Atom(NamedTuple):
    element: str
    hydrogens: int = 0
    charge: int = 0
    isotope: int = 0


class Mark(NamedTuple):
    """One piece of stereochemistry. Swapping the first two ligands inverts it.

    CENTRE: seen from the first ligand of its one atom, the other three run anticlockwise.
    PLANE and AXIS have two atoms, with two ligands each. The first ligands of the two lie on the
    same side of a PLANE, and make a positive torsion angle about an AXIS.

    The COORDINATION kinds have one atom, and LONE_PAIR for an empty site. A SQUARE lists two pairs
    of trans ligands, and an OCTAHEDRON three: those on the x, y and z axes of a right-handed frame,
    the positive end first. A BIPYRAMID lists its two apexes, and then the other three ligands
    anticlockwise as seen from the first. Inverting one of these gives its mirror image.
    """

    kind: str
    atoms: tuple[int, ...]
    ligands: tuple[int, ...]
    group: int = 0  # AND groups are positive, OR groups negative
    cage: int = 0  # shared by the bridgeheads of one cage, which can only be inverted together

    def inverted(self) -> "Mark":
        a, b, *rest = self.ligands
        return Mark(self.kind, self.atoms, (b, a, *rest), self.group, self.cage)

    def renumbered(self, number: Mapping[int, int]) -> "Mark":
        """The mark in new numbers; a ligand that has none has become a counted hydrogen."""
        ligands = tuple(v if v < 0 else number.get(v, HYDROGEN) for v in self.ligands)
        return Mark(self.kind, tuple(number[v] for v in self.atoms), ligands, self.group, self.cage)


@dataclass
class Table:
    """Atoms 0..n-1, and bonds as one Kekulé structure. A dative bond runs from its donor."""

    ids: Sequence[int]
    atoms: list[Atom]
    sources: list[int]
    targets: list[int]
    bonds: list[str]
    marks: list[Mark] = field(default_factory=list)
    delocalised: Collection[int] = ()

    @cached_property
    def neighbours(self) -> list[dict[int, int]]:
        """For each atom, the bond to each of its neighbours, in the order of the bonds."""
        rows: list[dict[int, int]] = [{} for _ in self.atoms]
        for bond, (u, v) in enumerate(zip(self.sources, self.targets, strict=True)):
            rows[u][v] = rows[v][u] = bond
        return rows

    def add_protons(self, atom: int, count: int) -> None:
        """Change the atom in place. A negative count takes protons away."""
        element, hydrogens, charge, isotope = self.atoms[atom]
        self.atoms[atom] = Atom(element, hydrogens + count, charge + count, isotope)

    def has_carbon(self) -> bool:
        return any(atom.element == "C" for atom in self.atoms)

    def valence(self, atom: int) -> int:
        orders = (ORDERS.get(self.bonds[bond], 0) for bond in self.neighbours[atom].values())
        return self.atoms[atom].hydrogens + sum(orders)

    def has_only_single_bonds(self, atom: int) -> bool:
        return all(self.bonds[bond] == SINGLE for bond in self.neighbours[atom].values())

    def terminal_neighbours(self, atom: int) -> list[int]:
        return [v for v in self.neighbours[atom] if len(self.neighbours[v]) == 1]

    def metals_on(self, atom: int) -> list[int]:
        """The metals to which the atom has a single bond."""
        return [
            v
            for v, bond in self.neighbours[atom].items()
            if self.bonds[bond] == SINGLE and self.atoms[v].element not in NON_METALS
        ]

    def subset(self, atoms: Iterable[int], without: Collection[int] = ()) -> "Table":
        """These atoms, their marks, and the bonds between them except those in `without`."""
        number = {v: i for i, v in enumerate(atoms)}
        touching = {bond for u in number for v, bond in self.neighbours[u].items() if v in number}
        kept = sorted(touching.difference(without))
        return Table(
            [self.ids[v] for v in number],
            [self.atoms[v] for v in number],
            [number[self.sources[bond]] for bond in kept],
            [number[self.targets[bond]] for bond in kept],
            [self.bonds[bond] for bond in kept],
            [m.renumbered(number) for m in self.marks if all(v in number for v in m.atoms)],
            {i for i, bond in enumerate(kept) if bond in self.delocalised},
        )

    def graph(self) -> IndexedGraph:
        """Atoms as vertices and bonds as edges, in new lists and with the same numbers."""
        bonds = self.bonds.copy()
        for bond in self.delocalised:
            bonds[bond] = DELOCALISED
        labels = list(map(atom_label, self.atoms))
        return IndexedGraph(False, labels, self.sources.copy(), self.targets.copy(), bonds)


def centre(table: Table, atom: int) -> Mark | None:
    """An anticlockwise mark over the ligands in RDKit's order, if there are three or four."""
    ligands = (*table.neighbours[atom], *[HYDROGEN] * table.atoms[atom].hydrogens)
    return Mark(CENTRE, (atom,), (*ligands, LONE_PAIR)[:4]) if len(ligands) in (3, 4) else None


@lru_cache(maxsize=4096)
def atom_label(atom: Atom, suffix: str = "") -> str:
    """`CH3`, `O-`, `Fe+2`, `"13CH4"`: the atom as SMILES writes it between brackets."""
    element, hydrogens, charge, isotope = atom
    count = counted("H", hydrogens)
    sign = counted("+" if charge > 0 else "-", abs(charge))
    return encode_label(f"{isotope or ''}{element}{count}{sign}{suffix}")


def counted(symbol: str, count: int) -> str:
    return "" if count == 0 else symbol if count == 1 else f"{symbol}{count}"


def add_vertex(graph: IndexedGraph, label: str, edges: Iterable[tuple[int, str]] = ()) -> None:
    """Add an auxiliary vertex, with a labelled edge to each of some vertices."""
    for vertex, edge_label in edges:
        add_edge(graph, len(graph.labels), vertex, edge_label)
    graph.labels.append(label)


def add_edge(graph: IndexedGraph, u: int, v: int, label: str) -> None:
    graph.sources.append(u)
    graph.targets.append(v)
    graph.edge_labels.append(label)


def formula(atoms: Iterable[Atom]) -> str:
    """The Hill formula with the net charge, isotopes counted under their element."""
    counts, charge = {"H": 0}, 0
    for atom in atoms:
        counts[atom.element] = counts.get(atom.element, 0) + 1
        counts["H"] += atom.hydrogens
        charge += atom.charge
    first = ["C", "H"] if "C" in counts else []
    rest = sorted(counts.keys() - first, key=lambda element: (element == "*", element))
    text = "".join(counted(element, counts[element]) for element in first + rest)
    return text + counted("+" if charge > 0 else "-", abs(charge))
