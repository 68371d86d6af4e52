"""2D coordinates that show a molecule's marks, and no others."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from rdkit.Chem import rdCoordGen, rdDepictor
from rdkit.Geometry import Point2D

from canon_core.chem.identity.scheme1.stability import resonance_objection
from canon_core.chem.identity.skeleton import hidden_double_bonds
from canon_core.chem.identity.stability import double_bond_runs, objection
from canon_core.chem.reading.geometry import DOWN, UP, measure
from canon_core.chem.reading.stated import along
from canon_core.chem.reading.vectors import Vector
from canon_core.chem.rings import components
from canon_core.chem.table import AXIS, DATIVE, PLANE, SINGLE, Mark, Table
from canon_core.chem.toolkit import Chem
from canon_core.chem.writing.building import build
from canon_core.chem.writing.complexes import draw_shapes, shapes_of

Placer = Callable[[Any], object]  # gives an RDKit molecule its coordinates

_LARGEST_FOR_COORDGEN = 300  # atoms; it is slow, but draws trans bonds in large rings
_WITH_TEMPLATES = partial(rdDepictor.Compute2DCoords, useRingTemplates=True)


def placers(table: Table) -> list[Placer]:
    """Ways to place the atoms, best first. In a cage, one may hide a mark that another shows."""
    slow = [rdCoordGen.AddCoords] if len(table.atoms) <= _LARGEST_FOR_COORDGEN else []
    return [_WITH_TEMPLATES, *slow, rdDepictor.Compute2DCoords]


def pinning(points: Mapping[int, Vector]) -> Placer:
    """A way to place the atoms that leaves some of them at given points."""
    fixed = {v: Point2D(x, y) for v, (x, y, *_) in points.items()}
    return partial(_WITH_TEMPLATES, canonOrient=False, coordMap=fixed)


def laid_out(table: Table, place: Placer = _WITH_TEMPLATES) -> Any:
    """The RDKit molecule of a presentable table, with coordinates and crossed bonds."""
    runs = {(run[0], run[-1]): run for run in double_bond_runs(table)}
    marks = {(min(m.atoms), max(m.atoms)): m for m in table.marks if len(m.atoms) == 2}
    for ends, allene in marks.items():
        if ends in runs and allene.kind == AXIS:
            _turn_outwards(table, allene.atoms[0], allene.ligands[:2])
    for shape in shapes_of(table):
        _turn_outwards(table, shape.atoms[0], shape.ligands)
    mol = build(table)
    planes = [mark for mark in table.marks if mark.kind == PLANE]
    place(mol)
    if shapes_of(table):
        draw_shapes(mol, table)
    if not _show_planes(mol, table, planes) and len(table.atoms) <= _LARGEST_FOR_COORDGEN:
        rdCoordGen.AddCoords(mol)
        _show_planes(mol, table, planes)
    points = mol.GetConformer().GetPositions().tolist()
    for ends, run in runs.items():
        mark = marks.get(ends)
        if len(run) % 2:
            if mark:
                _wedge_allene(mol, table, points, mark)
        elif measure(table, points, mark) <= 0 if mark else _could_count(table, run):
            bond = mol.GetBondBetweenAtoms(*run[:2])
            bond.SetStereo(Chem.BondStereo.STEREOANY)
            bond.SetBondDir(Chem.BondDir.EITHERDOUBLE)
    return mol


def blur_hidden_double_bonds(mol: Any, table: Table) -> None:
    """Draw a wavy bond beside each unmarked single bond that scheme m2 would read as E or Z."""
    marked = {v for mark in table.marks for v in mark.atoms}
    for ends in hidden_double_bonds(table):
        beside = (mol.GetBondWithIdx(bond) for v in ends for bond in table.neighbours[v].values())
        for bond in beside:
            single = bond.GetBondType() == Chem.BondType.SINGLE
            if single and bond.GetBeginAtomIdx() in set(ends) - marked:
                bond.SetBondDir(Chem.BondDir.UNKNOWN)
                break


def _could_count(table: Table, run: list[int]) -> bool:
    return objection(table, along(table, PLANE, run), resonance_objection) is None


def _show_planes(mol: Any, table: Table, planes: list[Mark]) -> bool:
    """Mirror one side of each bond drawn the wrong way; False if a ring prevents that."""
    points, shown = mol.GetConformer().GetPositions(), True
    for mark in planes:
        if measure(table, points, mark) <= 0:
            side = _beyond(table, mark)
            if mark.atoms[0] in side:
                shown = False
                continue
            origin = points[mark.atoms[0]]
            axis = points[mark.atoms[1]] - origin
            offsets = points[side] - origin
            points[side] = origin + 2 * np.outer(offsets @ axis, axis) / (axis @ axis) - offsets
    mol.GetConformer().SetPositions(points)
    return shown


def _beyond(table: Table, mark: Mark) -> list[int]:
    """The second end of `mark`, and what is reached through its ligands."""
    end = mark.atoms[1]
    ligands = [v for v in mark.ligands[2:] if v >= 0]
    return next(components([end], lambda v: ligands if v == end else table.neighbours[v]))


def _turn_outwards(table: Table, atom: int, ligands: Sequence[int]) -> None:
    """A wedge has its tip at the first atom of its bond, and no arrow can be a wedge."""
    for v in ligands:
        if v >= 0:
            bond = table.neighbours[atom][v]
            table.sources[bond], table.targets[bond] = atom, v
            if table.bonds[bond] == DATIVE:
                table.bonds[bond] = SINGLE


def _wedge_allene(mol: Any, table: Table, points: list[Any], mark: Mark) -> None:
    row = table.neighbours[mark.atoms[0]]
    wedges = {row[v]: way for v, way in zip(mark.ligands, (UP, DOWN), strict=False) if v >= 0}
    right = measure(table, points, mark, wedges) > 0
    for bond, way in wedges.items():
        style = Chem.BondDir.BEGINWEDGE if (way == UP) == right else Chem.BondDir.BEGINDASH
        mol.GetBondWithIdx(bond).SetBondDir(style)
