"""Keys never change. If this fails, the change is a new scheme: do not edit the vectors."""

from hashlib import sha256
from pathlib import Path
from random import Random

import pytest

from canon_core import Graph, canonize, decode, reference
from canon_core.deadline import Deadline
from canon_core.schemes import SCHEMES
from tests.core.graphs import renumbered

FILES = {1: "golden.tsv", 2: "golden_g2.tsv"}


def vectors(scheme):
    lines = Path(__file__).with_name(FILES[scheme]).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines]


@pytest.mark.kernel
def test_the_kernel_gives_the_golden_keys(scheme):
    random = Random(1)
    for name, key, trace in vectors(scheme):
        form = canonize(Graph._wrap(renumbered(decode(trace)._indexed, random)), scheme=scheme)
        assert (form.trace, form.key) == (trace, key), name
        assert key == f"g{scheme}:" + sha256(trace.encode()).hexdigest()


def test_the_reference_gives_the_golden_traces(scheme):
    random = Random(2)
    for name, _, trace in vectors(scheme):
        graph = renumbered(decode(trace)._indexed, random)
        assert reference.label(graph, SCHEMES[scheme], Deadline()).trace == trace, name
