"""Formats that list an edge in both directions: matrices, Matrix Market and edge_index."""

import io
import json

import networkx as nx
import numpy as np
import pytest

from canon_core import InvalidInput
from canon_core.formats import parse_source
from tests.formats.helpers import edges, key, labels, one, parquet, warned


def saved(matrix, **options):
    np.savetxt(buffer := io.StringIO(), matrix, **options)
    return buffer.getvalue()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("size", [4, 9, 70])
def test_an_adjacency_matrix_is_found_with_or_without_names(size, directed):
    graph = nx.gnp_random_graph(size, 0.4, 1, directed)
    matrix = nx.to_numpy_array(graph)
    rows = saved(matrix, fmt="%d", delimiter=",").split()
    names = [f"n{i}" for i in range(size)]
    named = [f"{name},{row}" for name, row in zip(names, rows, strict=True)]
    numbers = ",".join(map(str, range(size)))
    for text in (
        saved(matrix),
        "\n".join(rows),
        "\n".join([",".join(["", *names]), *named]),
        "\n".join([",".join(names), *named[::-1]]).replace(",", "\t"),
        "\n".join([",".join(names), *rows]),
        "\n".join([numbers, *rows]),
        "\n".join([f",{numbers}", *(row[1:] for row in named)]),
    ):
        assert key(one(text)) == key(graph), text[:50]


def test_the_entries_of_a_matrix_are_weights():
    text = "0 2.5\n2.5 1"
    assert edges(one(text, "matrix", edge_labels="weight")) == [(0, 1, 2.5), (1, 1, 1)]
    assert warned(one(text, "matrix"), "'weight'")
    assert one(text, "matrix", directed=True).structure.edge_count == 3
    assert key(one("0 1\n0 0", "matrix", directed=False)) == key(nx.path_graph(2))
    with pytest.raises(InvalidInput, match="triangular"):
        one("0 1\n0 0", "matrix")
    with pytest.raises(InvalidInput, match=r"line 2: .* square"):
        one("0 1\n1 0 0", "matrix")


@pytest.mark.parametrize(
    ("kind", "body", "expected"),
    [
        ("coordinate pattern symmetric", "3 3 1\n2 1", nx.Graph({0: [1], 2: []})),
        ("coordinate real general", "2 2 3\n1 2 .5\n2 1 .5\n1 1 0", nx.path_graph(2)),
        ("coordinate integer general", "2 2 1\n1 2 1", nx.DiGraph([(0, 1)])),
        ("coordinate pattern general", "1 2 2\n1 1\n1 2", nx.path_graph(3)),
        ("array real general", "3 3\n0\n1\n1" + "\n0" * 6, nx.DiGraph([(1, 0), (2, 0)])),
        ("array integer symmetric", "3 3\n0\n1\n0\n0\n1\n0", nx.path_graph(3)),
    ],
)
def test_matrix_market_is_read_as_its_banner_says(kind, body, expected):
    for format in (None, "edgelist"):
        assert key(one(f"%%MatrixMarket matrix {kind}\n% note\n{body}", format)) == key(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [("complex general\n1 1 0", "only a real"), ("pattern general\n2 2 2\n1 2", "2 entries")],
)
def test_matrix_market_that_is_no_whole_graph_is_refused(text, message):
    with pytest.raises(InvalidInput, match=message):
        one("%%MatrixMarket matrix coordinate " + text)


def test_edge_index_has_arrays_of_attributes_and_each_edge_both_ways():
    fields = {"edge_index": [[0, 1], [1, 0]], "x": [[1], [2], [3]], "edge_attr": [7, 7], "y": [0]}
    record = one(json.dumps(fields), node_labels="x", edge_labels="edge_attr")
    assert labels(record) == {0: [1], 1: [2], 2: [3]} and edges(record) == [(0, 1, 7)]
    assert record.metadata == {"y": [0]}
    directed = one(json.dumps(fields), directed=True)
    assert parse_source(directed.source).structure.edge_count == 2


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"edge_index": [[0, 1, 1], [1, 0, 2]]}, "set directed"),
        ({"edge_index": [[0, 1], [1, 0]], "edge_labels": [1, 2]}, "different labels"),
        ({"edge_index": [[0], [5]], "num_nodes": 2}, "num_nodes"),
        ({"edge_index": [[0], [1, 2]]}, "two arrays"),
        ({"edge_index": [[0], [1]], "x": [1]}, "1 items for 2 nodes"),
    ],
)
def test_a_doubtful_edge_index_is_refused(fields, message):
    with pytest.raises(InvalidInput, match=message):
        one(json.dumps(fields))


@pytest.mark.parametrize("weight", [1, 2.5])
@pytest.mark.parametrize("size", [4, 9])
def test_a_matrix_is_found_under_the_names_that_r_and_pandas_give_it(size, weight):
    graph = nx.path_graph(size)
    rows = saved(nx.to_numpy_array(graph) * weight, fmt="%g", delimiter=",").split()

    def table(corner, columns, names=None):
        body = [f'"{names.format(i + 1)}",{row}' if names else row for i, row in enumerate(rows)]
        header = ",".join(columns.format(i + 1) for i in range(size))
        return "\n".join([corner + header, *body])

    for text in (
        table('"",', '"V{}"', "{}"),
        table("", '"X{}"', "{}").replace(",", " "),
        table('"",', '"site.{}"', "site {}"),
        table("", '"V{}"'),
        table("", "node{}"),
        table("", "{}0"),
    ):
        assert key(one(text)) == key(graph), text[:50]


def test_pandas_puts_the_names_of_the_rows_last_in_parquet():
    data = parquet(a=[0, 1, 0], b=[1, 0, 1], c=[0, 1, 0], __index_level_0__=["a", "b", "c"])
    assert key(one(data)) == key(nx.path_graph(3))


def test_a_matrix_with_missing_entries_is_no_edge_list():
    with pytest.raises(InvalidInput, match=r"line 2: .* 'NA'"):
        one(",0,1,2\n0,NA,1,NA\n1,1,NA,1\n2,NA,1,NA")
    with pytest.raises(InvalidInput):
        one("V1,V2,V3,V4\n0,1,0,?\n1,0,1,0\n0,1,0,1\n0,0,1,0")
