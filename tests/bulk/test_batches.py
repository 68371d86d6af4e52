import pickle
import threading
from concurrent.futures import CancelledError
from itertools import count

import pytest

from canon_core import CanonError
from canon_core.formats import RawRecord
from canon_service.compute import batches
from canon_service.compute.batches import Workers
from canon_service.compute.columns import Columnar
from canon_service.compute.pool import Busy, Pool
from canon_service.operations.keying import RecordKey
from tests.bulk.jobs import obey


def outcomes(workers, items):
    found = list(workers.map(obey, items, lambda _: 1))
    assert [item for batch, _ in found for item in batch] == items
    return [r.code if isinstance(r, CanonError) else r for _, results in found for r in results]


@pytest.mark.parametrize("pooled", [False, True])
def test_results_keep_their_order_past_errors_and_slow_items(pooled):
    with Pool(2) as pool:
        results = outcomes(Workers(pool if pooled else None), ["bad", "slow", "bug", *range(300)])
    assert results == ["invalid_input", "slow", "error", *range(300)]


def test_a_crash_or_a_hang_fails_only_its_own_item(monkeypatch):
    monkeypatch.setattr(batches, "_GRACE", 1)
    with Pool(2, preload=["tests.bulk.jobs", "canon_service.compute.batches"]) as pool:
        results = outcomes(Workers(pool, timeout=0.1), [0, "crash", 1, "hang", *range(50)])
    assert results == [0, "worker_died", 1, "budget_exceeded", *range(50)]


def test_later_batches_go_on_while_the_first_is_held_up(tmp_path):
    flag = str(tmp_path / "flag")
    items = [("await", flag), *range(40), "slow", ("create", flag)]
    with Pool(2) as pool:
        assert outcomes(Workers(pool, timeout=60), items) == items


def test_an_endless_stream_is_read_only_a_little_ahead():
    numbers = count()
    with Pool(1) as pool:
        mapped = Workers(pool).map(obey, numbers, lambda _: batches.BATCH_BYTES // 10 + 1)
        done = sum(len(next(mapped)[0]) for _ in range(20))
        mapped.close()
    assert next(numbers) - done <= 30


def test_stopping_frees_the_workers():
    stop = threading.Event()
    with Pool(1) as pool:
        threading.Timer(0.2, stop.set).start()
        with pytest.raises(CancelledError):
            outcomes(Workers(pool, stop=stop), ["hang"])
        assert pool.submit(obey, 1).result(60) == 1


def test_a_full_queue_refuses_new_work_but_only_slows_work_under_way():
    with Pool(1, max_queue=0) as pool:
        assert outcomes(Workers(pool), list(range(200))) == list(range(200))
        pool.submit(obey, "hang")
        with pytest.raises(Busy):
            outcomes(Workers(pool), [1])


def test_columns_come_back_as_the_records_that_went_in():
    raws = [RawRecord("smiles", "C", 1, "a", {"x": 1}), RawRecord("smiles", "N")]
    named = [RecordKey("a", b"1", ("w",), None), RecordKey(None, b"2", (), {})]
    for items in ([], raws, named, raws + named, ["text", "text"], [(1, 2), (3,)]):
        copy = pickle.loads(pickle.dumps(Columnar(items)))
        assert (copy, list(map(type, copy))) == (items, list(map(type, items)))
