"""A structure in JSON: node-link, the short form, trees, and text of another format."""

import json
import pickle

import msgspec
import networkx as nx
import pytest

from canon_core import InvalidInput, TooLarge, Unsupported
from canon_core.formats import (
    ReadOptions,
    json_id,
    load_json,
    may_expand,
    needs_rdkit,
    parse_source,
)
from canon_core.formats.graphs import nodelink
from canon_core.formats.graphs.builder import Builder
from tests.formats.helpers import (
    GRAPH_CLASSES,
    edges,
    key,
    labels,
    one,
    parse_structure,
    random_graph,
    warned,
)

LABELS = (None, "C", "a b", 1, 1.0, "1", 2.5, 10**30)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("field", ["edges", "links"])
def test_node_link_json_from_networkx_is_the_same_graph(kind, field):
    for seed in range(20):
        graph = random_graph(seed, kind, (*LABELS, True, [1], {"a": 1}), LABELS)
        record = parse_source(json.dumps(nx.node_link_data(graph, edges=field)))
        assert key(record) == key(graph)
        assert not warned(record, "ignored") and not warned(record, "repeated")


@pytest.mark.parametrize("multigraph", [None, True, False])
def test_the_quick_paths_agree_with_the_careful_one(multigraph, monkeypatch):
    def view(record):
        return record.structure._indexed, list(record.structure._ids), record.warnings

    for seed in range(40):
        graph = random_graph(seed, nx.MultiDiGraph, LABELS, LABELS)
        data = {"nodes": nx.node_link_data(graph, edges="edges")["nodes"], "multigraph": multigraph}
        data["edges"] = [{"source": u, "target": v, **a} for u, v, a in graph.edges(data=True)]
        data["directed"] = seed % 2 == 0
        by_columns = nodelink.parse_graph(data, ReadOptions())
        with monkeypatch.context() as patch:
            patch.setattr(Builder, "add_all", lambda *_: False)
            careful = nodelink.parse_graph(data, ReadOptions())
        for quick in (
            parse_source(json.dumps(data)),
            one(json.dumps({"graph": data}), "ndjson"),
            by_columns,
        ):
            assert view(quick) == view(careful)


def test_the_short_form_implies_its_nodes():
    record = parse_source('{"edges": [[0, 1], [1, 2, "x"]]}')
    assert edges(record) == [(0, 1, None), (1, 2, "x")]
    assert not record.structure.directed and record.warnings == ()


def test_ids_of_different_json_types_stay_apart_and_come_back_whole():
    ids = [1, "1", True, [1], [True], {"a": 1}, 1.5, 0, False, 10**30]
    record = parse_source(json.dumps({"nodes": [{"id": i} for i in ids], "edges": [[1, True]]}))
    graph = pickle.loads(pickle.dumps(record.structure))
    nodes = [node for node, _ in graph.nodes()]
    assert json.dumps(list(map(json_id, nodes))) == json.dumps(ids)
    assert msgspec.json.encode(nodes, enc_hook=json_id) == msgspec.json.encode(ids)
    assert list(graph._indexed.pairs()) == [(0, 2)]


@pytest.mark.parametrize("extra", [{}, {"x": 0}])
def test_true_is_not_taken_for_the_label_1(extra):
    def with_label(label):
        return key({"nodes": [{"id": 0, "label": label, **extra}], "edges": []})

    assert with_label(1) == with_label(1.0)
    assert len({with_label(1), with_label(True), with_label("1")}) == 3


def test_big_integers_stay_exact():
    assert edges(parse_source(f'{{"edges": [[0, 1, {10**40 + 1}]]}}')) == [(0, 1, 10**40 + 1)]


@pytest.mark.parametrize(
    ("flag", "count", "warning"),
    [({}, 3, "parallel"), ({"multigraph": True}, 3, None), ({"multigraph": False}, 2, "one edge")],
)
def test_repeated_edges(flag, count, warning):
    record = parse_structure({"edges": [[0, 1], [1, 0], [0, 1, "x"]], **flag})
    assert record.structure.edge_count == count
    assert warned(record, warning) if warning else record.warnings == ()


def test_opposite_arcs_are_no_repeat():
    record = parse_structure({"directed": True, "multigraph": False, "edges": [[0, 1], [1, 0]]})
    assert record.structure.edge_count == 2 and record.warnings == ()


def test_only_the_named_attributes_count_and_the_others_are_reported():
    data = {"nodes": [{"id": 0, "el": "C", "q": 1, "label": "x"}], "edges": [[0, 0, "y"]]}
    record = parse_structure(data, ReadOptions(["el", "q", "typo"], []))
    assert labels(record) == {0: {"el": "C", "q": 1}} and edges(record) == [(0, 0, None)]
    assert warned(record, "ignored node attributes: 'label'")
    assert warned(record, "ignored edge attributes: 'label'")
    assert warned(record, "node_labels names 'typo'")


@pytest.mark.parametrize(
    ("names", "expected"),
    [(["Ann", "Bob", "Cy"], True), ([0, 1, 2], True), (["C", "N", "Cl"], False)],
)
def test_labels_that_look_like_names_are_reported(names, expected):
    nodes = [{"id": i, "label": name} for i, name in enumerate(names)]
    assert warned(parse_structure({"nodes": nodes, "edges": []}), "look like names") == expected


def test_nodes_without_ids_are_linked_by_position():
    record = parse_structure({"nodes": [{"label": "a"}, {}], "links": [{"source": 1, "target": 0}]})
    assert edges(record) == [(1, 0, None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"nodes": [{"id": 1}, {"id": 1.0}]}', r"nodes\[1\]: the node id 1.0 is used twice"),
        ('{"nodes": [{"id": 1}, {"id": 1}], "edges": []}', r"nodes\[1\].*used twice"),
        ('{"nodes": [1], "edges": [[1, "1"]]}', r"edges\[0\]: unknown node '1'.*another type"),
        ('{"nodes": [], "edges": [[0, 1]]}', "unknown node 0"),
        ('{"edges": [[0, 1], [0]]}', r"edges\[1\]: expected"),
        ('{"edges": [[0, 1, 2, 3]]}', r"edges\[0\]: expected"),
        ('{"edges": [{"source": 0}]}', '"target"'),
        ('{"nodes": [{"name": "a"}], "links": [{"source": "a"}]}', 'no node has an "id"'),
        ('{"edges": [[0, null]]}', "null"),
        ('{"edges": [], "links": []}', "only one"),
        ('{"edges": [], "directed": "false"}', '"directed" must be true or false'),
        ('{"edges": 5}', '"edges" must be an array'),
        ('{"nodes": [{"id": 0}], "adjacency": [[]]}', "'adjacency' but no \"edges\""),
        ('{"name": "NaN", "edges":\n[[0, 1, NaN]]}', "line 2: invalid JSON: NaN"),
        ('{"edges": [[0, 1, 1e999]]}', "infinite"),
        ('{"edges": [[0, 1, "\\ud800"]]}', "surrogate"),
        ('{"edges":\n [[0, 1],]}', "line 2: invalid JSON at column"),
        ("{}", "not a structure"),
        ("[[0, 1]]", "must be a JSON object"),
        ('{"format": "xyz", "data": ""}', "unknown format 'xyz'"),
        ('{"format": "dot"}', '"data" must be'),
        ('{"format": "newick", "data": " "}', "empty"),
        ('{"format": "smiles", "data": ""}', "empty"),
        ('{"format": "smiles", "data": "C\\nCC"}', "another starts on line 2"),
        ('{"format": "dimacs", "data": "p edge 1 1\\ne 1 2"}', "dimacs data, line 2"),
    ],
)
def test_a_bad_structure_is_refused_with_its_cause_and_place(text, message):
    with pytest.raises(InvalidInput, match=message):
        parse_source(text)


def test_the_spellings_of_one_rooted_tree_have_one_key():
    nested = {"label": "A", "children": [{"label": "B", "children": [{"label": "D"}]}, {}]}
    nodes = [{"id": n, "label": n} for n in "DBA"] + [{"id": 0}]
    links = {"nodes": nodes, "edges": [["D", "B"], ["A", "B"], [0, "A"]]}
    directed = {"nodes": nodes, "edges": [["B", "D"], ["A", "B"], ["A", 0]], "directed": True}
    newick = {"format": "newick", "data": "(,(D)B)A;"}
    spellings = [nested, newick, {**links, "root": "A"}, directed, {**directed, "root": "A"}]
    assert len(set(map(key, spellings))) == 1
    assert key(parse_structure(newick["data"])) == key(nested)
    assert key({**links, "root": "B"}) != key(nested)


def test_tree_nodes_without_ids_never_take_a_given_one():
    assert list(labels(parse_structure({"children": [{"id": 0}, {}, {"id": 4}]}))) == [5, 0, 2, 4]


@pytest.mark.parametrize(
    ("links", "directed", "cause"),
    [
        ([[0, 1], [1, 2], [2, 0]], False, "cycle"),
        ([[0, 1], [0, 1]], False, "cycle"),
        ([[0, 0]], False, "cycle"),
        ([[0, 1], [0, 2], [1, 3], [2, 3]], False, "3 has two parents"),
        ([[0, 1], [2, 3]], False, "disconnected"),
        ([[0, 1], [1, 2], [2, 0]], True, "cycle"),
        ([[0, 1], [2, 3], [3, 2]], True, "cycle"),
        ([[0, 1], [0, 2], [1, 2]], True, "2 has two parents"),
        ([[0, 1], [2, 3]], True, "disconnected"),
        ([[1, 0]], True, "the root 0 has a parent"),
        ([[1, 2]], False, '"root": unknown node 0'),
    ],
)
def test_what_is_no_rooted_tree_is_told_why(links, directed, cause):
    with pytest.raises(InvalidInput, match=cause):
        parse_structure({"edges": links, "directed": directed, "root": 0})


def test_depth_is_no_limit_for_newick_or_node_link():
    depth = 20_000
    newick = parse_structure({"format": "newick", "data": "(" * depth + ")" * depth + ";"})
    links = parse_structure({"edges": [[i + 1, i] for i in range(depth)], "root": 0})
    assert edges(newick) == edges(links) == [(i, i + 1, None) for i in range(depth)]


@pytest.mark.parametrize("depth", [201, 50_000])
def test_a_nested_tree_past_the_limit_is_pointed_to_newick(depth):
    with pytest.raises(TooLarge, match="Newick"):
        parse_source('{"children": [' * depth + "]}" * depth)


def test_brackets_in_strings_are_not_nesting():
    value = ["[" * 1000 + '\\"' + "{" * 1000, "\\", "[" * 1000]
    assert load_json(json.dumps(value)) == value


def test_words_after_a_smiles_are_reported():
    record = parse_structure({"format": "smiles", "data": "CC O"})
    assert record.name == "O" and warned(record, "read as its name")


@pytest.mark.parametrize(
    ("structure", "rdkit", "expands"),
    [
        ({"edges": [], "graph": {}}, False, False),
        ({"format": "dot", "data": ""}, False, True),
        ({"format": "SMILES", "data": ""}, True, True),
        ({"format": "ndjson", "data": ""}, True, True),
        ({"format": 1, "graph": {"graph": {"format": "mol"}}}, True, True),
    ],
)
def test_the_cost_of_a_structure_is_told_without_parsing(structure, rdkit, expands):
    for form in (structure, json.dumps(structure).replace("format", "\\u0066ormat")):
        assert (needs_rdkit(form), may_expand(form)) == (rdkit, expands)


def test_whatever_is_a_structure_can_be_the_graph_of_a_line():
    source = '{"graph": {"edges": [[0, 1]]}}'
    record = one(f'{{"graph": {source}, "name": 7, "id": 3, "colour": "red"}}', "ndjson")
    assert (record.source, record.name, record.extra) == (source, "7", {"id": 3, "colour": "red"})
    assert key(record) == key(parse_source(source))
    assert record.warnings == ("ignored fields beside \"graph\": 'colour'",)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_cytoscape_json_from_networkx_is_the_same_graph(kind):
    graph = random_graph(3, kind, LABELS, LABELS)
    assert key(one(json.dumps(nx.cytoscape_data(graph)))) == key(graph)


def test_cytoscape_direction_is_an_option_that_the_source_keeps():
    text = json.dumps([{"data": {"source": "a", "target": "a"}}, {"data": {"id": "a"}}])
    assert warned(one(text), "read as undirected")
    assert parse_source(one(text, directed=True).source).structure.directed


def test_json_graph_format_is_directed_unless_it_says_otherwise():
    graph = {"nodes": {"a": {"metadata": {"el": "C"}}}, "edges": [{"source": "a", "target": "a"}]}
    record = one(json.dumps({"graph": graph}), node_labels="el")
    assert record.structure.directed and labels(record) == {"a": "C"}
    assert not one(json.dumps({"graph": {**graph, "directed": False}})).structure.directed
    graph["edges"].append({"source": "a", "target": "a", "directed": False})
    with pytest.raises(Unsupported, match="mixed graph"):
        one(json.dumps({"graph": graph}))
    with pytest.raises(Unsupported, match="hypergraph"):
        one(json.dumps({"graph": {"nodes": {"a": {}}, "hyperedges": [{"nodes": ["a"]}]}}))
