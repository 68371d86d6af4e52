"""Checking one file against another, and getting the user's own file back."""

import csv
import gzip
import os
from pathlib import Path

import pytest

from tests.cli.running import canon

TRAIN = "smiles,name\nCCN,amine\nC(,broken\nOCC,alcohol\n"
TEST = "id;smiles\r\na;CCC\r\nb;CCO\r\nc;C1\r\nd;C(C)C\r\ne;C(O)C\r\n"


@pytest.fixture(autouse=True)
def files(new_user):
    Path("train.csv").write_bytes(TRAIN.encode())
    Path("test.csv").write_bytes(TEST.encode())


def test_what_the_other_file_holds_is_a_repeat(collection):
    told = canon("dedupe test.csv --against train.csv", status=4)
    assert told.out.splitlines() == [
        "#1 b repeats #2 train.csv: alcohol",
        "#3 d repeats #0 a",
        "#4 e repeats #2 train.csv: alcohol",
        "5 records: 1 new, 3 duplicates, 1 error",
        "--against holds 2 of the duplicates",
    ]
    assert "train.csv: 1 of its records could not be keyed" in told.err
    *lines, last = canon(
        "dedupe test.csv --against train.csv --against smiles:CCC --json", 4
    ).values
    assert [(line.get("duplicate_of"), "in_against" in line) for line in lines] == [
        (3, True),
        (2, True),
        (None, False),
        (3, True),
        (2, True),
    ]
    assert last["summary"] == {
        "records": 5,
        "new": 0,
        "duplicates": 4,
        "in_against": 4,
        "errors": 1,
    }


def test_the_file_comes_back_as_it_came_without_its_repeats(collection):
    canon("dedupe test.csv --output unique.csv.gz", status=4)
    unique = gzip.decompress(Path("unique.csv.gz").read_bytes())
    assert unique == b"id;smiles\r\na;CCC\r\nb;CCO\r\nc;C1\r\n"
    canon("dedupe test.csv --against train.csv -o clean.csv", status=4)
    assert Path("clean.csv").read_bytes() == b"id;smiles\r\na;CCC\r\nc;C1\r\n"


def test_every_row_gets_its_key_or_its_error(collection):
    keys = [row[0] for row in canon("key test.csv --scheme 2", status=4).rows]
    canon("key test.csv --scheme 2 --output keyed.csv", status=4)
    with open("keyed.csv", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    assert [row["id"] for row in rows] == list("abcde")
    assert [row["canon_key"] for row in rows] == [*keys[:2], "", *keys[2:]]
    assert [row["canon_duplicate_of"] for row in rows] == ["", "", "", "0", "1"]
    assert [bool(row["canon_error"]) for row in rows] == [False, False, True, False, False]


def test_a_name_that_suggests_another_format_gets_a_warning():
    assert "not converted" in canon("dedupe compounds.smi --output out.sdf").err
    assert canon("dedupe compounds.smi --output out.smi.xz").err == ""


def test_a_pipe_goes_in_and_a_pipe_comes_out():
    told = canon("dedupe - --format smiles --output -", stdin="CCO a\nOCC b\nCC c\n")
    assert told.out == "CCO a\nCC c\n"
    assert "1 duplicate" in told.err


def test_no_name_of_an_input_is_written_to():
    Path("soft.csv").symlink_to("test.csv")
    Path("hard.csv").hardlink_to("test.csv")
    for name in "test.csv", "./test.csv", "soft.csv", "hard.csv", "train.csv":
        told = canon(f"dedupe test.csv --against train.csv --output {name}", status=2)
        assert "is also an input" in told.err
    canon("key soft.csv --output test.csv", status=2)
    canon("dedupe test.csv train.csv --output both.csv", status=2)
    assert (Path("test.csv").read_bytes(), Path("train.csv").read_text()) == (TEST.encode(), TRAIN)


def test_a_file_that_breaks_midway_leaves_the_output_as_it_was(collection):
    padded = "".join(f"C {os.urandom(2000).hex()}\n" for _ in range(200))
    Path("cut.smi.gz").write_bytes(gzip.compress(padded.encode())[:-1000])
    Path("out.smi").write_text("earlier")
    before = set(os.listdir())
    assert "nothing was written" in canon("dedupe cut.smi.gz --output out.smi", status=2).err
    assert "cut.smi.gz" in canon("dedupe test.csv --against cut.smi.gz -o out.smi", status=2).err
    assert (Path("out.smi").read_text(), set(os.listdir())) == ("earlier", before)
