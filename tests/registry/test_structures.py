import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from hashlib import sha256

import pytest

from canon_core import Graph, InvalidInput, TooLarge, canonize
from canon_core.limits import Limits
from canon_service.registry import Conflict, NotFound, Registry, SettingsChanged
from canon_service.stored import Plan, pack_key
from tests.registry import support
from tests.registry.support import (
    commit,
    configure,
    execute,
    load,
    look_up,
    numbered,
    pages,
    path,
    register,
    smiles,
    verify,
)

pytestmark = pytest.mark.database

INCOMPRESSIBLE = "".join(sha256(bytes([i])).hexdigest() for i in range(256))
AWKWARD = ["", "a\0b", "'; DROP TABLE x; --", "%s :a ?", "é\U0001f600\n", "e\u0301", INCOMPRESSIBLE]


def test_a_renumbered_copy_is_a_duplicate_and_is_kept_beside_the_first(registry):
    first = register(registry, path("a", "b", "c"), "one", {"lab": 1})
    second = register(registry, path("c", "b", "a"), "two")
    assert (first.duplicate, second.duplicate, second.id) == (False, True, first.id)
    assert first.key == canonize(Graph([(0, 1), (1, 2)], dict(enumerate("abc")))).key
    stored = registry.structure("c", first.id)
    assert [
        (json.loads(bytes(s.graph)), s.name, json.loads(bytes(s.metadata)))
        for s in stored.submissions
    ] == [(path("a", "b", "c"), "one", {"lab": 1}), (path("c", "b", "a"), "two", None)]
    assert stored.names == ["one", "two"]
    assert registry.collection("c").count == 1
    assert look_up(registry, path("b", "a", "c")) == []


def test_an_exact_repeat_adds_nothing_however_it_is_spaced(registry):
    id = register(registry, numbered(1), "x", {"a": 1, "b": 2}).id
    plan = registry.plan("c")
    spaced = json.dumps(numbered(1), indent=2)
    assert commit(registry, plan, support.keyed(spaced, plan, "x", b'{"b":2,"a":1}'))
    load(registry, [{"name": "x", "metadata": {"a": 1, "b": 2}, "graph": numbered(1)}])
    assert len(registry.structure("c", id).submissions) == 1
    register(registry, numbered(1), "x", {"a": 1, "b": 3})
    assert len(registry.structure("c", id).submissions) == 2
    assert look_up(registry, numbered(1))[0].names == ["x"]


def test_names_and_metadata_hold_any_text_and_exact_integers(registry):
    names = [*AWKWARD, INCOMPRESSIBLE + "x"]
    for number, name in enumerate(names):
        register(registry, numbered(number), name, {name: [name, 10**40 + 1]})
    for name in names:
        (match,) = registry.structures("c", name=name).items
        (submission,) = registry.structure("c", match.id).submissions
        assert (match.names, submission.name) == ([name], name)
        assert json.loads(bytes(submission.metadata)) == {name: [name, 10**40 + 1]}
    assert verify(registry)[0] == []


def test_a_name_is_no_longer_than_a_label_may_be(registry):
    longest = "n" * Limits().label_length
    register(registry, numbered(1), longest)
    with pytest.raises(TooLarge, match="name"):
        register(registry, numbered(1), longest + "n")


def test_what_is_no_unicode_is_refused(registry):
    with pytest.raises(InvalidInput):
        register(registry, numbered(1), "\udcff")
    register(registry, numbered(1))
    with pytest.raises(InvalidInput):
        registry.structures("c", name="\udcff")


def test_a_graph_and_a_molecule_with_one_trace_stay_apart(registry):
    plan = registry.plan("c", create=True)
    keyed = support.keyed(numbered(1), plan)
    graph = commit(registry, plan, keyed)
    keyed.keys = (pack_key(graph.key.replace("g1:", "m1:")),)
    molecule = commit(registry, plan, keyed)
    assert not molecule.duplicate
    plan = registry.plan("c")
    assert [m.id for m in registry.lookup(plan, graph.key).items] == [graph.id]
    assert [m.id for m in registry.lookup(plan, molecule.key).items] == [molecule.id]


def test_a_structure_brings_its_own_name(registry):
    register(registry, smiles("CCO ethanol"))
    assert look_up(registry, smiles("OCC"))[0].names == ["ethanol"]


def test_ids_are_never_reused(registry):
    ids = [register(registry, numbered(1)).id]
    registry.changes.delete_structure("c", ids[0])
    assert look_up(registry, numbered(1)) == []
    ids.append(register(registry, numbered(1)).id)
    registry.delete_collection("c")
    ids.append(register(registry, numbered(2)).id)
    assert ids == [1, 2, 3]
    assert registry.collection("c").count == 1


def test_deleting_leaves_no_rows_and_spares_other_collections(registry, monkeypatch):
    monkeypatch.setattr("canon_service.registry.writing.erasure._PURGED_AT_ONCE", 2)
    for name in ("c", "other"):
        configure(registry, name, levels=["topology"], fragment_radius=0)
        load(registry, map(numbered, range(5)), name)
    registry.delete_collection("c")
    registry.changes.delete_structure("other", 3)
    tables = ("structures", "submissions", "level_keys", "features")
    assert [execute(registry, f"SELECT count(*) FROM {t}")[0][0] for t in tables] == [4, 4, 4, 4]
    assert [(c.name, c.count) for c in registry.collections()] == [("other", 4)]


def test_pages_give_each_structure_once_while_others_come_and_go(registry):
    load(registry, [{"graph": numbered(i), "name": f"n{i % 2}"} for i in range(9)])
    first = registry.structures("c", limit=3)
    registry.changes.delete_structure("c", 3)
    register(registry, numbered(99))
    rest = registry.structures("c", cursor=first.next_cursor, limit=7)
    assert [m.id for m in first.items + rest.items] == list(range(1, 11))
    assert rest.next_cursor is None
    listing = partial(registry.structures, "c")
    assert [m.id for m in pages(listing, name="n1", limit=3)] == [2, 4, 6, 8]
    key = first.items[1].key
    assert [m.id for m in pages(listing, key=key)] == [2]
    assert [len(pages(listing, key=key, name=name)) for name in ("n0", "n1")] == [0, 1]


def test_bad_requests_get_typed_errors(registry):
    register(registry, numbered(1))
    for call in (
        partial(registry.collection, "none"),
        partial(registry.plan, "none"),
        partial(registry.delete_collection, "none"),
        *(partial(registry.structure, "c", id) for id in (0, -1, 2, 2**64)),
        partial(registry.changes.delete_structure, "c", 2**64),
        partial(registry.source, "c", 2),
    ):
        with pytest.raises(NotFound):
            call()
    for call in (
        *(partial(registry.plan, name, True) for name in ("", "a/b", "a\0", "a\n", "x" * 129)),
        partial(registry.plan, "c", level="fragments"),
        partial(registry.structures, "c", cursor="9" * 30),
        partial(registry.structures, "c", limit=0),
        partial(registry.structures, "c", key="g1:abc"),
        partial(configure, registry, levels=["nonsense"]),
        partial(configure, registry, fragment_radius=-1),
    ):
        with pytest.raises(InvalidInput):
            call()


def test_a_failed_registration_makes_no_collection(registry):
    with pytest.raises(InvalidInput):
        register(registry, {"nodes": [], "edges": [[0, 1]]})
    assert registry.collections() == []


def test_a_collection_keeps_the_label_options_of_its_first_registration(registry):
    red, blue = ({"nodes": [{"id": 0, "colour": c}], "edges": []} for c in ("red", "blue"))
    register(registry, red, node_labels=["colour"])
    assert not register(registry, blue).duplicate
    with pytest.raises(Conflict, match="colour"):
        register(registry, red, node_labels=["label"])
    with pytest.raises(Conflict, match="while it holds"):
        configure(registry, node_labels=["label"])


def test_a_plan_that_another_process_outdates_is_never_used(registry, database_url):
    configure(registry)
    stale = registry.plan("c")
    keyed = support.keyed(numbered(1), stale)
    with Registry(database_url) as other:
        configure(other, node_labels=["colour"])
        with pytest.raises(SettingsChanged):
            commit(registry, stale, keyed)
        with pytest.raises(SettingsChanged):
            commit(registry, Plan("c"), keyed)
        fresh = registry.plan("c")
        assert fresh.node_labels == ("colour",)
        other.delete_collection("c")
    with pytest.raises(SettingsChanged):
        registry.lookup(fresh, keyed.key)
    with pytest.raises(NotFound):
        registry.plan("c")


def test_imports_in_opposite_orders_neither_deadlock_nor_double(registry, database_url):
    def run(step):
        with Registry(database_url) as own:
            return load(own, [numbered(i) for i in range(300)[::step]])

    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(run, [1, -1, 1, -1]))
    assert sum(summary["new"] for _, summary in results) == 300
    assert len({(line["key"], line["id"]) for lines, _ in results for line in lines}) == 300
    assert verify(registry)[1] == {"structures": 300, "submissions": 300, "problems": 0}
