import random

import pytest
from rdkit import Chem

from canon_core import InvalidInput, Molecule, canonize, compare
from canon_core.chem.levels import counterions
from tests.chem.parity import partition
from tests.chem.rewriting import key, random_smiles

METHYLENE_BLUE = (
    "CN(C)c1ccc2nc3ccc(N(C)C)cc3[s+]c2c1",
    "CN(C)c1ccc2N=C3C=CC(=[N+](C)C)C=C3Sc2c1",
)

# For each level, classes of molecules: one key within a class, and another for each class.
CLASSES = {
    "no_stereo": [
        ["C/C=C/[C@H](N)O", "C/C=C\\[C@@H](N)O |&1:3|", "CC=CC(N)O"],
        ["[13CH3]C=CC(N)O"],
        ["CC=CC([NH3+])O"],
    ],
    "parent": [
        ["CC(=O)O", "CC(=O)[O-]", "CC(=O)[O-].[Na+]", "CC(=O)O[Na]", "CC(=O)O.[Na]", "O.CC(=O)O"],
        ["[13CH3]C(=O)O", "[13CH3]C(=O)[O-].[13CH3]C(=O)[O-].[Ca+2]"],
        ["[2H]C([2H])([2H])C(=O)O"],
        ["NCCc1ccccc1", "[NH3+]CCc1ccccc1.[Cl-]", "NCCc1ccccc1.OC(=O)/C=C\\C(=O)O.CCO.[2H]O[2H]"],
        ["N[C@@H](C)C(=O)O", "[NH3+][C@@H](C)C(=O)[O-]", "N[C@@H](C)C(=O)O.Cl"],
        ["N[C@H](C)C(=O)O"],
        ["Cn1ccnc1", "Cn1cc[nH+]c1.[Cl-]", "C[n+]1cc[nH]c1.[Cl-]"],
        ["CN(C)C(N)=N", "CN(C)C(N)=[NH2+]", "C[N+](C)=C(N)N.[Br-]"],
        ["CCn1cc[n+](C)c1.[Cl-]", "CC[n+]1ccn(C)c1.[Br-]"],
        ["CN(C)c1ccncc1", "CN(C)c1cc[nH+]cc1", "C[N+](C)=C1C=CNC=C1.[Cl-]"],
        ["Cn1ccccc1=O", "C[n+]1ccccc1O.[Cl-]", "C[n+]1ccccc1[O-]"],
        ["C[n+]1cccc(O)c1", "C[n+]1cccc([O-])c1"],
        [*METHYLENE_BLUE],
        ["CN(C)c1ccc(cc1)/C=C/c1cc[n+](C)cc1"],
        ["CN(C)c1ccc(cc1)/C=C\\c1cc[n+](C)cc1"],
        ["CC1=CC(CC)=[O][Cu]O1", "CCC1=CC(C)=[O][Cu]O1"],
        ["CCCC(=O)O[Ag]", "CCCC(=O)O[Zn]OC(=O)CCC", "CCCC(=O)[O-].[Ag+]"],
        ["C[C@H]1CN2CCN1CC2", "C[C@H]1C[N@H+]2CCN1CC2.[Cl-]"],
        ["Cn1cc[n+](C)c1", "Cn1cc[n+](C)c1.F[B-](F)(F)F"],
        ["CCN(C)CCC", "CC[N@H+](C)CCC.[Br-]"],
        ["CC[N+](C)(C)C.[Cl-]", "CC[N+](C)(C)C.[I-]", "CC[N+](C)(C)C.[OH-]"],
        ["[O-][N+](=O)c1ccncc1", "[O-][N+](=O)c1cc[nH+]cc1.[O-][N+](=O)[O-]"],
        ["[O-][n+]1ccccc1", "O[n+]1ccccc1.[Cl-]"],
        ["Nc1ccccc1", "Nc1ccccc1.Cc1ccc(cc1)S(=O)(=O)O"],
        ["Nc1ccccc1.NCCc1ccccc1", "Nc1ccccc1.NCCc1ccccc1.Cl"],
        ["[Na+].[Cl-]", "[Na]Cl", "[Na+].[Cl-].O"],
        ["[K+].[Cl-]"],
        ["O", "O.O"],
    ],
    "tautomer": [
        ["Oc1ccccn1", "O=c1cccc[nH]1"],
        ["Oc1ccncc1", "O=c1cc[nH]cc1"],
        ["Oc1cccnc1"],
        ["Cc1c[nH]cn1", "Cc1cnc[nH]1"],
        ["Cc1nn[nH]n1", "Cc1nnn[nH]1"],
        ["Nc1nc2[nH]cnc2c(=O)[nH]1", "Nc1nc(O)c2[nH]cnc2n1", "N=c1[nH]c(=O)c2nc[nH]c2[nH]1"],
        ["CC(=O)CC(C)=O", "CC(=O)C=C(C)O", "CC(=O)/C=C(/C)O", "C=C(O)C=C(C)O"],
        ["CC=O", "C=CO"],
        ["CC(N)=O", "CC(O)=N"],
        ["NC(N)=S", "NC(S)=N"],
        ["O=Nc1ccc(O)cc1", "ON=C1C=CC(=O)C=C1"],
        ["CC=NC", "C=CNC", "C/C=N/C"],
        ["CCOC(=O)/C=C(/C)N", "CCOC(=O)CC(C)=N"],
        ["COP(O)OC", "CO[PH](=O)OC"],
        ["Cn1cc[nH+]c1", "C[n+]1cc[nH]c1"],
        ["CCn1cc[n+](C)c1", "CC[n+]1ccn(C)c1"],
        ["CC(=O)Cc1cccc[n+]1C", "CC(O)=Cc1cccc[n+]1C"],
        [*METHYLENE_BLUE],
        ["Oc1ccc(cc1)/C=C/C(=O)O"],
        ["Oc1ccc(cc1)/C=C\\C(=O)O"],
        ["CC(=O)CC(=O)/C=C/c1ccc(O)cc1", "CC(=O)/C=C(\\O)/C=C/c1ccc(O)cc1"],
        ["CC(=O)CC(=O)/C=C\\c1ccc(O)cc1"],
        ["C/C=N/O"],
        ["C/C=N\\O"],
        ["CC(=O)O"],
        ["CC(=O)[O-]"],
        ["N[C@@H](C)C(=O)O", "[NH3+][C@@H](C)C(=O)[O-]"],
        ["N[C@H](C)C(=O)O"],
        ["OC(=O)/C=C/C(=O)O"],
        ["OC(=O)/C=C\\C(=O)O"],
        ["C=CCC"],
        ["CC=CC"],
        ["CCC=O"],
        ["CC(C)=O"],
        ["C=CCO"],
        ["COc1ccccn1"],
        ["Cn1ccccc1=O", "C[n+]1ccccc1[O-]"],
        ["Oc1ccc(O)cc1"],
        ["O=C1C=CC(=O)C=C1"],
    ],
    "topology": [
        ["c1ccccc1", "C1CCCCC1", "c1ccncc1", "[2H]C1CC[NH2+]CC1"],
        ["CC1CCCC1"],
        ["CCO", "CCC", "C=C=C", "[H]OCC"],
        ["CCO.O"],
    ],
}


@pytest.mark.parametrize("level", CLASSES)
def test_what_is_the_same_at_each_level(level):
    molecules = [smiles for members in CLASSES[level] for smiles in members]
    assert partition(molecules, lambda s: key(s, level)) == set(map(frozenset, CLASSES[level]))


@pytest.mark.parametrize("level", CLASSES)
def test_spelling_changes_no_key_at_any_level(level):
    rng = random.Random(level)
    for smiles in (smiles for members in CLASSES[level] for smiles in members):
        assert key(random_smiles(smiles, rng, hydrogens=True), level) == key(smiles, level), smiles


def hydrogen_shifts(smiles):
    """Every 1,3, 1,5 and 1,7 shift between heteroatoms, as RDKit reactions on a Kekulé form."""
    mol = Chem.MolFromSmiles(smiles)
    Chem.Kekulize(mol, clearAromaticFlags=True)
    for steps in range(3):
        pattern = Chem.MolFromSmarts(f"[N,O,S;+0;!H0]{'-*=*' * steps}-*=[N,O,S;+0]")
        for path in mol.GetSubstructMatches(pattern, uniquify=False):
            moved = Chem.RWMol(mol)
            for i in range(len(path) - 1):
                order = Chem.BondType.SINGLE if i % 2 else Chem.BondType.DOUBLE
                moved.GetBondBetweenAtoms(path[i], path[i + 1]).SetBondType(order)
            for v, change in ((path[0], -1), (path[-1], 1)):
                atom = moved.GetAtomWithIdx(v)
                atom.SetNumExplicitHs(mol.GetAtomWithIdx(v).GetTotalNumHs() + change)
                atom.SetNoImplicit(True)
            moved.UpdatePropertyCache()
            yield Chem.MolToSmiles(moved)


@pytest.mark.parametrize(
    "smiles",
    [
        "Nc1nc2ncc(CNc3ccc(cc3)C(=O)N[C@@H](C)C(=O)O)nc2c(=O)[nH]1",
        "O=c1[nH]c(=O)c2[nH]c(=O)[nH]c2[nH]1",
        "CN(C)C(=N)NC(N)=N",
        "Oc1ccc2ccccc2c1N=Nc1ccccc1",
        "CC(=O)CC(c1ccccc1)c1c(O)c2ccccc2oc1=O",
        "Cc1cc(NS(=O)(=O)c2ccc(N)cc2)no1",
    ],
)
def test_no_series_of_hydrogen_shifts_changes_the_tautomer_key(smiles):
    rng, expected = random.Random(smiles), key(smiles, "tautomer")
    for _ in range(25):
        smiles = rng.choice(list(hydrogen_shifts(smiles)))
        assert key(smiles, "tautomer") == expected, smiles


def test_every_listed_component_is_removed_from_a_compound():
    lists = (counterions.WATER, counterions.INORGANIC, counterions.SOLVENTS, counterions.ORGANIC)
    for name, smiles in (entry for entries in lists for entry in entries.items()):
        form = canonize(Molecule.from_smiles(f"NCCF.{smiles}"), "parent")
        assert [part["name"] for part in form.details["removed"]] == [name]


def test_parent_says_what_it_removed_and_neutralised():
    details = canonize(Molecule.from_smiles("[NH3+]CCc1ccccc1.[Cl-].O"), "parent").details
    assert details == {
        "removed": [
            {"name": "chloride", "formula": "Cl-", "atoms": [9]},
            {"name": "water", "formula": "H2O", "atoms": [10]},
        ],
        "neutralised": [0],
    }


@pytest.mark.parametrize(
    ("a", "b", "level", "reason"),
    [
        ("CCO", "CCCO", "exact", "a is C2H6O and b is C3H8O"),
        ("CCO", "[13CH3]CO", "exact", "isotopes"),
        ("C[C@H](N)O", "C[C@@H](N)O", "exact", "only in stereochemistry"),
        ("Oc1ccccn1", "O=c1cccc[nH]1", "exact", "tautomers"),
        ("CCO", "COC", "no_stereo", "one skeleton"),
        ("CCCC", "CC(C)C", "tautomer", "different skeletons"),
        ("CCN.Cl", "CCCN", "parent", "the parent of a is C2H7N"),
        ("CC", "CCC", "topology", "skeletons differ"),
    ],
)
def test_a_difference_is_put_in_a_chemists_words(a, b, level, reason):
    assert reason in compare(Molecule.from_smiles(a), Molecule.from_smiles(b), level).reason


def test_a_graph_level_is_refused_by_name():
    with pytest.raises(InvalidInput, match="no level 'cipher'"):
        key("CCO", "cipher")
