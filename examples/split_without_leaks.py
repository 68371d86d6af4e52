"""Split a data set so that no structure is in both the training and the test part.

A key is a hash of the structure alone, so the side that it picks is the same for every copy, in
every file and on every machine, with no seed to keep.

python examples/split_without_leaks.py molecules.csv --level parent
"""

import sys
from argparse import ArgumentParser

from canon_core import canonize, read


def side(key: str, test_share: float) -> str:
    _, digest = key.split(":")
    return "test" if int(digest, 16) < test_share * 16 ** len(digest) else "train"


def main() -> None:
    parser = ArgumentParser(description="Print train or test, and the name, for each record.")
    parser.add_argument("file")
    parser.add_argument("--level", default="exact")
    parser.add_argument("--test-share", type=float, default=0.2)
    arguments = parser.parse_args()
    for record in read(
        arguments.file, scheme=2, on_error=lambda error: print(error, file=sys.stderr)
    ):
        key = canonize(record.structure, arguments.level, scheme=2).key
        print(side(key, arguments.test_share), record.name or record.source, sep="\t")


if __name__ == "__main__":
    main()
