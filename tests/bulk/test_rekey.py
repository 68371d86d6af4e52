"""Rekeying. Paths whose labels come from two attributes merge and split by construction."""

import json
import random

import pytest

from canon_core import InvalidInput, Limits
from canon_service.operations.collections import rekey as rekeying
from canon_service.operations.requests import RekeyRequest
from canon_service.registry import Conflict, NotFound, Registry
from tests import released
from tests.registry.support import HERE, configure, dump, load, register, report, smiles, verify

pytestmark = pytest.mark.database


def vertex(old, new):
    """The collection `c` sees only `old`, and one rekeyed by `BY_NEW` only `new`."""
    return {"nodes": [{"id": 0, "label": old, "new": new}]}


BY_NEW = {"node_labels": ("new",)}


def batches(registry, name="d", source="c", scheme=2, **fields):
    asked = RekeyRequest(source=source, **fields)
    return rekeying.rekey(registry, name, asked, scheme, HERE, Limits())


def rekey(registry, name="d", **fields):
    return report(batches(registry, name, **fields))


def kept(registry, name):
    lines = [line for line in map(json.loads, dump(registry, name).splitlines()) if "graph" in line]
    return {line["name"]: (line["metadata"], line["created_at"], line["graph"]) for line in lines}


def ids_by_name(registry, name):
    return {n: item.id for item in registry.structures(name, limit=1000).items for n in item.names}


def test_ids_survive_merges_and_splits_as_documented(registry):
    for old, new in ["ax", "bx", "cy", "az", "aw", "dw", "ax"]:
        register(registry, vertex(old, new), old + new)
    lines, summary = rekey(registry, **BY_NEW)
    assert ids_by_name(registry, "d") == {"ax": 1, "bx": 1, "cy": 3, "dw": 4, "aw": 4, "az": 5}
    assert [(line["old_id"], line["id"], line.get("change")) for line in lines] == [
        (1, 1, None),
        (2, 1, "merged"),
        (3, 3, None),
        (4, 4, None),
        (1, 5, "split"),
        (1, 4, "split"),
    ]
    assert summary == {"structures": 4, "merged": 2, "split": 1, "errors": 0}
    assert register(registry, vertex("e", "v"), collection="d").id == 6


@pytest.mark.parametrize("batches_before_the_break", [1, 5])
def test_a_dry_run_a_whole_run_and_a_resumed_run_agree(
    registry, batches_before_the_break, monkeypatch
):
    draw = random.Random(batches_before_the_break).randrange
    graphs = [vertex(draw(90), draw(120)) for _ in range(150)]
    load(
        registry,
        [{"graph": g, "name": f"n{i}", "metadata": {"i": i}} for i, g in enumerate(graphs)],
    )
    before = dump(registry)
    monkeypatch.setattr(rekeying, "BATCH_ITEMS", 7)

    dry = rekey(registry, dry_run=True, **BY_NEW)
    assert [collection.name for collection in registry.collections()] == ["c"]
    assert rekey(registry, "whole", **BY_NEW) == dry
    broken = batches(registry, **BY_NEW)
    for _ in range(batches_before_the_break):
        next(broken)
    broken.close()
    assert rekey(registry, dry_run=True) == rekey(registry) == dry

    assert dump(registry) == before
    assert kept(registry, "d") == kept(registry, "c")
    ids = ids_by_name(registry, "d")
    assert ids == ids_by_name(registry, "whole")
    classes = {(graph["nodes"][0]["new"], ids[f"n{i}"]) for i, graph in enumerate(graphs)}
    assert len(classes) == len(dict(classes)) == len(set(ids.values()))
    assert verify(registry, "d")[1]["problems"] == 0


def test_a_resumed_run_does_not_key_again_what_it_has_copied(registry, monkeypatch):
    load(registry, [vertex(n, n) for n in range(5)])
    first = rekey(registry)
    monkeypatch.setattr(rekeying, "key_anew", None)
    assert rekey(registry) == first


def test_what_cannot_be_keyed_is_named_and_the_rest_is_copied(registry):
    register(registry, {"nodes": [{"id": 0, "new": "x" * 50}]}, "long")
    register(registry, vertex("a", "b"), "short")
    asked = RekeyRequest(source="c", **BY_NEW)
    (failed, copied), summary = report(
        rekeying.rekey(registry, "d", asked, 2, HERE, Limits(label_length=20))
    )
    assert (failed["old_id"], failed["name"], failed["error"]["code"]) == (1, "long", "too_large")
    assert (copied["id"], summary["errors"]) == (2, 1)
    assert rekey(registry)[1]["errors"] == 0
    assert ids_by_name(registry, "d") == {"long": 1, "short": 2}


def test_the_destination_must_be_able_to_keep_the_ids(registry):
    register(registry, smiles("CCO"))
    register(registry, smiles("CCN"), collection="used")
    for name, source, error in [
        ("c", "c", InvalidInput),
        ("d", "x", NotFound),
        ("used", "c", Conflict),
    ]:
        with pytest.raises(error):
            rekey(registry, name, source=source)
    rekey(registry)
    with pytest.raises(Conflict, match="other settings"):
        rekey(registry, chiral_flag="relative")
    registry.delete_collection("d")
    assert rekey(registry, chiral_flag="relative")[0][0]["id"] == 1


def test_settings_come_from_the_old_collection_the_new_one_and_the_request(registry):
    configure(registry, levels=["topology"], fragment_radius=1, **BY_NEW)
    configure(registry, "d", scheme=2, fragment_radius=2)
    rekey(registry, salts=("CCN",))
    made = registry.collection("d")
    assert (made.levels, made.node_labels) == (("exact", "topology"), ("new",))
    assert (made.fragment_radius, made.salts) == (2, ("CCN",))


def test_a_released_database_moves_to_scheme_2(database_url):
    released.install(database_url)
    with Registry(database_url) as registry:
        _, summary = rekey(registry, source="compounds")
        assert kept(registry, "d") == kept(registry, "compounds")
        ids = ids_by_name(registry, "d")
        assert (ids["cisplatin"], ids["transplatin"]) == (5, 10)
        assert {id for name, id in ids.items() if name.startswith("imidazolium")} == {3}
        assert summary == {"structures": 7, "merged": 1, "split": 1, "errors": 0}


def test_it_cures_what_the_release_misread(database_url):
    released.install(database_url)
    with Registry(database_url) as registry:
        assert verify(registry, "motifs")[1]["problems"] == 2
        rekey(registry, source="motifs", scheme=1)
        assert verify(registry, "d")[1]["problems"] == 0
        expected = {"feed-forward.edges": 1, "chain.edges": 2, "feedback.edges": 3}
        assert ids_by_name(registry, "d") == expected
