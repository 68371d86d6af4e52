"""Published counts on public data. These tests are skipped where the data is not at hand."""

import igraph
import pytest

from benchmarks.harness import DATA
from canon_core import automorphisms, canonize, read

pytestmark = pytest.mark.skipif(not DATA.exists(), reason="set CANON_DATA to the public data")


def graphs(pattern):
    return [r.structure for path in sorted(DATA.glob(f"graphs/{pattern}")) for r in read(path)]


@pytest.mark.parametrize(
    ("pattern", "level", "records", "classes"),
    [
        ("nci1.ndjson.gz", "exact", 4110, 4039),
        ("nci1.ndjson.gz", "topology", 4110, 3839),
        ("imdb-binary.ndjson.gz", "exact", 1000, 537),
        ("multipedes/*.dimacs", "exact", 156, 77),
        ("strongly-regular/*.g6", "exact", 4106, 4106),
        ("brec/*.g6", "exact", 800, 798),
    ],
)
def test_counts(pattern, level, records, classes, scheme):
    keys = [canonize(graph, level, scheme=scheme).key for graph in graphs(pattern)]
    assert (len(keys), len(set(keys))) == (records, classes)


def test_group_orders_agree_with_bliss():
    for graph in graphs("brec/*.g6") + graphs("hard/[hlp]*.s6"):
        theirs = igraph.Graph(graph.node_count, [edge[:2] for edge in graph.edges()])
        assert automorphisms(graph).order == theirs.count_automorphisms(sh="fsm")
