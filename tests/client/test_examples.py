"""The scripts in examples/ and the code in docs/python.md run as they are written."""

import re
import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def run(monkeypatch, capsys):
    def lines_of(script, *arguments):
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        runpy.run_path(str(ROOT / "examples" / script), run_name="__main__")
        return capsys.readouterr().out.splitlines()

    return lines_of


def test_the_counts_of_graphs_are_the_published_ones(run):
    assert run("count_graphs.py", "6") == ["1 1", "2 2", "3 4", "4 11", "5 34", "6 156"]


def test_a_split_keeps_both_spellings_of_each_molecule_together(run, tmp_path):
    file = tmp_path / "alcohols.smi"
    file.write_text("".join(f"{'C' * n}O c{n}\nO{'C' * n} c{n}\n" for n in range(1, 41)))
    lines = run("split_without_leaks.py", str(file), "--test-share", "0.5")
    assert len(lines) == 80 and lines[::2] == lines[1::2]
    assert {line.split()[0] for line in lines} == {"train", "test"}


def test_a_leak_is_named_with_the_finest_level_that_shows_it(run, tmp_path):
    train, test = tmp_path / "train.smi", tmp_path / "test.smi"
    train.write_text("CCO ethanol\nCC(=O)O acid\nC[C@H](O)CC butanol\n")
    test.write_text("OCC same\nCC(=O)[O-].[Na+] salt\nC[C@@H](O)CC mirror\nCCN new\n")
    assert [line.split("\t") for line in run("find_leaks.py", str(train), str(test))] == [
        ["same", "ethanol", "exact"],
        ["salt", "acid", "parent"],
        ["mirror", "butanol", "parent_no_stereo"],
    ]


def test_a_salt_is_new_but_its_parent_is_recognised(run, url):
    assert run("register_compounds.py", url) == [
        "aspirin: new compound 1, C9H8O4",
        "acetylsalicylic acid: known as compound 1",
        "aspirin sodium: new compound 2, a form of aspirin",
        "salicylic acid: new compound 3, C7H6O3",
    ]


def test_the_manual_runs(url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text().replace("http://127.0.0.1:8000", url)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["report"].records
