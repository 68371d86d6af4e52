"""The V2000 table of a molfile. Every line is applied, known to say nothing, or refused."""

from collections.abc import Container, Iterator

from canon_core.chem.reading.geometry import DOWN, EITHER, UP
from canon_core.chem.reading.scheme2 import molfile
from canon_core.chem.reading.scheme2.annotations import (
    SubstanceGroup,
    apply_substance_group,
)
from canon_core.chem.reading.scheme2.molfile import BOND_KINDS, CHARGES, ISOTOPES, RADICALS, Lines
from canon_core.chem.reading.scheme2.sketch import QUERY, Note, Sketch
from canon_core.chem.table import DOUBLE, QUADRUPLE, SINGLE, TRIPLE, ZERO
from canon_core.errors import Unsupported

WEDGES = {1: UP, 6: DOWN, 3: EITHER, 4: EITHER}
_DOUBLET = 4  # in the column of charges
# The elements whose commonest isotope has their rounded atomic weight. For others, programs
# disagree on the mass from which the atom block's difference counts.
_MASSES = {
    "H": 1, "He": 4, "Li": 7, "Be": 9, "B": 11, "C": 12, "N": 14, "O": 16, "F": 19, "Ne": 20,
    "Na": 23, "Mg": 24, "Al": 27, "Si": 28, "P": 31, "S": 32, "Cl": 35, "Ar": 40, "K": 39, "Ca": 40,
    "Sc": 45, "Ti": 48, "V": 51, "Cr": 52, "Mn": 55, "Fe": 56, "Co": 59, "As": 75, "Kr": 84,
    "Rb": 85, "Sr": 88, "Y": 89, "Nb": 93, "Rh": 103, "Pd": 106, "In": 115, "I": 127, "Cs": 133,
    "La": 139, "Ce": 140, "Pr": 141, "Tb": 159, "Ho": 165, "Tm": 169, "Lu": 175, "Ta": 181,
    "W": 184, "Pt": 195, "Au": 197, "Bi": 209,
}  # fmt: skip
_STATED_ORDERS = dict(enumerate((ZERO, SINGLE, DOUBLE, TRIPLE, QUADRUPLE)))
# How S-groups are shown and numbered, registry numbers, and ACD's atom numbering.
_SAY_NOTHING = frozenset(
    "SST SLB SCN SDS SPA CRS SDI SBV SDD SPL SNC SAP SCL SBT PXA REG ZZC".split()  # noqa: SIM905
)
_REFUSED = {
    "LIN": "a link node stands for a range of molecules, which has no key",
    "$3D": "3D query features have no key",
    **dict.fromkeys(("ALS", "MRV"), "a query atom has no key"),
    **dict.fromkeys(
        ("LOG", "AAL"), "R-group definitions stand for many molecules, which have no key"
    ),
}


def read_v2000(sketch: Sketch, counts: str, lines: Lines) -> None:
    """Fill the sketch from the lines that follow the counts line."""
    _Table(sketch, lines).read(counts)


class _Table:
    def __init__(self, sketch: Sketch, lines: Lines) -> None:
        self.sketch = sketch
        self.lines = lines
        self.mass_differences: dict[int, int] = {}
        self.substance_groups: dict[int, SubstanceGroup] = {}
        self.block_charges_stand = True  # until a CHG or RAD line replaces them all

    def read(self, counts: str) -> None:
        sketch, lines = self.sketch, self.lines
        atoms = lines.integer(counts[:3], "the number of atoms", range(1000))
        bonds = lines.integer(counts[3:6], "the number of bonds", range(1000))
        sketch.chiral_flag = counts[12:15].strip() not in ("", "0")
        for _ in range(atoms):
            self.atom(lines.take())
        for _ in range(bonds):
            self.bond(lines.take())
        while not (line := lines.take()).startswith("M  END"):
            if line.strip():
                self.property(line)
        for v, difference in self.mass_differences.items():
            element = sketch.table.atoms[v].element
            if _MASSES.get(element, -difference) + difference <= 0:
                raise Unsupported(
                    f"atom {v} ({element}) has a mass difference that programs read differently: "
                    'give its isotope in an "M  ISO" line'
                )
            sketch.change_atom(v, isotope=_MASSES[element] + difference)
        for group in self.substance_groups.values():
            apply_substance_group(sketch, group)

    def atom(self, line: str) -> None:
        sketch, number = self.sketch, self.lines.integer
        if len(line) < 32 or line[30] != " ":
            raise self.lines.fault("expected an atom, with its symbol from column 32")
        sketch.points.append(self.lines.point([line[:10], line[10:20], line[20:30]]))
        v = molfile.add_atom(sketch, line[31:34].strip())
        if not line[34:54].strip(" 0"):
            return
        difference = number(line[34:36], "a mass difference")
        if difference and not sketch.table.atoms[v].isotope:
            self.mass_differences[v] = difference
        code = number(line[36:39], "a charge code", range(8))
        if code == _DOUBLET:
            sketch.radicals[v] = 1
        elif code:
            sketch.change_atom(v, charge=4 - code)
        sketch.parities[v] = number(line[39:42], "a parity")
        if number(line[42:45], "a hydrogen count") or number(line[51:54], "an H0 mark"):
            raise molfile.query_atom(v, "it limits its hydrogens")
        molfile.set_valence(sketch, v, number(line[48:51], "a valence", range(100)), none=15)

    def bond(self, line: str) -> None:
        number = self.lines.integer
        kind = BOND_KINDS[number(line[6:9], "a bond type", BOND_KINDS)]
        if number(line[15:18], "a bond's topology"):
            kind = QUERY
        bond = self.sketch.add_bond(self.atom_at(line[:3]), self.atom_at(line[3:6]), kind)
        if style := number(line[9:12], "a bond's stereo", {0, *WEDGES}):
            self.sketch.wedges[bond] = WEDGES[style]

    def atom_at(self, text: str) -> int:
        count = len(self.sketch.table.atoms)
        return self.lines.integer(text, "an atom's number", range(1, count + 1)) - 1

    def bond_at(self, text: str) -> int:
        count = len(self.sketch.table.bonds)
        return self.lines.integer(text, "a bond's number", range(1, count + 1)) - 1

    def property(self, line: str) -> None:
        sketch, lines, name = self.sketch, self.lines, line[3:6]
        if line.startswith("A  "):
            v = self.atom_at(line[3:])
            if label := lines.take().strip():
                sketch.labels.append((v, label))
        elif line.startswith("V  "):
            v = self.atom_at(name)
            sketch.notes.append(Note(f"the value on atom {v}", [v], line[7:].strip()))
        elif line.startswith("G  "):
            lines.take()  # the label of an abbreviation whose atoms are all in the table
        elif line.startswith("S  SKP"):
            for _ in range(lines.integer(line[6:9], "the number of lines to skip")):
                lines.take()
        elif not line.startswith("M  "):
            raise lines.fault(f"expected a property or M  END, not {line[:20]!r}")
        elif name in _REFUSED:
            raise Unsupported(f'the molfile line "M  {name}": {_REFUSED[name]}')
        elif name in ("STY", "SAL", "SBL", "SMT", "SDT", "SCD", "SED"):
            self.substance_group(name, line)
        elif name == "ZBO":
            for bond, order in self.pairs(line):
                kind = _STATED_ORDERS[lines.integer(order, "a bond order", _STATED_ORDERS)]
                sketch.table.bonds[self.bond_at(bond)] = kind
        elif name not in _SAY_NOTHING:
            self.atom_property(name, line)

    def atom_property(self, name: str, line: str) -> None:
        sketch = self.sketch
        if name in ("CHG", "RAD") and self.block_charges_stand:
            self.block_charges_stand = False
            sketch.radicals.clear()
            sketch.table.atoms[:] = [atom._replace(charge=0) for atom in sketch.table.atoms]
        if name in ("CHG", "ZCH"):
            for v, charge in self.values(line, CHARGES):
                sketch.change_atom(v, charge=charge)
        elif name in ("ISO", "RGP"):
            for v, isotope in self.values(line, ISOTOPES):
                self.mass_differences.pop(v, None)
                sketch.change_atom(v, isotope=isotope)
        elif name == "RAD":
            sketch.radicals.update((v, RADICALS[code]) for v, code in self.values(line, RADICALS))
        elif name == "HYD":
            for v, count in self.values(line, range(16)):
                sketch.set_hydrogens(v, count)
        elif name in ("RBC", "SUB", "UNS", "APO"):
            for v, value in self.values(line, None):
                if value:
                    raise (
                        molfile.attachment_point(v)
                        if name == "APO"
                        else molfile.query_atom(v, name)
                    )
        else:
            raise Unsupported(f"the molfile line {line[:6]!r} is unknown, and may bear on identity")

    def substance_group(self, name: str, line: str) -> None:
        number, groups = self.lines.integer, self.substance_groups
        if name == "STY":
            for index, kind in self.pairs(line):
                groups[number(index, "an S-group's number")] = SubstanceGroup(kind)
            return
        group = groups[number(line[6:10], "an S-group's number", groups)]
        if name == "SAL":
            group.atoms += map(self.atom_at, line[10:].split()[1:])
        elif name == "SBL":
            group.bonds += map(self.bond_at, line[10:].split()[1:])
        elif name in ("SCD", "SED"):
            group.data += line[11:].strip()
        else:
            group.name = line[11:41].strip()
            if line[63:].strip().startswith(("SMARTSQ", "SQ")):
                raise Unsupported("a SMARTS in a data S-group is a query, which has no key")

    def pairs(self, line: str) -> list[tuple[str, str]]:
        """The entries of a line, which need not keep to their columns."""
        count, *words = line[6:].split() or [""]
        if len(words) != 2 * self.lines.integer(count, "the number of entries"):
            raise self.lines.fault(f"{line[:6]!r} does not hold {count} pairs of values")
        return list(zip(words[::2], words[1::2], strict=True))

    def values(self, line: str, allowed: Container[int] | None) -> Iterator[tuple[int, int]]:
        for atom, value in self.pairs(line):
            yield self.atom_at(atom), self.lines.integer(value, f"a value of {line[:6]!r}", allowed)
