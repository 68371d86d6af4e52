"""A molecule's standard InChI, for talking to other databases. It never decides identity."""

from dataclasses import replace
from typing import NamedTuple

from canon_core.chem.molecule import Molecule
from canon_core.chem.table import COORDINATION


class Inchi(NamedTuple):
    text: str
    key: str


def inchi_of(molecule: Molecule) -> Inchi | None:
    """None for a molecule that has none, such as one with a `*` or over a thousand atoms.

    An InChI cannot say "racemic" or "one of the two", so a mark in such a group is left undefined.
    """
    from canon_core.chem.toolkit import Chem, quietly
    from canon_core.chem.writing.building import build, presentable

    table = molecule._table
    marks = [mark for mark in table.marks if not mark.group and mark.kind not in COORDINATION]
    mol = quietly(build, presentable(replace(table, marks=marks), molecule._scheme))
    try:
        text = quietly(Chem.rdinchi.MolToInchi, mol, "")[0]
    except (ValueError, RuntimeError):
        return None
    return Inchi(text, Chem.InchiToInchiKey(text)) if text else None
