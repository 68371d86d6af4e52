"""Scheme m1 is frozen. A failure here means that stored keys no longer match: fix the code."""

import csv
from hashlib import sha256
from pathlib import Path

import pytest

from canon_core import Molecule, canonize
from canon_core.chem.levels import counterions

with Path(__file__).with_name("golden.tsv").open(newline="") as file:
    VECTORS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("level", ["exact", "no_stereo", "parent", "tautomer", "topology"])
def test_keys_never_change(level):
    expected = {row["input"]: row["key"] for row in VECTORS if row["level"] == level}
    assert expected
    assert {text: canonize(_read(text), level).key for text in expected} == expected


def _read(text):
    """A molfile is kept on one line, with `;` for each line break."""
    if text.endswith("M  END;"):
        return Molecule.from_molblock(text.replace(";", "\n"))
    return Molecule.from_smiles(text)


def test_the_lists_of_level_parent_never_change():
    lists = (counterions.WATER, counterions.INORGANIC, counterions.SOLVENTS, counterions.ORGANIC)
    text = "\n".join(" ".join(sorted(entries.values())) for entries in lists)
    assert sha256(text.encode()).hexdigest() == (
        "b5781c7c2b8c95ea0f5131d23f38495cb015dc7b203a73ea4f81283a9bf4c1bb"
    )
