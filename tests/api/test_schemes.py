"""Both prefixes have the same routes, and a collection keeps its scheme under either."""

import uuid

import networkx as nx
import pytest

from canon_core import Graph, Molecule, canonize
from canon_service.registry import Registry
from tests.api.samples import SQUARE, answer, lines, problem, smiles
from tests.api.server import running_server
from tests.registry.support import register

ETHANOL = {scheme: canonize(Molecule.from_smiles("CCO"), scheme=scheme).key for scheme in (1, 2)}


@pytest.fixture
def name():
    return uuid.uuid4().hex


def test_the_documents_lead_with_scheme_2_and_keep_the_released_ids(client):
    paths = client.get("/openapi.json").json()["paths"]
    under = {n: [path[3:] for path in paths if path.startswith(f"/v{n}/")] for n in (1, 2)}
    assert under[1] == under[2]
    assert next(iter(paths)) == "/v2/canonical"
    assert paths["/v1/canonical"]["post"]["operationId"] == "canonical"
    assert client.get("/health").json()["schemes"] == ["g1", "m1", "g2", "m2"]


@pytest.mark.parametrize("scheme", [1, 2])
def test_the_prefix_chooses_the_scheme(client, scheme):
    square = canonize(Graph.from_networkx(nx.cycle_graph(4)), scheme=scheme).key
    assert answer(client.post(f"/v{scheme}/canonical", json={"graph": SQUARE}))["key"] == square
    line, _ = lines(client.post(f"/v{scheme}/deduplicate?format=smiles", content="CCO\n"))
    assert line["key"] == ETHANOL[scheme]
    found = answer(client.post(f"/v{scheme}/fragments", json={"graph": smiles("CCO")}))
    assert {fragment["key"][:2] for fragment in found["fragments"]} == {f"m{scheme}"}


@pytest.mark.parametrize(("own", "other"), [(1, 2), (2, 1)])
def test_a_collection_answers_in_its_own_scheme_under_the_other_prefix(client, name, own, other):
    answer(client.put(f"/v{own}/collections/{name}", json={"fragment_radius": 1}), 201)
    path, asked = f"/v{other}/collections/{name}", {"graph": smiles("OCC")}
    changed = answer(client.put(path, json={"levels": ["no_stereo"]}))
    assert changed["schemes"] == {"graph": f"g{own}", "molecule": f"m{own}"}
    assert answer(client.post(f"{path}/graphs", json=asked), 201)["key"] == ETHANOL[own]
    found = answer(client.post(f"{path}/lookup", json=asked | {"similar": 1}))
    assert (found["key"], found["similar"][0]["similarity"]) == (ETHANOL[own], 1)
    for route in "import", "bulk-lookup":
        line, _ = lines(client.post(f"{path}/{route}?format=smiles", content="CCO\n"))
        assert line["key"] == ETHANOL[own]
    assert lines(client.post(f"{path}/verify"))[-1]["summary"]["problems"] == 0
    refused = client.post(f"{path}/lookup", json={"key": ETHANOL[other]})
    assert f"m{own}" in problem(refused, 422, "invalid_input")
    for format in "csv", "sdf":
        exported = client.get(f"{path}/export", params={"format": format}).text
        assert ETHANOL[own] in exported and "not exactly" not in exported

    lines(client.post(f"{path}-copy/import", content=client.get(f"{path}/export").content))
    assert answer(client.get(f"{path}-copy/graphs/1"))["key"] == ETHANOL[own]


@pytest.mark.parametrize(
    "option", [{"chiral_flag": "relative"}, {"salts": ["CCN"]}, {"level": "parent_no_stereo"}]
)
def test_scheme_1_refuses_what_needs_scheme_2(client, name, option):
    asked = {"graph": smiles("CCO"), **option}
    problem(client.post("/v1/canonical", json=asked), 422, "invalid_input")
    refused = client.post(f"/v1/collections/{name}/graphs", json=asked)
    assert "scheme 2" in problem(refused, 422, "invalid_input")
    answer(client.post(f"/v2/collections/{name}/graphs", json=asked), 201)


def test_the_options_of_a_collection_are_kept_exported_and_defended(client, name):
    path, settings = f"/v2/collections/{name}", {"chiral_flag": "relative", "salts": ["CCN"]}
    assert "salts" in problem(client.put(path, json={"salts": ["C("]}), 422, "invalid_input")
    answer(client.put(path, json={**settings, "levels": ["parent"]}), 201)
    asked = {"graph": smiles("CCO")}
    answer(client.post(f"{path}/graphs", json=asked), 201)
    for other in {"chiral_flag": "absolute"}, {"salts": []}:
        problem(client.post(f"{path}/lookup", json=asked | other), 409, "conflict")
        assert "rekey" in problem(client.put(path, json=other), 409, "conflict")
    assert answer(client.post(f"/v1/collections/{name}/lookup", json=asked | settings))["found"]

    lines(client.post(f"{path}-copy/import", content=client.get(f"{path}/export").content))
    assert answer(client.get(f"{path}-copy")).items() >= settings.items()


def test_a_variant_beside_the_structure_is_refused(client):
    refused = client.post("/v2/canonical", json={"graph": smiles("CCO"), "variant": "a"})
    assert "belongs in the structure" in problem(refused, 422, "invalid_input")


@pytest.mark.parametrize(
    "fields",
    [
        {"variant": "a"},
        {"salt": "HCl"},
        {"created": "today"},
        {"graph": {**smiles("CCO"), "variant": 3}},
        {"graph": {"format": "graph6", "data": "Bw", "variant": "a"}},
    ],
)
def test_v1_still_ignores_a_field_that_only_later_options_make_doubtful(client, name, fields):
    asked = {"graph": smiles("CCO"), **fields}
    stored = answer(client.post(f"/v1/collections/{name}/graphs", json=asked), 201)
    assert "ignored" in stored["warnings"][0]
    assert lines(client.post(f"/v1/collections/{name}/verify"))[-1]["summary"]["problems"] == 0
    problem(client.post(f"/v2/collections/{name}-2/graphs", json=asked), 422, "invalid_input")


def test_a_misspelt_dry_run_rekeys_nothing(client, name):
    answer(client.post(f"/v1/collections/{name}/graphs", json={"graph": SQUARE}), 201)
    path = f"/v2/collections/{name}-2"
    refused = client.post(f"{path}/rekey", json={"from": name, "preview": True})
    problem(refused, 422, "invalid_input")
    lines(client.post(f"{path}/rekey", params={"from": name, "dry_run": "true"}))
    problem(client.get(path), 404, "not_found")


def test_a_rekeyed_collection_is_searched_as_the_old_one_was(client, name):
    old, new = f"/v1/collections/{name}", f"/v2/collections/{name}-2"
    answer(client.put(old, json={"indexes": ["substructure", "inchikey"]}), 201)
    client.post(
        f"{old}/graphs", json={"graph": smiles("CCO"), "name": "spirit", "metadata": {"a": 1}}
    )
    lines(client.post(f"{new}/rekey", json={"from": name}))
    conditions = {"substructure": smiles("CO"), "text": "spirit", "metadata": {"a": 1}}
    found = answer(client.post(f"{new}/find", json=conditions | {"inchikey": "LFQSCWFLJHTTHZ"}))
    assert [item["key"] for item in found["items"]] == [ETHANOL[2]]


def test_a_key_rekeys_only_from_and_into_its_own_collections(database_url):
    with running_server(database_url) as server, Registry(database_url) as registry:
        for collection in "mine", "theirs":
            register(registry, SQUARE, collection=collection)

        def status(scope, source, target):
            _, secret = registry.keys.create("", scope, ["mine", "new"])
            path, headers = f"/v2/collections/{target}/rekey", {"Authorization": f"Bearer {secret}"}
            return server.client.post(path, json={"from": source}, headers=headers).status_code

        assert status("write", "theirs", "new") == status("write", "mine", "other") == 403
        assert status("read", "mine", "new") == 403
        assert status("write", "mine", "new") == 200
