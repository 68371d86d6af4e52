"""Several real processes over one database."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Barrier

import pytest

from tests.api.server import running_server
from tests.registry.support import numbered, path

pytestmark = pytest.mark.database

OPEN_ON_CUE = """
import logging, sys
import alembic.command
from canon_service.registry import Registry
logging.basicConfig(level="INFO", stream=sys.stdout)
print(flush=True)
with Registry(input()) as registry:
    registry.collections()
"""


def test_processes_that_start_together_migrate_once(database_url):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        command = [sys.executable, "-c", OPEN_ON_CUE]
        processes = [stack.enter_context(subprocess.Popen(command, **pipes)) for _ in range(3)]
        for process in processes:
            process.stdout.readline()
        for process in processes:
            print(database_url, file=process.stdin, flush=True)
        logs = [process.stdout.read() for process in processes]
    assert [process.returncode for process in processes] == [0, 0, 0]
    assert sum(log.count("Running upgrade  ->") for log in logs) == 1


def test_two_replicas_act_as_one(database_url):
    with ExitStack() as stack, ThreadPoolExecutor(12) as threads:
        starts = threads.map(stack.enter_context, [running_server(database_url) for _ in "ab"])
        a, b = (server.client for server in starts)
        cue = Barrier(12)

        def race(number, writer):
            graph = path("start", number, "end") if writer % 3 else path("end", number, "start")
            cue.wait()
            body = {"graph": graph, "name": f"writer {writer}"}
            return (a, b)[writer % 2].post("/v1/collections/c/graphs", json=body)

        for number in range(5):  # the first round also races to make the collection
            answers = list(threads.map(race, [number] * 12, range(12)))
            assert sorted(answer.status_code for answer in answers) == [200] * 11 + [201]
            assert {answer.json()["id"] for answer in answers} == {number + 1}
        assert len(b.get("/v1/collections/c/graphs/5").json()["submissions"]) == 12

        a.put("/v1/collections/c", json={"levels": ["topology"]}).raise_for_status()
        b.post("/v1/collections/c/graphs", json={"graph": numbered(5)}).raise_for_status()
        question = {"graph": numbered(0), "level": "topology"}
        for replica in (a, b):
            found = replica.post("/v1/collections/c/lookup", json=question).json()
            assert [match["id"] for match in found["matches"]] == [1, 2, 3, 4, 5, 6]
        a.delete("/v1/collections/c").raise_for_status()
        assert b.post("/v1/collections/c/lookup", json=question).status_code == 404
