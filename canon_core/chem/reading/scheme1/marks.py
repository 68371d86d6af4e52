"""The marks of an RDKit molecule and of a molfile in scheme m1, where RDKit finds the axes."""

from typing import Any

from canon_core.chem.reading import geometry
from canon_core.chem.reading.geometry import DOWN, EITHER, UP, Drawing
from canon_core.chem.reading.groups import grouped
from canon_core.chem.reading.rdkit_objects import (
    Parsed,
    axes,
    centres,
    double_bonds,
    other_shapes,
    stereo_groups,
)
from canon_core.chem.reading.scheme1 import faults
from canon_core.chem.table import Mark

_DRAWN = {
    "_MolFileBondStereo": {1: UP, 6: DOWN, 3: EITHER, 4: EITHER},
    "_MolFileBondCfg": {1: UP, 3: DOWN, 2: EITHER},
}


def from_rdkit(source: Parsed) -> list[Mark]:
    planes = double_bonds(source, use_slopes=not source.mol.HasProp("_StereochemDone"))
    return with_groups(source, centres(source) + planes + axes(source))


def from_molfile(source: Parsed) -> list[Mark]:
    conformer = source.mol.GetConformer()
    points = conformer.GetPositions().tolist()
    wedges = {i: way for i, bond in enumerate(source.bonds) if (way := _style(bond)) is not None}
    drawing = Drawing(source.table, points, wedges, source.warnings)
    if any(map(any, points)):
        solid = conformer.Is3D() and len({z for _, _, z in points}) > 1
        marks = axes(source)
        tagged = other_shapes(source)
        source.warnings.extend(faults.in_drawing(drawing, solid, marks, tagged))
        taken = {*tagged, *geometry.flat_nitrogens(source.table, marks)}
        marks += [m for m in geometry.centres(drawing, solid) if m.atoms[0] not in taken]
        marks += geometry.runs(drawing, solid)
    else:
        atoms = (atom for atom in source.mol.GetAtoms() if atom.HasProp("molParity"))
        parities = {atom.GetIdx(): atom.GetIntProp("molParity") for atom in atoms}
        marks, solid = geometry.parity_marks(source.table, parities), False
    if not solid:
        geometry.report_unread_wedges(drawing, marks)
    return with_groups(source, marks)


def with_groups(source: Parsed, marks: list[Mark]) -> list[Mark]:
    groups = {number: atoms for number, atoms in stereo_groups(source.mol).items() if number}
    return grouped(source.table, marks, groups, source.warnings)


def _style(bond: Any) -> int | None:
    for name, styles in _DRAWN.items():
        if bond.HasProp(name):
            return styles.get(bond.GetIntProp(name))
    return None
