import random
from itertools import product

import pytest

from canon_core import Molecule, automorphisms
from tests.chem.parity import Skeleton, partition
from tests.chem.rewriting import random_smiles

# Textbook counts of stereoisomers.
COUNTS = {
    "tartaric acid": ("OC(=O)[C{}H](O)[C{}H](O)C(=O)O", 3),
    "inositol": ("O[C{}H]1[C{}H](O)[C{}H](O)[C{}H](O)[C{}H](O)[C{}H]1O", 9),
    "cyclopentanepentol": ("O[C{}H]1[C{}H](O)[C{}H](O)[C{}H](O)[C{}H]1O", 4),
    "pentitol": ("OC[C{}H](O)[C{}H](O)[C{}H](O)CO", 4),
    "hexitol": ("OC[C{}H](O)[C{}H](O)[C{}H](O)[C{}H](O)CO", 10),
    "1,4-dimethylcyclohexane": ("C[C{}H]1CC[C{}H](C)CC1", 2),
    "1,3,5-trimethylcyclohexane": ("C[C{}H]1C[C{}H](C)C[C{}H](C)C1", 2),
    "tetramethylcyclobutane": ("C[C{}H]1[C{}H](C)[C{}H](C)[C{}H]1C", 4),
    "truxillic pattern": ("O[C{}H]1[C{}H](C)[C{}H](O)[C{}H]1C", 5),
    "truxinic pattern": ("O[C{}H]1[C{}H](O)[C{}H](C)[C{}H]1C", 10),
    "decalin": ("C1CC[C{}H]2CCCC[C{}H]2C1", 2),
    "perhydroanthracene": ("C1CC[C{}H]2C[C{}H]3CCCC[C{}H]3C[C{}H]2C1", 7),
    "2,6-dichlorospiro[3.3]heptane": ("Cl[C{}H]1C[C{}]2(C1)C[C{}H](Cl)C2", 2),
    "olean": ("C1CC[C{}]2(OC1)CCCCO2", 2),
}
OTHERS = {
    "in/out bicycle": "C1CCC[C{}H]2CCCC[C{}H]1CCCC2",
    "cyclic trimer": "C[C{}H]1NC[C{}H](C)NC[C{}H](C)NC1",
    "three arms": "F[C{}]([C{}H](C)O)([C{}H](C)O)[C{}H](C)O",
    "two components": "C[C{}H](O)[C{}H](C)O.C[C{}H](O)[C{}H](C)O",
    "two rings on a centre": "O[C{}H]([C{}H]1C[C{}H](C)C1)[C{}H]1C[C{}H](C)C1",
}
TEMPLATES = {name: template for name, (template, _) in COUNTS.items()} | OTHERS


@pytest.mark.parametrize("name", COUNTS)
def test_published_counts_of_stereoisomers(name, key):
    template, count = COUNTS[name]
    skeleton = Skeleton(template)
    assert len({key(skeleton.smiles(tags)) for tags in skeleton.isomers()}) == count


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_drawing_of_one_isomer_has_its_key_and_no_other_drawing_has(name, key):
    skeleton = Skeleton(TEMPLATES[name])
    drawings = list(product((0, 1, None), repeat=skeleton.size))
    keys = {tags: key(skeleton.smiles(tags)) for tags in drawings}
    meanings = {tags: skeleton.completions(tags) for tags in drawings}
    for same_key in partition(drawings, keys.get):
        assert len({meanings[tags] for tags in same_key}) == 1
    for same_meaning in partition(drawings, meanings.get):
        if all(len(meanings[tags]) == 1 for tags in same_meaning):
            assert len({keys[tags] for tags in same_meaning}) == 1


@pytest.mark.parametrize("name", TEMPLATES)
def test_atom_order_and_explicit_hydrogens_never_change_the_key(name, key):
    rng, skeleton = random.Random(name), Skeleton(TEMPLATES[name])
    for _ in range(8):
        smiles = skeleton.smiles(rng.choices((0, 1, None), (3, 3, 1), k=skeleton.size))
        assert key(random_smiles(smiles, rng, hydrogens=rng.random() < 0.5)) == key(smiles)


@pytest.mark.parametrize(
    ("template", "count"),
    [
        ("C{}C=C{}C", 2),
        ("C{}C=C{}C=C{}C", 3),
        ("C{}C=C{}C=C{}C=C{}C", 6),
        ("C{}C=C=C=C{}C", 2),
        ("C{}N=N{}C", 2),
        ("C{}C=C({}C)C", 1),
        ("C{}C=C1{}CCCCC1", 1),
        ("C1CCC{}C=C{}CC1", 2),
        ("C1CC{}C=C{}CC1", 1),
        ("O{}N=C1{}CC[C@H](C)CC1", 2),
        ("C{}C=C1{}CC(=C{}C){}C1", 2),
        ("C{}C=C{}[C@H](O){}C=C{}C", 4),
        ("[H]{}N=C({}C)CC", 2),
        ("[H]{}N=C({}C)N", 1),
    ],
)
def test_counts_of_double_bond_isomers(template, count, key):
    slopes = product("/\\", repeat=template.count("{}"))
    assert len({key(template.format(*choice)) for choice in slopes}) == count


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("C[C@H](C)O", "CC(C)O"),
        ("O[C@H](c1ccccc1)C1=CC=CC=C1", "OC(c1ccccc1)c1ccccc1"),
        ("C[C@H]1CCC(C)CC1", "CC1CCC(C)CC1"),
        ("N[C@@H](C)C(=O)O", "[H][C@](N)(C)C(=O)O"),
        ("F[C@@]1(C)CCO1", "[C@@](F)1(C)CCO1"),
        ("F/C=C/F", "C(\\F)=C/F"),
        ("F/C=C/F", "[H]\\C(F)=C(F)\\[H]"),
        ("C1CCCC=CCCCC1 |t:4|", "C1CCC/C=C/CCCC1"),
        ("C[S@](=O)CC", "C[S@+]([O-])CC"),
        ("C[N@](CC)CCC", "CN(CC)CCC"),
        ("CO[P@](=O)(O)OCC", "CO[P@@](=O)(O)OCC"),
        ("O[C@@H]1C[N@]2CC[C@@H]1CC2", "O[C@@H]1CN2CCC1CC2"),
        ("NC(Br)=[C@]=C(O)C", "NC(Br)=[C@AL1]=C(O)C"),
        ("NC(Br)=[C@]=C(O)C", "BrC(N)=[C@@]=C(O)C"),
        ("CC=[C@]=CF", "CC([H])=[C@]=C([H])F"),
        ("CC(C)=[C@]=CF", "CC(C)=C=CF"),
        ("Cc1ccccc1-c1c(C)cccc1C |wU:7.7|", "Cc1ccccc1-c1c(C)cccc1C"),
        ("Cc1cccc(F)c1-c1c(C)cccc1Cl |wD:7.7|", "Cc1cccc(F)c1-c1c(C)cccc1Cl |wU:7.6|"),
    ],
)
def test_two_spellings_of_one_isomer(a, b, key):
    assert key(a) == key(b)


@pytest.mark.parametrize(
    "template",
    [
        "C[C{}H](O)CC",
        "C[C{}H]([2H])O",
        "C[C{}H](O)[13CH3]",
        "C[Si{}](F)(Cl)CC",
        "C[N{}+](CC)(CCC)[O-]",
        "C[P{}](CC)c1ccccc1",
        "CO[P{}](=O)(OCC)OP(=O)(O)O",
        "CO[P{}](=S)(O)OCC",
        "C[S{}](=O)CC",
        "C[S{}](=O)(=N)CC",
        "C[S{}](=[16O])(=[18O])CC",
        "Cl[N{}]1CC1(C)C",
        "CC=[C{}]=CC",
        "CC=C=[C{}]=C=CC",
        "CC/C=C1\\C[C{}H](O)C1",
        "C/C=C/[C{}H](O)/C=C\\C",
    ],
)
def test_two_isomers_and_the_unmarked_drawing_all_differ(template, key):
    drawings = [template.format(tag) for tag in ("@", "@@", "")]
    assert len(set(map(key, drawings))) == 3
    assert len({key(smiles, "no_stereo") for smiles in drawings}) == 1


def test_atropisomers_differ_from_each_other_and_from_the_flat_drawing(key):
    biaryl = "Cc1cccc(F)c1-c1c(C)cccc1Cl"
    assert len({key(f"{biaryl} {wedge}") for wedge in ("|wU:7.7|", "|wD:7.7|", "")}) == 3


def test_the_double_bonds_of_an_annulene_count_unless_it_is_aromatic(key):
    assert key("C1=C/C=C\\C=C/C=C\\C=C/C=C\\1") != key("C1=C/C=C/C=C/C=C\\C=C/C=C\\1")
    assert key("C1=C/C=C\\C=C/C=C\\C=C/1") == key("c1ccccccccc1")


def test_stereo_decides_symmetry(scheme):
    chiral, meso = "C[C@@H](O)[C@@H](C)O", "C[C@@H](O)[C@H](C)O"
    orders = [
        automorphisms(Molecule.from_smiles(smiles, scheme=scheme), scheme=scheme).order
        for smiles in (chiral, meso)
    ]
    assert orders == [2, 1]
