"""Small cages. The counts are from textbooks and the shapes from RDKit's distance geometry."""

import random
from itertools import product

import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from canon_core import Molecule
from tests.chem.parity import Skeleton, partition
from tests.chem.rewriting import random_smiles

# Each with its number of stereoisomers.
CAGES = {
    "norbornane": ("C1C[C{}H]2CC[C{}H]1C2", 1),
    "tropinone": ("CN1[C{}H]2CC[C{}H]1CC(=O)C2", 1),
    "tropine and pseudotropine": ("CN1[C{}H]2CC[C{}H]1C[C{}H](O)C2", 2),
    "camphor": ("CC1(C)[C{}H]2CC[C{}]1(C)C(=O)C2", 2),
    "norborneol": ("O[C{}H]1C[C{}H]2CC[C{}H]1C2", 4),
    "amantadine": ("N[C{}]12C[C{}H]3C[C{}H](C[C{}H](C3)C1)C2", 1),
    "adamantan-2-ol": ("O[C{}H]1[C{}H]2C[C{}H]3C[C{}H](C2)C[C{}H]1C3", 1),
    "adamantane-1,4-diol": ("O[C{}H]1[C{}H]2C[C{}H]3C[C{}](O)(C2)C[C{}H]1C3", 2),
    "3-azabicyclo[3.1.0]hexan-6-ol": ("O[C{}H]1[C{}H]2CNC[C{}H]12", 2),
}


def solid(smiles):
    mol = Chem.MolFromSmiles(smiles, sanitize=False)
    Chem.SanitizeMol(mol, Chem.SANITIZE_ALL ^ Chem.SANITIZE_CLEANUPCHIRALITY)
    mol = Chem.AddHs(mol)
    assert AllChem.EmbedMolecule(mol, randomSeed=1) == 0
    return Chem.MolToMolBlock(mol)


@pytest.mark.parametrize("name", CAGES)
def test_a_drawing_of_one_possible_isomer_has_its_key_and_no_other_drawing_has(
    name, key, molblock_key, scheme
):
    template, count = CAGES[name]
    skeleton = Skeleton(template)
    possible = {
        tags
        for tags in set(map(skeleton.name, skeleton.isomers()))
        if not Molecule.from_smiles(skeleton.smiles(tags), scheme=scheme).warnings
    }
    assert len(possible) == count
    for smiles in map(skeleton.smiles, possible):
        assert molblock_key(solid(smiles)) == key(smiles)

    drawings = list(product((0, 1, None), repeat=skeleton.size))
    keys = {tags: key(skeleton.smiles(tags)) for tags in drawings}
    meanings = {tags: skeleton.completions(tags) & possible for tags in drawings}
    for same_key in partition(drawings, keys.get):
        assert len({meanings[tags] for tags in same_key}) == 1
    for same_meaning in partition(drawings, meanings.get):
        if all(len(meanings[tags]) == 1 for tags in same_meaning):
            assert len({keys[tags] for tags in same_meaning}) == 1
    assert len({keys[tags] for tags in skeleton.isomers()}) == len(
        partition(skeleton.isomers(), skeleton.name)
    )


@pytest.mark.parametrize(
    "smiles",
    [
        "C1C2CC3CC1CC(C2)C3",
        "OC(=O)C12C3C4C1C5C2C3C45",
        "OC(=O)C12CC(F)(C1)C2",
        "c1ccc2c(c1)C1c3ccccc3C2c2ccccc21",
        "C1CN2CCC1CC2",
        "C1N2CN3CN1CN(C2)C3",
        "C[C@H]1CN2CCN1CC2",
        "C1CC2OC2C1",
    ],
)
def test_3d_coordinates_add_nothing_to_a_cage_with_one_form(smiles, key, molblock_key):
    assert molblock_key(solid(smiles)) == key(smiles)


@pytest.mark.parametrize(
    "template",
    [
        *(template for template, _ in CAGES.values()),
        "O[C{}H]([C{}H]1[C{}H]2COC[C{}H]12)[C{}H]1[C{}H]2COC[C{}H]12",
        "[C{}H]12[C{}H]3[C{}H]1[C{}H]23",
    ],
)
def test_atom_order_never_changes_the_key(template, key):
    rng = random.Random(template)
    for _ in range(12):
        smiles = template.format(*rng.choices(("@", "@@", ""), k=template.count("{}")))
        assert key(random_smiles(smiles, rng, hydrogens=rng.random() < 0.5)) == key(smiles)


def test_one_bridgehead_brings_the_other_into_its_group(key):
    racemate = key("CC1(C)[C@@H]2CC[C@@]1(C)C(=O)C2 |&1:3,6|")
    assert key("CC1(C)[C@H]2CCC1(C)C(=O)C2 |&1:3|") == racemate != key("CC1(C)C2CCC1(C)C(=O)C2")


def test_troegers_base_has_two_enantiomers(key, molblock_key):
    base = "Cc1ccc2c(c1)C[N{}]1C[N{}]2Cc2cc(C)ccc21"
    left, right, flat = (base.format(tag, "") for tag in ("@", "@@", ""))
    assert len({key(left), key(right), key(flat)}) == 3
    assert molblock_key(solid(flat)) in {key(left), key(right)}
