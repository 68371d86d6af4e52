"""The plain data that passes between the levels and the engine."""

from collections.abc import Hashable, Iterator, Mapping, MutableSequence, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class IndexedGraph(NamedTuple):
    """A multigraph on the vertices 0..n-1, with labels as `encode_label` writes them.

    The ends of the edges are lists while a graph is being built, and `array("I")` in a `Graph`.
    """

    directed: bool
    labels: list[str]
    sources: MutableSequence[int]
    targets: MutableSequence[int]
    edge_labels: list[str]

    def pairs(self) -> Iterator[tuple[int, int]]:
        """The ends of each edge; in an undirected graph, the lesser first."""
        ends = zip(self.sources, self.targets, strict=True)
        return ends if self.directed else ((u, v) if u < v else (v, u) for u, v in ends)

    def first_repeat(self) -> tuple[int, int] | None:
        """The ends of the first edge that is parallel to an earlier one."""
        first: dict[tuple[int, int], int] = {}
        return next((p for i, p in enumerate(self.pairs()) if first.setdefault(p, i) != i), None)


class GraphParts(NamedTuple):
    """What a `Graph` is made of."""

    graph: IndexedGraph
    ids: Sequence[Hashable]
    warnings: tuple[str, ...] = ()


class Labelling(NamedTuple):
    """A graph's trace, and its vertices in the order in which the trace numbers them."""

    trace: str
    order: list[int]


class Group(NamedTuple):
    """An automorphism group. Each generator maps only the vertices that it moves."""

    order: int
    orbits: list[int]  # for each vertex, the least vertex of its orbit
    generators: list[dict[int, int]]


@dataclass(slots=True)
class Encoding:
    """What a level makes of a structure.

    The first `len(ids)` vertices of `graph` are the user's; any others are auxiliary, and their
    labels must keep them apart from the user's.
    """

    prefix: str  # of the key
    graph: IndexedGraph
    ids: Sequence[Hashable]
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] | None = None  # JSON facts for people, such as what was removed
    labelling: Labelling | None = None  # of `graph`, where the level has had to search it already
