"""Find the records of a test set that its training set holds too, from the finest level down.

python examples/find_leaks.py train.csv test.csv
"""

import sys
from argparse import ArgumentParser
from functools import partial

from canon_core import Graph, canonize, read

MOLECULE_LEVELS = ("exact", "tautomer", "parent", "parent_no_stereo")


def keys_of(path: str) -> list[tuple[str, dict[str, str]]]:
    """Each record's name, and its key at each level."""
    found = []
    for record in read(path, scheme=2, on_error=partial(print, path, file=sys.stderr)):
        structure = record.structure
        levels = ("exact",) if isinstance(structure, Graph) else MOLECULE_LEVELS
        keys = {level: canonize(structure, level, scheme=2).key for level in levels}
        found.append((record.name or str(record.source), keys))
    return found


def main() -> None:
    parser = ArgumentParser(description="Print each leak: its name, its match and the level.")
    parser.add_argument("train")
    parser.add_argument("test")
    arguments = parser.parse_args()
    trained: dict[tuple[str, str], str] = {}
    for name, keys in keys_of(arguments.train):
        for level_and_key in keys.items():
            trained.setdefault(level_and_key, name)
    for name, keys in keys_of(arguments.test):
        for level, key in keys.items():
            if (level, key) in trained:
                print(name, trained[level, key], level, sep="\t")
                break


if __name__ == "__main__":
    main()
