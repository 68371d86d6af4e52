"""The options of tables, and folders, through the command: here and on a server."""

import json
from pathlib import Path

import networkx as nx

from tests import released
from tests.cli.running import canon
from tests.formats.helpers import key, workbook
from tests.formats.samples import TUDATASET


def test_the_options_settle_a_sheet_of_many_graphs(collection):
    rows = [["b", "a", "run", "title"], [1, 0, 7, "p"], [2, 0, 7, "p"], [1, 0, 8, "q"]]
    Path("a.xlsx").write_bytes(workbook(other=[["from", "to"], [1, 1]], runs=rows))
    assert "option sheet" in canon("key a.xlsx", None).err
    options = "--sheet 2 --header --source-column a --target-column 1 --graph-column run"
    lines = canon(f"import {collection} a.xlsx {options} --name-column title --directed --json")
    stars = [key(nx.DiGraph(edges)) for edges in ([(0, 1), (0, 2)], [(0, 1)])]
    assert [(line["name"], line["key"]) for line in lines.values[:2]] == [
        *zip("pq", stars, strict=True)
    ]
    canon(f"verify {collection}")


def test_a_tudataset_folder_is_one_input(collection):
    Path("T").mkdir()
    for name, text in TUDATASET.items():
        Path(name).write_text(text)
    assert "3 records: 2 new, 1 duplicate" in canon("dedupe T/ --output unique.zip").screen
    assert "2 records: 2 new" in canon(f"import {collection} unique.zip").screen


def test_the_summary_names_the_ignored_attribute_in_which_duplicates_differ(collection):
    def line(weight):
        edges = [{"source": 0, "target": 1, "weight": weight, "colour": "red"}]
        return json.dumps({"edges": edges}) + "\n"

    def warnings(arguments):
        return canon(f"dedupe {arguments} --json").values[-1].get("warnings", [])

    for name, text in {
        "a": line(1),
        "b": line(2),
        "ab": line(1) + line(2),
        "aa": 2 * line(1),
    }.items():
        Path(f"{name}.jsonl").write_text(text)
    for arguments in ("ab.jsonl", "a.jsonl b.jsonl", "a.jsonl --against b.jsonl"):
        (warning,) = warnings(arguments)
        assert "'weight'" in warning and "--edge-labels" in warning and "colour" not in warning
    assert warnings("aa.jsonl a.jsonl") == warnings("ab.jsonl --edge-labels weight") == []


def test_a_misread_submission_is_shown_and_mapped_as_it_was_stored(collection):
    canon(f"import {collection} {released.FOLDER / 'misread.ndjson'}")
    assert canon(f"structures show {collection} 10 --json").values[0]["formula"] == "C2H4O2"
    assert canon(f"lookup {collection} smiles:CC(=O)O --mapping --json").values[0]["matches"][0][
        "mapping"
    ]
