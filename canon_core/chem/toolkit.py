"""Calling RDKit without its log reaching stderr."""

import re
from collections.abc import Callable
from threading import RLock
from typing import Any, TypeVar

import rdkit.Chem
import rdkit.rdBase

from canon_core.errors import InvalidInput

# RDKit's generated stubs are too inexact to check against.
Chem: Any = rdkit.Chem
_base: Any = rdkit.rdBase

_T = TypeVar("_T")
_LOG_LOCK = RLock()  # the log's switches belong to the process, so threads take turns
_MANY_BONDS = 2000
_NOISE = re.compile(r"^\[[\d:]+\] *(ERROR: *|SMILES Parse Error: *)*")


class KeptMol:
    """A private copy of a user's RDKit molecule, which keeps its properties when it is pickled."""

    def __init__(self, molecule: Any) -> None:
        if not isinstance(molecule, Chem.Mol):
            raise InvalidInput(f"expected an RDKit molecule, not {type(molecule).__name__}")
        self._mol = Chem.Mol(molecule)

    def copy(self) -> Any:
        return Chem.Mol(self._mol)

    def __getstate__(self) -> bytes:
        return bytes(self._mol.ToBinary(Chem.PropertyPickleOptions.AllProps))

    def __setstate__(self, state: bytes) -> None:
        self._mol = Chem.Mol(state)


def quietly(function: Callable[..., _T], *arguments: Any) -> _T:
    with _LOG_LOCK, _base.BlockLogs():
        return function(*arguments)


def bonds_of(mol: Any) -> list[Any]:
    """The bonds in order. RDKit finds one by counting from the first, so many are got by atom."""
    count = mol.GetNumBonds()
    if count < _MANY_BONDS:
        return list(map(mol.GetBondWithIdx, range(count)))
    found = {bond.GetIdx(): bond for atom in mol.GetAtoms() for bond in atom.GetBonds()}
    return [found[index] for index in range(count)]


def complaints(function: Callable[..., object], *arguments: Any) -> list[str]:
    """The errors that RDKit logs while `function` runs."""
    with _LOG_LOCK, _base.BlockLogs(), _base.CaptureErrorLog() as log:
        function(*arguments)
        try:
            lines = log.messages.splitlines()
        except UnicodeDecodeError:  # it quotes the input, cut in the middle of a character
            return []
    return [text for line in lines if (text := _NOISE.sub("", line).strip())]
