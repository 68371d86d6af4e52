"""Searching a collection, and working on what it holds."""

import uuid
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

COMPOUNDS = """\
smiles,name,batch
CC(=O)Oc1ccccc1C(=O)O,aspirin,7
OC(=O)c1ccccc1O,salicylic acid,7
CO,wood spirit,8
CC[n+]1ccn(C)c1,EMIM,9
CCn1cc[n+](C)c1,ethylmethylimidazolium,9
CCO,cocoa extract,12
"""
SETTINGS = {"levels": ["topology"], "indexes": ["substructure", "inchikey"], "fragment_radius": 1}


def filled(server, scheme):
    name = f"test-{uuid.uuid4().hex}"
    path = f"/v{scheme}/collections/{name}"
    server.client.put(path, json=SETTINGS).raise_for_status()
    server.client.post(f"{path}/import?format=csv", content=COMPOUNDS).raise_for_status()
    return name


@pytest.fixture
def name(server):
    return filled(server, 2)


def shown(console):
    return console.find(".structure strong")


def test_one_box_finds_by_every_reading_and_each_search_has_a_url(console, server, name):
    key = server.client.get(f"/v2/collections/{name}/graphs/1").json()["keys"]["topology"]
    searches = {
        "CO": ["wood spirit", "cocoa extract"],  # as a structure, and as a part of a name
        "2": ["salicylic acid"],
        key: ["aspirin"],
        "BSYNRYMUTXBXSQ": ["aspirin"],
        "batch: 7": ["aspirin", "salicylic acid"],
    }
    for text, names in searches.items():
        console.open(f"registry/{name}/search?q={quote(text)}")
        expect(shown(console)).to_have_text(names)
    console.submit("Find", {"Search for": "c[OX2H]"})
    expect(console.find(".hint")).to_have_text("Nothing was found.")
    console.find("label:text-is('Substructure')").click()
    expect(shown(console)).to_have_text(["salicylic acid"])
    expect(console.find(".structure ellipse")).to_have_count(2)
    console.find("label:text-is('Table')").click()
    expect(console.find(".structures th")).to_have_text(["Structure", "Names", "Formula", "batch"])
    console.page.reload()
    expect(console.find(".structures td:last-child")).to_have_text(["7"])
    console.open(f"registry/{name}/search?mode=similar&q=CCCO")
    expect(shown(console).first).to_have_text("cocoa extract")


def test_a_structure_is_corrected_deleted_and_put_back(console, name):
    def names():
        return console.find("[aria-label=Submissions] td:first-child")

    console.open(f"registry/{name}/structure/3")
    console.run("Correct")
    console.submit("Save", {"Name": "methanol"})
    expect(names()).to_have_text(["methanol"])
    expect(console.find(".history")).to_contain_text("from “wood spirit” to “methanol”")
    console.run("Delete")
    console.run("Delete")
    expect(console.find(".verdict")).to_contain_text("There is no structure 3")
    console.find(".history li:has-text('Deleted') button").click()
    expect(names()).to_have_text(["methanol"])

    console.run("Correct")
    console.submit("Save", {"Another structure, if this one is wrong": "OCC"})
    expect(names()).to_have_text(["methanol", "cocoa extract"])
    console.run("Remove")
    console.run("Remove")
    expect(names()).to_have_text(["methanol"])


def test_duplicates_and_the_export(console, name):
    console.open(f"registry/{name}/duplicates")
    expect(console.find(".duplicates h3")).to_have_text(["2 submissions of 1 structure"])
    console.follow("Export")
    assert console.download("Download SDF").count(b"$$$$") == 6


def test_a_dry_run_shows_what_merges_before_anything_is_rekeyed(console, server):
    old = filled(server, 1)
    console.open(f"registry/{old}/rekey")
    console.run("Dry run")
    assert console.rows("Merged") == [["4 5 ", "4"]]
    assert server.client.get(f"/v2/collections/{old}-2").status_code == 404
    console.run(f"Create {old}-2")
    console.follow(f"Open {old}-2")
    expect(shown(console)).to_have_count(5)
