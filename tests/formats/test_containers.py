"""Compressed files, archives, workbooks, Parquet and TUDatasets."""

import bz2
import datetime
import gzip
import lzma
import sys

import networkx as nx
import openpyxl
import pytest

from canon_core import InvalidInput, Limits, TooLarge, Unsupported, read
from canon_core.formats import split
from tests.formats.helpers import (
    Trickle,
    edges,
    key,
    labels,
    one,
    outcomes,
    parquet,
    records,
    stream,
    warned,
    workbook,
    zipped,
)
from tests.formats.samples import ETHANOL, TUDATASET

PACKED = {
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "ZIP": lambda data: zipped({"../../a.smi": data}),
    "gzip in ZIP": lambda data: zipped({"a.smi.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("how", PACKED)
def test_a_packed_file_is_read_from_a_stream_within_the_limit(how):
    data = PACKED[how](b"CCO a\n" + b"\n" * 2**18 + b"CCN b\n")
    assert [record.name for record in read(Trickle(data, 99))] == ["a", "b"]
    with pytest.raises(TooLarge, match="uncompressed"):
        records(data, limits=Limits(file_bytes=2**17))
    with pytest.raises(InvalidInput, match="damaged or cut short"):
        records(data[:-30])


def test_the_limit_holds_for_all_the_files_of_an_archive_together():
    with pytest.raises(TooLarge):
        records(
            zipped({f"{i}.smi": "C" + "\n" * 9000 for i in range(9)}),
            limits=Limits(file_bytes=50_000),
        )


def test_a_long_unpacking_can_be_stopped():
    def check():
        calls.append(None)
        if len(calls) > 5:
            raise TimeoutError

    calls = []
    with pytest.raises(TimeoutError):
        list(split(stream(bz2.compress(b"\n" * 2**20)), "smiles", check=check))


def test_each_file_of_an_archive_has_its_own_format_and_its_errors_name_it():
    files = {"d/a.mol": ETHANOL, "__MACOSX/._a.mol": "?", "README.md": "x", "b.smi": "O w\nC1\n"}
    first, water, bad, other = outcomes(zipped(files | {"c.bin": "?? ?"}))
    assert (first.name, water.name) == ("a.mol", "w") and warned(first, "'README.md'")
    assert str(bad).startswith("line 2 of b.smi: ") and "c.bin: cannot tell" in str(other)


def test_a_sheet_is_read_as_a_table_with_its_own_row_numbers():
    day = datetime.datetime(2024, 2, 1)
    rows = [["Plate 7"], [], [None, "ID", "SMILES", "Note", "Made"], [None, 7, "CCO", "a,\nb", day]]
    good, bad = outcomes(workbook(data=[*rows, [None, 8, "C1"]]))
    assert (good.name, good.metadata) == ("7", {"ID": "7", "Note": "a,\nb", "Made": "2024-02-01"})
    assert str(bad).startswith("line 5: ")
    assert edges(one(workbook(a=[["from", "to", "label"], [1, 2.0, 0.5]]))) == [(1, 2, 0.5)]


def test_the_sheet_is_the_only_one_with_structures_or_must_be_named():
    first = [["smiles"], ["O"]]
    assert warned(one(workbook(notes=[["hello"]], data=first)), "'data' was read")
    both = workbook(train=first, test=[["smiles"], ["N"]])
    with pytest.raises(InvalidInput, match="'test', 'train': name one in the option sheet"):
        records(both)
    assert [one(both, sheet=name).structure.formula for name in ("Test", 1)] == ["H3N", "H2O"]


def test_one_far_cell_cannot_ask_for_a_vast_sheet():
    book = openpyxl.load_workbook(stream(workbook(a=[["smiles"], ["O"]])))
    book.active["XFD1048576"] = 1
    book.save(buffer := stream(""))
    with pytest.raises(TooLarge, match="cells"):
        records(buffer.getvalue())


def test_an_opendocument_sheet_is_read_within_the_same_limit():
    def sheet(repeats):
        rows = "".join(
            f'<table:table-row table:number-rows-repeated="{count}"><table:table-cell '
            f'office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
            "</table:table-row>"
            for text, count in (("smiles", 1), ("O", repeats))
        )
        table = f'<table:table table:name="a">{rows}</table:table>'
        return zipped(
            {
                "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
                "META-INF/manifest.xml": "<manifest/>",
                "content.xml": f"<office:spreadsheet>{table}</office:spreadsheet>",
            }
        )

    assert [record.structure.formula for record in records(sheet(2))] == ["H2O", "H2O"]
    with pytest.raises(TooLarge, match="cells"):
        records(sheet(10**9))


def test_parquet_holds_molecules_edges_or_whole_graphs():
    record = one(parquet(name=["x"], SMILES=["CCO"], mass=[46.5], gap=[float("nan")]))
    assert (record.structure.formula, record.name, record.metadata) == (
        "C2H6O",
        "x",
        {"mass": "46.5"},
    )
    assert key(one(parquet(p=["a", "b"], q=["b", "c"]), "edgelist")) == key(nx.path_graph(3))
    assert key(one(parquet(edge_index=[[[0, 1], [1, 0]]], num_nodes=[2]))) == key(nx.path_graph(2))
    with pytest.raises(InvalidInput, match="Parquet file cannot be read"):
        records(parquet(smiles=["C"])[:-9])


def test_parquet_names_its_extra_where_that_is_missing(monkeypatch):
    data = parquet(smiles=["C"])
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(Unsupported, match=r"canon-index\[parquet\]"):
        records(data)


def test_a_tudataset_is_read_from_its_folder_or_its_archive(tmp_path):
    (tmp_path / "T").mkdir()
    for name, text in TUDATASET.items():
        (tmp_path / name).write_text(text)
    for path, triangle, again in (read(tmp_path / "T"), records(zipped(TUDATASET))):
        assert key(path) == key(again) and labels(path) == {0: 0, 1: 1, 2: 0}
        assert key(triangle, "topology") == key(nx.cycle_graph(3), "topology")
        assert (triangle.name, triangle.metadata) == ("T-2", {"graph_label": -1})
    with pytest.raises(InvalidInput, match="holds no TUDataset"):
        list(read(tmp_path))


@pytest.mark.parametrize(
    ("part", "text", "message"),
    [
        ("A", "1, 4\n", "not within graph 1"),
        ("node_labels", "0\n", "ends before graph 1"),
        ("graph_labels", "1\n" * 4, "more lines"),
        ("graph_indicator", "1\n1\n1\n2\n2\n2\n1\n1\n1\n", "graph 1 follows 2"),
    ],
)
def test_a_tudataset_whose_files_disagree_is_refused(part, text, message):
    with pytest.raises(InvalidInput, match=message):
        records(zipped(TUDATASET | {f"T/T_{part}.txt": text}))
