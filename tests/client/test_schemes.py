"""A client of scheme 2."""

import pytest
from rdkit import Chem

from canon_client import Client
from canon_core import Molecule, canonize


@pytest.fixture(scope="module")
def client_2(url):
    with Client(url, scheme=2) as client:
        yield client


def test_a_molecule_arrives_with_its_metal_stereo_and_its_variant(client_2):
    molecule = Molecule.from_smiles("Cl[Pt@SP2](Cl)([NH3])[NH3] trans", variant="a")
    own, sent = canonize(molecule, scheme=2), client_2.canonize(molecule)
    assert (sent.key, sent.order, sent.warnings) == (own.key, own.order, [])
    assert client_2.canonize("Cl[Pt@SP2](Cl)([NH3])[NH3]", variant="a").key == own.key


def test_a_complex_from_rdkit_arrives_in_either_scheme(client, client_2):
    molecule = Molecule.from_rdkit(Chem.MolFromSmiles("Cl[Pt@SP2](Cl)(<-N)<-N"))
    assert client.canonize(molecule).key == canonize(molecule).key
    assert client_2.canonize(molecule).key == canonize(molecule, scheme=2).key


def test_a_collection_is_rekeyed_into_the_scheme_of_the_client(client_2, collection):
    collection.import_records(["Cn1cc[n+](CC)c1", "C[n+]1ccn(CC)c1", "CC(=O)O"])
    new = client_2.collection(f"{collection.name}-2")
    dry = new.rekey(collection, dry_run=True)
    assert [(move.id, move.change) for move in dry.moves] == [(1, None), (1, "merged"), (3, None)]
    assert new.rekey(collection.name, salts="CCN") == dry
    assert (new.info().schemes["molecule"], new.info().salts) == ("m2", ["CCN"])
