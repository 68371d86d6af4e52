"""Generators for the kinds of graph that are hard for some canonical labelling tool."""

from collections.abc import Hashable, Iterable, Iterator
from functools import reduce
from itertools import combinations, product
from random import Random

import networkx as nx

Edges = list[tuple[int, int]]


def renumbered(pairs: Iterable[tuple[Hashable, Hashable]], random: Random) -> Edges:
    """The edges in random order, on vertices numbered at random from 0."""
    edges = list(pairs)
    names = list(dict.fromkeys(end for edge in edges for end in edge))
    number = dict(zip(names, random.sample(range(len(names)), len(names)), strict=True))
    random.shuffle(edges)
    return [(number[u], number[v]) for u, v in edges]


def generated(random: Random) -> Iterator[tuple[str, nx.Graph]]:
    """Other sizes and other members of the families in the public data."""

    def regular(degree: int, n: int) -> nx.Graph:
        return nx.random_regular_graph(degree, n, random)

    yield "cfi 600", cfi(regular(3, 60))
    yield "cfi 2000", cfi(regular(3, 200))
    yield "miyazaki 800", cfi(nx.circular_ladder_graph(40))
    for n in (24, 32):
        yield f"multipede z2 {n + 12}", multipede(n + 12, random)
        yield f"multipede z3 {n - 8}", multipede(n - 8, random, modulus=3)
        yield f"multipede r2 {n + 4}", multipede(n + 4, random, reduced=True)
        yield f"multipede s2 {n + 12}", shrunken(multipede(n + 12, random))
        yield f"multipede t2 {n - 2}", shrunken(multipede(n - 2, random, reduced=True))
    yield "complete bipartite", nx.complete_bipartite_graph(150, 150)
    yield "torus", nx.grid_2d_graph(70, 70, periodic=True)
    yield "grid 3d", nx.grid_graph([20, 20, 20])
    yield "hadamard 176", hadamard(43)
    yield "hadamard 432", hadamard(107)
    yield "hypercube 10", nx.hypercube_graph(10)
    yield "latin cyclic 19", latin([[(r + c) % 19 for c in range(19)] for r in range(19)])
    yield "latin xor 16", latin([[r ^ c for c in range(16)] for r in range(16)])
    yield "latin random 14", latin(random_latin(14, random))
    yield "lattice 32", nx.line_graph(nx.complete_bipartite_graph(32, 32))
    yield "triangular 36", nx.line_graph(nx.complete_graph(36))
    yield "kneser 12,4", nx.kneser_graph(12, 4)
    yield "paley 401", nx.Graph(nx.paley_graph(401))
    yield "projective plane 23", projective_plane(23)
    yield "random cubic", regular(3, 10000)
    yield "random 6-regular", regular(6, 2000)
    yield "random dense", nx.gnp_random_graph(400, 0.5, random)
    yield "random tree", nx.random_labeled_tree(20000, seed=random)
    yield "sts random 37", steiner(random_triples(37, random))
    yield "sts bose 45", steiner(bose_triples(15))
    yield "union of cubics", nx.disjoint_union_all(regular(3, 12) for _ in range(100))
    yield "union of cycles", nx.disjoint_union_all(nx.cycle_graph(3 + i % 9) for i in range(200))
    yield "union of srgs", nx.disjoint_union_all(map(srg_16, random.choices([0, 1], k=30)))
    yield "joined srgs", nx.complement(nx.disjoint_union_all(map(srg_16, [0, 1, 1] * 3)))
    yield "srgs on a ring", on_a_ring([[srg_16(0), srg_16(i % 3 == 0)] for i in range(9)])
    yield "cubics on a ring", on_a_ring([[regular(3, 8) for _ in range(4)] for _ in range(12)])
    yield "multipede z4 12", multipede(12, random, modulus=4)
    yield "multipede z7 8", multipede(8, random, modulus=7)


def _parity_gadget(graph: nx.Graph, name: Hashable, feet: list[Hashable], modulus: int = 2) -> None:
    """A vertex for each way to give the feet values whose sum is 0."""
    for values in product(range(modulus), repeat=len(feet)):
        if sum(values) % modulus == 0:
            ends = zip(feet, values, strict=True)
            graph.add_edges_from((("gadget", name, values), end) for end in ends)


def cfi(base: nx.Graph) -> nx.Graph:
    """The construction of Cai, Fürer and Immerman."""
    graph = nx.Graph()
    for v in base:
        _parity_gadget(graph, v, [(v, w) for w in base[v]])
    graph.add_edges_from((((u, v), bit), ((v, u), bit)) for u, v in base.edges for bit in (0, 1))
    return graph


def multipede(n: int, random: Random, modulus: int = 2, reduced: bool = False) -> nx.Graph:
    """Neuen and Schweitzer's rigid graphs: the constraints of a Möbius ladder, twice, shuffled.

    `reduced` keeps only the constraints that are independent modulo 2.
    """
    ladder = nx.circulant_graph(2 * n, [1, n])
    foot = {frozenset(edge): i for i, edge in enumerate(ladder.edges)}
    constraints = [
        [names[foot[frozenset(edge)]] for edge in ladder.edges(v)]
        for names in (range(3 * n), random.sample(range(3 * n), 3 * n))
        for v in ladder
    ]
    graph = nx.Graph()
    basis: list[int] = []
    for name, feet in enumerate(constraints):
        rest = reduce(lambda row, other: min(row, row ^ other), basis, sum(1 << f for f in feet))
        basis.append(rest)
        if rest or not reduced:
            _parity_gadget(graph, name, [*feet], modulus)
    return graph


def shrunken(graph: nx.Graph) -> nx.Graph:
    """The gadgets of a multipede alone, adjacent where they shared a foot."""
    return nx.bipartite.projected_graph(graph, [v for v in graph if v[0] == "gadget"])


def hadamard(q: int) -> nx.Graph:
    """The graph of Paley's matrix, for a prime q that is 3 modulo 4."""
    squares = {x * x % q for x in range(1, q)}
    return nx.Graph(
        (("row", r, sign), ("column", c, sign ^ (q in (r, c) or (r - c) % q in squares)))
        for r, c, sign in product(range(q + 1), range(q + 1), (False, True))
    )


def latin(square: list[list[int]]) -> nx.Graph:
    cells = [(r, c, x) for r, row in enumerate(square) for c, x in enumerate(row)]
    return nx.Graph((a, b) for a, b in combinations(cells, 2) if any(map(int.__eq__, a, b)))


def random_latin(n: int, random: Random) -> list[list[int]]:
    rows: list[list[int]] = []
    for _ in range(n):
        free = [(c, n + x) for c in range(n) for x in range(n) if all(r[c] != x for r in rows)]
        random.shuffle(free)
        match = nx.max_weight_matching(nx.Graph(free), maxcardinality=True)
        rows.append([x - n for _, x in sorted(map(sorted, match))])
    return rows


def projective_plane(p: int) -> nx.Graph:
    points = [(1, y, z) for y in range(p) for z in range(p)] + [(0, 1, z) for z in range(p)]
    return nx.Graph(
        (("point", a), ("line", b))
        for a, b in product([*points, (0, 0, 1)], repeat=2)
        if sum(map(int.__mul__, a, b)) % p == 0
    )


def steiner(triples: Iterable[frozenset[Hashable]]) -> nx.Graph:
    return nx.Graph((a, b) for a, b in combinations(triples, 2) if a & b)


def bose_triples(n: int) -> Iterator[frozenset[Hashable]]:
    yield from (frozenset((x, i) for i in range(3)) for x in range(n))
    for (x, y), i in product(combinations(range(n), 2), range(3)):
        yield frozenset({(x, i), (y, i), ((x + y) * (n + 1) // 2 % n, (i + 1) % 3)})


def random_triples(n: int, random: Random) -> set[frozenset[Hashable]]:
    """Stinson's hill climbing."""
    third: dict[tuple[int, int], int] = {}
    while len(third) < n * (n - 1):
        x = random.randrange(n)
        if free := [y for y in range(n) if y != x and (x, y) not in third]:
            y, z = random.sample(free, 2)
            if (w := third.get((y, z))) is not None:
                for pair in ((y, w), (w, y), (z, w), (w, z)):
                    del third[pair]
            for a, b, c in ((x, y, z), (y, z, x), (z, x, y)):
                third[a, b] = third[b, a] = c
    return {frozenset({a, b, c}) for (a, b), c in third.items()}


def srg_16(shrikhande: int) -> nx.Graph:
    """The two strongly regular graphs on 16 vertices of degree 6."""
    steps = [(0, 1), (1, 0), (1, 1)] if shrikhande else [(0, 1), (0, 2), (1, 0), (2, 0)]
    cells = product(range(4), repeat=2)
    return nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in cells for a, b in steps)


def on_a_ring(groups: list[list[nx.Graph]]) -> nx.Graph:
    """Each vertex of a cycle is joined to all vertices of its group of graphs."""
    graph = nx.cycle_graph(len(groups))
    for hub, group in enumerate(groups):
        for i, part in enumerate(group):
            graph.add_edges_from(((hub, i, u), (hub, i, v)) for u, v in part.edges)
            graph.add_edges_from((hub, (hub, i, v)) for v in part)
    return graph
