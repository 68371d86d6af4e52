"""SVG drawings. RDKit draws every letter as a path, so no note can become markup."""

import re
from collections.abc import Mapping
from typing import Any

from rdkit.Chem.Draw import rdMolDraw2D

from canon_core.chem.reading.vectors import Vector
from canon_core.chem.table import Table
from canon_core.chem.toolkit import quietly
from canon_core.chem.writing.building import presentable
from canon_core.chem.writing.layout import laid_out, pinning
from canon_core.chem.writing.writer import check_drawable
from canon_core.errors import InvalidInput
from canon_core.schemes import Scheme

_COLOUR = re.compile(r"#[0-9A-Fa-f]{6}")


def draw(
    table: Table,
    scheme: Scheme,
    notes: Mapping[Any, str],
    colours: Mapping[Any, str],
    width: int,
    height: int,
    fixed: Mapping[int, Vector] | None = None,
) -> str:
    """`fixed` gives the places of some atoms, by their ids."""
    check_drawable(table)
    index = {atom: i for i, atom in enumerate(table.ids)}
    if unknown := [atom for atom in (*notes, *colours) if atom not in index]:
        raise InvalidInput(f"the molecule has no atom {unknown[0]!r}")
    if not (0 < width <= 10_000 and 0 < height <= 10_000):
        raise InvalidInput("a drawing's width and height must be between 1 and 10000")
    place = [pinning({index[atom]: point for atom, point in fixed.items()})] if fixed else []
    mol = quietly(laid_out, presentable(table, scheme), *place)
    for atom, note in notes.items():
        mol.GetAtomWithIdx(index[atom]).SetProp("atomNote", _plain(str(note)))
    fills = {index[atom]: _rgb(colour) for atom, colour in colours.items()}
    return quietly(_svg, mol, fills, width, height)


def layout_of(table: Table, scheme: Scheme) -> dict[int, Vector]:
    """Where `draw` puts each atom, by its id."""
    check_drawable(table)
    points = quietly(laid_out, presentable(table, scheme)).GetConformer().GetPositions().tolist()
    return dict(zip(table.ids, points, strict=False))


def _svg(mol: Any, fills: dict[int, tuple[float, ...]], width: int, height: int) -> str:
    toolkit: Any = rdMolDraw2D
    canvas = toolkit.MolDraw2DSVG(width, height)
    options = canvas.drawOptions()
    options.clearBackground = options.continuousHighlight = options.prepareMolsBeforeDrawing = False
    options.annotationFontScale = 0.7
    wedged = toolkit.PrepareMolForDrawing(mol, kekulize=False, addChiralHs=False)
    canvas.DrawMolecule(wedged, list(fills), [], fills, {})
    canvas.FinishDrawing()
    text = str(canvas.GetDrawingText())
    return text[text.index("<svg") :]


def _plain(note: str) -> str:
    """RDKit reads <sub> and the like in a note, and has glyphs for ASCII alone."""
    return re.sub(r"[^ -~]", "?", note[:40]).replace("<", "(").replace(">", ")")


def _rgb(colour: str) -> tuple[float, ...]:
    if not _COLOUR.fullmatch(colour):
        raise InvalidInput(f"a colour is written #rrggbb, not {colour[:20]!r}")
    return tuple(part / 255 for part in bytes.fromhex(colour[1:]))
