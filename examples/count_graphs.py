"""Count the graphs on 1 to N vertices up to isomorphism: 1, 2, 4, 11, 34, 156, 1044, ...

python examples/count_graphs.py 7
"""

from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import combinations

from canon_core import Graph, canonize

Edges = list[tuple[int, int]]


def extensions(edges: Edges, vertex: int) -> Iterator[Edges]:
    """Every way to join a new vertex to those before it."""
    for degree in range(vertex + 1):
        for neighbours in combinations(range(vertex), degree):
            yield edges + [(neighbour, vertex) for neighbour in neighbours]


def main() -> None:
    parser = ArgumentParser(description="Count graphs up to isomorphism.")
    parser.add_argument("vertices", type=int)
    classes: list[Edges] = [[]]
    for size in range(1, parser.parse_args().vertices + 1):
        grown = (larger for edges in classes for larger in extensions(edges, size - 1))
        by_key = {canonize(Graph(edges, range(size)), scheme=2).key: edges for edges in grown}
        classes = list(by_key.values())
        print(size, len(classes))


if __name__ == "__main__":
    main()
