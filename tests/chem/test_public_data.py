import csv
import random
import re

import pytest
from rdkit import Chem

from canon_core import InvalidInput, Molecule
from tests.chem.parity import partition
from tests.chem.rewriting import DATA, needs_data, random_smiles, sd_records, shuffled_molblock

pytestmark = needs_data

PUBCHEM = "Compound_085200001_085225000.sdf.gz"


def test_pairs_that_other_tools_got_wrong(key):
    with (DATA / "molecules" / "pairs.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    verdicts = ["same" if key(row["a"]) == key(row["b"]) else "different" for row in rows]
    assert verdicts == [row["exact"] for row in rows]


def test_every_pubchem_compound_has_its_own_key(molblock_key):
    assert len(set(map(molblock_key, sd_records(PUBCHEM)))) == 1127


def test_hard_pubchem_compounds_share_a_key_only_if_they_share_an_inchikey(molblock_key):
    for records in partition(sd_records("pubchem-hard-set.sdf.gz"), molblock_key):
        assert len({re.search(r"INCHIKEY>.*\n(.*)", record)[1] for record in records}) == 1


@pytest.mark.parametrize("name", [PUBCHEM, "pubchem-hard-set.sdf.gz", "inchi.sdf.gz"])
def test_renumbering_a_molfile_never_changes_its_key(name, molblock_key):
    rng, refused = random.Random(name), 0
    for record in rng.sample(sd_records(name), 400):
        try:
            expected = molblock_key(record)
        except InvalidInput:
            refused += 1
        else:
            assert molblock_key(shuffled_molblock(record, rng)) == expected, record
    assert refused <= 1


def test_rewriting_the_cip_suite_never_changes_a_key(key, molblock_key, scheme):
    rng = random.Random(0)
    lines = (DATA / "molecules" / "cip-validation-suite.smi").read_text().splitlines()
    cumulene = Chem.MolFromSmarts("*=[D2]=*")
    for smiles in (line.split()[0] for line in lines):
        # RDKit's SMILES writer cannot carry these marks to a new order.
        if "[N@" in smiles or Chem.MolFromSmiles(smiles).HasSubstructMatch(cumulene):
            drawn = Molecule.from_smiles(smiles, scheme=scheme).to_molblock()
            assert molblock_key(shuffled_molblock(drawn, rng)) == key(smiles), smiles
        else:
            for kekule, hydrogens in ((False, False), (True, True)):
                rewritten = random_smiles(smiles, rng, kekule=kekule, hydrogens=hydrogens)
                assert key(rewritten) == key(smiles), smiles
