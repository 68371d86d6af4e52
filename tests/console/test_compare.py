import json

import networkx as nx
import pytest
from playwright.sync_api import expect


@pytest.fixture(autouse=True)
def on_the_page(console):
    console.open("compare")


def test_colours_show_a_matching_that_keeps_every_edge(console):
    a = nx.frucht_graph()
    b = nx.relabel_nodes(a, lambda vertex: (5 * vertex + 3) % 12)
    texts = [json.dumps({"edges": sorted(graph.edges)}) for graph in (a, b)]
    console.submit("Compare", {"Structure A": texts[0], "Structure B": texts[1]})
    expect(console.find(".verdict")).to_contain_text("The same at level exact")
    in_b = {colour: int(id) for id, colour in console.colours("Drawing of B").items()}
    mapping = {int(id): in_b[colour] for id, colour in console.colours("Drawing of A").items()}
    assert nx.utils.edges_equal(nx.relabel_nodes(a, mapping).edges, b.edges)

    console.find("[data-id='0']").first.hover()
    lit = console.find(".lit").evaluate_all("shapes => shapes.map(shape => shape.dataset.id)")
    assert lit == ["0", str(mapping[0])]
    here, there = (circle.get_attribute("cx") for circle in console.find(".lit circle").all())
    assert here == there


def test_a_difference_has_a_reason_and_leads_to_the_levels_that_agree(console):
    console.submit("Compare", {"Structure A": "0 1\n1 2", "Structure B": "0 1\n1 2\n2 0"})
    expect(console.find(".verdict")).to_have_text(
        "Different at level exactA has 2 edges and B has 3."
    )

    console.run("Mirror images")
    assert console.find(".verdict button").all_text_contents() == [
        "topology",
        "no_stereo",
        "tautomer_no_stereo",
        "parent_no_stereo",
    ]
    console.run("no_stereo")
    expect(console.find(".verdict")).to_contain_text("The same at level no_stereo")


def test_two_epimers_are_drawn_alike_with_their_one_difference_marked(console):
    menthol, neomenthol = "C[C@@H]1CC[C@@H](C(C)C)[C@H](O)C1", "O[C@@H]1[C@H](C(C)C)CC[C@@H](C)C1"
    console.submit("Compare", {"Structure A": menthol, "Structure B": neomenthol})
    expect(console.find(".verdict")).to_contain_text("differ only in stereochemistry")
    assert [list(console.colours(f"Drawing of {side}")) for side in "AB"] == [["8"], ["1"]]
    a, b = (float(shape.get_attribute("cx")) for shape in console.find("ellipse").all())
    assert abs(a - b) < 15


def test_the_examples_of_sameness_are_the_same(console):
    for example in "Aspirin, twice", "Acid and salt", "Petersen, renumbered":
        console.run(example)
        expect(console.find(".verdict")).to_contain_text("The same at level")
        a, b = (console.colours(f"Drawing of {side}").values() for side in "AB")
        assert len(a) >= 9
        assert sorted(a) == sorted(b)


def test_trees_show_the_cipher_and_the_search_space_of_the_paper(console):
    console.run("Renamed trees")
    greek = "\N{GREEK SMALL LETTER ALPHA}\N{GREEK SMALL LETTER BETA}\N{GREEK SMALL LETTER GAMMA}"
    assert dict(console.rows("Cipher")) == dict(zip("ABC", greek, strict=True))
    assert [row[1] for row in console.rows("Search space")] == ["40,320", "144", "144", "48", "2"]

    console.submit("Compare", {"Structure A": "(A,A)B;", "Structure B": "(A,B)C;"})
    expect(console.find(".result")).to_contain_text("No renaming turns A into B")


def test_an_error_says_which_side_it_is_about(console):
    console.submit("Compare", {"Structure A": "CCO", "Structure B": "C1CC"})
    expect(console.page.get_by_role("alert")).to_contain_text("Structure B:")
