import dataclasses
import gzip
import json
import random
import threading
from concurrent.futures import CancelledError
from pathlib import Path

import networkx as nx
import pytest

from canon_core import InvalidInput
from canon_core.formats import parse_source
from canon_service.compute.batches import Workers
from canon_service.compute.pool import Pool
from canon_service.operations import keying
from canon_service.operations.files import bulk
from canon_service.operations.files.keys import deduplicate
from canon_service.registry import Conflict, NotFound, Registry
from tests.registry.support import (
    HERE,
    configure,
    load,
    look_up,
    ndjson,
    numbered,
    path,
    records,
    register,
    report,
    verify,
)

pytestmark = pytest.mark.database

GRAPHS = Path(__file__).resolve().parents[3] / "shared" / "data" / "graphs"


def test_each_record_gets_its_line_and_a_bad_one_stops_nothing(registry):
    register(registry, path(7))
    content = ndjson([{"graph": path(1, 2), "name": "a"}, {"graph": {"edges": 3}, "name": "b"}])
    content += b"\n{broken\n" + ndjson([path(2, 1), path(7), path(7)])
    lines, summary = load(registry, content)
    assert summary == {"records": 6, "new": 1, "duplicates": 3, "errors": 2}
    fields = ("index", "name", "id", "duplicate", "duplicate_of")
    assert [tuple(map(line.get, fields)) for line in lines] == [
        (0, "a", 2, False, None),
        (1, "b", None, None, None),
        (2, None, None, None, None),
        (3, None, 2, True, 0),
        (4, None, 1, True, None),
        (5, None, 1, True, 4),
    ]
    assert [line["error"]["detail"][:7] for line in lines[1:3]] == ["line 2:", "line 4:"]


@pytest.mark.parametrize("level", ["exact", "topology"])
def test_duplicate_of_is_right_when_keys_spill_to_disk(registry, monkeypatch, level):
    for limit in "_IN_DICTIONARY", "_IN_TABLE":
        monkeypatch.setattr(f"canon_service.operations.seen.{limit}", 5)
    numbers = random.Random(0).choices(range(1, 40), k=250)
    graphs = [path(*[i if level == "topology" else 0] * n) for i, n in enumerate(numbers)]
    expected = [numbers.index(n) if numbers.index(n) < i else None for i, n in enumerate(numbers)]
    deduplicated = report(deduplicate(records(graphs, level=level), HERE))
    for lines, summary in (deduplicated, load(registry, graphs, level=level)):
        assert [line["duplicate_of"] for line in lines] == expected
        assert summary["new"] == len(set(numbers))


def test_lines_at_level_parent_say_what_it_removed(registry):
    file = b"CC(=O)O.O hydrate\nCC(=O)O acid\n"
    for lines, _ in (
        report(deduplicate(records(file, "smiles", level="parent"), HERE)),
        load(registry, file, format="smiles", level="parent"),
        report(bulk.look_up(registry, "c", records(file, "smiles", level="parent"), HERE)),
    ):
        assert [part["formula"] for part in lines[0]["details"]["removed"]] == ["H2O"]
        assert lines[0]["key"] == lines[1]["key"]


def test_a_line_is_committed_before_it_is_given(registry, database_url):
    with Registry(database_url) as other:
        for lines in bulk.import_records(registry, "c", records(map(numbered, range(100))), HERE):
            if "id" in lines[-1]:
                assert other.structure("c", lines[-1]["id"]).key == lines[-1]["key"]
        assert other.collection("c").count == 100


def test_a_file_that_breaks_midway_keeps_what_came_before(registry):
    rng = random.Random(0)
    content = ndjson({"graph": numbered(i), "name": rng.randbytes(4000).hex()} for i in range(400))
    lines, summary = load(registry, gzip.compress(content, 1)[:-5000])
    assert "the rest of the file was not read" in lines[-1]["error"]["detail"]
    assert summary["new"] == registry.collection("c").count > 100


def test_what_is_wrong_with_the_whole_request_is_raised(registry):
    register(registry, numbered(1))
    with pytest.raises(Conflict):
        load(registry, [numbered(2)], node_labels=["colour"])
    with pytest.raises(Conflict):
        load(registry, [numbered(2)], level="topology")
    with pytest.raises(InvalidInput):
        load(registry, [numbered(2)], format="nonsense")
    with pytest.raises(InvalidInput):
        next(deduplicate(records([numbered(2)], level="nonsense"), HERE))
    assert load(registry, b"") == ([], {"records": 0, "new": 0, "duplicates": 0, "errors": 0})


def test_a_level_added_during_an_import_covers_all_of_it(registry, database_url):
    with Pool(1) as pool, Registry(database_url) as other:
        file = records(map(numbered, range(1000)))
        batches = bulk.import_records(registry, "c", file, Workers(pool))
        first = next(batches)
        configure(other, levels=["topology"])
        rest, summary = report(batches)
    assert rest
    assert [(line["index"], line["id"]) for line in first + rest] == list(enumerate(range(1, 1001)))
    assert summary["new"] == len(look_up(registry, numbered(0), "topology")) == 1000


def test_an_import_does_not_bring_back_a_deleted_collection(registry):
    batches = bulk.import_records(registry, "c", records(map(numbered, range(100))), HERE)
    next(batches)
    registry.delete_collection("c")
    with pytest.raises(NotFound):
        next(batches)
    assert registry.collections() == []


def test_a_file_can_be_looked_up(registry):
    register(registry, path(1, 2), "known")
    file = records([path(2, 1), path(3), {"edges": 1}])
    lines, summary = report(bulk.look_up(registry, "c", file, HERE))
    assert summary == {"records": 3, "found": 1, "missing": 1, "errors": 1}
    assert [[m.names for m in line["matches"]] for line in lines[:2]] == [[["known"]], []]


@pytest.mark.skipif(not GRAPHS.exists(), reason="needs the public data")
def test_public_graphs_give_the_published_counts_and_are_found_again(database_url):
    nci1 = (GRAPHS / "nci1.ndjson.gz").read_bytes()
    with Registry(database_url) as registry:
        configure(registry, levels=["topology"])
        _, summary = load(registry, nci1)
        assert summary == {"records": 4110, "new": 4039, "duplicates": 71, "errors": 0}
        groups = registry.duplicates("c", "topology", limit=1000).items
        assert 4110 - sum(group.submissions - 1 for group in groups) == 3839
        imdb = (GRAPHS / "imdb-binary.ndjson.gz").read_bytes()
        assert load(registry, imdb, "imdb")[1]["new"] == 537
        assert verify(registry, "imdb")[0] == []
    rng = random.Random(0)
    with Registry(database_url) as registry:
        for line in map(json.loads, rng.sample(gzip.decompress(nci1).splitlines(), 20)):
            graph = nx.node_link_graph(line["graph"], multigraph=False)
            shuffled = dict(zip(graph, rng.sample(list(graph), len(graph)), strict=True))
            copy = nx.relabel_nodes(graph, shuffled)
            asked = nx.node_link_data(copy)
            rng.shuffle(asked["nodes"])
            (match,) = look_up(registry, asked)
            assert line["name"] in match.names
            source = registry.source("c", match.id)
            structure = parse_source(json.dumps(asked)).structure
            mapping = dict(keying.map_onto(structure, source, match.key, registry.plan("c")))
            stored = nx.node_link_graph(json.loads(source), multigraph=False)
            assert nx.utils.graphs_equal(nx.relabel_nodes(copy, mapping), stored)


def test_a_lookup_stops_between_two_records_of_one_batch(registry, monkeypatch):
    load(registry, [numbered(1)])
    stop, asked, lookup = threading.Event(), [], registry.lookup

    def stopping(*arguments):
        stop.set()
        asked.append(arguments)
        return lookup(*arguments)

    monkeypatch.setattr(registry, "lookup", stopping)
    with pytest.raises(CancelledError):
        list(bulk.look_up(registry, "c", records([numbered(1)] * 20), Workers(stop=stop)))
    assert len(asked) == 1


def test_a_line_of_scheme_2_holds_a_page_of_its_matches(registry):
    load(registry, map(numbered, range(130)), level="topology")
    file = dataclasses.replace(records([numbered(0)], level="topology"), scheme=2)
    (line,), _ = report(bulk.look_up(registry, "c", file, HERE))
    assert (len(line["matches"]), line["match_count"]) == (100, 130)
