"""The V3000 table of a molfile. Every field is applied, known to say nothing, or refused."""

import re
from collections.abc import Iterator

from canon_core.chem.reading.geometry import DOWN, EITHER, UP
from canon_core.chem.reading.scheme2 import molfile
from canon_core.chem.reading.scheme2.annotations import SubstanceGroup, apply_substance_group
from canon_core.chem.reading.scheme2.molfile import BOND_KINDS, CHARGES, ISOTOPES, RADICALS, Lines
from canon_core.chem.reading.scheme2.sketch import QUERY, Sketch
from canon_core.errors import Unsupported

WEDGES = {1: UP, 3: DOWN, 2: EITHER}
_PREFIX = "M  V30 "
_WORD = re.compile(r'(?:"[^"]*"|\([^()]*\)|\S)+')
_STEREO_GROUP = re.compile(r"MDLV30/STE(B?)(?:ABS|(RAC|REL)([0-9]{1,9}))", re.IGNORECASE)
_QUERY_FIELDS = ("HCOUNT", "SUBST", "UNSAT", "RBCNT")
# These concern reactions, searching and display.
_SAY_NOTHING = ("STBOX", "INVRET", "EXACHG", "RXCTR", "DISP", "SEQID", "SEQNAME", "CLASS")
_REFUSED = {
    "LINKNODE": "a link node stands for a range of molecules, which has no key",
    "RGROUP": "R-group definitions stand for many molecules, which have no key",
    "TEMPLATE": "monomer templates are not read: expand them to atoms",
    "OBJ3D": "3D query features have no key",
}

_Fields = dict[str, str]


def read_v3000(sketch: Sketch, lines: Lines) -> None:
    """Fill the sketch from the lines that follow the counts line."""
    _Table(sketch, lines).read()


class _Table:
    def __init__(self, sketch: Sketch, lines: Lines) -> None:
        self.sketch = sketch
        self.lines = lines
        self.atoms: dict[int, int] = {}  # by their numbers in the file, which may have gaps
        self.bonds: dict[int, int] = {}

    def read(self) -> None:
        sketch, lines = self.sketch, self.lines
        readers = {
            "ATOM": self.atom,
            "BOND": self.bond,
            "SGROUP": self.substance_group,
            "COLLECTION": self.collection,
        }
        block, counts = "", None
        for words in self.entries():
            first, second = words[0].upper(), "".join(words[1:2]).upper()
            if refused := _REFUSED.get(second if first == "BEGIN" else first):
                raise Unsupported(refused)
            if first in ("BEGIN", "END") and (second in readers or second == "CTAB"):
                block = second if first == "BEGIN" else ""
            elif first == "COUNTS" and counts is None and len(words) > 2:
                counts = [lines.integer(word, "a count") for word in words[1:6]]
                sketch.chiral_flag = any(counts[4:])
            elif block in readers:
                readers[block](words)
            else:
                raise lines.fault(f"{' '.join(words)[:30]!r} is out of place")
        if (counts or [])[:2] != [len(self.atoms), len(self.bonds)]:
            raise lines.fault("the COUNTS do not match the atoms and bonds")
        sketch.chiral_flag |= bool(sketch.groups)  # they say all that the flag could

    def entries(self) -> Iterator[list[str]]:
        """The words of each line, joined with those that continue it."""
        parts: list[str] = []
        while not (line := self.lines.take().rstrip()).startswith("M  END"):
            if line and not line.startswith(_PREFIX.rstrip()):
                raise self.lines.fault(f"expected {_PREFIX!r} or M  END, not {line[:20]!r}")
            parts.append(line[len(_PREFIX) :].removesuffix("-"))
            if not line.endswith("-"):
                if words := _WORD.findall("".join(parts)):
                    yield words
                parts = []

    def fields(self, words: list[str], start: int) -> _Fields:
        if len(words) < start or not all("=" in word for word in words[start:]):
            raise self.lines.fault(f"{' '.join(words)[:30]!r} lacks a value or has one too many")
        pairs = (word.split("=", 1) for word in words[start:])
        return {name.upper(): value.strip('"') for name, value in pairs}

    def atom(self, words: list[str]) -> None:
        sketch, number = self.sketch, self.lines.integer
        v = molfile.add_atom(
            sketch, "".join(words[1:3] if words[1:2] == ["NOT"] else words[1:2]).strip('"')
        )
        fields = self.fields(words, 6)
        self.register(self.atoms, words[0], v)
        sketch.points.append(self.lines.point(words[2:5]))
        for name, value in fields.items():
            if name == "CHG":
                sketch.change_atom(v, charge=number(value, name, CHARGES))
            elif name == "MASS":
                sketch.change_atom(v, isotope=number(value.removesuffix(".0"), name, ISOTOPES))
            elif name == "RGROUPS" and len(groups := value.strip("()").split()) == 2:
                sketch.change_atom(v, isotope=number(groups[1], name, ISOTOPES))
            elif name == "RAD":
                sketch.radicals[v] = RADICALS[number(value, name, RADICALS)]
            elif name == "VAL":
                molfile.set_valence(sketch, v, number(value, name, range(-1, 100)), none=-1)
            elif name == "CFG":
                sketch.parities[v] = number(value, name)
            elif name in _SAY_NOTHING or value == "0":
                continue
            elif name == "ATTCHPT":
                raise molfile.attachment_point(v)
            elif name in _QUERY_FIELDS:
                raise molfile.query_atom(v, name)
            else:
                raise _unknown(f"{name}={value}", f"atom {v}")

    def bond(self, words: list[str]) -> None:
        sketch, number, fields = self.sketch, self.lines.integer, self.fields(words, 4)
        source, target = (self.atoms[number(w, "an atom's number", self.atoms)] for w in words[2:4])
        bond = sketch.add_bond(
            source, target, BOND_KINDS[number(words[1], "a bond type", BOND_KINDS)]
        )
        self.register(self.bonds, words[0], bond)
        for name, value in fields.items():
            if name in _SAY_NOTHING or value == "0":
                continue
            if name == "CFG":
                sketch.wedges[bond] = WEDGES[number(value, name, WEDGES)]
            elif name == "TOPO":
                sketch.table.bonds[bond] = QUERY
            elif name in ("ENDPTS", "ATTACH"):
                raise Unsupported(
                    f"{sketch.bond_name(bond)} has a variable or multi-centre attachment"
                )
            else:
                raise _unknown(name, sketch.bond_name(bond))

    def register(self, known: dict[int, int], text: str, place: int) -> None:
        if known.setdefault(self.lines.integer(text, "a number"), place) != place:
            raise self.lines.fault(f"the number {text} is used twice")

    def substance_group(self, words: list[str]) -> None:
        if words[0].upper() == "DEFAULT":
            return
        fields = self.fields(words, 3)
        group = SubstanceGroup(
            words[1].upper(),
            self.members(fields.get("ATOMS", ""), self.atoms),
            self.members(fields.get("CBONDS", ""), self.bonds),
            fields.get("FIELDNAME", fields.get("LABEL", "")),
            fields.get("FIELDDATA", ""),
        )
        if "QUERYTYPE" in fields:
            group.data += f"\n{fields['QUERYTYPE']}"
        apply_substance_group(self.sketch, group)

    def collection(self, words: list[str]) -> None:
        """Other collections are highlights and users' selections."""
        name = words[0].strip('"')
        if not name.upper().startswith("MDLV30/STE"):
            return
        match, fields = _STEREO_GROUP.fullmatch(name), self.fields(words, 1)
        if not match or (match[1] and match[2]):
            raise Unsupported(f"the stereo collection {name[:40]!r} is not read")
        sign = {"RAC": 1, "REL": -1}.get((match[2] or "").upper(), 0)
        atoms = self.members(fields.get("ATOMS", ""), self.atoms)
        bonds = [] if match[1] else self.members(fields.get("BONDS", ""), self.bonds)
        atoms += [self.sketch.table.sources[bond] for bond in bonds]
        self.sketch.add_to_group(sign * (int(match[3] or 0) + 1), atoms)

    def members(self, text: str, known: dict[int, int]) -> list[int]:
        """The atoms or bonds of a list such as `(2 5 6)`, which starts with its length."""
        count, *words = text.strip("()").split() or [""]
        if self.lines.integer(count, "the length of a list") != len(words):
            raise self.lines.fault(f"the list {text[:30]!r} has another length than it says")
        return [known[self.lines.integer(word, "a member of a list", known)] for word in words]


def _unknown(field: str, owner: str) -> Unsupported:
    return Unsupported(f"the field {field[:40]!r} of {owner} is not read, and may bear on identity")
