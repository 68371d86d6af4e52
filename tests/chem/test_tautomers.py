"""Scheme 2 at level `tautomer`, and how its levels nest."""

import gzip
import random
from itertools import product

import pytest
from rdkit import Chem
from rdkit.Chem.MolStandardize import rdMolStandardize
from rdkit.Chem.rdEnumerateStereoisomers import StereoEnumerationOptions, StereoisomerEnumerator

from canon_core import Molecule, canonize, compare
from canon_core.schemes import SCHEME_2
from tests.chem.parity import partition
from tests.chem.rewriting import DATA, key, needs_data, random_smiles
from tests.chem.test_levels import CLASSES, hydrogen_shifts
from tests.chem.test_resonance import other_geometry

# One key within a class, and another for each class, beside the classes that scheme 1 has too.
MORE_CLASSES = [
    ["CN.Cl", "C[NH3+].[Cl-]", "CN.[H+].[Cl-]"],
    ["CN"],
    ["[Li+].CCC[CH2-]"],
    ["[Li+].CC[CH-]C"],
    ["CN(O)N=O", "C/[N+]([O-])=N/O"],
    ["C[NH3+]"],
    ["CCC(=O)O.[Na+].[OH-]", "CCC(=O)O[Na].O"],
    ["CCOC(=O)CC(=O)OCC", "CCOC(=O)/C=C(/O)OCC"],
    ["CC[N+](=O)[O-]", "C/C=[N+](\\O)[O-]"],
    ["On1nnc2ccccc21", "[O-][n+]1n[nH]c2ccccc21"],
    ["c1ccc2[nH]ccc2c1", "C1=Nc2ccccc2C1"],
    ["Oc1ccc(/N=N/c2ccccc2)c2ccccc12", "O=C1C=C/C(=N\\Nc2ccccc2)c2ccccc21"],
    ["O=Nc1ccccc1O", "O=C1C=CC=C/C1=N/O"],
    ["Cn1cc/c(=N\\O)[nH]c1=O", "Cn1ccc(NO)nc1=O"],
    ["C[C@H]1CCCCC1=O", "C[C@H]1CCCC=C1O"],
    ["C[C@@H]1CCCCC1=O"],
    ["CC1CCCCC1=O", "CC1=C(O)CCCC1"],
    ["CC(=O)[C@H]1CC[N@H+](C)CC1.[Cl-]", "CC(O)=C1CCN(C)CC1.Cl"],
    ["C[P@H]c1ccccc1"],
    ["C[P@@H]c1ccccc1"],
    ["O=C1C=CCCC1"],
    ["O=C1CC=CCC1"],
    ["CC1=CCC(=O)O1"],
    ["CC1C=CC(=O)O1"],
    ["CC(=O)C(O)CC"],
    ["CCC(=O)C(O)C"],
    ["C1=CNOC1"],
    ["C1=CONC1"],
    ["O=C(CCc1ccccn1)C=Cc1ccc[nH]1"],
    ["O=C(C=Cc1ccccn1)CCc1ccc[nH]1"],
    ["CC1=Cc2cc3ccc(cc4nc(cc5ccc(cc1n2)[nH]5)CC4)[nH]3"],  # two chlorins
    ["CC1Cc2cc3ccc(cc4nc(cc5ccc(cc1n2)[nH]5)C=C4)[nH]3"],
    ["Cc1cc(O)cc(CC2=CC(=O)C=CC2=O)c1O"],  # two quinones that bear a hydroquinone
    ["CC1=CC(=O)C=C(Cc2cc(O)ccc2O)C1=O"],
]

# Each level, and those that are next coarser.
COARSER = {
    "exact": ("no_stereo", "tautomer"),
    "no_stereo": ("tautomer_no_stereo",),
    "tautomer": ("tautomer_no_stereo", "parent"),
    "tautomer_no_stereo": ("parent_no_stereo", "topology"),
    "parent": ("parent_no_stereo",),
}


@pytest.mark.parametrize("classes", [CLASSES["tautomer"], MORE_CLASSES], ids=["shared", "new"])
def test_what_is_one_tautomer(classes):
    rng = random.Random(0)
    molecules = [smiles for members in classes for smiles in members]
    found = partition(
        molecules, lambda s: key(random_smiles(s, rng, hydrogens=True), "tautomer", 2)
    )
    assert found == set(map(frozenset, classes))


@pytest.mark.parametrize(
    "smiles",
    [
        "Nc1nc(cs1)/C(=N/OC)C(=O)NC",
        "O=C1Nc2ccccc2/C1=N/O",
        "O=C1Nc2ccccc2/C1=N/NC(N)=S",
        "Oc1ccccc1/C=N/NC(=O)c1ccccc1",
        "Cc1ccccc1/C=N/c1ccccc1",
        "CCOC(=O)/C=C(C)/NC(C)=O",
        "c1ccccc1/C=C1/NC(=O)NC1=O",
        "Oc1ccc(cc1)/C(CC)=C(CC)/c1ccc(O)cc1",
        "CCN(CC)C(=O)/C(C#N)=C/c1cc(O)c(O)c(c1)[N+](=O)[O-]",
        "C/C=C/[N+]#[C-]",
        "CC(=O)/C=C/N=[N+]=[N-]",
        "c1ccccc1/[N+]([O-])=N/c1ccccc1",
        "CCN(CC)/[N+]([O-])=N/OC",
        "C/[N+]([O-])=[N+](C)/[O-]",
        "[O-][n+]1ccc(cc1)/N=N/c1ccccc1",
    ],
)
def test_e_and_z_that_can_be_separated_stay_apart(smiles):
    for level in ("tautomer", "parent"):
        assert key(smiles, level, 2) != key(other_geometry(smiles), level, 2)


@pytest.mark.parametrize(
    "smiles", ["Nc1nc2ncc(CNc3ccccc3)nc2c(=O)[nH]1", "CC(=O)CC(c1ccccc1)c1c(O)c2ccccc2oc1=O"]
)
def test_no_series_of_hydrogen_shifts_changes_the_key(smiles):
    rng, expected = random.Random(smiles), key(smiles, "tautomer", 2)
    for _ in range(15):
        smiles = rng.choice(list(hydrogen_shifts(smiles)))
        assert key(smiles, "tautomer", 2) == expected, smiles


@pytest.mark.parametrize(
    ("a", "b", "level", "reason"),
    [
        ("CCO", "CCCO", "tautomer_no_stereo", "a is C2H6O and b is C3H8O"),
        ("CCO", "[13CH3]CO", "parent", "isotopes"),
        ("C[C@H](N)O", "C[C@@H](N)O", "exact", "only in stereochemistry"),
        ("C[C@H](N)O.Cl", "C[C@@H](N)O", "parent", "only in stereochemistry"),
        ("Oc1ccccn1", "O=c1cccc[nH]1", "exact", "tautomers"),
        ("CN.Cl", "C[NH3+].[Cl-]", "no_stereo", "two spellings of one salt"),
        ("C[C@H](N)C(=O)O", "C[C@@H]([NH3+])C(=O)[O-]", "exact", "and differ in stereochemistry"),
        ("CCO.Cl", "COC", "parent_no_stereo", "the parent of a is"),
        ("CCCCCCO.Cl", "CCCCCOC", "parent", "one skeleton"),
        ("CC(=O)[O-].[Na+]", "C[n+]1ccccc1.[I-]", "parent", "C2H4O2 and that of b is C6H8N+"),
        ("CCCC", "CC(C)C", "tautomer", "different skeletons"),
    ],
)
def test_a_difference_is_put_in_a_chemists_words(a, b, level, reason):
    answer = compare(Molecule.from_smiles(a), Molecule.from_smiles(b), level, scheme=2)
    assert reason in answer.reason


def tautobase():
    lines = (DATA / "molecules" / "tautobase-pairs.tsv").read_text().splitlines()
    return [line.split() for line in lines[1:]]


@needs_data
def test_at_least_1400_tautobase_pairs_merge():
    assert sum(key(a, "tautomer", 2) == key(b, "tautomer", 2) for a, b in tautobase()) >= 1400


def relatives(smiles):
    """Some tautomers, stereoisomers and salts, so that there is something to be equal."""
    mol = Chem.MolFromSmiles(smiles)
    tautomers = rdMolStandardize.TautomerEnumerator()
    tautomers.SetMaxTautomers(2)
    options = StereoEnumerationOptions()
    options.maxIsomers, options.randomSeed = 2, 1
    isomers = iter(StereoisomerEnumerator(mol, options).next, None)  # not iterable in 2026.9.1
    for other in (*tautomers.Enumerate(mol), *isomers, rdMolStandardize.Uncharger().uncharge(mol)):
        yield Chem.MolToSmiles(other)
    yield from (smiles, f"{smiles}.Cl", f"[Cl-].{smiles}.[H+]")


@needs_data
def test_equal_at_a_finer_level_is_equal_at_every_coarser_one():
    rng = random.Random(0)
    with gzip.open(DATA / "molecules" / "znp.50k.smi.gz", "rt") as file:
        zinc = [line.split()[0] for line in file]
    seeds = rng.sample(zinc, 15) + [
        smiles for pair in rng.sample(tautobase(), 20) for smiles in pair
    ]
    molecules = [Molecule.from_smiles(s, scheme=2) for s in set().union(*map(relatives, seeds))]
    keys = {level: [] for level in SCHEME_2.molecule_levels}
    for level, molecule in product(keys, molecules):
        keys[level].append(canonize(molecule, level, scheme=2).key)
    for finer, levels in COARSER.items():
        for coarser in levels:
            classes = len(set(keys[finer]))
            assert len(set(zip(keys[finer], keys[coarser], strict=True))) == classes
            assert len(set(keys[coarser])) < classes
