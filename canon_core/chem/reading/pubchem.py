"""One compound of PubChem's XML. Its stereo descriptors count; its coordinates do not."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from canon_core.chem.elements import SYMBOLS
from canon_core.chem.identity.stability import end_ligands
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.reading.scheme1.reader import read_drawn
from canon_core.chem.reading.scheme1.written_marks import Parsed
from canon_core.chem.reading.source import Reading
from canon_core.chem.table import CENTRE, PLANE, Mark, centre
from canon_core.chem.toolkit import Chem
from canon_core.errors import InvalidInput, Unsupported

_BONDS = {
    1: Chem.BondType.SINGLE,
    2: Chem.BondType.DOUBLE,
    3: Chem.BondType.TRIPLE,
    4: Chem.BondType.QUADRUPLE,
    5: Chem.BondType.DATIVE,
    6: Chem.BondType.SINGLE,  # "complex", a bond to a metal
}
_IONIC = 7
_DUMMIES = (253, 254)  # an R group, a dummy atom
_CLOCKWISE = _SAME_SIDE = 1


def read_compound(compound: Element) -> Reading:
    aids = _numbers(compound, "PC-Atoms_aid_E")
    index = {aid: i for i, aid in enumerate(aids)}
    if len(index) < len(aids):
        raise InvalidInput("PC-Atoms_aid lists an atom twice")
    name = next(map(str, _numbers(compound, "PC-CompoundType_id_cid")), None)
    try:
        mol = _molecule(compound, index)
        return read_drawn(mol, name, [], lambda source: list(_marks(compound, index, source)))
    except KeyError as error:
        raise InvalidInput(f"the compound refers to an unknown atom id, {error}") from None


def _molecule(compound: Element, index: dict[int, int]) -> Any:
    mol = Chem.RWMol()
    elements = _numbers(compound, "PC-Atoms_element/*")
    if len(elements) != len(index):
        raise InvalidInput(f"the compound has {len(index)} atom ids but {len(elements)} elements")
    for aid, number in zip(index, elements, strict=True):
        if number not in _DUMMIES and not 0 < number < len(SYMBOLS):
            raise Unsupported(f"atom id {aid} is no element: its PC-Element is {number}")
        atom = Chem.Atom(0 if number in _DUMMIES else number)
        atom.SetNoImplicit(True)  # PubChem lists every hydrogen
        mol.AddAtom(atom)
    for field, setter, allowed in (
        ("PC-Atoms_charge", Chem.Atom.SetFormalCharge, range(-15, 16)),
        ("PC-Atoms_isotope", Chem.Atom.SetIsotope, range(1000)),
    ):
        for entry in _find(compound, f"{field}/*"):
            aid, value = _number(entry, "PC-AtomInt_aid"), _number(entry, "PC-AtomInt_value")
            if value not in allowed:
                raise InvalidInput(f"{field} of atom id {aid} is out of range: {value}")
            setter(mol.GetAtomWithIdx(index[aid]), value)
    _add_bonds(compound, index, mol)
    return mol


def _add_bonds(compound: Element, index: dict[int, int], mol: Any) -> None:
    columns = [_numbers(compound, f"PC-Bonds_{name}/*") for name in ("aid1", "aid2", "order")]
    if len(set(map(len, columns))) > 1:
        raise InvalidInput("PC-Bonds_aid1, PC-Bonds_aid2 and PC-Bonds_order differ in length")
    for a, b, order in zip(*columns, strict=True):
        if a == b or mol.GetBondBetweenAtoms(index[a], index[b]):
            raise InvalidInput(f"the bond between atom ids {a} and {b} is a loop or a repeat")
        if order in _BONDS:
            mol.AddBond(index[a], index[b], _BONDS[order])
        elif order != _IONIC:
            raise Unsupported(f"the bond between atom ids {a} and {b} has no definite order")


def _marks(compound: Element, index: dict[int, int], source: Parsed) -> Iterator[Mark]:
    for descriptor in _find(compound, "PC-StereoCenter/*/*"):
        kind = descriptor.tag.rpartition("}")[2]
        if kind not in ("PC-StereoTetrahedral", "PC-StereoPlanar"):
            source.warnings.append(f"the stereo of a {kind[:40]} is not part of the key")
        elif (parity := _numbers(descriptor, f"{kind}_parity")) in ([1], [2]):
            if kind == "PC-StereoTetrahedral":
                atoms = _atoms(descriptor, kind, "center above top bottom below", index)
                mark = _checked(source, Mark(CENTRE, atoms[:1], atoms[1:]))
                yield mark.inverted() if parity == [_CLOCKWISE] else mark
            else:
                atoms = _atoms(descriptor, kind, "left right ltop lbottom rtop rbottom", index)
                mark = _checked(source, Mark(PLANE, atoms[:2], atoms[2:]))
                yield mark if parity == [_SAME_SIDE] else mark.inverted()
    if _find(compound, "PC-StereoGroup"):
        source.warnings.append("the compound's stereo groups are not part of the key")


def _atoms(descriptor: Element, kind: str, fields: str, index: dict[int, int]) -> tuple[int, ...]:
    """The atoms that `fields` name, with -1 for a lone pair."""
    aids = (_number(descriptor, f"{kind}_{field}") for field in fields.split())
    return tuple(-1 if aid == -1 else index[aid] for aid in aids)


def _checked(source: Parsed, stated: Mark) -> Mark:
    """`stated` over the table's own ligands, which must be the ones that it names."""
    table, u, v = source.table, stated.atoms[0], stated.atoms[-1]
    mark = None
    if stated.kind == CENTRE and u >= 0:
        mark = centre(table, u)
    elif u >= 0 and v in table.neighbours[u]:
        mark = stated._replace(ligands=end_ligands(table, u, v) + end_ligands(table, v, u))
    actual = [max(ligand, -1) for ligand in mark.ligands] if mark else []
    sides = [slice(4)] if stated.kind == CENTRE else [slice(2), slice(2, 4)]
    if not mark or any(sorted(actual[side]) != sorted(stated.ligands[side]) for side in sides):
        raise InvalidInput(f"the stereo descriptor at atom {u} does not match its bonds")
    swaps = sum(is_odd(actual[side]) + is_odd(stated.ligands[side]) for side in sides)
    return mark.inverted() if swaps % 2 else mark


def _find(element: Element, path: str) -> list[Element]:
    return element.findall(".//" + "/".join(f"{{*}}{step}" for step in path.split("/")))


def _numbers(element: Element, path: str) -> list[int]:
    try:
        return [int(found.text or "") for found in _find(element, path)]
    except ValueError:
        raise InvalidInput(f"{path.removesuffix('/*')} must hold whole numbers") from None


def _number(element: Element, path: str) -> int:
    found = _numbers(element, path)
    if len(found) != 1:
        raise InvalidInput(f"expected one {path}, found {len(found)}")
    return found[0]
