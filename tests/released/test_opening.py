"""A database or an export of the first release opens whole."""

import json

import pytest

from canon_service.registry import Registry
from tests import released
from tests.registry.support import configure, dump, load, look_up, numbered, register, verify

pytestmark = pytest.mark.database

FIELDS = ("id", "key", "created_at", "name", "metadata", "graph")


@pytest.fixture(params=["database", "exports"])
def registry(request, empty_database_url):
    if request.param == "database":
        released.install(empty_database_url)
    with Registry(empty_database_url) as opened:
        for name in released.COLLECTIONS if request.param == "exports" else ():
            assert load(opened, released.export_of(name), name)[1]["errors"] == 0
        yield opened


def submissions(export):
    lines = map(json.loads, export.splitlines())
    return [{field: line[field] for field in FIELDS} for line in lines if "graph" in line]


def test_every_submission_keeps_its_id_key_time_and_text(registry):
    for name in released.COLLECTIONS:
        assert submissions(dump(registry, name)) == submissions(released.export_of(name))


def test_its_settings_and_indexes_still_answer(registry):
    compounds = registry.collection("compounds")
    assert (compounds.count, compounds.levels) == (7, ("exact", "no_stereo", "parent"))
    assert compounds.schemes == {"graph": "g1", "molecule": "m1"}
    assert registry.collection("networks").node_labels == ("kind",)
    alanine = {"format": "smiles", "data": "CC(N)C(=O)O"}
    assert [match.id for match in look_up(registry, alanine, "no_stereo", "compounds")] == [6, 7]
    for name in "compounds", "networks":
        assert verify(registry, name)[1]["problems"] == 0


def test_it_takes_a_new_level_and_never_reuses_an_id(registry):
    for name in released.COLLECTIONS:
        assert configure(registry, name, levels=["topology"]).pending == ()
    assert register(registry, numbered(1), collection="compounds").id == 10
