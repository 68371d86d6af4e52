"""A question about a few structures reads a few rows, whatever the planner last saw."""

import os
from contextlib import contextmanager
from functools import partial
from hashlib import shake_128

import pytest
from sqlalchemy import event

from canon_core.chem.inchi import Inchi
from canon_core.substructure import SearchForm
from canon_service.registry import Registry
from canon_service.registry.models import Extent
from canon_service.registry.search.conditions import Conditions
from canon_service.registry.storage import schema
from canon_service.stored import SEARCHES, Keyed, unpack_key
from tests.api.processes import eventually
from tests.registry.support import configure, execute

pytestmark = pytest.mark.database

SIZE = 4000
# Nothing gathers statistics on SQLite: the migrations write them.
STATISTICS = ["absent", "stale", "fresh"] if "CANON_TEST_POSTGRES_URL" in os.environ else ["absent"]
EVERY_INDEX = {"levels": ["topology"], "fragment_radius": 1, "indexes": SEARCHES}


def noise(seed, length):
    return shake_128(str(seed).encode()).digest(length)


def key(*seed):
    return b"\x01" + noise(seed, 32)


def made_up(i):
    keys = key(i), key("shape", i // 2)
    fragments = {key("part", i // 3): 1, key("everywhere"): 1}
    metadata = f'{{"lot": {i // 4}, "site": 1}}'
    keyed = Keyed(keys, fragments, "{}", f"name {i}", metadata, b"same")
    keyed.search_form, keyed.inchi = SearchForm(screen(i), b"m"), Inchi("", inchikey(i))
    return keyed


def screen(i):
    return noise(i, 256)


def inchikey(i):
    return "".join("ABCDEFGH"[byte % 8] for byte in noise(i, 14))


@pytest.fixture(params=STATISTICS)
def fill(request, registry):
    """Makes a collection, and leaves the planner's statistics in each state that they can have."""
    if not registry.embedded:
        for table in schema.metadata.tables:
            execute(registry, f"ALTER TABLE {table} SET (autovacuum_enabled = false)")

    def analyse():
        with registry._database.engine.connect() as connection:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            connection.exec_driver_sql(f"VACUUM ANALYZE {', '.join(schema.metadata.tables)}")

    def fill(name, batch, **settings):
        configure(registry, name, **settings)
        registry.store(registry.plan(name), batch)
        if request.param == "fresh":
            analyse()

    if request.param == "stale":
        fill("old", [made_up(i) for i in range(20)], **EVERY_INDEX)
        analyse()
    return fill


@contextmanager
def metered(watcher, database_url, readings):
    """A registry whose work is appended to `readings`, as a number of rows."""
    if watcher.embedded:
        steps = []
        with Registry(database_url) as registry:
            registry.close()  # so that every connection is new, and counts

            @event.listens_for(registry._database.engine, "connect")
            def count_steps(connection, _):
                connection.set_progress_handler(partial(steps.append, 1), 1)

            yield registry
        readings.append(len(steps) // 3)  # a scan takes three steps or more for each row
        return

    def rows_read():
        watcher.close()  # a backend reports its counts as it ends
        others = "SELECT count(*) - 1 FROM pg_stat_activity WHERE datname = current_database()"
        eventually(lambda: execute(watcher, others) == [(0,)])
        by_index = "SELECT sum(idx_tup_read) FROM pg_stat_user_indexes"
        by_scan = "SELECT sum(seq_tup_read) FROM pg_stat_user_tables"
        return execute(watcher, f"SELECT ({by_index}) + ({by_scan})")[0][0]

    before = rows_read()
    with Registry(database_url) as registry:
        yield registry
    readings.append(rows_read() - before)


def test_no_question_scans_a_collection(registry, database_url, fill):
    fill("c", [made_up(i) for i in range(SIZE)], **EVERY_INDEX)
    readings, late = [], SIZE - 100
    registry.search.similar(registry.plan("c"), [])  # a first search loads its index
    registry.search.candidates(registry.plan("c"), Conditions(), screen(0), 0, 1)
    with metered(registry, database_url, readings) as r:
        r.search._copies = registry.search._copies
        plan, part = r.plan("c"), unpack_key(key("part", late // 3))
        assert len(r.lookup(plan, unpack_key(key(late))).items) == 1
        assert len(r.lookup(plan, unpack_key(key("shape", late // 2)), "topology").items) == 2
        assert len(r.structures("c", str(late), 5).items) == 5
        assert len(r.structures("c", name=f"name {late}").items) == 1
        assert len(r.duplicates("c", "topology", limit=3).items) == 3
        assert len(r.search.containing(plan, part).items) == 3
        alike = r.search.similar(plan, [part, unpack_key(key("everywhere"))], k=3)
        assert [match.similarity for match in alike] == [1, 1, 1]
        conditions = {"text": f"{late}", "metadata": {"lot": late // 4}, "inchikey": inchikey(late)}
        for wanted in (
            *(Conditions(**{n: v}) for n, v in conditions.items()),
            Conditions(**conditions),
        ):
            assert r.search.meeting(plan, wanted, 0, 1) == [late + 1]
            assert r.search.candidates(plan, wanted, screen(late), 0, 5).ids == [late + 1]
        assert r.search.meeting(plan, Conditions(metadata={"site": 1}), 7, 2) == [8, 9]
        assert r.structure("c", late).names == [f"name {late - 1}"]
        assert r.store(plan, [made_up(late), made_up(SIZE)], "topology").duplicates == [True, False]
        r.changes.delete_structure("c", late)
        with r.snapshot("c") as snapshot:
            assert not snapshot.holds("m1")
            assert len(snapshot.first_entries([1, late + 1])) == 2
    assert 0 < readings[0] < SIZE


def test_a_page_reads_no_more_of_a_collection_ten_times_the_size(registry, database_url, fill):
    shape, readings = key("shape"), []
    for name, size in ("few", 400), ("many", 4000):
        batch = [
            Keyed((key(id), shape), {}, "{}", f"name {i % 2 * i}", None, key(i))
            for i in range(size)
            for id in ("crowded", i)
        ]
        fill(name, batch, levels=["topology"])
    for name in "few", "many":
        with metered(registry, database_url, readings) as r:
            plan, page = r.plan(name), {"limit": 10, "extent": Extent.PAGE}
            assert r.lookup(plan, unpack_key(key("crowded")), **page).items[0].name_count > 200
            assert r.lookup(plan, unpack_key(shape), "topology", **page).count > 400
            assert r.related(plan, key(399), {"topology": shape}, 10)[0].count >= 400
            assert r.structure(name, 1, **page).submission_count >= 400
            assert len(r.structures(name, name="name 0", **page).items) == 10
            for level in "exact", "topology":
                assert len(r.duplicates(name, level, **page).items) == 1
            again = Keyed((key("crowded"), shape), {}, "{}", "name 0", None, b"another")
            assert r.register(plan, [again], "exact", [None])[0].duplicate
            assert len(r.changes.history(name, 1).items) == 2
            with r.snapshot(name) as snapshot:
                assert [entry.number for entry in snapshot.first_entries([3, 1])] == [1, 4]
    few, many = readings
    assert 0 < many < 1.2 * float(few)


def test_long_names_that_start_alike_are_told_apart_without_a_scan(registry, database_url, fill):
    def named(i, name):
        return Keyed((key(i),), {}, "{}", f"{name:0200}", None, key(name)[:16])

    fill("c", [named(i, i) for i in range(SIZE)])
    readings = []
    with metered(registry, database_url, readings) as r:
        batch = [named(SIZE, SIZE - 1), named(SIZE + 1, SIZE), named(0, SIZE + 1)]
        assert r.store(r.plan("c"), batch).namesakes == {0: SIZE}
        assert r.structure("c", 1).names == [f"{0:0200}", f"{SIZE + 1:0200}"]
    assert readings[0] < SIZE
