import json

import networkx as nx
import pytest
from playwright.sync_api import expect

from canon_core import engine

pytestmark = pytest.mark.skipif(engine.NAME != "kernel", reason="strategies need the kernel")


@pytest.fixture(autouse=True)
def on_the_page(console):
    console.open("search")


def drawn(console, fate):
    return console.find(f".paper .node.{fate}").count()


def test_the_tree_of_the_chosen_strategy_is_drawn_node_for_node(console, server):
    graph = {"edges": list(nx.petersen_graph().edges)}
    strategy = {"traversal": "dfs", "target_cell": "f", "invariants": ["t", "q"]}
    console.field("Traversal").select_option("dfs")
    console.field("Target cell").select_option("f")
    console.page.get_by_label("pl: partial leaf").uncheck()
    with console.page.expect_request("**/v2/search") as sent:
        console.submit("Search", {"Structure": json.dumps(graph)})
    assert strategy.items() <= sent.value.post_data_json["strategy"].items()

    answer = server.client.post("/v2/search", json=sent.value.post_data_json).json()
    nodes = answer["tree"]["nodes"]
    pruned = [node for node in nodes if node["pruned"] == "automorphism"]
    expect(console.find(".paper .node")).to_have_count(len(nodes))
    assert drawn(console, "automorphism") == len(pruned) > 0
    assert drawn(console, "winner") == 1
    expect(console.find(".legend")).to_contain_text("Winning leaf")
    assert console.fact("Nodes refined") == str(answer["stats"]["nodes"])
    assert console.download("Save DOT").decode() == answer["dot"]


def test_a_graph_with_no_symmetry_is_pruned_by_invariants_alone(console):
    console.run("Frucht graph")
    assert drawn(console, "invariant") > 0
    assert (drawn(console, "automorphism"), drawn(console, "winner")) == (0, 1)


def test_a_wide_tree_folds_its_siblings_and_follows_a_change_of_strategy(console):
    cycle = {"edges": list(nx.cycle_graph(200).edges)}
    console.submit("Search", {"Structure": json.dumps(cycle)})
    with console.page.expect_response("**/v2/search") as response:
        console.field("Traversal").select_option("dfs")
    console.settle()
    texts = console.find(".paper").locator(".node text").all_text_contents()
    copies = [int(text[1:]) if text.startswith("\N{MULTIPLICATION SIGN}") else 1 for text in texts]
    assert len(copies) < 20
    assert sum(copies) == len(response.value.json()["tree"]["nodes"]) > 200


def test_markup_in_an_id_stays_text_in_the_tree(console):
    ids = [f"<script>{number}" for number in range(5)]
    console.submit("Search", {"Structure": json.dumps({"edges": list(nx.cycle_graph(ids).edges)})})
    console.unfold("The tree as a table")
    _, *below_the_root = console.rows("Nodes")
    assert below_the_root
    assert {row[2] for row in below_the_root} <= set(ids)
    expect(console.page.locator("main script")).to_have_count(0)
