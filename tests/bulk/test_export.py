import csv
import io
import json
from functools import partial

import pytest
from msgspec.structs import replace
from rdkit import Chem

from canon_core import Unsupported
from canon_core.chem import Molecule
from canon_service.operations.collections import export
from canon_service.operations.files import bulk
from canon_service.operations.files.keys import deduplicate
from canon_service.registry import Conflict, Registry
from tests.registry.support import (
    HERE,
    configure,
    dump,
    load,
    ndjson,
    numbered,
    path,
    records,
    register,
    report,
    smiles,
    verify,
)

pytestmark = pytest.mark.database


def coloured(colour):
    return {"nodes": [{"id": 0, "colour": colour, "unused": 10**30}], "edges": []}


def fill(registry):
    """A collection with settings of its own, duplicates, both kinds, and gaps in its ids."""
    configure(registry, levels=["topology"], node_labels=["colour"], fragment_radius=1)
    load(registry, map(coloured, range(5)))
    register(registry, coloured(1), "a\0\n\u2028b", {"z": 10**40, "a": [None, 0.1]})
    register(registry, smiles("C[C@H](N)O"), "molecule")
    register(registry, {"format": "newick", "data": "(a,\r\n(b,c));"}, "", {})
    register(registry, coloured("last"))
    for id in (1, 4, 8):
        registry.changes.delete_structure("c", id)


def submitted(export):
    fields = "id", "key", "created_at", "name", "metadata", "graph"
    return [[line[field] for field in fields] for line in map(json.loads, export.splitlines())]


def test_an_export_restores_everything_in_either_database(registry, tmp_path):
    with Registry(f"sqlite:///{tmp_path / 'other.db'}") as other:
        fill(other)
        exported = dump(other)
        assert load(registry, exported)[1] == {"records": 6, "new": 5, "duplicates": 1, "errors": 0}
        assert registry.collection("c") == other.collection("c")
        for id in (2, 3, 5, 6, 7):
            assert registry.structure("c", id) == other.structure("c", id)
        load(other, dump(registry), "back")
        assert dump(other, "back") == exported
    assert verify(registry)[0] == []
    assert register(registry, coloured("new")).id == 9


def test_an_export_brings_back_what_was_deleted_and_adds_nothing_twice(registry):
    fill(registry)
    exported = dump(registry)
    registry.changes.delete_structure("c", 2)
    assert load(registry, exported)[1]["new"] == 1
    assert submitted(dump(registry)) == submitted(exported)
    assert [event.action for event in registry.changes.history("c", 2).items][:2] == [
        "import",
        "delete",
    ]
    registry.delete_collection("c")
    load(registry, exported)
    assert dump(registry) == exported


def test_an_export_merges_into_another_collection_under_new_ids(registry):
    load(registry, map(numbered, range(3)))
    load(registry, [path("gone"), numbered(1)], "other")
    registry.changes.delete_structure("other", 1)
    lines, _ = load(registry, dump(registry), "other")
    assert [line["id"] for line in lines] == [3, 2, 4]
    (original,), (copy,) = (registry.structure(*s).submissions for s in (("c", 1), ("other", 3)))
    assert replace(copy, number=original.number) == original


def restore_warnings(registry, content, collection):
    *_, (last,) = bulk.import_records(registry, collection, records(content), HERE)
    return " ".join(last.get("warnings", ()))


def test_an_export_that_lost_a_later_submission_says_so(registry):
    load(registry, [{"graph": path(1), "name": name} for name in "ab"])
    first_line = dump(registry).splitlines()[0]
    assert "had 2 records, but this file gave 1" in restore_warnings(registry, first_line, "copy")


def test_a_copy_that_has_gone_its_own_way_says_which_ids_it_could_not_keep(registry):
    register(registry, numbered(1))
    load(registry, dump(registry), "copy")
    assert register(registry, path("x")).id == register(registry, path("y"), collection="copy").id
    assert "not kept for 1 of" in restore_warnings(registry, dump(registry), "copy")
    assert registry.collection("copy").count == 3


def test_a_restore_that_is_not_whole_says_so(registry):
    warnings = partial(restore_warnings, registry)
    fill(registry)
    whole = dump(registry)
    assert warnings(whole, "copy") == ""
    cut_short = whole[: whole.rindex(b"\n", 0, -1)]
    assert "had 6 records, but this file gave 5" in warnings(cut_short, "part")
    register(registry, coloured(0), collection="used", node_labels=["colour"])
    assert "ids were not kept" in warnings(whole, "used")


def test_an_export_does_not_merge_under_other_label_options(registry):
    fill(registry)
    register(registry, numbered(1), collection="other")
    with pytest.raises(Conflict):
        load(registry, dump(registry), "other")
    with pytest.raises(Conflict):
        load(registry, dump(registry), "new", node_labels=["label"])
    assert [collection.name for collection in registry.collections()] == ["c", "other"]


@pytest.mark.parametrize("size", [0, 1])
@pytest.mark.parametrize("format", [None, "ndjson"])
def test_the_smallest_collections_keep_their_settings(registry, size, format):
    configure(registry, levels=["cipher"], edge_labels=[])
    load(registry, map(numbered, range(size)))
    assert load(registry, dump(registry), "copy", format)[1]["records"] == size
    assert dump(registry, "copy") == dump(registry)


def test_an_export_is_an_ordinary_file_of_records(registry):
    load(registry, [{"graph": numbered(i), "name": str(i)} for i in range(3)])
    lines = [json.loads(line) for line in dump(registry).splitlines()]
    assert [line["graph"] for line in lines] == [numbered(i) for i in range(3)]
    keyed, _ = report(deduplicate(records(dump(registry)), HERE))
    assert [line["key"] for line in keyed] == [line["key"] for line in lines]

    lines[1]["graph"] = path("edited")
    results, _ = load(registry, lines, "copy")
    assert [(r["id"], "edited" in str(r)) for r in results] == [(1, False), (4, True), (3, False)]
    lines[0]["collection"]["export"] += 1
    with pytest.raises(Unsupported, match="newer release"):
        load(registry, ndjson(lines), "newer")


def test_an_export_is_of_one_moment(registry):
    load(registry, map(numbered, range(200)))
    before = dump(registry)
    chunks = export.export(registry, "c", "ndjson", HERE)
    first = next(chunks)
    registry.changes.delete_structure("c", 200)
    register(registry, numbered(-1))
    assert first != before == first + b"".join(chunks)


def table(registry):
    return list(csv.DictReader(io.StringIO(dump(registry, format="csv").decode(), newline="")))


def test_csv_has_a_column_for_each_field_and_no_formula(registry):
    formulas = ["=1+1", "+a", "-2+3", "@SUM(A1)", "\t=1", " =1"]
    for text in formulas:
        register(registry, smiles("CCO"), text, {text: text, "logP": -0.31, "Name": 'a,"b"\nc'})
    register(registry, path("=x"))
    *rows, graph = table(registry)
    for row, text in zip(rows, formulas, strict=True):
        assert row["name"] == row[f"'{text}"] == f"'{text}"
        assert (row["logP"], row["metadata.Name"]) == ("-0.31", 'a,"b"\nc')
        assert Chem.CanonSmiles(row["smiles"]) == "CCO"
    assert json.loads(graph["graph"]) == path("=x")


def test_csv_keeps_metadata_that_has_too_many_fields(registry):
    metadata = {f"f{i}": str(i) for i in range(300)}
    register(registry, smiles("C"), metadata=metadata)
    (row,) = table(registry)
    assert metadata.items() <= {**row, **json.loads(row["metadata"])}.items()


def test_molecules_come_back_from_sdf_and_csv(registry):
    texts = ["C[C@H](N)C(=O)O", "F/C=C/F", "FC=CF", "[13CH4].[Na+].[Cl-]", "c1ccccc1"]
    keys = [register(registry, smiles(text), text, {"mp": "1\n2"}).key for text in texts]
    for format in ("sdf", "csv"):
        lines, _ = load(registry, dump(registry, format=format), format, format)
        assert [(line["key"], line["name"]) for line in lines] == list(
            zip(keys, texts, strict=True)
        )
        assert (
            json.loads(bytes(registry.structure(format, 1).submissions[0].metadata))["mp"] == "1\n2"
        )


@pytest.mark.parametrize(("format", "writer"), [("sdf", "to_molblock"), ("csv", "smiles")])
def test_a_molecule_that_is_not_written_exactly_is_flagged(registry, monkeypatch, format, writer):
    register(registry, smiles("C[C@H](N)O"))
    assert b"not exactly" not in dump(registry, format=format)
    mirrored = Chem.MolFromSmiles("C[C@@H](N)O")
    faulty = {
        "to_molblock": lambda *_: Chem.MolToMolBlock(mirrored),
        "smiles": Chem.MolToSmiles(mirrored),
    }
    monkeypatch.setattr(Molecule, writer, faulty[writer])
    assert b"not exactly" in dump(registry, format=format)


def test_sdf_keeps_coordinates_and_no_text_can_end_a_record(registry):
    drawn = Chem.MolFromSmiles("CO |(0,0,0;1.25,0.5,0.75)|")
    molfile = {"format": "sdf", "data": Chem.MolToMolBlock(drawn)}
    register(registry, molfile, "$$$$\nx", {"a>\n": "1\n\n$$$$\n> <b>\nM  END", "n": 5})
    (molecule,) = Chem.ForwardSDMolSupplier(io.BytesIO(dump(registry, format="sdf")))
    assert list(molecule.GetConformer().GetAtomPosition(1)) == [1.25, 0.5, 0.75]
    assert list(molecule.GetPropNames()) == ["a) ", "n", "canon_id", "canon_key"]
    assert load(registry, dump(registry, format="sdf"), format="sdf")[1]["records"] == 1

    register(registry, numbered(1))
    with pytest.raises(Conflict, match="holds graphs"):
        dump(registry, format="sdf")
