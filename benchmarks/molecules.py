"""SMILES to key, against RDKit's own parse and canonical SMILES, on one core."""

import csv
import gzip
from collections.abc import Callable, Iterator
from functools import partial

from rdkit import Chem, rdBase

from benchmarks.harness import Table, cpu_seconds, data
from canon_core import Molecule, canonize
from canon_core.schemes import SCHEME_1

SAMPLE = 2000


def run() -> Iterator[Table]:
    rows = []
    for name, everything in _sets():
        with rdBase.BlockLogs():
            spread = everything[:: max(1, len(everything) // SAMPLE)]
            sample = [smiles for smiles in spread if Chem.MolFromSmiles(smiles)]
            peer = _microseconds(_rdkit, sample)
        ours = [
            _microseconds(partial(_key, level=level), sample) for level in SCHEME_1.molecule_levels
        ]
        rows.append([name, len(sample), peer, ours[0], *(time / peer for time in ours)])
    columns = [
        "Set",
        "Molecules",
        "RDKit, µs",
        "Key, µs",
        *(f"{x} / RDKit" for x in SCHEME_1.molecule_levels),
    ]
    yield Table("SMILES to key (target: exact at most 3x RDKit)", columns, rows)


def _sets() -> Iterator[tuple[str, list[str]]]:
    for name, path in (
        ("ZINC", "znp.50k.smi.gz"),
        ("ChEMBL, Kekulé", "chembl-spellings/chembl-kekule.smi.gz"),
    ):
        with gzip.open(data(f"molecules/{path}"), "rt") as file:
            yield name, [line.split()[0] for line in file]
    with data("molecules/HIV.csv").open(newline="") as file:
        yield "HIV", [row["smiles"] for row in csv.DictReader(file)]
    lines = data("molecules/cip-validation-suite.smi").read_text().splitlines()
    yield "CIP suite (hard stereo)", [line.split()[0] for line in lines]


def _rdkit(smiles: str) -> str:
    return Chem.MolToSmiles(Chem.MolFromSmiles(smiles))


def _key(smiles: str, level: str) -> str:
    return canonize(Molecule.from_smiles(smiles), level).key


def _microseconds(work: Callable[[str], str], sample: list[str]) -> float:
    return cpu_seconds(lambda: list(map(work, sample)), repeats=2) / len(sample) * 1e6
