"""The examples in the README and the docs do what they show, and their links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from typer.main import get_command

from canon_core import canonize, decode
from canon_core.formats import FORMATS
from canon_service.cli.application import application
from tests.api.server import running_server
from tests.cli.running import canon
from tests.formats.helpers import one

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def examples(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)
    assert found
    return found


def transcript(page):
    """Each command, and a pattern for what it prints: `...` stands for anything."""
    for step in re.split(r"^\$ ", "".join(examples(page, "console")), flags=re.MULTILINE)[1:]:
        command, shown = step.split("\n", 1)
        pattern = ".*".join(map(re.escape, shown.split("...")))
        yield command, "(?s).*" if shown == "...\n" else pattern


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_readme_registers_and_looks_up(database_url):
    with running_server(database_url) as server:
        for command, pattern in transcript("README"):
            words = shlex.split(command.replace("localhost:8000", server.url))
            printed = subprocess.check_output([*words, "--silent", "--noproxy", "*"], text=True)
            assert re.fullmatch(pattern, printed.rstrip() + "\n"), printed


@pytest.mark.parametrize(
    "page",
    ["README", "engine", "formats", "levels", "molecules", "tree-cipher", "fragments", "methods"],
)
def test_the_python_examples_hold(page):
    for example in examples(page, "python"):
        exec(example, {})


@pytest.mark.parametrize(
    "page",
    [
        "command-line",
        "tree-cipher",
        "fragments",
        "methods",
        "move-from-scheme-1",
        "clean-a-data-set",
        "register-compounds",
        "finding",
    ],
)
def test_the_commands_print_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("CANON_")]:
        monkeypatch.delenv(name)
    for command, pattern in transcript(page):
        if command.startswith("canon "):
            screen = canon(command.removeprefix("canon "), status=None).screen
        elif command.startswith("export "):
            monkeypatch.setenv(*command.removeprefix("export ").split("="))
            screen = ""
        else:
            screen = subprocess.check_output(command, shell=True, text=True)
        assert re.fullmatch(pattern, screen), f"{command}\n{screen}"


def test_every_command_is_described_and_has_help():
    for name in get_command(application).commands:
        assert re.search(rf"`{name}\b", text_of("command-line")), name
        assert f"{name} [OPTIONS]" in canon(f"{name} --help").out


def test_the_sample_traces_are_canonical():
    table = text_of("schemes").split("## Reading a trace")[1].split("```")[0]
    traces = re.findall(r"^\| `(.*?)` \|", table, re.MULTILINE)
    assert traces and [canonize(decode(trace)).trace for trace in traces] == traces


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", text_of(page), flags=re.DOTALL)
    for file, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = PAGES[page].parent / file if file else PAGES[page]
        assert path.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_each_json_example_is_a_structure():
    (lines,) = examples("formats", "jsonc")
    sizes = [one(line.split("  //")[0], "json").structure.edge_count for line in lines.splitlines()]
    assert sizes == [1, 2, 1, 2, 2, 1, 1, 0]


def test_every_format_is_in_the_table():
    text = text_of("formats")
    assert set(FORMATS) <= set(re.findall(r"^\| `([\w-]+)`", text, re.MULTILINE))
