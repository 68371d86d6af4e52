"""Files as real programs write them, each beside a clean one that holds the same structures."""

import csv

import pytest

from benchmarks.harness import DATA
from tests.cli.running import canon

CASES = DATA.parent / "cases"
pytestmark = pytest.mark.skipif(not CASES.exists(), reason="the cases lie beside the public data")


def cases():
    if not CASES.exists():
        return []
    with (CASES / "files.tsv").open(newline="") as file:
        return [pytest.param(row, id=row["file"]) for row in csv.DictReader(file, delimiter="\t")]


@pytest.mark.parametrize("case", cases())
def test_a_file_gives_the_keys_of_the_clean_one_or_says_why_not(case):
    def keyed(name, status):
        return canon(f"key {CASES / 'files' / name} --scheme 2 {case['options']}", status)

    outcome = keyed(case["file"], None)
    if outcome.status:
        assert "refused" in case["want"] and outcome.err.startswith("error: ")
    elif "warned" not in case["want"] or "warning: " not in outcome.err:
        assert "same" in case["want"]
        assert [row[0] for row in outcome.rows] == [row[0] for row in keyed(case["clean"], 0).rows]
