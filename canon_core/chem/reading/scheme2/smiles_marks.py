"""The marks that a SMILES states by its tags and slashes, and by its extension."""

from canon_core.chem.identity.stability import double_bond_runs
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.identity.systems import ligand_count
from canon_core.chem.reading import geometry
from canon_core.chem.reading.geometry import EITHER, Drawing
from canon_core.chem.reading.scheme2.axes import written_axes
from canon_core.chem.reading.scheme2.cxsmiles import CIS, UNKNOWN
from canon_core.chem.reading.scheme2.drawn_marks import drawn_shapes
from canon_core.chem.reading.scheme2.shapes import tagged_shape
from canon_core.chem.reading.scheme2.smiles import Smiles
from canon_core.chem.reading.stated import (
    LONE_PAIR_WARNING,
    allene,
    along,
    is_conjugated_nitrogen,
    lowest_apart,
    sloped_bonds,
)
from canon_core.chem.table import LONE_PAIR, PLANE, Mark, centre

_CLOCKWISE = {"@": False, "@@": True}
_CLOCKWISE |= {f"@{kind}{n}": n == 2 for kind in ("TH", "AL") for n in (1, 2)}
_CLOCKWISE |= {"@TH": False, "@AL": False}


def smiles_marks(smiles: Smiles, geometries: dict[int, int]) -> list[Mark]:
    """`geometries` are those of the extension, which overrule the slashes."""
    sketch, table = smiles.sketch, smiles.sketch.table
    marks = _tagged(smiles) if smiles.tags else []
    if smiles.slopes:
        marks += sloped_bonds(table, smiles.slopes, sketch.warnings)
    for run in double_bond_runs(table) if geometries else ():
        stated = geometries.get(table.neighbours[run[0]][run[1]])
        if stated is not None and len(run) % 2 == 0:
            mark = along(table, PLANE, run)
            marks = [other for other in marks if other.atoms != mark.atoms]
            if stated != UNKNOWN:
                marks.append(mark if (stated == CIS) != lowest_apart(mark) else mark.inverted())
    if not (sketch.wedges or sketch.points):
        return marks
    drawing = Drawing(table, sketch.points, sketch.wedges, sketch.warnings)
    if any(map(any, sketch.points)):
        marks = drawn_shapes(sketch, drawing, marks)
    else:
        marks += written_axes(sketch)
        geometry.report_unread_wedges(drawing, marks)
    wavy = {table.sources[bond] for bond, style in sketch.wedges.items() if style == EITHER}
    return [mark for mark in marks if wavy.isdisjoint(mark.atoms)]


def _tagged(smiles: Smiles) -> list[Mark]:
    sketch, table, written = smiles.sketch, smiles.sketch.table, smiles.written
    tags, marks = dict(smiles.tags), []
    for run in double_bond_runs(table) if any(len(written[v]) == 3 for v in tags) else ():
        middle = run[len(run) // 2]
        if len(run) % 2 and tags.get(middle) in _CLOCKWISE:
            mark = allene(table, run, written[run[0]], written[run[-1]])
            marks.append(mark.inverted() if _CLOCKWISE[tags.pop(middle)] else mark)
    for v, tag in tags.items():
        count = ligand_count(table, v)
        if tag in ("@", "@@") and count in (
            5,
            6,
        ):  # SMILES lets the number of ligands say the shape
            tag = f"@{'TB' if count == 5 else 'OH'}{len(tag)}"
        if tag not in _CLOCKWISE:
            marks += tagged_shape(sketch, v, tag, written[v])
        elif found := centre(table, v):
            anticlockwise = _is_anticlockwise(smiles, found) != _CLOCKWISE[tag]
            marks.append(found if anticlockwise else found.inverted())
        else:
            sketch.warnings.append(f"the stereo at atom {v} is ignored: it is not tetrahedral")
    return marks


def _is_anticlockwise(smiles: Smiles, mark: Mark) -> bool:
    """Whether the ligands of `mark` are an even reordering of those that the tag refers to.

    Most toolkits put a lone pair where a hydrogen would go. RDKit, which wrote most SMILES there
    are, reads the mirror image at an atom that starts the text, and at a saturated one with one
    ring number, but not at one that is both. Its way is ours. It never marks a conjugated nitrogen.
    """
    [atom], table = mark.atoms, smiles.sketch.table
    absent = [v for v in mark.ligands if v < 0]
    written = [w for v in smiles.written[atom] for w in (absent if v < 0 else [v])]
    usual = is_odd(written) == is_odd(mark.ligands)
    if absent != [LONE_PAIR] or is_conjugated_nitrogen(table, atom):
        return usual
    one_ring = smiles.closures[atom] == 1 and table.has_only_single_bonds(atom)
    if (written[0] == LONE_PAIR) == one_ring:
        return usual
    smiles.sketch.warnings.append(LONE_PAIR_WARNING.format(atom))
    return not usual
