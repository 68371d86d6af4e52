"""SMILES and molfiles, for people and for other programs."""

import re
from contextlib import suppress

from canon_core import engine
from canon_core.chem.identity.stability import double_bond_runs
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.levels import views
from canon_core.chem.reading.readers import read
from canon_core.chem.reading.scheme1.smiles_marks import ATOM_TOKEN
from canon_core.chem.reading.source import MOLFILE, SMILES, Reading, Source
from canon_core.chem.table import AXIS, CENTRE, LONE_PAIR, PLANE, Atom, Mark, Table
from canon_core.chem.toolkit import Chem, quietly
from canon_core.chem.writing.building import build, presentable
from canon_core.chem.writing.complexes import shapes_of, with_shape_tags
from canon_core.chem.writing.layout import Placer, blur_hidden_double_bonds, laid_out, placers
from canon_core.deadline import Deadline
from canon_core.errors import CanonError, TooLarge, Unsupported
from canon_core.schemes import Scheme

# RDKit's writer recurses on the length of a chain.
MAX_WRITTEN_ATOMS = 5000
_CHECKING_SECONDS = 5.0
_CAVEAT = "This drawing does not read back as exactly the molecule that it was made from."

_ByAtoms = dict[frozenset[int], Mark]

_SMILES_OPTIONS = Chem.SmilesWriteParams()
_SMILES_OPTIONS.cleanStereo = False
_ANY_TAG = Chem.ChiralType.CHI_TETRAHEDRAL_CCW
_FIELDS = Chem.CXSmilesFields
_EXTENSIONS = (
    _FIELDS.CX_ENHANCEDSTEREO
    | _FIELDS.CX_BOND_ATROPISOMER
    | _FIELDS.CX_COORDINATE_BONDS
    | _FIELDS.CX_ZERO_BONDS
)


def write_smiles(reading: Reading, scheme: Scheme) -> str:
    """The first of RDKit's spellings that reads back; failing that the input's own, if any."""
    table, spellings = reading.table, []
    if len(table.atoms) <= MAX_WRITTEN_ATOMS:
        shown = presentable(table, scheme)
        for aromatic in (True, False):  # the aromatic form of a large ring has no cis or trans
            with suppress(RuntimeError, ValueError, CanonError):
                spellings.append(smiles := quietly(_smiles, shown, scheme, aromatic))
                if smiles == reading.smiles or not (table.marks or reading.warnings):
                    return smiles
                if _reads_back(Source(SMILES, smiles), table, scheme):
                    return smiles
    return reading.smiles or next(iter(spellings), "")


def write_molblock(table: Table, scheme: Scheme, title: str) -> str:
    """The first drawing that reads back as `table`; failing that the first, with a caveat."""
    check_drawable(table)
    shown, blocks = presentable(table, scheme), []
    for place in placers(shown):
        with suppress(RuntimeError, ValueError):
            blocks.append(quietly(_molblock, shown, scheme, place, " ".join(title.split())))
            if _reads_back(Source(MOLFILE, blocks[-1]), table, scheme):
                return blocks[-1]
    if not blocks:
        raise Unsupported("RDKit cannot write this molecule as a molfile")
    heading, program, _, body = blocks[0].split("\n", 3)
    return "\n".join([heading, program, _CAVEAT, body])


def check_drawable(table: Table) -> None:
    if len(table.atoms) > MAX_WRITTEN_ATOMS:
        raise TooLarge(f"cannot lay out {len(table.atoms)} atoms; the limit is {MAX_WRITTEN_ATOMS}")


def _smiles(table: Table, scheme: Scheme, aromatic: bool) -> str:
    mol = build(table)
    if aromatic:
        Chem.SetAromaticity(mol)
    Chem.SetDoubleBondNeighborDirections(mol)
    unchecked = [mark for mark in table.marks if _needs_checking(table, mark)]
    for mark in unchecked:
        mol.GetAtomWithIdx(_tagged_atom(table, mark)).SetChiralTag(_ANY_TAG)
    smiles = str(Chem.MolToCXSmiles(mol, _SMILES_OPTIONS, _EXTENSIONS))
    planes = sum(mark.kind == PLANE for mark in table.marks)
    if not unchecked and planes < 2 and not shapes_of(table):
        return smiles
    Chem.MolToSmiles(mol, _SMILES_OPTIONS)  # this one leaves its order of atoms behind
    written = mol.GetPropsAsDict(includePrivate=True, includeComputed=True)
    order = list(written["_smilesAtomOutputOrder"])
    if shapes_of(table):
        smiles = with_shape_tags(smiles, order, table)
    again = read(Source(SMILES, smiles), scheme).table
    number = {v: order[atom] for v, atom in enumerate(again.ids)}
    found = {frozenset(m.atoms): m for m in (mark.renumbered(number) for mark in again.marks)}
    smiles = _with_tags_put_right(smiles, order, found, table, unchecked)
    # The slashes of two marked double bonds also give a geometry to one between them.
    implied = found.keys() - {frozenset(mark.atoms) for mark in table.marks}
    unknown = [
        str(place)
        for place, bond in enumerate(written["_smilesBondOutputOrder"])
        if frozenset((table.sources[bond], table.targets[bond])) in implied
    ]
    return _extended(smiles, f"ctu:{','.join(unknown)}") if unknown else smiles


def _extended(smiles: str, field: str) -> str:
    return f"{smiles[:-1]},{field}|" if smiles.endswith("|") else f"{smiles} |{field}|"


def _needs_checking(table: Table, mark: Mark) -> bool:
    """RDKit writes the tag of an allene or of an unusual pyramid without regard to atom order."""
    if mark.kind == CENTRE:
        return LONE_PAIR in mark.ligands
    return mark.kind == AXIS and mark.atoms[1] not in table.neighbours[mark.atoms[0]]


def _tagged_atom(table: Table, mark: Mark) -> int:
    if mark.kind == CENTRE:
        return mark.atoms[0]
    run = next(run for run in double_bond_runs(table) if {run[0], run[-1]} == set(mark.atoms))
    return run[len(run) // 2]


def _with_tags_put_right(
    smiles: str, order: list[int], found: _ByAtoms, table: Table, marks: list[Mark]
) -> str:
    """Turn the tag of each of `marks` that was `found` wrong. The atoms of `smiles` are `order`."""
    kept = {v: v for v, atom in enumerate(table.atoms) if atom != Atom("H")}
    wrong = {
        _tagged_atom(table, mark)
        for mark in marks
        if (other := found.get(frozenset(mark.atoms)))
        and _parity(other) != _parity(mark.renumbered(kept))
    }
    atoms = iter(order)

    def corrected(token: re.Match[str]) -> str:
        turn = next(atoms, None) in wrong
        return token[0].replace("@", "@@").replace("@@@@", "@") if turn else token[0]

    return re.sub(ATOM_TOKEN, corrected, smiles)


def _parity(mark: Mark) -> bool:
    sides = [mark.ligands] if mark.kind == CENTRE else [mark.ligands[:2], mark.ligands[2:]]
    return sum(map(is_odd, sides)) % 2 == 1


def _molblock(table: Table, scheme: Scheme, place: Placer, title: str) -> str:
    mol = laid_out(table, place)
    if scheme.number > 1:
        blur_hidden_double_bonds(mol, table)
    absolute = any(not mark.group and mark.kind != PLANE for mark in table.marks)
    mol.SetIntProp("_MolFileChiralFlag", int(absolute))
    block = str(Chem.MolToMolBlock(mol, kekulize=False))
    # A title that begins like a record separator would cut an SD file in two.
    return (f" {title}" if title.startswith("$$$$") else title) + block


def _reads_back(written: Source, table: Table, scheme: Scheme) -> bool:
    try:
        return _trace(read(written, scheme).table, scheme) == _trace(table, scheme)
    except CanonError:
        return False


def _trace(table: Table, scheme: Scheme) -> str:
    deadline = Deadline(_CHECKING_SECONDS)
    encoding = views.encode(table, "exact", scheme, (), deadline)
    return engine.labelling_of(encoding, scheme, deadline).trace
