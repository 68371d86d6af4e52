"""Two molecules for a person to compare: where they differ, and one drawn like the other."""

from collections.abc import Mapping
from typing import Any

from canon_core.chem.molecule import Molecule
from canon_core.chem.writing.correspondence import Correspondence, correspondence
from canon_core.chem.writing.drawing import draw, layout_of


def differing_atoms(a: Molecule, b: Molecule, seconds: float = 2.0) -> Correspondence:
    """The atoms that correspond, and those at which the two differ, in the scheme that read `a`."""
    return correspondence(a._table, b._read(a._scheme).table, a._scheme, seconds)


def svg_like(
    b: Molecule,
    a: Molecule,
    mapping: Mapping[int, int],
    notes: Mapping[Any, str] | None = None,
    colours: Mapping[Any, str] | None = None,
    width: int = 400,
    height: int = 300,
) -> str:
    """As `b.to_svg`, with each atom `mapping[v]` where `a.to_svg` puts the atom `v`."""
    places = layout_of(a._table, a._scheme)
    fixed = {partner: places[v] for v, partner in mapping.items()}
    return draw(b._table, b._scheme, notes or {}, colours or {}, width, height, fixed)
