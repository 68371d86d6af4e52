"""Pairs that stand for the kinds of fault that scheme 2 mends. The verdicts are model-labelled."""

import csv
from pathlib import Path

import pytest

from canon_core import Molecule, Unsupported, canonize

CASES = Path(__file__).parent / "cases"
with (CASES / "molecules.tsv").open() as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))

# In scheme 1, level `parent` does not include `tautomer`, and says so.
BY_DEFINITION = "salt of the other tautomer"


def forms(row, scheme):
    options = dict(option.split("=") for option in row["options"].split())
    for text in (row["a"], row["b"]):
        if text.endswith(".mol"):
            molecule = Molecule.from_molblock((CASES / text).read_text(), scheme=scheme)
        else:
            molecule = Molecule.from_smiles(text, scheme=scheme)
        yield canonize(molecule, row["level"], scheme=scheme, **options)


def verdict(a, b):
    return "same" if a.key == b.key else "different"


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["why"])
def test_scheme_2_gives_the_verdict(row):
    try:
        found = verdict(*forms(row, 2))
    except Unsupported:
        found = "refused"
    assert found in row["want"].split(" or ")


@pytest.mark.parametrize(
    "row",
    [row for row in ROWS if not row["options"] and row["why"] != BY_DEFINITION],
    ids=lambda row: row["why"],
)
def test_scheme_1_gives_the_verdict_or_a_warning_that_names_scheme_2(row):
    a, b = forms(row, 1)
    warned = any("scheme 2" in warning for warning in a.warnings + b.warnings)
    assert warned or verdict(a, b) in row["want"].split(" or ")


@pytest.mark.parametrize("level", ["exact", "no_stereo", "parent", "tautomer", "topology"])
def test_scheme_1_has_no_warning_for_an_ordinary_molecule(level):
    ordinary = """
        CC(=O)[O-].[Na+] [NH3+]CC(=O)[O-] O=[N+]([O-])c1ccc(N)cc1 [O-][n+]1ccccc1 CN=[N+]=[N-]
        C[n+]1ccccc1.[I-] [O-]c1ccccc1.[K+] CS(=O)(=O)[O-].C[NH2+]CCF CC(=O)CC(C)=O Cc1ccccn1
        C/C=C/C(=O)O Cn1cnc2c1c(=O)n(C)c(=O)n2C.O
    """
    for smiles in ordinary.split():
        assert canonize(Molecule.from_smiles(smiles), level).warnings == (), smiles
