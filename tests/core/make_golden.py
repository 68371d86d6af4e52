"""Print golden vectors. A released scheme's vectors may be added to, never changed.

The argument is the scheme: 1 for golden.tsv, and 2 for golden_g2.tsv.
Each line is a name, a key and its trace. A trace is also a whole description of its graph.

The vectors of golden_g2.tsv whose names start with "pins" are not printed here. Each is a small
random graph, mostly of orbits of a permutation group, that was kept because it fails the mutations
of test_golden_mutants.py that its name lists.
"""

import sys
from itertools import chain
from random import Random

import networkx as nx

from benchmarks import families, slow_families
from benchmarks.compositions import composed
from canon_core import Graph, canonize
from tests.core.graphs import small_multigraph, symmetric_graph

COMPOSED_SEEDS = (5, 16, 40, 47, 53, 143)


def graphs():
    random = Random(0)
    yield "empty", Graph()
    yield "empty digraph", Graph(directed=True)
    yield "isolated vertices", Graph(nodes={0: "b", 1: None, 2: "a", 3: "b"})
    labels = [1, -2.5, 1e-7, 1e22, 10**30, "1", True, "true", "", "(a,b):*1&", "é", "\U0001f600"]
    labels += ["\uffff", "a\tb\n", [1, None], {"b": 1, "a": [{}]}, "C", "-", "-1", "a.b"]
    yield (
        "labels on vertices",
        Graph([("hub", i) for i in range(20)], {"hub": None, **dict(enumerate(labels))}),
    )
    yield "labels on edges", Graph((0, i % 7, label) for i, label in enumerate(labels))
    regular = [nx.random_regular_graph(3, 8, random) for _ in range(6)]
    named = {
        "hanging trees": nx.random_labeled_tree(60, seed=random),
        "balanced tree": nx.balanced_tree(3, 3),
        "rooted tree": nx.gn_graph(30, seed=random),
        "true and false twins": nx.lexicographic_product(nx.cycle_graph(5), nx.cycle_graph(4)),
        "components": nx.disjoint_union_all([*regular, nx.cycle_graph(5), nx.cycle_graph(6)]),
        "joined components": nx.complement(nx.disjoint_union_all(regular[:3])),
        "components below the root": families.on_a_ring([regular[:3], regular[3:], regular[:3]]),
        "complete": nx.complete_graph(8),
        "grid": nx.grid_2d_graph(7, 7),
        "hypercube": nx.hypercube_graph(5),
        "frucht": nx.frucht_graph(),
        "random sparse": nx.gnm_random_graph(80, 110, random),
        "random cubic": nx.random_regular_graph(3, 100, random),
        "random 7-regular": nx.random_regular_graph(7, 40, random),
        "paley tournament": nx.paley_graph(11),
        "shrikhande": families.srg_16(1),
        "cfi": families.cfi(nx.random_regular_graph(3, 10, random)),
        "multipede": families.multipede(6, random),
        "multipede modulo 3": families.multipede(3, random, modulus=3),
        "shrunken multipede": families.shrunken(families.multipede(8, random, reduced=True)),
        "hadamard": families.hadamard(11),
        "latin square": families.latin(families.random_latin(7, random)),
        "projective plane": families.projective_plane(3),
        "steiner system": families.steiner(families.random_triples(15, random)),
    }
    yield from ((name, Graph.from_networkx(graph)) for name, graph in named.items())
    for i in range(30):
        yield f"multigraph {i}", Graph._wrap(small_multigraph(random, 7))
    drawn = (symmetric_graph(random) for _ in range(200))
    for i, graph in enumerate(g for g in drawn if len(g.sources) < 100 and len(g.labels) > 7):
        yield f"symmetric {i}", Graph._wrap(graph)


def graphs_for_g2():
    """Those on which the root is split, or which have large cells below it."""
    random = Random(0)
    cube = nx.hypercube_graph(4)
    named = {
        "racks": slow_families.racks(7, 3, random),
        "covered cube": slow_families.tied_cover(cube, 3, random, cube),
        "switched prism": slow_families.switched(nx.circular_ladder_graph(30), random),
        "stone-wales torus": slow_families.stone_wales_torus(6),
        "projective plane of order 5": families.projective_plane(5),
        "cfi of a prism": families.cfi(nx.circular_ladder_graph(5)),
        "multipede with cells of 9": families.multipede(4, random, modulus=3),
        "quadruple system": slow_families.quadruple_system(8, random),
        "kneser": nx.kneser_graph(7, 3),
        "rook": nx.line_graph(nx.complete_bipartite_graph(6, 6)),
    }
    named |= {f"composed {seed}": composed(seed, edges=200)[1] for seed in COMPOSED_SEEDS}
    yield from ((name, Graph.from_networkx(graph)) for name, graph in named.items())


if __name__ == "__main__":
    scheme = int(sys.argv[1])
    for name, graph in chain(graphs(), graphs_for_g2() if scheme == 2 else ()):
        form = canonize(graph, scheme=scheme)
        print(name, form.key, form.trace, sep="\t")
