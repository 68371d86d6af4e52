from xml.etree.ElementTree import fromstring

import pytest
from rdkit import Chem

from canon_core import InvalidInput, Molecule
from tests.chem.parity import Skeleton

MOLECULES = [
    "c1ccccc1O",
    "CC=CC",
    "C/C=C\\C=CC",
    "C/C=C/C=C/C=CC=C/C=C/C",
    "C1CCC/C=C/CCCC1",
    "[H]/N=C(/C)CC",
    "C/C=C=C=C/C",
    "N[C@@H](C)C(=O)[O-].[Na+]",
    "C[C@H]1C[C@@H](C)C[C@H](C)C1",
    "Cl[C@H]1C[C@]2(C1)C[C@H](Cl)C2",
    "CC/C=C1\\C[C@H](O)C1",
    "C[S@](=O)CC",
    "C[P@H]CC",
    "Cl[N@]1CC1(C)C",
    "NC(Br)=[C@]=C(O)C",
    "CC=[C@@]=CC",
    "Cc1cccc(F)c1-c1c(C)cccc1Cl |wU:7.7|",
    "C[C@H](O)[C@H](F)[C@@H](C)N |&1:1,3,o1:5|",
    "[2H][13CH2][O]",
    "[NH3]->[Pt](Cl)(Cl)<-[NH3]",
    "CN->B",
    "C[Fe] |Z:0|",
    "[Na].[H][H].[Fe]",
    "C[1*]",
    "CC(C)(C)(C)C",
]


@pytest.mark.parametrize("smiles", MOLECULES)
def test_what_is_written_reads_back_as_the_same_molecule(smiles, key, molblock_key, scheme):
    molecule = Molecule.from_smiles(smiles, scheme=scheme)
    assert key(molecule.smiles) == key(smiles)
    assert molblock_key(molecule.to_molblock()) == key(smiles)


@pytest.mark.parametrize(
    "smiles",
    [
        "C1CC1/C=C/C=C/C=C/C |ctu:6|",
        "C1=C/C=C\\C=C/C=C\\C=C/C#C/C=C\\1",
        "c1ccccn1[Pt]",
        "CN1[C@H]2CC[C@@H]1C[C@H](O)C2",
    ],
)
def test_the_smiles_of_a_molfile_reads_back(smiles, key, scheme):
    drawn = Molecule.from_molblock(Molecule.from_smiles(smiles).to_molblock(), scheme=scheme)
    assert key(drawn.smiles) == key(smiles)


def test_a_molfile_is_faithful_or_says_that_it_is_not(key, molblock_key, scheme):
    cubane = Skeleton("[C{}H]12[C{}H]3[C{}H]4[C{}H]1[C{}H]5[C{}H]4[C{}H]3[C{}H]25")
    for smiles in map(cubane.smiles, cubane.isomers()[::23]):
        block = Molecule.from_smiles(smiles, scheme=scheme).to_molblock()
        assert (molblock_key(block) == key(smiles)) == (block.split("\n")[2] == "")


def test_rdkit_reads_our_molfile_as_the_same_molecule(scheme):
    smiles = "C/C=C\\[C@H](N)c1ccc2[nH]ccc2c1"
    mol = Chem.MolFromMolBlock(Molecule.from_smiles(smiles, scheme=scheme).to_molblock("a title"))
    assert (Chem.MolToSmiles(mol), mol.GetProp("_Name")) == (Chem.CanonSmiles(smiles), "a title")


@pytest.mark.parametrize(
    ("smiles", "formula"),
    [
        ("Cn1cnc2c1c(=O)n(C)c(=O)n2C", "C8H10N4O2"),
        ("[Na+].[Cl-]", "ClNa"),
        ("[O-]S(=O)(=O)[O-]", "O4S-2"),
        ("[NH4+]", "H4N+"),
        ("[2H]C(Cl)(Cl)Br", "CHBrCl2"),
    ],
)
def test_hill_formula(smiles, formula, scheme):
    assert Molecule.from_smiles(smiles, scheme=scheme).formula == formula


def test_a_note_in_a_drawing_never_becomes_markup():
    svg = Molecule.from_smiles("CCO").to_svg({0: "<script>"}, {2: "#ff0000"})
    assert not [element for element in fromstring(svg).iter() if "script" in element.tag]
    assert "#FF0000" in svg


@pytest.mark.parametrize("arguments", [{"notes": {7: "x"}}, {"colours": {0: "red"}}, {"width": 0}])
def test_bad_drawing_options_are_refused(arguments):
    with pytest.raises(InvalidInput):
        Molecule.from_smiles("CCO").to_svg(**arguments)
