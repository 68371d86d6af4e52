"""Cutting SMILES files, tables, SD files and PubChem's XML into molecules, names and metadata."""

import pytest

from canon_core import InvalidInput
from tests.formats.helpers import key, one, outcomes, records, warned
from tests.formats.samples import ETHANOL, SAMPLES


def smiles(text):
    return key({"format": "smiles", "data": text})


@pytest.mark.parametrize("format", ["smiles", "csv", None])
@pytest.mark.parametrize(
    "text",
    [
        "smiles,name\nCCO,ethyl alcohol\nCC#N,other\n",
        "SMILES Name\nCCO ethyl alcohol\nCC#N other\n",
        "#SMILES\tID\nCCO\tethyl alcohol\nCC#N\tother\n",
        "Name ; Canonical_SMILES\n ethyl alcohol ; CCO \n;\n\nother;CC#N\n",
        "My SMILES, 2024\n\n# smiles, name\nNo,Smiles,Title\n#1,CCO,ethyl alcohol\n#2,CC#N,other\n",
        'sep=;\n"NAME";"SMILES"\n"ethyl alcohol";"CCO"\n# note\n"other";"CC#N"',
        "smiles,name\nCCO,ethyl alcohol\n\ufeffsmiles,name\n#CCC,dropped\nCC#N,other\n",
        "CCO,ethyl alcohol\nCC#N,other\n",
        "CCO\tethyl alcohol\nCC#N\tother\n",
    ],
)
def test_tables_as_people_save_them(text, format):
    found = [(key(record), record.name) for record in records(text, format)]
    assert found == [(smiles("OCC"), "ethyl alcohol"), (smiles("N#CC"), "other")]


@pytest.mark.parametrize("first", ["not_a_smiles bad", "Xx smiles"])
def test_a_bad_first_smiles_is_no_header(first):
    bad, good = outcomes(f"{first}\nCCO a\n", "smiles")
    assert isinstance(bad, InvalidInput) and good.name == "a"


def test_a_molecule_called_smiles_is_no_header():
    assert [record.name for record in records("CCO smiles\nCCN C\n")] == ["smiles", "C"]


def test_columns_become_metadata_as_text():
    record = one('id,smiles,mw,note,note,\n007,CCO,46.10,"a,\n""b""",c,d\n', "csv")
    assert record.name == "007"
    assert record.metadata == {
        "id": "007",
        "mw": "46.10",
        "note": 'a,\n"b"',
        "note (column 5)": "c",
        "column 6": "d",
    }


def test_a_title_above_the_header_is_reported():
    assert warned(one("Plate 7\nsmiles,name\nCCO,a", "csv"), "'Plate 7'")


def test_the_isomeric_column_is_preferred_and_other_choices_are_left_to_the_user():
    rows = "\nCC(N)O,C[C@H](N)O\n"
    record = one("CanonicalSMILES,IsomericSMILES" + rows, "csv")
    assert key(record) == smiles("C[C@H](N)O") and warned(record, "'IsomericSMILES' was read")
    for header in ("smiles_1,smiles_2", "a,b"):
        with pytest.raises(InvalidInput, match="smiles_column"):
            one(header + rows, "csv")
    assert key(one("a,b" + rows, "csv", smiles_column="A")) == smiles("CC(N)O")
    with pytest.raises(InvalidInput, match=r"no column is called 'c'.*'a', 'b'"):
        one("a,b" + rows, "csv", smiles_column="c")


def test_the_only_column_that_holds_smiles_is_found_and_reported():
    first, _ = records("name,structure\nethanol,CCO\nbenzene,c1ccccc1\n", "csv")
    assert first.name == "ethanol" and warned(first, "'structure' was read as SMILES")


@pytest.mark.parametrize(
    "text", ["{} a mix\n", "{}\ta mix\n", "smiles name\n{} a mix", 'smiles,name\n"{}",a mix']
)
def test_cxsmiles_extensions_stay_with_their_smiles(text):
    plain = "C[C@H](N)C[C@H](C)O"
    extended = plain + " |&1:1,4|"
    record = one(text.format(extended), "smiles")
    assert record.name == "a mix" and key(record) == smiles(extended) != smiles(plain)


@pytest.mark.parametrize("text", ["C[C@H](N)O |&1:1 a", "smiles,name\nC[C@H](N)O |&1:1,4|,a"])
def test_broken_extensions_are_no_name(text):
    with pytest.raises(InvalidInput):
        one(text, "smiles")


def test_extensions_in_a_column_of_their_own_stay_with_their_smiles():
    record = one("smiles\tname\nC[C@H](N)O\t|&1:1|\ta", "smiles")
    assert record.name == "a" and key(record) == smiles("C[C@H](N)O |&1:1|")


@pytest.mark.parametrize(
    "text",
    [
        ETHANOL,
        ETHANOL.lstrip("\n"),
        ETHANOL.split("\n", 3)[3],
        "\n\n" + ETHANOL,
        "# exported\n" + ETHANOL + "$$$$\n\n$$$$  \n",
    ],
)
def test_a_molfile_is_read_whatever_became_of_its_blank_lines(text):
    assert key(one(text)) == key({"format": "sdf", "data": text}) == smiles("CCO")


def test_sd_fields_become_metadata():
    fields = ">  <ID>  (1)\n7\n\n> <IC50>\n>100\n\n> <Text>\na\nb\n\n> <Empty>\n\n"
    record = one(f"ethanol{ETHANOL}stray\n{fields}$$$$\n")
    assert record.name == "ethanol" and warned(record, "'stray'")
    assert record.metadata == {"ID": "7", "IC50": ">100", "Text": "a\nb", "Empty": ""}


def test_a_missing_separator_loses_no_molecule():
    assert [record.name for record in records(f"a{ETHANOL}b{ETHANOL}{ETHANOL}")] == ["a", "b", None]
    with pytest.raises(InvalidInput, match="missing between two molecules"):
        records(f"a{ETHANOL}> <ID>\n7\n\nb{ETHANOL}")


def test_pubchem_compounds_have_their_id_and_properties():
    found = [(key(r), r.name, r.metadata) for r in records(SAMPLES["pubchem-xml"])]
    assert found == [(smiles("O=O"), "977", {"Note": "oxygène"})] * 2


@pytest.mark.parametrize("format", ["smiles", None])
@pytest.mark.parametrize(
    "text",
    [
        "Structure Name\nCCO x\nCCN y",
        "name,structure\nx,CCO\ny,CCN",
        "Canonical SMILES (RDKit),Name\nCCO,x\nCCN,y",
        "x\tCCO\ny\tCCN",
        '"CCO","x"\n"CCN","y"',
    ],
)
def test_the_smiles_column_is_found_under_other_names_or_none(text, format):
    found = [(r.structure.formula, r.name) for r in records(text, format)]
    assert found == [("C2H6O", "x"), ("C2H7N", "y")]


def test_a_single_column_may_be_quoted():
    assert [r.structure.formula for r in records('"CCO"\n"CCN"\n')] == ["C2H6O", "C2H7N"]


def test_a_loosely_named_column_is_not_preferred_to_another_that_holds_smiles():
    with pytest.raises(InvalidInput, match="which column"):
        records("mol,scaffold_smiles\nCC1CC1,C1CC1", "csv")


def with_lines(lines):
    return ETHANOL.replace("M  END", f"{lines}\nM  END")


@pytest.mark.parametrize("scheme", [1, 2])
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("M  CHG 1 3 -1", "CC[O-]"),
        ("M CHG\t1\t3\t-1\n", "CC[O-]"),
        ("\nM  ISO  2 1 13 2 14", "[13CH3][14CH2]O"),
    ],
)
def test_a_molfile_may_have_blank_lines_and_lines_out_of_their_columns(lines, expected, scheme):
    assert key(one(with_lines(lines), scheme=scheme)) == smiles(expected)


def test_a_line_of_charges_that_does_not_add_up_is_refused():
    with pytest.raises(InvalidInput, match="line 10: "):
        one(with_lines("M  CHG  2   3  -1"))


@pytest.mark.parametrize("lines", ["A    1\nOMe", "A    1\nCN", "A    3\nOAc"])
def test_an_alias_for_other_atoms_is_refused_except_by_the_rules_of_scheme_1(lines):
    with pytest.raises(InvalidInput, match=lines.split()[-1]):
        one(with_lines(lines), scheme=2)
    record = one(with_lines(lines))
    assert key(record) == smiles("CCO") and "scheme 2" in record.structure.warnings[0]


@pytest.mark.parametrize("lines", ["A    1\nCH3", "A    2\n4a", "A    3\nHO"])
def test_an_alias_that_only_names_its_atom_is_read(lines):
    assert key(one(with_lines(lines), scheme=2)) == smiles("CCO")


def test_a_blank_title_gives_way_to_a_name_or_an_id():
    fields = "> <PUBCHEM_COMPOUND_CID>\n702\n\n> <Name>\nethanol\n\n> <Lot>\nA\n\n$$$$\n"
    text = ETHANOL + fields + ETHANOL + fields.replace("ethanol", "") + "title" + ETHANOL + fields
    assert [record.name for record in records(text)] == ["ethanol", "702", "title"]
    assert {record.name for record in records(text, name_column="lot")} == {"A"}


@pytest.mark.parametrize("around", ["[%s]", "%s\n", '{"Table": {"count": 1, "rows": [%s]}}'])
def test_a_json_record_is_a_row_of_a_table(around):
    record = one(around % '{"CID": 7, "IsomericSMILES": "C[C@H](N)O", "smiles": "CC(N)O"}')
    assert (key(record), record.name) == (smiles("C[C@H](N)O"), "7")
    assert record.metadata == {"CID": 7, "smiles": "CC(N)O"}


def test_an_inchi_is_read_only_where_it_fixes_a_structure():
    alanine = "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m0/s1"
    assert key(one(alanine)) == smiles("N[C@@H](C)C(=O)O") and warned(one(alanine), "tautomer")
    for text in (alanine.replace("/m0/s1", "/s2"), "InChI=1S/C2H6O/c1-9", "LFQSCWFLJHTTHZ"):
        with pytest.raises(InvalidInput):
            one(text, "inchi")
