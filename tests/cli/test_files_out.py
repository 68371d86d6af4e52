"""Checking one file against another, and getting the user's own file back."""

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
