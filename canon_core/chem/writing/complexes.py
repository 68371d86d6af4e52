"""Square planar, bipyramidal and octahedral centres, in SMILES and in flat drawings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import cos, radians, sin
from typing import Any

import numpy as np
from rdkit.Chem import rdDepictor

from canon_core.chem.identity.coordination import chelates, rotations, same_shape
from canon_core.chem.reading.geometry import DOWN, UP
from canon_core.chem.reading.scheme1.smiles_marks import ATOM_TOKEN
from canon_core.chem.reading.scheme2.shapes import TAGS, shape_of
from canon_core.chem.reading.scheme2.smiles import parse_smiles
from canon_core.chem.rings import components
from canon_core.chem.table import (
    BIPYRAMID,
    COORDINATION,
    OCTAHEDRON,
    SQUARE,
    Mark,
    Table,
    counted,
)
from canon_core.chem.toolkit import Chem
from canon_core.chem.writing.building import build

# Each site as chemists draw it: its direction in degrees, and its wedge.
_SITES = {
    SQUARE: ((315, UP), (135, DOWN), (225, UP), (45, DOWN)),
    BIPYRAMID: ((90, 0), (270, 0), (180, 0), (330, UP), (30, DOWN)),
    OCTAHEDRON: ((90, 0), (270, 0), (210, UP), (30, DOWN), (330, UP), (150, DOWN)),
}
_WEDGES = {UP: Chem.BondDir.BEGINWEDGE, DOWN: Chem.BondDir.BEGINDASH, 0: Chem.BondDir.NONE}
_BOND_LENGTH = 2.0  # longer than other bonds, to leave room around the centre
_QUARTER_TURN = np.array([[0, 1], [-1, 0]])


def shapes_of(table: Table) -> list[Mark]:
    return [mark for mark in table.marks if mark.kind in COORDINATION]


def with_shape_tags(smiles: str, order: Sequence[int], table: Table) -> str:
    """Tag the coordination centres of a SMILES whose atoms are `order`."""
    text, space, extension = smiles.partition(" ")
    written, tokens = parse_smiles(text).written, {}
    for mark in shapes_of(table):
        [v] = mark.atoms
        absent = [u for u in mark.ligands if u < 0]
        ligands = [w for u in written[order.index(v)] for w in (absent if u < 0 else [order[u]])]
        tag = next(
            tag
            for tag, sites in TAGS.items()
            if sites == len(ligands) and same_shape(shape_of(v, tag, ligands), mark)
        )
        element, hydrogens, charge, isotope = table.atoms[v]
        sign = counted("+" if charge > 0 else "-", abs(charge))
        tokens[v] = f"[{isotope or ''}{element}{tag}{counted('H', hydrogens)}{sign}]"
    atoms = iter(order)
    return (
        re.sub(ATOM_TOKEN, lambda token: tokens.get(next(atoms), token[0]), text)
        + space
        + extension
    )


def draw_shapes(mol: Any, table: Table) -> None:
    """Put each centre's ligands on its sites, and wedge them. Their bonds must start at it."""
    points = mol.GetConformer().GetPositions()
    for mark in shapes_of(table):
        [metal], sites = mark.atoms, {}
        for v, (angle, wedge) in zip(_tidiest(table, mark), _SITES[mark.kind], strict=True):
            if v >= 0:
                sites[v] = _BOND_LENGTH * np.array([cos(radians(angle)), sin(radians(angle))])
                mol.GetBondWithIdx(table.neighbours[metal][v]).SetBondDir(_WEDGES[wedge])
        _move_ligands(points[:, :2], table, metal, sites)
    mol.GetConformer().SetPositions(points)


def _move_ligands(points: Any, table: Table, metal: int, sites: dict[int, Any]) -> None:
    """Turn each ligand about the metal, and squeeze a chelate, to put its donors on `sites`."""
    origin = points[metal].copy()
    for ligand in components(sites, lambda v: table.neighbours[v].keys() - {metal}):
        donors = [v for v in ligand if v in sites]
        if len(donors) > 1 and len(shapes_of(table)) == 1:
            points[ligand] = origin + _chelate_alone(table, metal, ligand)
        old, new = points[donors] - origin, np.array([sites[v] for v in donors])
        if len(donors) == 1:
            old, new = (np.vstack([ray, ray @ _QUARTER_TURN]) for ray in (old, new))
        points[ligand] = origin + (points[ligand] - origin) @ np.linalg.lstsq(old, new)[0]
        points[donors] = origin + new[: len(donors)]


def _chelate_alone(table: Table, metal: int, ligand: list[int]) -> Any:
    """The ligand's atoms as seen from the metal. RDKit twists a ring when several meet there."""
    mol = build(replace(table, marks=[]).subset([metal, *ligand]))
    rdDepictor.Compute2DCoords(mol)
    points = mol.GetConformer().GetPositions()[:, :2]
    return points[1:] - points[0]


def _tidiest(table: Table, mark: Mark) -> tuple[int, ...]:
    """The rotation of the mark in which the two ends of each chelate are drawn closest together."""
    angles, chelated = [angle for angle, _ in _SITES[mark.kind]], set(chelates(table, mark))

    def stretch(ligands: tuple[int, ...]) -> float:
        sites = list(zip(ligands, angles, strict=True))
        return -sum(cos(radians(a - b)) for u, a in sites for v, b in sites if (u, v) in chelated)

    return min(rotations(mark), key=stretch)
