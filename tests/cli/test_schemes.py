"""Choosing a scheme on the command line."""

from canon_core import Molecule, canonize
from tests.cli.running import canon


def key_of(smiles, scheme, variant=None):
    return canonize(Molecule.from_smiles(smiles, variant=variant), scheme=scheme).key


def test_the_flag_beats_the_environment_which_beats_scheme_1(collection, monkeypatch):
    assert canon("key smiles:CCO").rows == [[key_of("CCO", 1)]]
    monkeypatch.setenv("CANON_SCHEME", "2")
    assert canon("key smiles:CCO").rows == [[key_of("CCO", 2)]]
    assert canon("key smiles:CCO --scheme 1 --json").values[0]["key"] == key_of("CCO", 1)
    canon("key smiles:CCO --scheme 3", status=2)


def test_a_collection_keeps_its_scheme_and_options(collection):
    canon(f"collections create {collection} --scheme 2 --chiral-flag relative --salts CCN,CCCN")
    (shown,) = canon(f"collections show {collection} --json").values
    assert (shown["chiral_flag"], shown["salts"]) == ("relative", ["CCCN", "CCN"])
    assert canon(f"register {collection} smiles:CCO").rows == [["new", "id 1", key_of("CCO", 2)]]
    canon(f"lookup {collection} smiles:OCC")
