"""Corrections and undoing under races, crashes, locks and outages."""

import asyncio
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import httpx
import pytest

from canon_core import TooLarge
from canon_service.api import keys
from canon_service.api.registry_threads import RegistryThreads
from canon_service.registry import Registry, Unavailable
from tests.api.processes import eventually
from tests.api.server import running_server
from tests.registry.support import configure, keyed, load, numbered, pages, verify

pytestmark = pytest.mark.database

C = "/v2/collections/c"


def test_racing_changes_happen_once_and_a_crash_keeps_each_with_its_event(registry, database_url):
    configure(registry, levels=["topology"])
    load(registry, map(numbered, range(5)))
    acknowledged = []

    def move_on_and_on(number):
        id = number
        with suppress(httpx.TransportError):
            for step in count():
                body = {"graph": numbered(f"{number} {step}"), "name": str(step)}
                moved = client.patch(f"{C}/graphs/{id}/submissions/{number}", json=body)
                acknowledged.append(moved.raise_for_status().json()["event"])
                id = moved.json()["id"]

    with running_server(database_url) as server, ThreadPoolExecutor(6) as threads:
        client = server.client
        removals = threads.map(client.delete, [f"{C}/graphs/5/submissions/5"] * 6)
        assert sorted(answer.status_code for answer in removals) == [204] + [404] * 5
        undoings = threads.map(client.post, [f"{C}/history/2/undo"] * 6)
        assert sorted(answer.status_code for answer in undoings) == [200] + [409] * 5
        movers = threads.map(move_on_and_on, [1, 2, 3, 4])
        eventually(lambda: len(acknowledged) >= 20)
        os.kill(server.process.pid, signal.SIGKILL)
        list(movers)

    history = pages(lambda cursor: registry.changes.history("c", None, cursor))
    assert [event.event for event in history] == list(range(len(history), 0, -1))
    assert max(acknowledged) <= len(history)
    latest = {e.number: e.after for e in reversed(history) if e.action == "correct"}
    for number, version in latest.items():
        (submission,) = registry.structure("c", version.id).submissions
        assert (submission.number, submission.name) == (number, version.name)
    assert verify(registry) == ([], {"structures": 5, "submissions": 5, "problems": 0})


def run_with_threads(database_url, steps):
    async def main():
        threads = RegistryThreads(database_url, max_queue=20)
        try:
            await asyncio.wait_for(steps(threads), 20)
        finally:
            threads.close()

    asyncio.run(main())


def registering(threads, collection, number):
    plan = threads.registry.plan(collection, create=True)
    return threads.writes.register(plan, keyed(numbered(number), plan), "exact", f"key {number}")


def test_registrations_that_wait_share_a_commit_and_one_that_fails_fails_alone(database_url):
    async def steps(threads):
        configure(threads.registry)  # or the plans before and after its creation would differ
        batches, store = [], threads.registry.register

        def register(plan, batch, level, authors):
            batches.append(len(batch))
            if "key 13" in authors:
                raise TooLarge("too large for the database")
            return store(plan, batch, level, authors)

        threads.registry.register = register
        answers = await asyncio.gather(*(registering(threads, "c", i // 2) for i in range(10)))
        assert [(a.id, a.duplicate) for a in answers] == [(i // 2 + 1, i % 2) for i in range(10)]
        assert batches == [1, 9]
        later = [registering(threads, "c", number) for number in (11, 12, 13, 14)]
        answers = await asyncio.gather(*later, return_exceptions=True)
        assert [isinstance(answer, TooLarge) for answer in answers] == [False, False, True, False]
        authors = [event.by for event in threads.registry.changes.history("c").items]
        assert authors == [f"key {number}" for number in (14, 12, 11, 4, 3, 2, 1, 0)]

    run_with_threads(database_url, steps)


def test_locked_collections_delay_no_other(registry, database_url):
    """SQLite has one lock for all, so there the writes are held up before they take it."""
    locked, release = [f"locked{i}" for i in range(6)], threading.Event()

    def hold(name):
        with registry._database.writing(name):
            held.append(name)
            release.wait()

    async def steps(threads):
        if registry.embedded:
            waiting = [asyncio.ensure_future(threads.writes.write(n, release.wait)) for n in locked]
            await asyncio.sleep(0)
        else:
            waiting = []
            eventually(lambda: len(held) == len(locked))
        waiting += [registering(threads, name, i) for name in locked for i in range(30)]
        try:
            assert (await registering(threads, "free", 1)).id == 1
            assert not any(write.done() for write in waiting)
        finally:
            release.set()
        await asyncio.gather(*waiting)

    held = []
    with ThreadPoolExecutor(len(locked)) as holders:
        holders.map(hold, [] if registry.embedded else locked)
        try:
            run_with_threads(database_url, steps)
        finally:
            release.set()


def test_an_outage_brings_back_no_revoked_key_and_spares_others_briefly(database_url, monkeypatch):
    monkeypatch.setattr(keys, "_CONFIRM_SECONDS", 0.01)
    monkeypatch.setattr(keys, "_FRESH_SECONDS", 0)

    def fail(*_):
        raise Unavailable("the database is down")

    async def steps(threads):
        registry: Registry = threads.registry
        registry.embedded = False  # as for a database on another machine
        (old, revoked), (_, valid) = (registry.keys.create(name, "write") for name in "ab")
        known = keys.KnownKeys(threads)
        assert await known.grant_of(revoked) and await known.grant_of(valid)
        registry.keys.revoke(old.id)
        while revoked in known._known:
            await asyncio.sleep(0.01)
        registry.keys.grant_of = registry.keys.list = fail
        assert (await known.grant_of(valid)).name == "b"
        with pytest.raises(Unavailable):
            await known.grant_of(revoked)
        monkeypatch.setattr(keys, "OUTAGE_SECONDS", 0)
        with pytest.raises(Unavailable):
            await known.grant_of(valid)
        known.close()

    run_with_threads(database_url, steps)
