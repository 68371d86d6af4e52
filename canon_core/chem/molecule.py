"""The molecule that users hand in."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self
from xml.etree.ElementTree import Element

from canon_core.chem.levels import views
from canon_core.chem.levels.difference import difference
from canon_core.chem.table import formula
from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded, InvalidInput
from canon_core.graph import Graph
from canon_core.indexed import Encoding
from canon_core.schemes import Scheme, scheme_for

if TYPE_CHECKING:
    from canon_core.chem.reading.reader import Reading


class Molecule:
    """An immutable molecule, made by one of the `from_` methods.

    They raise InvalidInput for what cannot be read and Unsupported for what no key could represent.
    An atom's id is its place in the input, from 0. Plain hydrogens are counted on their atom and
    have no id, even where they are drawn.
    """

    def __init__(self, reading: "Reading") -> None:
        self._reading = reading
        self._table = reading.table
        self.name: str | None = reading.name
        self.warnings: tuple[str, ...] = reading.warnings

    @classmethod
    def from_smiles(cls, text: str) -> Self:
        """Read SMILES or CXSMILES. Any words that follow are the `name`."""
        from canon_core.chem.reading.reader import read_smiles

        return cls(read_smiles(_text(text)))

    @classmethod
    def from_molblock(cls, text: str) -> Self:
        """Read a V2000 or V3000 molfile, up to its `M  END`. Its title is the `name`."""
        from canon_core.chem.reading.reader import read_molblock

        return cls(read_molblock(_text(text)))

    @classmethod
    def from_rdkit(cls, molecule: Any) -> Self:
        """Read an RDKit molecule, with the stereo that RDKit has kept. Conformers are ignored."""
        from canon_core.chem.reading.reader import read_rdkit

        return cls(read_rdkit(molecule))

    @classmethod
    def from_pubchem_xml(cls, compound: Element) -> Self:
        """Read one parsed `PC-Compound` element. Its CID is the `name`."""
        from canon_core.chem.reading.pubchem import read_compound

        return cls(read_compound(compound))

    @property
    def atom_count(self) -> int:
        return len(self._table.atoms)

    @property
    def bond_count(self) -> int:
        return len(self._table.bonds)

    @property
    def formula(self) -> str:
        """The Hill formula, with the net charge."""
        return formula(self._table.atoms)

    @cached_property
    def smiles(self) -> str:
        """A SMILES, or CXSMILES where one is needed, for people to read. It is not a key."""
        from canon_core.chem.writing.writer import write_smiles

        return write_smiles(self._reading)

    def to_molblock(self, title: str = "") -> str:
        """A molfile with new 2D coordinates; V3000 where V2000 cannot hold the molecule.

        Some cages have no flat drawing that shows every mark; the comment line then says so.
        """
        from canon_core.chem.writing.writer import write_molblock

        return write_molblock(self._table, title)

    def to_svg(
        self,
        notes: Mapping[Any, str] | None = None,
        colours: Mapping[Any, str] | None = None,
        width: int = 400,
        height: int = 300,
    ) -> str:
        """A drawing, with a note beside and a `#rrggbb` highlight behind atoms, by their ids."""
        from canon_core.chem.writing.drawing import draw

        return draw(self._table, notes or {}, colours or {}, width, height)

    def to_graph(self, level: str = "exact", *, scheme: int | Scheme = 1) -> Graph:
        """The atoms and bonds that count at `level`, labelled as in a trace but without stereo."""
        view = views.view(self._table, level, scheme_for(scheme), Deadline())
        return Graph._wrap(view.graph, view.table.ids)

    def _encode(self, level: str, scheme: Scheme, deadline: Deadline) -> Encoding:
        return views.encode(self._table, level, scheme, self.warnings, deadline)

    def _difference(self, other: Self, level: str, scheme: Scheme, deadline: Deadline) -> str:
        try:
            return difference(self._table, other._table, level, scheme, deadline)
        except BudgetExceeded:  # the verdict stands without its explanation
            return "their canonical traces differ"

    def __repr__(self) -> str:
        return f"<Molecule: {self.formula}>"


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise InvalidInput(f"expected text, not {type(text).__name__}")
    return text
