"""What scheme m2 adds to stereo groups: the field `r`, the chiral flag and variants."""

import pickle

import pytest
from rdkit import Chem

from canon_core import InvalidInput, Molecule, canonize, compare
from canon_core.schemes import SCHEME_2
from tests.chem import rewriting

DIOL, MIRROR = "C[C@H](O)[C@H](O)CC", "C[C@@H](O)[C@@H](O)CC"


def key(smiles):
    return rewriting.key(smiles, scheme=2)


def drawn(smiles, flag, write=Chem.MolToMolBlock):
    mol = Chem.MolFromSmiles(smiles)
    mol.SetIntProp("_MolFileChiralFlag", flag)
    return Molecule.from_molblock(write(mol))


@pytest.mark.parametrize(
    ("relative", "grouped"),
    [
        (f"{DIOL} |r|", f"{MIRROR} |&1:1,3|"),
        (f"{DIOL} |r:0|", f"{DIOL} |&1:1,3|"),
        (f"{DIOL} |a:1,r|", f"{DIOL} |&1:3|"),
        (f"{DIOL} |o1:1,r|", f"{DIOL} |o1:1,&1:3|"),
        (f"{DIOL} |&1:1,r|", f"{DIOL} |&1:1,&2:3|"),
        ("C/C=C/[C@H](O)C |r|", "C/C=C/[C@@H](O)C |&1:3|"),
        ("C[C@H](O)[C@H](O)C |r|", "C[C@H](O)[C@H](O)C |&1:1,3|"),
        ("CC=[C@]=CC |r|", "CC=[C@@]=CC |&1:2|"),
        ("CCO |r|", "CCO"),
    ],
)
def test_r_puts_the_ungrouped_centres_in_one_and_group(relative, grouped):
    assert key(relative) == key(grouped)


def test_a_racemate_is_neither_an_enantiomer_nor_its_diastereomer():
    drawings = [f"{DIOL} |r|", DIOL, MIRROR, "C[C@H](O)[C@@H](O)CC |r|", "CC(O)C(O)CC"]
    assert len(set(map(key, drawings))) == 5


@pytest.mark.parametrize("write", [Chem.MolToMolBlock, Chem.MolToV3KMolBlock])
@pytest.mark.parametrize(
    ("flag", "option", "meaning"),
    [
        (0, "absolute", DIOL),
        (1, "absolute", DIOL),
        (1, "relative", DIOL),
        (0, "relative", f"{DIOL} |r|"),
    ],
)
def test_the_chiral_flag_is_read_on_request(write, flag, option, meaning):
    assert canonize(drawn(DIOL, flag, write), scheme=2, chiral_flag=option).key == key(meaning)


def test_the_option_leaves_smiles_and_stated_groups_alone():
    grouped = f"{DIOL} |o1:1|"
    for molecule, smiles in ((drawn(grouped, 0), grouped), (Molecule.from_smiles(DIOL), DIOL)):
        assert canonize(molecule, scheme=2, chiral_flag="relative").key == key(smiles)


@pytest.mark.parametrize("smiles", [DIOL, f"{DIOL} |r|", "CC=[C@]=CC"])
def test_a_written_molfile_means_the_same_under_either_option(smiles):
    written = Molecule.from_molblock(Molecule.from_smiles(smiles, scheme=2).to_molblock())
    assert canonize(written, scheme=2, chiral_flag="relative").key == key(smiles)


@pytest.mark.parametrize("level", SCHEME_2.molecule_levels)
def test_a_variant_counts_wherever_stereo_does(level):
    variants = [None, "", "peak 1", "peak 2", "caf\u00e9", "cafe\u0301"]
    keys = {
        canonize(Molecule.from_smiles("CC(N)O", variant=v), level, scheme=2).key for v in variants
    }
    assert len(keys) == (4 if level in ("exact", "tautomer", "parent") else 1)


def test_a_variant_is_named_as_the_difference_and_cannot_pass_for_an_atom():
    plain = Molecule.from_smiles(DIOL)
    answer = compare(plain, plain.with_variant("peak 1"), scheme=2)
    assert (answer.reason, plain.variant) == ("they differ only in their variant", None)
    assert canonize(Molecule.from_smiles("C", variant="CH4"), scheme=2).key != key("C.C")


def test_scheme_1_ignores_a_variant_and_says_so():
    form = canonize(Molecule.from_smiles(DIOL, variant="peak 1"))
    assert form.key == rewriting.key(DIOL)
    assert "scheme 2" in form.warnings[0]


def test_a_variant_must_be_text():
    with pytest.raises(InvalidInput, match="variant must be text"):
        Molecule.from_smiles(DIOL, variant=1)


def test_a_pickled_molecule_keeps_all_of_its_input():
    mol = Chem.MolFromSmiles("Cc1ccccc1")
    mol.GetAtomWithIdx(0).SetProp("atomLabel", "CF3")
    copy = pickle.loads(pickle.dumps(Molecule.from_rdkit(mol, variant="a")))
    assert copy.variant == "a"
    with pytest.raises(InvalidInput, match="CF3"):
        canonize(copy, scheme=2)
