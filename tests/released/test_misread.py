"""Submissions that the first release misread keep their keys, until their collection is rekeyed.

That release imported texts of each kind into the collection `misread`, with metadata that says
whether it read each one rightly, and wrote the database and the export here.
"""

import gzip
import json

import networkx as nx
import pytest

from canon_service.registry import Registry
from tests import released
from tests.bulk.test_rekey import rekey
from tests.formats.helpers import key
from tests.registry.support import configure, dump, load, smiles, verify
from tests.released.test_opening import submissions

EXPORT = released.export_of("misread")
LINES = submissions(EXPORT)
ALIASED = (
    11  # scheme 1 leaves an alias out by its own rules, with a warning, so it is no misreading
)


@pytest.fixture(params=["database", "export"])
def registry(request, tmp_path):
    path = tmp_path / "misread.db"
    if request.param == "database":
        path.write_bytes(gzip.decompress((released.FOLDER / "misread.db.gz").read_bytes()))
    with Registry(f"sqlite:///{path}") as opened:
        if request.param == "export":
            assert load(opened, EXPORT, "misread")[1]["errors"] == 0
        yield opened


def test_ids_and_keys_stay_and_a_new_level_is_of_the_structure_that_was_stored(registry):
    assert configure(registry, "misread", levels=["topology"], fragment_radius=1).pending == ()
    assert submissions(dump(registry, "misread")) == LINES
    assert b"CC(=O)O" in dump(registry, "misread", "csv").replace(b"CC(O)=O", b"CC(=O)O")
    problems, _ = verify(registry, "misread")
    assert all("misread" in line["problem"] and "rekey" in line["problem"] for line in problems)
    wrong = [line["id"] for line in LINES if line["metadata"]["read"] == "wrong"]
    wrong.remove(ALIASED)
    assert [line["id"] for line in problems] == wrong


def test_rekeying_reads_each_text_again(registry):
    lines, _ = rekey(registry, "mended", source="misread", scheme=1)
    outcome = {line["old_id"]: line.get("key") or json.dumps(line["error"]) for line in lines}
    assert outcome[1] == key(nx.cycle_graph(3))  # its header was an edge
    assert outcome[10] == key(smiles("CC(=O)[O-]"))  # its charge was lost
    refused = [line for line in rekey(registry, "newer", source="misread")[0] if "error" in line]
    assert ALIASED in [line["old_id"] for line in refused if "alias" in line["error"]["detail"]]
    assert verify(registry, "mended")[1]["problems"] == 0
