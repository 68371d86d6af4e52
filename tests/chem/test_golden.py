"""Both schemes are frozen. A failure here means that stored keys no longer match: fix the code."""

import csv
import json
from hashlib import sha256
from pathlib import Path

import pytest

from canon_core import Molecule, canonize
from canon_core.chem.elements import SYMBOLS
from canon_core.chem.levels import counterions, salt_list
from canon_core.chem.reading.scheme2.valence import valences
from canon_core.chem.reading.source import MOLFILE, SMILES, Source
from canon_core.schemes import SCHEMES
from tests.chem.both_paths import in_python

FILES = {1: "golden.tsv", 2: "golden-m2.tsv"}


def read_vector(row, scheme, make=Molecule):
    """The key of a row. A molfile is kept on one line, with `;` for each line break."""
    text, options = row["input"], json.loads(row.get("options") or "{}")
    is_molfile = text.endswith("M  END;")
    source = Source(MOLFILE, text.replace(";", "\n")) if is_molfile else Source(SMILES, text)
    molecule = make(source, scheme=scheme, variant=options.pop("variant", None))
    return canonize(molecule, row["level"], scheme=scheme, **options).key


@pytest.mark.parametrize("make", [Molecule, in_python], ids=["as installed", "in Python"])
def test_keys_never_change(scheme, make):
    with Path(__file__).with_name(FILES[scheme]).open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert {row["level"] for row in rows} == set(SCHEMES[scheme].molecule_levels)
    assert [row for row in rows if read_vector(row, scheme, make) != row["key"]] == []


def test_the_valences_of_scheme_2_never_change():
    table = [valences(element, charge) for element in SYMBOLS for charge in range(-8, 9)]
    assert sha256(repr(table).encode()).hexdigest() == (
        "7a437d4614cc76f1aa229ed524f3d77fc30801c9960cee09cd8f5b1f0519057e"
    )


def test_the_salts_of_scheme_2_never_change():
    text = "\n".join(
        sorted(f"{smiles} {entry.tier.value}" for smiles, entry in salt_list.entries())
    )
    assert sha256(text.encode()).hexdigest() == (
        "744ada3afb7905604c65d81bf1d211202a1926bf0b1cb40cb1ebd8fc55ee7328"
    )


def test_the_salts_of_scheme_1_never_change():
    lists = (counterions.WATER, counterions.INORGANIC, counterions.SOLVENTS, counterions.ORGANIC)
    text = "\n".join(" ".join(sorted(entries.values())) for entries in lists)
    assert sha256(text.encode()).hexdigest() == (
        "b5781c7c2b8c95ea0f5131d23f38495cb015dc7b203a73ea4f81283a9bf4c1bb"
    )
