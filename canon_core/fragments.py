"""The exact key and trace of each vertex's neighbourhood.

How the centre is marked belongs to the schemes, and docs/fragments.md defines it.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from canon_core import engine
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput, TooLarge
from canon_core.indexed import IndexedGraph
from canon_core.labels import decode_label, encode_label
from canon_core.levels import Structure, plain_graph
from canon_core.renaming import forget_names
from canon_core.schemes import Scheme, key_of, scheme_for

# The traces of a graph's fragments can be quadratic in its size; this caps their total length.
MAX_CHARACTERS = 100_000_000

_WRAPPED = ('{"centre":', '{"other":')


@dataclass(frozen=True, slots=True)
class Fragment:
    """One kind of neighbourhood, found around `count` vertices: the ids in `centres`."""

    key: str
    trace: str
    count: int
    centres: list[Hashable]


@dataclass(frozen=True, slots=True)
class Fragments:
    """The distinct fragments of a structure, the commonest first and then by key."""

    fragments: list[Fragment]
    warnings: tuple[str, ...] = ()


def find_fragments(
    structure: Structure,
    radius: int,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> Fragments:
    """Around each vertex, the subgraph induced by those at most `radius` edges away.

    Distance ignores direction. Two fragments have one key exactly when an isomorphism at `level`
    sends centre to centre; a molecule's stereo does not count. Raises BudgetExceeded after
    `timeout` seconds, and TooLarge if the traces together pass MAX_CHARACTERS.
    """
    if isinstance(radius, bool) or not isinstance(radius, int) or radius < 0:
        raise InvalidInput(f"radius must be a whole number, 0 or more, not {radius!r}")
    rules, deadline = scheme_for(scheme, chiral_flag, salts), Deadline(timeout)
    plain = plain_graph(structure, level, rules)
    balls = _Balls(plain.graph)
    centres: dict[str, list[Hashable]] = {}
    characters = 0
    for vertex, node in enumerate(plain.ids):
        deadline.check()
        ball = balls.around(vertex, radius)
        if level == "cipher":
            ball = forget_names(ball)
        trace = engine.label(_mark_centre(ball), rules, deadline).trace
        if trace not in centres:
            centres[trace] = []
            characters += len(trace)
            if characters > MAX_CHARACTERS:
                raise TooLarge(
                    f"the fragments' traces pass {MAX_CHARACTERS:,} characters: "
                    f"use a radius below {radius}"
                )
        centres[trace].append(node)
    found = [Fragment(key_of(plain.prefix, t), t, len(ids), ids) for t, ids in centres.items()]
    found.sort(key=lambda fragment: (-fragment.count, fragment.key))
    return Fragments(found, plain.warnings)


class _Balls:
    """Cuts neighbourhoods out of a graph, without reading every edge of a hub on their rim."""

    def __init__(self, graph: IndexedGraph) -> None:
        self.graph = graph
        self.neighbours: list[list[int]] = [[] for _ in graph.labels]
        for u, v in zip(graph.sources, graph.targets, strict=True):
            self.neighbours[u].append(v)
            self.neighbours[v].append(u)
        # Each edge is listed once, at the end of lower degree.
        self.edges: list[list[tuple[int, int, str]]] = [[] for _ in graph.labels]
        for edge in zip(graph.sources, graph.targets, graph.edge_labels, strict=True):
            u, v, _ = edge
            self.edges[u if len(self.neighbours[u]) < len(self.neighbours[v]) else v].append(edge)

    def around(self, centre: int, radius: int) -> IndexedGraph:
        """The neighbourhood of `centre`, which becomes vertex 0."""
        number = {centre: 0}
        rim = [centre]
        for _ in range(radius):
            inner, rim = rim, []
            for u in inner:
                for v in self.neighbours[u]:
                    if v not in number:
                        number[v] = len(number)
                        rim.append(v)
            if not rim:
                break
        sources, targets, edge_labels = [], [], []
        for vertex in number:
            for u, v, label in self.edges[vertex]:
                if u in number and v in number:
                    sources.append(number[u])
                    targets.append(number[v])
                    edge_labels.append(label)
        labels = [self.graph.labels[v] for v in number]
        return IndexedGraph(self.graph.directed, labels, sources, targets, edge_labels)


def _mark_centre(ball: IndexedGraph) -> IndexedGraph:
    """Wrap the label of vertex 0, and any other label that could pass for a wrapped one."""
    labels = ball.labels
    for v in range(1, len(labels)):
        if labels[v].startswith(_WRAPPED):
            labels[v] = encode_label({"other": decode_label(labels[v])})
    labels[0] = _centre_label(labels[0])
    return ball


@lru_cache(maxsize=1024)
def _centre_label(label: str) -> str:
    return encode_label({"centre": decode_label(label)})
