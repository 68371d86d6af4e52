"""Scheme 2 at level `parent`."""

import pytest

from canon_core import InvalidInput, Molecule, canonize
from canon_core.chem.levels import drug_counterions
from canon_core.chem.levels.salt_list import check_salts, entries
from canon_core.schemes import scheme_for
from tests.chem.parity import partition
from tests.chem.rewriting import key
from tests.chem.test_levels import CLASSES

AMINE = "C[C@H](N)c1ccccc1"
MIRROR = "C[C@@H](N)c1ccccc1"
PORPHINE = "c1cc2cc3ccc(cc4ccc(cc5ccc(cc1n2)[nH]5)n4)[nH]3"
PORPHINE_DIANION = PORPHINE.replace("[nH]", "[n-]")

# One key within a class, and another for each class, beside the classes that scheme 1 has too.
MORE_CLASSES = [
    ["CN", "CN.[H+].[Cl-]", "CN.[2H]Cl", "CN.[NaH].[O-][Cl+3]([O-])([O-])[O-]"],
    ["CCOC(=O)CC(=O)OCC", "[Na+].CCOC(=O)[CH-]C(=O)OCC", "CCOC(=O)/C=C(/OCC)O[Na]"],
    ["C#Cc1ccccc1", "[Na+].[C-]#Cc1ccccc1"],
    ["C/N=C(/C)N(C)C", "C/[NH+]=C(/C)N(C)C.[Cl-]"],
    ["CCO", "CC[O-].[Na+]"],
    ["CCCC"],
    ["[Li+].CCC[CH2-]", "[Na+].CCC[CH2-]"],
    ["[Li+].CC[CH-]C"],
    [PORPHINE, f"{PORPHINE}.Cl", f"{PORPHINE_DIANION}.[Na+].[Na+]"],
    [f"{PORPHINE_DIANION}.[Zn+2]", "c1cc2cc3ccc4cc5ccc(cc6ccc(cc1n2)n6[Zn]n43)n5.O"],
    [f"{PORPHINE_DIANION}.[Mg+2]"],
    ["CCCC[N+](CCCC)(CCCC)CCCC.[18F-]"],
    ["[89Sr+2].[O-]C(=O)CF"],
    ["OC(=O)CF", "[Sr+2].[O-]C(=O)CF"],
    ["[Cu+2].[O-]S(=O)(=O)[O-]"],
    ["[Cu+2].[O-]S(=O)(=O)[O-].O.O.O.O.O"],
    ["[Co+3].CC(=O)[O-].O"],
    ["[Co+3].CC(=O)[O-]", "[Co+3].CC(=O)[O-].ClCCl"],
    ["CCO.[Cl-].[Cl-].[Ca+2]"],
    ["CCO.[Br-].[Li+]"],
    ["NN", "NN.Cl", "NN.CC(=O)O"],
    ["C1COCCN1", "C1COCCN1.OC(=O)C(F)(F)F", "C1COCCN1.OS(=O)(=O)c1ccc(Br)cc1"],
    ["CCN(CC)CC.OC(=O)c1ccccc1"],
    ["CCN(CC)CC.OC(=O)c1ccccc1O"],
    ["CCCC[N+](CCCC)(CCCC)CCCC.[N-]=[N+]=[N-]"],
    ["C[N+](C)(C)C.[N-]=[N+]=[N-]"],
    ["Cl[Pt]Cl"],
    ["N.Cl[Pt]Cl"],
    ["N.N.Cl[Pt]Cl", "N.N.N.N.Cl[Pt]Cl.Cl[Pt]Cl"],
    ["N.N.[Pt+2].[Cl-].[Cl-]"],
    ["N.N.[Pt+2].[Br-].[Br-]"],
    ["N.N.Cl[Pt](Cl)(Cl)Cl"],
    ["Cl[Pt](Cl)(Cl)Cl"],
    ["[NH3][Pt]([NH3])(Cl)Cl", "[NH3][Pt]([NH3])(Cl)Cl.O"],
    ["[Fe+2].CC(=O)[O-].CC(=O)[O-]", "[Fe+2].CC(=O)[O-].CC(=O)[O-].O.O"],
    ["[Cu+2].CC(=O)[O-].CC(=O)[O-]"],
    ["[Gd+3].OC(=O)CNCC(=O)[O-].[Na+]", "[Gd+3].OC(=O)CNCC(=O)O.CNCC(O)C(O)C(O)C(O)CO"],
    ["CC[Hg]Sc1ccccc1C(=O)O", "CC[Hg]Sc1ccccc1C(=O)[O-].[Na+].O"],
    [AMINE, f"{AMINE}.{AMINE}"],
    [f"{AMINE} |&1:1|", f"{AMINE}.{AMINE} |&1:1,10|", f"{AMINE}.{MIRROR} |&1:1,&2:10|"],
    [f"{AMINE}.{MIRROR}", f"{AMINE}.{MIRROR} |o1:1,10|", f"{AMINE}.{MIRROR} |&1:1,10|"],
]


def parent(smiles, **options):
    return canonize(Molecule.from_smiles(smiles, scheme=2), "parent", scheme=2, **options)


@pytest.mark.parametrize("classes", [CLASSES["parent"], MORE_CLASSES], ids=["shared", "new"])
def test_what_has_one_parent(classes):
    molecules = [smiles for members in classes for smiles in members]
    assert partition(molecules, lambda s: key(s, "parent", 2)) == set(map(frozenset, classes))


def test_every_listed_component_is_removed_from_a_compound():
    expected = parent("NCCF").key
    for smiles, _ in entries():
        assert parent(f"NCCF.{smiles}").key == expected, smiles


def test_scheme_1_warns_that_it_takes_the_metal_out_of_a_porphyrin():
    form = canonize(Molecule.from_smiles(f"{PORPHINE_DIANION}.[Zn+2]"), "parent")
    assert any("wrong components" in warning for warning in form.warnings)


def test_the_ranked_names_are_listed():
    ranked = drug_counterions.BASES | drug_counterions.ACTIVE_ACIDS | drug_counterions.SPECTATORS
    assert ranked <= {entry.name for _, entry in entries()}


def test_details_say_what_was_removed_and_neutralised():
    assert parent("[H]O[H].[NH3+]CC[N+](=O)[O-].[H+].[Na]OS(=O)(=O)[O-]").details == {
        "removed": [
            {"name": "water", "formula": "H2O", "atoms": [1]},
            {"name": "proton", "formula": "H+", "atoms": [9]},
            {"name": "sodium", "formula": "Na+", "atoms": [10]},
            {"name": "sulfate", "formula": "O4S-2", "atoms": [11, 12, 13, 14, 15]},
        ],
        "neutralised": [3],
    }


def test_a_collections_own_salts_are_removed_in_any_form():
    salt, own = "C[NH2+]CCF.[O-]C(=O)[C@H](F)Cl", ["OC(=O)C(F)Cl chlorofluoroacetate"]
    assert parent(salt).key != parent("CNCCF").key == parent(salt, salts=own).key
    assert parent(salt, salts=own).details["removed"][0]["name"] == "chlorofluoroacetate"
    assert parent("[Na+].[O-]C(=O)C(F)Cl", salts=own).key == parent("OC(=O)C(F)Cl").key


def test_own_salts_can_name_a_metal_and_demote_a_listed_acid():
    assert parent("[Cu+2].[O-]C(=O)CF", salts=["[Cu+2]"]).key == parent("OC(=O)CF").key
    benzoate = "OC(=O)c1ccccc1"
    assert parent(f"C1CNCCN1.{benzoate}", salts=[benzoate]).key == parent("C1CNCCN1").key


@pytest.mark.parametrize(
    ("entry", "cause"), [("C1CC", "ring"), ("", "empty"), ("CC(=O)O[Na]", "several ions")]
)
def test_a_bad_salt_is_refused_with_its_place(entry, cause):
    with pytest.raises(InvalidInput, match=f"salts, entry 2 .*{cause}"):
        check_salts(scheme_for(2, salts=["CCF", entry]))
    with pytest.raises(InvalidInput, match="salts, entry 1"):
        parent("C", salts=[entry])
