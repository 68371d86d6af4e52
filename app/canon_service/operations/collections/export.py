"""Write a collection out: as NDJSON, which an import restores whole, as SDF, or as CSV."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

import msgspec

from canon_core.chem.inchi import Inchi
from canon_core.errors import CanonError, InvalidInput
from canon_service.compute.batches import Workers
from canon_service.operations.collections.exported_history import HistoryWriter
from canon_service.operations.collections.renderings import (
    VARIANT_MARKS,
    Table,
    json_line,
    sd_record,
)
from canon_service.registry import Conflict, Registry
from canon_service.registry.snapshot import Snapshot
from canon_service.stored import INCHIKEY, Entry

MEDIA_TYPES = {
    "ndjson": "application/x-ndjson",
    "sdf": "chemical/x-mdl-sdfile",
    "csv": "text/csv; charset=utf-8",
}
_METADATA_COLUMNS = 200

_Render = Callable[[Entry, Inchi | None], str]


def export(
    registry: Registry, collection: str, format: str, workers: Workers, history: bool = True
) -> Generator[bytes, None, None]:
    """A record for each submission, as the collection was when the first chunk was asked for."""
    if format not in MEDIA_TYPES:
        raise InvalidInput(f"cannot export as {format!r}: use {', '.join(MEDIA_TYPES)}")
    with registry.snapshot(collection) as snapshot:
        if format == "ndjson":
            yield from _ndjson(snapshot, workers, history)
        else:
            yield from (_sdf if format == "sdf" else _csv)(snapshot, workers)


def _ndjson(snapshot: Snapshot, workers: Workers, history: bool) -> Iterator[bytes]:
    """The settings ride on the first record, so that every line is one that any reader takes."""
    manifest = snapshot.manifest(history)
    pieces, count = iter(snapshot.history() if history else ()), 0
    if manifest.history:
        count = manifest.history.pieces
    writer = HistoryWriter(pieces, count, manifest.submissions)
    settings = '"collection":' + msgspec.json.encode(manifest).decode()
    start = "{" + settings + ","
    here = replace(workers, pool=None)
    for chunk in _rendered(
        snapshot, here, lambda entry, inchi: writer.added_to(json_line(entry, inchi, history))
    ):
        yield start.encode() + chunk[1:]
        start = "{"
    for field in writer.rest():
        workers.check()
        yield f"{start}{field}}}\n".encode()
        start = "{"
    if start != "{":
        yield f"{{{settings}}}\n".encode()


def _sdf(snapshot: Snapshot, workers: Workers) -> Iterator[bytes]:
    if snapshot.holds(snapshot.plan.scheme.graph_prefix):
        raise Conflict(
            f"collection {snapshot.plan.collection!r} holds graphs, which an SD file cannot: "
            "export it as ndjson or csv"
        )
    return _rendered(snapshot, workers, partial(sd_record, snapshot.plan.scheme))


def _csv(snapshot: Snapshot, workers: Workers) -> Iterator[bytes]:
    fields: dict[str, None] = {}
    for text in snapshot.metadata():
        workers.check()
        fields.update(dict.fromkeys(msgspec.json.decode(text, type=dict[str, msgspec.Raw])))
        if len(fields) >= _METADATA_COLUMNS:
            break
    molecules = snapshot.holds(snapshot.plan.scheme.molecule_prefix)
    table = Table(
        scheme=snapshot.plan.scheme,
        molecules=molecules,
        graphs=snapshot.holds(snapshot.plan.scheme.graph_prefix),
        fields=tuple(fields)[:_METADATA_COLUMNS],
        other_fields=len(fields) >= _METADATA_COLUMNS,
        inchis=INCHIKEY in snapshot.plan.searches,
        variants=molecules and any(map(snapshot.mentions, VARIANT_MARKS)),
    )
    yield table.header().encode()
    yield from _rendered(snapshot, workers, table.row)


def _rendered(snapshot: Snapshot, workers: Workers, render: _Render) -> Iterator[bytes]:
    with closing(
        workers.map(partial(_spread, render), snapshot.entries_with_inchis(), _size)
    ) as batches:
        for records, results in batches:
            texts = []
            for (entry, _), result in zip(records, results, strict=True):
                if isinstance(result, CanonError):
                    raise type(result)(f"structure {entry.id} could not be exported: {result}")
                texts.append(result)
            yield "".join(texts).encode()


def _spread(render: _Render, record: tuple[Entry, Inchi | None]) -> str:
    return render(*record)


def _size(record: tuple[Entry, Inchi | None]) -> int:
    return record[0].size()
