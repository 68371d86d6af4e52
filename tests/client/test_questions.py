"""The client's answers are in the caller's own ids, whatever had to be sent in their place."""

import io
import math
import random

import networkx as nx
import numpy as np
import pytest
from rdkit import Chem

from canon_client import InvalidInput
from canon_core import Graph, Molecule, canonize

STEREO = [
    "C[C@H](N)C(=O)O",
    "C/C=C/C=C\\C",
    "C/C=C/C=CC=C/C",
    "O[C@H]1CC[C@@H](O)CC1",
    "C[C@H](O)[C@@H](C)N |&1:1,3|",
    "C[C@H](O)[C@@H](C)N |o1:1,3|",
    "[2H][C@](C)(F)Cl",
    "c1ccc2[nH]ccc2c1.[Na+].[Cl-]",
    "C[S@](=O)c1ccccc1",
]


def renumbered(molecule, seed=0):
    count = molecule.GetNumAtoms()
    return Chem.RenumberAtoms(molecule, random.Random(seed).sample(range(count), count))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_every_networkx_class_gets_the_key_of_the_library(client, kind):
    graph = kind([(0, 1), (1, 0), (1, 1), (1, "b", {"label": [1, "x"]})])
    graph.add_node("alone", label=10**30)
    expected = canonize(Graph.from_networkx(graph))
    for structure in graph, Graph.from_networkx(graph):
        form = client.canonize(structure)
        assert (form.key, form.trace, form.order) == (expected.key, expected.trace, expected.order)


def test_a_mapping_is_between_the_callers_ids_even_if_they_are_tuples(client):
    grid = nx.grid_2d_graph(3, 4)
    other = nx.relabel_nodes(grid, {node: f"n{i}" for i, node in enumerate(reversed([*grid]))})
    result = client.compare(grid, other)
    assert result and nx.utils.graphs_equal(nx.relabel_nodes(grid, result.mapping), other)


def test_numpy_values_and_other_attributes_can_be_the_labels(client):
    a, b = nx.path_graph(np.arange(3)), nx.path_graph(3)
    nx.set_node_attributes(a, dict(enumerate(np.array([6, 6, 8]))), "element")
    nx.set_node_attributes(b, dict(enumerate([6, 8, 6])), "element")
    assert any("element" in warning for warning in client.canonize(a).warnings)
    assert client.compare(a, b)
    assert not client.compare(a, b, node_labels="element")
    assert client.compare(a, b, node_labels="element", level="topology")


@pytest.mark.parametrize("smiles", STEREO)
def test_an_rdkit_molecule_gets_the_key_of_its_smiles(client, smiles):
    key = client.canonize(smiles).key
    assert client.canonize(renumbered(Chem.MolFromSmiles(smiles))).key == key
    assert client.canonize(Molecule.from_smiles(smiles)).key == key


def test_stereo_that_smiles_cannot_spell_is_kept(client):
    """The slashes of the outer double bonds would give the middle one a geometry too."""
    triene = Chem.MolFromSmiles("C/C=C/C=C/C=C/C")
    all_trans = client.canonize(triene).key
    triene.GetBondWithIdx(3).SetStereo(Chem.BondStereo.STEREOANY)
    assert client.canonize(triene).key == canonize(Molecule.from_rdkit(triene)).key != all_trans


def test_the_mapping_of_rdkit_molecules_is_by_atom_index(client):
    a = renumbered(Chem.MolFromSmiles("OC(=O)C(N)CSF"), 1)
    b = renumbered(a, 2)
    mapping = client.compare(a, b).mapping
    assert tuple(mapping[i] for i in range(a.GetNumAtoms())) == b.GetSubstructMatch(a)


def test_a_group_order_is_an_integer_of_any_size(client):
    group = client.automorphisms(nx.petersen_graph())
    assert (group.order, group.orbits) == (120, [list(range(10))])
    assert client.automorphisms(nx.empty_graph(1600)).order == math.factorial(1600)


def test_fragments_have_their_centres(client):
    found = client.fragments(nx.path_graph("abcde")).fragments
    assert [(f.count, f.centres) for f in found] == [(3, ["b", "c", "d"]), (2, ["a", "e"])]


def test_the_tree_cipher_renames_all_but_the_fixed_labels(client):
    a, b = ({"format": "newick", "data": text} for text in ["(A,A,B)C;", "(y,x,x)z;"])
    result = client.tree_cipher(a, b)
    assert result and dict(result.cipher) == {"A": "x", "B": "y", "C": "z"}
    assert result.tree_isomorphisms == 6
    assert not client.tree_cipher(a, b, fixed=["A"])


def test_an_undecided_comparison_is_neither_true_nor_false(client):
    triangles = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    result = client.compare(nx.cycle_graph(6), triangles, method="kelley")
    assert result.isomorphic is None
    with pytest.raises(ValueError, match="undecided"):
        bool(result)


@pytest.mark.parametrize(
    ("structure", "cause"),
    [
        (None, "not NoneType"),
        ("C1CC", "C1CC"),
        ("", "empty"),
        (nx.Graph([(0, 1, {"label": math.nan})]), "JSON"),
        (nx.Graph([(0, 1, {"source": "a paper"})]), "'source'"),
        (nx.Graph([(frozenset(), 1)]), "frozenset"),
        (Chem.MolFromSmarts("[C,N]O"), "quer"),
    ],
)
def test_what_cannot_be_keyed_is_refused_with_its_cause(client, structure, cause):
    with pytest.raises(InvalidInput, match=cause):
        client.canonize(structure)


def test_a_misspelt_option_is_an_error(client):
    with pytest.raises(TypeError, match="levle"):
        client.canonize("C", levle="parent")


def test_an_attribute_with_a_comma_in_its_name_counts_in_an_upload(client):
    graphs = [{"nodes": [{"id": 0, "x,y": place}]} for place in ("here", "there")]
    assert client.deduplicate(graphs, node_labels=["x,y"]).summary["new"] == 2
    assert client.deduplicate(graphs, node_labels=[]).summary["new"] == 1


def test_the_layout_of_a_table_is_sent_with_it(client):
    table = io.BytesIO(b"p;q;r\nx;a;b\ny;c;d\n")
    report = client.deduplicate(table, header=True, graph_column="p", source_column=3)
    assert [(r.name, r.duplicate_of) for r in report.records] == [("x", None), ("y", 0)]


def test_text_may_be_an_inchi_but_no_chemical_name(client):
    assert client.canonize("InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3").key == client.canonize("CCO").key
    with pytest.raises(InvalidInput, match="SMILES"):
        client.canonize("(S)-ibuprofen")
