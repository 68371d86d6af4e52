"""Choosing a scheme on the command line."""

from pathlib import Path

import pytest

from canon_core import Molecule, canonical_keys, canonize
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


def test_rekey_shows_the_changes_and_moves_to_scheme_2(collection):
    isomers = "smiles:Cl[Pt@SP1](Cl)([NH3])[NH3]", "smiles:Cl[Pt@SP2](Cl)([NH3])[NH3]"
    for text, name in zip(isomers, ["cis", "trans"], strict=True):
        canon(f"register {collection} '{text}' --name {name}")
    told = ["id 1 trans splits off as id 2", "1 structure: 0 merged, 1 split, 0 errors"]
    assert canon(f"rekey {collection} {collection}-2 --dry-run").out.splitlines() == told
    canon(f"collections show {collection}-2", status=2)
    assert canon(f"rekey {collection} {collection}-2").out.splitlines() == told
    assert canon(f"lookup {collection}-2 '{isomers[1]}'").rows == [["#0", "found", "id 2", "trans"]]


def test_a_variant_tells_one_drawing_from_itself(collection):
    canon(f"register {collection} 'smiles:CC(O)CC' --variant 'peak 1' --scheme 2")
    canon(f"lookup {collection} 'smiles:CCC(O)C' --variant 'peak 1'")
    canon(f"lookup {collection} 'smiles:CCC(O)C' --variant 'peak 2'", status=1)
    assert canon("key smiles:CCO --variant a --scheme 2").rows == [[key_of("CCO", 2, "a")]]


@pytest.mark.parametrize("format", ["csv", "sdf"])
def test_a_variant_comes_in_a_column_and_survives_an_export(collection, format):
    variants = ["peak 1", "peak 2", "", "(+)"]
    keys = [key_of("CC(O)CC", 2, variant) for variant in variants]
    Path("in.csv").write_text(
        "smiles,canon_variant\n" + "".join(f"CC(O)CC,{v}\n" for v in variants)
    )
    for command in (f"import {collection} in.csv", f"import {collection}-2 out.{format}"):
        *lines, _ = canon(f"{command} --scheme 2 --json").values
        assert [line["key"] for line in lines] == keys
        canon(f"export {collection} --output out.{format}")
    canon(f"verify {collection} {collection}-2")
    assert "not exactly" not in (text := Path(f"out.{format}").read_text())
    if format == "sdf":
        assert list(canonical_keys(text.split("$$$$\n")[:-1], scheme=2, format="sdf")) == keys


def test_an_export_flags_a_variant_that_it_must_alter(collection):
    canon(f"register {collection} smiles:CCO --variant =a --scheme 2")
    assert "not exactly" in canon(f"export {collection} --format csv").out
