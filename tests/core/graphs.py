"""Graphs for the engine's tests, and the slow, obvious ways to compare them."""

from collections import defaultdict
from itertools import combinations, permutations

import igraph
import networkx as nx

from canon_core import Graph, canonize
from canon_core.indexed import IndexedGraph


def make(labels, edges, directed=False):
    """`labels` are label texts; an edge is (source, target, label text)."""
    return IndexedGraph(directed, list(labels), *([edge[i] for edge in edges] for i in range(3)))


def edges_of(graph):
    return list(zip(graph.sources, graph.targets, graph.edge_labels, strict=True))


def unlabelled(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return make([""] * len(graph), [(u, v, "") for u, v in graph.edges()], graph.is_directed())


def from_graph6(text):
    return Graph.from_networkx(nx.from_graph6_bytes(text.encode()))


def renumbered(graph, random):
    order = random.sample(range(len(graph.labels)), len(graph.labels))
    labels, edges = in_order(graph, order)
    edges = [
        (u, v, x) if graph.directed or random.random() < 0.5 else (v, u, x) for u, v, x in edges
    ]
    random.shuffle(edges)
    return make(labels, edges, graph.directed)


def in_order(graph, order):
    """The labels and sorted edges once vertex `order[i]` is called `i`."""
    new = {v: i for i, v in enumerate(order)}
    edges = [(new[u], new[v], label) for u, v, label in edges_of(graph)]
    edges = [(u, v, x) if graph.directed or u < v else (v, u, x) for u, v, x in edges]
    return tuple(graph.labels[v] for v in order), tuple(sorted(edges))


def brute_force(graph):
    """The least form over all orders, and the number of orders that give it."""
    forms = [in_order(graph, order) for order in permutations(range(len(graph.labels)))]
    least = min(forms)
    return (graph.directed, least), forms.count(least)


def small_multigraph(random, most=5):
    n = random.randint(1, most)
    labels, edge_labels = (random.choice([[""], ["", "a"], ["a", "b"]]) for _ in range(2))
    edges = [
        (random.randrange(n), random.randrange(n), random.choice(edge_labels))
        for _ in range(random.randint(0, n + 2))
    ]
    return make(random.choices(labels, k=n), edges, random.random() < 0.5)


def symmetric_graph(random):
    """A graph that refinement cannot settle, put together so that every reduction gets its turn."""
    directed = random.random() < 0.25
    alphabet = random.choice([[""], [""], ["", "x"], ["x", "y", "z"]])
    graph = _seed(random, directed, alphabet)
    for _ in range(random.randint(0, 3)):
        if len(graph.labels) <= 24:
            step = random.choice([_copies, _complement, _blow_up, _hang, _cover, _cover, _join])
            graph = step(graph, random, alphabet)
    return renumbered(graph, random)


def _seed(random, directed, alphabet):
    n, kind = random.randint(3, 12), random.random()
    if kind < 0.35:
        jumps = [
            (random.randrange(n), random.choice(alphabet)) for _ in range(random.randint(1, 3))
        ]
        edges = [(v, (v + jump) % n, label) for jump, label in jumps for v in range(n)]
    elif kind < 0.55:
        moves = [(random.sample(range(n), n), random.choice(alphabet)) for _ in range(2)]
        edges = [(v, image[v], label) for image, label in moves for v in range(n)]
    elif kind < 0.85:
        n += n % 2
        regular = nx.random_regular_graph(random.randint(2, min(4, n - 1)), n, random)
        edges = [(u, v, alphabet[0]) for u, v in regular.edges()]
        edges += [(v, u, label) for u, v, label in edges if directed]
    else:
        return small_multigraph(random)._replace(directed=directed)
    return make([""] * n, edges, directed)


def _cover(graph, random, alphabet):
    """A random lift, whose vertices refinement cannot tell from the ones they cover."""
    k, n = random.randint(2, 3), len(graph.labels)
    edges = [
        (u + i * n, v + j * n, label)
        for u, v, label in edges_of(graph)
        for i, j in enumerate(random.sample(range(k), k) if random.random() < 0.4 else range(k))
    ]
    return make(graph.labels * k, edges, graph.directed)


def _copies(graph, random, alphabet):
    k, n = random.randint(2, 3), len(graph.labels)
    edges = [(u + i * n, v + i * n, label) for i in range(k) for u, v, label in edges_of(graph)]
    return make(graph.labels * k, edges, graph.directed)


def _join(graph, random, alphabet):
    """Copies, each vertex joined to one of two hubs that are themselves alike."""
    n, label = len(graph.labels), random.choice(alphabet)
    edges = [(u + i * n, v + i * n, x) for i in range(4) for u, v, x in edges_of(graph)]
    edges += [(v, 4 * n + v // (2 * n), label) for v in range(4 * n)]
    return make(graph.labels * 4 + ["", ""], [*edges, (4 * n, 4 * n + 1, "")], graph.directed)


def _complement(graph, random, alphabet):
    taken = {frozenset(edge[:2]) for edge in edges_of(graph)}
    label = random.choice(alphabet)
    pairs = [pair for pair in combinations(range(len(graph.labels)), 2) if {*pair} not in taken]
    edges = [(u, v, label) for u, v in pairs] + [(v, u, label) for u, v in pairs if graph.directed]
    kept = [edge for edge in edges_of(graph) if edge[2] != label]
    return make(graph.labels, edges + kept, graph.directed)


def _blow_up(graph, random, alphabet):
    """Each vertex becomes two twins, adjacent or not."""
    n, label = len(graph.labels), random.choice(alphabet)
    edges = [(u + i, v + j, x) for u, v, x in edges_of(graph) for i in (0, n) for j in (0, n)]
    if random.random() < 0.5:
        edges += [(v, v + n, label) for v in range(n)]
        edges += [(v + n, v, label) for v in range(n) if graph.directed]
    return make(graph.labels * 2, edges, graph.directed)


def _hang(graph, random, alphabet):
    """The same small tree at every vertex."""
    n, size = len(graph.labels), random.randint(1, 3)
    tree = [(random.randrange(i + 1), i + 1, random.choice(alphabet)) for i in range(size)]
    edges = [(v + a * n, v + b * n, label) for a, b, label in tree for v in range(n)]
    return make(graph.labels + [""] * (n * size), edges_of(graph) + edges, graph.directed)


def trace_of(graph, scheme=1):
    return canonize(Graph._wrap(graph), scheme=scheme).trace


def bliss_group(graph):
    """The order and the orbits by bliss, each arc of an edge made a vertex of its own."""
    bundles = defaultdict(list)
    for u, v, label in edges_of(graph):
        bundles[u, v].append((label, False))
        bundles[v, u].append((label, graph.directed))
    n = len(graph.labels)
    arcs = {pair: n + i for i, pair in enumerate(bundles)}
    edges = [(u, arc) for (u, _), arc in arcs.items()]
    edges += [(arc, arcs[v, u]) for (u, v), arc in arcs.items() if u < v]
    kinds = [*graph.labels, *(tuple(sorted(bundle)) for bundle in bundles.values())]
    numbers = {}
    colours = [numbers.setdefault(kind, len(numbers)) for kind in kinds]
    encoded = igraph.Graph(len(kinds), edges)
    moves = nx.empty_graph(n)
    moves.add_edges_from(
        (v, p[v]) for p in encoded.automorphism_group(color=colours) for v in range(n)
    )
    orbits = sorted(map(sorted, nx.connected_components(moves)))
    return encoded.count_automorphisms(color=colours), orbits
