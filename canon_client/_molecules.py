"""Molecules as text that reads back as the same molecule, stereo and stereo groups included."""

import re
import sys
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from canon_core import CanonError, InvalidInput, Molecule, Unsupported, canonize
from canon_core.chem.reading.source import MOLFILE, RDKIT, SMILES, split_smiles_line
from canon_core.schemes import SCHEMES

_CHECKING_SECONDS = 10
_PLACES = range(sys.maxsize)  # an atom's id is its place in the text that it was read from

_Reader = Callable[..., Molecule]  # takes the keyword `scheme`


class Written(NamedTuple):
    """`ids[i]` is the caller's id of the atom that comes at place `i` in `data`."""

    format: str
    data: str
    ids: Sequence[Hashable]


def write_rdkit(molecule: Any) -> Written:
    """CXSMILES where that is faithful, and otherwise a molfile.

    SMILES shares one slash between conjugated double bonds, so it cannot say all that RDKit holds.
    """
    smiles = _smiles(molecule)
    meant = partial(Molecule.from_rdkit, molecule)
    faithful = _reads_as(partial(Molecule.from_smiles, smiles.data), meant)
    return smiles if faithful else _molfile(meant)


def write_molecule(molecule: Molecule) -> Written:
    """The text that it was read from, if there is one, and otherwise a new text."""
    source = molecule._source
    if source.format == SMILES:
        return Written("smiles", " ".join(split_smiles_line(source.data)[:2]).strip(), _PLACES)
    if source.format == MOLFILE:
        return Written("sdf", "".join(source.data.partition("\nM  END")[:2]) + "\n", _PLACES)
    if source.format == RDKIT:
        return write_rdkit(source.data.copy())
    return _molfile(partial(Molecule.from_pubchem_xml, source.data))


def _molfile(meant: _Reader) -> Written:
    for scheme in SCHEMES:
        with suppress(InvalidInput):
            molecule = meant(scheme=scheme)
            block = molecule.to_molblock()
            if _reads_as(partial(Molecule.from_molblock, block), meant):
                return Written("sdf", block, list(molecule._table.ids))
    for scheme in SCHEMES:
        meant(scheme=scheme)  # a scheme that refuses the molecule names the cause
    raise Unsupported(
        "this molecule cannot be written out without changing it: send the text it came from"
    )


def _smiles(molecule: Any) -> Written:
    """With no clean-up that could drop a mark, and no aromatic atoms that could be misread."""
    from rdkit import Chem, rdBase

    toolkit: Any = Chem
    copy = toolkit.Mol(molecule)
    options = toolkit.SmilesWriteParams()
    options.canonical = options.cleanStereo = False
    fields = toolkit.CXSmilesFields
    extensions = fields.CX_ALL_BUT_COORDS & ~(fields.CX_BOND_CFG | fields.CX_ATOM_PROPS)
    with rdBase.BlockLogs():
        try:
            copy.UpdatePropertyCache(strict=False)
            with suppress(toolkit.KekulizeException):  # the server says so, for this record alone
                kekule = toolkit.Mol(copy)
                toolkit.Kekulize(kekule, clearAromaticFlags=True)
                copy = kekule
            smiles = toolkit.MolToCXSmiles(copy, options, extensions)
            toolkit.MolToSmiles(copy, options)  # only this one always notes the order it wrote
        except (RuntimeError, ValueError) as error:
            raise InvalidInput(f"RDKit cannot write this molecule: {error}") from None
    order = copy.GetProp("_smilesAtomOutputOrder") if smiles else ""
    return Written("smiles", smiles, [int(index) for index in re.findall(r"\d+", order)])


def _reads_as(read: _Reader, meant: _Reader) -> bool:
    """In every scheme, since a collection answers in its own."""
    return all(_outcome(read, scheme) == _outcome(meant, scheme) for scheme in SCHEMES)


def _outcome(read: _Reader, scheme: int) -> str | type[CanonError]:
    """What is refused either way is left for the server to refuse."""
    try:
        return canonize(read(scheme=scheme), scheme=scheme, timeout=_CHECKING_SECONDS).key
    except InvalidInput as error:
        return type(error)
