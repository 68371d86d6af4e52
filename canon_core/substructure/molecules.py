"""Substructures of molecules, by RDKit's pattern fingerprint and matcher."""

import re
from collections.abc import Hashable
from typing import Any

import rdkit.DataStructs

from canon_core.chem import Molecule
from canon_core.chem.toolkit import Chem, complaints, quietly
from canon_core.chem.writing.building import build, presentable
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.levels import Structure
from canon_core.substructure.forms import MOLECULE, SCREEN_BITS, SearchForm

_bit_vectors: Any = rdkit.DataStructs

# Stereo counts where the query shows it, and a racemate holds both of its enantiomers.
_RULES = Chem.SubstructMatchParameters()
_RULES.useChirality = _RULES.useEnhancedStereo = True


def molecule_form(molecule: Molecule) -> SearchForm:
    mol = _perceived(molecule)
    return SearchForm(_screen(mol), MOLECULE + mol.ToBinary())


class MoleculeQuery:
    """The matcher cannot be stopped within one molecule, so run it where it can be killed."""

    def __init__(self, query: Molecule | str) -> None:
        self._mol = (
            _from_smarts(query) if isinstance(query, str) else _with_wildcards(_perceived(query))
        )

    def screen(self) -> bytes:
        return _screen(self._mol)

    def is_in(self, packed: bytes, deadline: Deadline) -> bool:
        deadline.check()
        if not packed.startswith(MOLECULE):
            return False
        return bool(Chem.Mol(packed[1:]).HasSubstructMatch(self._mol, _RULES))

    def locate(self, structure: Structure, deadline: Deadline) -> list[Hashable]:
        deadline.check()
        if not isinstance(structure, Molecule):
            return []
        ids, atoms = (
            structure._table.ids,
            _perceived(structure).GetSubstructMatch(self._mol, _RULES),
        )
        return [ids[atom] for atom in atoms if atom < len(ids)]  # any others are plain hydrogens


def _perceived(molecule: Molecule) -> Any:
    """The atoms in the table's order, with RDKit's own rings and aromaticity."""
    mol = quietly(build, presentable(molecule._table, molecule._scheme))
    Chem.SetAromaticity(mol)
    return mol


def _screen(mol: Any) -> bytes:
    return bytes(_bit_vectors.BitVectToBinaryText(Chem.PatternFingerprint(mol, SCREEN_BITS)))


def _from_smarts(smarts: str) -> Any:
    """A hydrogen that is written as an atom becomes a count, as it is in the stored molecules."""
    text = smarts.strip()
    if stray := re.search(r"[^!-~]", text):  # RDKit would read no further
        raise InvalidInput(f"SMARTS, character {stray.start() + 1}: {stray[0]!a} is not allowed")
    mol = quietly(Chem.MolFromSmarts, text)
    if mol is None or not mol.GetNumAtoms():
        faults = complaints(Chem.MolFromSmarts, text)
        place = re.search(r"around position (\d+)", " ".join(faults))
        near = f" near character {place[1]}" if place else ""
        raise InvalidInput(f"cannot read the SMARTS {text[:80]!r}{near}")
    return quietly(Chem.MergeQueryHs, mol)


def _with_wildcards(mol: Any) -> Any:
    """`*` in a query stands for any atom, where RDKit would match only another `*`."""
    if mol.GetNumHeavyAtoms() == mol.GetNumAtoms():
        return mol
    options = Chem.AdjustQueryParameters.NoAdjustments()
    options.makeDummiesQueries = True
    return Chem.AdjustQueryProperties(mol, options)
