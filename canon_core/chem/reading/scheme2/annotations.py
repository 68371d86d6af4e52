"""Labels and S-groups. Each is applied, or plainly leaves the molecule as it is, or is refused."""

import re
from dataclasses import dataclass, field

from canon_core.chem.reading.scheme2.sketch import Note, Sketch
from canon_core.chem.table import DATIVE, ZERO, Atom, Mark, counted
from canon_core.errors import InvalidInput, Unsupported

R_GROUP = re.compile(r"_?R#?([0-9]{0,3})|\*|star_e|_AP[0-9]*")
_QUERY_LABEL = re.compile(r"[AQXM]H?_[ep]")
_NUMBERING = re.compile(r"[(#]?[0-9]+[a-z]?'*\)?")
_ATOM_NAME = re.compile(r"([A-Z][a-z]?)\(?[0-9]+[a-z]?'*\)?")
_OTHER_NAMES = {"Me": Atom("C", 3), "D": Atom("H", isotope=2), "T": Atom("H", isotope=3)}
_RIGHT_ALIGNED = "^"  # as ChemDraw starts a label that ends at its atom
# Words by which a data S-group says that the compound is not simply the one drawn.
QUALIFIES = re.compile(
    r"stereo|chiral|racem|enantio|epimer|isomer|atrop|config|mixture|ratio\b|stoich|equiv|coeff"
    r"|multipl|isotop|charge|unknown|smarts|\b(?:rac|rel|abs|meso|cis|trans|syn|anti|endo|exo)\b"
    r"|\bsalts?\b|solvate|hydrate|counter.?ion|(?<![a-z])(?:HCl|HBr|TFA|H2O|peak|elut)"
    r"|^\(?(?:[RSEZ]{1,2}\*?|[R][/,]S|E[/,]Z|\+/?-|±|(?:or|and|&) ?[0-9]+)\)?$|^\([-+]\)$",
    re.IGNORECASE | re.MULTILINE,
)
# What drawing programs write beside a centre or a double bond that has a mark.
_DESCRIPTOR = re.compile(r"\(?(?:[RSEZrs]|RS|abs)\)?")


@dataclass
class SubstanceGroup:
    kind: str
    atoms: list[int] = field(default_factory=list)
    bonds: list[int] = field(default_factory=list)
    name: str = ""  # of a data field, or the label of an abbreviation
    data: str = ""


def apply_substance_group(sketch: Sketch, group: SubstanceGroup) -> None:
    """An abbreviation (SUP) and a repeat (MUL) have all their atoms in the table."""
    if group.kind == "DAT":
        _apply_data(sketch, group)
    elif group.kind not in ("SUP", "MUL"):
        raise Unsupported(f"a polymer or mixture S-group ({group.kind[:10]}) has no key")
    elif group.kind == "SUP" and len(group.atoms) == 1 and group.name:
        sketch.labels.append((group.atoms[0], group.name))


def _apply_data(sketch: Sketch, group: SubstanceGroup) -> None:
    """Marvin and RDKit keep some atoms' hydrogens and charges, and some bonds' kinds, as data."""
    if group.name == "MRV_IMPLICIT_H":
        count = _number(group, group.data.removeprefix("IMPL_H"))
        for v in group.atoms:
            sketch.set_hydrogens(v, count)
    elif group.name == "MRV_COORDINATE_BOND_TYPE":
        bond = _number(group, group.data, range(1, len(sketch.table.bonds) + 1)) - 1
        sketch.table.bonds[bond] = DATIVE
    elif group.name == "ZBO":
        for bond in group.bonds:
            sketch.table.bonds[bond] = ZERO
    elif group.name in ("HYD", "ZCH"):
        values = group.data.split(";")
        if len(values) != len(group.atoms):
            raise InvalidInput(f"the data S-group {group.name} needs a value for each of its atoms")
        for v, value in zip(group.atoms, values, strict=True):
            if group.name == "HYD":
                sketch.set_hydrogens(v, _number(group, value))
            else:
                sketch.change_atom(v, charge=_number(group, value, range(-15, 16)))
    else:
        what = f"the data S-group {group.name[:40]!r}"
        sketch.notes.append(Note(what, group.atoms, group.data, group.name))


def _number(group: SubstanceGroup, text: str, allowed: range = range(16)) -> int:
    if not (re.fullmatch(r"\s*[-+]?[0-9]{1,9}\s*", text) and int(text) in allowed):
        raise InvalidInput(f"the data S-group {group.name} has the bad value {text[:40]!r}")
    return int(text)


def check_notes(sketch: Sketch, marks: list[Mark]) -> None:
    """Free text is left out of the key, unless it says more of the structure than is drawn."""
    marked = {v for mark in marks for v in mark.atoms}
    for what, atoms, text, name in sketch.notes:
        is_drawn = atoms and marked.issuperset(atoms) and _DESCRIPTOR.fullmatch(text.strip())
        if not is_drawn and (found := QUALIFIES.search(f"{name}\n{text}".replace("_", " "))):
            raise Unsupported(
                f"{what} says {found[0]!r}, which may bear on identity: "
                "draw what it means, or give it as a variant"
            )
        sketch.warnings.append(f"{what} is not part of the key")


def check_labels(sketch: Sketch) -> None:
    """Refuse an atom that is shown as something else. An R group's number counts as an isotope."""
    table = sketch.table
    names = {v for v, label in sketch.labels if _is_atom_name(table.atoms[v], label)}
    all_named = 2 * len(names) > sum(atom.element != "H" for atom in table.atoms)
    for v, label in sketch.labels:
        atom = table.atoms[v]
        if atom.element == "*":
            if _QUERY_LABEL.fullmatch(label):
                raise Unsupported(f"atom {v} is a query atom ({label}), which has no key")
            if not (match := R_GROUP.fullmatch(label)):
                raise Unsupported(f"atom {v} is only a label, {label[:40]!r}: draw its atoms")
            if match[1] and not atom.isotope:
                sketch.change_atom(v, isotope=int(match[1]))
        elif _NUMBERING.fullmatch(label) or (
            # On a terminal atom, C12 may be dodecyl and N3 an azide.
            _is_atom_name(atom, label) and (all_named or len(table.neighbours[v]) > 1)
        ):
            sketch.warnings.append(f"the label {label[:40]!r} on atom {v} is not part of the key")
        elif not _spells(atom, label):
            raise Unsupported(
                f"atom {v} is {atom.element} but has the alias {label[:40]!r}: "
                "draw the atoms that the label stands for"
            )
    sketch.warnings.extend(
        f"atom {v} is an attachment point (*), so this is a fragment"
        for v, atom in enumerate(table.atoms)
        if atom.element == "*"
    )


def _is_atom_name(atom: Atom, label: str) -> bool:
    """Such as C12 or O3'."""
    match = _ATOM_NAME.fullmatch(label)
    return match is not None and match[1] == atom.element


def _spells(atom: Atom, label: str) -> bool:
    """Whether the label is the atom's own symbol, with or without what else is true of it."""
    element, hydrogens, charge, isotope = atom
    sign, count = "+" if charge > 0 else "-", counted("H", hydrogens)
    symbols = {element, f"{isotope or ''}{element}"}
    bodies = {text for symbol in symbols for text in (symbol, symbol + count, count + symbol)}
    endings = {"", counted(sign, abs(charge)), counted(sign, abs(charge))[::-1]}
    return _OTHER_NAMES.get(label) == atom or any(
        label.removeprefix(_RIGHT_ALIGNED) == body + ending for body in bodies for ending in endings
    )
