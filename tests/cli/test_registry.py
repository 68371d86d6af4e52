"""The commands that use a collection."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from canon_service.cli import listing
from tests.cli.running import canon


def path(length):
    return json.dumps({"edges": [[i, i + 1] for i in range(length)]})


def test_a_file_is_imported_once_and_found_again(collection):
    assert canon(f"import {collection} compounds.smi").out == (
        "3 records: 2 new, 1 duplicate, 0 errors\n"
    )
    again = canon(f"import {collection} 'smiles:CCO ethanol' --json").values
    assert (again[0]["id"], again[0]["duplicate"], again[1]["summary"]["new"]) == (1, True, 0)

    assert canon(f"lookup {collection} smiles:C(O)C --mapping").rows == [
        ["#0", "found", "id 1", "ethanol, alcohol", "0 -> 1, 1 -> 2, 2 -> 0"]
    ]
    assert canon(f"lookup {collection} smiles:COC smiles:N", 1).rows == [
        ["#0 smiles:COC", "found", "id 2", "ether"],
        ["#1 smiles:N", "not found"],
        ["2 records: 1 found, 1 missing, 0 errors"],
    ]
    assert canon(f"lookup {collection} --key {again[0]['key']}").rows[0][:2] == ["found", "id 1"]
    assert canon(f"duplicates {collection}").rows == [
        [again[0]["key"], "2 submissions"],
        ["  id 1", "ethanol, alcohol"],
    ]


def test_a_registration_keeps_its_name_and_exact_metadata(collection):
    register = f"register {collection} 'json:{path(2)}'"
    assert canon(f"{register} --name a --metadata '{{\"n\": {10**30}}}'").rows[0][0] == "new"
    assert canon(f"{register} --name b").rows[0][:2] == ["known", "id 1"]
    (stored,) = canon(f"structures show {collection} 1 --json").values
    assert [s["metadata"] for s in stored["submissions"]] == [{"n": 10**30}, None]
    assert f'{{"n":{10**30}}}' in canon(f"structures show {collection} 1").out
    assert "JSON object" in canon(f"{register} --metadata [1]", 2).err

    canon(f"structures delete {collection} 1")
    canon(f"lookup {collection} 'json:{path(2)}'", 1)


def test_files_of_one_record_are_named_after_themselves(collection):
    for name, length in {"a.json": 1, "b.json": 2, "c.json": 1}.items():
        Path(name).write_text(path(length))
    lines = canon(f"import {collection} a.json b.json c.json --json").values
    assert [line["duplicate_of"] for line in lines[:3]] == [None, None, 0]
    assert [row[2] for row in canon(f"structures list {collection}").rows] == [
        "a.json, c.json",
        "b.json",
    ]


def test_naming_a_file_keeps_the_warning_about_its_encoding():
    Path("old.gml").write_bytes('graph [ node [ id 0 label "café" ] ]'.encode("cp1252"))
    assert "old.gml: the text is not UTF-8" in canon("import demo old.gml graph6:Bw").err


def test_levels_and_fragments_are_indexed_later_and_listed_in_pages(collection, monkeypatch):
    monkeypatch.setattr(listing, "_PAGE", 2)
    for length in range(2, 6):
        canon(f"register {collection} 'json:{path(length)}'")
    labelled = '\'json:{"edges": [[0, 1, "x"], [1, 2]]}\''
    assert "does not index" in canon(f"lookup {collection} {labelled} -l topology", 2).err
    canon(f"collections configure {collection} --levels topology --fragment-radius 1")
    canon(f"lookup {collection} {labelled} -l topology")

    inner = canon(f"fragments 'json:{path(9)}'").rows[0][0]
    counts = [row[1] for row in canon(f"containing {collection} {inner}").rows]
    assert counts == ["1 time", "2 times", "3 times", "4 times"]
    assert len(canon(f"structures list {collection} --limit 3").rows) == 3
    triangle = "graph6:Bw"
    assert canon(f"similar {collection} 'json:{path(9)}' --limit 1").rows == [["1.000", "id 1", ""]]
    assert canon(f"similar {collection} {triangle}", 1).out == ""


def test_a_collection_is_deleted_only_on_a_yes(collection):
    canon(f"collections create {collection} --node-labels element")
    assert "exists" in canon(f"collections create {collection}", 2).err
    assert "--yes" in canon(f"collections delete {collection}", 2).err
    assert collection in canon("collections list").out
    assert canon(f"collections show {collection} --json").values[0]["node_labels"] == ["element"]
    canon(f"collections delete {collection} --yes")
    assert (
        canon(f"collections show {collection} --json", 2).values[0]["error"]["code"] == "not_found"
    )


def test_an_export_restores_elsewhere_and_a_cut_one_says_so(collection):
    for smiles in "CCO", "COC":
        canon(f"register {collection} smiles:{smiles}")
    canon(f"export {collection} -o saved.ndjson.gz")
    exported = canon(f"export {collection}").out
    assert gzip.decompress(Path("saved.ndjson.gz").read_bytes()).decode() == exported

    elsewhere = "--database-url sqlite:///other.db"
    assert canon(f"import copy saved.ndjson.gz {elsewhere}").err == ""
    assert canon(f"structures list copy {elsewhere}") == canon(f"structures list {collection}")

    Path("cut.ndjson").write_text(exported.splitlines()[0])
    assert "warning: " in canon(f"import {collection}-cut cut.ndjson").err
    assert canon(f"import {collection}-cut2 cut.ndjson --json").values[-1]["warnings"]


def test_a_failed_export_leaves_the_file_that_was_there(collection):
    canon(f"register {collection} 'json:{path(1)}'")
    Path("saved.sdf").write_text("earlier")
    assert "holds graphs" in canon(f"export {collection} -o saved.sdf", 2).err
    assert [file.read_text() for file in Path().glob("*saved*")] == ["earlier"]


def test_verify_finds_a_stored_key_that_has_changed():
    canon(f"register demo 'json:{path(1)}'")
    assert canon("verify").out == "demo: 1 structure, 1 submission, 0 problems\n"
    with closing(sqlite3.connect("canon.db")) as database, database:
        (key,) = database.execute("SELECT key FROM structures").fetchone()
        database.execute("UPDATE structures SET key = ?", [key[:-4] + bytes(4)])
    assert canon("verify demo", 1).out.startswith("demo: structure 1: ")


def test_verify_works_on_a_server(url):
    canon(f"register verified smiles:C --url {url}")
    (line,) = canon(f"verify verified --url {url} --json").values
    assert line["summary"] == {"structures": 1, "submissions": 1, "problems": 0}


@pytest.mark.parametrize("command", ["lookup demo smiles:C", "export demo", "verify", "keys list"])
def test_a_command_that_only_reads_makes_no_database(command):
    assert "database" in canon(command, 2).err
    assert not Path("canon.db").exists()
