"""Molecules from text to key, against chematic's and RDKit's canonical SMILES."""

import csv
import gzip
import time
from collections.abc import Callable, Iterator
from functools import partial

import chematic
from rdkit import Chem, rdBase

from benchmarks.harness import Table, cpu_seconds, data
from canon_core import Limits, Molecule, canonical_keys, canonize, compiled
from canon_core.schemes import SCHEMES

SAMPLE = 2000
FOR_THREADS = 10  # times the sample, so that starting the threads counts for little

_Work = Callable[[str], object]


def run() -> Iterator[Table]:
    with rdBase.BlockLogs():
        sets = {name: _sample(everything) for name, everything in _smiles_sets()}
        yield _against_chematic(sets)
        yield _levels(sets)
        yield _molfiles(sets["ZINC"])


def _against_chematic(sets: dict[str, list[str]]) -> Table:
    rows = []
    for name, sample in sets.items():
        peer = _microseconds(_chematic, sample)
        for scheme in SCHEMES:
            single = _microseconds(partial(_key, Molecule.from_smiles, "exact", scheme), sample)
            batch = cpu_seconds(partial(_batch, sample, scheme, 1)) / len(sample) * 1e6
            one, two = (_elapsed(sample * FOR_THREADS, scheme, threads) for threads in (1, 2))
            share = _compiled_share(sample, "smiles", scheme)
            rows.append([name, scheme, share, peer, single / peer, batch / peer, two / one])
    columns = ["Set", "Scheme", "Compiled", "chematic, µs", "One call / chematic (target 1)"]
    columns += ["`canonical_keys` / chematic (target 0.5)", "Two threads / one"]
    return Table("SMILES to key at `exact`", columns, rows)


def _levels(sets: dict[str, list[str]]) -> Table:
    levels, rows = ("exact", "no_stereo", "tautomer", "parent"), []
    for name, sample in sets.items():
        peer = _microseconds(lambda text: Chem.MolToSmiles(Chem.MolFromSmiles(text)), sample)
        for scheme in SCHEMES:
            work = (partial(_key, Molecule.from_smiles, level, scheme) for level in levels)
            rows.append([name, scheme, peer, *(_microseconds(w, sample) / peer for w in work)])
    columns = ["Set", "Scheme", "RDKit, µs", *(f"`{level}` / RDKit" for level in levels)]
    return Table("SMILES to key at each level (target: `parent` at most 1)", columns, rows)


def _molfiles(zinc: list[str]) -> Table:
    with gzip.open(data("molecules/Compound_085200001_085225000.sdf.gz"), "rt") as file:
        pubchem = [text.partition("M  END")[0] + "M  END\n" for text in file.read().split("$$$$\n")]
    drawn = [Chem.MolToMolBlock(Chem.MolFromSmiles(smiles)) for smiles in zinc]
    rows = []
    for name, blocks in (("PubChem", pubchem[:-1]), ("ZINC, drawn by RDKit", drawn)):
        peer = _microseconds(lambda text: Chem.MolToSmiles(Chem.MolFromMolBlock(text)), blocks)
        for scheme in SCHEMES:
            ours = _microseconds(partial(_key, Molecule.from_molblock, "exact", scheme), blocks)
            rows.append([name, scheme, _compiled_share(blocks, "sdf", scheme), peer, ours / peer])
    columns = ["Set", "Scheme", "Compiled", "RDKit, µs", "Ours / RDKit (target 0.5)"]
    return Table("Molfile to key at `exact`", columns, rows)


def _smiles_sets() -> Iterator[tuple[str, list[str]]]:
    for name, path in (("ZINC", "znp.50k.smi.gz"), ("ChEMBL", "chembl-spellings/cdk_2.0.smi.gz")):
        with gzip.open(data(f"molecules/{path}"), "rt") as file:
            yield name, [line.split()[0] for line in file]
    with data("molecules/HIV.csv").open(newline="") as file:
        yield "HIV", [row["smiles"] for row in csv.DictReader(file)]
    lines = data("molecules/cip-validation-suite.smi").read_text().splitlines()
    yield "CIP suite (hard stereo)", [line.split()[0] for line in lines]


def _sample(everything: list[str]) -> list[str]:
    """An even spread of the set, without the few that a peer cannot read."""
    return list(filter(_peers_read, everything[:: max(1, len(everything) // SAMPLE)]))


def _peers_read(smiles: str) -> bool:
    try:
        return bool(Chem.MolFromSmiles(smiles) and _chematic(smiles))
    except ValueError:
        return False


def _chematic(smiles: str) -> object:
    return chematic.from_smiles(smiles).rdkit_smiles


def _key(read: Callable[..., Molecule], level: str, scheme: int, text: str) -> str:
    return canonize(read(text, scheme=scheme), level, scheme=scheme).key


def _batch(items: list[str], scheme: int, threads: int) -> list[str | None]:
    return list(canonical_keys(items, scheme=scheme, threads=threads))


def _elapsed(items: list[str], scheme: int, threads: int) -> float:
    start = time.perf_counter()
    _batch(items, scheme, threads)
    return time.perf_counter() - start


def _compiled_share(items: list[str], format: str, scheme: int) -> str:
    keys, _, _ = compiled.keys(items, format, "exact", SCHEMES[scheme], Limits(), "")
    return f"{1 - keys.count(None) / len(keys):.1%}"


def _microseconds(work: _Work, sample: list[str]) -> float:
    return cpu_seconds(lambda: list(map(work, sample)), repeats=2) / len(sample) * 1e6
