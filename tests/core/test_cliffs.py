"""Scheme g2 is exact on the graphs that are slow in g1, and on those of the cliff finder."""

from random import Random

import networkx as nx
import pytest

from benchmarks import slow_families
from benchmarks.compositions import composed
from canon_core import BudgetExceeded, Graph, automorphisms, canonical_keys, canonize, compare
from tests.core.graphs import bliss_group, renumbered, trace_of, unlabelled

pytestmark = pytest.mark.kernel


@pytest.fixture(scope="module")
def racks():
    """Scheme 1 would visit about 30! nodes."""
    return unlabelled(slow_families.racks(30, 4, Random(1)))


def test_composed_graphs_keep_their_trace_and_have_the_group_that_bliss_finds():
    random = Random(1)
    graphs = [Graph.from_networkx(composed(seed, edges=250)[1]) for seed in range(60)]
    assert any(graph.directed for graph in graphs)
    for seed, graph in enumerate(graphs):
        assert len({trace_of(renumbered(graph._indexed, random), 2) for _ in range(4)}) == 1, seed
        if graph.edge_count < 300:
            group = automorphisms(Graph._wrap(graph._indexed))
            assert (group.order, sorted(group.orbits)) == bliss_group(graph._indexed), seed


def test_a_lattice_with_a_defect_keeps_its_trace():
    random = Random(2)
    for lattice in (nx.circular_ladder_graph(500), nx.grid_2d_graph(30, 30, periodic=True)):
        graph = unlabelled(slow_families.switched(lattice, random))
        traces = {trace_of(renumbered(graph, random), 2) for _ in range(4)}
        assert len(traces) == 1
        assert trace_of(unlabelled(lattice), 2) not in traces


def test_what_gives_no_key_uses_the_better_search_under_scheme_1(racks):
    a, b = Graph._wrap(racks), Graph._wrap(renumbered(racks, Random(3)))
    assert compare(a, b, scheme=1, timeout=30)
    assert automorphisms(a, scheme=1, timeout=30).order == 1


def test_scheme_1_suggests_scheme_2_when_it_runs_out_of_time(racks):
    graph = Graph._wrap(racks)
    with pytest.raises(BudgetExceeded, match="try scheme 2"):
        canonize(graph, timeout=0.02)
    with pytest.raises(BudgetExceeded, match="try scheme 2"):
        list(canonical_keys([graph], timeout=0.02))
    assert canonize(graph, scheme=2, timeout=30).key.startswith("g2:")
    with pytest.raises(BudgetExceeded, match=r"1e-09 s$"):
        canonize(graph, scheme=2, timeout=1e-9)
