import pytest

from canon_service.api.server import CannotServe, listening_address
from canon_service.registry import Registry
from canon_service.settings import Settings
from tests.api.processes import eventually
from tests.api.samples import SQUARE, answer, problem
from tests.api.server import running_server

BODY = {"graph": SQUARE}


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://example.org"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "example.org"},
        {"Host": "example.org", "Origin": "http://example.org"},
        {"Host": "localhost.example.org"},
        {"Host": "[broken"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
    ids=str,
)
def test_without_keys_what_a_foreign_page_could_send_is_refused(client, headers):
    problem(client.post("/v1/canonical", json=BODY, headers=headers), 403, "forbidden")


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_the_servers_own_pages_are_served(client, host):
    headers = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
    answer(client.post("/v1/canonical", json=BODY, headers=headers))


def test_without_keys_only_loopback_is_served_unless_asked():
    everywhere = Settings(host="0.0.0.0")
    with pytest.raises(CannotServe, match="--allow-anonymous"):
        listening_address(everywhere, has_keys=False)
    assert listening_address(everywhere, has_keys=True)[1] == "0.0.0.0"
    allowed = Settings(host="0.0.0.0", allow_anonymous=True)
    assert listening_address(allowed, has_keys=False)[1] == "0.0.0.0"


@pytest.mark.database
def test_keys_take_effect_without_a_restart_and_never_reach_the_log(database_url):
    with (
        running_server(database_url, allowed_hosts="canon.test") as server,
        Registry(database_url) as registry,
    ):
        client = server.client
        answer(client.get("/v1/collections", headers={"Host": "Canon.test:80"}))
        (_, reader), (writer_key, writer) = (registry.keys.create(s, s) for s in ("read", "write"))

        def send(secret, method, path):
            headers = {"Authorization": f"Bearer {secret}"}
            return client.request(method, f"/v1/{path}", json=BODY, headers=headers)

        eventually(lambda: client.get("/v1/collections").status_code == 401)
        assert client.get("/metrics").headers["www-authenticate"] == "Bearer"
        for path in "/health", "/ready", "/openapi.json":
            answer(client.get(path))
        problem(send(writer[:-1], "POST", "canonical"), 401, "unauthorized")

        answer(send(writer, "POST", "collections/lookup/graphs"), 201)
        answer(send(reader, "POST", "canonical"))
        answer(send(reader, "POST", "collections/lookup/lookup"))
        answer(send(reader, "GET", "collections/lookup/graphs"))
        for method, path in [
            ("POST", "/graphs"),
            ("POST", "/import"),
            ("PUT", ""),
            ("DELETE", ""),
            ("DELETE", "/graphs/1"),
        ]:
            problem(send(reader, method, f"collections/lookup{path}"), 403, "forbidden")

        registry.keys.revoke(writer_key.id)
        eventually(lambda: send(writer, "POST", "canonical").status_code == 401)
        server.process.terminate()
        server.process.wait()
        assert "unauthorized" in server.log()
        refused = [entry for entry in server.log_entries() if entry.get("code") == "forbidden"]
        assert {entry["key"] for entry in refused} == {"read"}
        assert reader not in server.log()
        assert writer[:-1] not in server.log()
