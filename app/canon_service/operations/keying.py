"""From parsed records to keys. Every function is pure and picklable, so any process can run it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import msgspec

from canon_core import BudgetExceeded, Graph, InvalidInput, compare, find_fragments
from canon_core.canonical import canonical_digest
from canon_core.chem.inchi import inchi_of
from canon_core.deadline import Deadline
from canon_core.formats import (
    RawRecord,
    ReadOptions,
    Record,
    load_json,
    parse,
    parse_exported,
)
from canon_core.levels import GRAPH_LEVELS, Structure, levels_of
from canon_core.limits import Limits
from canon_core.schemes import Scheme
from canon_core.substructure import search_form
from canon_service.operations.submissions import (
    Json,
    check_name,
    note_export,
    read_entry,
    read_stored,
    read_submission,
)
from canon_service.stored import (
    EXACT,
    INCHIKEY,
    SCHEME_BYTES,
    SUBSTRUCTURE,
    Entry,
    Keyed,
    Plan,
    fingerprint,
    pack_key,
)

_LIMITS = Limits()
_encode = msgspec.json.Encoder().encode


class RecordKey(msgspec.Struct, array_like=True, gc=False):
    """A record's name and its packed key at one level, for work that stores nothing."""

    name: str | None
    key: bytes
    warnings: tuple[str, ...]
    details: Mapping[str, Any] | None
    ignored: dict[str, dict[str, str]] | None = None  # see `_ignored_digests`


def key_to_store(
    record: Record,
    plan: Plan,
    level: str = EXACT,
    limits: Limits = _LIMITS,
    timeout: float | None = None,
) -> Keyed:
    """All that the registry stores of a record. `level` chooses whose warnings and details."""
    assert record.source is not None
    name, metadata = record.name, record.metadata
    check_name(name, limits)
    structure, deadline = record.structure, Deadline(timeout)
    exact, warnings, details = _key(structure, EXACT, plan.scheme, deadline)
    keys = [exact]
    for other in plan.levels[1:]:
        applies = _level_for(structure, other, plan.scheme) == other
        key, notes, facts = (
            _key(structure, other, plan.scheme, deadline) if applies else (exact, (), None)
        )
        keys.append(key)
        if other == level:
            warnings, details = _joined(warnings, notes), facts
    try:
        compact = msgspec.json.format(record.source.encode(), indent=-1)
        return Keyed(
            tuple(keys),
            fragment_keys(structure, plan, deadline),
            compact.decode(),
            name,
            None if metadata is None else _encode(metadata).decode(),
            fingerprint(compact, name, metadata),
            _joined(record.warnings, warnings),
            details,
            search_form=search_form(structure) if SUBSTRUCTURE in plan.searches else None,
            inchi=inchi_of(structure)
            if INCHIKEY in plan.searches and not isinstance(structure, Graph)
            else None,
        )
    except (UnicodeError, msgspec.DecodeError) as error:
        raise InvalidInput(f"the record cannot be stored as JSON: {error}") from None


def key_to_find(
    record: Record, plan: Plan, level: str = EXACT, timeout: float | None = None
) -> RecordKey:
    """The key to look for in a collection, where a level that a record's kind lacks is exact."""
    used = _level_for(record.structure, level, plan.scheme)
    found = key_at(record, used, plan.scheme, timeout)
    if used != level:
        kind = "graph" if isinstance(record.structure, Graph) else "molecule"
        found.warnings += (f"a {kind} has no level {level}, so it was compared at level exact",)
    return found


def key_at(record: Record, level: str, scheme: Scheme, timeout: float | None) -> RecordKey:
    deadline = Deadline(timeout)
    key, warnings, details = _key(record.structure, level, scheme, deadline)
    ignored = _ignored_digests(record, scheme, deadline) if record.ignored else None
    return RecordKey(record.name, key, _joined(record.warnings, warnings), details, ignored)


def key_raw_to_store(
    plan: Plan, level: str, options: ReadOptions, timeout: float | None, raw: RawRecord
) -> Keyed:
    """`key_to_store` for a record of a file; `options` must have the plan's labels and scheme."""
    record = parse_exported(raw, options, timeout)
    keyed = key_to_store(record, plan, level, options.limits, timeout)
    if record.extra:
        note_export(keyed, record.extra)
    return keyed


def key_raw_to_find(
    plan: Plan, level: str, options: ReadOptions, timeout: float | None, raw: RawRecord
) -> RecordKey:
    return key_to_find(parse(raw, options), plan, level, timeout)


def key_raw_at(
    level: str, options: ReadOptions, timeout: float | None, raw: RawRecord
) -> RecordKey:
    return key_at(parse(raw, options), level, options.scheme, timeout)


def key_entry(entry: Entry, plan: Plan, limits: Limits, timeout: float | None) -> Keyed:
    """Key a stored submission again."""
    record = read_entry(entry, plan, limits, timeout)
    # These stand even if they are null: a correction may have removed the structure's own.
    record.name = load_json(entry.name or "null")
    record.metadata = load_json(entry.metadata or "null", limits)
    keyed = key_to_store(record, plan, EXACT, limits, timeout)
    keyed.misread = record.misread
    return keyed


def key_anew(entry: Entry, plan: Plan, limits: Limits, timeout: float | None) -> Keyed:
    """Key a stored submission as it is read today, for another collection. All else is kept."""
    record = read_submission(entry.source, plan, limits=limits)
    record.name, record.metadata = load_json(entry.name or "null"), None
    keyed = key_to_store(record, plan, EXACT, limits, timeout)
    keyed.metadata, keyed.fingerprint = entry.metadata, entry.fingerprint
    keyed.created_at, keyed.number = entry.created_at, entry.number
    return keyed


def fragment_keys(structure: Structure, plan: Plan, deadline: Deadline) -> dict[bytes, int]:
    """The packed key of each fragment that the collection indexes, and how often it occurs."""
    if plan.fragment_radius is None:
        return {}
    timeout = max(deadline.remaining(), 0.001)
    found = find_fragments(structure, plan.fragment_radius, scheme=plan.scheme, timeout=timeout)
    return {pack_key(fragment.key): fragment.count for fragment in found.fragments}


def map_onto(
    structure: Structure,
    stored: Json,
    key: str,
    plan: Plan,
    level: str = EXACT,
    limits: Limits = _LIMITS,
    timeout: float | None = None,
) -> list[list[Any]]:
    """A verified mapping from a structure's ids to those of the stored one that it matched."""
    target = read_stored(stored, key, plan, limits, timeout).structure
    level = _level_for(structure, level, plan.scheme)
    mapping = compare(structure, target, level, scheme=plan.scheme, timeout=timeout).mapping
    if mapping is None:
        raise InvalidInput("the stored structure no longer has its key: run `canon verify`")
    return [[u, v] for u, v in mapping.items()]


def _key(
    structure: Structure, level: str, scheme: Scheme, deadline: Deadline
) -> tuple[bytes, tuple[str, ...], Any]:
    digest, encoding = canonical_digest(structure, level, scheme, deadline)
    return SCHEME_BYTES[encoding.prefix] + digest, encoding.warnings, encoding.details


def _ignored_digests(
    record: Record, scheme: Scheme, deadline: Deadline
) -> dict[str, dict[str, str]]:
    """For each ignored attribute of nodes or edges, the start of the digest if it counted."""
    digests: dict[str, dict[str, str]] = {}
    with suppress(BudgetExceeded):  # the record has its key, and these serve only a warning
        for (kind, name), graph in (record.ignored or {}).items():
            digest = canonical_digest(graph, EXACT, scheme, deadline)[0]
            digests.setdefault(kind, {})[str(name)] = digest[:8].hex()
    return digests


def _level_for(structure: Structure, level: str, scheme: Scheme) -> str:
    """A graph has no stereo to ignore, nor a molecule labels to rename: for them it is exact."""
    own = GRAPH_LEVELS if isinstance(structure, Graph) else scheme.molecule_levels
    return level if level in own or level not in levels_of(scheme) else EXACT


def _joined(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second)) if first and second else first or second
