"""The server behind a proxy, and the limit on a request's head."""

import socket
from urllib.parse import urlsplit

import pytest

from canon_client import Client
from canon_core import InvalidInput
from canon_service.registry import Registry
from canon_service.settings import Settings
from tests.api.processes import eventually
from tests.api.samples import SQUARE
from tests.api.server import running_server

PAGE = "https://eln.example"


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    url = f"sqlite:///{tmp_path_factory.mktemp('proxy')}/canon.db"
    settings = {"allowed_origins": f"{PAGE}:443/", "trusted_proxies": "127.0.0.1"}
    with running_server(url, path_prefix="lab/canon/", **settings) as server:
        yield server


@pytest.mark.parametrize("start", ["/lab/canon", ""])
def test_the_proxy_may_pass_the_prefix_on_or_cut_it_off(proxied, start):
    for path in "/", "/docs", "/console/docs.js", "/console/swagger-ui/swagger-ui.css", "/ready":
        assert proxied.client.get(start + path).status_code == 200
    assert proxied.client.get(f"{start}/openapi.json").json()["servers"] == [{"url": "/lab/canon"}]
    with Client(proxied.url + start) as client:
        assert client.collection("c").register("CCO").id == 1


def test_redirects_keep_the_prefix_and_the_forwarded_scheme(proxied):
    def location(path):
        return proxied.client.get(path, headers={"X-Forwarded-Proto": "https"}).headers["location"]

    base = proxied.url.replace("http:", "https:") + "/lab/canon/"
    assert (location("/lab/canon"), location("/health/")) == (base, f"{base}health")


def test_only_a_trusted_proxy_names_the_client(proxied, server):
    def logged(server):
        headers = {"X-Forwarded-For": "192.0.2.7", "X-Request-ID": "forwarded"}
        server.client.get("/health", headers=headers)
        found = eventually(
            lambda: [e for e in server.log_entries() if e.get("request_id") == "forwarded"]
        )
        return found[0]["client"]

    assert (logged(proxied), logged(server)) == ("192.0.2.7", "127.0.0.1")


@pytest.mark.parametrize(
    ("origin", "graph", "status", "shown_to"),
    [(PAGE, SQUARE, 200, PAGE), (PAGE, 1, 422, PAGE), ("https://other.example", SQUARE, 403, None)],
)
def test_only_an_allowed_origin_reads_answers_and_errors(proxied, origin, graph, status, shown_to):
    headers = {"Origin": origin, "Sec-Fetch-Site": "cross-site"}
    response = proxied.client.post("/v1/canonical", json={"graph": graph}, headers=headers)
    assert response.status_code == status
    assert response.headers.get("access-control-allow-origin") == shown_to


def test_neither_a_prefix_nor_any_origin_gets_round_the_keys(tmp_path):
    url, page = f"sqlite:///{tmp_path}/canon.db", {"Origin": PAGE}
    with running_server(url, path_prefix="/canon", allowed_origins="*") as server:
        assert server.client.get("/canon/v1/collections", headers=page).status_code == 403
        with Registry(url) as registry:
            registry.keys.create("admin", "write")
        assert server.client.get("/canon/v1/collections", headers=page).status_code == 401
        assert server.client.get("/canon/canon/v1/collections").status_code == 404
        asking = {"Access-Control-Request-Method": "DELETE", **page}
        assert server.client.options("/canon/v1/collections/c", headers=asking).status_code == 200


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("allowed_origins", "eln.example"),
        ("allowed_origins", "https://eln.example/page"),
        ("trusted_proxies", "proxy.example"),
        ("path_prefix", "/a/../b"),
        ("path_prefix", "/v1"),
    ],
)
def test_a_setting_that_could_never_match_is_refused(name, value):
    with pytest.raises(InvalidInput, match=f"CANON_{name.upper()}"):
        Settings(**{name: value})


def exchange(server, *parts):
    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port), 60) as connection:
        for part in parts:
            connection.sendall(part)
        return connection.makefile("rb").read()


@pytest.mark.parametrize(
    "head",
    [
        b"GET /health?" + b"x" * 70_000,
        b"GET /health HTTP/1.1\r\nX: " + b"x" * 2_000_000,
        b"GET /health HTTP/1.1\r\n" + b"X: x\r\n" * 11_000 + b"\r\n",
    ],
    ids=["URL", "one header", "many headers"],
)
def test_a_head_past_the_limit_is_refused_before_it_ends(server, head):
    answer = exchange(server, head)
    assert answer.startswith(b"HTTP/1.1 431") and b"65,536 bytes" in answer


def test_the_limit_holds_for_each_request_of_a_connection(server):
    for _ in range(3):
        assert server.client.get("/health", headers={"X": "x" * 60_000}).status_code == 200


def test_endless_trailers_end_the_connection(server):
    start = b"POST /v1/canonical HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\n0\r\nX: "
    with pytest.raises(ConnectionError):
        exchange(server, start, *[b"x" * 1_000_000] * 100)
