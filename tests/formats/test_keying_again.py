"""A file that was given back with its keys, and is keyed once more."""

import openpyxl
import pytest

from canon_core.formats import Verdict
from tests.formats.helpers import records, stream, workbook
from tests.formats.test_rewriting import keys, rewritten


@pytest.mark.parametrize(
    ("format", "data"),
    [
        ("smiles", "C1CC broken one\nCCO ethanol\nOCC\nCOC dimethyl ether\n"),
        ("smiles", "CCO\nOCC\nC1CC\n"),
        ("smiles", "CCO\tx\t1\nOCC\ty\nC1CC\n"),
        ("inchi", "InChI=1S/CH4/h1H4\nInChI=1S/CH4/h1H4 methane\n"),
        ("csv", "CCO\nOCC\nC1CC\n"),
        ("csv", 'CCO;ethanol;;;"a note"\r\nOCC;"two\nlines";;;\r\nC1CC;broken;;;\r\n'),
    ],
)
def test_a_file_without_a_header_is_keyed_again_in_the_same_columns(format, data):
    once = rewritten(data, "keyed", format)
    assert rewritten(once, "keyed", format) == once
    others = [Verdict("g2:" + "0" * 64, "against 3")] * len(keys(data, format))
    replaced = rewritten(once, "keyed", format, others)
    assert replaced == rewritten(data, "keyed", format, others)
    assert rewritten(replaced, "keyed", format) == once
    assert (b"a note" in once) == ("a note" in data)


def test_a_sheet_without_a_header_is_keyed_again_in_the_same_columns():
    once = rewritten(workbook(a=[["CCO", "x"], ["OCC", "y"], ["C1CC", "z"]]), "keyed")
    books = (openpyxl.load_workbook(stream(data)) for data in (once, rewritten(once, "keyed")))
    first, second = (list(book.active.values) for book in books)
    assert first == second and len(first[0]) == 5


def test_a_key_does_not_become_the_name_of_a_record_that_has_none():
    keyed = rewritten("CCO\nOCC alcohol\n", "keyed")
    assert [record.name for record in records(keyed)] == [None, "alcohol"]


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_column_that_is_left_from_an_earlier_run_is_not_doubled(delimiter):
    keyed = rewritten("canon_key,smiles\nstale,CCO\n".replace(",", delimiter), "keyed")
    header, row = (line.split(delimiter) for line in keyed.decode().splitlines())
    assert header == ["canon_key", "smiles", "canon_duplicate_of", "canon_error"]
    assert row[:2] == [*keys("CCO"), "CCO"] and len(row) == 4
