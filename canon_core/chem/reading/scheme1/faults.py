"""Warnings for the inputs that scheme m1 is known to misread. Their keys stay as they are."""

import re
from collections.abc import Collection

from canon_core.chem.elements import NON_METALS
from canon_core.chem.reading.geometry import Drawing, is_solid
from canon_core.chem.reading.scheme2.axes import can_be_axis, locked_biaryls
from canon_core.chem.reading.scheme2.drawn_marks import may_have_isomers
from canon_core.chem.table import AXIS, Mark

_LOOSE_LINE = re.compile(
    r"^M  (CHG|ISO|RAD)(?![ 0-9]{2}[0-9](?: [ 0-9]{2}[0-9][-+ 0-9]{3}[0-9])*\s*$)", re.MULTILINE
)
_RADICAL_CODE = re.compile(r"^(?:[- 0-9]{5}\.[0-9]{4}){3} .{5}  4", re.MULTILINE)


def in_molfile(block: str) -> list[str]:
    warnings = []
    if loose := _LOOSE_LINE.search(block):
        warnings.append(
            f'the line "M  {loose[1]}" is out of its columns and may be misread; scheme 2 reads it'
        )
    if "M  RAD" not in block and "M  CHG" not in block and _RADICAL_CODE.search(block):
        warnings.append("a radical in the atom block is ignored; scheme 2 reads it")
    return warnings


def in_drawing(
    drawing: Drawing, solid: bool, marks: list[Mark], tagged: Collection[int]
) -> list[str]:
    """`solid` is how scheme m1 takes the drawing, and the `tagged` atoms have a warning already."""
    table, warnings = drawing.table, []
    if solid and drawing.wedges and not is_solid(drawing):
        warnings.append(
            "a stray z coordinate makes this flat drawing 3D, so its wedges are ignored; "
            "scheme 2 reads them"
        )
    axes = [m for m in marks if m.kind == AXIS and m.atoms[1] in table.neighbours[m.atoms[0]]]
    warnings += [
        f"RDKit sees an axis between atoms {u} and {v}; scheme 2 does not"
        for u, v in (mark.atoms for mark in axes)
        if not can_be_axis(table, u, v)
    ]
    tips = {table.sources[bond] for bond in drawing.wedges}
    warnings += [
        f"the twist between atoms {u} and {v} is not part of the key; scheme 2 counts it"
        for u, v in (locked_biaryls(table) if solid or tips else ())
        if (solid or u in tips or v in tips) and all({u, v} != set(mark.atoms) for mark in axes)
    ]
    return warnings + [
        f"the arrangement of the ligands of atom {v} ({atom.element}) is not part of the key; "
        "scheme 2 reads it from 3D coordinates, wedges or a SMILES tag"
        for v, atom in enumerate(table.atoms)
        if atom.element not in NON_METALS
        and v not in tagged
        and may_have_isomers(table, v, not solid)
    ]
