import random
from itertools import combinations

import networkx as nx
import pytest
from rdkit import Chem

from canon_core import Molecule, canonize, compare, decode
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.table import DOUBLE, SINGLE, Atom, Table
from tests.chem.rewriting import random_smiles

PORPHINE = "c1cc2cc3ccc(cc4ccc(cc5ccc(cc1n2)[nH]5)n4)[nH]3"


@pytest.mark.parametrize(
    "spellings",
    [
        ["CCO", "OCC", "[H]OC([H])([H])C", "[CH3:4][CH2:1][OH:9]", "C1.O2.C12", "CCO ethanol"],
        ["Cc1ccccc1C", "CC1=CC=CC=C1C", "CC1=C(C)C=CC=C1"],
        ["CC1=CC=C2C=CC=C12", "CC1=C2C=CC=C2C=C1"],
        ["c1ccc2c(c1)-c1ccccc1-2", "C1=CC2=C3C=CC=CC3=C2C=C1"],
        ["CC1=CC=CC=S1(C)=NC", "CC1C=CC=CS=1(C)=NC"],
        ["C[N+](=O)[O-]", "CN(=O)=O"],
        ["C[N+](=[18O])[O-]", "C[N+](=O)[18O-]", "CN(=O)=[18O]"],
        ["CN=[N+]=[N-]", "CN=N#N", "C[N-][N+]#N"],
        ["CC=[N+]=[N-]", "C[CH-][N+]#N"],
        ["C=P(C)(C)C", "[CH2-][P+](C)(C)C"],
        ["C[S@](CC)=NC", "C[S@+](CC)[N-]C"],
        ["CO[P+](C)(C)[S-]", "COP(C)(C)=S"],
        ["C[N+](C)(C)[BH3-]", "CN(C)(C)->[BH3]"],
        ["CP(C)(C)=O", "CP(C)(C)->[O]"],
        ["N->[Pt](Cl)(Cl)<-N", "[NH3+][Pt-2](Cl)(Cl)[NH3+]", "N->[Pt+2](<-[Cl-])(<-[Cl-])<-N"],
        ["c1ccccn1[Pt]", "c1ccccn1->[Pt]", "C1=CC=CC=N1[Pt]", "c1cccc[n+]1[Pt-]"],
        ["c1cccn1[Zn]n1ccccc1", "c1cccn1[Zn]<-n1ccccc1"],
        ["c1ccc2c(c1)-c1ccccn1[Ir]2", "c1ccc2c(c1)-c1ccccn1->[Ir]2"],
        ["C" + "C(c1ccccn1[Pt])" * 300, "C" + "C(c1ccccn1->[Pt])" * 300],
        ["CS(C)=O", "C[S+](C)[O-]"],
        ["[O-]Cl(=O)(=O)=O", "[O-][Cl+3]([O-])([O-])[O-]"],
        ["[NH3]->[Pt]", "[Pt]<-N", "[NH3][Pt]"],
        ["[H][H]", "[HH]"],
        ["[Na+].[Cl-]", "[Cl-].[Na+]"],
        ["C[CH]C", "CCC |^1:1|"],
        ["C*", "C[*:1]"],
    ],
)
def test_spellings_of_one_molecule(spellings, key):
    assert len(set(map(key, spellings))) == 1


def test_everything_that_counts_changes_the_key(key, scheme):
    molecules = """
        C [13CH4] [12CH4] [2H]C [3H]C [CH3] [CH2] [CH3+] [CH3-] C.C CC C=C C#C N
        [H] [H+] [H-] [H][H] [2H][H] [Fe] [Fe+2] [Fe+3] [FeH] [Na+].[Cl-] C* C[1*] C[2*]
        [Re][Re] CN->B CN<-B CNB C1CCCCC1 C1CC1.C1CC1 C1=CCCCC1
        Oc1ccccn1 O=c1cccc[nH]1 CC(=O)[O-].[Na+] NCC(=O)O [NH3+]CC(=O)[O-]
        C1CC2(C1)C1CC2C1 C1CC23CCC2CC13
    """
    if scheme == 1:  # which also counts where the electrons are drawn
        molecules += "[CH2][CH2] [Na]Cl [Re]$[Re] [Re]->[Re] CC(=O)O[Na]"
    assert len(set(map(key, molecules.split()))) == len(molecules.split())


def test_published_counts_of_alkanes(key):
    found, counts = {key("C"): "C"}, []
    for _ in range(7):
        grown = {}
        for smiles in found.values():
            for atom in Chem.MolFromSmiles(smiles).GetAtoms():
                if atom.GetDegree() < 4:
                    mol = Chem.RWMol(atom.GetOwningMol())
                    mol.AddBond(atom.GetIdx(), mol.AddAtom(Chem.Atom(6)), Chem.BondType.SINGLE)
                    longer = Chem.MolToSmiles(mol, canonical=False)
                    grown[key(longer)] = longer
        found = grown
        counts.append(len(found))
    assert counts == [1, 1, 2, 3, 5, 9, 18]


@pytest.mark.parametrize(
    "smiles",
    [PORPHINE, "Cc1ccc2cccc2cc1", "Cc1cc2ccc3cccc4ccc(c1)c2c34", "Cn1cnc2c1c(=O)[nH]c(=O)n2C"],
)
def test_aromatic_and_kekule_spellings_agree(smiles, key):
    rng = random.Random(smiles)
    assert {key(random_smiles(smiles, rng, kekule=i % 2)) for i in range(12)} == {key(smiles)}


def perfect_matchings(graph, free):
    if not free:
        yield frozenset()
        return
    u = min(free)
    for v in free.intersection(graph[u]):
        for rest in perfect_matchings(graph, free - {u, v}):
            yield rest | {frozenset((u, v))}


@pytest.mark.parametrize("copies", [1, 12], ids=["small", "large"])
def test_delocalised_bonds_are_those_that_differ_between_kekule_structures(copies):
    rng = random.Random(copies)
    for _ in range(400 // copies):
        edges, doubles, expected = [], set(), set()
        for start in range(0, 10 * copies, 10):
            atoms = range(start, start + 10)
            matched = [(v, v + 1) for v in atoms[::2]]
            graph = nx.Graph(matched + rng.sample(list(combinations(atoms, 2)), rng.randint(5, 14)))
            matchings = list(perfect_matchings(graph, set(atoms)))
            expected |= frozenset.union(*matchings) - frozenset.intersection(*matchings)
            doubles.update(map(frozenset, matched))
            edges += [*graph.edges, (start - 1, start)] if start else graph.edges
        kinds = [DOUBLE if frozenset(edge) in doubles else SINGLE for edge in edges]
        sources, targets = map(list, zip(*edges, strict=True))
        table = Table(range(10 * copies), [Atom("C")] * 10 * copies, sources, targets, kinds)
        assert {frozenset(edges[bond]) for bond in delocalised_bonds(table)} == expected


def test_the_trace_decodes_to_the_atoms_and_bonds():
    graph = decode(canonize(Molecule.from_smiles("[13CH3]C(=O)[O-]")).trace)
    assert sorted(label for _, label in graph.nodes()) == ["13CH3", "C", "O", "O-"]


def test_a_mapping_names_atoms_by_their_place_in_the_input(scheme):
    answer = compare(
        Molecule.from_smiles("[H]OCC", scheme=scheme),
        Molecule.from_smiles("CCO", scheme=scheme),
        scheme=scheme,
    )
    assert answer.mapping == {1: 2, 2: 1, 3: 0}


def test_an_rdkit_molecule_has_the_key_of_its_smiles(key, scheme):
    for smiles in ("C/C=C/[C@H](N)c1ccccn1", "C[C@H](F)O |&1:1|", "[2H]/C(C)=C/F.[Na+]"):
        mol = Chem.MolFromSmiles(smiles)
        assert canonize(Molecule.from_rdkit(mol, scheme=scheme), scheme=scheme).key == key(smiles)
        assert canonize(
            Molecule.from_rdkit(Chem.AddHs(mol), scheme=scheme), scheme=scheme
        ).key == key(smiles)


def test_a_long_chain_needs_no_recursion(key):
    assert key("O" + "C=C" * 3000 + "N") == key("N" + "C=C" * 3000 + "O")
