"""Scheme m2's own readers: nothing that bears on identity is dropped, and RDKit has no say."""

import random
import subprocess
import sys
from contextlib import suppress
from xml.etree.ElementTree import fromstring

import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from canon_core import CanonError, InvalidInput, Molecule, canonize
from tests.chem import rewriting
from tests.chem.rewriting import molblock

ETHANE, BOND = [("C", 0, 0), ("C", 1.5, 0)], [(0, 1, 1)]
ALANINE = [
    ("C", 0, 0),
    ("C", 1.3, 0.75),
    ("N", 1.3, 2.25),
    ("C", 2.6, 0),
    ("O", 2.6, -1.5),
    ("O", 3.9, 0.75),
]
ALANINE_BONDS = [(1, 0, 1, 6), (1, 2, 1), (1, 3, 1), (3, 4, 2), (3, 5, 1)]


def key(smiles):
    return rewriting.key(smiles, scheme=2)


def molblock_key(block):
    return rewriting.molblock_key(block, scheme=2)


def ethane(*properties):
    return molblock(ETHANE, BOND, 0, properties)


def first_atom(columns):
    """Ethane whose first atom has these columns, from its symbol on."""
    return ethane().replace("C   0  0  0  0", columns, 1)


def v3000(atom="", bond="", *more):
    lines = ["BEGIN CTAB", "COUNTS 2 1 0 0 0", "BEGIN ATOM", f"7 C 0 0 0 0 {atom}", "9 C 1.5 0 0 0"]
    lines += ["END ATOM", "BEGIN BOND", f"1 1 7 9 {bond}", "END BOND", *more, "END CTAB"]
    head = "\n\n\n  0  0  0     0  0            999 V3000\n"
    return head + "".join(f"M  V30 {line}\n" for line in lines) + "M  END\n"


def data_group(name, data):
    return ethane(
        "M  STY  1   1 DAT", "M  SAL   1  1   1", f"M  SDT   1 {name}", f"M  SED   1 {data}"
    )


def read(text, scheme):
    return (Molecule.from_molblock if "M  END" in text else Molecule.from_smiles)(
        text, scheme=scheme
    )


def test_no_key_of_scheme_2_needs_rdkit():
    texts = ["c1ccccn1[Pt@SP1](Cl)(Cl)[NH3].O |r|", v3000("CHG=1"), data_group("note", "dry")]
    program = f"""
import sys
from canon_core import Molecule, canonize
for text in {texts!r}:
    read = Molecule.from_molblock if "M  END" in text else Molecule.from_smiles
    canonize(read(text, scheme=2), "parent", scheme=2)
sys.exit("rdkit" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


@pytest.mark.parametrize(
    ("symbol", "charge", "bonds", "formula"),
    [
        ("C", 0, 1, "CH3F"), ("C", 1, 1, "CH2F+"), ("C", -1, 1, "CH2F-"), ("N", 1, 1, "FH3N+"),
        ("N", -1, 1, "FHN-"), ("O", 1, 1, "FH2O+"), ("B", -1, 1, "BFH3-"), ("S", 0, 3, "F3HS"),
        ("S", 1, 3, "F3S+"), ("P", 0, 4, "F4HP"), ("P", -1, 6, "F6P-"), ("Sn", 0, 3, "F3HSn"),
        ("Cl", -1, 0, "Cl-"), ("Na", 1, 0, "Na+"), ("Fe", 0, 1, "FFe"), ("H", 1, 0, "H+"),
    ],
)  # fmt: skip
def test_implicit_hydrogens(symbol, charge, bonds, formula):
    atoms = [(symbol, 0, 0), *(("F", v, 1) for v in range(bonds))]
    block = molblock(atoms, [(0, v + 1, 1) for v in range(bonds)], 0, [f"M  CHG  1   1{charge:4}"])
    assert read(block, 2).formula == formula


@pytest.mark.parametrize(
    ("text", "smiles"),
    [
        ("F/C=C\\\\F", "F/C=C\\F"),
        ("O=n1ccccc1", "[O-][n+]1ccccc1"),
        ("C%(123)CC%(123)", "C1CC1"),
        ("C1:C:C:C:C:C:1", "C1=CC=CC=C1"),
        ("c1cc2cccc3cccc(c1)-n-3-2", "C1=CC2=CC=CC3=CC=CC(=C1)N32"),
        ("c1cc*cc1", "C1=CC=*C=C1"),
        ("[P@H](C)CC", "C[P@H]CC"),
        ("C* |$;_R2$|", "C[2*]"),
        ("CC(O)N |(0,0,;1,0,;1.5,1,;1.5,-1,),wU:1.0|", "C[C@@H](O)N"),
        ("C[C@H](O)N |w:1.0|", "CC(O)N"),
        ("C[C@H](F)O |THB:0:1:2:3,lp:2:3,f:0|", "C[C@H](F)O"),
        ("CCO |$C1;C2;O1$|", "CCO"),
        (ethane("M  CHG 1 1 -1"), "[CH2-]C"),
        (ethane("M  RAD  1   1   2"), "[CH2]C"),
        (first_atom("C   0  4"), "[CH2]C"),
        (first_atom("C   1  3"), "[13CH2+]C"),
        (first_atom("C   0  3").replace("M  END", "M  CHG  1   2  -1\nM  END"), "C[CH2-]"),
        (first_atom("C   0  0  0  0  0  3"), "[CH2]C"),
        (first_atom("D   0  0"), "[2H]C"),
        (first_atom("R#  0  0").replace("M  END", "M  RGP  1   1   3\nM  END"), "[3*]C"),
        (ethane("A    1", "CH3", "A    2", "Me"), "CC"),
        (ethane("A    1", "17"), "CC"),
        (ethane("G    1  2", "Et", "S  SKP  1", "anything"), "CC"),
        (data_group("MRV_IMPLICIT_H", "IMPL_H2"), "[CH2]C"),
        (data_group("purity", "98%"), "CC"),
        ("C[C@H](F)O |SgD:1:INDIGO_CIP_DESC:(S)::::|", "C[C@H](F)O"),
        ("C/C=C/O |SgD:1,2:INDIGO_CIP_DESC:(E)::::|", "C/C=C/O"),
        (ethane("A    1", "^CH3"), "CC"),
        (v3000("CHG=-1 MASS=13"), "[13CH2-]C"),
        (v3000("VAL=2 -\nM  V30 STBOX=1"), "[CH]C"),
    ],
)
def test_what_an_input_states_is_read(text, smiles):
    assert canonize(read(text, 2), scheme=2).key == key(smiles)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ethane("A    1", "CF3"), "alias 'CF3'"),
        (ethane("A    1", "C12"), "alias 'C12'"),
        (ethane("A    1", "R1"), "alias 'R1'"),
        (ethane("A    1", "CH2"), "alias 'CH2'"),
        (ethane("M  STY  1   1 SUP", "M  SAL   1  1   1", "M  SMT   1 Boc"), "alias 'Boc'"),
        ("CC |$OMe;$|", "alias 'OMe'"),
        ("CC |atomProp:0.atomLabel.Ph|", "alias 'Ph'"),
        (ethane("M  APO  1   1   1"), "attachment point"),
        (ethane("M  SUB  1   1   2"), "query atom"),
        (ethane("M  XYZ  1   1   2"), "'M  XYZ' is unknown"),
        (ethane("M  CHG  2   1   1"), "does not hold 2 pairs"),
        (ethane("V    1 racemic"), "'racem'"),
        (data_group("stereo", "unknown"), "'stereo'"),
        (data_group("note", "(R)"), r"'\(R\)'"),
        ("CC.Cl |SgD:2:ratio:2::::|", "'ratio'"),
        ("CC(F)O |SgD:1:INDIGO_CIP_DESC:(S)::::|", r"'\(S\)'"),
        (data_group("note", ".2HCl"), "'HCl'"),
        (data_group("note", "(-)"), r"'\(-\)'"),
        (ethane("V    1 Peak 2"), "'Peak'"),
        (first_atom("Br  1  0"), "mass difference"),
        (first_atom("LP  0  0"), "only a label"),
        (v3000("ATTCHPT=1"), "attachment point"),
        (v3000("HCOUNT=1"), "query atom"),
        (v3000("SPIN=1"), "'SPIN=1'"),
        (v3000("", "TOPO=1"), "query bond"),
        (v3000("", "ENDPTS=(1 9) ATTACH=ANY"), "variable"),
        (v3000("", "", "LINKNODE 1 4 2 7 9 7 9"), "link node"),
        (v3000("", "", "BEGIN SGROUP", "1 SRU 0 ATOMS=(1 7)", "END SGROUP"), "polymer"),
        (
            v3000("", "", "BEGIN COLLECTION", "MDLV30/STEBREL1 BONDS=(1 1)", "END COLLECTION"),
            "STEBREL",
        ),
        (v3000().replace("COUNTS 2", "COUNTS 3"), "COUNTS"),
        ("CC(F)O |@:1|", "local parities"),
        ("CC(F)O |TLB:0:1:2:3|", "syn or anti"),
        ("C[C@H](F)O.C[C@H](F)N |r:1|", "only some fragments"),
        ("CC |rb:0:2|", "query atom"),
        ("CC |xyz:0|", "'xyz' is unknown"),
        ("CC |&1:5|", "malformed"),
        ("C=1CC-1", "ring bond 1 disagree"),
        ("C:C", "no definite order"),
        ("CsC", "no Kekulé structure"),
        ("cc", "no Kekulé structure"),
    ],
)
def test_what_cannot_count_is_refused_by_name(text, cause):
    with pytest.raises(InvalidInput, match=cause):
        read(text, 2)


def with_z(atom, z):
    atoms = [(*each, z if v == atom else 0) for v, each in enumerate(ALANINE)]
    return molblock(atoms, ALANINE_BONDS)


@pytest.mark.parametrize(("atom", "z"), [(5, 0.002), (2, -0.002), (1, 0.1), (5, 0.9)])
def test_a_stray_z_leaves_the_wedges_their_meaning(atom, z):
    assert molblock_key(with_z(atom, z)) == key("C[C@H](N)C(=O)O")


def test_a_parity_without_a_wedge_is_named():
    lines = molblock(ALANINE, [bond[:3] for bond in ALANINE_BONDS]).split("\n")
    lines[5] = lines[5].replace("C   0  0  0", "C   0  0  1")
    assert "parity of atom 1" in read("\n".join(lines), 2).warnings[0]


def test_a_flat_file_whose_z_contradicts_its_wedge_is_refused():
    with pytest.raises(InvalidInput, match="contradict the wedge at atom 1"):
        molblock_key(with_z(0, 1).replace("3D", "2D"))


@pytest.mark.parametrize(
    "text",
    [
        "F[Pt@SP1](Cl)(Br)I",
        "F[As@TB1](Cl)(Br)(I)C",
        "F[Co@](Cl)(Br)(I)(C)N",
        "C[C@H](F)O |r|",
        with_z(5, 0.002),
        ethane("A    1", "CF3"),
        ethane("M  APO  1   1   1"),
        ethane("M  CHG 1 1 -1"),
        first_atom("C   0  4"),
        data_group("stereo", "unknown"),
    ],
)
def test_scheme_1_names_scheme_2_where_it_is_wrong(text):
    assert any("scheme 2" in warning for warning in canonize(read(text, 1)).warnings)


def test_a_molecule_is_read_again_for_the_other_scheme():
    labelled = read(ethane("A    1", "CF3"), 1)
    assert canonize(labelled).key == rewriting.key("CC")
    with pytest.raises(InvalidInput, match="CF3"):
        canonize(labelled, scheme=2)
    assert (read("C[C@H](F)O |r|", 2).warnings, read("C[C@H](F)O |r|", 2).smiles.count("&")) == (
        (),
        1,
    )


def test_the_wedge_of_a_sulfoxide_makes_no_axis():
    smiles = "COc1ccc2[nH]c([S@@](=O)Cc3ncc(C)c(OC)c3C)nc2c1"
    assert molblock_key(Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))) == key(smiles)


@pytest.mark.parametrize(
    ("smiles", "locked"),
    [
        ("Oc1ccc2ccccc2c1-c1c(O)ccc2ccccc12", True),
        ("Cc1ccccc1-c1ccccc1O", False),
        ("C1c2ccc3ccccc3c2-c2c(CO1)ccc1ccccc12", True),
        ("C1c2ccccc2-c2ccccc2CO1", False),
    ],
)
def test_3d_coordinates_mark_a_biaryl_only_if_it_cannot_turn(smiles, locked):
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMolecule(mol, randomSeed=1)
    AllChem.MMFFOptimizeMolecule(mol)
    keys = {molblock_key(Chem.MolToMolBlock(mol))}
    mol.GetConformer().SetPositions(-mol.GetConformer().GetPositions())
    keys.add(molblock_key(Chem.MolToMolBlock(mol)))
    wedged = (
        {key(f"{smiles} |{wedge}:11.13|") for wedge in ("wU", "wD")} if locked else {key(smiles)}
    )
    assert keys == wedged
    assert len(keys) == 1 + locked


def test_pubchem_stereo_that_is_not_read_is_refused():
    compound = fromstring(
        "<PC-Compound><PC-Atoms_aid_E>1</PC-Atoms_aid_E>"
        "<PC-Atoms_element><PC-Element>78</PC-Element></PC-Atoms_element>"
        "<PC-StereoCenter><any><PC-StereoOctahedral/></any></PC-StereoCenter></PC-Compound>"
    )
    molecule = Molecule.from_pubchem_xml(compound)
    assert "PC-StereoOctahedral is not part of the key" in molecule.warnings[0]
    with pytest.raises(InvalidInput, match="PC-StereoOctahedral"):
        canonize(molecule, scheme=2)


def test_damaged_text_is_read_or_refused():
    rng = random.Random(0)
    texts = ["Cl[Pt@SP1](Cl)(N)n1ccccc1 |r,$;;Cl$|", "C/C=C/[C@H]1CC1O |&1:3,wU:3.2,^1:0|"]
    texts += [with_z(5, 0.9), v3000("CHG=1", "CFG=1"), data_group("HYD", "3")]
    outcomes = set()
    for text in rng.choices(texts, k=1500):
        place = rng.randrange(len(text))
        damaged = (
            text[:place] + rng.choice("0123 -.\n()[]@/=,:|$cN") + text[place + rng.randrange(3) :]
        )
        with suppress(CanonError):
            outcomes.add(canonize(read(damaged, 2), scheme=2).key)
    assert len(outcomes) > 20
