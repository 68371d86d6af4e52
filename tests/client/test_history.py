"""Corrections, the history and paged answers through the client."""

import pytest

from canon_client import Client, Conflict
from tests.registry.support import numbered


def test_a_submission_is_corrected_and_a_deletion_undone(collection):
    id = collection.register(numbered(1), "typo", {"lot": 1}).id
    (submission,) = collection.structure(id).submissions
    assert collection.correct(id, submission.number, name="one").id == id
    moved = collection.correct(id, submission.number, metadata=None, structure=numbered(2))
    assert moved.key == collection.lookup(numbered(2)).key
    collection.delete_submission(moved.id, moved.number)
    removal, move = collection.history(moved.id)
    assert (move.before.metadata, move.after.metadata) == ({"lot": 1}, None)
    with pytest.raises(Conflict):
        collection.undo(move.event)
    assert [collection.undo(event.event).id for event in (removal, move)] == [moved.id, id]
    assert collection.structure(id).names == ["one"]
    collection.delete_structure(id, erase=True)
    assert not any(event.undoable for event in collection.history())


def test_a_client_of_scheme_2_follows_pages_and_is_told_what_is_related(url, collection):
    with Client(url, scheme=2) as client:
        paged = client.collection(collection.name)
        paged.configure(levels=["topology"])
        paged.import_records([(str(i), numbered(i // 110 * i)) for i in range(220)])
        stored = paged.structure(1)
        assert (len(stored.submissions), len(stored.names), stored.name_count) == (110, 100, 110)
        (group,) = paged.duplicates(level="topology")
        assert [match.id for match in group.structures] == list(range(1, 112))
        assert paged.lookup_key(group.key, level="topology").matches == group.structures
        assert [(r.level, r.count) for r in paged.lookup(numbered(-1)).related] == [
            ("topology", 111)
        ]
