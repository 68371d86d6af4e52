"""An RDKit molecule as a sketch: what the object holds, with our rules for what it leaves open."""

from typing import Any

from canon_core.chem.elements import SYMBOLS
from canon_core.chem.reading import rdkit_objects
from canon_core.chem.reading.rdkit_objects import BOND_KINDS, OTHER_SHAPES, Parsed
from canon_core.chem.reading.scheme2.annotations import SubstanceGroup, apply_substance_group
from canon_core.chem.reading.scheme2.axes import can_be_axis
from canon_core.chem.reading.scheme2.molfile import attachment_point
from canon_core.chem.reading.scheme2.shapes import TAGS, shape_of
from canon_core.chem.reading.scheme2.sketch import AROMATIC, Sketch
from canon_core.chem.table import HYDROGEN, LONE_PAIR, Atom, Mark
from canon_core.chem.toolkit import Chem, bonds_of
from canon_core.errors import InvalidInput, Unsupported

_KINDS = {**BOND_KINDS, Chem.BondType.AROMATIC: AROMATIC}


def sketch_of(mol: Any) -> Sketch:
    rdkit_objects.refuse_query_bonds(mol)
    sketch = Sketch(name=mol.GetProp("_Name") if mol.HasProp("_Name") else None)
    for atom in map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())):
        _add_atom(sketch, atom)
    for bond in bonds_of(mol):
        if bond.GetBondType() not in _KINDS:
            raise rdkit_objects.no_definite_order(bond)
        sketch.add_bond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), _KINDS[bond.GetBondType()])
    for group in Chem.GetMolSubstanceGroups(mol):
        _add_substance_group(sketch, group)
    sketch.groups = rdkit_objects.stereo_groups(mol)
    if mol.HasProp("_MolFileChiralFlag"):
        sketch.chiral_flag = bool(mol.GetIntProp("_MolFileChiralFlag") or sketch.groups)
    return sketch


def _add_atom(sketch: Sketch, atom: Any) -> None:
    rdkit_objects.refuse_query_atom(atom)
    number = atom.GetAtomicNum()
    if number >= len(SYMBOLS):
        raise InvalidInput(f"no element has the atomic number {number}")
    stated = Atom(
        SYMBOLS[number], atom.GetNumExplicitHs(), atom.GetFormalCharge(), atom.GetIsotope()
    )
    v = sketch.add_atom(stated, implicit=not atom.GetNoImplicit())
    if electrons := atom.GetNumRadicalElectrons():
        sketch.radicals[v] = electrons
    if rdkit_objects.is_attachment_point(atom):
        raise attachment_point(v)
    labels = rdkit_objects.labels_of(atom) + ([] if number else [atom.GetSymbol()])
    sketch.labels += [(v, label) for label in labels]


def _add_substance_group(sketch: Sketch, group: Any) -> None:
    """RDKit has already applied the data that stands for hydrogens, charges and kinds of bond."""
    fields = group.GetPropsAsDict()
    name = str(fields.get("FIELDNAME", fields.get("LABEL", "")))
    data = "\n".join(map(str, fields.get("DATAFIELDS", ())))
    stated = SubstanceGroup(
        fields["TYPE"], list(group.GetAtoms()), list(group.GetBonds()), name, data
    )
    apply_substance_group(sketch, stated)


def rdkit_marks(sketch: Sketch, mol: Any) -> list[Mark]:
    table = sketch.table
    tags = {atom.GetIdx(): tag for atom in mol.GetAtoms() if (tag := atom.GetChiralTag())}
    plain = {v: tag for v, tag in tags.items() if tag not in OTHER_SHAPES}
    parsed = Parsed(mol, bonds_of(mol), table, plain, sketch.warnings)
    marks = rdkit_objects.centres(parsed)
    marks += rdkit_objects.double_bonds(parsed, use_slopes=not mol.HasProp("_StereochemDone"))
    marks += [mark for mark in rdkit_objects.axes(parsed) if can_be_axis(table, *mark.atoms)]
    for v in sorted(tags.keys() - plain):
        atom, (_, prefix) = mol.GetAtomWithIdx(v), OTHER_SHAPES[tags[v]]
        stated = atom.HasProp("_chiralPermutation")
        tag = f"{prefix}{atom.GetIntProp('_chiralPermutation') if stated else 0}"
        # The permutation refers to the order of the bonds; what has no bond comes last.
        ligands = [*table.neighbours[v], *[HYDROGEN] * table.atoms[v].hydrogens]
        empty = TAGS[f"{prefix}1"] - len(ligands)
        if tag not in TAGS:
            sketch.warnings.append(
                f"the tag {prefix} at atom {v} has no number, so it says nothing"
            )
        elif 0 <= empty <= (HYDROGEN not in ligands):
            marks.append(shape_of(v, tag, ligands + [LONE_PAIR] * empty))
        else:
            raise Unsupported(f"the tag {tag} does not fit the ligands of atom {v}")
    return marks
