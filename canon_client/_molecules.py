"""Molecules as text that reads back as the same molecule, stereo and stereo groups included."""

import re
import sys
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from canon_core import CanonError, InvalidInput, Molecule, Unsupported, canonize
from canon_core.chem.reading.source import MOLFILE, SMILES, split_smiles_line
from canon_core.schemes import SCHEMES

_CHECKING_SECONDS = 10
_PLACES = range(sys.maxsize)  # an atom's id is its place in the text that it was read from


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
    meant, read = partial(Molecule.from_rdkit, molecule), partial(Molecule.from_smiles, smiles.data)
    return smiles if _outcome(meant) == _outcome(read) else write_molecule(meant())


def write_molecule(molecule: Molecule) -> Written:
    """The text that it was read from, if there is one, and otherwise a new molfile."""
    source = molecule._source
    if source.format == SMILES:
        return Written("smiles", " ".join(split_smiles_line(source.data)[:2]).strip(), _PLACES)
    if source.format == MOLFILE:
        return Written("sdf", "".join(source.data.partition("\nM  END")[:2]) + "\n", _PLACES)
    drawing = molecule.with_variant(None)
    block = drawing.to_molblock()
    for scheme in SCHEMES:
        read = partial(Molecule.from_molblock, block, scheme=scheme)
        if _outcome(read, scheme) != _outcome(lambda: drawing, scheme):
            raise Unsupported(
                "this molecule cannot be written out without changing it: "
                "send the text it came from"
            )
    return Written("sdf", block, [id for id, _ in drawing.to_graph(scheme=drawing._scheme).nodes()])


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


def _outcome(read: Callable[[], Molecule], scheme: int = 1) -> str | type[CanonError]:
    """What is refused either way is left for the server to refuse."""
    try:
        return canonize(read(), scheme=scheme, timeout=_CHECKING_SECONDS).key
    except InvalidInput as error:
        return type(error)
