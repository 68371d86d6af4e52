"""How lookup time grows with a collection."""

import json
import random
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from benchmarks.corpus import DATABASES, empty_database, graphs
from benchmarks.harness import Table
from canon_service.operations import keying, submissions
from canon_service.registry import Registry
from canon_service.stored import Keyed, Plan, unpack_key

SMALL, LARGE, QUERIES, ROUNDS = 10_000, 1_000_000, 1000, 5
BATCH = 10_000


def run() -> Iterator[Table]:
    columns = ["Database", "Lookup of", f"Among {SMALL:,} (µs)", f"Among {LARGE:,} (µs)", "Ratio"]
    rows = [row for kind in DATABASES for row in _lookups(kind)]
    yield Table("Lookup in a large collection (target: 1.5)", columns, rows)


def _lookups(kind: str) -> Iterator[list[object]]:
    """Half of the queries are stored. None is asked twice, so none has warmed a cache."""
    sources = [json.dumps(graph) for graph in islice(graphs(25), 2 * ROUNDS * QUERIES)]
    plan = Plan("bench")
    stored = [
        keying.key_to_store(submissions.read_submission(s, plan, "query"), plan) for s in sources
    ]
    keys = [unpack_key(keyed.keys[0]) for keyed in stored]
    with (
        empty_database(kind) as small_url,
        empty_database(kind) as large_url,
        Registry(small_url) as small,
        Registry(large_url) as large,
    ):
        _fill(small, SMALL, stored[::2])
        _fill(large, LARGE, stored[::2])
        for name, ask, queries in (
            ("a 25-vertex graph", _by_graph, sources[: ROUNDS * QUERIES]),
            ("a key", _by_key, keys[ROUNDS * QUERIES :]),
        ):
            rounds = [queries[start::ROUNDS] for start in range(ROUNDS)]
            times = [[_microseconds(ask, r, some) for r in (small, large)] for some in rounds]
            among_few, among_many = map(min, zip(*times, strict=True))
            yield [kind, name, among_few, among_many, among_many / among_few]


def _fill(registry: Registry, count: int, wanted: Sequence[Keyed]) -> None:
    """`wanted`, spread among rows whose keys are random bytes, as those of real graphs are."""
    rng, plan = random.Random(0), registry.plan("bench", create=True)
    source = json.dumps({"format": "smiles", "data": "C" * 45})
    batches = count // BATCH
    for number in range(batches):
        batch = list(wanted[number::batches])
        for i in range(len(batch), BATCH):
            key = b"\x01" + rng.randbytes(32)
            batch.append(Keyed((key,), {}, source, f"filler-{number}-{i}", None, key[:16]))
        rng.shuffle(batch)
        registry.store(plan, batch)


def _by_key(registry: Registry, key: str) -> bool:
    return bool(registry.lookup(registry.plan("bench"), key).count)


def _by_graph(registry: Registry, source: str) -> bool:
    plan = registry.plan("bench")
    found = keying.key_to_find(submissions.read_submission(source, plan), plan)
    return _by_key(registry, unpack_key(found.key))


def _microseconds(
    ask: Callable[[Registry, str], bool], registry: Registry, queries: list[str]
) -> float:
    start = time.perf_counter()
    found = sum(ask(registry, query) for query in queries)
    assert found == len(queries) // 2
    return (time.perf_counter() - start) / len(queries) * 1e6
