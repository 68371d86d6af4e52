"""Each constructor reads the graph that networkx holds, and refuses what has two readings."""

import pickle
from random import Random

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from canon_core import Graph, InvalidInput, TooLarge, automorphisms, canonize, compare

TRIANGLE = np.array([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
FRAME = pd.DataFrame({"src": [0, 1, 2], "dst": [1, 2, 0]})


class Tensor:
    """Like a PyTorch scalar, it is hashed by identity."""

    shape = tolist = backward = ()


def key(graph):
    return canonize(graph).key


def labelled(seed, kind):
    random, graph = Random(seed), kind()
    graph.add_nodes_from((v, {"label": random.randrange(2)}) for v in range(7))
    for _ in range(random.randrange(1, 12)):
        graph.add_edge(*random.choices(range(6), k=2), label=random.randint(2, 3))
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_every_constructor_reads_the_same_graph(kind):
    for seed in range(15):
        graph = labelled(seed, kind)
        nodes, directed = dict(graph.nodes(data="label")), graph.is_directed()
        edges = list(graph.edges(data="label"))
        columns, how = np.array(edges).T, {"node_labels": [*nodes.values()], "directed": directed}
        frame = nx.to_pandas_edgelist(graph)
        made = [
            Graph.from_networkx(graph),
            Graph.from_igraph(igraph.Graph.from_networkx(graph)),
            Graph.from_arrays(*columns[:2], edge_labels=columns[2], **how),
            Graph.from_pandas(frame, "source", "target", nodes=nodes, directed=directed),
        ]
        back = [] if directed else [(v, u, label) for u, v, label in edges if u != v]
        both = np.array(Random(seed).sample(edges + back, len(edges + back))).T
        if kind is not nx.MultiGraph or nx.number_of_selfloops(graph) % 2:
            made.append(Graph.from_edge_index(both[:2], edge_labels=both[2], **how))
        if not graph.is_multigraph():
            matrix = nx.to_scipy_sparse_array(graph, weight="label")
            made += [Graph.from_scipy(m, **how) for m in (matrix, matrix.toarray())]
        assert {key(each) for each in made} == {key(Graph(edges, nodes, directed=directed))}


@pytest.mark.parametrize(
    ("edges", "constructor"),
    [
        (FRAME, "from_pandas"),
        (list(FRAME.itertuples()), "from_pandas"),
        (FRAME.to_records(), "from_pandas"),
        (np.array([[0, 1, 2], [1, 2, 0]]), "from_edge_index"),
        (np.array([[0, 1], [2, 3]]), "from_edge_index"),
        (np.zeros((2, 9)), "from_edge_index"),
        (TRIANGLE, "from_scipy"),
        (TRIANGLE.tolist(), "from_scipy"),
        (np.eye(5), "from_scipy"),
        (sparse.csr_array(TRIANGLE), "from_scipy"),
        (np.nonzero(np.triu(TRIANGLE)), "from_arrays"),
        ([FRAME.src, FRAME.dst], "from_arrays"),
        ([(Tensor(), Tensor())], "from_arrays"),
        (igraph.Graph.Ring(3), "from_igraph"),
        (nx.MultiGraph([(0, 1), (0, 1)]).edges, "from_networkx"),
        (nx.grid_2d_graph(2, 2).nodes, "from_networkx"),
        (nx.grid_2d_graph(2, 2).adj, "from_networkx"),
        (["0 1", "1 2"], "canon_core.read"),
        (np.array([[0, np.nan], [1, np.nan], [0, 1]]), "missing value"),
    ],
)
def test_what_only_looks_like_edges_is_refused(edges, constructor):
    with pytest.raises(InvalidInput, match=constructor):
        Graph(edges)


def test_rows_that_can_only_be_edges_are_still_read():
    triangle = key(Graph.from_networkx(nx.cycle_graph(3)))
    for edges in FRAME.to_numpy(), FRAME.itertuples(index=False), ["ab", "bc", "ca"]:
        assert key(Graph(edges)) == triangle
    assert list(Graph([(0, 1, 2), (1, 2, 0)]).edges()) == [(0, 1, 2), (1, 2, 0)]
    assert "from_edge_index" in Graph([[0, 1, 2], [1, 2, 0]]).warnings[0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Graph.from_arrays([0, 1], [1]), "2 sources but 1 targets"),
        (lambda: Graph.from_arrays([0, -1], [1, 1]), r"sources\[1\] is -1"),
        (lambda: Graph.from_arrays([0.5], [1]), "whole node numbers"),
        (lambda: Graph.from_arrays([np.nan], [1]), "whole node numbers"),
        (lambda: Graph.from_arrays([True], [False]), "whole node numbers"),
        (lambda: Graph.from_arrays(["a"], ["b"]), "from_pandas"),
        (lambda: Graph.from_arrays([[0]], [[1]]), "flat array"),
        (lambda: Graph.from_arrays(np.ma.array([0], mask=True), [1]), "masked"),
        (lambda: Graph.from_arrays([0], [2], node_count=2), "ends at node 2"),
        (lambda: Graph.from_arrays([0], [1], node_count=2.5), "node_count must be"),
        (lambda: Graph.from_arrays([0], [1], node_count=3, node_labels=[1, 2]), "2 labels for 3"),
        (lambda: Graph.from_arrays([0], [1], node_labels={0: "C", 1: "O"}), "not dict"),
        (lambda: Graph.from_arrays([0], [1], edge_labels="w"), "not str"),
        (lambda: Graph.from_arrays([0], [1], edge_labels=[np.nan]), r"edge_labels\[0\]"),
        (lambda: Graph.from_edge_index(FRAME.to_numpy()), "transpose"),
        (lambda: Graph.from_edge_index([[0, 1], [1, 0]], edge_labels=[1, 2]), "from 0 to 1 differ"),
        (lambda: Graph.from_edge_index([[0, 1, 3, 3, 2], [1, 0, 2, 2, 3]]), "from 2 to 3 differ"),
        (lambda: Graph.from_edge_index([[0, 1, 1, 1], [1, 0, 1, 1]]), "one loop or two"),
        (lambda: Graph.from_scipy(np.triu(TRIANGLE)), "directed=True or directed=False"),
        (lambda: Graph.from_scipy([[0, 1], [2, 0]], directed=False), "not symmetric"),
        (lambda: Graph.from_scipy(np.ones((2, 3))), "square"),
        (lambda: Graph.from_scipy([[np.nan]]), "row 0, column 0"),
        (lambda: Graph.from_scipy(FRAME[:2]), "from_pandas"),
        (lambda: Graph.from_pandas(FRAME, "src", "dest"), "no columns named 'dest'"),
        (lambda: Graph.from_pandas(FRAME, "src", "src"), "both name"),
        (lambda: Graph.from_pandas(FRAME.where(FRAME != 2), "src", "dst"), "row 2 has no value"),
        (lambda: Graph.from_pandas(FRAME.astype({"src": str}), "src", "dst"), "text in another"),
        (lambda: Graph.from_igraph(nx.Graph()), "expected an igraph graph"),
    ],
)
def test_a_refusal_names_its_cause(make, message):
    with pytest.raises(InvalidInput, match=message):
        make()


@pytest.mark.parametrize("number", [10**8, 2**32, 2**63, np.inf])
def test_ids_given_for_node_numbers_do_not_fill_the_memory(number):
    with pytest.raises(TooLarge, match="ids"):
        Graph.from_arrays([0], [number])


def test_both_directions_are_one_edge_only_in_an_edge_index():
    both = [[0, 1, 1, 2], [1, 0, 2, 1]]
    assert Graph.from_edge_index(both).edge_count == 2
    assert Graph.from_edge_index(both, directed=True).edge_count == 4
    assert Graph.from_edge_index([[0, 1], [1, 2]]).warnings == ()
    assert "directed=True" in Graph.from_edge_index([[0, 1, 1], [1, 0, 2]]).warnings[0]
    doubled = Graph.from_arrays(*both)
    assert doubled.edge_count == 4 and "from_edge_index" in doubled.warnings[0]


def test_numbers_that_no_edge_has_are_isolated_nodes():
    graph = Graph.from_arrays([1, 2], [2, 3])
    assert graph.node_count == 4 and "such as 0" in graph.warnings[0]
    assert Graph.from_arrays([1, 2], [2, 3], node_count=9).warnings == ()
    assert key(Graph.from_arrays([], [])) == key(Graph.from_edge_index([[], []])) == key(Graph())


def test_a_graph_does_not_change_with_the_array_that_it_was_made_of():
    sources = np.array([0, 1], np.uint32)
    graph = Graph.from_arrays(sources, [1, 2])
    sources[0] = 2
    assert list(pickle.loads(pickle.dumps(graph)).edges()) == [(0, 1, None), (1, 2, None)]


@pytest.mark.parametrize("dtype", [np.int8, np.uint64, bool, float, str, object])
def test_labels_in_an_array_are_the_values_in_it(dtype):
    labels = (np.arange(2000) % 256 - (128 if dtype is np.int8 else 0)).astype(dtype)
    graph = Graph.from_arrays([], [], node_labels=labels)
    assert graph._indexed == Graph([], dict(enumerate(labels.tolist())))._indexed


def test_a_matrix_is_read_as_scipy_defines_it():
    stored = sparse.coo_array(([1, 1, 2, 0], ([0, 0, 1, 2], [1, 1, 0, 0])), shape=(3, 3))
    graph = Graph.from_scipy(stored)
    assert list(graph.edges()) == [(0, 1, 2)] and "edge labels" in graph.warnings[0]
    assert list(Graph.from_scipy(stored, edge_labels=False).edges()) == [(0, 1, None)]
    assert stored.nnz == 4
    assert Graph.from_scipy(np.roll(np.eye(3), 1, 0)).directed
    assert compare(Graph.from_scipy(np.tril(TRIANGLE), directed=False), Graph.from_scipy(TRIANGLE))


def test_unknown_names_and_ignored_attributes_are_warned_of():
    graph = nx.Graph([(0, 1, {"weight": 2})])
    frame = nx.to_pandas_edgelist(graph)
    for make in (
        lambda: Graph.from_networkx(graph, edge_labels="wieght"),
        lambda: Graph.from_igraph(igraph.Graph([(0, 1)], edge_attrs={"weight": 2}), [], "wieght"),
        lambda: Graph.from_pandas(frame, edge_labels="wieght"),
    ):
        with pytest.warns(UserWarning, match="'wieght', which no edge has") as caught:
            made = make()
        assert caught[0].filename == __file__
        assert "ignored edge attributes: 'weight'" in made.warnings[0]
        assert canonize(made).warnings == automorphisms(made).warnings == made.warnings
    assert Graph.from_networkx(graph, edge_labels="weight").warnings == ()


def test_the_keys_of_a_multigraph_count_when_they_are_named():
    a, b = (nx.MultiGraph([(0, 1, key, {})]) for key in ("road", "rail"))
    assert compare(Graph.from_networkx(a), Graph.from_networkx(b))
    assert not compare(*(Graph.from_networkx(graph, edge_labels="key") for graph in (a, b)))


def test_repeated_rows_of_a_frame_are_parallel_edges_with_a_warning():
    graph = Graph.from_pandas(pd.DataFrame({"a": ["x", "y"], "b": ["y", "x"]}), "a", "b")
    assert graph.edge_count == 2 and "'x' and 'y' are joined more than once" in graph.warnings[0]
