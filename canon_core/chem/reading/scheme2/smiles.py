"""The syntax of SMILES: OpenSMILES, with RDKit's arrows, `[#6]` and `%(100)`."""

import re
from functools import lru_cache
from typing import NamedTuple

from canon_core.chem.elements import NUMBERS, SYMBOLS
from canon_core.chem.reading.scheme2.aromatic import no_kekule_structure
from canon_core.chem.reading.scheme2.sketch import AROMATIC, QUERY, Sketch
from canon_core.chem.reading.scheme2.valence import shortfall
from canon_core.chem.rings import ring_bonds
from canon_core.chem.table import DATIVE, DOUBLE, HYDROGEN, QUADRUPLE, SINGLE, TRIPLE, Atom
from canon_core.errors import InvalidInput

_TOKEN = re.compile(
    r"(?P<atom>\[[^]\[]*\]|Br|Cl|[BCNOPSFIbcnops*])|(?P<bond>->|<-|\\\\|[-=#$:/\\~])"
    r"|(?P<ring>[0-9]|%[0-9]{2}|%\([0-9]{1,5}\))|(?P<other>.)"
)
_BRACKET = re.compile(
    r"\[(?P<isotope>[0-9]*)(?P<symbol>#[0-9]{1,3}|[A-Z][a-z]?|se|te|as|si|[bcnops*])"
    r"(?P<tag>@(?:@|(?:TH|AL|SP|TB|OH)[0-9]{0,2})?)?(?P<hydrogens>H[0-9]*)?"
    r"(?P<charge>\+\+\+?|---?|[-+][0-9]*)?(?::[0-9]+)?\]"
)
_KINDS = {
    "=": DOUBLE,
    "#": TRIPLE,
    "$": QUADRUPLE,
    ":": AROMATIC,
    "-": SINGLE,
    "->": DATIVE,
    "~": QUERY,
}
_SLOPES = {"/": 1, "\\": -1}
_BACKWARDS = {"/": "\\", "\\": "/", "->": "<-", "<-": "->"}
# What may come before each kind of token. The start of the text counts as a dot.
_FOLLOWS = {
    "bond": ("atom", "ring", "(", ")"),
    "ring": ("atom", "ring", "bond", ")"),
    **dict.fromkeys(("(", ")", ".", "end"), ("atom", "ring", ")")),
}


class Smiles(NamedTuple):
    """A sketch, and what the order of the text says of its stereo."""

    sketch: Sketch
    tags: dict[int, str]  # such as "@@" or "@OH12"
    written: list[list[int]]  # each atom's neighbours, with HYDROGEN where a hydrogen would go
    closures: list[int]  # how many ring bonds each atom opens or closes
    slopes: dict[int, int]  # by bond: 1 if it rises from source to target, -1 if it falls


def parse_smiles(text: str) -> Smiles:
    return _Parser(text).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.smiles = Smiles(Sketch(), {}, [], [], {})
        self.place = 0
        self.lower_case: set[int] = set()
        self.unwritten: list[int] = []  # the bonds that have no symbol, or only a slope
        self.rings: dict[int, tuple[int, int, str]] = {}  # atom, place among its neighbours, bond

    def parse(self) -> Smiles:
        branches: list[int] = []
        last, bond, before, opens_branch = -1, "", ".", False
        for token in _TOKEN.finditer(self.text):
            self.place, text = token.start() + 1, token[0]
            kind = text if token.lastgroup == "other" else str(token.lastgroup)
            if kind != "atom" and before not in _FOLLOWS.get(kind, ()):
                raise self.fault(f"{text!a} is not allowed")
            if kind == "atom":
                last, bond = self.atom(text, last, bond), ""
            elif kind == "bond":
                # A backslash is often doubled by a program that has escaped it.
                bond, opens_branch = text.replace("\\\\", "\\"), before == "("
            elif kind == "ring":
                if bond and opens_branch:
                    raise self.fault("a branch starts with a ring bond")
                self.ring(int(text.strip("%()")), last, bond)
                bond = ""
            elif kind == "(":
                branches.append(last)
            elif kind == ")" and not branches:
                raise self.fault("a parenthesis closes no branch")
            else:
                last = branches.pop() if kind == ")" else -1
            before = kind
        if branches:
            raise self.fault("a parenthesis is still open")
        if before not in _FOLLOWS["end"]:
            raise self.fault("the text ends too soon")
        if self.rings:
            raise self.fault(f"unclosed ring {min(self.rings)}")
        if self.lower_case:
            self.find_aromatic_bonds()
        return self.smiles

    def fault(self, cause: str) -> InvalidInput:
        return InvalidInput(
            f"cannot read the SMILES {self.text[:80]!r}: {cause} near character {self.place}"
        )

    def atom(self, token: str, last: int, bond: str) -> int:
        try:
            atom, lower_case, tag = _atom(token)
        except ValueError as error:
            self.place += 1
            raise self.fault(str(error)) from None
        sketch, tags, written, closures, _ = self.smiles
        v = sketch.add_atom(atom, implicit=token[0] != "[")
        written.append([HYDROGEN] if last < 0 else [last, HYDROGEN])
        closures.append(0)
        if lower_case:
            self.lower_case.add(v)
        if tag:
            tags[v] = tag
        if last >= 0:
            written[last].append(v)
            self.bond(last, v, bond)
        return v

    def ring(self, number: int, atom: int, symbol: str) -> None:
        sketch, _, written, closures, _ = self.smiles
        closures[atom] += 1
        if number not in self.rings:
            self.rings[number] = atom, len(written[atom]), symbol
            written[atom].append(atom)  # until the ring closes
            return
        opener, place, first = self.rings.pop(number)
        written[opener][place] = atom
        written[atom].append(opener)
        if first and symbol and symbol != _BACKWARDS.get(first, first):
            if first in _SLOPES and symbol in _SLOPES:
                sketch.warnings.append(
                    f"the bond directions of ring bond {number} conflict, and are ignored"
                )
                first = symbol = ""
            elif first == "-" and symbol in _SLOPES:
                first = ""
            elif not (symbol == "-" and first in _SLOPES):
                raise self.fault(f"the two ends of ring bond {number} disagree")
        self.bond(*((opener, atom, first) if first else (atom, opener, symbol)))

    def bond(self, source: int, target: int, symbol: str) -> None:
        sketch = self.smiles.sketch
        if symbol == "<-":
            source, target, symbol = target, source, "->"
        try:
            bond = sketch.add_bond(source, target, _KINDS.get(symbol, SINGLE))
        except InvalidInput as error:
            raise self.fault(str(error)) from None
        if symbol not in _KINDS:
            self.unwritten.append(bond)
        if symbol in _SLOPES:
            self.smiles.slopes[bond] = _SLOPES[symbol]

    def find_aromatic_bonds(self) -> None:
        """They are the unwritten ring bonds between lower-case atoms, or from one to a `*`."""
        table = self.smiles.sketch.table
        in_rings = ring_bonds(table)
        for bond in in_rings.intersection(self.unwritten):
            ends = {table.sources[bond], table.targets[bond]}
            others = ends - self.lower_case
            if len(others) < 2 and all(table.atoms[v].element == "*" for v in others):
                table.bonds[bond] = AROMATIC
        if stranded := [v for v in self.lower_case if self.is_stranded(v, in_rings)]:
            raise no_kekule_structure(stranded)

    def is_stranded(self, v: int, in_rings: set[int]) -> bool:
        """Whether a lower-case atom is in no ring, or wants a double bond and cannot have one."""
        table = self.smiles.sketch.table
        bonds, (element, _, charge, _) = table.neighbours[v].values(), table.atoms[v]
        if in_rings.isdisjoint(bonds):
            return True
        return table.has_only_single_bonds(v) and shortfall(element, charge, table.valence(v)) > 0


@lru_cache(maxsize=4096)
def _atom(token: str) -> tuple[Atom, bool, str]:
    """The atom, whether it is in lower case, and its tag. Raises ValueError with the cause."""
    if token[0] != "[":
        return Atom(token.capitalize()), token.islower(), ""
    match = _BRACKET.fullmatch(token)
    symbol = match["symbol"] if match else ""
    if symbol.startswith("#") and int(symbol[1:]) < len(SYMBOLS):
        symbol = SYMBOLS[int(symbol[1:])]
    if not match or symbol.capitalize() not in NUMBERS:
        raise ValueError(f"{token[:20]!a} is no atom")
    isotope, hydrogens, charge = match["isotope"], match["hydrogens"], match["charge"]
    if len(isotope) > 4 or len(hydrogens or "") > 3 or len(charge or "") > 3:
        raise ValueError("the isotope, hydrogen count or charge is too large")
    atom = Atom(
        symbol.capitalize(),
        int(hydrogens[1:] or 1) if hydrogens else 0,
        int(charge if charge[-1].isdigit() else f"{charge[0]}{len(charge)}") if charge else 0,
        int(isotope or 0),
    )
    return atom, symbol.islower(), match["tag"] or ""
