"""The reference engine gives the kernel's answers."""

import subprocess
import sys
from random import Random

import pytest

from canon_core import BudgetExceeded, Graph, canonize, engine, reference
from canon_core.deadline import Deadline
from canon_core.schemes import SCHEME_1, SCHEMES
from tests.core.graphs import bliss_group, in_order, small_multigraph, symmetric_graph


def drawn(count):
    random = Random(1)
    graphs = [symmetric_graph(random) for _ in range(count)]
    return [small_multigraph(random, 8) for _ in range(count)] + [
        graph for graph in graphs if len(graph.labels) <= 50
    ]


@pytest.mark.skipif(engine.NAME != "kernel", reason="the kernel is not built")
def test_traces_are_the_same_byte_for_byte(scheme):
    for graph in drawn(300):
        ours = reference.label(graph, SCHEMES[scheme], Deadline())
        theirs = engine.label(graph, SCHEMES[scheme], Deadline())
        assert ours.trace == theirs.trace
        assert in_order(graph, ours.order) == in_order(graph, theirs.order)


def test_groups_agree_with_bliss():
    for graph in drawn(40):
        order, orbits = bliss_group(graph)
        group = reference.group(graph, Deadline())
        assert group.order == order
        assert dict(enumerate(group.orbits)) == {v: orbit[0] for orbit in orbits for v in orbit}


def test_it_obeys_the_deadline():
    cycle = Graph((v, (v + 1) % 500) for v in range(500))
    with pytest.raises(BudgetExceeded):
        reference.label(cycle._indexed, SCHEME_1, Deadline(1e-6))


def test_it_takes_over_when_the_kernel_is_missing():
    program = (
        "import sys; sys.modules['canon_core._kernel'] = None;"
        "from canon_core import *; from canon_core import engine;"
        "print(engine.NAME, canonize(Graph([(0, 1), (1, 2), (2, 0), (2, 3)])).key)"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["reference", canonize(Graph(["ab", "bc", "cd", "db"])).key]
