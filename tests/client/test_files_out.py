"""Checking one file against another, and getting the user's own file back."""

import gzip
import io

import pytest

from canon_client import InvalidInput


def test_files_and_structures_are_checked_against_each_other(client, tmp_path):
    train = tmp_path / 'the "train" set.csv'
    train.write_text("smiles\nCCN\nOCC\n")
    report = client.deduplicate(["CCC", "CCO", "C(C)C"], against=train)
    found = [(record.duplicate_of, record.in_against) for record in report.records]
    assert found == [(None, False), (1, True), (0, False)]
    assert client.deduplicate(train, against=["NCC"]).summary["in_against"] == 1


def test_a_file_comes_back_with_its_summary(client, tmp_path):
    file, output = tmp_path / "größen.smi.gz", tmp_path / "out.smi"
    file.write_bytes(gzip.compress(b"CCO a\nOCC b\nC( c\nCN d\n"))
    report = client.write_unique(file, output, against=["NC"])
    assert output.read_bytes() == b"CCO a\nC( c\n"
    assert report.summary == {"records": 4, "new": 1, "duplicates": 2, "errors": 1, "in_against": 1}

    client.write_keyed(io.BytesIO(b"smiles\nCCO\n"), keyed := io.BytesIO(), format="csv")
    assert keyed.getvalue().splitlines()[1] == f"CCO,{client.canonize('CCO').key},,".encode()


def test_a_failure_writes_nothing(client, tmp_path):
    file = tmp_path / "a.smi"
    file.write_text("CCO\n")
    with pytest.raises(InvalidInput, match="also an input"):
        client.write_unique(file, file)
    with pytest.raises(InvalidInput, match="no level"):
        client.write_keyed(file, tmp_path / "b.smi", level="none")
    assert list(tmp_path.iterdir()) == [file]
