"""Random changes to a collection, checked after each against a plain dictionary."""

import json
import random
from functools import partial

import pytest
from msgspec import UNSET

from canon_core.limits import Limits
from canon_service.operations.keying import key_entry
from canon_service.registry import Conflict, NotFound
from canon_service.registry.indexing import tallies
from canon_service.registry.models import Extent
from canon_service.registry.storage import schema
from canon_service.registry.writing.corrections import Correction
from tests.registry.support import (
    configure,
    dump,
    execute,
    keyed,
    load,
    numbered,
    pages,
    path,
    register,
    smiles,
    verify,
)

pytestmark = pytest.mark.database

# Paths of one length are equal at level topology.
GRAPHS = [path(*labels) for labels in ("ab", "cd", "ef", "abc", "def", "a")]
NAMES = [None, "", "p", "q", "r", "s\0", "é" * 200]


def correct(registry, id, number, graph=None, collection="c", **texts):
    plan = registry.plan(collection)
    correction = Correction(keyed=graph and keyed(graph, plan), **texts)
    return registry.changes.correct(plan, id, number, correction)


def undo(registry, event, collection="c"):
    plan, entry = registry.plan(collection), registry.changes.to_key_again(collection, event)
    return registry.changes.undo(plan, event, entry and key_entry(entry, plan, Limits(), None))


def events(registry, id=None, collection="c"):
    return pages(partial(registry.changes.history, collection, id), limit=3)


def contents(registry, collection="c"):
    """By number, each submission's id, graph and name."""
    return {
        submission.number: (
            match.id,
            GRAPHS.index(json.loads(bytes(submission.graph))),
            submission.name,
        )
        for match in registry.structures(collection).items
        for submission in registry.structure(collection, match.id).submissions
    }


def check_counts(registry, held):
    names = {}
    for _, (id, _, name) in sorted(held.items()):
        names.setdefault(id, []).append(name)
    assert registry.collection("c").count == len(names)
    for match in registry.structures("c", extent=Extent.PAGE).items:
        distinct = [name for name in dict.fromkeys(names[match.id]) if name is not None]
        assert (match.names, match.name_count) == (distinct[:2], len(distinct))
    shapes = {}
    for id, graph, _ in held.values():
        shapes.setdefault(len(GRAPHS[graph]["nodes"]), []).append(id)
    groups = registry.duplicates("c", "topology", extent=Extent.PAGE).items
    assert sorted((g.submissions, g.structure_count) for g in groups) == sorted(
        (len(ids), len(set(ids))) for ids in shapes.values() if len(ids) > 1
    )


def change_at_random(registry, held, chance):
    """Make one change, and return what the collection must then hold, apart from new ids."""
    graph, name = chance.randrange(len(GRAPHS)), chance.choice(NAMES)
    wanted = {number: rest for number, (_, *rest) in held.items()}
    kind = chance.choice(["add", "add", "rename", "move", "remove", "delete"]) if held else "add"
    if kind == "add":
        more = [(graph, name), *((chance.randrange(3), chance.choice(NAMES)) for _ in range(3))]
        load(registry, [{"graph": GRAPHS[graph], "name": name} for graph, name in more])
        return {*map(tuple, wanted.values()), *more}
    number = chance.choice(sorted(held))
    id = held[number][0]
    if kind == "remove":
        registry.changes.remove_submission("c", id, number)
        del wanted[number]
    elif kind == "delete":
        registry.changes.delete_structure("c", id)
        wanted = {number: rest for number, rest in wanted.items() if held[number][0] != id}
    else:
        new = [graph, held[number][2]] if kind == "move" else [held[number][1], name]
        given = {"graph": GRAPHS[graph]} if kind == "move" else {"name": name}
        if new != wanted[number] and new in wanted.values():
            with pytest.raises(Conflict, match="just the same"):
                correct(registry, id, number, **given)
        else:
            assert correct(registry, id, number, **given).number == number
            wanted[number] = new
    return set(map(tuple, wanted.values()))


def test_changes_keep_every_count_right_and_can_be_undone_here_or_in_a_copy(registry, monkeypatch):
    monkeypatch.setattr(tallies, "NAMES_KEPT", 2)
    configure(registry, levels=["topology"], fragment_radius=1)
    chance, held, undone, changes = random.Random(14), {}, 0, []
    for _ in range(45):
        before, count = held, len(events(registry))
        wanted = change_at_random(registry, held, chance)
        held = contents(registry)
        assert sorted((rest[1:] for rest in held.values()), key=str) == sorted(wanted, key=str)
        history = events(registry)
        assert len(history) - count == (held != before)
        if held != before and history[0].undoable:
            changes.append(history[0].action)
            if chance.random() < 0.4:
                assert undo(registry, history[0].event).undoes == history[0].event
                assert contents(registry) == before
                held = before
                undone += 1
        check_counts(registry, held)
    assert undone >= 4 and {*changes} == {"correct", "remove", "delete"}
    assert verify(registry)[0] == []

    registry.changes.delete_structure("c", id := held[min(held)][0])
    load(registry, exported := dump(registry), "copy")
    assert dump(registry, "copy") == exported
    for one in [None, *range(1, id + 3)]:
        assert events(registry, one, "copy") == events(registry, one)
    undo(registry, events(registry)[0].event, "copy")
    assert contents(registry, "copy") == held
    assert verify(registry, "copy")[0] == []


def test_an_import_is_one_event_in_the_history_of_each_structure_it_touched(registry):
    register(registry, numbered(0), "first")
    register(registry, numbered(0), "first")
    register(registry, numbered(-1))
    load(registry, [{"graph": numbered(i // 2), "name": str(i)} for i in range(200)])
    imported, _, registered = events(registry)
    assert (imported.action, imported.structures, imported.submissions) == ("import", 99, 200)
    assert (registered.action, registered.id, registered.name) == ("register", 1, "first")
    registry.changes.delete_structure("c", 101)
    touching = [[event.event for event in events(registry, id)] for id in (1, 2, 100, 101, 102)]
    assert touching == [[3, 1], [2], [3], [4, 3], []]


def test_an_undo_that_later_changes_stand_in_the_way_of_does_nothing(registry):
    for graph, name in (0, "a"), (0, "b"), (1, "c"), (2, "d"):
        register(registry, GRAPHS[graph], name)
    renamed = correct(registry, 1, 1, name="x").event
    renamed_again = correct(registry, 1, 1, name="y").event
    registry.changes.remove_submission("c", 1, 2)
    register(registry, GRAPHS[0], "b")
    registry.changes.delete_structure("c", 2)
    register(registry, GRAPHS[1], "new")
    moved = correct(registry, 3, 4, GRAPHS[3]).event
    register(registry, GRAPHS[2])
    before = dump(registry)
    for event, reason in [
        (1, "only correct, remove and delete"),
        (renamed, "has changed"),
        (renamed_again + 1, "sent again"),
        (renamed_again + 3, "registered as 4"),
        (moved, "registered as 6"),
    ]:
        with pytest.raises(Conflict, match=reason):
            undo(registry, event)
    assert dump(registry) == before
    undo(registry, renamed_again)
    undo(registry, renamed)
    assert registry.structure("c", 1).names == ["a", "b"]
    with pytest.raises(Conflict, match="already"):
        undo(registry, renamed)


def test_an_undo_obeys_the_settings_of_today(registry):
    coloured = {"nodes": [{"id": 0, "colour": "red"}], "edges": []}
    register(registry, coloured)
    registry.changes.delete_structure("c", 1)
    configure(registry, levels=["topology"], node_labels=["colour"])
    assert events(registry)[0].settings["node_labels"] == {"before": ["label"], "after": ["colour"]}
    with pytest.raises(Conflict, match="another key"):
        undo(registry, 2)
    configure(registry, node_labels=["label"])
    undo(registry, 2)
    assert registry.structure("c", 1).keys.keys() == {"exact", "topology"}


def test_a_name_that_was_removed_does_not_come_back_from_the_structures_own(registry):
    register(registry, smiles("CCO typo"), metadata={"a": 1})
    correct(registry, 1, 1, name=None, metadata=None)
    load(registry, dump(registry), "copy")
    for collection in "c", "copy":
        assert registry.structure(collection, 1).names == []
        assert verify(registry, collection)[0] == []


def everything(registry):
    tables = schema.metadata.tables
    return repr([execute(registry, f"SELECT * FROM {table}") for table in tables])


@pytest.mark.parametrize("deleted_first", [False, True])
@pytest.mark.parametrize("what", ["submission", "structure"])
def test_erasing_leaves_nothing_in_the_history(registry, what, deleted_first):
    register(registry, path("other"), "kept")
    register(registry, path("other"), "secret name", {"secret": 1})
    correct(registry, 1, 2, path("secret graph"), name="second secret")
    changes = registry.changes
    erase = partial(changes.delete_structure, "c", 2)
    if what == "submission":
        erase = partial(changes.remove_submission, "c", 2, 2)
        with pytest.raises(NotFound, match="moved to structure 2"):
            changes.remove_submission("c", 1, 2, erase=True)
    if deleted_first:
        erase()
    erase(erase=True)
    assert "secret" not in everything(registry) + dump(registry).decode()
    assert registry.structure("c", 1).names == ["kept"]
    latest, *erased, first = events(registry)
    assert (latest.action, first.name, first.erased) == ("erase", "kept", UNSET)
    assert all(event.erased and not event.undoable for event in erased)
    with pytest.raises(Conflict, match="erased"):
        undo(registry, 3)
    assert verify(registry)[0] == []


def test_a_deleted_collection_leaves_no_history(registry):
    configure(registry, levels=["topology"])
    load(registry, [{"graph": graph, "name": name} for graph in GRAPHS for name in "ab"])
    correct(registry, 1, 1, name="c")
    registry.delete_collection("c")
    for table in schema.metadata.tables.keys() - {"collections"}:
        assert execute(registry, f"SELECT count(*) FROM {table}") == [(0,)]


def test_a_history_that_outweighs_its_records_is_exported_and_a_broken_restore_resumes(registry):
    metadata = {"padding": "x" * 400_000}
    for number in range(5):
        register(registry, numbered(number), None, metadata)
    for id in range(2, 6):
        registry.changes.delete_structure("c", id)
    first, *rest = (exported := dump(registry)).splitlines(keepends=True)
    assert rest and all(json.loads(line).keys() == {"history"} for line in rest)
    load(registry, first, "copy")
    assert load(registry, exported, "copy")[1]["records"] == 1
    assert dump(registry, "copy") == exported


@pytest.mark.parametrize("table", ["structure_tallies", "level_tallies"])
def test_verify_reports_a_wrong_tally(registry, table):
    configure(registry, levels=["topology"])
    load(registry, [{"graph": GRAPHS[0], "name": name} for name in "ab"])
    damage = f"UPDATE {table} SET submission_count = 3"
    execute(registry, damage)
    assert "tall" in verify(registry)[0][0]["problem"]
