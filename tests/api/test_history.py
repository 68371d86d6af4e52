"""Corrections, the history, related structures and bounded answers, over HTTP."""

import pytest
from starlette.testclient import TestClient

from canon_service.api.application import create_app
from canon_service.registry import Registry
from canon_service.settings import Settings
from tests.api.samples import PATH, SQUARE, answer, lines, problem, smiles
from tests.registry.support import configure, dump, load, ndjson, numbered, register

pytestmark = pytest.mark.database

C = "/v2/collections/c"


@pytest.fixture
def client(database_url):
    application = create_app(Settings(database_url=database_url, compute_workers=1))
    with TestClient(application, base_url="http://localhost") as client:
        yield client


def post(client, route, status=200, prefix=C, **fields):
    return answer(client.post(f"{prefix}/{route}", json=fields), status)


def test_a_request_that_destroys_takes_no_unknown_field(client):
    answer(client.put(C, json={"levels": ["topology"]}), 201)
    post(client, "graphs", 201, graph=SQUARE, name="a")
    answer(client.patch(f"{C}/graphs/1/submissions/1", json={"name": "b"}))
    before = client.get(f"{C}/export").content
    for prefix in "/v1/collections/c", C:
        for method, route, body in [
            ("DELETE", "", {}),
            ("DELETE", "/graphs/1", {}),
            ("DELETE", "/graphs/1/submissions/1", {}),
            ("PATCH", "/graphs/1/submissions/1", {"name": "x"}),
            ("POST", "/history/2/undo", {}),
            ("PUT", "", {"levels": []}),
        ]:
            for sent in (
                {"params": "id=1&dry_run=true", "json": body or None},
                {"params": "dry_run", "json": body or None},
                {"json": body | {"dry_run": True}},
            ):
                refusal = client.request(method, prefix + route, **sent)
                assert "'dry_run'" in problem(refusal, 422, "invalid_input")
        for sent in {"params": "name=x"}, {"data": {"a": "b"}}, {"files": {"a": b"b"}}:
            assert client.request("DELETE", f"{prefix}/graphs/1", **sent).is_client_error
    assert client.get(f"{C}/export").content == before


def test_a_submission_is_corrected_moved_removed_and_brought_back(client):
    square = post(client, "graphs", 201, graph=SQUARE, name="sqare", metadata={"a": 1})
    post(client, "graphs", graph=SQUARE, name="path")
    first, second = f"{C}/graphs/1/submissions/1", f"{C}/graphs/1/submissions/2"
    fixed = answer(client.patch(f"{first}?timeout=9", json={"name": "square", "metadata": None}))
    assert (fixed["id"], fixed["key"], fixed["number"]) == (1, square["key"], 1)
    assert answer(client.patch(first, json={"name": "square"}))["event"] is None
    moved = answer(client.patch(second, json={"graph": PATH}))
    assert (moved["id"], moved["key"]) == (2, post(client, "lookup", graph=PATH)["key"])
    (kept,) = answer(client.get(f"{C}/graphs/1"))["submissions"]
    assert (kept["number"], kept["name"], kept["metadata"]) == (1, "square", None)
    problem(client.patch(second, json={"name": "x"}), 404, "not_found")
    problem(client.delete(f"{C}/graphs/1/submissions/x"), 404, "not_found")
    for body in {}, {"metadata": 1}, {"graph": {"nodes": [], "edges": [[0, 1]]}}:
        problem(client.patch(first, json=body), 422, "invalid_input")

    assert client.delete(first).status_code == 204
    problem(client.get(f"{C}/graphs/1"), 404, "not_found")
    removal, move, correction, *_ = answer(client.get(f"{C}/history?id=1"))["items"]
    assert (move["before"]["graph"], move["after"]["graph"]) == (SQUARE, PATH)
    assert (correction["before"]["name"], correction["after"]["name"]) == ("sqare", "square")
    for event in removal, move, correction:
        assert post(client, f"history/{event['event']}/undo")["id"] == 1
    assert answer(client.get(f"{C}/graphs"))["items"] == [
        {"id": 1, "key": square["key"], "names": ["sqare", "path"], "name_count": 2}
    ]
    problem(client.post(f"{C}/history/{move['event']}/undo"), 409, "conflict")
    problem(client.post(f"{C}/history/99/undo"), 404, "not_found")
    assert client.delete(f"{C}/graphs/1?erase=true").status_code == 204
    assert b"sqare" not in client.get(f"{C}/export").content + client.get(f"{C}/history").content


def test_an_answer_says_what_a_structure_is_a_salt_or_stereoisomer_of(client):
    def related(found):
        return {r["level"]: (r["count"], [m["id"] for m in r["matches"]]) for r in found["related"]}

    answer(client.put(C, json={"levels": ["parent", "no_stereo"]}), 201)
    acid, salt = smiles("OC(=O)c1ccccc1O"), smiles("[K+].[O-]C(=O)c1ccccc1O")
    post(client, "graphs", 201, graph=acid, name="salicylic acid")
    unseen = post(client, "lookup", graph=salt)
    assert not unseen["found"] and related(unseen) == {"parent": (1, [1]), "no_stereo": (0, [])}
    registered = post(client, "graphs", 201, graph=salt, name="salicylic acid")
    assert registered["related"] == unseen["related"]
    assert "already belongs to another structure, id 1" in registered["warnings"][-1]
    assert related(post(client, "lookup", graph=acid))["parent"] == (1, [2])
    assert related(post(client, "lookup", key=registered["key"]))["parent"] == (1, [1])
    assert related(post(client, "lookup", graph=acid, level="parent")) == {"no_stereo": (0, [])}
    old = "/v1/collections/c"
    assert "related" not in post(client, "lookup", prefix=old, graph=salt)
    assert post(client, "lookup", prefix=old, graph=salt, related=True)["related"][0]["count"] == 1

    file = b"C[C@H](N)O one\nC[C@@H](N)O one\nC salicylic acid\nC methane\n"
    *imported, _ = lines(client.post(f"{C}/import?format=smiles", content=file))
    assert [line.get("warnings", " ")[-1][-1] for line in imported] == [" ", "3", "1", " "]
    *found, _ = lines(client.post(f"{C}/bulk-lookup?format=smiles", content=file))
    assert [related(line)["no_stereo"] for line in found[:3]] == [(1, [4]), (1, [3]), (0, [])]


def test_v2_answers_in_pages_and_v1_whole(client, database_url):
    names, many = [f"n{i}" for i in range(130)], 120
    with Registry(database_url) as registry:
        configure(registry, levels=["topology"], fragment_radius=0)
        load(registry, [{"graph": numbered(0), "name": name} for name in names])
        load(registry, [{"graph": numbered(0), "name": "n125", "metadata": {}}])
        load(registry, map(numbered, range(1, many)))
    question, file = {"graph": numbered(0), "level": "topology"}, ndjson([numbered(0)] * 30)

    def answers(prefix):
        *found, _ = lines(client.post(f"{prefix}/bulk-lookup?level=topology", content=file))
        assert [line["index"] for line in found] == list(range(30))
        (group,) = answer(client.get(f"{prefix}/duplicates?level=topology"))["items"]
        lookup = post(client, "lookup", prefix=prefix, **question, similar=1)
        stored = answer(client.get(f"{prefix}/graphs/1"))
        firsts = [
            answer(client.get(f"{prefix}/graphs?limit=1"))["items"][0],
            answer(client.get(f"{prefix}/graphs?name=n125"))["items"][0],
            answer(client.get(f"{prefix}/duplicates"))["items"][0]["structures"][0],
            *(some[0] for some in (lookup["similar"], lookup["matches"], found[-1]["matches"])),
            *(group["structures"][0], stored),
        ]
        return firsts, [lookup["matches"], found[-1]["matches"], group["structures"]], stored

    firsts, lists, stored = answers("/v1/collections/c")
    assert all(first["names"] == names and "name_count" not in first for first in firsts)
    assert [len(found) for found in lists] == [many] * 3 and len(stored["submissions"]) == 131

    firsts, lists, stored = answers(C)
    assert all((first["names"], first["name_count"]) == (names[:100], 130) for first in firsts)
    assert [len(found) for found in (*lists, stored["submissions"])] == [100] * 4
    rest = answer(client.get(f"{C}/graphs/1", params={"cursor": stored["next_cursor"]}))
    assert [s["number"] for s in rest["submissions"]] == list(range(101, 132))
    assert (rest["submission_count"], rest["next_cursor"]) == (131, None)
    (group,) = answer(client.get(f"{C}/duplicates?level=topology"))["items"]
    assert (group["structure_count"], group["submissions"]) == (many, many + 130)
    rest = post(client, "lookup", key=group["key"], level="topology", cursor=group["next_cursor"])
    assert [match["id"] for match in rest["matches"]] == list(range(101, many + 1))
    assert (rest["match_count"], rest["next_cursor"]) == (many, None)
    (others,) = post(client, "lookup", graph=numbered(many - 1))["related"]
    assert (others["count"], len(others["matches"])) == (many - 1, 100)


def test_a_key_does_no_more_than_its_scope_and_collections_allow(client, database_url):
    with Registry(database_url) as registry:
        load(registry, [SQUARE], "secret")
        adder = registry.keys.create("robot", "register", ["c"])[1]
        unnamed, writer = registry.keys.create("", "write", ["c", "d"])
    client.headers["Authorization"] = f"Bearer {adder}"
    post(client, "graphs", 201, graph=SQUARE)
    lines(client.post(f"{C}/import", content=ndjson([PATH])))
    assert post(client, "lookup", graph=PATH)["found"]
    changing = [("PUT", ""), ("DELETE", ""), ("DELETE", "/graphs/1"), ("POST", "/rekey")]
    changing += [(method, "/graphs/1/submissions/1") for method in ("PATCH", "DELETE")]
    for prefix in "/v1/collections", "/v2/collections":
        for method, route in [*changing, ("POST", "/history/1/undo")]:
            assert "only add" in problem(
                client.request(method, f"{prefix}/c{route}"), 403, "forbidden"
            )
        assert [c["name"] for c in answer(client.get(prefix))["collections"]] == ["c"]
        for route in "secret", "secret/export", "secret/history", "missing/graphs/1":
            problem(client.get(f"{prefix}/{route}"), 403, "forbidden")
    client.headers["Authorization"] = f"Bearer {writer}"
    problem(client.post("/v2/collections/d/rekey", json={"from": "secret"}), 403, "forbidden")
    assert client.delete(f"{C}/graphs/1").status_code == 204
    history = answer(client.get(f"{C}/history"))["items"]
    assert [event["by"] for event in history] == [unnamed.id, "robot", "robot"]


def test_only_a_key_that_may_write_restores_history_or_settings(client, database_url):
    with Registry(database_url) as registry:
        configure(registry, levels=["topology"])
        configure(registry, "empty")
        register(registry, SQUARE)
        load(registry, [PATH])
        forged = dump(registry).replace(b'"by":null', b'"by":"the director"')
        secrets = {scope: registry.keys.create(scope, scope)[1] for scope in ("register", "write")}

    def imported(scope, name):
        client.headers["Authorization"] = f"Bearer {secrets[scope]}"
        *records, last = lines(client.post(f"/v2/collections/{name}/import", content=forged))
        assert [record["id"] for record in records] == [1, 2]
        events = answer(client.get(f"/v2/collections/{name}/history"))["items"]
        levels = answer(client.get(f"/v2/collections/{name}"))["levels"]
        return [event["by"] for event in events], "topology" in levels, last.get("warnings", [])

    warning = "the exported history was not restored: this API key may only add"
    assert imported("register", "new") == (["register"], True, [warning])
    assert imported("register", "empty") == (["register"], False, [warning])
    assert imported("write", "copy") == (["the director"] * 2, True, [])
