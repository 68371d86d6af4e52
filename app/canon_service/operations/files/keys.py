"""The key of every record of a file. No collection is involved."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from operator import attrgetter

from canon_core.chem.levels.salt_list import check_salts
from canon_core.formats import ReadOptions
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Line, Lines
from canon_service.operations.files.compiled import keyer_at
from canon_service.operations.files.ignored import IgnoredAttributes
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.ledger import Ledger
from canon_service.operations.keying import RecordKey
from canon_service.operations.seen import FirstSeen
from canon_service.stored import EXACT, checked_levels, unpack_keys


def key_records(file: InputFile, workers: Workers) -> Lines:
    """Each record's key."""
    ledger = Ledger(file.records())
    yield from _keyed(ledger, file, file.options, workers, lambda keyed, lines: None)
    yield from ledger.end("keyed", ledger.answered - ledger.errors, "others")


def deduplicate(file: InputFile, workers: Workers) -> Lines:
    """Each record's key, and the index of the first record that has it.

    The summary warns of duplicates that differ in an attribute which does not count.
    """
    options = replace(file.options, keeps_ignored=file.asked.level == EXACT)
    ledger, new, has_ignored = Ledger(file.records()), 0, False

    def mark_repeats(keyed: list[RecordKey], lines: list[Line]) -> None:
        nonlocal new, has_ignored
        keys = [record.key for record in keyed]
        earlier = seen.earlier(keys, [line["index"] for line in lines], suspects=keys)
        new += earlier.count(None)
        for line, first in zip(lines, earlier, strict=True):
            line["duplicate_of"] = first
        if has_ignored := has_ignored or any(map(attrgetter("ignored"), keyed)):
            ignored.note(keyed, lines)

    with closing(FirstSeen[bytes]()) as seen, closing(IgnoredAttributes()) as ignored:
        yield from _keyed(ledger, file, options, workers, mark_repeats)
    yield from ledger.end("new", new, "duplicates", ignored.warnings())


def _keyed(
    ledger: Ledger,
    file: InputFile,
    options: ReadOptions,
    workers: Workers,
    complete: Callable[[list[RecordKey], list[Line]], None],
) -> Lines:
    level = file.asked.level
    checked_levels([level], options.scheme)
    check_salts(options.scheme)
    keyer = keyer_at(level, options, workers.timeout)
    with closing(ledger.map(workers, keyer)) as batches:
        for results in batches:
            indexes, keyed = ledger.successes(results)
            keys = unpack_keys([record.key for record in keyed])
            lines = [
                {"index": index, "name": record.name, "key": key}
                for index, record, key in zip(indexes, keyed, keys, strict=True)
            ]
            complete(keyed, lines)
            yield ledger.answer(results, lines)
