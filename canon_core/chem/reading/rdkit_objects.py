"""What an RDKit molecule states outright: its kinds of bond, its stereo and its queries."""

from typing import Any, NamedTuple

from canon_core.chem.elements import NUMBERS
from canon_core.chem.identity.stability import double_bond_runs
from canon_core.chem.reading.groups import Group
from canon_core.chem.reading.stated import along, lowest_apart, sloped_bonds
from canon_core.chem.rings import bond_ring_size
from canon_core.chem.table import (
    AXIS,
    DATIVE,
    DOUBLE,
    HYDROGEN_BOND,
    PLANE,
    QUADRUPLE,
    SINGLE,
    TRIPLE,
    ZERO,
    Mark,
    Table,
    centre,
)
from canon_core.chem.toolkit import Chem, bonds_of
from canon_core.errors import Unsupported

BOND_KINDS = {
    Chem.BondType.SINGLE: SINGLE,
    Chem.BondType.DOUBLE: DOUBLE,
    Chem.BondType.TRIPLE: TRIPLE,
    Chem.BondType.QUADRUPLE: QUADRUPLE,
    Chem.BondType.DATIVE: DATIVE,
    Chem.BondType.ZERO: ZERO,
    Chem.BondType.HYDROGEN: HYDROGEN_BOND,
}

BOND_TYPES = {kind: bond_type for bond_type, kind in BOND_KINDS.items()}

_TAG, _STEREO, _GROUP = Chem.ChiralType, Chem.BondStereo, Chem.StereoGroupType
_CLOCKWISE = {_TAG.CHI_TETRAHEDRAL_CCW: False, _TAG.CHI_TETRAHEDRAL_CW: True}
OTHER_SHAPES = {
    _TAG.CHI_SQUAREPLANAR: ("square planar", "@SP"),
    _TAG.CHI_TRIGONALBIPYRAMIDAL: ("trigonal bipyramidal", "@TB"),
    _TAG.CHI_OCTAHEDRAL: ("octahedral", "@OH"),
}
_GROUP_SIGNS = {_GROUP.STEREO_ABSOLUTE: 0, _GROUP.STEREO_AND: 1, _GROUP.STEREO_OR: -1}
_OPPOSITE = {
    _STEREO.STEREOZ: False,
    _STEREO.STEREOCIS: False,
    _STEREO.STEREOE: True,
    _STEREO.STEREOTRANS: True,
}
NEGATIVE_TORSION = {_STEREO.STEREOATROPCW: False, _STEREO.STEREOATROPCCW: True}
_SLOPES = {Chem.BondDir.ENDUPRIGHT: 1, Chem.BondDir.ENDDOWNRIGHT: -1}


class Parsed(NamedTuple):
    """An RDKit molecule beside its table, before any hydrogen is folded."""

    mol: Any
    bonds: list[Any]
    table: Table
    tags: dict[int, Any]  # the chiral tag of each atom that has one
    warnings: list[str]


def mol_of(table: Table) -> Any:
    """The atoms and bonds as an RDKit molecule, to which RDKit may add no hydrogen."""
    mol = Chem.RWMol()
    for element, hydrogens, charge, isotope in table.atoms:
        atom = Chem.Atom(NUMBERS[element])
        atom.SetNoImplicit(True)
        atom.SetNumExplicitHs(hydrogens)
        atom.SetFormalCharge(charge)
        atom.SetIsotope(isotope)
        mol.AddAtom(atom)
    for u, v, kind in zip(table.sources, table.targets, table.bonds, strict=True):
        mol.AddBond(u, v, BOND_TYPES[kind])
    return mol


def centres(source: Parsed) -> list[Mark]:
    marks = []
    for v, tag in source.tags.items():
        if tag in _CLOCKWISE and (mark := centre(source.table, v)):
            marks.append(mark.inverted() if _CLOCKWISE[tag] else mark)
        elif tag in _CLOCKWISE:
            advice = "; scheme 2 reads it from SMILES" * (len(source.table.neighbours[v]) in (5, 6))
            source.warnings.append(
                f"the stereo at atom {v} is ignored: it is not tetrahedral{advice}"
            )
    if len(marks) < len(source.tags):
        other_shapes(source)
    return marks


def other_shapes(source: Parsed) -> list[int]:
    """The atoms tagged as square planar, octahedral and so on, each of which gets a warning."""
    atoms = [v for v, tag in source.tags.items() if tag not in _CLOCKWISE]
    for v in atoms:
        shape, prefix = OTHER_SHAPES.get(source.tags[v], ("unspecified", ""))
        advice = "; scheme 2 counts it" if prefix else ""
        source.warnings.append(f"the {shape} stereo at atom {v} is not part of the key{advice}")
    return atoms


def axes(source: Parsed) -> list[Mark]:
    """Atropisomeric bonds, which RDKit states by the lowest-numbered neighbour of each end."""
    marks, table = [], source.table
    for bond, stereo in enumerate(map(Chem.Bond.GetStereo, source.bonds)):
        ends = [table.sources[bond], table.targets[bond]]
        # RDKit also offers the ring bonds that meet a wedge.
        if stereo in NEGATIVE_TORSION and not bond_ring_size(table, *ends):
            mark = along(table, AXIS, ends)
            marks.append(
                mark.inverted() if NEGATIVE_TORSION[stereo] != lowest_apart(mark) else mark
            )
    return marks


def stereo_groups(mol: Any) -> dict[int, Group]:
    groups: dict[int, Group] = {}
    for count, group in enumerate(mol.GetStereoGroups(), 1):
        atoms = groups.setdefault(count * _GROUP_SIGNS[group.GetGroupType()], [])
        atoms += [atom.GetIdx() for atom in group.GetAtoms()]
        atoms += [bond.GetBeginAtomIdx() for bond in group.GetBonds()]
    return groups


def double_bonds(source: Parsed, use_slopes: bool) -> list[Mark]:
    """The planes that bonds state themselves, and the others that slopes beside them show."""
    table, marks, stated = source.table, [], set()
    for run in double_bond_runs(table):
        bond = source.bonds[table.neighbours[run[0]][run[1]]]
        stereo = bond.GetStereo()
        if len(run) == 2 and stereo in _OPPOSITE and (named := tuple(bond.GetStereoAtoms())):
            mark = along(table, PLANE, [bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()])
            apart = (named[0] == mark.ligands[0]) != (named[1] == mark.ligands[2])
            marks.append(mark.inverted() if apart != _OPPOSITE[stereo] else mark)
            stated.add(run[0])
        elif stereo == _STEREO.STEREOANY:
            stated.add(run[0])
    sloped = sloped_planes(source) if use_slopes else []
    return marks + [mark for mark in sloped if mark.atoms[0] not in stated]


def sloped_planes(source: Parsed) -> list[Mark]:
    directions = map(Chem.Bond.GetBondDir, source.bonds)
    slopes = {bond: _SLOPES[way] for bond, way in enumerate(directions) if way in _SLOPES}
    return sloped_bonds(source.table, slopes, source.warnings)


def refuse_query_bonds(mol: Any) -> None:
    if mol.HasProp("_molLinkNodes"):
        raise Unsupported("a link node stands for a range of molecules, which has no key")
    for bond in bonds_of(mol):
        if bond.HasQuery() and bond.GetBondType() != Chem.BondType.ZERO:
            raise Unsupported(f"{_bond_name(bond)} is a query bond, which has no key")
        if bond.HasProp("_MolFileBondEndPts"):
            raise Unsupported(f"{_bond_name(bond)} has a variable or multi-centre attachment")


def refuse_query_atom(atom: Any) -> None:
    """RDKit holds a molfile's `*` as a query that anything meets; that one is accepted."""
    if atom.HasQuery() and (atom.GetAtomicNum() or atom.DescribeQuery().strip() != "AtomNull"):
        raise Unsupported(
            f"atom {atom.GetIdx()} is a query atom ({atom.GetSmarts()[:40]}), which has no key"
        )


def labels_of(atom: Any) -> list[str]:
    return [atom.GetProp(name) for name in ("molFileAlias", "atomLabel") if atom.HasProp(name)]


def is_attachment_point(atom: Any) -> bool:
    """RDKit has had two names for a molfile's mark."""
    return any(map(atom.HasProp, ("molAttchpt", "molAttachPoint")))


def no_definite_order(bond: Any) -> Unsupported:
    kind = str(bond.GetBondType()).lower()
    return Unsupported(f"{_bond_name(bond)} has no definite order: it is {kind}")


def _bond_name(bond: Any) -> str:
    return f"the bond from atom {bond.GetBeginAtomIdx()} to atom {bond.GetEndAtomIdx()}"
