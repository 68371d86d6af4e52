"""A real server process on a free port, for tests and benchmarks."""

import json
import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from tests.api.processes import eventually

_SERVE = (
    "from canon_service.api.server import serve; from canon_service.settings import Settings;"
    "serve(Settings())"
)


@dataclass
class Server:
    url: str
    client: httpx.Client
    process: subprocess.Popen
    log_path: Path

    def log(self):
        return self.log_path.read_text()

    def log_entries(self):
        whole_lines = self.log().split("\n")[:-1]
        return [json.loads(line) for line in whole_lines if line.startswith("{")]


@contextmanager
def running_server(database_url, **settings):
    """Serve `database_url` on loopback; `settings` are those of canon_service.settings.Settings."""
    environment = {name: text for name, text in os.environ.items() if not name.startswith("CANON_")}
    for name, value in {"port": 0, "database_url": database_url, **settings}.items():
        environment[f"CANON_{name.upper()}"] = str(value)
    with tempfile.NamedTemporaryFile(suffix=".log") as log:
        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE], env=environment, stdout=log, stderr=log
        )
        try:
            url = eventually(lambda: _announced_url(process, Path(log.name)))
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                client.get("/health").raise_for_status()
                yield Server(url, client, process, Path(log.name))
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _announced_url(process, log_path):
    log = log_path.read_text()
    assert process.poll() is None, f"the server did not start:\n{log}"
    found = re.search(r'serving at (http://[^"]+)"', log)
    return found and found[1]
