"""What the three methods share: their view of a graph, their size check and their findings."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from canon_core.deadline import Deadline
from canon_core.errors import TooLarge
from canon_core.indexed import Encoding, IndexedGraph
from canon_core.levels import Structure, encode, plain_graph
from canon_core.schemes import Scheme

MAX_EDGES = 250_000

# A neighbour, and the kind of edge that leads to it: its direction and its label, as text.
Arc = tuple[int, str]


class Finding(NamedTuple):
    """What a method makes of two graphs: a true invariant differs, or here is a mapping to try.

    `reason` names the invariant, or else says why a wrong or missing `image` proves nothing.
    """

    different: bool
    reason: str
    image: list[int] | None = None


def subject(structure: Structure, level: str, scheme: Scheme, deadline: Deadline) -> Encoding:
    """The graph that a method describes. For a molecule it is atoms and bonds, as in the papers."""
    if level == "cipher":
        return encode(structure, level, scheme, deadline)
    return plain_graph(structure, level, scheme)


def check_size(method: str, encoding: Encoding, max_vertices: int) -> None:
    vertices, edges = len(encoding.graph.labels), len(encoding.graph.sources)
    if vertices > max_vertices or edges > MAX_EDGES:
        added = ", with those that the level adds" * (vertices > len(encoding.ids))
        raise TooLarge(
            f"method {method} takes at most {max_vertices:,} vertices and {MAX_EDGES:,} edges; "
            f"this graph has {vertices:,} and {edges:,}{added}. The exact search has no such limit"
        )


def arcs_of(graph: IndexedGraph) -> list[list[Arc]]:
    """Each vertex's arcs. An edge gives one at either end, and a loop one in all.

    The papers treat undirected graphs; here a direction is one more kind of edge label.
    """
    forwards, backwards = (">", "<") if graph.directed else ("", "")
    arcs: list[list[Arc]] = [[] for _ in graph.labels]
    for u, v, label in zip(graph.sources, graph.targets, graph.edge_labels, strict=True):
        suffix = label and f":{label}"
        arcs[u].append((v, forwards + suffix))
        if u != v:
            arcs[v].append((u, backwards + suffix))
    return arcs


def ranks(values: Sequence[Any]) -> list[int]:
    """The position of each value among the distinct values, sorted."""
    position = {value: i for i, value in enumerate(sorted(set(values)))}
    return [position[value] for value in values]


def kind_ranks(arcs: list[list[Arc]]) -> dict[str, int]:
    """The position of each kind of edge among those that occur, sorted."""
    return {kind: i for i, kind in enumerate(sorted({kind for row in arcs for _, kind in row}))}


def grouped(ids: Sequence[Hashable], classes: Iterable[int]) -> list[list[Hashable]]:
    """The ids of each class, in the order of the classes' numbers."""
    groups: dict[int, list[Hashable]] = {}
    for node, number in zip(ids, classes, strict=False):
        groups.setdefault(number, []).append(node)
    return [groups[number] for number in sorted(groups)]


def align(first: list[int], second: list[int]) -> list[int]:
    """The mapping that sends one order of the vertices onto another."""
    return [v for _, v in sorted(zip(first, second, strict=True))]
