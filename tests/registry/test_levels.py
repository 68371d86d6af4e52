from functools import partial

import pytest
import rdkit
from packaging.version import Version

from canon_core import BudgetExceeded
from canon_service.operations import keying
from canon_service.operations.collections import maintenance
from canon_service.operations.requests import CollectionSettings
from canon_service.registry import Conflict, Registry
from tests.registry.support import (
    HERE,
    configure,
    execute,
    key_to_find,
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

L_ALANINE, D_ALANINE = smiles("C[C@H](N)C(=O)O"), smiles("C[C@@H](N)C(=O)O")


def ids(matches):
    return [match.id for match in matches]


def test_a_level_added_later_indexes_what_is_there(registry):
    load(registry, [path("a", "b"), path("a", "b", "c"), path("x", "x")])
    with pytest.raises(Conflict, match="does not index level topology"):
        look_up(registry, path(1, 2), "topology")
    assert configure(registry, levels=["topology", "cipher"]).pending == ()
    register(registry, path("p", "q"))
    assert ids(look_up(registry, path(1, 1), "topology")) == [1, 3, 4]
    assert ids(look_up(registry, path(1, 2), "cipher")) == [1, 4]
    assert set(registry.structure("c", 1).keys) == {"exact", "topology", "cipher"}

    assert configure(registry, levels=["cipher"]).levels == ("exact", "cipher")
    assert execute(registry, "SELECT DISTINCT level FROM level_keys") == [("cipher",)]


def test_a_level_that_a_kind_lacks_is_exact_for_it(registry):
    configure(registry, levels=["no_stereo", "cipher"])
    _, summary = load(registry, [L_ALANINE, D_ALANINE, path("a", "b"), path("x", "y")])
    assert summary["new"] == 4
    assert ids(look_up(registry, L_ALANINE, "no_stereo")) == [1, 2]
    assert ids(look_up(registry, L_ALANINE, "cipher")) == [1]
    assert ids(look_up(registry, path("b", "a"), "no_stereo")) == [3]
    query = key_to_find(path("a", "b"), registry.plan("c"), "no_stereo")
    assert any("compared at level exact" in warning for warning in query.warnings)


def test_registering_at_a_level_answers_at_it_and_stores_exactly(registry):
    first = register(registry, path("a", "b"), level="topology")
    second = register(registry, path("x", "y"), level="topology")
    assert (first.duplicate, second.duplicate, second.key) == (False, True, first.key)
    assert (first.id, second.id, registry.collection("c").count) == (1, 2, 2)


def test_writers_beside_a_backfill_are_indexed_too(registry, database_url):
    load(registry, map(numbered, range(100)))
    written = []
    with Registry(database_url) as other:

        def meanwhile(_):
            with pytest.raises(Conflict, match="not finished"):
                look_up(other, numbered(0), "topology")
            if not written:
                other.changes.delete_structure(
                    "c", 100
                )  # read for the backfill, but not yet indexed
            written.append(register(other, numbered(1000 + len(written))).id)

        configure(registry, levels=["topology"], progress=meanwhile)
    assert ids(look_up(registry, numbered(0), "topology")) == [*range(1, 100), *written]
    assert execute(registry, "SELECT count(*) FROM level_keys") == [(99 + len(written),)]


def test_a_level_stays_pending_until_every_structure_has_it(registry, monkeypatch):
    load(registry, map(numbered, range(3)))

    def too_slow_for_one(entry, **options):
        if entry.id == 2:
            raise BudgetExceeded("no answer")
        return keying.key_entry(entry, **options)

    with monkeypatch.context() as patch:
        patch.setattr(maintenance, "key_entry", too_slow_for_one)
        with pytest.raises(BudgetExceeded, match="structure 2"):
            configure(registry, levels=["topology"])
    assert registry.collection("c").pending == ("topology",)
    with pytest.raises(Conflict):
        registry.duplicates("c", "topology")
    done = []
    collection, created = maintenance.configure(
        registry, "c", HERE, CollectionSettings(), progress=done.append
    )
    assert (collection.pending, created, sum(done)) == ((), False, 1)
    assert ids(look_up(registry, numbered(7), "topology")) == [1, 2, 3]


def test_duplicate_groups_are_the_keys_with_several_submissions(registry):
    configure(registry, levels=["topology"])
    graphs = [path(1, 2), path(2, 1), path(3, 4), path(1, 2, 3), path(3, 2, 1), path(5)]
    load(registry, [{"graph": graph, "name": str(i)} for i, graph in enumerate(graphs)])
    groups = partial(pages, partial(registry.duplicates, "c"), limit=1)
    assert [(g.submissions, [m.names for m in g.structures]) for g in groups()] == [
        (2, [["0", "1"]]),
        (2, [["3", "4"]]),
    ]
    shapes = sorted((ids(g.structures), g.submissions) for g in groups(level="topology"))
    assert shapes == [([1, 2], 3), ([3], 2)]


def test_a_collection_records_what_made_its_keys(registry):
    collection = configure(registry)
    assert collection.schemes == {"graph": "g1", "molecule": "m1"}
    assert Version(collection.rdkit_version) == Version(rdkit.__version__)


def test_another_rdkit_is_a_warning_where_there_are_molecules(registry):
    register(registry, numbered(1), collection="graphs")
    register(registry, smiles("CCO"), collection="molecules")
    assert registry.collection("molecules").warnings == []
    execute(registry, "UPDATE collections SET rdkit_version = '2001.01.1'")
    graphs, molecules = registry.collections()
    assert graphs.warnings == []
    assert "2001.01.1" in molecules.warnings[0]


def test_a_level_left_out_of_new_settings_is_named(registry):
    assert configure(registry, levels=["topology", "cipher"]).warnings == []
    assert configure(registry, fragment_radius=1).warnings == []
    (warning,) = configure(registry, levels=["cipher"]).warnings
    assert warning.endswith(": topology")


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        ("UPDATE structures SET key = :junk WHERE id = 2", "exact key is stored as g1:0101"),
        ("UPDATE level_keys SET key = :junk WHERE structure_id = 2", "topology key is stored as"),
        ("DELETE FROM level_keys WHERE structure_id = 2", "stored as nothing"),
        ("DELETE FROM features WHERE structure_id = 2", "fragments"),
        ("UPDATE submissions SET name = '\"x\"' WHERE structure_id = 2", "has changed"),
        ("UPDATE submissions SET source = '{' WHERE structure_id = 2", "could not be keyed"),
        ("DELETE FROM submissions WHERE structure_id = 2", "no submission"),
        ("DELETE FROM structures WHERE id = 2", "counts 3 structures, but holds 2"),
    ],
)
def test_verify_reports_damage(registry, damage, problem):
    configure(registry, levels=["topology"], fragment_radius=1)
    load(registry, map(numbered, range(3)))
    assert verify(registry) == ([], {"structures": 3, "submissions": 3, "problems": 0})
    execute(registry, damage, junk=b"\x01" * 33)
    (line,), summary = verify(registry)
    assert problem in line["problem"]
    assert line["id"] in (2, None)
    assert summary["problems"] == 1


def test_a_new_level_is_built_though_a_request_caches_the_plan_from_before(registry, monkeypatch):
    register(registry, numbered(1))
    outdated, change = registry.plan("c"), registry.configure

    def overtaken(name, *arguments):
        created = change(name, *arguments)
        registry._plans[name] = outdated
        return created

    monkeypatch.setattr(registry, "configure", overtaken)
    assert configure(registry, levels=["topology"]).pending == ()
