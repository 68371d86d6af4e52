"""Trofimov, "Polynomial time algorithm for graph isomorphism testing".

The paper's Lemma 1 is wrong: vertices with equal W-matrices need not be similar. Procedure P1
never takes a choice back, so it can miss an isomorphism, and its failure proves nothing.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real

from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.indexed import Encoding, IndexedGraph
from canon_core.levels import Structure, plain_graph
from canon_core.methods.common import Finding, arcs_of, check_size, grouped, ranks
from canon_core.schemes import Scheme, scheme_for

MAX_VERTICES = 500
MAX_INITIAL_WEIGHT = 1e100


@dataclass(frozen=True, slots=True)
class TrofimovWeights:
    """Each id's weight, and the `classes` of ids with one W-matrix, each a union of orbits."""

    weights: dict[Hashable, float]
    classes: list[list[Hashable]]
    warnings: tuple[str, ...] = ()


def trofimov_weights(
    structure: Structure,
    level: str = "exact",
    *,
    initial: Mapping[Hashable, float] | None = None,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> TrofimovWeights:
    """The solution of system (1): each weight is the mean of B_i and of the neighbours' weights.

    `initial` gives B_i for every id. By default every absolute term b_i is 1, so B_i is the degree
    plus 1 and the weights are topological indices. Labels, directions and loops do not count.
    Raises TooLarge past MAX_VERTICES, and BudgetExceeded after `timeout` seconds.
    """
    from canon_core.methods.linear_system import System, solve  # NumPy is slow to import

    deadline = Deadline(timeout)
    plain = plain_graph(structure, level, scheme_for(scheme, chiral_flag, salts))
    check_size("trofimov", plain, MAX_VERTICES)
    arcs = [[(w, "") for w, _ in row if w != v] for v, row in enumerate(arcs_of(plain.graph))]
    terms = [len(row) + 1.0 for row in arcs] if initial is None else _initial(initial, plain)
    weights = dict(zip(plain.ids, solve(arcs, terms), strict=True))
    classes = grouped(plain.ids, System(arcs, deadline).w_matrices({}))
    warnings = plain.warnings
    if plain.graph.directed or any(plain.graph.labels) or any(plain.graph.edge_labels):
        warnings += ("the weights are topological: labels and directions were ignored",)
    return TrofimovWeights(weights, classes, warnings)


def _initial(initial: Mapping[Hashable, float], plain: Encoding) -> list[float]:
    for node in plain.ids:
        weight: object = initial.get(node)
        if not isinstance(weight, Real) or not abs(initial[node]) <= MAX_INITIAL_WEIGHT:
            raise InvalidInput(
                f"initial: node {node!r} needs a number of size at most {MAX_INITIAL_WEIGHT:g}"
            )
    if unknown := initial.keys() - set(plain.ids):
        raise InvalidInput(f"initial: unknown node {unknown.pop()!r}")
    return [float(initial[node]) for node in plain.ids]


def match(a: IndexedGraph, b: IndexedGraph, deadline: Deadline) -> Finding:
    """Compare the W-matrices and the first solutions and, if they agree, run procedure P1."""
    names: dict[bytes, int] = {}
    left, right = _Side(a, names, deadline), _Side(b, names, deadline)
    if sorted(left.w) != sorted(right.w):
        return Finding(True, "their W-matrices differ")
    if sorted(left.x) != sorted(right.x):
        return Finding(True, "their vertex weights differ")
    return Finding(
        False,
        "their W-matrices agree, but procedure P1 found no isomorphism, and it can miss one",
        _p1(left, right, deadline),
    )


class _Side:
    """One graph in procedure P1: W-matrices `w`, initial weights `b` and their solution `x`."""

    def __init__(self, graph: IndexedGraph, names: dict[bytes, int], deadline: Deadline) -> None:
        from canon_core.methods.linear_system import System

        arcs = arcs_of(graph)
        self.system = System(arcs, deadline)
        self.w = self.system.w_matrices(names)
        # The paper starts all vertices alike. Labels and loops, which it lacks, set them apart.
        loops = [tuple(sorted(kind for w, kind in row if w == v)) for v, row in enumerate(arcs)]
        self.b = [1 + rank for rank in ranks(list(zip(graph.labels, loops, strict=True)))]
        self.x = self.system.solve(self.b)

    def calc(self, vertex: int, new_b: int) -> list[int]:
        """The solution that giving `vertex` the initial weight `new_b` would have."""
        return self.system.adjust(self.x, vertex, new_b - self.b[vertex])


def _p1(left: _Side, right: _Side, deadline: Deadline) -> list[int] | None:
    """Give ever greater weights to pairs of vertices, until every vertex is marked.

    Each vertex is chosen once at most, so `b` need not follow `x`.
    """
    image: dict[int, int] = {}
    new_b = max(left.b, default=0)
    while True:
        sizes = Counter(left.x)  # the partition: each block is named by its weight
        _store_found(left.x, right.x, sizes, image)
        unmarked = [v for v in range(len(left.x)) if v not in image]
        if not unmarked:
            return [image[v] for v in range(len(image))]
        new_b += 1
        i = min(unmarked, key=lambda v: (sizes[left.x[v]], left.x[v]))  # GetUnmarked
        solution = left.calc(i, new_b)
        for j in _similar(left, right, i, set(image.values())):
            deadline.check()
            trial = right.calc(j, new_b)
            if sorted(trial) == sorted(solution):
                image[i], left.x, right.x = j, solution, trial
                break
        else:
            return None


def _similar(left: _Side, right: _Side, i: int, marked: set[int]) -> list[int]:
    """GetSimilar: the unmarked vertices of the other graph with the block and W-matrix of `i`."""
    block = (j for j, weight in enumerate(right.x) if weight == left.x[i])
    return [j for j in block if j not in marked and right.w[j] == left.w[i]]


def _store_found(x: list[int], y: list[int], sizes: Counter[int], image: dict[int, int]) -> None:
    """StoreFound: a vertex alone in its block maps to the one with its weight."""
    holder = {weight: j for j, weight in enumerate(y)}
    for i, weight in enumerate(x):
        if sizes[weight] == 1:
            image.setdefault(i, holder[weight])
