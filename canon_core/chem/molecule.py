"""The molecule that users hand in."""

from collections.abc import Mapping
from copy import copy, deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any, Self
from xml.etree.ElementTree import Element

from canon_core.chem import compiled
from canon_core.chem.identity.variant import VARIANT_IGNORED, checked_variant, with_variant
from canon_core.chem.levels import views
from canon_core.chem.levels.difference import difference
from canon_core.chem.reading.readers import read
from canon_core.chem.reading.source import MOLFILE, PUBCHEM, RDKIT, SMILES, Reading, Source
from canon_core.chem.table import Table, formula
from canon_core.compiled import before_python_path
from canon_core.deadline import Deadline
from canon_core.engine import labelling_of
from canon_core.errors import BudgetExceeded, InvalidInput
from canon_core.graph import Graph
from canon_core.indexed import Encoding
from canon_core.schemes import Scheme, scheme_for


class Molecule:
    """An immutable molecule, made by one of the `from_` methods.

    They raise InvalidInput for what cannot be read and Unsupported for what no key could represent.
    An atom's id is its place in the input, from 0. Plain hydrogens are counted on their atom and
    have no id, even where they are drawn.

    The input is read by the rules of `scheme`, and the attributes and drawings show that reading.
    The molecule can still be keyed in the other scheme, which reads the input again and may refuse
    it. A `variant` is text that counts wherever stereo does, from scheme 2 on.
    """

    def __init__(
        self, source: Source, variant: str | None = None, scheme: int | Scheme = 1
    ) -> None:
        self._source = source
        self._scheme = scheme_for(scheme)
        self._readings: dict[tuple[int, str], Reading] = {}
        self.variant: str | None = checked_variant(variant)
        self._compiled = compiled.parse(source)
        self.name: str | None = (self._compiled or self._read(self._scheme)).name or None

    @classmethod
    def from_smiles(
        cls, text: str, *, variant: str | None = None, scheme: int | Scheme = 1
    ) -> Self:
        """Read SMILES or CXSMILES. Any words that follow are the `name`."""
        return cls(Source(SMILES, _text(text)), variant, scheme)

    @classmethod
    def from_molblock(
        cls, text: str, *, variant: str | None = None, scheme: int | Scheme = 1
    ) -> Self:
        """Read a V2000 or V3000 molfile, up to its `M  END`. Its title is the `name`."""
        return cls(Source(MOLFILE, _text(text)), variant, scheme)

    @classmethod
    def from_rdkit(
        cls, molecule: Any, *, variant: str | None = None, scheme: int | Scheme = 1
    ) -> Self:
        """Read an RDKit molecule, with the stereo that RDKit has kept. Conformers are ignored."""
        from canon_core.chem.toolkit import KeptMol

        return cls(Source(RDKIT, KeptMol(molecule)), variant, scheme)

    @classmethod
    def from_pubchem_xml(
        cls, compound: Element, *, variant: str | None = None, scheme: int | Scheme = 1
    ) -> Self:
        """Read one parsed `PC-Compound` element. Its CID is the `name`."""
        return cls(Source(PUBCHEM, deepcopy(compound)), variant, scheme)

    def with_variant(self, variant: str | None) -> Self:
        """The same drawing as another variant, or as none."""
        other = copy(self)
        other.variant = checked_variant(variant)
        return other

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reading has left out or found unusual."""
        return self._warnings(self._scheme)

    @property
    def atom_count(self) -> int:
        return self._compiled.atom_count if self._compiled else len(self._table.atoms)

    @property
    def bond_count(self) -> int:
        return self._compiled.bond_count if self._compiled else len(self._table.bonds)

    @property
    def formula(self) -> str:
        """The Hill formula, with the net charge."""
        return self._compiled.formula if self._compiled else formula(self._table.atoms)

    @cached_property
    def smiles(self) -> str:
        """A SMILES, or CXSMILES where one is needed, for people to read. It is not a key."""
        if self._compiled and (smiles := compiled.smiles(self._compiled, self._scheme)):
            return smiles
        before_python_path()
        from canon_core.chem.writing.writer import write_smiles

        return write_smiles(self._read(self._scheme), self._scheme)

    def to_molblock(self, title: str = "") -> str:
        """A molfile with new 2D coordinates; V3000 where V2000 cannot hold the molecule.

        Some cages and complexes get no drawing that shows every mark; the comment line says so.
        """
        from canon_core.chem.writing.writer import write_molblock

        return write_molblock(self._table, self._scheme, title)

    def to_svg(
        self,
        notes: Mapping[Any, str] | None = None,
        colours: Mapping[Any, str] | None = None,
        width: int = 400,
        height: int = 300,
    ) -> str:
        """A drawing, with a note beside and a `#rrggbb` highlight behind atoms, by their ids."""
        from canon_core.chem.writing.drawing import draw

        return draw(self._table, self._scheme, notes or {}, colours or {}, width, height)

    def to_graph(self, level: str = "exact", *, scheme: int | Scheme = 1) -> Graph:
        """The atoms and bonds that count at `level`, labelled as in a trace but without stereo."""
        rules = scheme_for(scheme)
        view = views.view(self._read(rules).table, level, rules, Deadline())
        return Graph._wrap(view.graph, view.table.ids)

    @property
    def _table(self) -> Table:
        return self._read(self._scheme).table

    def _read(self, scheme: Scheme) -> Reading:
        before_python_path()
        rules = scheme.number, scheme.chiral_flag
        if rules not in self._readings:
            reading = self._compiled and compiled.reading(self._compiled, self._source, scheme)
            self._readings[rules] = reading or read(self._source, scheme)
        return self._readings[rules]

    def _warnings(self, scheme: Scheme) -> tuple[str, ...]:
        known = self._compiled.warnings(scheme) if self._compiled else None
        warnings = self._read(scheme).warnings if known is None else known
        return (*warnings, VARIANT_IGNORED) if self.variant and scheme.number == 1 else warnings

    def _compiled_form(
        self, level: str, scheme: Scheme, deadline: Deadline
    ) -> compiled.Form | None:
        """The canonical form, if the kernel can make it without `_encode`."""
        if self._compiled is None or self.variant:
            return None
        return compiled.canonize(self._compiled, level, scheme, deadline)

    def _encode(self, level: str, scheme: Scheme, deadline: Deadline) -> Encoding:
        table = self._read(scheme).table
        encoding = views.encode(table, level, scheme, self._warnings(scheme), deadline)
        if variant := self._variant_at(level, scheme):
            return replace(encoding, graph=with_variant(encoding.graph, variant), labelling=None)
        return encoding

    def _variant_at(self, level: str, scheme: Scheme) -> str | None:
        counts = scheme.number > 1 and level != "topology" and not level.endswith("no_stereo")
        return self.variant if counts else None

    def _difference(self, other: Self, level: str, scheme: Scheme, deadline: Deadline) -> str:
        tables = self._read(scheme).table, other._read(scheme).table
        try:
            if self._variant_at(level, scheme) != other._variant_at(level, scheme):
                plain = (views.encode(table, level, scheme, (), deadline) for table in tables)
                if len({labelling_of(each, scheme, deadline).trace for each in plain}) == 1:
                    return "they differ only in their variant"
            return difference(*tables, level, scheme, deadline)
        except BudgetExceeded:  # the verdict stands without its explanation
            return "their canonical traces differ"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_compiled": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._compiled = compiled.parse(self._source)

    def __repr__(self) -> str:
        return f"<Molecule: {self.formula}>"


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise InvalidInput(f"expected text, not {type(text).__name__}")
    return text
