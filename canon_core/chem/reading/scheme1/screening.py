"""What a key cannot represent is refused here, or named in a warning."""

import re
from typing import Any

from canon_core.chem.reading.rdkit_objects import (
    is_attachment_point,
    labels_of,
    refuse_query_atom,
    refuse_query_bonds,
)
from canon_core.chem.reading.scheme2.annotations import QUALIFIES
from canon_core.chem.toolkit import Chem
from canon_core.errors import Unsupported

_DISPLAY_ONLY = frozenset({"SUP", "MUL"})  # abbreviations, whose atoms are all in the table
_R_GROUP = re.compile(r"_?R#?(\d{0,3})|\*|star_e|_AP\d*")
# Parts of a CXSMILES extension that RDKit skips although they change the meaning.
_SKIPPED = re.compile(r"[|,](r|RG|LOG|THB|TLB|TEB)(?=[:,|])")
_RELATIVE = ": stereo is read as absolute unless it is in a & or o group; scheme 2 reads a racemate"
_CHECKED = "; scheme 2 refuses a label that stands for other atoms"
_REFUSED = "; scheme 2 refuses it"
_REFUSED_UNLESS_DRAWN = f"{_REFUSED}, unless it only repeats a mark"


def screen(mol: Any, extension: str = "") -> list[str]:
    """The warnings for `mol`. Raises Unsupported where a key would stand for something else."""
    warnings = _screen_extension(extension) + _screen_substance_groups(mol)
    refuse_query_bonds(mol)
    for atom in map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())):
        warnings += _screen_atom(atom)
    return warnings


def _screen_extension(extension: str) -> list[str]:
    fields = set(_SKIPPED.findall(extension))
    if fields & {"RG", "LOG"}:
        raise Unsupported("R-group definitions stand for many molecules, which have no key")
    return [
        f"the CXSMILES field {field!r} is ignored" + (_RELATIVE if field == "r" else "")
        for field in sorted(fields)
    ]


def _screen_substance_groups(mol: Any) -> list[str]:
    warnings = []
    for group in Chem.GetMolSubstanceGroups(mol):
        kind = group.GetProp("TYPE")
        if kind == "DAT":
            field = group.GetProp("FIELDNAME") if group.HasProp("FIELDNAME") else ""
            text = "\n".join([field, *group.GetPropsAsDict().get("DATAFIELDS", ())])
            advice = _REFUSED_UNLESS_DRAWN if QUALIFIES.search(text.replace("_", " ")) else ""
            warnings.append(f"the data S-group {field[:40]!r} is not part of the key{advice}")
        elif kind not in _DISPLAY_ONLY:
            raise Unsupported(f"a polymer or mixture S-group ({kind[:10]}) has no key")
    return warnings


def _screen_atom(atom: Any) -> list[str]:
    v = atom.GetIdx()
    refuse_query_atom(atom)
    labels = labels_of(atom)
    if atom.GetAtomicNum() == 0:
        return [_screen_dummy(atom, labels)]
    warnings = [
        f"the label {label[:40]!r} on atom {v} is not part of the key"
        + ("" if label.isdigit() or label == atom.GetSymbol() else _CHECKED)
        for label in labels
    ]
    if is_attachment_point(atom):
        warnings.append(f"the attachment point on atom {v} is not part of the key{_REFUSED}")
    return warnings


def _screen_dummy(atom: Any, labels: list[str]) -> str:
    """Accept `*` and R groups, whose number counts as an isotope does."""
    v = atom.GetIdx()
    for label in [*labels, atom.GetSymbol()]:
        match = _R_GROUP.fullmatch(label)
        if not match:
            raise Unsupported(f"atom {v} is only a label, {label[:40]!r}: draw its atoms")
        if match[1] and not atom.GetIsotope():
            atom.SetIsotope(int(match[1]))
    return f"atom {v} is an attachment point (*), so this is a fragment"
