"""The key of every record of a file. No collection is involved."""

from collections.abc import Callable
from contextlib import closing

from canon_core.chem.levels.salt_list import check_salts
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Line, Lines
from canon_service.operations.files.compiled import keyer_at
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.ledger import Ledger
from canon_service.operations.seen import FirstSeen
from canon_service.stored import checked_levels, unpack_key


def key_records(file: InputFile, workers: Workers) -> Lines:
    """Each record's key."""
    ledger = Ledger(file.records())
    yield from _keyed(ledger, file, workers, lambda keys, lines: None)
    yield from ledger.end("keyed", ledger.answered - ledger.errors, "others")


def deduplicate(file: InputFile, workers: Workers) -> Lines:
    """Each record's key, and the index of the first record that has it."""
    ledger, new = Ledger(file.records()), 0

    def mark_repeats(keys: list[bytes], lines: list[Line]) -> None:
        nonlocal new
        earlier = seen.earlier(keys, [line["index"] for line in lines], suspects=keys)
        new += earlier.count(None)
        for line, first in zip(lines, earlier, strict=True):
            line["duplicate_of"] = first

    with closing(FirstSeen[bytes]()) as seen:
        yield from _keyed(ledger, file, workers, mark_repeats)
    yield from ledger.end("new", new, "duplicates")


def _keyed(
    ledger: Ledger,
    file: InputFile,
    workers: Workers,
    complete: Callable[[list[bytes], list[Line]], None],
) -> Lines:
    level, options = file.asked.level, file.options
    checked_levels([level], options.scheme)
    check_salts(options.scheme)
    keyer = keyer_at(level, options, workers.timeout)
    with closing(ledger.map(workers, keyer)) as batches:
        for results in batches:
            indexes, keyed = ledger.successes(results)
            lines = [
                {"index": index, "name": record.name, "key": unpack_key(record.key)}
                for index, record in zip(indexes, keyed, strict=True)
            ]
            complete([record.key for record in keyed], lines)
            yield ledger.answer(results, lines)
