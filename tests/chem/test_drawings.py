"""Stereo from wedges and from 3D coordinates."""

import random

import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from canon_core import Molecule, canonize
from tests.chem.rewriting import molblock, shuffled_molblock

UP, WAVY, DOWN, CROSSED = 1, 4, 6, 3

MOLECULES = [
    "N[C@@H](C)C(=O)O",
    "C/C=C/C=C\\[C@H](O)CC",
    "C[C@H]1CC[C@@H](O)CC1",
    "OC[C@@H](O)[C@H](O)[C@@H](O)CO",
    "O[C@H]1[C@H](O)[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O",
    "CC1(C)[C@@H]2CC[C@@]1(C)C(=O)C2",
    "C1CC[C@H]2CCCC[C@@H]2C1",
    "C[S@](=O)c1ccccc1",
    "C[P@](CC)c1ccccc1",
    "O/N=C/c1ccccc1",
    "NC(=N)NCCC[C@H](N)C(=O)O",
    "CO[P@](=O)(C)OCC",
    "CCN(C)C(C)C",
    "O[C@H](C)c1ccc2[nH]ccc2c1",
]


def embedded(mol):
    mol = Chem.AddHs(mol)
    assert AllChem.EmbedMolecule(mol, randomSeed=1) == 0
    return mol


@pytest.mark.parametrize("smiles", MOLECULES)
def test_wedges_give_the_key_of_the_smiles(smiles, key, molblock_key):
    mol, rng = Chem.MolFromSmiles(smiles), random.Random(smiles)
    blocks = [Chem.MolToMolBlock(mol), Chem.MolToMolBlock(Chem.AddHs(mol))]
    blocks += [shuffled_molblock(block, rng) for block in blocks] + [Chem.MolToV3KMolBlock(mol)]
    assert set(map(molblock_key, blocks)) == {key(smiles)}


@pytest.mark.parametrize("smiles", MOLECULES)
def test_3d_coordinates_give_the_key_of_the_smiles(smiles, key, molblock_key):
    mol = embedded(Chem.MolFromSmiles(smiles))
    blocks = [Chem.MolToMolBlock(form) for form in (mol, Chem.RemoveAllHs(mol))]
    assert set(map(molblock_key, blocks)) == {key(smiles)}


@pytest.mark.parametrize(
    ("flat", "count"),
    [("C1CCC2(OC1)CCCCO2", 2), ("ClC1CC2(C1)CC(Cl)C2", 2), ("CC=C1CCC(C)CC1", 2), ("CC(C)O", 1)],
)
def test_a_mirror_image_in_3d_is_the_other_enantiomer(flat, count, molblock_key):
    mol = embedded(Chem.MolFromSmiles(flat))
    atoms = [
        (atom.GetSymbol(), *point)
        for atom, point in zip(mol.GetAtoms(), mol.GetConformer().GetPositions(), strict=True)
    ]
    bonds = [(b.GetBeginAtomIdx(), b.GetEndAtomIdx(), int(b.GetBondType())) for b in mol.GetBonds()]
    mirrored = [(symbol, -x, y, z) for symbol, x, y, z in atoms]
    assert len({molblock_key(molblock(form, bonds)) for form in (atoms, mirrored)}) == count


def centre(style, chiral=0):
    """F towards the viewer if `style` is UP, and Cl, Br, I anticlockwise around it."""
    atoms = [("C", 0, 0), ("F", 0.5, 0.9), ("Cl", -0.5, 0.9), ("Br", -0.9, -0.5), ("I", 0.9, -0.5)]
    return molblock(atoms, [(0, 1, 1, style), (0, 2, 1), (0, 3, 1), (0, 4, 1)], chiral)


@pytest.mark.parametrize(("style", "tag"), [(UP, "@"), (DOWN, "@@"), (WAVY, ""), (0, "")])
def test_each_style_of_wedge(style, tag, key, molblock_key):
    assert molblock_key(centre(style)) == key(f"F[C{tag}](Cl)(Br)I")


def test_the_chiral_flag_is_not_read(molblock_key):
    assert molblock_key(centre(UP, chiral=1)) == molblock_key(centre(UP, chiral=0))


def test_contradictory_wedges_are_reported(key, molblock_key, scheme):
    atoms = [("C", 0, 0), ("F", 0, 1), ("Cl", -0.9, -0.5), ("Br", 0.9, -0.5)]
    block = molblock(atoms, [(0, 1, 1, UP), (0, 2, 1, DOWN), (0, 3, 1)])
    assert molblock_key(block) == key("FC(Cl)Br")
    assert "wedges at atom 0" in Molecule.from_molblock(block, scheme=scheme).warnings[0]


@pytest.mark.parametrize(
    ("y", "double", "single", "smiles"),
    [
        (1, 0, 0, "F/C=C\\F"),
        (-1, 0, 0, "F/C=C/F"),
        (0, 0, 0, "FC=CF"),
        (1, CROSSED, 0, "FC=CF"),
        (1, 0, WAVY, "FC=CF"),
    ],
)
def test_a_double_bond_is_as_drawn_unless_marked_unknown(
    y, double, single, smiles, key, molblock_key, scheme
):
    atoms = [("F", -1, 1), ("C", 0, 0), ("C", 1, 0), ("F", 2, y)]
    bonds = [(0, 1, 1), (1, 2, 2, double), (2, 3, 1, single)]
    assert molblock_key(molblock(atoms, bonds)) == key(smiles)
    assert bool(Molecule.from_molblock(molblock(atoms, bonds), scheme=scheme).warnings) == (y == 0)


def test_a_hydrogen_drawn_on_the_wrong_side_hides_no_double_bond(key, molblock_key):
    atoms = [("F", -1, 1), ("C", 0, 0), ("C", 1, 0), ("F", 2, 1), ("H", 1, 1)]
    bonds = [(0, 1, 1), (1, 2, 2), (2, 3, 1), (2, 4, 1)]
    assert molblock_key(molblock(atoms, bonds)) == key("F/C=C\\F")


def test_an_allene_is_read_as_a_stretched_tetrahedron(key, molblock_key):
    def ligands(z):
        return [("N", -2, 1, 0), ("Br", -2, -1, 0), ("O", 2, 0.3, z), ("C", 2, -0.3, -z)]

    star = molblock([*ligands(1), ("C", 0, 0, 0)], [(4, v, 1) for v in range(4)])
    tag = "@" if molblock_key(star) == key("N[C@](Br)(O)C") else "@@"
    axis = [("C", x, 0, 0) for x in (-1, 0, 1)]
    bonds = [(4, 5, 2), (5, 6, 2), (4, 0, 1), (4, 1, 1)]
    solid = molblock(ligands(1) + axis, [*bonds, (6, 2, 1), (6, 3, 1)])
    flat = molblock(ligands(0) + axis, [*bonds, (6, 2, 1, UP), (6, 3, 1, DOWN)])
    assert molblock_key(solid) == molblock_key(flat) == key(f"NC(Br)=[C{tag}]=C(O)C")


@pytest.mark.parametrize(
    "smiles",
    [
        "Cc1cccc(F)c1-c1c(C)cccc1Cl |wU:7.7|",
        "Cc1cccc(F)c1-c1c(C)cccc1Cl |wD:7.7|",
        "Cc1cccc(F)c1-c1c(C)cccc1Cl |wD:7.7,o1:7|",
        "Cc1cc2c(C(N)=O)c(N)n(-c3c(C)ccc(O)c3C)c2nc1C |wD:11.11|",
        "C[C@H](O)[C@H](F)[C@@H](C)N |&1:1,3,o1:5|",
    ],
)
def test_axes_and_groups_in_molfiles(smiles, key, molblock_key):
    mol, rng = Chem.MolFromSmiles(smiles), random.Random(smiles)
    blocks = [Chem.MolToV3KMolBlock(mol), Chem.MolToMolBlock(mol)]
    if "V2000" in blocks[1]:
        blocks += [shuffled_molblock(blocks[1], rng) for _ in range(10)]
    assert set(map(molblock_key, blocks)) == {key(smiles)}


def test_a_wedge_on_nitrogen_may_show_an_axis_in_a_group(key, scheme):
    smiles = "Cc1ccc(F)n1-c1c(C)cccc1Cl |wU:6.5,&1:6|"
    molecule = Molecule.from_molblock(
        Chem.MolToV3KMolBlock(Chem.MolFromSmiles(smiles)), scheme=scheme
    )
    assert (canonize(molecule, scheme=scheme).key, molecule.warnings) == (key(smiles), ())
    assert key(smiles) != key(smiles.replace(",&1:6", ""))


def test_a_wedge_beside_an_unhindered_bond_makes_no_axis(key):
    assert key("CC(=CF)C=CC |wU:1.0|") == key("CC(=CF)C=CC")
    for smiles in ("CC(=O)OC", "CC(=O)NC"):
        assert key(f"{smiles} |wU:1.0|") == key(smiles)


def test_a_flat_drawing_off_the_plane_is_still_read_by_its_wedges(key, molblock_key):
    atoms = [("C", 0, 0, 2), ("F", 0, 1, 2), ("Cl", -0.9, -0.5, 2), ("Br", 0.9, -0.5, 2)]
    bonds = [(0, 1, 1, UP), (0, 2, 1), (0, 3, 1)]
    flat = molblock([atom[:3] for atom in atoms], bonds)
    assert molblock_key(molblock(atoms, bonds)) == molblock_key(flat) != key("FC(Cl)Br")


def test_without_coordinates_the_parities_count(key, molblock_key):
    for smiles in ("N[C@@H](C)C(=O)O", "N[C@H](C)C(=O)O"):
        lines = Chem.MolToMolBlock(embedded(Chem.MolFromSmiles(smiles))).split("\n")
        lines[4:17] = [f"{0:10.4f}" * 3 + line[30:] for line in lines[4:17]]
        assert molblock_key("\n".join(lines)) == key(smiles)
