"""A file's ordinary records, keyed a batch at a time by the kernel in this very process.

Each function gives exactly what its namesake in `keying` gives for a record, or None, which leaves
the record to a worker. So nothing here reports an error.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple

from msgspec import json

from canon_core import CanonError, compiled
from canon_core.formats import RawRecord, ReadOptions
from canon_core.formats.graphs import plain
from canon_core.formats.records import VARIANT_FIELD
from canon_core.formats.text.jsontext import dump, load_json
from canon_core.levels import GRAPH_LEVELS
from canon_service.compute.shortcut import WithShortcut
from canon_service.operations import keying
from canon_service.operations.keying import RecordKey
from canon_service.stored import SCHEME_BYTES, Keyed, Plan, fingerprint

# What one record may cost outside a worker. A batch that is slower than the average here is left
# to the workers from there on, since they search side by side.
_MOST_VERTICES, _MOST_BYTES = 10_000, 1 << 18
_MOST_SECONDS, _AVERAGE_SECONDS = 0.02, 100e-6

_COMPILED_FORMATS = {"smiles": "smiles", "graph6": "graph6", "json": "json", "ndjson": "json"}
_PLAIN_FIELDS = RawRecord._fields.index("error")  # any later field that is set needs `parse`


class _Batch(NamedTuple):
    """Records as columns. A text is None where the record is not for the compiled readers."""

    format: str
    texts: Sequence[str | bytes | None]
    names: Sequence[str | None]
    metadata: Sequence[dict[str, Any] | None]
    warnings: Sequence[tuple[str, ...]]


def keyer_at(
    level: str, options: ReadOptions, timeout: float | None
) -> Callable[[RawRecord], RecordKey]:
    each = partial(keying.key_raw_at, level, options, timeout)
    return WithShortcut(each, partial(_keys_at, level, options, timeout))


def keyer_to_find(
    plan: Plan, level: str, options: ReadOptions, timeout: float | None
) -> Callable[[RawRecord], RecordKey]:
    each = partial(keying.key_raw_to_find, plan, level, options, timeout)
    return WithShortcut(each, partial(_keys_at, level, options, timeout))


def keyer_to_store(
    plan: Plan, level: str, options: ReadOptions, timeout: float | None
) -> Callable[[RawRecord], Keyed]:
    each = partial(keying.key_raw_to_store, plan, level, options, timeout)
    if not plan.needs_only_keys:
        return each
    return WithShortcut(each, partial(_keys_to_store, plan, level, options, timeout))


def _keys_at(
    level: str, options: ReadOptions, timeout: float | None, raws: list[RawRecord]
) -> list[RecordKey | None]:
    if (batch := _batch(raws, level, options)) is None:
        return [None] * len(raws)
    keys = _keys(batch, level, options, timeout)
    results: list[Any] = list(map(RecordKey, batch.names, keys, batch.warnings, repeat(None)))
    return _only_keyed(results, keys)


def _keys_to_store(
    plan: Plan, level: str, options: ReadOptions, timeout: float | None, raws: list[RawRecord]
) -> list[Keyed | None]:
    if (batch := _batch(raws, level, options)) is None:
        return [None] * len(raws)
    own = options.scheme.molecule_levels if batch.format == "smiles" else GRAPH_LEVELS
    found = {name: _keys(batch, name, options, timeout) for name in plan.levels if name in own}
    columns = [found.get(name, found[plan.levels[0]]) for name in plan.levels]
    longest = options.limits.label_length
    return [
        _submission(batch.format, keys, text, name, metadata, warnings)
        if text and all(keys) and (name is None or len(name) <= longest)
        else None
        for keys, text, name, metadata, warnings in zip(
            zip(*columns, strict=True), *batch[1:], strict=True
        )
    ]


def _submission(
    format: str,
    keys: tuple[bytes, ...],
    text: str | bytes,
    name: str | None,
    metadata: dict[str, Any] | None,
    warnings: tuple[str, ...],
) -> Keyed | None:
    try:
        if format == "json":
            source = json.format(text.encode() if isinstance(text, str) else text, indent=-1)
        else:
            source = json.encode({"format": format, "data": text})
        stored = None if metadata is None else dump(metadata)
        return Keyed(
            keys, {}, source.decode(), name, stored, fingerprint(source, name, metadata), warnings
        )
    except UnicodeError:
        return None


def _batch(raws: list[RawRecord], level: str, options: ReadOptions) -> _Batch | None:
    """None if the compiled readers take none of the records."""
    kind = raws[0].format
    format = _COMPILED_FORMATS.get(kind)
    if format is None or (format == "json" and not plain.has_default_labels(options)):
        return None
    # The kernel reports neither what `parent` removed, nor that `directed` was ignored.
    if level.startswith("parent") if format == "smiles" else options.directed is not None:
        return None
    columns = list(zip(*raws, strict=True))
    kinds, texts, _, names, metadata, warnings = columns[:_PLAIN_FIELDS]
    if kinds.count(kind) < len(raws) or any(map(any, columns[_PLAIN_FIELDS:])):
        texts = tuple(
            raw.data if raw.format == kind and not any(raw[_PLAIN_FIELDS:]) else None
            for raw in raws
        )
    if format != "json":
        if any(VARIANT_FIELD in fields for fields in filter(None, metadata)):
            rows = zip(texts, metadata, strict=True)
            texts = tuple(None if VARIANT_FIELD in (row or ()) else text for text, row in rows)
        return _Batch(format, texts, names, metadata, warnings)
    if any(names) or any(metadata):
        return None
    graphs, names, metadata = zip(*map(_line_parts, texts, repeat(options)), strict=True)
    return _Batch(format, graphs, names, metadata, warnings)


def _line_parts(text: str | None, options: ReadOptions) -> tuple[Any, str | None, Any]:
    """The graph, name and metadata of a line of JSON, which may be the graph alone."""
    if not text or len(text) > _MOST_BYTES or not (line := plain.usual_line(text)):
        return text, None, None
    metadata = None
    if line.metadata:
        try:
            metadata = load_json(line.metadata, options.limits)
        except CanonError:
            return None, None, None
        if not isinstance(metadata, dict | None):
            return None, None, None
    return bytes(line.graph), line.name, metadata


def _keys(batch: _Batch, level: str, options: ReadOptions, timeout: float | None) -> list[Any]:
    """Each record's packed key, or else something false."""
    scheme, limits, size = options.scheme, options.limits, len(batch.texts)
    if timeout is not None and timeout < _MOST_SECONDS:  # the kernel seldom looks at the clock
        return [None] * size
    prefix = scheme.molecule_prefix if batch.format == "smiles" else scheme.graph_prefix
    limits = replace(
        limits,
        vertices=min(limits.vertices, _MOST_VERTICES),
        record_bytes=min(limits.record_bytes, _MOST_BYTES),
    )
    keys, names, warnings = compiled.keys(
        batch.texts,
        batch.format,
        level,
        scheme,
        limits,
        SCHEME_BYTES[prefix],
        timeout=_MOST_SECONDS,
        turn=_MOST_SECONDS + size * _AVERAGE_SECONDS,
    )
    for place in (*names, *warnings):  # a name inside the text may clash with the file's
        keys[place] = None
    return keys + [None] * (size - len(keys))


def _only_keyed(results: list[Any], keys: list[Any]) -> list[Any]:
    if all(keys):
        return results
    return [result if key else None for result, key in zip(results, keys, strict=True)]
