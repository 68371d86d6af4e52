"""A PostgreSQL server of the caller's own, which it may stop and start."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

# PostgreSQL refuses to run as root.
USER = "postgres" if os.geteuid() == 0 else None


def programs() -> Path | None:
    """The directory of the server's programs, or None if it is not installed."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    return Path(found).resolve().parent if found else None


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Postgres:
    def __init__(self, directory, encoding):
        self._directory, self._port = directory, free_port()
        self.url = f"postgresql://canon@127.0.0.1:{self._port}/postgres"
        options = "--no-sync", "--auth=trust", f"--encoding={encoding}", "--username=canon"
        self._run("initdb", *options)

    def start(self, file_bytes=None):
        """With `file_bytes`, a write past that place in any file fails, as on a full disk."""
        # No test crashes the machine, and the crash of a process loses nothing that is unsynced.
        options = f"-p {self._port} -k {self._directory} -h 127.0.0.1 -c fsync=off"
        limit = ["prlimit", f"--fsize={file_bytes}"] if file_bytes else []
        self._run("pg_ctl", "start", "-w", "-l", "log", "-o", options, under=limit)

    def crash(self):
        self._run("pg_ctl", "stop", "-m", "immediate", check=False)

    def _run(self, program, *arguments, under=(), check=True):
        command = [*under, programs() / program, "-D", "data", *arguments]
        subprocess.run(
            command, cwd=self._directory, user=USER, check=check, stdout=subprocess.DEVNULL
        )


@contextmanager
def private_postgres(encoding="UTF8"):
    with tempfile.TemporaryDirectory() as directory:
        if USER:
            shutil.chown(directory, USER)
        server = Postgres(directory, encoding)
        try:
            server.start()
            yield server
        finally:
            server.crash()


if __name__ == "__main__":  # Run a command whose tests use a PostgreSQL server of their own.
    with private_postgres() as postgres:
        environment = os.environ | {"CANON_TEST_POSTGRES_URL": postgres.url}
        sys.exit(subprocess.call(sys.argv[1:], env=environment))
