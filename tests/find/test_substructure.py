"""The screen never loses a hit, and the matchers agree with a plain scan and with brute force."""

import gzip
import random
from collections import Counter
from itertools import islice, permutations

import pytest
from rdkit import Chem

from benchmarks.harness import DATA
from canon_core import BudgetExceeded, Graph, InvalidInput, Molecule
from canon_core.deadline import Deadline
from canon_core.substructure import query_for, search_form

MOLECULES = r"""
CC(=O)Oc1ccccc1C(=O)O OC1=CC=C(NC(C)=O)C=C1 Cn1cnc2c1c(=O)n(C)c(=O)n2C C[C@H](N)C(=O)O
C[C@@H](N)C(=O)O CC(N)C(=O)O C/C=C/C(=O)Cl C/C=C\C(=O)Cl O=[N+]([O-])c1ccncc1 CS(C)=O
[Na+].[O-]C(=O)c1ccccc1O C1CC2CCC1C2 c1ccc2[nH]ccc2c1 N#CC(F)(F)F [2H]C([2H])([2H])O O
CC[n+]1ccn(C)c1 C12C3C4C1C5C2C3C45 c1ccc(cc1)-c1ccccc1 NS(=O)(=O)c1ccc(Br)s1 O=c1cccc[nH]1
"""
SMARTS = r"""
[OX2H] [#6]~[#8] c:c-c [R2] [r5] a1aaaa1 [N+](=O)[O-] [$(C=O)]O [F,Cl,Br] [!#6;!#1] *~*~*~*~*~*
C=,#* C!@C C@C [CH3][#7] [nH] [H]OC=O C.N [2H] [D3] [X4;v4] [#6]1~[#6]~[#6]~[#6]1 C[C@H](N)C
C/C=C/C [+] [-] cO [#16](=O)=O [C;!$(C=O)][O,N]
"""


def hits(forms, query):
    screen = int.from_bytes(query.screen())
    screened = [i for i, form in enumerate(forms) if int.from_bytes(form.screen) & screen == screen]
    return [i for i in screened if query.is_in(forms[i].packed, Deadline())]


def scan(mols, pattern):
    return [i for i, mol in enumerate(mols) if mol.HasSubstructMatch(pattern, useChirality=True)]


@pytest.mark.parametrize("scheme", [1, 2])
def test_molecules_are_found_as_by_a_plain_scan(scheme):
    forms = [search_form(Molecule.from_smiles(text, scheme=scheme)) for text in MOLECULES.split()]
    mols = list(map(Chem.MolFromSmiles, MOLECULES.split()))
    for text in SMARTS.split():
        expected = scan(mols, Chem.MolFromSmarts(text, mergeHs=True))
        assert expected and hits(forms, query_for(text)) == expected, text
    for text in [*MOLECULES.split(), "c1ccccc1", "C1=CC=CC=C1O", "C=O", "CC=CC", "C1CCC1"]:
        query = query_for(Molecule.from_smiles(text, scheme=scheme))
        assert hits(forms, query) == scan(mols, Chem.MolFromSmiles(text)), text


def test_a_racemate_holds_both_enantiomers_and_a_star_is_any_atom():
    forms = [search_form(Molecule.from_smiles("C[C@H](N)C(=O)O |&1:1|", scheme=2))]
    for text in "C[C@H](N)C=O", "C[C@@H](N)C=O", "*C(=O)O":
        assert hits(forms, query_for(Molecule.from_smiles(text, scheme=2))) == [0]


def test_matched_atoms_are_the_ids_of_the_input():
    methanol = Molecule.from_smiles("[H]OC([H])([H])[H]")
    assert query_for("CO").locate(methanol, Deadline()) == [2, 1]


@pytest.mark.parametrize("text", ["", "C(", "[C", "C C", "Cé"])
def test_a_bad_smarts_is_refused(text):
    with pytest.raises(InvalidInput, match="SMARTS"):
        query_for(text)


def random_graph(rng, size, directed):
    edges = [
        (rng.randrange(size), rng.randrange(size), rng.choice([None, None, "x"]))
        for _ in range(rng.randrange(size * 2 + 1 if size > 3 else size + 1))
    ]
    return Graph(edges, {v: rng.choice("aab") for v in range(size)}, directed=directed)


def embeds(query, graph, image):
    def edges(of, place):
        ends = tuple if graph.directed else frozenset
        return Counter((ends((place[u], place[v])), label) for u, v, label in of.edges())

    labels = dict(graph.nodes())
    same_labels = all(labels[image[v]] == label for v, label in query.nodes())
    return same_labels and edges(query, image) <= edges(graph, range(graph.node_count))


@pytest.mark.parametrize("directed", [False, True])
def test_subgraphs_are_found_as_by_brute_force(directed):
    rng = random.Random(directed)
    graphs = [random_graph(rng, rng.randint(1, 5), directed) for _ in range(40)]
    forms, total = list(map(search_form, graphs)), 0
    for _ in range(40):
        pattern = random_graph(rng, rng.randint(1, 3), directed)
        query, size = query_for(pattern), pattern.node_count
        expected = [
            i
            for i, graph in enumerate(graphs)
            if any(embeds(pattern, graph, p) for p in permutations(range(graph.node_count), size))
        ]
        assert hits(forms, query) == expected
        for i in expected[:2]:
            assert embeds(pattern, graphs[i], query.locate(graphs[i], Deadline()))
        total += len(expected)
    assert total > 200


def test_a_hub_with_many_kinds_of_edge_still_passes_the_screen():
    hub = Graph([("hub", leaf, leaf) for leaf in range(100)])
    assert hits([search_form(hub)], query_for(Graph([(0, 1, 7), (0, 2, 93)]))) == [0]


def test_kinds_and_directions_do_not_mix():
    things = [Graph([(0, 1)]), Graph([(0, 1)], directed=True), Molecule.from_smiles("CC")]
    for i, thing in enumerate(things):
        matched = [
            query_for(thing).is_in(search_form(other).packed, Deadline()) for other in things
        ]
        assert matched == [j == i for j in range(3)]


def test_a_hard_subgraph_stops_at_the_deadline():
    bipartite = Graph([(u, v) for u in range(20) for v in range(20, 40)])
    odd_cycle = Graph([(v, (v + 1) % 21) for v in range(21)])
    with pytest.raises(BudgetExceeded):
        query_for(odd_cycle).is_in(search_form(bipartite).packed, Deadline(0.05))


@pytest.mark.skipif(not DATA.exists(), reason="set CANON_DATA to the public data")
def test_zinc_fragments_are_found_as_by_a_plain_scan():
    with gzip.open(DATA / "molecules/znp.50k.smi.gz", "rt") as file:
        texts = [line.split()[0] for line in islice(file, 150)]
    forms = [search_form(Molecule.from_smiles(text, scheme=2)) for text in texts]
    mols = list(map(Chem.MolFromSmiles, texts))
    for line in (DATA / "molecules/zinc.frags.500.q.smi").read_text().splitlines()[::4]:
        query = query_for(Molecule.from_smiles(line, scheme=2))
        assert hits(forms, query) == scan(mols, Chem.MolFromSmiles(line.split()[0])), line
