"""Correcting, undoing, access keys and backups from the command line."""

from pathlib import Path

import pytest

from tests.cli.running import canon


@pytest.mark.database
def test_a_mistake_is_corrected_shown_in_the_history_and_undone(collection):
    canon(f"import {collection} compounds.smi")
    assert "number     2" in canon(f"structures show {collection} 1").out
    correct = f"submissions correct {collection} 1 2"
    assert canon(f"{correct} --name spirit --metadata '{{\"lot\": 1}}'").rows[0][0] == "corrected"
    assert canon(f"{correct} --graph smiles:CO").rows[0][:2] == ["moved", "id 3"]
    canon(f"submissions delete {collection} 1 1")
    canon(f"structures delete {collection} 2 --erase")
    assert [row[3:] for row in canon(f"history {collection}").rows] == [
        ["erase", "id 2"],
        ["remove", "id 1, submission 1, ethanol"],
        ["correct", "id 1 -> 3, submission 2, new graph"],
        ["correct", 'id 1, submission 2, name alcohol -> spirit, metadata null -> {"lot":1}'],
        ["import", "2 structures, 3 submissions"],
    ]
    assert "has changed or gone" in canon(f"undo {collection} 2", 2).err
    for event in 4, 3, 2:
        assert canon(f"undo {collection} {event}").rows[0][1] == "id 1"
    assert [row[2] for row in canon(f"structures list {collection}").rows] == ["ethanol, alcohol"]
    assert [e["action"] for e in canon(f"history {collection} --id 3 --json").values] == [
        "undo",
        "correct",
    ]
    assert "at least one" in canon(correct, 2).err


def test_scheme_2_names_what_is_related_and_follows_pages(collection):
    canon(f"collections create {collection} --levels topology --scheme 2")
    Path("many.ndjson").write_text(
        "".join(
            f'{{"graph": {{"edges": [[0, 1, {i // 110 * i}]]}}, "name": "n{i}"}}\n'
            for i in range(220)
        )
    )
    canon(f"import {collection} many.ndjson")
    on = f"{collection} --scheme 2"
    assert len(canon(f"structures show {on} 1 --json").values[0]["submissions"]) == 110
    (key, _), first, *others = canon(f"duplicates {on} --level topology").rows
    assert first[1].endswith("n99 and 10 more") and len(others) == 110
    assert len(canon(f"lookup {on} --key {key} --level topology").rows) == 111
    _, first, *_, last = canon(f"register {on} graph6:A_").rows
    assert (first[:2], last) == (["same skeleton as", "id 1"], ["same skeleton as", "11 more"])


def test_a_key_in_a_new_database_comes_with_a_warning():
    made = canon("keys create robot --scope register --collections b,a")
    assert f"new, empty database at {Path.cwd() / 'canon.db'}" in made.err
    assert "new, empty" not in canon("keys create").err
    assert [(k["scope"], k["collections"]) for k in canon("keys list --json").values] == [
        ("register", ["a", "b"]),
        ("write", None),
    ]
    assert "a,b" in canon("keys list").out
    assert "at least one" in canon("keys create --collections ''", 2).err


@pytest.mark.database
def test_a_backup_opens_as_it_is_and_restores(database_url):
    assert "no database" in canon("backup copy.db", 2).err
    canon("import c compounds.smi --database-url sqlite:///old.db")
    canon("backup first.db --database-url sqlite:///old.db")
    canon(f"restore first.db --database-url {database_url}")
    canon(f"backup copy.db --database-url {database_url}")
    exports = [
        canon(f"export c --database-url sqlite:///{name}.db").out for name in ("old", "copy")
    ]
    assert exports[0] == exports[1] != ""
