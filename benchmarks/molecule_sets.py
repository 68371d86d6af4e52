"""The public sets of molecules, as texts."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterator
from typing import TextIO

from benchmarks.harness import data
from canon_core import Molecule

_SPELLINGS = ("chembl-kekule.smi.gz", "cdk_2.0.smi.gz", "oechem_June2017.smi.gz")
_SD_FILES = {
    "PubChem": "Compound_085200001_085225000.sdf.gz",
    "PubChem, hard": "pubchem-hard-set.sdf.gz",
    "InChI's tests": "inchi.sdf.gz",
    "Metal centres": "nontetrahedral_3d.sdf",
}


def public_sets() -> Iterator[tuple[str, list[str]]]:
    """The name of each set, and its SMILES or molfiles."""
    yield "ChEMBL", [spellings[0] for spellings in chembl_spellings()]
    yield "ZINC", _first_words("znp.50k.smi.gz")
    with _open("HIV.csv") as file:
        yield "HIV", [row["smiles"] for row in csv.DictReader(file)]
    yield "CIP suite", _first_words("cip-validation-suite.smi")
    yield "Tautobase", [smiles for pair in tautobase_pairs() for smiles in pair]
    for name, path in _SD_FILES.items():
        with _open(path) as file:
            yield name, [record for record in file.read().split("$$$$\n") if record.strip()]


def chembl_spellings() -> list[list[str]]:
    """Each ChEMBL structure, as up to three toolkits write it."""
    by_id = defaultdict(list)
    for name in _SPELLINGS:
        with _open(f"chembl-spellings/{name}") as file:
            for words in map(str.split, file):
                if len(words) == 2:
                    by_id[words[1]].append(words[0])
    return list(by_id.values())


def tautobase_pairs() -> list[list[str]]:
    with _open("tautobase-pairs.tsv") as file:
        return [line.split() for line in file][1:]


def is_molfile(text: str) -> bool:
    return "\n" in text


def molecule_of(text: str, scheme: int = 2) -> Molecule:
    read = Molecule.from_molblock if is_molfile(text) else Molecule.from_smiles
    return read(text, scheme=scheme)


def _first_words(name: str) -> list[str]:
    with _open(name) as file:
        return [line.split()[0] for line in file if line.strip()]


def _open(name: str) -> TextIO:
    path = data(f"molecules/{name}")
    if path.suffix == ".gz":
        return gzip.open(path, "rt", errors="replace")
    return path.open(errors="replace")
