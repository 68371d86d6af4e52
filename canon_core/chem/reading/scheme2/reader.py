"""Any input to a connection table with its marks, by the rules of scheme m2.

The table is the Lewis structure that was drawn, with every mark that the input shows. Which of the
marks count is decided in `identity/skeleton.py`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from canon_core.chem.identity.hydrogens import with_counted_hydrogens
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.identity.skeleton import judged
from canon_core.chem.reading import pubchem
from canon_core.chem.reading.groups import grouped
from canon_core.chem.reading.scheme2.annotations import check_notes
from canon_core.chem.reading.scheme2.completion import complete
from canon_core.chem.reading.scheme2.cxsmiles import apply_extension
from canon_core.chem.reading.scheme2.drawn_marks import molfile_marks
from canon_core.chem.reading.scheme2.molfile import Lines
from canon_core.chem.reading.scheme2.sketch import Sketch
from canon_core.chem.reading.scheme2.smiles import parse_smiles
from canon_core.chem.reading.scheme2.smiles_marks import smiles_marks
from canon_core.chem.reading.scheme2.v2000 import read_v2000
from canon_core.chem.reading.scheme2.v3000 import read_v3000
from canon_core.chem.reading.source import (
    MOLFILE,
    PUBCHEM,
    RDKIT,
    SMILES,
    Reading,
    Source,
    mark_warnings,
    shortened,
    split_smiles_line,
)
from canon_core.chem.table import PLANE, Mark, Table
from canon_core.errors import Unsupported

# A sketch, and the function that finds its marks once its hydrogens and bond orders are known.
_Parsed = tuple[Sketch, Callable[[], list[Mark]]]


def read_by_own_rules(source: Source, chiral_flag: str) -> Reading:
    sketch, find_marks = _PARSERS[source.format](source.data)
    aromatic = complete(sketch)
    table, warnings = sketch.table, sketch.warnings
    marks = _without_chance_planes(table, find_marks(), aromatic)
    check_notes(sketch, marks)
    relative = sketch.relative or (chiral_flag == "relative" and not sketch.chiral_flag)
    table.marks = grouped(table, marks, sketch.groups, warnings, relative)
    table = with_counted_hydrogens(table)
    if table.marks:
        _, ignored, inside_out = judged(table)
        warnings += mark_warnings(table, ignored, inside_out)
    return Reading(table, sketch.name or None, shortened(warnings), sketch.smiles)


def _without_chance_planes(table: Table, marks: list[Mark], aromatic: set[int]) -> list[Mark]:
    """An aromatic bond that might as well have become single has no geometry."""
    bonds = [
        table.neighbours[m.atoms[0]].get(m.atoms[-1]) if m.kind == PLANE else None for m in marks
    ]
    if aromatic.isdisjoint(bonds):
        return marks
    by_chance = aromatic & delocalised_bonds(table)
    return [mark for mark, bond in zip(marks, bonds, strict=True) if bond not in by_chance]


def _smiles(line: str) -> _Parsed:
    text, extension, name = split_smiles_line(line)
    smiles = parse_smiles(text)
    smiles.sketch.name, smiles.sketch.smiles = name, f"{text} {extension}".strip()
    geometries = apply_extension(smiles, extension) if extension else {}
    return smiles.sketch, partial(smiles_marks, smiles, geometries)


def _molfile(text: str) -> _Parsed:
    lines = Lines(text)
    title, program, _, counts = (lines.take() for _ in range(4))
    sketch = Sketch(name=title.strip(), dimensions={"2D": 2, "3D": 3}.get(program[20:22].upper()))
    if "V3000" in counts.upper():
        read_v3000(sketch, lines)
    else:
        read_v2000(sketch, counts, lines)
    return sketch, partial(molfile_marks, sketch)


def _pubchem(element: Any) -> _Parsed:
    compound = pubchem.Compound(element)
    if unread := compound.unread_stereo():
        raise Unsupported(f"{unread[0]} cannot be read: send the compound as SMILES or a molfile")
    sketch = Sketch(compound.table(), compound.name)
    return sketch, partial(compound.marks, sketch.table)


def _rdkit(kept: Any) -> _Parsed:
    from canon_core.chem.reading.scheme2.rdkit_molecule import rdkit_marks, sketch_of

    sketch = sketch_of(mol := kept.copy())
    return sketch, partial(rdkit_marks, sketch, mol)


_PARSERS: dict[str, Callable[[Any], _Parsed]] = {
    SMILES: _smiles,
    MOLFILE: _molfile,
    PUBCHEM: _pubchem,
    RDKIT: _rdkit,
}
