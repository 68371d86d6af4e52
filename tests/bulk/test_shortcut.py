"""Keying a batch in this process gives what a worker would give for each record."""

import io
import json
from itertools import count
from random import Random

import pytest

from canon_core import CanonError, Limits, engine
from canon_core.formats import ReadOptions, split
from canon_core.schemes import SCHEMES
from canon_service.compute.batches import SHORTCUT_ITEMS, Workers
from canon_service.compute.pool import Pool
from canon_service.compute.shortcut import WithShortcut
from canon_service.operations.files import compiled
from canon_service.stored import Plan, pack_key, unpack_keys
from tests.bulk.jobs import obey
from tests.core.test_compiled_graphs import mutated, random_graph6, random_json

SMILES = ["CCO", "C[C@H](N)C(=O)O", "CC(=O)[O-].[Na+]", "Oc1ccccn1", "F/C=C/F", "C1CC", "[Fe]"]
EXTRAS = [{}, {"name": "é"}, {"name": 7}, {"metadata": {"b": 1.0, "a": []}}, {"metadata": 1}]
EXTRAS += [{"name": "a long name"}, {"metadata": None}, {"metadata": {}}, {"id": 3}]


def json_line(random):
    graph = random_json(random)
    wrapped = json.dumps({"graph": 0, **random.choice(EXTRAS)}).replace("0", graph, 1)
    return random.choice((graph, wrapped, wrapped))


FILES = {
    "graph6": ("", random_graph6),
    "ndjson": ("", json_line),
    "smiles": ("", lambda r: r.choice(SMILES) + r.choice(("", " a b", "\tx\t1", " a long name"))),
    "csv": ("id,smiles,batch\n", lambda r: f"n,{r.choice(SMILES)}{r.choice(('', ' x'))},7"),
}


def some(batch):
    return [item if isinstance(item, int) and item % 1500 else None for item in batch]


@pytest.mark.skipif(engine.NAME != "kernel", reason="the kernel is not built")
@pytest.mark.parametrize("scheme", SCHEMES.values(), ids=list(SCHEMES))
@pytest.mark.parametrize("format", FILES)
def test_the_shortcut_changes_no_result(format, scheme):
    random, (header, make) = Random(format), FILES[format]
    rows = [make(random) for _ in range(150)]
    text = header + "\n".join(rows + [mutated(random, row) for row in rows])
    plan, taken = Plan("c", ("exact", "topology", "parent"), scheme=scheme), 0
    for level, more in ("exact", {}), ("topology", {"directed": True}), ("parent", {}):
        options = ReadOptions(limits=Limits(3000, label_length=9), scheme=scheme, **more)
        raws = list(split(io.BytesIO(text.encode()), format, None, options))
        for keyer in (
            compiled.keyer_at(level, options, None),
            compiled.keyer_to_find(plan, level, options, None),
            compiled.keyer_to_store(plan, level, options, None),
        ):
            for raw, result in zip(raws, keyer.shortcut(raws), strict=True):
                if result is not None:
                    assert result == keyer(raw), raw
                    taken += 1
    assert taken > 50


@pytest.mark.parametrize("pooled", [False, True])
def test_what_the_shortcut_leaves_keeps_its_place(pooled):
    items = [*range(1, 400), "bad", *range(20_000), "bad"]
    with Pool(2) as pool:
        found = list(Workers(pool if pooled else None).map(WithShortcut(obey, some), items, bool))
    assert [item for batch, _ in found for item in batch] == items
    results = [result for _, results in found for result in results]
    assert ["bad" if isinstance(r, CanonError) else r for r in results] == items


def test_a_stream_with_few_gaps_is_read_only_a_little_ahead():
    numbers = count()
    keyer = WithShortcut(obey, lambda batch: [item or None for item in batch])
    with Pool(1) as pool:
        mapped = Workers(pool).map(keyer, numbers, bool)
        done = sum(len(next(mapped)[0]) for _ in range(10))
        mapped.close()
    assert next(numbers) - done <= 6 * SHORTCUT_ITEMS


@pytest.mark.parametrize("prefixes", [[], ["g1"], ["m2", "m2"], ["g2", "m2"]])
def test_keys_are_unpacked_together_as_they_were_packed(prefixes):
    keys = [f"{prefix}:{'0104' * 16}" for prefix in prefixes]
    assert unpack_keys(list(map(pack_key, keys))) == keys
