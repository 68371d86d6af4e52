import gzip
import hashlib
import json
import math

import networkx as nx
import pytest

import canon_core
from canon_core.symmetry import decimal
from canon_service.operations import perform
from tests.api.samples import (
    PATH,
    RENAMED_SQUARE,
    SQUARE,
    answer,
    is_mapping_between,
    problem,
    smiles,
)


def canonical(client, graph, **options):
    return answer(client.post("/v1/canonical", json={"graph": graph, **options}))


def test_a_renumbered_graph_gets_the_same_key_which_is_the_hash_of_its_trace(client):
    first, second = canonical(client, SQUARE), canonical(client, RENAMED_SQUARE)
    assert first["key"] == second["key"] != canonical(client, PATH)["key"]
    assert first["key"] == "g1:" + hashlib.sha256(first["trace"].encode()).hexdigest()
    pairs = zip(first["order"], second["order"], strict=True)
    assert is_mapping_between(pairs, SQUARE, RENAMED_SQUARE)


def test_the_command_line_gets_the_bytes_that_the_route_sends(client):
    body = json.dumps({"graph": SQUARE, "colour": 1}).encode()
    sent = client.post("/v1/automorphisms", content=body).content
    assert perform("automorphisms", body, canon_core.Limits()) == sent


@pytest.mark.parametrize("size", [10, 5000, 30_000], ids=["inline", "quick", "long"])
def test_every_lane_gives_the_key_of_the_library(client, size):
    edges = [[v, v // 2] for v in range(1, size)]
    expected = canon_core.canonize(canon_core.Graph(edges)).key
    assert canonical(client, {"edges": edges})["key"] == expected


def test_big_integers_and_the_types_of_ids_stay_exact(client):
    big = 10**40
    ids = [big, big + 1, "1", 1, True, 1.5, [1, [big]], {"a": big}]
    nodes = [{"id": id, "label": big + number} for number, id in enumerate(ids)]
    form = canonical(client, {"nodes": nodes, "edges": []}, include_graph=True)
    assert sorted(map(repr, form["order"])) == sorted(map(repr, ids))
    decoded = answer(client.post("/v1/decode", json={"trace": form["trace"]}))["graph"]
    assert decoded == form["graph"]
    assert sorted(node["label"] for node in decoded["nodes"]) == [big + n for n in range(len(ids))]


def test_the_adjacency_matrix_is_in_canonical_order(client):
    edges = [[0, 1], [0, 1], [1, 2], [2, 2]]
    form = canonical(client, {"directed": True, "edges": edges}, include_adjacency=True)
    expected = nx.to_numpy_array(nx.MultiDiGraph(map(tuple, edges)), nodelist=form["order"])
    assert form["adjacency"] == expected.tolist()


def test_answers_about_a_molecule_give_its_formula_and_smiles(client):
    for route in "canonical", "automorphisms", "fragments", "methods/kelley":
        found = answer(client.post(f"/v1/{route}", json={"graph": smiles("OCC")}))
        assert (found["formula"], found["smiles"]) == ("C2H6O", "CCO")
    pair = answer(client.post("/v1/isomorphism", json={"a": smiles("CCO"), "b": smiles("COC")}))
    assert pair["isomorphic"] is False
    assert pair["molecules"]["b"] == {"formula": "C2H6O", "smiles": "COC"}
    assert "formula" not in canonical(client, SQUARE)


def test_isomorphism_gives_a_mapping_or_a_reason(client):
    same = answer(client.post("/v1/isomorphism", json={"a": SQUARE, "b": RENAMED_SQUARE}))
    assert same["isomorphic"] is True
    assert is_mapping_between(same["mapping"], SQUARE, RENAMED_SQUARE)
    for method in "exact", "scott", "kelley", "trofimov":
        body = {"a": SQUARE, "b": PATH, "method": method}
        different = answer(client.post("/v1/isomorphism", json=body))
        assert different["isomorphic"] is False
        assert different["reason"]


def test_a_group_order_is_exact_however_long(client):
    star = {"edges": [[0, leaf] for leaf in range(1, 2001)]}
    group = answer(client.post("/v1/automorphisms", json={"graph": star}))
    assert group["order"] == decimal(math.factorial(2000))
    assert sorted(map(len, group["orbits"])) == [1, 2000]


def test_tree_cipher_renames_labels_unless_they_are_fixed(client):
    a = {"label": "A", "children": [{"label": "B"}, {"label": "B"}]}
    b = {"format": "newick", "data": "(y,y)x;"}
    found = answer(client.post("/v1/tree-cipher", json={"a": a, "b": b}))
    assert sorted(found["cipher"]) == [["A", "x"], ["B", "y"]]
    assert (found["equivalent"], found["tree_isomorphisms"]) == (True, "2")
    held = answer(client.post("/v1/tree-cipher", json={"a": a, "b": b, "fixed": ["A"]}))
    assert held["equivalent"] is False


def test_fragments_of_a_path_are_its_ends_and_its_middle(client):
    found = answer(client.post("/v1/fragments", json={"graph": PATH, "radius": 1}))["fragments"]
    assert sorted(sorted(fragment["centres"]) for fragment in found) == [[0, 3], [1, 2]]


@pytest.mark.parametrize(
    ("method", "field"), [("scott", "trace"), ("kelley", "classes"), ("trofimov", "weights")]
)
def test_a_published_method_says_that_it_is_not_exact(client, method, field):
    found = answer(client.post(f"/v1/methods/{method}", json={"graph": PATH}))
    assert found["exact"] is False
    assert found[field]
    assert "key" not in found


def test_a_body_may_be_gzipped_or_start_with_a_byte_order_mark(client):
    body, key = json.dumps({"graph": SQUARE}).encode(), canonical(client, SQUARE)["key"]
    members = gzip.compress(body[:9]) + gzip.compress(body[9:])
    zipped = client.post("/v1/canonical", content=members, headers={"Content-Encoding": "gzip"})
    assert answer(zipped)["key"] == key
    for saved in members, b"\xef\xbb\xbf" + body, body.decode().encode("utf-16"):
        assert answer(client.post("/v1/canonical", content=saved))["key"] == key


def test_one_structure_may_come_as_a_file_with_options_in_the_query(client):
    key = canonical(client, smiles("CCC"), level="topology")["key"]
    raw = client.post("/v1/canonical?format=smiles&level=topology", content="OCC")
    form = client.post(
        "/v1/canonical", files={"file": ("a.smi", "OCC")}, data={"level": "topology"}
    )
    assert answer(raw)["key"] == answer(form)["key"] == key
    pair = client.post("/v1/isomorphism", files={"a": ("a.smi", "OCC"), "b": ("b.smi", "CCO")})
    assert answer(pair)["isomorphic"] is True
    several = client.post("/v1/canonical?format=smiles", content="C\nN\n")
    assert "several" in problem(several, 422, "invalid_input")


def test_an_unknown_field_is_named_in_a_warning(client):
    assert "'comment'" in canonical(client, SQUARE, comment="x")["warnings"][0]
    assert "include_adjacency" in canonical(client, SQUARE, matrix=True)["warnings"][0]
    assert "'graph_name'" in canonical(client, SQUARE, graph_name="x")["warnings"][0]


def test_another_name_for_a_field_that_changes_the_answer_is_refused(client):
    body = {"a": "(B)A;", "b": "(C)A;", "fixed_labels": ["B"]}
    assert "'fixed'" in problem(client.post("/v1/tree-cipher", json=body), 422, "invalid_input")


def test_an_option_that_is_null_takes_its_default(client):
    unset = dict.fromkeys(["level", "node_labels", "timeout", "include_graph"])
    assert canonical(client, SQUARE, **unset) == canonical(client, SQUARE)
    assert answer(client.post("/v1/fragments", json={"graph": PATH, "radius": None}))["radius"] == 1
    default = answer(client.post("/v1/search", json={"graph": PATH}))
    for strategy in None, {"traversal": None}:
        assert (
            answer(client.post("/v1/search", json={"graph": PATH, "strategy": strategy})) == default
        )


def test_a_key_is_not_taken_for_a_trace(client):
    response = client.post("/v1/decode", json={"trace": canonical(client, SQUARE)["key"]})
    assert "this is a key" in problem(response, 422, "invalid_input")


@pytest.mark.parametrize(
    ("body", "status", "code", "words"),
    [
        (b"", 422, "invalid_input", "graph"),
        (b'{"graph": "CCO"}', 422, "invalid_input", '"format": "smiles"'),
        (b"[]", 422, "invalid_input", "JSON object"),
        (b'{"graph": {"label": "x"}, "edges": [[0, 1]]}', 422, "invalid_input", "belongs in"),
        (b"\xff\xfe{", 400, "malformed_body", "UTF-8"),
        (b'{"graph":\n {]', 400, "malformed_body", "line 2"),
        (b'{"graph": {"edges": [[0, 1, NaN]]}}', 400, "malformed_body", "NaN"),
        (b'{"graph": {"edges": [[0, 1, "\\ud800"]]}}', 400, "malformed_body", "surrogate"),
        (b'{"graph": {"edges": [[0, 1, "\xff"]]}}', 422, "invalid_input", "UTF-8"),
        (b'{"graph": {"edges": [[0, 1, 1e999]]}}', 422, "invalid_input", "infinite"),
        (b'{"graph": {"nodes": [1], "edges": [[1, 2]]}}', 422, "invalid_input", "unknown node"),
        (b'{"graph": {"edges": []}, "levle": "topology"}', 422, "invalid_input", "'level'"),
        (b'{"graph": {"edges": []}, "level": "parent"}', 422, "invalid_input", "topology"),
        (b'{"graph": {"edges": []}, "timeout": 0}', 422, "invalid_input", "timeout"),
        (b'{"graph": {"edges": []}, "node_labels": [1]}', 422, "invalid_input", "node_labels[0]"),
        (b'{"graph": {"format": "smiles", "data": ""}}', 422, "invalid_input", "empty"),
        pytest.param(
            b'{"graph": ' + b'{"children": [' * 5000 + b"]}" * 5000 + b"}",
            *(413, "too_large", "Newick"),
            id="deep",
        ),
    ],
)
def test_bad_input_is_named_with_its_place(client, body, status, code, words):
    assert words in problem(client.post("/v1/canonical", content=body), status, code)


@pytest.mark.parametrize("body", [b"\x1f\x8bjunk", gzip.compress(b"{}")[:-3]], ids=["junk", "cut"])
def test_broken_gzip_is_a_bad_request(client, body):
    response = client.post("/v1/canonical", content=body, headers={"Content-Encoding": "gzip"})
    assert "gzip" in problem(response, 400, "malformed_body")


def test_unknown_paths_and_methods_are_problems_too(client):
    problem(client.get("/v1/nothing"), 404, "not_found")
    response = client.patch("/v1/collections/c")
    problem(response, 405, "method_not_allowed")
    assert sorted(response.headers["allow"].split(", ")) == ["DELETE", "GET", "PUT"]
