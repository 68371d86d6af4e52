"""`canonical_keys` gives what `canonize` gives, in order, whichever path and thread does it."""

import itertools
import threading
from random import Random

import networkx as nx
import pytest

from benchmarks import families
from canon_core import (
    BudgetExceeded,
    Graph,
    InvalidInput,
    Molecule,
    batch,
    canonical_keys,
    canonize,
    engine,
)

ATLAS = [nx.to_graph6_bytes(graph, header=False).decode() for graph in nx.graph_atlas_g()[:209]]
SMILES = ["CCO", "OCC ethanol\n", "C[C@H](N)C(=O)O", "[Na+].[Cl-]", "C[C@H](N)O |&1:1|", "[Fe]"]


@pytest.fixture
def eager_threads(monkeypatch):
    monkeypatch.setattr(batch, "_BATCH_SECONDS", 1e-4)


@pytest.mark.kernel
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("level", ["exact", "topology", "cipher"])
def test_the_208_graphs_on_up_to_6_vertices_keep_their_order(level, threads, eager_threads):
    graphs = [Graph.from_networkx(graph) for graph in nx.graph_atlas_g()[:209]]
    expected = [canonize(graph, level, scheme=2).key for graph in graphs]
    assert len(set(expected)) == 1 + 208
    keys = canonical_keys([*ATLAS, *graphs], level, scheme=2, format="g6", threads=threads)
    assert list(keys) == 2 * expected


@pytest.mark.parametrize("scheme", [1, 2])
@pytest.mark.parametrize("level", ["exact", "parent"])
def test_molecules_as_text_and_as_objects(level, scheme):
    molecules = [Molecule.from_smiles(text.strip()) for text in SMILES]
    expected = [canonize(molecule, level, scheme=scheme).key for molecule in molecules]
    assert list(canonical_keys([*SMILES, *molecules], level, scheme=scheme)) == 2 * expected
    molfiles = [molecule.to_molblock() for molecule in molecules]
    assert list(canonical_keys(molfiles, level, scheme=scheme, format="mol")) == expected


def test_without_the_kernel_the_keys_are_the_same(monkeypatch):
    from canon_core import reference

    expected = list(canonical_keys(ATLAS[:30], format="graph6"))
    monkeypatch.setattr(engine, "NAME", "reference")
    monkeypatch.setattr(engine, "reference", reference, raising=False)
    assert list(canonical_keys(ATLAS[:30], format="graph6")) == expected


@pytest.mark.parametrize(
    "bad", ["C1CC", "", "CCO\nCCN", "CCN . Cl", None, 1.5, "\ud800", b"\xff", nx.Graph()]
)
def test_a_bad_item_raises_in_its_place_or_goes_to_on_error(bad):
    items, errors = ["CCO", bad, b"OCC"], []
    keys = canonical_keys(items)
    ethanol = next(keys)
    with pytest.raises(InvalidInput, match=r"^item 1: "):
        next(keys)
    assert list(canonical_keys(items, on_error=errors.append)) == [ethanol, None, ethanol]
    assert len(errors) == 1


@pytest.mark.parametrize(
    ("items", "options", "message"),
    [
        ("CCO", {}, "not str"),
        (Graph(), {}, "use canonize"),
        ([], {"level": "exakt"}, "no level"),
        ([], {"format": "smile"}, "unknown format"),
        ([], {"threads": 0}, "threads must be"),
        ([], {"timeout": 0}, "timeout must be"),
        ([], {"salts": ["O"]}, "needs scheme 2"),
    ],
)
def test_a_bad_argument_is_refused_at_the_call(items, options, message):
    with pytest.raises(InvalidInput, match=message):
        canonical_keys(items, **options)


def test_an_endless_stream_is_read_lazily_and_leaves_no_thread(eager_threads):
    keys = canonical_keys(itertools.cycle(ATLAS[:20]), format="graph6", threads=2)
    assert len(set(itertools.islice(keys, 2000))) == 20
    keys.close()
    for thread in threading.enumerate():
        if thread.name.startswith("canonical_keys"):
            thread.join(30)
            assert not thread.is_alive()


def test_the_items_before_a_failure_of_the_stream_get_their_keys():
    def items():
        yield from ATLAS[:50]
        raise OSError

    keys = []
    with pytest.raises(OSError):
        keys.extend(canonical_keys(items(), format="graph6"))
    assert len(keys) == 50


@pytest.mark.kernel
def test_the_timeout_is_for_each_item():
    hard = nx.convert_node_labels_to_integers(families.multipede(400, Random(1), reduced=True))
    text = nx.to_sparse6_bytes(hard).decode()
    items, errors = [text, Graph.from_networkx(hard), "A_"], []
    keys = list(canonical_keys(items, format="graph6", timeout=0.5, on_error=errors.append))
    assert keys == [None, None, canonize(Graph([(0, 1)])).key]
    assert list(map(type, errors)) == [BudgetExceeded] * 2
