"""Scheme 2 at level `exact`: where electrons and charges are drawn never matters."""

import csv
import random

import pytest
from rdkit import Chem
from rdkit.Chem import rdDepictor

from canon_core import Molecule, TooLarge, canonize, decode, find_fragments
from canon_core.schemes import SCHEME_2
from tests.chem.rewriting import DATA, key, molblock_key, needs_data

EVERY_FORM = (
    Chem.KEKULE_ALL
    | Chem.ALLOW_CHARGE_SEPARATION
    | Chem.ALLOW_INCOMPLETE_OCTETS
    | Chem.UNCONSTRAINED_ANIONS
    | Chem.UNCONSTRAINED_CATIONS
)
NITRONE_YLIDE = Chem.MolFromSmarts("O=[N+][#6-,#7-]")


def resonance_forms(mol, flags=0, most=8):
    """RDKit's forms, but for those in which it has lost or gained electrons."""
    for atom in mol.GetAtoms():
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
    mol.UpdatePropertyCache()
    forms = filter(None, Chem.ResonanceMolSupplier(mol, flags, most))
    return [mol, *(f for f in forms if Chem.GetFormalCharge(f) == Chem.GetFormalCharge(mol))]


def uncrossed_molblock(mol):
    lines = Chem.MolToMolBlock(mol, includeStereo=False).split("\n")
    return "\n".join(line[:9] + "  0" if len(line) == 12 else line for line in lines)


def other_geometry(smiles):
    before, _, after = smiles.rpartition("/")
    return f"{before}\\{after}"


@pytest.mark.parametrize(
    "spellings",
    [
        "CC(=O)O[Ca]OC(C)=O CC(=O)O[Ca+].CC(=O)[O-] CC(=O)[O-].CC(=O)[O-].[Ca+2]",
        "CC(=O)O[Na] CC(=O)[O-]->[Na+] CC(=O)[O-].[Na+] CC1=O->[Na]O1",
        "[Na]C#N [Na+].[C-]#N",
        "[K]N1C(=O)CCC1=O [K+].[O-]C1=NC(=O)CC1",
        "CO[P@](=O)(O[Na])OCC COP(=O)([O-])OCC.[Na+]",
        "C/C=C(/C)O[Li] C/C=C(/C)[O-].[Li+]",
        "CC(=O)/C=C(/C)O[Na] CC(=O)[CH-]C(C)=O.[Na+] C/C([O-])=C\\C(C)=O.[Na+]",
        "CN(C)/C=C/C=C/C=[N+](C)CC C[N+](C)=C/C=C/C=C/N(C)CC",
        "CN1c2ccccc2S/C1=C/c1cc[n+](C)c2ccccc12 C[n+]1c2ccccc2sc1/C=C1/C=CN(C)c2ccccc12",
        "CN1c2ccccc2O/C1=C/C=C/C1=[N+](C)CCC1 C[n+]1c2ccccc2oc1/C=C/C=C1/N(C)CCC1",
        "CN(C)/C=C/c1cc[n+](C)cc1 C[N+](C)=CC=C1C=CN(C)C=C1",
        "O=C1N(C)N=C(C)/C1=C/C=C/c1c(C)nn(CC)c1[O-] [O-]c1n(C)nc(C)c1/C=C/C=C1/C(C)=NN(CC)C1=O",
        "C/C=C/[CH+]CC C[CH+]/C=C/CC",
        "[O-]/C(C)=[N+](/C)CC CC(=O)N(C)CC",
        "C/C=C/C=P(C)(C)C C/C=C/[CH-][P+](C)(C)C",
        "C/C=C/S(=O)(=O)C C/C=C/[S+2]([O-])([O-])C",
        "C[N+]#[C-] CN=[C]",
        "[CH3-]->[Pt+] C[Pt]",
        "CC#[NH+] CC#[N][H+]",
        "C[N+](C)(C)[BH3-] C[N](C)(C)[BH+2]([H-])[H-]",
        "Cl[PtH] Cl[Pt+]<-[H-]",
    ],
)
def test_forms_of_one_compound_have_one_key_at_every_level(spellings):
    for level in SCHEME_2.molecule_levels:
        assert len({key(smiles, level, 2) for smiles in spellings.split()}) == 1, level


def test_what_no_electron_pair_can_do_changes_the_key():
    molecules = """
        [CH2+]CC(C)[CH2-] [CH2-]CC(C)[CH2+] [Fe+2].[Cu+2] [Fe+3].[Cu+] [Na].[Cl] [Na+].[Cl-]
        Cl[Fe]Cl [Fe+2].[Cl-].[Cl-] C[Li] [CH3-].[Li+] NCC(=O)O [NH3+]CC(=O)[O-]
        O=C1C=CC(=O)C=C1 [O-]c1ccc([O-])cc1 [O]c1ccc([O-])cc1
    """
    assert len({key(smiles, scheme=2) for smiles in molecules.split()}) == len(molecules.split())


@pytest.mark.parametrize(
    "smiles",
    [
        "CN(C)c1ccc(cc1)/C=C/c1cc[n+](C)cc1",
        "C[n+]1ccc(cc1)/C=C/c1cc[n+](C)cc1",
        "C[n+]1ccc(cc1)/C=C/c1c[nH]c2ccccc12",
        "CN(C)c1ccc(cc1)/N=N/c1cc[n+](C)cc1",
        "[O-]c1ccc(cc1)/C=C/C(=O)OC",
        "[O-]c1ccc(cc1)/C=C/c1ccc([O-])cc1",
        "CC(C)=C/C=C/C=[N+]1CCCC1",
        "CCC/C(=N/OCC)C1=C([O-])CCCC1=O",
        "CC(=O)/C=C/[c-]1cccc1",
        "CC(=O)/C=C/N=[N+]=[N-]",
        "[N-]=[N+]=Nc1ccc(cc1)/C=C/c1ccc(N=[N+]=[N-])cc1",
        "CC/C=[N+](C)/[O-]",
        "C/N=[N+](C)/[O-]",
        "CC/[N+]([O-])=[N+](C)/[O-]",
        "CN(C)/C=C/[N+](=O)[O-]",
    ],
)
def test_e_and_z_differ_and_every_form_of_a_drawing_has_the_key_of_its_smiles(smiles):
    assert key(smiles, scheme=2) != key(other_geometry(smiles), scheme=2)
    for isomer in (smiles, other_geometry(smiles)):
        mol = Chem.MolFromSmiles(isomer)
        rdDepictor.Compute2DCoords(mol)
        Chem.RemoveStereochemistry(mol)
        for form in resonance_forms(mol, EVERY_FORM, 12):
            if not form.HasSubstructMatch(NITRONE_YLIDE):
                assert molblock_key(uncrossed_molblock(form), scheme=2) == key(isomer, scheme=2)


@pytest.mark.parametrize(
    "smiles",
    [
        "CC(C)[N+](=O)[CH-]c1ccccc1",
        "CCN(CC)[N+](=O)[N-]OC",
        "CC(=O)C=Cc1ccc([O-])c(C)c1",
        "CC([O-])=CC=C1C=CC(=O)C(C)=C1",
    ],
)
def test_a_molfile_that_rdkit_lays_out_states_no_more_than_its_smiles(smiles):
    block = Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))
    assert molblock_key(block, scheme=2) == key(smiles, scheme=2)


def test_a_nitrone_drawn_as_an_ylide_is_reported_to_have_no_geometry():
    block = Chem.MolToMolBlock(Chem.MolFromSmiles("C[N+](=O)[CH-]C"))
    [warning] = Molecule.from_molblock(block, scheme=2).warnings
    assert "atom 1 to atom 3 is drawn single" in warning


def test_geometry_that_is_read_from_a_single_bond_is_reported():
    mol = Chem.MolFromSmiles("CC([O-])=CC=C1C=CC(=O)C(C)=C1")
    rdDepictor.Compute2DCoords(mol)
    block = uncrossed_molblock(mol)
    [warning] = [
        w for w in canonize(Molecule.from_molblock(block), scheme=2).warnings if "cis" in w
    ]
    assert "atom 3 to atom 4 is double in the best resonance form" in warning


@pytest.mark.parametrize(
    ("ion", "neutral"),
    [
        ("O=C1c2ccccc2O/C1=C/c1cc[nH+]cc1", "O=C1c2ccccc2O/C1=C/c1ccncc1"),
        ("O=C1NC(=O)S/C1=C/c1cccc[nH+]1", "O=C1NC(=O)S/C1=C/c1ccccn1"),
        ("O=C1NC(=O)N(C)/C1=C/c1cc[nH+]cc1", "O=C1NC(=O)N(C)/C1=C/c1ccncc1"),
        ("Cn1cc(cn1)/C=C/c1cc[nH+]cc1", "Cn1cc(cn1)/C=C/c1ccncc1"),
        ("O=C1c2ccccc2O/C1=C/c1ccc([O-])cc1", "O=C1c2ccccc2O/C1=C/c1ccc(O)cc1"),
        ("CC(=O)/C=C/c1c[n-]c2ccccc12", "CC(=O)/C=C/c1c[nH]c2ccccc12"),
        ("OC(=O)/C=C/c1nn[n-]n1", "OC(=O)/C=C/c1nn[nH]n1"),
        ("CC(=O)[N-]/N=C(C)/C(=O)OC", "CC(=O)N/N=C(C)/C(=O)OC"),
        ("C[n+]1ccccc1/C=N/[O-]", "C[n+]1ccccc1/C=N/O"),
    ],
)
def test_an_ion_keeps_the_e_or_z_of_its_neutral_form(ion, neutral):
    assert key(ion, scheme=2) != key(other_geometry(ion), scheme=2)
    assert key(ion, "parent", 2) == key(neutral, "parent", 2)


@pytest.mark.parametrize(
    "smiles",
    ["C/C=C/[Sn](C)(C)C", "C/C=C/[B-](F)(F)F", "C/C=C=C=C/c1cc[n+](C)cc1", "C1=CC=C/C=C/C=C1"],
)
def test_e_and_z_count_beside_any_element_and_in_an_antiaromatic_ring(smiles):
    assert key(smiles, scheme=2) != key(other_geometry(smiles), scheme=2)


def test_a_mark_on_a_delocalised_bond_is_left_out_with_a_warning():
    molecule = Molecule.from_smiles("CN(C)/C=C/C=[N+](C)C", scheme=2)
    assert "delocalised" in canonize(molecule, scheme=2).warnings[0]


def test_a_charged_system_too_large_to_judge_is_refused():
    with pytest.raises(TooLarge, match="too large to tell"):
        key("CN(C)/C=C/" + "C=C" * 400 + "C=[N+](C)C", scheme=2)


def test_the_trace_decodes_to_the_atoms_and_the_charge_of_each_system():
    form = canonize(Molecule.from_smiles("[NH3+]CC(=O)[O-]"), scheme=2)
    labels = sorted(label for _, label in decode(form.trace).nodes())
    assert labels == ["C", "CH2", "NH3+", "O", "O", "charge-1"]


@pytest.mark.parametrize("level", ["exact", "parent"])
def test_fragments_do_not_depend_on_the_form(level):
    found = [
        find_fragments(Molecule.from_smiles(smiles), 2, level, scheme=2).fragments
        for smiles in ("CC[n+]1ccn(C)c1", "CCn1cc[n+](C)c1")
    ]
    assert found[0] == found[1]


@needs_data
def test_rdkits_forms_of_charged_compounds_have_one_key():
    with (DATA / "molecules" / "HIV.csv").open() as file:
        charged = [row["smiles"] for row in csv.DictReader(file) if "+" in row["smiles"]]
    small = [smiles for smiles in charged if len(smiles) < 50]  # RDKit takes long over the others
    split_by_m1 = 0
    for mol in filter(None, map(Chem.MolFromSmiles, random.Random(0).sample(small, 80))):
        forms = list(map(Chem.MolToSmiles, resonance_forms(mol)))
        split_by_m1 += len(set(map(key, forms))) > 1
        for level in ("exact", "tautomer", "parent"):
            assert len({key(form, level, 2) for form in forms}) == 1, forms
    assert split_by_m1 > 5
