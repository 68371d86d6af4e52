"""One key exactly when the graphs are the same."""

from itertools import combinations, permutations
from random import Random

import networkx as nx
import pytest

from benchmarks import families
from canon_core import Graph, canonize, compare, decode
from tests.core.graphs import (
    brute_force,
    from_graph6,
    in_order,
    renumbered,
    small_multigraph,
    symmetric_graph,
    trace_of,
    unlabelled,
)

pytestmark = pytest.mark.kernel


def test_there_are_1044_graphs_on_7_vertices(scheme):
    graphs, counts = [[]], []
    for n in range(7):
        grown = (
            [*edges, *((v, n) for v in range(n) if neighbours >> v & 1)]
            for edges in graphs
            for neighbours in range(2**n)
        )
        by_key = {canonize(Graph(e, range(n + 1)), scheme=scheme).key: e for e in grown}
        graphs = list(by_key.values())
        counts.append(len(graphs))
    assert counts == [1, 2, 4, 11, 34, 156, 1044]  # OEIS A000088


@pytest.mark.parametrize(
    ("n", "loops", "count"),
    [(4, False, 218), (3, True, 104)],  # OEIS A000273, A000595
)
def test_published_counts_of_digraphs(n, loops, count, scheme):
    arcs = [*permutations(range(n), 2), *((v, v) for v in range(n) if loops)]
    subsets = (edges for k in range(len(arcs) + 1) for edges in combinations(arcs, k))
    graphs = (Graph(edges, range(n), directed=True) for edges in subsets)
    assert len({canonize(graph, scheme=scheme).key for graph in graphs}) == count


def test_labelled_multigraphs_agree_with_brute_force(scheme):
    random = Random(1)
    graphs = [small_multigraph(random, most=random.randint(2, 5)) for _ in range(2000)]
    pairs = {(trace_of(graph, scheme), brute_force(graph)[0]) for graph in graphs}
    assert len(pairs) == len({trace for trace, _ in pairs}) == len({form for _, form in pairs})
    assert len(pairs) < len(graphs)


def test_symmetric_graphs_keep_their_trace_and_decode_to_themselves(scheme):
    random = Random(2)
    for _ in range(400):
        graph = symmetric_graph(random)
        form = canonize(Graph._wrap(graph), scheme=scheme)
        assert trace_of(renumbered(graph, random), scheme) == form.trace
        decoded = decode(form.trace)._indexed
        assert decoded.directed == graph.directed
        assert in_order(decoded, range(len(graph.labels))) == in_order(graph, form.order)


def hard_graphs():
    random = Random(3)
    yield families.cfi(nx.random_regular_graph(3, 30, random))
    yield families.multipede(16, random)
    yield families.multipede(8, random, modulus=3)
    yield families.shrunken(families.multipede(16, random, reduced=True))
    yield families.hadamard(23)
    yield families.latin(families.random_latin(8, random))
    yield families.projective_plane(7)
    yield families.steiner(families.random_triples(19, random))
    yield families.on_a_ring([[families.srg_16(0), families.srg_16(i % 2)] for i in range(6)])
    yield families.on_a_ring([[nx.cycle_graph(5)]] * 200)
    yield nx.grid_2d_graph(130, 130)
    yield nx.gnm_random_graph(20_000, 15_000, random)


@pytest.mark.parametrize("graph", [*map(unlabelled, hard_graphs())], ids=lambda g: len(g.labels))
def test_hard_graphs_are_matched_with_their_renumbered_copies(graph):
    copy = renumbered(graph, Random(4))
    mapping = compare(Graph._wrap(graph), Graph._wrap(copy), timeout=60).mapping
    vertices = range(len(graph.labels))
    assert in_order(copy, [mapping[v] for v in vertices]) == in_order(graph, vertices)
    assert trace_of(copy, 1) == trace_of(graph, 1)  # `compare` has used the search of scheme 2


def test_a_twist_in_a_cfi_graph_is_seen():
    base = nx.random_regular_graph(3, 20, 5)
    straight = families.cfi(base)
    twisted = straight.copy()
    u, v = next(iter(base.edges))
    twisted.remove_edges_from((((u, v), bit), ((v, u), bit)) for bit in (0, 1))
    twisted.add_edges_from((((u, v), bit), ((v, u), 1 - bit)) for bit in (0, 1))
    assert not compare(Graph.from_networkx(straight), Graph.from_networkx(twisted))


def test_the_graphs_that_scott_merges_are_apart(scheme):
    a, b = (canonize(from_graph6(text), scheme=scheme) for text in ("EEjw", "EQjw"))
    assert a.key != b.key


@pytest.mark.parametrize("graph", [nx.from_graph6_bytes(b"FFzvO"), nx.frucht_graph()])
def test_the_graphs_that_kelley_splits_have_one_trace(graph, scheme):
    random = Random(6)
    assert len({trace_of(renumbered(unlabelled(graph), random), scheme) for _ in range(100)}) == 1
