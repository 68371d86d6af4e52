"""Starting, watching and stopping the server."""

import json
import re
import socket
from urllib.parse import urlsplit

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from canon_core import InvalidInput, engine
from canon_service.settings import Settings
from tests.api.processes import eventually, is_running
from tests.api.samples import SQUARE, answer
from tests.api.server import running_server


def requests_counted(client, route):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return sum(
        sample.value
        for family in families
        for sample in family.samples
        if sample.name == "canon_http_requests_total" and sample.labels["route"] == route
    )


def test_health_and_the_log_say_which_engine_runs(server):
    assert answer(server.client.get("/health"))["engine"] == engine.NAME
    assert server.log_entries()[0]["engine"] == engine.NAME
    assert answer(server.client.get("/ready")) == {"status": "ready"}


def test_a_request_is_logged_under_its_id_and_without_its_query(server):
    response = server.client.get("/v1/collections/a%0Ab?x=hidden", headers={"X-Request-ID": "r-1"})
    assert response.headers["x-request-id"] == "r-1"
    (entry,) = eventually(lambda: [e for e in server.log_entries() if e.get("request_id") == "r-1"])
    assert (entry["path"], entry["status"]) == ("/v1/collections/a\nb", response.status_code)
    assert "hidden" not in server.log()
    odd = server.client.get("/health", headers={"X-Request-ID": 'not "safe"'})
    assert re.fullmatch("[0-9a-f]{16}", odd.headers["x-request-id"])


def test_metrics_count_by_route_and_not_by_path(client):
    before = requests_counted(client, "/v1/collections/{collection}")
    client.get("/v1/collections/one")
    client.get("/v1/collections/two")
    assert requests_counted(client, "/v1/collections/{collection}") == before + 2


def test_several_processes_share_their_metrics_and_die_with_their_parent(tmp_path):
    with running_server(f"sqlite:///{tmp_path}/canon.db", workers=2) as server:
        children = psutil.Process(server.process.pid).children()
        servers = [child for child in children if "--multiprocessing-fork" in child.cmdline()]
        for paused in servers:  # so that each in turn has to answer
            paused.suspend()
            try:
                httpx.get(f"{server.url}/ready", timeout=60, trust_env=False).raise_for_status()
            finally:
                paused.resume()
        eventually(lambda: requests_counted(server.client, "/ready") == 2)
        server.process.kill()
        eventually(lambda: not any(is_running(child.pid) for child in children))


def test_sigterm_lets_a_request_finish_and_a_stalled_one_time_out(tmp_path):
    body = json.dumps({"graph": SQUARE}).encode()
    head = f"POST /v1/canonical HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    with running_server(f"sqlite:///{tmp_path}/canon.db", drain_timeout=4) as server:
        address = "127.0.0.1", urlsplit(server.url).port
        with (
            socket.create_connection(address, 60) as good,
            socket.create_connection(address) as bad,
        ):
            for connection in good, bad:
                connection.sendall(head.encode() + body[:5])
            server.client.get("/health")
            server.process.terminate()
            eventually(lambda: not listens(server.process.pid))
            good.sendall(body[5:])
            assert good.recv(100).startswith(b"HTTP/1.1 200")
            assert bad.recv(100).startswith(b"HTTP/1.1 503")
        assert server.process.wait() == 0


def listens(pid):
    return any(c.status == psutil.CONN_LISTEN for c in psutil.Process(pid).net_connections())


def test_settings_come_from_the_environment_unless_given(monkeypatch):
    monkeypatch.setenv("CANON_PORT", "9000")
    monkeypatch.setenv("CANON_MAX_BODY_BYTES", "2MiB")
    monkeypatch.setenv("CANON_ALLOWED_HOSTS", "A.example, b")
    settings = Settings()
    assert (settings.port, settings.limits.record_bytes) == (9000, 2 * 1024 * 1024)
    assert settings.allowed_hosts == ("a.example", "b")
    assert Settings(port=1).port == 1
    monkeypatch.setenv("CANON_WORKERS", "many")
    with pytest.raises(InvalidInput, match="CANON_WORKERS"):
        Settings()
