"""An InChI to an RDKit molecule, refused unless that molecule has the same InChI again."""

import re
from typing import Any

from canon_core.chem.elements import NON_METALS
from canon_core.chem.toolkit import Chem, quietly
from canon_core.errors import InvalidInput, Unsupported

_OPTIONS = {"/f": "/FixedH", "/r": "/RecMet"}  # the options that write these layers


def read_inchi(inchi: str) -> tuple[Any, tuple[str, ...]]:
    """The molecule, and warnings about what an InChI does not say."""
    if not (inchi.isascii() and inchi.isprintable()):
        raise InvalidInput("an InChI holds only printable ASCII characters")
    if re.search(r"/s[23]|/z", inchi):
        raise Unsupported("an InChI with relative or racemic stereo, or of a polymer, is not read")
    mol = quietly(_molecule, inchi)
    warnings = []
    if ("(H" in inchi or "/p" in inchi) and "/f" not in inchi:
        warnings.append(
            "the InChI leaves open where its mobile hydrogens are, so one tautomer was chosen; "
            "compare at level tautomer"
        )
    elements = {atom.GetAtomicNum() for atom in mol.GetAtoms()}
    if "." in inchi.split("/")[1] and "/r" not in inchi and not elements <= NON_METALS:
        warnings.append("an InChI has no bonds to metals, so the metal is a component by itself")
    return mol, tuple(warnings)


def _molecule(inchi: str) -> Any:
    if not Chem.inchi.INCHI_AVAILABLE:
        raise Unsupported("this build of RDKit cannot read InChI")
    try:
        mol = Chem.rdinchi.InchiToMol(inchi, True, True)[0]
    except (ValueError, RuntimeError):
        mol = None
    if mol is None or not mol.GetNumAtoms():
        raise InvalidInput(f"cannot read the InChI {inchi[:80]!r}")
    options = " ".join(option for layer, option in _OPTIONS.items() if layer in inchi)
    again = Chem.rdinchi.MolToInchi(mol, options)[0]
    if again.partition("/")[2] != inchi.partition("/")[2]:
        raise Unsupported(
            f"the InChI {inchi[:80]!r} gives a molecule that has another InChI, so it cannot be "
            "trusted: send a SMILES or a molfile"
        )
    return mol
