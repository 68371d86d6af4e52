"""A user's file given back without its repeats, or with its keys."""

import bz2
import csv
import gzip
import io
import itertools
import json
import lzma
import zipfile

import networkx as nx
import openpyxl
import pyarrow.parquet
import pytest
from rdkit import Chem

from canon_core import CanonError, InvalidInput, Unsupported
from canon_core.formats import FORMATS, ReadOptions, Verdict, rewrite
from tests.formats.helpers import Trickle, key, outcomes, parquet, stream, workbook, zipped
from tests.formats.samples import ETHANOL, SAMPLES, TUDATASET

ADDED = ["canon_key", "canon_duplicate_of", "canon_error"]
ALCOHOL = key({"format": "smiles", "data": "CCO"})


def verdicts_of(data, format=None, **options):
    firsts = {}
    for index, result in enumerate(outcomes(data, format, **options)):
        if isinstance(result, CanonError):
            yield Verdict(error=str(result))
        else:
            first = firsts.setdefault(found := key(result), index)
            yield Verdict(found, None if first == index else first)


def rewritten(data, output, format=None, verdicts=None, **options):
    verdicts = verdicts or verdicts_of(data, format, **options)
    return b"".join(rewrite(stream(data), verdicts, output, format, None, ReadOptions(**options)))


def keys(data, format=None):
    return [verdict.key for verdict in verdicts_of(data, format)]


@pytest.mark.parametrize("format", FORMATS)
def test_any_choice_of_records_can_go_and_the_rest_stay_byte_for_byte(format):
    found = keys(SAMPLES[format], format)
    for encoding, end in (("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")):
        data = SAMPLES[format].replace("\n", end).encode(encoding)
        for kept in itertools.product((True, False), repeat=len(found)):
            verdicts = [Verdict("k", None if keep else 0) for keep in kept]
            result = b"".join(rewrite(Trickle(data, 7), verdicts, "unique", format))
            if all(kept):
                assert result == data
            elif any(kept):
                assert keys(result, format) == list(itertools.compress(found, kept))
            if format in ("json", "jgf"):
                assert json.loads(result.decode(encoding)) is not None


@pytest.mark.parametrize("format", sorted(set(FORMATS) - {"graph6"}))
def test_a_keyed_file_holds_the_same_structures_and_each_key(format):
    data = SAMPLES[format].replace("\n", "\r\n")
    found, once = keys(data, format), rewritten(data, "keyed", format)
    assert keys(once, format) == found
    assert b"\n" not in once.replace(b"\r\n", b"")
    twice = once if format in ("smiles", "inchi") else rewritten(once, "keyed", format)
    assert all(twice.count(key.encode()) == found.count(key) for key in found)


TABLE = (
    '\ufeffPlate 7\r\nName;SMILES;Note\r\nethanol;CCO;"two\r\nlines"\r\n\r\n# a remark\r\n'
    'alcohol;OCC;"a;\r\nb"\r\nbroken;C1CC\r\nwater;O;x'
)


def test_a_table_loses_its_repeats_and_nothing_else():
    assert rewritten(TABLE, "unique").decode() == TABLE.replace('alcohol;OCC;"a;\r\nb"\r\n', "")


def test_a_table_gets_three_columns_under_its_own_delimiter():
    text = rewritten(TABLE, "keyed").decode()
    rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=";"))
    assert rows[:3] == [
        ["\ufeffPlate 7"],
        ["Name", "SMILES", "Note", *ADDED],
        ["ethanol", "CCO", "two\r\nlines", ALCOHOL, "", ""],
    ]
    assert rows[5] == ["alcohol", "OCC", "a;\r\nb", ALCOHOL, "0", ""]
    assert rows[6][:5] == ["broken", "C1CC", "", "", ""] and rows[6][5].startswith("line 9: ")


def test_the_added_cells_stand_under_their_headers_in_a_table_of_words():
    keyed = rewritten("smiles name\nCCO ethyl alcohol\nOCC\n", "keyed")
    assert list(csv.reader(keyed.decode().splitlines(), delimiter=" ")) == [
        ["smiles", "name", *ADDED],
        ["CCO", "ethyl alcohol", ALCOHOL, "", ""],
        ["OCC", "", ALCOHOL, "0", ""],
    ]
    assert rewritten(keyed, "keyed") == keyed


def test_a_single_column_becomes_a_csv_file():
    assert rewritten("smiles\nCCO\n", "keyed", "csv").decode().split() == [
        ",".join(["smiles", *ADDED]),
        f"CCO,{ALCOHOL},,",
    ]


def test_an_added_cell_is_never_a_formula():
    verdicts = [Verdict(None, "=1+1", "@SUM(A1);=2\n=3")]
    text = rewritten("smiles,n\nCCO,=4\n", "keyed", verdicts=verdicts).decode()
    assert text.endswith("""CCO,=4,,'=1+1,"'@SUM(A1);=2 =3"\n""")
    data = rewritten(workbook(a=[["smiles"], ["CCO"]]), "keyed", verdicts=verdicts)
    cell = openpyxl.load_workbook(stream(data)).active["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_rdkit_reads_the_fields_of_a_keyed_sd_file():
    data = f"a{ETHANOL}> <ID>\n7\n$$$$\nb{ETHANOL}$$$$\nc{ETHANOL}"
    mols = list(Chem.ForwardSDMolSupplier(stream(rewritten(data, "keyed"))))
    assert [[mol.GetProp(name) for name in ADDED] for mol in mols] == [
        [ALCOHOL, first, ""] for first in ("", "0", "0")
    ]
    assert mols[0].GetProp("ID") == "7"
    assert rewritten(data, "unique").decode() == f"a{ETHANOL}> <ID>\n7\n$$$$\n"


def test_networkx_reads_the_key_of_a_graph():
    graph = nx.path_graph(3)
    for write, read in ((nx.write_graphml, nx.read_graphml), (nx.write_gml, nx.read_gml)):
        write(graph, buffer := io.BytesIO())
        data = rewritten(buffer.getvalue(), "keyed", node_labels=[])
        assert read(stream(data)).graph["canon_key"] == key(graph)


def test_lines_go_whole_and_failed_ones_stay():
    lines = ['{"edges": [[0, 1]]}\n', "broken\n", '  {"edges": [[1, 0]]} \n', "broken\n"]
    assert rewritten("".join(lines), "unique", "ndjson").decode() == lines[0] + 2 * "broken\n"
    assert rewritten("A_\nA_\nA?\n", "unique", "graph6") == b"A_\nA?\n"


def test_a_table_of_many_graphs_loses_every_row_of_a_repeat():
    rows = ["graph_id,source,target\n", "a,0,1\n", "b,5,6\n", "c,0,0\n", "a,1,2\n", "b,6,7\n"]
    assert rewritten("".join(rows), "unique").decode() == "".join(r for r in rows if r[0] != "b")
    keyed = list(csv.DictReader(io.StringIO(rewritten("".join(rows), "keyed").decode())))
    assert [row["canon_duplicate_of"] for row in keyed] == ["", "0", "", "", "0"]


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_the_compression_is_kept_unless_the_new_name_says_otherwise(module):
    data = module.compress(b"CCO a\nOCC b\n")
    assert module.decompress(rewritten(data, "unique")) == b"CCO a\n"
    plain = rewrite(stream(data), verdicts_of(data), "unique", output_name="a.smi")
    assert b"".join(plain) == b"CCO a\n"


def test_a_workbook_keeps_its_other_sheets_types_and_formulas():
    rows = [["id", "smiles", "mass", "twice"], [1, "CCO", 46.1, "=C2*2"], [2, "OCC", 46.1, "=C3*2"]]
    data = workbook(notes=[["hello"]], data=[*rows, [3, "O", 18, "=C4*2"], [4, "C1"]])
    book = openpyxl.load_workbook(stream(rewritten(data, "unique")))
    assert book["notes"]["A1"].value == "hello"
    assert list(book["data"].values) == [
        *map(tuple, rows[:2]),
        (3, "O", 18, "=C3*2"),
        (4, "C1", None, None),
    ]
    keyed = list(openpyxl.load_workbook(stream(rewritten(data, "keyed")))["data"].values)
    assert keyed[0] == (*rows[0], *ADDED) and keyed[2] == (*rows[2], ALCOHOL, "0", None)


def test_what_points_at_a_row_follows_it_up():
    rows = [["smiles", "mass"], ["O", 18], ["O", 18], ["N", 17, '=IF(B4>$B$2,"B4","")']]
    summary = [["='my data'!B4", "=SUM('my data'!B2:B4)", "=B4", "='my data'!B3"]]
    book = openpyxl.load_workbook(stream(workbook(**{"my data": rows, "sums": summary})))
    sheet = book["my data"]
    sheet.add_table(openpyxl.worksheet.table.Table(displayName="T", ref="A1:B4"))
    for cells in ("A3", "B4"):
        sheet.add_data_validation(openpyxl.worksheet.datavalidation.DataValidation(sqref=cells))
    book.save(buffer := io.BytesIO())
    book = openpyxl.load_workbook(stream(rewritten(buffer.getvalue(), "unique")))
    sheet = book["my data"]
    assert sheet["C3"].value == '=IF(B3>$B$2,"B4","")'
    assert sheet.tables["T"].ref == "A1:B3"
    assert [str(rule.sqref) for rule in sheet.data_validations.dataValidation] == ["B3"]
    assert list(book["sums"].values) == [
        ("='my data'!B3", "=SUM('my data'!B2:B3)", "=B4", "=#REF!")
    ]


def test_rows_are_not_moved_from_under_their_notes():
    book = openpyxl.load_workbook(stream(workbook(a=[["smiles"], ["O"], ["O"], ["N"]])))
    book.active["A4"].comment = openpyxl.comments.Comment("toxic", "me")
    book.save(buffer := io.BytesIO())
    with pytest.raises(Unsupported, match="notes"):
        rewritten(buffer.getvalue(), "unique")


def test_parquet_keeps_its_types_and_its_compression():
    data = parquet(smiles=["CCO", None, "OCC", "C1"], mass=[46.1, None, 46.1, 0.0])
    table = pyarrow.parquet.ParquetFile(stream(rewritten(data, "unique")))
    assert table.read().to_pydict() == {"smiles": ["CCO", None, "C1"], "mass": [46.1, None, 0.0]}
    assert table.metadata.row_group(0).column(0).compression == "ZSTD"
    keyed = pyarrow.parquet.read_table(stream(rewritten(data, "keyed")))
    assert keyed["canon_key"].to_pylist() == [ALCOHOL, None, ALCOHOL, None]


def test_an_archive_loses_the_files_that_repeat_and_keeps_those_that_fail():
    files = {
        "a.mol": ETHANOL,
        "b.mol": ETHANOL,
        "c.bin": "?? ?",
        "d.smi": "OCC\nO\n",
        "README": "x",
    }
    archive = zipfile.ZipFile(stream(rewritten(zipped(files), "unique")))
    del files["b.mol"]
    assert {n: archive.read(n).decode() for n in archive.namelist()} == files | {"d.smi": "O\n"}


def test_a_tudataset_is_numbered_anew_without_its_repeats():
    data = zipped(TUDATASET)
    result = rewritten(data, "unique", verdicts=[Verdict("k", 9), Verdict("k"), Verdict("k")])
    assert keys(result) == keys(data)[1:]
    assert zipfile.ZipFile(stream(result)).read("T/T_graph_labels.txt") == b"-1\n-1\n"
    table = zipfile.ZipFile(stream(rewritten(data, "keyed"))).read("T/T_canon_keys.csv")
    assert [row.split(b",")[2] for row in table.split()[1:]] == [b"", b"", b"0"]


def test_the_first_bytes_come_long_before_the_file_ends():
    source = stream("smiles,name\n" + "CCO,x\n" * 2**19)
    next(rewrite(source, itertools.repeat(Verdict("k")), "keyed"))
    assert source.tell() < 2**19


@pytest.mark.parametrize("count", [1, 3])
def test_a_file_that_has_changed_since_it_was_keyed_is_refused(count):
    with pytest.raises(InvalidInput, match="changed"):
        rewritten("CCO\nCCN\n", "unique", verdicts=[Verdict("k")] * count)
