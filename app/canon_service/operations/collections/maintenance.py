"""Work that keys stored submissions again: building a new index, and checking the old ones."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial

from msgspec.structs import replace

from canon_core.chem.levels.salt_list import check_salts
from canon_core.errors import CanonError
from canon_core.limits import Limits
from canon_core.schemes import SCHEME_2
from canon_service.compute.batches import BATCH_BYTES, BATCH_ITEMS, Workers
from canon_service.operations.answers import Line, Lines
from canon_service.operations.decoding import refuse_ignored
from canon_service.operations.keying import key_entry
from canon_service.operations.requests import CollectionSettings
from canon_service.registry import Registry, SettingsChanged
from canon_service.registry.models import Collection
from canon_service.registry.snapshot import Snapshot
from canon_service.stored import FRAGMENTS, Entry, Keyed, Plan, pack_fragments, unpack_key

_LIMITS = Limits()


def configure(
    registry: Registry,
    collection: str,
    workers: Workers,
    settings: CollectionSettings,
    scheme: int = 1,
    limits: Limits = _LIMITS,
    progress: Callable[[int], object] | None = None,
    by: str | None = None,
    ignored: Sequence[str] = (),
) -> tuple[Collection, bool]:
    """Create a collection or change the settings given, and index what it holds.

    Returns it, and whether it is new, in which case it has `scheme`. `progress` hears how many
    more structures are done. If this is stopped or fails, the new index stays pending, and calling
    it again resumes. `ignored` are warnings about unknown fields, with which no level is dropped.
    """
    check_salts(settings.rules(SCHEME_2.number))
    dropped: list[str] = []

    def edit(plan: Plan) -> Plan:
        wanted = settings.applied_to(plan)
        dropped.extend(level for level in plan.levels[1:] if level not in wanted.levels)
        # Released programs may drop the fragment index, which takes naming it, beside any field.
        refragmented = plan.fragment_radius not in (None, wanted.fragment_radius)
        if dropped or set(plan.searches) - set(wanted.searches) or (scheme > 1 and refragmented):
            refuse_ignored(ignored)
        return wanted

    created = registry.configure(collection, edit, scheme, by)
    while (plan := _current_plan(registry, collection)).pending:
        with suppress(SettingsChanged):
            _build_indexes(registry, plan, workers, limits, progress)
    answer = registry.collection(collection)
    answer.warnings[:0] = ignored
    if dropped:
        answer.warnings.append(f"levels that are no longer indexed: {', '.join(dropped)}")
    return answer, created


def verify(
    registry: Registry, collection: str, workers: Workers, limits: Limits = _LIMITS
) -> Lines:
    """Key every submission again, and yield a line for each difference from what is stored."""
    structures = submissions = problems = last_id = 0
    with registry.snapshot(collection) as snapshot:
        checked = replace(snapshot.plan, searches=())  # RDKit makes those, and they are no keys
        function = partial(key_entry, plan=checked, limits=limits, timeout=workers.timeout)
        with closing(workers.map(function, snapshot.entries(), Entry.size)) as batches:
            for entries, results in batches:
                structures += len({entry.id for entry in entries} - {last_id})
                submissions += len(entries)
                last_id = entries[-1].id
                lines = list(_problems(snapshot, entries, results))
                problems += len(lines)
                yield lines
        lines = [{"id": id, "problem": "it has no submission"} for id in snapshot.unsubmitted()]
        structures += len(lines)
        if structures != snapshot.count:
            problem = f"the collection counts {snapshot.count} structures, but holds {structures}"
            lines.append({"id": None, "problem": problem})
        if not problems and not lines:  # any other damage would show in the tallies again
            lines = [{"id": id, "problem": text} for id, text in snapshot.miscounts(workers.check)]
        yield lines
    counts = {"structures": structures, "submissions": submissions}
    yield [{"summary": {**counts, "problems": problems + len(lines)}}]


def _current_plan(registry: Registry, collection: str) -> Plan:
    """Never the cached one: a request under way can put an older plan back in the cache."""
    with registry.snapshot(collection) as snapshot:
        return snapshot.plan


def _build_indexes(
    registry: Registry,
    plan: Plan,
    workers: Workers,
    limits: Limits,
    progress: Callable[[int], object] | None,
) -> None:
    """Writers have filled the pending indexes since they were declared; this does what is older."""
    function = partial(key_entry, plan=plan, limits=limits, timeout=workers.timeout)
    with closing(workers.map(function, _unindexed(registry, plan), Entry.size)) as batches:
        for entries, results in batches:
            outcomes = list(zip(entries, results, strict=True))
            registry.index(plan, {e.id: keyed for e, keyed in outcomes if isinstance(keyed, Keyed)})
            for entry, result in outcomes:
                if isinstance(result, CanonError):
                    raise type(result)(
                        f"structure {entry.id} could not be indexed: {result}. Until it is, or is "
                        f"deleted, these stay pending: {', '.join(plan.pending)}"
                    )
            if progress:
                progress(len(entries))
    registry.finish_indexing(plan)


def _unindexed(registry: Registry, plan: Plan) -> Iterator[Entry]:
    """Read in pages, because SQLite's log would grow by all that is written beside one snapshot."""
    after = 0
    while True:
        page, size = [], 0
        with registry.snapshot(plan.collection) as snapshot:
            for entry in snapshot.unindexed(plan.pending, after):
                if entry.id != after:
                    page.append(entry)
                    after, size = entry.id, size + entry.size()
                if len(page) >= BATCH_ITEMS or size >= BATCH_BYTES:
                    break
        if not page:
            return
        yield from page


def _problems(
    snapshot: Snapshot, entries: list[Entry], results: list[Keyed | CanonError]
) -> Iterator[Line]:
    plan, span = snapshot.plan, (entries[0].id, entries[-1].id)
    level_keys, fragments = snapshot.level_keys(*span), snapshot.fragments(*span)
    for entry, keyed in zip(entries, results, strict=True):
        if isinstance(keyed, CanonError):
            yield {"id": entry.id, "problem": f"a submission could not be keyed: {keyed}"}
            continue
        if keyed.misread:
            cure = "`canon rekey` reads it again, into a new collection"
            yield {"id": entry.id, "problem": f"a submission was misread: {keyed.misread}; {cure}"}
        stored = {**level_keys[entry.id], plan.levels[0]: entry.key}
        for level, key in zip(plan.levels, keyed.keys, strict=True):
            if level not in plan.pending and (old := stored.get(level)) != key:
                problem = f"its {level} key is stored as {_shown(old)}, but is {unpack_key(key)}"
                yield {"id": entry.id, "problem": problem}
        indexed = fragments.get(entry.id, b"")
        if FRAGMENTS not in plan.pending and indexed != pack_fragments(keyed.fragments):
            yield {"id": entry.id, "problem": "its fragments are not those in the index"}
        if keyed.fingerprint != entry.fingerprint:
            yield {"id": entry.id, "problem": "a submission has changed since it was stored"}


def _shown(key: bytes | None) -> str:
    try:
        return "nothing" if key is None else unpack_key(key)
    except (LookupError, AttributeError):
        return f"{key!r}, which is no key"
