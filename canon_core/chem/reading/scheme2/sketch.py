"""What an input says of a molecule, before any rule of chemistry is applied."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from canon_core.chem.reading.groups import Group
from canon_core.chem.table import Atom, Table
from canon_core.errors import InvalidInput

AROMATIC = "aromatic"  # a bond kind, until a Kekulé structure is found
QUERY = "query"  # a bond kind that is refused, unless a later field gives the bond a real one


class Note(NamedTuple):
    """Free text on some atoms: a data S-group or an atom's value."""

    what: str  # how a message names it
    atoms: list[int]
    text: str
    name: str = ""


@dataclass
class Sketch:
    """Atoms and bonds by their places in the input. Hydrogens that are drawn are still atoms."""

    table: Table = field(default_factory=lambda: Table((), [], [], [], []))
    name: str | None = None
    smiles: str | None = None  # the input, if it is one
    warnings: list[str] = field(default_factory=list)
    implicit: set[int] = field(default_factory=set)  # the atoms whose hydrogens are left to us
    valences: dict[int, int] = field(default_factory=dict)  # stated for some of those atoms
    radicals: dict[int, int] = field(default_factory=dict)  # electrons that take a hydrogen's place
    labels: list[tuple[int, str]] = field(default_factory=list)  # text shown for an atom
    notes: list[Note] = field(default_factory=list)
    points: list[list[float]] = field(default_factory=list)
    dimensions: int | None = None  # what the input declares its coordinates to be
    wedges: dict[int, int] = field(default_factory=dict)  # by bond; the tip is at its source
    parities: dict[int, int] = field(default_factory=dict)
    groups: dict[int, Group] = field(default_factory=dict)
    chiral_flag: bool = True
    relative: bool = False  # the marks in no group are one AND group
    _bonded: set[frozenset[int]] = field(default_factory=set)

    def add_atom(self, atom: Atom, implicit: bool) -> int:
        number = len(self.table.atoms)
        self.table.atoms.append(atom)
        self.table.ids = range(number + 1)
        if implicit:
            self.implicit.add(number)
        return number

    def add_bond(self, source: int, target: int, kind: str) -> int:
        ends = frozenset((source, target))
        if len(ends) == 1:
            raise InvalidInput(f"atom {source} is bonded to itself")
        if ends in self._bonded:
            raise InvalidInput(f"atoms {source} and {target} are bonded twice")
        self._bonded.add(ends)
        self.table.sources.append(source)
        self.table.targets.append(target)
        self.table.bonds.append(kind)
        return len(self.table.bonds) - 1

    def change_atom(self, atom: int, **fields: Any) -> None:
        self.table.atoms[atom] = self.table.atoms[atom]._replace(**fields)

    def set_hydrogens(self, atom: int, count: int) -> None:
        self.implicit.discard(atom)
        self.change_atom(atom, hydrogens=count)

    def add_to_group(self, number: int, atoms: list[int]) -> None:
        self.groups.setdefault(number, []).extend(atoms)

    def bond_name(self, bond: int) -> str:
        return f"the bond from atom {self.table.sources[bond]} to atom {self.table.targets[bond]}"
