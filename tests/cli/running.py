"""Two ways to run `canon`: in this process, which is quick, and as a process of its own."""

import json
import shlex
import sys
from dataclasses import dataclass

from typer.testing import CliRunner

from canon_service.cli.application import application

PROGRAM = [sys.executable, "-m", "canon_service.cli"]


@dataclass
class Outcome:
    status: int
    out: str
    err: str
    screen: str

    @property
    def rows(self):
        return [line.split("\t") for line in self.out.splitlines()]

    @property
    def values(self):
        return [json.loads(line) for line in self.out.split("\n")[:-1]]


def canon(command, status=0, stdin=None):
    """Run what follows `canon` on a command line, and check its exit code unless that is None."""
    result = CliRunner().invoke(application, shlex.split(command), stdin, catch_exceptions=False)
    assert status in (None, result.exit_code), f"exit code {result.exit_code}:\n{result.output}"
    return Outcome(result.exit_code, result.stdout, result.stderr, result.output)
