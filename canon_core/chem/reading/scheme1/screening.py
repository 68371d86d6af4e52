"""What a key cannot represent is refused here, or named in a warning."""

import re
from typing import Any

from canon_core.chem.toolkit import Chem, bonds_of
from canon_core.errors import Unsupported

_DISPLAY_ONLY = frozenset({"SUP", "MUL"})  # abbreviations, whose atoms are all in the table
_R_GROUP = re.compile(r"_?R#?(\d{0,3})|\*|star_e|_AP\d*")
# Parts of a CXSMILES extension that RDKit skips although they change the meaning.
_SKIPPED = re.compile(r"[|,](r|RG|LOG|THB|TLB|TEB)(?=[:,|])")


def screen(mol: Any, extension: str = "") -> list[str]:
    """The warnings for `mol`. Raises Unsupported where a key would stand for something else."""
    warnings = _screen_extension(extension) + _screen_substance_groups(mol)
    if mol.HasProp("_molLinkNodes"):
        raise Unsupported("a link node stands for a range of molecules, which has no key")
    for bond in bonds_of(mol):
        if bond.HasQuery() and bond.GetBondType() != Chem.BondType.ZERO:
            raise Unsupported(f"{bond_name(bond)} is a query bond, which has no key")
        if bond.HasProp("_MolFileBondEndPts"):
            raise Unsupported(f"{bond_name(bond)} has a variable or multi-centre attachment")
    for atom in map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())):
        warnings += _screen_atom(atom)
    return warnings


def bond_name(bond: Any) -> str:
    return f"the bond from atom {bond.GetBeginAtomIdx()} to atom {bond.GetEndAtomIdx()}"


def _screen_extension(extension: str) -> list[str]:
    fields = set(_SKIPPED.findall(extension))
    if fields & {"RG", "LOG"}:
        raise Unsupported("R-group definitions stand for many molecules, which have no key")
    return [
        f"the CXSMILES field {field!r} is ignored"
        + (": stereo is read as absolute unless it is in a & or o group" if field == "r" else "")
        for field in sorted(fields)
    ]


def _screen_substance_groups(mol: Any) -> list[str]:
    warnings = []
    for group in Chem.GetMolSubstanceGroups(mol):
        kind = group.GetProp("TYPE")
        if kind == "DAT":
            field = group.GetProp("FIELDNAME") if group.HasProp("FIELDNAME") else ""
            warnings.append(f"the data S-group {field[:40]!r} is not part of the key")
        elif kind not in _DISPLAY_ONLY:
            raise Unsupported(f"a polymer or mixture S-group ({kind[:10]}) has no key")
    return warnings


def _screen_atom(atom: Any) -> list[str]:
    v = atom.GetIdx()
    labels = [atom.GetProp(name) for name in ("molFileAlias", "atomLabel") if atom.HasProp(name)]
    if atom.GetAtomicNum() == 0:
        return [_screen_dummy(atom, labels)]
    if atom.HasQuery():
        raise Unsupported(f"atom {v} is a query atom ({atom.GetSmarts()[:40]}), which has no key")
    warnings = [f"the label {label[:40]!r} on atom {v} is not part of the key" for label in labels]
    if atom.HasProp("molAttachPoint"):
        warnings.append(f"the attachment point on atom {v} is not part of the key")
    return warnings


def _screen_dummy(atom: Any, labels: list[str]) -> str:
    """Accept `*` and R groups, whose number counts as an isotope does."""
    v = atom.GetIdx()
    if atom.HasQuery() and atom.DescribeQuery().strip() != "AtomNull":
        raise Unsupported(f"atom {v} is a query atom ({atom.GetSmarts()[:40]}), which has no key")
    for label in [*labels, atom.GetSymbol()]:
        match = _R_GROUP.fullmatch(label)
        if not match:
            raise Unsupported(f"atom {v} is only a label, {label[:40]!r}: draw its atoms")
        if match[1] and not atom.GetIsotope():
            atom.SetIsotope(int(match[1]))
    return f"atom {v} is an attachment point (*), so this is a fragment"
