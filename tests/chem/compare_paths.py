"""Compares the two paths on the public sets, their rewritings and mutations, and invented texts.

    python -m tests.chem.compare_paths [--every N] [--seed N] [--scheme N] [--level L] [SET ...]

It prints each disagreement, and the share of each set that the kernel takes at each level.
"""

import argparse
import csv
import gzip
import random
import sys
from collections import Counter
from contextlib import suppress

from rdkit import rdBase

from canon_core.schemes import SCHEMES
from tests.chem import texts
from tests.chem.both_paths import check
from tests.chem.rewriting import DATA, random_smiles, sd_records, shuffled_molblock

FOLDER = DATA / "molecules"


def first_words(*names):
    for name in names:
        with (gzip.open if name.endswith(".gz") else open)(FOLDER / name, "rt") as file:
            yield from (line.split()[0] for line in file if line.strip())


def cells(name, delimiter):
    with (FOLDER / name).open(newline="") as file:
        return [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]


def public_smiles():
    spellings = [
        f"chembl-spellings/{path.name}" for path in (FOLDER / "chembl-spellings").iterdir()
    ]
    return {
        "zinc": list(first_words("znp.50k.smi.gz")),
        "chembl": list(first_words(*sorted(spellings))),
        "hiv": [cell for cell in cells("HIV.csv", ",") if len(cell) > 8],
        "cip": list(first_words("cip-validation-suite.smi")),
        "pairs": cells("tautobase-pairs.tsv", "\t") + cells("pairs.tsv", "\t"),
    }


def public_molfiles():
    return {
        "pubchem": sd_records("Compound_085200001_085225000.sdf.gz"),
        "hard": sd_records("pubchem-hard-set.sdf.gz"),
        "inchi": sd_records("inchi.sdf.gz"),
        "metals": (FOLDER / "nontetrahedral_3d.sdf").read_text().split("$$$$\n"),
    }


def derived(rng, smiles, blocks):
    """For each kind of text that is made from the public ones: its format, count and maker."""

    def marked():
        return texts.marked_smiles(rng.choice(smiles), rng)

    def rewritten():
        return random_smiles(marked(), rng, kekule=rng.random() < 0.5, hydrogens=rng.random() < 0.2)

    def drawing():
        make = rng.choice((None, texts.invented_smiles, texts.conjugated_smiles))
        return texts.drawn(make(rng) if make else marked(), rng)

    models = []

    def solid():
        if len(models) < 20 or rng.random() < 0.05:  # a model takes RDKit long to make
            models.append(texts.drawn(marked()[:70], rng, solid=True))
            return models[-1]
        return texts.mutated_molblock(rng.choice(models), rng)

    return {
        "invented": ("smiles", 200_000, lambda: texts.invented_smiles(rng)),
        "conjugated": ("smiles", 20_000, lambda: texts.conjugated_smiles(rng)),
        "salts": ("smiles", 10_000, lambda: texts.salt_smiles(rng.choice(smiles), rng)),
        "mutated": ("smiles", 200_000, lambda: texts.mutated_smiles(rng.choice(smiles), rng)),
        "rewritten": ("smiles", 40_000, rewritten),
        "drawn": ("sdf", 20_000, drawing),
        "solid": ("sdf", 20_000, solid),
        "shuffled": ("sdf", 5_000, lambda: shuffled_molblock(rng.choice(blocks), rng)),
        "redrawn": ("sdf", 40_000, lambda: texts.mutated_molblock(drawing(), rng)),
        "damaged": ("sdf", 20_000, lambda: texts.mutated_molblock(rng.choice(blocks), rng)),
    }


def made(count, make):
    for _ in range(count):
        with suppress(ValueError, RuntimeError, AttributeError):  # RDKit cannot rewrite it
            if text := make():
                yield text


def compare(name, format, items, schemes, levels):
    taken, count, faults = Counter(), 0, 0
    for text in items:
        count += 1
        for scheme in schemes:
            try:
                taken.update((scheme, level) for level in check(format, text, scheme, levels))
            except AssertionError as error:
                faults += 1
                print(f"DIFFERENT in scheme {scheme}, {error}: {text!r}")
    shares = (f"m{scheme} {level} {n / count:.1%}" for (scheme, level), n in sorted(taken.items()))
    print(f"{name}: {count} texts, {faults} different; compiled:", ", ".join(shares), flush=True)
    return faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--every", type=int, default=1, help="take one text in so many")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scheme", type=int, action="append")
    parser.add_argument("--level", action="append")
    options = parser.parse_args()
    rng, step = random.Random(options.seed), options.every
    smiles, blocks = public_smiles(), public_molfiles()
    work = {
        name: (format, items[options.seed % step :: step])
        for format, sets in (("smiles", smiles), ("sdf", blocks))
        for name, items in sets.items()
    }
    all_smiles = smiles["zinc"] + smiles["chembl"][::3] + smiles["hiv"] + smiles["cip"] * 30
    all_blocks = blocks["pubchem"] + blocks["hard"] + blocks["inchi"]
    for name, (format, count, make) in derived(rng, all_smiles, all_blocks).items():
        work[name] = format, made(count // step, make)
    with rdBase.BlockLogs():
        faults = [
            compare(name, *work[name], options.scheme or SCHEMES, options.level)
            for name in options.sets or work
        ]
    return any(faults)


if __name__ == "__main__":
    sys.exit(main())
