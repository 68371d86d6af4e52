"""The extension of a CXSMILES. Every field is applied, known to say nothing, or refused."""

import re
from collections.abc import Callable, Iterator
from html import unescape
from math import isfinite

from canon_core.chem.reading.geometry import DOWN, EITHER, UP
from canon_core.chem.reading.scheme2.annotations import (
    SubstanceGroup,
    apply_substance_group,
)
from canon_core.chem.reading.scheme2.molfile import attachment_point
from canon_core.chem.reading.scheme2.sketch import Note
from canon_core.chem.reading.scheme2.smiles import Smiles
from canon_core.chem.table import DATIVE, HYDROGEN_BOND, ZERO
from canon_core.errors import InvalidInput, Unsupported

CIS, TRANS, UNKNOWN = 1, -1, 0

# A field runs up to a comma that no digit follows.
_FIELD = re.compile(
    r"(?:\((?P<points>[^()]*)\)|\$(?P<labels>[^$]*)\$"
    r"|(?P<name>[A-Za-z&^@]+)(?P<number>[0-9]{0,9})(?::(?P<values>(?:[^,(]|\([^()]*\)|,(?=[0-9]))*))?)"
    r"(?:,|\Z)"
)
_INDEX = re.compile(r"[0-9]{1,9}")
_WEDGES = {"wU": UP, "wD": DOWN, "w": EITHER}
_BOND_KINDS = {"C": DATIVE, "H": HYDROGEN_BOND}
_GEOMETRIES = {"c": CIS, "t": TRANS, "ctu": UNKNOWN}
_RADICALS = {"1": 1, "2": 2, "3": 2, "4": 2, "5": 3, "6": 3, "7": 3}
_LABEL_PROPERTIES = ("atomLabel", "dummyLabel", "molFileAlias")
_SAY_NOTHING = ("f", "lp", "LP", "SgH")  # grouped fragments, lone pairs, the nesting of S-groups
_REFUSED = {
    "Sg": "a polymer or mixture S-group has no key",
    "LN": "a link node stands for a range of molecules, which has no key",
    "m": "a variable or multi-centre attachment has no key",
    **dict.fromkeys(
        ("RG", "LOG", "LO"), "R-group definitions stand for many molecules, which have no key"
    ),
    **dict.fromkeys(("rb", "s", "u"), "a query atom has no key"),
    **dict.fromkeys(("@", "@@"), "local parities are not read: write the centres with @ or @@"),
}


def apply_extension(smiles: Smiles, extension: str) -> dict[int, int]:
    """Add the fields to the sketch. Returns the geometry that they state for some double bonds."""
    return _Extension(smiles).apply(extension[1:-1])


class _Extension:
    def __init__(self, smiles: Smiles) -> None:
        self.smiles = smiles
        self.sketch = smiles.sketch
        self.table = smiles.sketch.table
        self.geometries: dict[int, int] = {}

    def apply(self, text: str) -> dict[int, int]:
        start = 0
        while start < len(text):
            field = _FIELD.match(text, start)
            if not field:
                raise _malformed(text[start:])
            if field["points"] is not None:
                self.points(field["points"])
            elif field["labels"] is not None:
                self.labels(field["labels"])
            else:
                self.named(field["name"], field["number"], field["values"] or "")
            start = field.end()
        return self.geometries

    def named(self, name: str, number: str, values: str) -> None:
        sketch = self.sketch
        if name in _REFUSED:
            raise Unsupported(f"the CXSMILES field {name!r}: {_REFUSED[name]}")
        if name in ("&", "o") and number:
            sketch.add_to_group((int(number) + 1) * (1 if name == "&" else -1), self.atoms(values))
        elif name == "^" and number in _RADICALS:
            sketch.radicals.update(dict.fromkeys(self.atoms(values), _RADICALS[number]))
        elif number:
            raise _malformed(name + number)
        elif name == "a":
            sketch.add_to_group(0, self.atoms(values))
        elif name in _WEDGES:
            sketch.wedges.update(dict.fromkeys(self.bonds_from_atoms(values), _WEDGES[name]))
        elif name in _BOND_KINDS or name == "Z":
            for bond in self.bonds(values) if name == "Z" else self.bonds_from_atoms(values):
                self.table.bonds[bond] = _BOND_KINDS.get(name, ZERO)
        elif name in _GEOMETRIES:
            self.geometries.update(dict.fromkeys(self.bonds(values), _GEOMETRIES[name]))
        elif name not in _SAY_NOTHING:
            self.other(name)(values)

    def other(self, name: str) -> Callable[[str], None]:
        readers = {"r": self.relative, "atomProp": self.properties, "SgD": self.data}
        readers.update(dict.fromkeys(("THB", "TLB", "TEB"), self.bridge_positions))
        if name not in readers:
            raise Unsupported(f"the CXSMILES field {name[:20]!r} is unknown or malformed")
        return readers[name]

    def relative(self, fragments: str) -> None:
        if fragments not in ("", "0") or (fragments and self.has_several_fragments()):
            raise Unsupported(
                "the CXSMILES field 'r' names only some fragments: put their centres in & groups"
            )
        self.sketch.relative = True

    def has_several_fragments(self) -> bool:
        return sum(row[0] < 0 for row in self.smiles.written) > 1

    def points(self, text: str) -> None:
        try:
            points = [[float(x or 0) for x in point.split(",")] for point in text.split(";")]
        except ValueError:
            raise _malformed(text) from None
        if len(points) != len(self.table.atoms) or not all(
            len(point) <= 3 and all(map(isfinite, point)) for point in points
        ):
            raise _malformed(text)
        self.sketch.points = [[*point, 0.0, 0.0][:3] for point in points]

    def labels(self, text: str) -> None:
        # A semicolon also ends an escape such as &#59;.
        cells = re.findall(r"((?:&#[0-9]+;|[^;])*);", text.removeprefix("_AV:") + ";")
        for v, label in enumerate(map(unescape, cells)):
            if label and v >= len(self.table.atoms):
                raise _malformed(text)
            if label and text.startswith("_AV:"):
                self.sketch.notes.append(Note(f"the value on atom {v}", [v], label))
            elif label:
                self.sketch.labels.append((v, label))

    def properties(self, text: str) -> None:
        for entry in text.split(":"):
            atom, name, value = [*entry.split(".", 2), "", ""][:3]
            [v] = self.atoms(atom or "?")
            if name in _LABEL_PROPERTIES:
                self.sketch.labels.append((v, unescape(value)))
            elif name in ("molAttchpt", "molAttachPoint"):
                raise attachment_point(v)

    def data(self, text: str) -> None:
        atoms, name, data = [*text.split(":"), "", ""][:3]
        group = SubstanceGroup("DAT", self.atoms(atoms), [], unescape(name), unescape(data))
        apply_substance_group(self.sketch, group)

    def bridge_positions(self, text: str) -> None:
        """Marvin says which bridge a ligand leans towards. On a tagged atom that is no news."""
        for entry in text.split(","):
            [v] = self.atoms([*entry.split(":"), ""][1] or "?")
            if v not in self.smiles.tags:
                check = f"the syn or anti position at atom {v} is not read: write the atom with @"
                raise Unsupported(f"the CXSMILES fields THB, TLB and TEB: {check}")

    def atoms(self, text: str) -> list[int]:
        return _indices(text, len(self.table.atoms))

    def bonds(self, text: str) -> list[int]:
        return _indices(text, len(self.table.bonds))

    def bonds_from_atoms(self, text: str) -> Iterator[int]:
        """The bond of each `atom.bond`, turned so that it starts at that atom."""
        table, slopes = self.table, self.smiles.slopes
        for entry in text.split(","):
            first, _, second = entry.partition(".")
            [atom], [bond] = self.atoms(first or "?"), self.bonds(second or "?")
            if table.targets[bond] == atom:
                table.sources[bond], table.targets[bond] = atom, table.sources[bond]
                if bond in slopes:
                    slopes[bond] = -slopes[bond]
            elif table.sources[bond] != atom:
                raise _malformed(entry)
            yield bond


def _indices(text: str, count: int) -> list[int]:
    entries = text.split(",") if text else []
    if not all(_INDEX.fullmatch(entry) and int(entry) < count for entry in entries):
        raise _malformed(text)
    return list(map(int, entries))


def _malformed(text: str) -> InvalidInput:
    return InvalidInput(f"the CXSMILES extension is malformed at {text[:40]!r}")
