"""Graphs composed at random from symmetric and random parts, to find what a search is slow on."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, count
from random import Random

import networkx as nx

from benchmarks import families, slow_families
from benchmarks.slow_families import cover, switched, tied_cover

Part = Callable[[int, Random], nx.Graph]  # of about that many vertices, or fewer
Operation = Callable[[nx.Graph, Random], nx.Graph]


def _root(n: int, degree: int = 2, least: int = 3, most: int = 1000) -> int:
    return min(max(int(n ** (1 / degree)), least), most)


def _prime(n: int, remainders: tuple[int, ...] = (1, 3)) -> int:
    """The greatest odd prime up to n, or up to 5, with one of the remainders modulo 4."""
    odd = range(max(n, 5), 2, -1)
    return next(p for p in odd if p % 4 in remainders and all(p % d for d in range(2, p)))


def _regular(n: int, random: Random) -> nx.Graph:
    return nx.random_regular_graph(random.randint(3, 5), max(n + n % 2, 8), random)


def _cayley(n: int, random: Random) -> nx.Graph:
    """Of the group that two or three random permutations generate."""
    points = 4 + (n > 40) + (n > 300)
    generators = [random.sample(range(points), points) for _ in range(random.randint(2, 3))]
    graph, reached = nx.Graph(), [tuple(range(points))]
    for element in reached:
        for image in (tuple(generator[i] for i in element) for generator in generators):
            reached += [image] * (image not in graph)
            graph.add_edge(element, image)
    return graph


def _triples(n: int, random: Random) -> set[frozenset[object]]:
    points = _root(6 * n, least=7, most=33)
    return {*families.random_triples(points - (3, 0, 1, 0, 1, 2)[points % 6], random)}


def _latin(n: int, random: Random) -> list[list[int]]:
    side = _root(n, most=14)
    cyclic = [[(row + column) % side for column in range(side)] for row in range(side)]
    return random.choice([cyclic, families.random_latin(side, random)])


def _net(square: list[list[int]]) -> nx.Graph:
    cells = [(r, c, x) for r, row in enumerate(square) for c, x in enumerate(row)]
    return nx.Graph((cell, line) for cell in cells for line in enumerate(cell))


PARTS: dict[str, Part] = {
    "complete": lambda n, _: nx.complete_graph(_root(2 * n, most=24)),
    "bipartite": lambda n, _: nx.complete_bipartite_graph(_root(n, most=16), _root(n, most=12)),
    "cycle": lambda n, _: nx.cycle_graph(n),
    "prism": lambda n, _: nx.circular_ladder_graph(n // 2),
    "ring": lambda n, r: nx.circulant_graph(n, [1, *r.sample(range(2, n), r.randint(1, 2))]),
    "torus": lambda n, r: nx.grid_2d_graph(_root(n), _root(n) + r.randrange(2), periodic=True),
    "torus3": lambda n, _: nx.grid_graph([_root(n, 3)] * 3, periodic=True),
    "grid": lambda n, _: nx.grid_2d_graph(_root(n), _root(n)),
    "graphene": lambda n, _: nx.hexagonal_lattice_graph(*[2 * _root(n // 8, least=1)] * 2, True),
    "cube": lambda n, _: nx.hypercube_graph(n.bit_length() - 1),
    "kneser": lambda n, _: nx.kneser_graph(_root(2 * n, least=5, most=12), 2 + (n > 100)),
    "rook": lambda n, _: nx.line_graph(nx.complete_bipartite_graph(*[_root(n, most=16)] * 2)),
    "paley": lambda n, _: nx.Graph(nx.paley_graph(_prime(min(n, 150), (1,)))),
    "shrikhande": lambda _, __: families.srg_16(1),
    "plane": lambda n, _: families.projective_plane(_prime(_root(n // 2, most=13))),
    "andre": lambda _, __: slow_families.andre_plane(9),
    "hadamard": lambda n, _: families.hadamard(_prime(min(n // 4, 60), (3,))),
    "cayley": _cayley,
    "regular": _regular,
    "sparse": lambda n, r: nx.gnm_random_graph(n, 2 * n, r),
    "tree": lambda n, r: nx.random_labeled_tree(n, seed=r),
    "triples": lambda n, r: nx.Graph((t, point) for t in _triples(n, r) for point in t),
    "steiner": lambda n, r: families.steiner(_triples(n, r)),
    "quadruples": lambda n, r: slow_families.quadruple_system(8 if n < 100 else 16, r),
    "latin": lambda n, r: families.latin(_latin(n, r)),
    "net": lambda n, r: _net(_latin(n, r)),
    "multipede": lambda n, r: families.multipede(min(3 + n // 30, 20), r, reduced=r.random() < 0.5),
}


def _small_part(random: Random) -> nx.Graph:
    name = random.choice(["complete", "cycle", "prism", "cube", "regular", "tree", "shrikhande"])
    return PARTS[name](random.randint(6, 10), random)


def _cyclic_cover(graph: nx.Graph, random: Random) -> nx.Graph:
    """Its sheets can be rotated, so it keeps some symmetry."""
    sheets = random.randint(2, 7)
    rotations = [[(i + shift) % sheets for i in range(sheets)] for shift in range(sheets)]
    lifted = cover(graph, lambda: random.choice(rotations))
    if random.random() < 0.5:
        lifted.add_edges_from([*((vertex, vertex[0]) for vertex in lifted), *graph.edges])
    return lifted


def _random_cover(graph: nx.Graph, random: Random) -> nx.Graph:
    sheets = random.randint(2, 6)
    return cover(graph, lambda: random.sample(range(sheets), sheets))


def _layered(graph: nx.Graph, random: Random) -> nx.Graph:
    """A random cover, tied to the graph or to something as symmetric that is built on it."""
    layer = random.choice([graph, nx.Graph(), _subdivided(graph, random), _linked(graph, random)])
    return tied_cover(graph, random.randint(2, 8), random, layer)


def _tied_to_regular(graph: nx.Graph, random: Random) -> nx.Graph:
    """Each vertex gets equally many neighbours in a random regular graph."""
    n = len(graph)
    tied = nx.disjoint_union(graph, _regular(n * random.choice([1, 2, 4]), random))
    for _ in range(random.randint(1, 2)):
        others = random.sample(range(n, len(tied)), len(tied) - n)
        tied.add_edges_from((i % n, other) for i, other in enumerate(others))
    return tied


def _subdivided(graph: nx.Graph, random: Random) -> nx.Graph:
    result, length = nx.Graph(), random.randint(1, 3)
    for u, v in graph.edges:
        nx.add_path(result, [u, *((u, v, i) for i in range(length)), v])
    return result


def _linked(graph: nx.Graph, random: Random) -> nx.Graph:
    """The incidence graph of the vertices and the paths on three of them, or the neighbourhoods."""
    if random.random() < 0.5 and sum(d * d for _, d in graph.degree) < 6000:
        blocks = {frozenset({v, *ends}) for v in graph for ends in combinations(graph[v], 2)}
    else:
        blocks = {frozenset({v, *graph[v]}) for v in graph}
    return nx.Graph((block, v) for block in blocks for v in block)


def _product(graph: nx.Graph, random: Random) -> nx.Graph:
    kinds = [nx.cartesian_product, nx.cartesian_product, nx.tensor_product, nx.strong_product]
    return random.choice(kinds)(graph, random.choice([nx.path_graph(2), _small_part(random)]))


def _truncated(graph: nx.Graph, random: Random) -> nx.Graph:
    """Each vertex becomes a cycle through its edges, in random order."""
    result = nx.Graph(((u, v), (v, u)) for u, v in graph.edges)
    for v in graph:
        nx.add_cycle(result, [(v, w) for w in random.sample([*graph[v]], len(graph[v]))])
    return result


def _with_gadgets(graph: nx.Graph, random: Random) -> nx.Graph:
    """Each vertex is joined to all of one of two graphs that refinement cannot tell apart."""
    triangles = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    cubics = [nx.random_regular_graph(3, 8, random) for _ in range(2)]
    pair = random.choice([[nx.cycle_graph(6), triangles], cubics, [*map(families.srg_16, (0, 1))]])
    result, share = graph.copy(), random.choice([0, 0.05, 0.5])
    for v in graph:
        gadget = pair[random.random() < share]
        result.add_edges_from(((v, a), (v, b)) for a, b in gadget.edges)
        result.add_edges_from((v, (v, a)) for a in gadget)
    return result


def _cfi(graph: nx.Graph, _: Random) -> nx.Graph:
    return families.cfi(graph) if max(d for _, d in graph.degree) <= 5 else graph


def _copies(graph: nx.Graph, random: Random) -> nx.Graph:
    """Copies, some with a defect, each joined to one vertex of a cycle."""
    copies = [graph] * random.randint(3, 6)
    parts = [switched(copy, random) if random.random() < 0.3 else copy for copy in copies]
    return families.on_a_ring([[part] for part in parts])


def _cut(graph: nx.Graph, random: Random) -> nx.Graph:
    return nx.Graph(nx.restricted_view(graph, [], [random.choice([*graph.edges])]))


# Each with about the most by which it multiplies the number of edges.
OPERATIONS: dict[str, tuple[Operation, int]] = {
    "cover": (_random_cover, 4),
    "cyclic cover": (_cyclic_cover, 5),
    "layers": (_layered, 8),
    "tie": (_tied_to_regular, 4),
    "product": (_product, 16),
    "subdivision": (_subdivided, 3),
    "incidence": (_linked, 4),
    "line graph": (lambda g, _: nx.line_graph(g) if g.size() < 8 * len(g) else g, 6),
    "truncation": (_truncated, 3),
    "gadgets": (_with_gadgets, 16),
    "cfi": (_cfi, 12),
    "copies": (_copies, 6),
    "switch": (switched, 1),
    "cut": (_cut, 1),
    "complement": (lambda g, _: nx.complement(g) if len(g) < 250 else g, 1),
}


def _oriented(graph: nx.Graph, random: Random) -> nx.Graph:
    """Along an Euler tour if there is one, which keeps it regular, or else towards high degrees."""
    if nx.is_eulerian(graph) and random.random() < 0.7:
        return nx.DiGraph(nx.eulerian_circuit(graph))
    return nx.DiGraph((u, v) for u in graph for v in graph[u] if graph.degree[u] <= graph.degree[v])


def _labelled(graph: nx.Graph, random: Random) -> nx.Graph:
    """Labels on a matching or on the edges in triangles, and perhaps on one or two vertices."""
    if random.random() < 0.5:
        marked = nx.maximal_matching(graph)
    else:
        marked = {(u, v) for u, v in graph.edges if not graph[u].keys().isdisjoint(graph[v])}
    nx.set_edge_attributes(graph, dict.fromkeys(marked, "x"), "label")
    chosen = random.sample([*graph], random.randrange(3))
    nx.set_node_attributes(graph, dict.fromkeys(chosen, "a"), "label")
    return graph


# Most cliffs lie where a symmetric layer meets a random one, so those steps are drawn more often.
_STEPS = [*OPERATIONS, *["layers"] * 4, "cyclic cover", "tie", "switch"]


def composed(seed: int, edges: int = 12000) -> tuple[str, nx.Graph]:
    """A recipe and its graph, which has up to about `edges` edges. Labels are under "label"."""
    random = Random(seed)
    while True:
        steps = random.choices(_STEPS, k=random.choice([1, 1, 1, 2, 2, 3]))
        size = edges / 2 * 30 ** -random.random()
        for step in steps:
            size /= OPERATIONS[step][1]
        name = random.choice([*PARTS])
        graph = _plain(PARTS[name](max(int(size), 6), random))
        try:
            for step in steps:
                operation, growth = OPERATIONS[step]
                if not 3 < graph.size() <= 2 * edges / growth:
                    break
                graph = _plain(operation(graph, random))
            else:
                for step, finish in (("directed", _oriented), ("labelled", _labelled)):
                    if graph.size() > 3 and random.random() < 0.12:
                        graph, steps = finish(graph, random), [*steps, step]
                if 3 < graph.size() <= 3 * edges:
                    return " > ".join([name, *steps]), graph
        except nx.NetworkXException:
            continue  # a complete graph, for one, has no two edges that can be switched


def _plain(graph: nx.Graph) -> nx.Graph:
    """On the vertices 0, 1, ..., with no loops, attributes or isolated vertices."""
    number: defaultdict[object, int] = defaultdict(count().__next__)
    return nx.Graph((number[u], number[v]) for u, v in graph.edges() if u != v)
