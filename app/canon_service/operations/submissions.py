"""Reading a submission for a collection: a new one, a stored one, or a line of an export."""

from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any

import msgspec

from canon_core import InvalidInput, TooLarge
from canon_core.chem.levels.salt_list import check_salts
from canon_core.formats import (
    ReadOptions,
    Record,
    load_json,
    parse_source,
    parse_stored,
)
from canon_core.limits import Limits
from canon_service import times
from canon_service.stored import (
    MAX_ID,
    SCHEME_BYTES,
    Entry,
    Keyed,
    Plan,
    unpack_key,
)

Json = str | bytes | msgspec.Raw

_LIMITS = Limits()


class _Exported(msgspec.Struct):
    id: int
    key: str
    created_at: datetime
    number: Annotated[int, msgspec.Meta(ge=1, le=MAX_ID)] | None = None
    event: Annotated[int, msgspec.Meta(ge=1, le=MAX_ID)] | None = None


def read_submission(
    source: Json,
    plan: Plan,
    name: str | None = None,
    metadata: Mapping[str, Any] | Json | None = None,
    limits: Limits = _LIMITS,
) -> Record:
    """Parse a structure, given as JSON text, with a collection's label options.

    A name or metadata that is not given is the structure's own, such as a molfile's title.
    """
    metadata = read_metadata(metadata, limits)
    record = parse_source(source, _options(plan, limits))
    if name is not None:
        record.name = name
    if metadata is not None:
        record.metadata = dict(metadata)
    return record


def read_stored(
    source: Json, key: str, plan: Plan, limits: Limits, timeout: float | None = None
) -> Record:
    """A stored submission, as the structure that has the exact `key`."""
    return parse_stored(source, key, _options(plan, limits), timeout)


def read_entry(entry: Entry, plan: Plan, limits: Limits, timeout: float | None = None) -> Record:
    is_sound = entry.key[:1] in SCHEME_BYTES.values()  # `verify` reports one that is damaged
    return read_stored(
        entry.source, unpack_key(entry.key) if is_sound else "", plan, limits, timeout
    )


def read_metadata(
    metadata: Mapping[str, Any] | Json | None, limits: Limits
) -> Mapping[str, Any] | None:
    if isinstance(metadata, Json):
        metadata = load_json(metadata, limits) if len(metadata) else None
    if not isinstance(metadata, Mapping | None):
        raise InvalidInput("metadata must be a JSON object")
    return metadata


def check_name(name: str | None, limits: Limits) -> None:
    if name is not None and len(name) > limits.label_length:
        raise TooLarge(f"the name is longer than the limit of {limits.label_length:,} characters")


def note_export(keyed: Keyed, fields: Mapping[str, Any]) -> None:
    """Keep the id, number and time of a line that an export wrote."""
    try:
        exported = msgspec.convert(fields, _Exported)
    except msgspec.ValidationError:
        if ignored := [name for name in _Exported.__struct_fields__ if name in fields]:
            keyed.warnings += (f"fields that are not stored: {', '.join(ignored)}",)
        return
    keyed.number, keyed.event = exported.number, exported.event
    keyed.created_at = times.from_datetime(exported.created_at)
    if exported.key == keyed.key:
        keyed.id = exported.id
    else:
        keyed.warnings += (
            "its key is not the one it was exported with: "
            "it was edited, or this collection has another scheme or other options",
        )


@lru_cache(maxsize=256)
def _options(plan: Plan, limits: Limits) -> ReadOptions:
    check_salts(plan.scheme)  # a first registration creates the collection with them
    return ReadOptions(plan.node_labels, plan.edge_labels, limits, scheme=plan.scheme)
