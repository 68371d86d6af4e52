"""The kernel can be stopped, shares the interpreter, and has no limit of depth."""

import signal
import subprocess
import sys
import threading
from math import factorial
from random import Random

import pytest

from benchmarks import families
from canon_core import BudgetExceeded, Graph, automorphisms, canonize, decode, engine, search
from canon_core.deadline import Deadline
from canon_core.indexed import IndexedGraph
from canon_core.schemes import SCHEME_1

pytestmark = pytest.mark.kernel


@pytest.fixture(scope="module")
def endless():
    return Graph.from_networkx(families.multipede(400, Random(1), reduced=True))


@pytest.mark.parametrize("call", [canonize, automorphisms, search])
def test_a_search_ends_at_its_deadline(endless, call):
    with pytest.raises(BudgetExceeded, match=r"timeout of 0\.05 s"):
        call(endless, timeout=0.05)


def test_another_thread_runs_and_can_interrupt_the_search(endless):
    main = threading.main_thread().ident
    timer = threading.Timer(0.1, signal.pthread_kill, [main, signal.SIGUSR1])
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            timer.start()
            canonize(endless, timeout=60)
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert caught.value.__context__ is None  # and not only once the time had run out


def test_python_exits_cleanly_while_a_daemon_thread_searches():
    program = """
import threading, time
from canon_core import Graph, canonize

def work(graph=Graph((v, (v + 1) % 50) for v in range(50))):
    while True:
        canonize(graph)

threading.Thread(target=work, daemon=True).start()
time.sleep(0.05)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_equal_pieces_on_hubs_that_swap():
    k = 20_000
    edges = [((i, 0), (i, side)) for i in range(k) for side in "ab"]
    edges += [((i, side), side) for i in range(k) for side in "ab"]
    assert automorphisms(Graph(edges), timeout=60).order == 2 * factorial(k)


def test_a_long_path_is_written_and_read_back():
    n = 100_000
    trace = canonize(Graph(((v, v + 1) for v in range(n)), directed=True)).trace
    assert trace == ">" + "(" * n + "." + ")." * n
    assert decode(trace).edge_count == n


def test_a_deep_search_takes_no_stack():
    """A ring of pentagons, each of which flips on its own."""
    k = 5000
    edges = [((i, j), (i, (j + 1) % 5)) for i in range(k) for j in range(5)]
    edges += [((i, 0), ((i + 1) % k, 0)) for i in range(k)]
    assert automorphisms(Graph(edges), timeout=60).order == 2 * k * 2**k


@pytest.mark.parametrize("edges", [([0], [1], [""]), ([0], [-1], [""]), ([0], [0], [])])
def test_the_kernel_refuses_inconsistent_lists(edges):
    with pytest.raises(ValueError, match="edge"):
        engine.label(IndexedGraph(False, [""], *edges), SCHEME_1, Deadline())
