"""What a key cannot represent is refused or named, never merged in silence."""

import pytest

from canon_core import InvalidInput, Molecule, Unsupported
from tests.chem.rewriting import molblock

ETHANE = [("C", 0, 0), ("C", 1, 0)]


@pytest.mark.parametrize(
    ("smiles", "cause"),
    [
        ("", "empty"),
        (" \t", "empty"),
        ("CC\nCC", "several lines"),
        ("CC(C", "parenthes"),
        ("C1CC", "unclosed ring"),
        ("C[Xx]", "near character 3"),
        ("CC\N{EN DASH}O", "character 3"),
        ("CC\0O", "character 3"),
        ("c1ccnc1", r"\[nH\]"),
        ("CC |&1:1", "closing"),
        ("[99999C]", "too large"),
        ("[CH300]", "too large"),
        ("[C+200]", "too large"),
        (None, "expected text"),
    ],
)
def test_bad_smiles_name_their_fault(smiles, cause, capfd, scheme):
    with pytest.raises(InvalidInput, match=cause):
        Molecule.from_smiles(smiles, scheme=scheme)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("smiles", "cause"),
    [
        ("*CC* |Sg:n:1,2:n:ht|", "polymer"),
        ("C~C", "query bond"),
        ("C* |$;Q_e$|", "query atom"),
        ("C* |$;Ph$|", "only a label"),
        ("OC1CCC1 |LN:1:1.3.2.4|", "link node"),
        ("C*.c1ccccc1 |m:1:2.3.4|", "variable"),
        ("C* |$;_R1$,RG:_R1={C},{N}|", "R-group|malformed"),
    ],
)
def test_smiles_of_many_molecules_are_refused(smiles, cause, scheme):
    with pytest.raises(InvalidInput, match=cause):
        Molecule.from_smiles(smiles, scheme=scheme)


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        (molblock([("C", 0, 0), ("Q", 1, 0)], [(0, 1, 1)]), "query atom"),
        (molblock([("C", 0, 0), ("A", 1, 0)], [(0, 1, 1)]), "query atom"),
        (molblock(ETHANE, [(0, 1, 1)], 0, ["M  ALS   2  2 F N   O   "]), "query atom"),
        (molblock(ETHANE, [(0, 1, 5)]), "query bond"),
        (molblock(ETHANE, [(0, 1, 8)]), "query bond"),
        (molblock(ETHANE, [(0, 1, 1)], 0, ["M  STY  1   1 SRU", "M  SAL   1  1   1"]), "polymer"),
    ],
)
def test_molfiles_of_many_molecules_are_refused(block, cause, scheme):
    with pytest.raises(Unsupported, match=cause):
        Molecule.from_molblock(block, scheme=scheme)


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("", "cannot read"),
        (molblock(ETHANE, [(0, 1, 1)])[:-8], "cut short"),
        (molblock([], []), "no atoms"),
        (molblock(ETHANE, [(0, 5, 1)]), "read"),
    ],
)
def test_bad_molfiles_are_refused(block, cause, scheme):
    with pytest.raises(InvalidInput, match=cause):
        Molecule.from_molblock(block, scheme=scheme)


@pytest.mark.parametrize(
    ("smiles", "warning"),
    [
        ("CC(C)(C)(C)C", "atom 1 (C) has an unusual valence"),
        ("C[CH2]", "atom 1 (C) is a radical"),
        ("C[CH] |^2:1|", "spin state"),
        ("C*", "fragment"),
        ("CP(C)(C)[Pd]", "atom 1 (P) gets an implicit hydrogen"),
        ("C1C[C@H]2CC[C@H]1C2", "inside out"),
        ("C[N@](CC)CCC", "inverts freely"),
        ("CO[P@](=O)(O)OCC", "proton"),
        ("[H]/N=C(/C)N", "mobile"),
        ("C1=C/C=C\\C=C/C=C\\C=C/1", "delocalised"),
        ("F/C(\\Cl)=C/C", "conflict"),
        ("CC(F)O |&1:1|", "no stereo mark"),
        ("CC |SgD:0:purity:high::::|", "data S-group"),
    ],
)
def test_what_is_left_out_of_the_key_is_named(smiles, warning, scheme):
    assert any(warning in text for text in Molecule.from_smiles(smiles, scheme=scheme).warnings)


def test_an_ordinary_molecule_has_no_warnings_and_keeps_its_name(scheme):
    molecule = Molecule.from_smiles(
        "C/C=C/[C@H](N)C(=O)[O-].[Na+] |a:3| a sodium salt", scheme=scheme
    )
    assert (molecule.warnings, molecule.name) == ((), "a sodium salt")
