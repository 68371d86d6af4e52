"""What a structure is a salt, tautomer or stereoisomer of: those equal to it at other levels."""

from collections.abc import Sequence

import msgspec

from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.formats import RawRecord, ReadOptions, Record, parse
from canon_service.operations.keying import RecordKey, key_to_find
from canon_service.registry import Registry
from canon_service.registry.models import Related
from canon_service.stored import EXACT, Plan

MATCHES = 100


class RecordKeys(RecordKey, array_like=True, gc=False):
    """With the packed keys by level, for `find`."""

    level_keys: dict[str, bytes] = msgspec.field(default_factory=dict)


def levels_for(plan: Plan, level: str, scheme: int, wanted: bool | None) -> list[str] | None:
    """The levels to answer for, or None for no answer. `scheme` is that of the request's prefix."""
    if not (scheme > 1 if wanted is None else wanted):
        return None
    return [other for other in plan.levels[1:] if other not in (level, *plan.pending)]


def key_record(
    record: Record, plan: Plan, level: str, others: Sequence[str], timeout: float | None
) -> RecordKeys:
    """`key_to_find`, also at the `others`. One of them that refuses the record is left out."""
    deadline = Deadline(timeout)
    found = key_to_find(record, plan, level, timeout)
    warnings, keys = found.warnings, {level: found.key}
    for other in [*others, EXACT] if others and level != EXACT else others:
        try:
            keys[other] = key_to_find(record, plan, other, max(deadline.remaining(), 0.001)).key
        except InvalidInput as error:
            warnings += (f"nothing related was sought at level {other}: {error}",)
    return RecordKeys(found.name, found.key, warnings, found.details, level_keys=keys)


def key_raw(
    plan: Plan,
    level: str,
    others: Sequence[str],
    options: ReadOptions,
    timeout: float | None,
    raw: RawRecord,
) -> RecordKeys:
    return key_record(parse(raw, options), plan, level, others, timeout)


def find(
    registry: Registry, plan: Plan, levels: Sequence[str], keys: dict[str, bytes], limit: int
) -> list[Related]:
    wanted = {level: keys[level] for level in levels if level in keys}
    return registry.related(plan, keys[EXACT], wanted, limit) if wanted and EXACT in keys else []
