"""Generators for the kinds of graph on which scheme g1 falls far behind Traces."""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from random import Random

import networkx as nx

Element = tuple[int, ...]  # of a finite field, as the coefficients of a polynomial


def slow_for_g1(random: Random) -> Iterator[tuple[str, nx.Graph]]:
    for count, ports in ((10, 4), (9, 8), (24, 8)):
        yield f"{count} racks of {ports} ports", racks(count, ports, random)
    for dimension in (6, 7, 9):
        cube = nx.hypercube_graph(dimension)
        yield f"covered cube {dimension}", tied_cover(cube, 4, random, cube)
    for n in (16, 32):
        yield f"quadruple system {n}", quadruple_system(n, random)
    for q in (9, 16, 25):
        yield f"André plane {q}", andre_plane(q)
    yield "switched prism", switched(nx.circular_ladder_graph(2000), random)
    yield "switched torus", switched(nx.grid_2d_graph(64, 64, periodic=True), random)
    yield "switched ring lattice", switched(nx.circulant_graph(4000, [1, 2]), random)
    yield "Stone-Wales torus", stone_wales_torus(44)
    yield "dense random", nx.gnp_random_graph(1400, 0.5, random)


def cover(base: nx.Graph, matching: Callable[[], list[int]]) -> nx.Graph:
    """Each vertex v becomes (v, 0), (v, 1), ..., and each edge a matching between two such sets."""
    return nx.Graph(((u, i), (v, j)) for u, v in base.edges for i, j in enumerate(matching()))


def tied_cover(base: nx.Graph, sheets: int, random: Random, layer: nx.Graph) -> nx.Graph:
    """A random cover of `base`, each of whose vertices is joined to the one below it in `layer`."""
    graph = cover(base, lambda: random.sample(range(sheets), sheets))
    graph.add_edges_from([(vertex, ("layer", vertex[0])) for vertex in graph])
    graph.add_edges_from((("layer", u), ("layer", v)) for u, v in layer.edges)
    return graph


def racks(count: int, ports: int, random: Random) -> nx.Graph:
    """Each pair of racks has a link vertex and a random matching between their ports."""
    links = nx.Graph((pair, end) for pair in combinations(range(count), 2) for end in pair)
    return tied_cover(nx.complete_graph(count), ports, random, links)


def andre_plane(q: int) -> nx.Graph:
    """The points and lines of a projective plane of order 9, 16 or 25 that is not Desarguesian."""
    p, reduction, root = {9: (3, (1, 1), 3), 16: (2, (1, 1, 0, 0), 4), 25: (5, (2, 0), 5)}[q]
    add, multiply = _field(p, reduction)
    conjugate = [1] * q
    for _ in range(root):
        conjugate = [multiply[c][x] for x, c in enumerate(conjugate)]
    graph = nx.Graph([("far line", "far point")])
    for m, b in product(range(q), repeat=2):
        twist = conjugate if multiply[m][conjugate[m]] == 1 else range(q)
        line = ("line", m, b)
        graph.add_edges_from((line, (x, add[multiply[m][twist[x]]][b])) for x in range(q))
        graph.add_edges_from([(line, ("slope", m)), (("upright", m), (m, b))])
        graph.add_edges_from([("far line", ("slope", m)), ("far point", ("upright", m))])
    return graph


def _field(p: int, reduction: Element) -> list[list[list[int]]]:
    """The sum and product tables of the field in which x^k has the coefficients `reduction`."""
    elements = [element[::-1] for element in product(range(p), repeat=len(reduction))]

    def plus(a: Element, b: Element, times: int = 1) -> Element:
        return tuple((x + times * y) % p for x, y in zip(a, b, strict=True))

    def times(a: Element, b: Element) -> Element:
        total = elements[0]
        for coefficient in b:
            total, a = plus(total, a, coefficient), plus((0, *a[:-1]), reduction, a[-1])
        return total

    return [[[elements.index(f(a, b)) for b in elements] for a in elements] for f in (plus, times)]


def quadruple_system(n: int, random: Random) -> nx.Graph:
    """The points and blocks of a Steiner quadruple system, doubled at random up to n = 2^k."""

    def one_factors(size: int) -> list[list[tuple[int, int]]]:
        names, last = random.sample(range(size), size), size - 1
        return [
            [(names[i], names[last])]
            + [(names[(i + j) % last], names[(i - j) % last]) for j in range(1, size // 2)]
            for i in random.sample(range(last), last)
        ]

    def blocks(size: int) -> list[tuple[int, ...]]:
        if size == 4:
            return [(0, 1, 2, 3)]
        half = size // 2
        across = zip(one_factors(half), one_factors(half), strict=True)
        return [
            *blocks(half),
            *(tuple(half + x for x in block) for block in blocks(half)),
            *((a, b, half + c, half + d) for f, g in across for a, b in f for c, d in g),
        ]

    return nx.Graph((block, point) for block in blocks(n) for point in block)


def switched(graph: nx.Graph, random: Random) -> nx.Graph:
    """Two edges trade ends, so that every degree stays."""
    return nx.double_edge_swap(graph.copy(), 1, seed=random)


def stone_wales_torus(side: int) -> nx.Graph:
    """A periodic sheet of graphene with one bond turned by a right angle."""
    graph = nx.hexagonal_lattice_graph(side, side, periodic=True, with_positions=False)
    u, v = next(iter(graph.edges))
    others = nx.restricted_view(graph, [u, v], [])
    a, b = next(
        (a, b)
        for a, b in product(sorted(set(graph[u]) - {v}), sorted(set(graph[v]) - {u}))
        if nx.shortest_path_length(others, a, b) > 3
    )
    graph.remove_edges_from([(u, a), (v, b)])
    graph.add_edges_from([(u, b), (v, a)])
    return graph
