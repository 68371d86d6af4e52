"""What only a process of its own shows: terminals, pipes, signals and what is loaded."""

import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.cli.running import PROGRAM, canon

PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@contextmanager
def started(*arguments, **streams):
    with subprocess.Popen([*PROGRAM, *arguments], **PIPES | streams) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def on_a_terminal(stream, *arguments):
    """The process, and a function that reads its screen until some text shows."""
    ours, theirs = pty.openpty()
    environment = {"TERM": "xterm", "PATH": os.defpath}
    with (
        started(*arguments, env=environment, **{stream: theirs}) as process,
        open(ours, "rb") as tty,
    ):
        os.close(theirs)

        def screen_until(text):
            screen = b""
            while text not in screen:
                screen += os.read(tty.fileno(), 4096)
            return screen

        yield process, screen_until


def test_long_work_shows_a_bar_and_ends_on_ctrl_c():
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # it may be ignored
    try:
        with on_a_terminal("stderr", "dedupe") as (process, screen_until):
            screen = screen_until(b"0 records")
            process.send_signal(signal.SIGINT)
            assert process.wait() == -signal.SIGINT
    finally:
        signal.signal(signal.SIGINT, inherited)
    assert b"Deduplicating" in screen and b"\x1b[?25l" not in screen  # the cursor stays


def test_the_end_of_input_at_a_prompt_deletes_nothing():
    canon("register demo graph6:Bw")
    ours, theirs = pty.openpty()
    with open(ours, "wb", buffering=0) as keyboard, open(theirs, "rb") as terminal:
        keyboard.write(b"\x04")
        with started("collections", "delete", "demo", stdin=terminal) as process:
            _, complaints = process.communicate()
    assert process.returncode == 2 and b"[y/N]" in complaints
    canon("lookup demo graph6:Bw")


def test_a_name_cannot_drive_the_terminal_or_forge_a_row():
    canon("register demo graph6:Bw --name 'a\x1b[2J\tb\nc\u009b'")
    assert canon("structures list demo").rows[0][2] == r"a\u001b[2J\tb\nc\u009b"
    with on_a_terminal("stdout", "structures", "list", "demo", "--json") as (_, screen_until):
        assert screen_until(b"\n").decode().strip().isprintable()


def test_a_reader_that_leaves_ends_the_command_quietly():
    with started("key", "--trace", "--format", "graph6") as process:
        process.stdout.close()
        _, complaints = process.communicate(b"Bw\n")
    assert (process.returncode, complaints) == (141, b"")


def test_a_full_disk_is_an_error():
    with open("/dev/full", "wb") as full, started("key", "graph6:Bw", stdout=full) as process:
        _, complaints = process.communicate()
    assert process.returncode == 5 and b"No space left" in complaints


def test_a_key_loads_no_database_server_or_toolkit():
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], "key", "graph6:Bw"]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = set(re.findall(r"\| +(\w+)$", trace, re.MULTILINE))
    assert "canon_core" in loaded
    assert not loaded & {"fastapi", "httpx", "networkx", "numpy", "rdkit", "rich", "sqlalchemy"}


def test_serve_takes_flags_over_the_environment_and_stops_cleanly(monkeypatch):
    monkeypatch.setenv("CANON_DATABASE_URL", "sqlite:///ignored.db")
    monkeypatch.setenv("CANON_PORT", "0")
    with started("serve", "--database-url", "sqlite:///served.db") as process:
        url = re.search(rb'http://[^"]+', process.stderr.readline())[0].decode()
        assert httpx.get(f"{url}/ready", timeout=60, trust_env=False).status_code == 200
        process.terminate()
        assert process.wait() == 0
    assert [file.name for file in Path().glob("*.db")] == ["served.db"]


def test_objects_that_are_alive_at_exit_print_nothing():
    done = subprocess.run([*PROGRAM, "key", "--json", "smiles:C\nC("], capture_output=True)
    assert (done.returncode, done.stderr) == (4, b"")
