"""The compiled path gives what the Python path gives, or declines. It never crashes or hangs."""

import csv
import pickle
import random
import subprocess
import sys
from pathlib import Path

import pytest
from rdkit import Chem, rdBase

from canon_core import (
    BudgetExceeded,
    InvalidInput,
    Limits,
    Molecule,
    canonical_keys,
    canonize,
    compiled,
    engine,
)
from canon_core.chem.reading.source import Source
from canon_core.schemes import SCHEMES
from tests.chem import texts
from tests.chem.both_paths import check, in_python
from tests.chem.compare_paths import first_words
from tests.chem.rewriting import needs_data, random_smiles

pytestmark = [
    pytest.mark.kernel,
    pytest.mark.skipif(engine.NAME != "kernel", reason="the kernel is not built"),
]

ORDINARY = [
    "CC(=O)Oc1ccccc1C(=O)O",
    "C[C@H]([NH3+])C(=O)[O-]",
    "CN1[C@H]2CC[C@@H]1C[C@@H](OC(=O)C(CO)c1ccccc1)C2",
    "C[C@H]1CC[C@@H](O)CC1",
    "C[C@H]1C[C@@H](C)C[C@H](C)C1",
    "OC(=O)/C=C\\C(=O)O.CN(C)CCOc1ccccc1",
    "C[S@](=O)c1ccc(N(=O)=O)cc1",
    "[2H]C([2H])([2H])Oc1ccc2[nH]ccc2c1",
    "[O-]c1cccc(/C=C\\c2ccccc2)c1.[Na+]",
    "[H]/N=C1\\CCOC1",
    "O=C1CC[C@]2(C)[C@H](CC[C@@H]3[C@@H]2CC[C@]2(C)[C@@H](O)CC[C@@H]32)C1",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C.O",
    "CC(N=[N+]=[N-])C1=CC2CCC1C2",
]

with Path(__file__).with_name("golden.tsv").open(newline="") as file:
    GOLDEN = sorted(
        {row["input"] for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)}
    )


def compiled_count(format, items, scheme):
    """Compares the paths on each text, and counts those that the kernel takes."""
    count = 0
    with rdBase.BlockLogs():
        for text in filter(None, items):
            try:
                count += bool(check(format, text, scheme))
            except AssertionError as error:
                pytest.fail(f"{error}\non {text!r}")
    return count


@pytest.mark.parametrize("smiles", ORDINARY)
def test_an_ordinary_molecule_is_compiled_at_every_level(smiles, scheme):
    assert check("smiles", smiles, scheme) == list(SCHEMES[scheme].molecule_levels)


def test_the_paths_agree_on_awkward_molecules_and_their_rewritings(scheme):
    rng = random.Random(1)
    spellings = [
        random_smiles(smiles, rng, kekule=rng.random() < 0.5, hydrogens=rng.random() < 0.3)
        for smiles in ORDINARY
    ]
    marked = [texts.marked_smiles(smiles, rng) for smiles in ORDINARY]
    assert compiled_count("smiles", rng.sample(GOLDEN, 40) + spellings + marked, scheme) > 35


def test_the_paths_agree_on_invented_and_mutated_smiles(scheme):
    rng = random.Random(scheme)
    items = [texts.invented_smiles(rng) for _ in range(600)]
    items += [texts.conjugated_smiles(rng) for _ in range(60)]
    items += [texts.salt_smiles(rng.choice(ORDINARY[:2]), rng) for _ in range(30)]
    items += [texts.mutated_smiles(rng.choice(ORDINARY), rng) for _ in range(300)]
    assert compiled_count("smiles", items, scheme) > 100


def test_the_paths_agree_on_drawings_and_damaged_ones(scheme):
    rng = random.Random(scheme)
    blocks = [texts.drawn(smiles, rng) for smiles in ORDINARY]
    blocks += [texts.drawn(smiles, rng, solid=True) for smiles in ORDINARY[:4]]
    assert compiled_count("sdf", blocks, scheme) >= len(blocks) - 2
    damaged = [texts.mutated_molblock(rng.choice(blocks), rng) for _ in range(100)]
    assert compiled_count("sdf", damaged, scheme) > 15


def test_the_paths_agree_on_each_cation_beside_each_anion(scheme):
    cations = ["c1cccc[n+]1", "C[N+](C)(C)", "C[NH+](C)", "CC=[N+](C)", "CC=[O+]", "C[S+](C)"]
    cations += ["CC#[N+]", "C[P+](C)(C)", "Nc1cc[n+](cc1)", "C[CH+]"]
    anions = ["[BH3-]", "[B-](F)(F)F", "[O-]", "[S-]", "[NH-]", "[N-]C", "[CH2-]", "C[O-]"]
    items = [cation + anion for cation in cations for anion in anions]
    assert compiled_count("smiles", items, scheme) > 60


def test_the_paths_agree_on_each_valence(scheme):
    elements = "H B C N O F Si P S Cl As Se Br Te I Li Na K Cs Ag Mg Ca Sr Ba Zn Al"
    items = [
        f"[{element}H{hydrogens}{charge}]" + "(F)" * bonds
        for element in elements.split()
        for charge in ("", "+", "-", "+2", "+3")
        for hydrogens in (0, 1)
        for bonds in range(8)
    ]
    assert compiled_count("smiles", items, scheme) > 80


@needs_data
@pytest.mark.parametrize("name", ["znp.50k.smi.gz", "chembl-spellings/cdk_2.0.smi.gz"])
def test_the_kernel_takes_nearly_all_of_a_public_set(name, scheme):
    items = list(first_words(name))[::50]
    keys, _, _ = compiled.keys(items, "smiles", "exact", SCHEMES[scheme], Limits(), "")
    assert keys.count(None) < 0.05 * len(items)


def test_the_batch_call_gives_the_warnings_of_single_calls(scheme):
    items = ["CC[n+]1ccn(C)c1 an ion", "CO[P@](=O)(O)OCC.C[N@](CC)CCC", "CCO"]
    _, names, warnings = compiled.keys(items, "smiles", "exact", SCHEMES[scheme], Limits(), "")
    forms = [canonize(in_python(Source("smiles", s), scheme), scheme=scheme) for s in items]
    assert warnings == {i: "\n".join(f.warnings) for i, f in enumerate(forms) if f.warnings}
    assert (names, warnings[1].count("\n")) == ({0: "an ion"}, 1)


def test_bad_salts_are_refused_for_a_molecule_that_has_none():
    with pytest.raises(InvalidInput, match="salts, entry 1"):
        canonize(Molecule.from_smiles("CCO"), "parent", scheme=2, salts=["C("])


def test_the_batch_call_gives_the_keys_of_single_calls(scheme):
    for level in SCHEMES[scheme].molecule_levels:
        keys = [canonize(Molecule.from_smiles(s), level, scheme=scheme).key for s in ORDINARY]
        assert list(canonical_keys(ORDINARY, level, scheme=scheme)) == keys


def garbled(text, rng):
    data = bytearray(text.encode())
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        piece = data[rng.randrange(len(data) + 1) :][: rng.randint(0, 12)] * rng.choice((1, 1, 90))
        data[start : start + rng.choice((0, 1, 1, 9, 9999))] = rng.choice((piece, rng.randbytes(1)))
    return bytes(data)


@pytest.mark.parametrize("format", ["smiles", "sdf"])
def test_garbled_bytes_are_keyed_or_declined(format, scheme):
    rng = random.Random(scheme)
    seeds = ORDINARY if format == "smiles" else [texts.drawn(s, rng) for s in ORDINARY]
    items = [garbled(rng.choice(seeds), rng) for _ in range(3000)]
    keys, _, _ = compiled.keys(items, format, "parent", SCHEMES[scheme], Limits(), "", timeout=20)
    assert False not in keys
    assert 0 < keys.count(None) < len(items)


@pytest.mark.parametrize(
    "text",
    ["C" * 10**6, "C(" * 10**5, "(" * 10**5, "C" + "1" * 10**5, "[" + "9" * 10**5, "C." * 10**5],
    ids=lambda text: text[:4],
)
def test_a_huge_text_is_declined(text, scheme):
    assert compiled.keys([text], "smiles", "exact", SCHEMES[scheme], Limits(), "")[0] == [None]


def test_the_largest_and_deepest_molecule_is_compiled():
    assert check("smiles", "C(" * 998 + "O" + ")" * 998, 1, ["exact"]) == ["exact"]


def test_a_timeout_ends_the_search_for_idle_marks():
    ring = Molecule.from_smiles("C1" + "[C@H](C)C" * 300 + "[C@H]1C")
    assert ring._compiled
    with pytest.raises(BudgetExceeded):
        canonize(ring, timeout=0.02)


@pytest.mark.parametrize(
    "smiles",
    ["OCC", "C1=CC=CC=C1O", "N[C@@H](C)C(O)=O", "Cl.CN", "C(\\C)=C/CO", "O=C1NC=CC2=C1N=CS2"],
)
def test_smiles_is_written_as_rdkit_writes_it(smiles):
    assert Molecule.from_smiles(smiles).smiles == Chem.CanonSmiles(smiles)


def test_a_compiled_molecule_survives_pickling():
    molecule = Molecule.from_smiles("N[C@@H](C)C(=O)O L-alanine")
    copy = pickle.loads(pickle.dumps(molecule))
    assert (copy.name, canonize(copy)) == ("L-alanine", canonize(molecule))
    assert copy._compiled


def test_an_ordinary_molecule_needs_no_rdkit():
    program = """
import sys
from canon_core import Molecule, canonize, compare
from canon_core.schemes import SCHEMES
salt, drawn = Molecule.from_smiles(sys.argv[1]), Molecule.from_molblock(sys.argv[2])
for scheme in SCHEMES.values():
    for level in scheme.molecule_levels:
        canonize(salt, level, scheme=scheme), canonize(drawn, level, scheme=scheme)
    print(compare(salt, drawn, scheme=scheme).reason)
print(salt.formula, drawn.smiles, drawn.warnings, "rdkit" in sys.modules)
"""
    block = texts.drawn("N[C@@H](C)C(=O)O", random.Random(0))
    command = [sys.executable, "-c", program, "C[C@H](N)C(=O)[O-].[Na+]", block]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.splitlines()[-1] == "C3H6NNaO2 C[C@H](N)C(=O)O () False"
