import csv
import io
import json
import uuid

import pytest
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def collection(server, console):
    """The path of an empty collection, which the console has open."""
    name = f"test-{uuid.uuid4().hex}"
    server.client.put(f"/v2/collections/{name}", json={}).raise_for_status()
    console.open(f"registry/{name}")
    return f"/v2/collections/{name}"


def upload(console, name, text):
    console.follow("Upload")
    console.choose_file(name, text.encode())
    console.run("Upload")


def counts(console):
    return [int(console.fact(name)) for name in ("Records", "New", "Duplicates", "Failed")]


def test_from_a_new_collection_to_similar_structures(console):
    console.open("registry")
    console.run("New collection")
    console.submit("Create", {"Name": "first-steps"})
    expect(console.find("h2.name")).to_have_text("first-steps")

    expect(console.find("h2.name + p")).to_have_text(
        "0 structures · scheme 2 · levels: exact, parent"
    )

    console.follow("Upload")
    console.run("Use a sample")
    console.run("Upload")
    assert counts(console) == [12, 9, 2, 1]
    [(record, name, cause)] = console.rows("Failed records")
    assert (record, name) == ("12", "benzene, mistyped")
    assert "line 12" in cause
    assert console.find(".groups ul").all_text_contents() == [
        "Record 1 aspirinRecord 10 acetylsalicylic acid",
        "Record 4 paracetamolRecord 11 acetaminophen",
    ]
    cleaned = console.download("Download it without repeats").decode().splitlines()
    assert len(cleaned) == 10 and cleaned[-1] == "c1ccccc benzene, mistyped"

    console.follow("Look up")
    console.submit("Look up", {"Structure to look up": "[K+].[O-]C(=O)c1ccccc1O"})
    expect(console.find(".verdict")).to_contain_text("Not seen before")
    expect(console.find(".related .structure strong")).to_have_text(
        ["salicylic acid", "sodium salicylate"]
    )
    expect(console.find(".similar .structure").first).to_contain_text("sodium salicylate")
    console.field("Level").select_option("parent")
    console.run("Look up")
    expect(console.find(".verdict")).to_contain_text("2 matches at level parent")
    assert "(K+)" in console.fact("Removed")

    console.follow("Search")
    expect(console.find(".structure svg")).to_have_count(9)
    console.follow("caffeine")
    assert console.fact("InChIKey") == "RYYVLZVUVIJVGH-UHFFFAOYSA-N"
    assert console.fact("Formula") == "C8H10N4O2"
    expect(console.find(".similar .structure").first).to_contain_text("theobromine")


def test_registering_draws_first_and_keeps_both_names_as_text(console, collection, server):
    console.follow("Register")
    console.submit("Preview", {"Structure to register": "CCO", "Name": MARKUP})
    expect(console.page.get_by_role("img", name="What was understood")).to_be_visible()
    assert server.client.get(collection).json()["count"] == 0
    console.run("Register")
    expect(console.find(".verdict")).to_contain_text("Registered as new")
    console.submit("Preview", {"Structure to register": "OCC spirit\nC methane", "Name": ""})
    expect(console.find(".notice.warn")).to_contain_text("Only the chosen record")
    console.run("Register")
    expect(console.find(".verdict")).to_contain_text("Already registered")

    console.follow("id 1")
    assert [row[0] for row in console.rows("Submissions")] == [MARKUP, "spirit"]
    expect(console.page.locator("main img, dialog img")).to_have_count(0)


def test_the_report_downloads_as_csv_with_no_formula(console, collection):
    formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", " =A1"]
    harmless = ["-1.5", 'a;=A1,"b"\nc', "café"]
    lines = [{"graph": {"edges": [[0, 1]]}, "name": name} for name in formulas + harmless]
    upload(console, "names.ndjson", "\n".join([*map(json.dumps, lines), "{"]))
    text = console.download("Download the report").decode("utf-8-sig")
    *rows, failed = csv.DictReader(io.StringIO(text, newline=""))
    assert [row["name"] for row in rows] == [f"'{name}" for name in formulas] + harmless
    assert [row["status"] for row in rows] == ["new"] + ["duplicate"] * 8
    assert {row["duplicate_of"] for row in rows[1:]} == {"1"}
    assert (failed["status"], failed["record"]) == ("failed", "10")
    assert "line 10" in failed["error"]


def test_a_trial_upload_finds_duplicates_and_stores_nothing(console, collection, server):
    console.follow("Upload")
    console.page.get_by_label("store nothing").check()
    console.choose_file("graphs.g6", b"Bo\nBW\nBw\n")  # two paths and a triangle
    console.run("Upload")
    assert counts(console) == [3, 2, 1, 0]
    console.choose_file("train.edges", b"a b\nb c\nc a\n", "Choose another file")
    console.run("Upload")
    assert counts(console) == [3, 1, 2, 0]
    expect(console.find(".groups")).to_contain_text("Record 1 of the other file")
    assert console.download("Download it without repeats") == b"Bo\n"
    assert server.client.get(collection).json()["count"] == 0


def test_an_upload_shows_progress_and_can_be_cancelled(console, collection):
    console.page.route("**/import?*", lambda route: None)  # never answered
    console.follow("Upload")
    console.run("Use a sample")
    console.button("Upload").click()
    expect(console.page.get_by_role("progressbar")).to_be_visible()
    console.run("Cancel")
    expect(console.find(".hint")).to_have_text("Cancelled.")


def test_an_upload_that_breaks_off_is_not_shown_as_finished(console, collection):
    first_line = json.dumps({"index": 0, "name": "a", "key": "g1:0", "id": 1, "duplicate": False})
    console.page.route("**/import?*", lambda route: route.fulfill(body=first_line + '\n{"ind'))
    upload(console, "graphs.g6", "Bo\nBw\n")
    expect(console.page.get_by_role("alert")).to_contain_text("The file was not finished")
    assert counts(console) == [1, 1, 0, 0]


def test_browsing_pages_through_a_collection_and_finds_a_name(console, collection):
    lines = [{"graph": {"edges": [[0, 1, label]]}, "name": f"edge {label}"} for label in range(30)]
    upload(console, "edges.ndjson", "\n".join(map(json.dumps, lines)))
    console.follow("Search")
    console.run("Show more")
    expect(console.find(".structure strong")).to_have_text([line["name"] for line in lines])
    console.submit("Find", {"Search for": "DGE 27"})
    expect(console.find("mark")).to_have_text(["dge 27"])
    expect(console.find(".structure strong")).to_have_text(["edge 27"])
