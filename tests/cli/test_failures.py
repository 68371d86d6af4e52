"""Each failure has its exit code, and a message that names the cause."""

from pathlib import Path

import networkx as nx
import pytest

from canon_service.cli.local import Local
from canon_service.compute import cluster
from tests.api.server import running_server
from tests.cli.running import canon
from tests.durability.postgres import free_port


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("key CCO", "smiles:CCO"),
        ("import demo compounds.smi missing.smi", "missing.smi: no such file"),
        ("key .", ". is a folder"),
        ("key smiles:", "no record"),
        ("key smiles:C1CC", "unclosed ring"),
        ("key smiles:C --level strict", "'strict' is not one of"),
        ("key smiles:C --timeout 0", "above 0"),
        ("key compounds.smi --format pdf", "pdf"),
        ("compare compounds.smi smiles:C", "another starts on line 2"),
        ("compare - -", "only once"),
        ("decode (", "trace"),
        ("decode caf\udce9", "not valid UTF-8"),
        ("lookup demo smiles:C --key m1:00", "--key takes"),
        ("key smiles:C --url canon.test", "must look like"),
        ("import demo smiles:C --url http://canon.test --database-url sqlite:///a", "exclude"),
        ("import demo smiles:C --database-url mysql://user:secret@db.test/a", "postgresql"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_stored(command, cause):
    refused = canon(command, 2)
    assert cause in refused.err and "secret" not in refused.err
    assert refused.out == "" and not Path("canon.db").exists()


def test_a_cluster_does_not_divert_an_import_from_the_server(url, monkeypatch):
    monkeypatch.setenv("CANON_URL", url)
    assert (
        "CANON_URL and --cluster" in canon("import demo smiles:C --cluster tcp://a.test:1", 2).err
    )


@pytest.mark.parametrize("flags", ["", "--trace"])
def test_a_bad_record_is_named_and_the_rest_go_on(flags):
    outcome = canon(f"key --format smiles {flags}", 4, stdin="C methane\nC1CC broken\nN ammonia\n")
    assert [row[-1] for row in outcome.rows] == ["methane", "ammonia"]
    assert outcome.err.startswith("error: #1 broken: line 2: ")


def test_an_unreadable_file_among_several_fails_alone():
    Path("picture.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(64))
    outcome = canon("dedupe picture.png smiles:C", 4)
    assert "picture.png" in outcome.err
    assert outcome.out == "2 records: 1 new, 0 duplicates, 1 error\n"


def test_running_out_of_time_is_not_a_difference():
    nx.write_edgelist(nx.random_regular_graph(3, 2000, seed=1), "a.edgelist", data=False)
    (line,) = canon("compare a.edgelist a.edgelist --timeout 0.000001 --json", 3).values
    assert line["error"]["code"] == "budget_exceeded"


def test_a_fault_of_ours_is_not_a_difference(monkeypatch):
    monkeypatch.setattr(Local, "perform", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in canon("compare smiles:C smiles:C", 70).err


def test_the_limits_of_the_environment_hold(monkeypatch):
    monkeypatch.setenv("CANON_MAX_VERTICES", "2")
    assert "limit of 2" in canon("key graph6:Bw", 2).err
    monkeypatch.setenv("CANON_MAX_VERTICES", "many")
    assert "CANON_MAX_VERTICES" in canon("key graph6:Bw", 2).err


@pytest.mark.parametrize(
    "option",
    [
        "--url http://127.0.0.1:{}",
        "--cluster tcp://127.0.0.1:{}",
        "--database-url postgresql://canon:secret@127.0.0.1:{}/canon",
    ],
)
def test_what_does_not_answer_is_unavailable(option, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.2)
    failed = canon(f"import demo smiles:C {option.format(free_port())}", 5)
    assert failed.err.startswith("error: ") and "secret" not in failed.err


def test_api_keys_are_made_used_and_revoked(monkeypatch):
    writer = canon("keys create loader").out.strip()
    (reader,) = canon("keys create viewer --scope read --json").values
    listed = canon("keys list").out
    assert "loader" in listed and reader["id"] in listed and writer not in listed

    with running_server("sqlite:///canon.db") as server:
        register = f"register demo graph6:Bw --url {server.url}"
        lookup = f"lookup demo graph6:Bw --mapping --url {server.url}"
        assert "CANON_API_KEY" in canon(register, 6).err
        canon(f"{register} --api-key {writer}")
        monkeypatch.setenv("CANON_API_KEY", reader["secret"])
        canon(lookup)
        assert "may only read" in canon(register, 6).err
        canon(f"keys revoke {reader['id']}")
        assert "revoked" in canon(lookup, 6).err

        monkeypatch.setenv("CANON_URL", server.url)
        assert "--database-url" in canon("keys create", 2).err
