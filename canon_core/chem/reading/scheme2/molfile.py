"""The syntax of a molfile: its header, and what the V2000 and V3000 tables have in common."""

import re
from collections.abc import Container

from canon_core.chem.elements import NUMBERS
from canon_core.chem.reading.scheme2.annotations import R_GROUP
from canon_core.chem.reading.scheme2.sketch import AROMATIC, QUERY, Sketch
from canon_core.chem.table import DATIVE, DOUBLE, HYDROGEN_BOND, SINGLE, TRIPLE, Atom
from canon_core.errors import InvalidInput, Unsupported

BOND_KINDS = {1: SINGLE, 2: DOUBLE, 3: TRIPLE, 4: AROMATIC, 9: DATIVE, 10: HYDROGEN_BOND}
BOND_KINDS |= dict.fromkeys((0, 5, 6, 7, 8), QUERY)
RADICALS = {0: 0, 1: 2, 2: 1, 3: 2}  # the electrons of none, a singlet, a doublet and a triplet
CHARGES, ISOTOPES = range(-15, 16), range(10_000)

_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]{1,9}")
_DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_HEAVY_HYDROGEN = {"D": 2, "T": 3}
_QUERY_ATOM = re.compile(r"[AQXM]H?|L|(?:NOT ?)?\[.*", re.IGNORECASE)
_LARGEST_COORDINATE = 1e9


class Lines:
    """The lines of a molfile, one at a time, and errors that name the current one."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self.number = 0

    def take(self) -> str:
        if self.number == len(self._lines):
            raise InvalidInput(
                'cannot read the molfile: it has no "M  END" line, so it may be cut short'
            )
        self.number += 1
        return self._lines[self.number - 1].rstrip("\r")

    def fault(self, cause: str) -> InvalidInput:
        return InvalidInput(f"cannot read the molfile: its line {self.number}: {cause}")

    def integer(self, text: str, what: str, allowed: Container[int] | None = None) -> int:
        """A blank field is 0."""
        text = text.strip() or "0"
        if not _WHOLE_NUMBER.fullmatch(text) or (allowed is not None and int(text) not in allowed):
            raise self.fault(f"{what} cannot be {text[:20]!r}")
        return int(text)

    def point(self, fields: list[str]) -> list[float]:
        for text in fields:
            if not (_DECIMAL.fullmatch(text.strip()) and abs(float(text)) < _LARGEST_COORDINATE):
                raise self.fault(f"a coordinate cannot be {text.strip()[:20]!r}")
        return list(map(float, fields))


def add_atom(sketch: Sketch, symbol: str) -> int:
    """Add the atom that a symbol names. An R group is `*` with a label."""
    v = len(sketch.table.atoms)
    if symbol in _HEAVY_HYDROGEN:
        return sketch.add_atom(Atom("H", isotope=_HEAVY_HYDROGEN[symbol]), implicit=True)
    element = symbol.capitalize() if symbol.isupper() else symbol  # some programs write CL
    if _QUERY_ATOM.fullmatch(symbol):
        raise query_atom(v, symbol)
    if element not in NUMBERS:
        if not R_GROUP.fullmatch(symbol):
            raise Unsupported(f"atom {v} is only a label, {symbol[:40]!r}: draw its atoms")
        element = "*"
        sketch.labels.append((v, symbol))
    return sketch.add_atom(Atom(element), implicit=True)


def set_valence(sketch: Sketch, atom: int, valence: int, none: int) -> None:
    """Both versions write 0 for an unstated valence, and each has its own number for `none`."""
    if valence:
        sketch.valences[atom] = 0 if valence == none else valence


def query_atom(atom: int, feature: str) -> Unsupported:
    return Unsupported(f"atom {atom} is a query atom ({feature[:40]}), which has no key")


def attachment_point(atom: int) -> Unsupported:
    return Unsupported(f"atom {atom} has an attachment point: draw it as a bond to *")
