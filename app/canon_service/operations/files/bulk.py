"""Import a whole file into a collection, or look it up there.

Each yields lists of result lines, a line per record in order, and last a list with the summary.
A file that cannot be read at all raises; one that breaks midway ends in a line with the error.
"""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import compress
from typing import Any, TypeVar

import msgspec

from canon_core.chem.levels.salt_list import check_salts
from canon_core.errors import CanonError
from canon_core.formats import RawRecord
from canon_core.schemes import SCHEME_2
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Line, Lines
from canon_service.operations.collections.exported_history import HistoryReader
from canon_service.operations.collections.manifest import read_manifest, shortfalls
from canon_service.operations.files.compiled import keyer_to_store
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.ledger import Ledger
from canon_service.operations.files.matching import Matcher
from canon_service.operations.seen import FirstSeen
from canon_service.registry import Conflict, Import, NotFound, Registry, SettingsChanged
from canon_service.registry.catalog import describe_options
from canon_service.registry.indexing import names
from canon_service.registry.models import Manifest
from canon_service.stored import EXACT, Keyed, KeyOptions, Plan, unpack_keys

Result = TypeVar("Result")


def import_records(
    registry: Registry,
    collection: str,
    file: InputFile,
    workers: Workers,
    by: str | None = None,
    add_only: bool = False,
) -> Lines:
    """Register each record, or restore an export. A line is yielded only once it is committed.

    `key`, `duplicate` and `duplicate_of` are at `level`; `id` is that of the exact structure.
    `add_only` is for a key that may neither change settings nor write history.
    """
    level, options = file.asked.level, file.asked.key_options(file.scheme)
    check_salts(file.asked.rules(SCHEME_2.number))
    manifest, records = read_manifest(file.records())
    if manifest:
        options = _as_exported(options, manifest)
    run = registry.adopt(collection, manifest, by, add_only) if manifest else Import(by)
    history = HistoryReader(registry, collection, run.restores_history)
    ledger = Ledger(history.records(records) if manifest and manifest.history else records)

    def keyer(plan: Plan) -> Callable[[RawRecord], Keyed]:
        return keyer_to_store(plan, level, file.options_for(plan), workers.timeout)

    plan = partial(registry.plan, collection, True, level, options)
    with closing(_Importer(registry, level, run, ledger)) as importer:
        yield from _under_plan(ledger, workers, plan, keyer, importer.store)
    stored = ledger.answered - ledger.errors
    history.finish(manifest.history.pieces if manifest and manifest.history else 0)
    pieces = history.restored if run.restores_history else None
    warnings = (
        shortfalls(manifest, stored, importer.renumbered, pieces, add_only) if manifest else []
    )
    yield from ledger.end("new", importer.new, "duplicates", warnings)


def look_up(
    registry: Registry,
    collection: str,
    file: InputFile,
    workers: Workers,
    related: bool | None = None,
) -> Lines:
    """Each record's matches in a collection, and by default under `/v2` what is related to it."""
    level, options = file.asked.level, file.asked.key_options(file.scheme)
    ledger = Ledger(file.records())
    matcher = Matcher(registry, file, ledger, workers, related)
    plan = partial(registry.plan, collection, False, level, options)
    yield from _under_plan(ledger, workers, plan, matcher.keyer, matcher.match)
    yield from ledger.end("found", matcher.found, "missing")


class _Importer:
    """Stores the batches of one import, and remembers what the earlier ones held."""

    def __init__(self, registry: Registry, level: str, run: Import, ledger: Ledger) -> None:
        self._registry, self._level, self._run, self._ledger = registry, level, run, ledger
        self._seen = FirstSeen[Any]()
        self._collection_id: int | None = None
        self.new = 0
        self.renumbered = 0  # records of an export that now have another id

    def store(self, plan: Plan, results: list[Keyed | CanonError]) -> Lines:
        indexes, batch = self._ledger.successes(results)
        yield self._ledger.answer(results, self._lines(plan, indexes, batch) if batch else [])

    def _lines(self, plan: Plan, indexes: list[int], batch: list[Keyed]) -> list[Line]:
        ids, duplicates = self._commit(plan, batch)
        self.new += duplicates.count(False)
        self.renumbered += sum(k.id not in (None, id) for k, id in zip(batch, ids, strict=True))
        column = plan.levels.index(self._level)
        keys = [keyed.keys[column] for keyed in batch]
        # Ids rise, which makes them much cheaper than keys to remember on disk.
        marks: Sequence[Any] = ids if self._level == EXACT else keys
        earlier = self._seen.earlier(marks, indexes, suspects=list(compress(marks, duplicates)))
        return [
            {
                "index": index,
                "name": keyed.name,
                "id": id,
                "key": key,
                "duplicate": duplicate,
                "duplicate_of": first,
            }
            for index, keyed, id, key, duplicate, first in zip(
                indexes, batch, ids, unpack_keys(keys), duplicates, earlier, strict=True
            )
        ]

    def close(self) -> None:
        self._seen.close()

    def _commit(self, plan: Plan, batch: list[Keyed]) -> tuple[list[int], list[bool]]:
        """Every batch goes where the first went: a deleted collection is not brought back."""
        pinned = msgspec.structs.replace(plan, id=self._collection_id or plan.id)
        try:
            stored = self._registry.store(pinned, batch, self._level, self._run)
        except SettingsChanged:
            if self._collection_id not in (None, self._registry.plan(plan.collection, True).id):
                raise NotFound(f"collection {plan.collection!r} was deleted meanwhile") from None
            raise
        self._collection_id = stored.collection_id
        for position, namesake in stored.namesakes.items():
            batch[position].warnings += (names.warning(batch[position].name, namesake),)
        return stored.ids, stored.duplicates


def _under_plan(
    ledger: Ledger,
    workers: Workers,
    current_plan: Callable[[], Plan],
    keyer: Callable[[Plan], Callable[[RawRecord], Result]],
    use: Callable[[Plan, list[Result | CanonError]], Lines],
) -> Lines:
    """Key a file as a collection wants it, and key again what a change of settings overtakes."""
    while True:
        plan = current_plan()
        with suppress(SettingsChanged), closing(ledger.map(workers, keyer(plan))) as batches:
            for results in batches:
                yield from use(plan, results)
                del results  # before the next batch is gathered
            return


def _as_exported(asked: KeyOptions, manifest: Manifest) -> KeyOptions:
    exported = manifest.key_options()
    if not Plan.new("", exported).agrees_with(asked):
        raise Conflict(
            f"this export is keyed by {describe_options(Plan.new('', exported))}: "
            "leave those options out"
        )
    return exported
