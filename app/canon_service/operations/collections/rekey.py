"""Fill a new collection from every submission of an old one, which stays as it is."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import islice

from msgspec.structs import replace

from canon_core.chem.levels.salt_list import check_salts
from canon_core.limits import Limits
from canon_core.schemes import SCHEME_1, SCHEME_2, scheme_for
from canon_service.compute.batches import BATCH_BYTES, BATCH_ITEMS, Workers
from canon_service.operations.answers import Lines
from canon_service.operations.collections.rekey_ids import Mover
from canon_service.operations.keying import key_anew
from canon_service.operations.requests import RekeyRequest
from canon_service.registry import NotFound, Registry
from canon_service.registry.rekeying import Destination
from canon_service.stored import Entry, Keyed, Plan

# A submission, and its new key if an earlier run has copied it.
Work = tuple[Entry, bytes | None]

_NOT_INHERITED = {"collection", "id", "revision", "pending", "scheme", "rekeyed_from"}


def rekey(
    registry: Registry,
    collection: str,
    asked: RekeyRequest,
    scheme: int,
    workers: Workers,
    limits: Limits,
    by: str | None = None,
) -> Lines:
    """A line for each old structure and each key or error that it gives, then the summary.

    A line is yielded only once it is committed. Calling this again after a break resumes, and
    gives all the lines again. With `dry_run` the lines are the same, and nothing is written.
    """
    check_salts(asked.rules(SCHEME_2.number))
    settings = partial(_settings, collection, asked, scheme)
    destination = registry.rekeying.destination(
        collection, asked.source, settings, not asked.dry_run
    )
    job = partial(_key_unless_copied, destination.plan, limits, workers.timeout)
    work = _submissions(registry, asked.source, destination)
    with (
        closing(Mover(registry, destination, asked.dry_run, by)) as mover,
        closing(workers.map(job, work, lambda item: item[0].size())) as batches,
    ):
        for items, results in batches:
            yield mover.take([entry for entry, _ in items], results)
        for lines in mover.place_split_off():
            yield lines
            workers.check()
    yield [{"summary": mover.summary}]


def _settings(name: str, asked: RekeyRequest, scheme: int, old: Plan, own: Plan | None) -> Plan:
    """The old collection's settings, then what an existing new one has set, then the request's."""
    if own is not None and own.rekeyed_from is not None:
        return asked.applied_to(own)
    own, plain = own or Plan(name, scheme=scheme_for(scheme)), Plan(name)
    unset = [
        setting
        for setting in Plan.__struct_fields__
        if setting not in _NOT_INHERITED and getattr(own, setting) == getattr(plain, setting)
    ]
    plan = replace(own, **{setting: getattr(old, setting) for setting in unset})
    if plan.scheme == SCHEME_2 and old.scheme != SCHEME_1:
        plan = replace(plan, scheme=old.scheme)
    return asked.applied_to(plan)


def _submissions(registry: Registry, source: str, destination: Destination) -> Iterator[Work]:
    """Read in pages, because SQLite's log would grow by all that is written beside one snapshot."""
    after = 0, 0
    while True:
        page, size = [], 0
        with registry.snapshot(source) as snapshot:
            if snapshot.plan.id != destination.plan.rekeyed_from:
                raise NotFound(f"collection {source!r} was deleted meanwhile")
            for entry in islice(snapshot.entries(after), BATCH_ITEMS):
                page.append(entry)
                if (size := size + entry.size()) >= BATCH_BYTES:
                    break
        if not page:
            return
        after = page[-1].id, page[-1].number
        copied = registry.rekeying.copied(destination.plan, page) if destination.begun else {}
        yield from ((entry, copied.get((entry.id, entry.fingerprint))) for entry in page)


def _key_unless_copied(
    plan: Plan, limits: Limits, timeout: float | None, work: Work
) -> Keyed | bytes:
    entry, key = work
    return key or key_anew(entry, plan, limits, timeout)
