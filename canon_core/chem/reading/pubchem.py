"""One compound of PubChem's XML. Its stereo descriptors count; its coordinates do not."""

from xml.etree.ElementTree import Element

from canon_core.chem.elements import SYMBOLS
from canon_core.chem.identity.stability import end_ligands
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.table import (
    CENTRE,
    DATIVE,
    DOUBLE,
    PLANE,
    QUADRUPLE,
    SINGLE,
    TRIPLE,
    Atom,
    Mark,
    Table,
    centre,
)
from canon_core.errors import InvalidInput, Unsupported

# Order 6 is "complex", a bond to a metal.
_BONDS = {1: SINGLE, 2: DOUBLE, 3: TRIPLE, 4: QUADRUPLE, 5: DATIVE, 6: SINGLE}
_IONIC = 7
_DUMMIES = (253, 254)  # an R group, a dummy atom
_CLOCKWISE = _SAME_SIDE = 1
_TETRAHEDRAL, _PLANAR = "PC-StereoTetrahedral", "PC-StereoPlanar"


class _Places(dict[int, int]):
    def __missing__(self, aid: int) -> int:
        raise InvalidInput(f"the compound refers to an unknown atom id, {aid}")


class Compound:
    """A `PC-Compound` element. It lists every hydrogen, so no atom has an implicit one."""

    def __init__(self, element: Element) -> None:
        self._element = element
        aids = _numbers(element, "PC-Atoms_aid_E")
        self._index = _Places((aid, i) for i, aid in enumerate(aids))
        if len(self._index) < len(aids):
            raise InvalidInput("PC-Atoms_aid lists an atom twice")
        self.name = next(map(str, _numbers(element, "PC-CompoundType_id_cid")), None)
        descriptors = _find(element, "PC-StereoCenter/*/*")
        self._descriptors = [(each.tag.rpartition("}")[2], each) for each in descriptors]

    def table(self) -> Table:
        table = Table(range(len(self._index)), self._atoms(), [], [], [])
        names = ("aid1", "aid2", "order")
        columns = [_numbers(self._element, f"PC-Bonds_{name}/*") for name in names]
        if len(set(map(len, columns))) > 1:
            raise InvalidInput("PC-Bonds_aid1, PC-Bonds_aid2 and PC-Bonds_order differ in length")
        bonded = set()
        for a, b, order in zip(*columns, strict=True):
            u, v = self._index[a], self._index[b]
            if u == v or frozenset((u, v)) in bonded:
                raise InvalidInput(f"the bond between atom ids {a} and {b} is a loop or a repeat")
            if order in _BONDS:
                bonded.add(frozenset((u, v)))
                table.sources.append(u)
                table.targets.append(v)
                table.bonds.append(_BONDS[order])
            elif order != _IONIC:
                raise Unsupported(f"the bond between atom ids {a} and {b} has no definite order")
        return table

    def unread_stereo(self) -> list[str]:
        """The stereo that the compound states and `marks` leaves out, in words."""
        kinds = (kind for kind, _ in self._descriptors if kind not in (_TETRAHEDRAL, _PLANAR))
        unread = [f"the stereo of a {kind[:40]}" for kind in kinds]
        return unread + ["the compound's stereo group"] * bool(
            _find(self._element, "PC-StereoGroup")
        )

    def marks(self, table: Table) -> list[Mark]:
        marks = []
        for kind, descriptor in self._descriptors:
            if kind not in (_TETRAHEDRAL, _PLANAR):
                continue
            if (parity := _numbers(descriptor, f"{kind}_parity")) not in ([1], [2]):
                continue
            if kind == _TETRAHEDRAL:
                atoms = _named(descriptor, kind, "center above top bottom below", self._index)
                mark = _checked(table, Mark(CENTRE, atoms[:1], atoms[1:]))
                marks.append(mark.inverted() if parity == [_CLOCKWISE] else mark)
            else:
                fields = "left right ltop lbottom rtop rbottom"
                atoms = _named(descriptor, kind, fields, self._index)
                mark = _checked(table, Mark(PLANE, atoms[:2], atoms[2:]))
                marks.append(mark if parity == [_SAME_SIDE] else mark.inverted())
        return marks

    def _atoms(self) -> list[Atom]:
        index, atoms = self._index, []
        elements = _numbers(self._element, "PC-Atoms_element/*")
        if len(elements) != len(index):
            raise InvalidInput(
                f"the compound has {len(index)} atom ids but {len(elements)} elements"
            )
        for aid, number in zip(index, elements, strict=True):
            if number not in _DUMMIES and not 0 < number < len(SYMBOLS):
                raise Unsupported(f"atom id {aid} is no element: its PC-Element is {number}")
            atoms.append(Atom("*" if number in _DUMMIES else SYMBOLS[number]))
        charges = self._values("PC-Atoms_charge", range(-15, 16))
        isotopes = self._values("PC-Atoms_isotope", range(1000))
        return [
            atom._replace(charge=charges.get(v, 0), isotope=isotopes.get(v, 0))
            for v, atom in enumerate(atoms)
        ]

    def _values(self, field: str, allowed: range) -> dict[int, int]:
        values = {}
        for entry in _find(self._element, f"{field}/*"):
            aid, value = _number(entry, "PC-AtomInt_aid"), _number(entry, "PC-AtomInt_value")
            if value not in allowed:
                raise InvalidInput(f"{field} of atom id {aid} is out of range: {value}")
            values[self._index[aid]] = value
        return values


def _named(descriptor: Element, kind: str, fields: str, index: dict[int, int]) -> tuple[int, ...]:
    """The atoms that `fields` name, with -1 for a lone pair."""
    aids = (_number(descriptor, f"{kind}_{field}") for field in fields.split())
    return tuple(-1 if aid == -1 else index[aid] for aid in aids)


def _checked(table: Table, stated: Mark) -> Mark:
    """`stated` over the table's own ligands, which must be the ones that it names."""
    u, v = stated.atoms[0], stated.atoms[-1]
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
