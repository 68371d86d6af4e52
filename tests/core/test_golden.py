"""Keys never change. If this fails, the change is a new scheme: do not edit golden.tsv."""

from hashlib import sha256
from pathlib import Path
from random import Random

import pytest

from canon_core import Graph, canonize, decode, reference
from canon_core.deadline import Deadline
from canon_core.schemes import SCHEME_1
from tests.core.graphs import renumbered

LINES = Path(__file__).with_name("golden.tsv").read_text(encoding="utf-8").splitlines()
VECTORS = [line.split("\t") for line in LINES]


@pytest.mark.kernel
def test_the_kernel_gives_the_golden_keys():
    random = Random(1)
    for name, key, trace in VECTORS:
        form = canonize(Graph._wrap(renumbered(decode(trace)._indexed, random)))
        assert (form.trace, form.key) == (trace, key), name
        assert key == "g1:" + sha256(trace.encode()).hexdigest()


def test_the_reference_gives_the_golden_traces():
    random = Random(2)
    for name, _, trace in VECTORS:
        graph = renumbered(decode(trace)._indexed, random)
        assert reference.label(graph, SCHEME_1, Deadline()).trace == trace, name
