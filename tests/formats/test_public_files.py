"""Files that other tools wrote, against networkx and published counts."""

from pathlib import Path

import networkx as nx
import pytest

from canon_core import Unsupported, read
from tests.formats.helpers import key

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public data is not here")


def only(path, **options):
    (record,) = read(DATA / path, **options)
    return record


def test_every_file_is_read_or_refused_by_name():
    for path in [*DATA.glob("files/*/*"), *DATA.glob("trees/*")]:
        if path.name.startswith("hyper"):
            with pytest.raises(Unsupported, match="hypergraph"):
                list(read(path))
        else:
            assert list(read(path)), path


def test_a_tudataset_has_its_published_classes():
    graphs = list(read(DATA / "graphs/tudataset/MUTAG"))
    assert len({key(graph, "topology") for graph in graphs}) == 139
    assert list(map(key, graphs)) == list(map(key, read(DATA / "graphs/mutag.ndjson.gz")))


def test_a_nexus_tree_is_the_one_that_was_published_as_newick():
    nexus, newick = (
        only(f"trees/pythonidae.mle.{end}", directed=False) for end in ("nex", "newick")
    )
    assert key(nexus) == key(newick)


def test_gephi_files_are_the_graphs_that_networkx_reads():
    for path in DATA.glob("files/graphml-gephi/*"):
        assert key(only(path)) == key(nx.read_graphml(path)), path


def test_yed_files_keep_every_node_and_edge():
    for path in DATA.glob("files/graphml-yed/*"):
        graph, text = only(path).structure, path.read_text()
        assert (graph.node_count, graph.edge_count) == (text.count("<node "), text.count("<edge "))


def test_one_graph_in_several_formats_has_one_key():
    named = [only(f"files/lesmis/lesmis.{end}", node_labels="name") for end in ("gml", "graphml")]
    assert len({key(record) for record in (*named, only("files/lesmis/lesmis.net"))}) == 1
    assert key(named[0], "topology") == key(nx.les_miserables_graph(), "topology")
    dot = only("files/dot/cfi-rigid-t2-0016-04-1.dot")
    assert key(dot, "topology") == key(only("graphs/multipedes/cfi-rigid-t2-0016-04-2.dimacs"))


@pytest.mark.parametrize(("name", "shapes"), [("n10-rooted", 98), ("n14-unrooted", 135)])
def test_all_binary_tree_shapes_differ(name, shapes):
    trees = read(DATA / f"trees/dendropy-test-trees-{name}-treeshapes.newick")
    assert len({key(tree, "topology") for tree in trees}) == shapes
