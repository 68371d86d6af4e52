import gzip
import json
import shutil
import subprocess
from collections import Counter
from hashlib import sha256
from math import factorial
from xml.etree.ElementTree import fromstring

import pytest
from playwright.sync_api import expect

MARKUP = "<script>alert(1)</script><img src=x onerror=alert(2)>"


@pytest.fixture(autouse=True)
def on_the_page(console):
    console.open("canonize")


def test_examples_show_their_key_trace_and_known_group_order(console):
    orders = {"Ibuprofen": 4, "Caffeine": 1, "Petersen graph": 120, "Workflow": 2, "Tree": 12}
    for example, order in orders.items():
        console.run(example)
        assert console.fact("Group order").startswith(f"{order} ·")
        assert console.fact("Key")[3:] == sha256(console.fact("Trace").encode()).hexdigest()
        expect(console.find("figure svg")).to_have_count(1)


def test_drawing_has_canonical_numbers_and_a_colour_for_each_orbit(console, server):
    path = {"edges": [[0, 1], [1, 2], [2, 3], [3, 4]]}
    console.submit("Canonize", {"Structure": json.dumps(path)})
    colours = console.colours("The structure")
    assert (colours["0"], colours["1"]) == (colours["4"], colours["3"])
    assert len(set(colours.values())) == 3
    order = server.client.post("/v2/canonical", json={"graph": path}).json()["order"]
    numbers = console.find("[data-id] text").all_text_contents()
    assert numbers == [str(order.index(vertex)) for vertex in range(5)]

    console.submit("Canonize", {"Structure": "Cc1ccccc1 toluene"})
    assert sorted(Counter(console.colours("The structure").values()).values()) == [2, 2]


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_curl_command_gives_the_same_key_whatever_the_labels_hold(console):
    labels = ["it's $HOME `id` \\ é", 2**70 + 1]
    graph = {"nodes": [{"id": id, "label": label} for id, label in enumerate(labels)], "edges": []}
    console.submit("Canonize", {"Structure": json.dumps(graph)})
    assert str(2**70 + 1) in console.fact("Trace")
    command = console.unfold("The same with curl").locator("code").text_content()
    answer = subprocess.run(f"{command} --noproxy '*'", shell=True, capture_output=True, check=True)
    assert json.loads(answer.stdout)["key"] == console.fact("Key")


def test_files_are_dropped_or_chosen_and_any_record_picked(console):
    console.drop_file("Structure", "triangle.dot", "graph { a -- b -- c -- a }")
    console.settle()
    assert console.fact("Read as") == "dot · 3 vertices, 3 edges"

    console.choose_file("two.smi.gz", gzip.compress(b"CCO ethanol\nc1ccccc1 benzene\n"))
    console.field("Record, of 2").select_option(label="2. benzene")
    console.settle()
    assert "C6H6" in console.fact("Read as")


def test_the_parent_level_says_what_it_removed(console):
    console.field("Level").select_option("parent")
    console.submit("Canonize", {"Structure": "[Na+].[O-]C(=O)c1ccccc1"})
    assert console.fact("Removed") == "sodium (Na+)"


def test_warnings_and_errors_are_sentences_that_name_the_cause(console):
    graph = {"nodes": [{"id": 0, "weight": 1}], "edges": []}
    console.submit("Canonize", {"Structure": json.dumps(graph)})
    expect(console.find(".notice.warn")).to_contain_text("weight")

    alert = console.page.get_by_role("alert")
    for text, cause in [("", "Paste some text"), ("C1CC", "ring"), ('{"edges": [', "Line 1")]:
        console.submit("Canonize", {"Structure": text})
        expect(alert).to_contain_text("This input cannot be used")
        expect(alert).to_contain_text(cause)

    console.page.context.set_offline(True)
    console.run("Caffeine")
    expect(alert).to_contain_text("The server did not answer")


def test_a_graph_too_large_to_draw_gets_a_summary_and_still_its_answer(console):
    star = {"edges": [[0, leaf] for leaf in range(1, 401)]}
    console.submit("Canonize", {"Structure": json.dumps(star)})
    expect(console.find("figure")).to_contain_text("Too large to draw401 vertices, 400 edges")
    assert console.fact("Key").startswith("g2:")
    assert console.unfold("Every digit").locator("code").text_content() == str(factorial(400))


def test_markup_in_labels_ids_and_attribute_names_stays_text(console):
    nodes = [{"id": MARKUP, "label": MARKUP, MARKUP: 1}, {"id": 1, "label": "</text><a>"}]
    graph = {"nodes": nodes, "edges": [{"source": MARKUP, "target": 1, "label": "<script>"}]}
    console.submit("Canonize", {"Structure": json.dumps(graph)})
    assert {"</text><a>", "<script>"} <= set(console.find("svg text").all_text_contents())
    console.unfold("Canonical order")
    assert MARKUP in [id for _, id in console.rows("Canonical order")]
    expect(console.page.locator(".result :is(script, img, a)")).to_have_count(0)
    assert "<script>" in fromstring(console.download("Save SVG")).itertext()
