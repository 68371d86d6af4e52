"""`find` over HTTP, on whichever database the tests use."""

import csv
import io
import json
import random
import uuid
from itertools import count

import pytest
from sqlalchemy import update

from canon_client import Client
from canon_service.registry.storage.database import Database
from canon_service.registry.storage.schema import features
from tests.api.samples import answer, lines, problem, smiles
from tests.api.server import running_server
from tests.cli.running import canon
from tests.conftest import fresh_database

pytestmark = pytest.mark.database

BOTH = {"indexes": ["substructure", "inchikey"]}
COMPOUNDS = """\
smiles,name,batch
CC(=O)Oc1ccccc1C(=O)O,Aspirin,7
OC(=O)c1ccccc1O,Salicylic Acid,7
CCO,ethanol,8
C[C@H](N)C(=O)O,L-alanine,8
C[C@@H](N)C(=O)O,D-alanine,9
*CO,a stub,9
"""
# From PubChem.
ETHANOL, ALANINE = "LFQSCWFLJHTTHZ-UHFFFAOYSA-N", "QNAYBMKLOCPYGJ"
L_ALANINE = f"{ALANINE}-REOHCLBHSA-N"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with fresh_database(tmp_path_factory.mktemp("find")) as url:
        yield url


@pytest.fixture(scope="module")
def server(url):
    with running_server(url, compute_workers=1) as server:
        yield server


class Collection:
    def __init__(self, server, **settings):
        self.client, self.name = server.client, uuid.uuid4().hex
        self.path = f"/v2/collections/{self.name}"
        answer(self.client.put(self.path, json=settings), 201)

    def load(self, text, format="csv"):
        report = lines(self.client.post(f"{self.path}/import?format={format}", content=text))
        assert not report[-1]["summary"]["errors"]
        return report

    def ask(self, **fields):
        return self.client.post(f"{self.path}/find", json=fields)

    def ids(self, **fields):
        """Through pages of two."""
        found, cursor = [], None
        while True:
            page = answer(self.ask(**fields, limit=2, cursor=cursor))
            found += [item["id"] for item in page["items"]]
            if not (cursor := page["next_cursor"]):
                return found

    def undo_last(self):
        event = answer(self.client.get(f"{self.path}/history"))["items"][0]["event"]
        answer(self.client.post(f"{self.path}/history/{event}/undo"))


@pytest.fixture
def compounds(server):
    collection = Collection(server, **BOTH)
    collection.load(COMPOUNDS)
    return collection


def smarts(text):
    return {"format": "smarts", "data": text}


def test_each_condition_and_all_together(compounds):
    acid = smiles("C(=O)O")
    assert compounds.ids() == [1, 2, 3, 4, 5, 6]
    assert compounds.ids(substructure=acid) == [1, 2, 4, 5]
    assert compounds.ids(substructure=smarts("c[OX2H]")) == [2]
    assert compounds.ids(substructure=smiles("C[C@H](N)C=O")) == [4]
    assert compounds.ids(text="ALANINE") == [4, 5]
    assert compounds.ids(metadata={"batch": 8}) == compounds.ids(metadata={"batch": "8"}) == [3, 4]
    assert compounds.ids(inchikey=ALANINE) == [4, 5]
    assert compounds.ids(inchikey=f"InChIKey={L_ALANINE.lower()}") == [4]
    assert compounds.ids(substructure=acid, text="in", metadata={"batch": 7}) == [1]
    assert compounds.ids(substructure=acid, inchikey=ALANINE, text="d-a") == [5]
    assert compounds.ids(text="acid", metadata={"batch": 8}) == []


def test_the_matched_atoms_are_those_of_the_first_submission(compounds):
    page = answer(compounds.ask(substructure=smarts("cO[#6]"), include_atoms=True))
    assert [(item["names"], item["atoms"]) for item in page["items"]] == [(["Aspirin"], [4, 3, 1])]


def test_a_labelled_subgraph_is_found_with_its_vertices(server):
    graphs = Collection(server, **BOTH)
    square, kite = [["a", "b"], ["b", "c"], ["c", "d"], ["d", "a"]], [["a", "c", "x"]]
    graphs.load("\n".join(json.dumps({"edges": e}) for e in (square, square + kite)), "ndjson")
    triangle = {"edges": [[0, 1], [1, 2], [0, 2, "x"]]}
    (item,) = answer(graphs.ask(substructure=triangle, include_atoms=True))["items"]
    assert item["id"] == 2 and {item["atoms"][0], item["atoms"][2]} == {"a", "c"}
    assert graphs.ids(substructure={"edges": [[0, 1], [1, 2]]}) == [1, 2]
    assert graphs.ids(substructure=smiles("CC")) == []


def test_any_part_of_a_name_is_found_as_by_a_scan(server):
    rng, letters = random.Random(0), "aAbßSsÉé%_\\*\"' \0Σ\u03c3ς漢"
    names = ["".join(rng.choices(letters, k=rng.randint(1, 9))) for _ in range(150)]
    collection = Collection(server)
    records = ({"name": name, "graph": {"edges": [[0, 1, id]]}} for id, name in enumerate(names))
    stored = collection.load("\n".join(map(json.dumps, records)), "ndjson")[:-1]
    for name in rng.sample(names, 40):
        start = rng.randrange(len(name))
        part = name[start : start + rng.randint(1, 5)].swapcase()
        expected = [s["id"] for s in stored if part.casefold() in (s["name"] or "").casefold()]
        found = answer(collection.ask(text=part, limit=1000))["items"]
        assert [item["id"] for item in found] == expected, part


def test_every_index_follows_corrections_deletions_and_undoing(compounds):
    def seen(id, **conditions):
        return [id in compounds.ids(**{name: value}) for name, value in conditions.items()]

    old = {"substructure": smiles("CCO"), "text": "ethanol", "metadata": {"batch": 8}}
    old["inchikey"] = ETHANOL
    new = {"substructure": smiles("CS"), "text": "thiol", "metadata": {"ok": True}}
    assert all(seen(3, **old))
    correction = {"name": "a thiol", "metadata": {"ok": True}, "graph": smiles("CCS")}
    path = f"{compounds.path}/graphs"
    moved = answer(compounds.client.patch(f"{path}/3/submissions/3", json=correction))["id"]
    assert not any(seen(3, **old) + seen(moved, **old)) and all(seen(moved, **new))
    compounds.undo_last()
    assert all(seen(3, **old)) and not any(seen(moved, **new) + seen(3, **new))
    assert compounds.client.delete(f"{path}/3").status_code == 204
    assert not any(seen(3, **old))
    compounds.undo_last()
    assert all(seen(3, **old))


def test_an_index_is_needed_and_is_built_for_what_is_there(server):
    collection = Collection(server)
    collection.load(COMPOUNDS)
    for condition in {"substructure": smiles("N")}, {"inchikey": ALANINE}:
        assert "`indexes`" in problem(collection.ask(**condition), 409, "conflict")
    assert answer(collection.client.put(collection.path, json=BOTH))["indexes"] == BOTH["indexes"]
    assert collection.ids(substructure=smiles("N"), inchikey=ALANINE) == [4, 5]
    answer(collection.client.put(collection.path, json={"indexes": ["inchikey"]}))
    problem(collection.ask(substructure=smiles("N")), 409, "conflict")


def test_an_index_of_another_rdkit_is_built_again(compounds, url):
    database = Database(url)
    with database.writing(compounds.name) as connection:
        useless = {"version": "1/2020.03.1", "features": bytes(256), "packed": b"m?"}
        connection.execute(update(features).where(features.c.structure_id < 3).values(useless))
    database.close()
    page = answer(compounds.ask(substructure=smiles("c1ccccc1")))
    assert [item["id"] for item in page["items"]] == [1, 2] and "again" in page["warnings"][0]
    assert answer(compounds.ask(substructure=smiles("c1ccccc1")))["warnings"] == []


def test_running_out_of_time_is_no_empty_page(server):
    graphs = Collection(server, **BOTH)
    graphs.load(json.dumps({"edges": [[u, v] for u in range(20) for v in range(20, 40)]}), "json")
    odd_cycle = {"edges": [[v, (v + 1) % 21] for v in range(21)]}
    problem(graphs.ask(substructure=odd_cycle, timeout=0.3), 422, "budget_exceeded")


def test_hits_are_sought_past_many_that_only_pass_the_screen(server):
    def cycle(length, mark):
        return json.dumps(
            {"edges": [[v, (v + 1) % length] for v in range(length)] + [[8, 9, mark]]}
        )

    graphs, marks = Collection(server, **BOTH), count()
    graphs.load("\n".join(cycle(n, next(marks)) for n in [4] * 250 + [3, 4, 3]), "ndjson")
    assert graphs.ids(substructure={"edges": [[0, 1], [1, 2], [2, 0]]}) == [251, 253]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"smarts": "CO"}, "'smarts' is unknown"),
        ({"substructure": smarts("C(")}, "substructure: cannot read the SMARTS"),
        ({"substructure": {"format": "smarts"}}, "`data`"),
        ({"inchikey": "LFQ"}, "is no InChIKey"),
        ({"include_atoms": True}, "needs `substructure`"),
        ({"cursor": "x"}, "cursor"),
    ],
)
def test_a_bad_search_is_refused_by_its_cause(compounds, fields, cause):
    assert cause in problem(compounds.ask(**fields), 422, "invalid_input")


def test_a_molecule_shows_its_inchi_and_exports_carry_it(compounds, server):
    def exported(format):
        return compounds.client.get(f"{compounds.path}/export?format={format}").text

    ethanol = answer(compounds.client.get(f"{compounds.path}/graphs/3"))
    assert (ethanol["inchi"], ethanol["inchikey"]) == ("InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", ETHANOL)
    assert "inchi" not in answer(compounds.client.get(f"{compounds.path}/graphs/6"))
    keys = [row["inchikey"] for row in csv.DictReader(io.StringIO(exported("csv")))]
    assert (keys[2], keys[3], keys[5]) == (ETHANOL, L_ALANINE, "")
    assert json.loads(exported("ndjson").splitlines()[2])["inchikey"] == ETHANOL
    assert f">  <canon_inchikey>\n{ETHANOL}\n" in exported("sdf")
    for format in "csv", "sdf", "ndjson":
        copy = Collection(server)
        assert copy.load(exported(format), format)[2]["key"] == ethanol["key"]
    assert copy.ids(inchikey=ETHANOL) == [3]


def test_a_racemate_has_the_inchi_without_stereo(server):
    collection = Collection(server, **BOTH)
    collection.load("C[C@H](N)C(=O)O |&1:1|", "smiles")
    assert collection.ids(inchikey=f"{ALANINE}-UHFFFAOYSA-N") == [1]


def test_the_client_and_the_command_find_too(compounds, server, url):
    with Client(server.url, scheme=2) as client:
        collection = client.collection(compounds.name)
        assert [(m.id, m.atoms) for m in collection.find(smarts="CN", atoms=True)] == [
            (4, [1, 2]),
            (5, [1, 2]),
        ]
        assert [m.names for m in collection.find("c1ccccc1", text="ACID")] == [["Salicylic Acid"]]
        assert collection.structure(3).inchikey == ETHANOL
    for place in f"--url {server.url}", f"--database-url {url}":
        search = f"find {compounds.name} {place} --substructure smiles:CN --metadata"
        assert canon(f"{search} batch=9 --atoms").out == "id 5\tD-alanine\t1 2\n"
        assert canon(f"{search} batch=7", status=1).out == ""
