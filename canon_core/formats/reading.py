"""From a file to its records."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack

from canon_core.errors import CanonError
from canon_core.formats.catalogue import CATALOGUE, format_named
from canon_core.formats.detection import detect
from canon_core.formats.records import DEFAULT_OPTIONS, RawRecord, ReadOptions, Record
from canon_core.formats.structure import parse, too_long
from canon_core.formats.text.decoding import CHUNK, Readable, decode, peek, repair
from canon_core.limits import Limits


def read(
    file: str | os.PathLike[str] | Readable,
    format: str | None = None,
    *,
    node_labels: str | Sequence[str] = "label",
    edge_labels: str | Sequence[str] = "label",
    encoding: str | None = None,
    smiles_column: str | None = None,
    directed: bool | None = None,
    limits: Limits = DEFAULT_OPTIONS.limits,
    on_error: Callable[[CanonError], object] | None = None,
) -> Iterator[Record]:
    """Each record of a path or a binary stream, plain or gzipped, one at a time.

    Without `format`, it is taken from the file's name or content. A bad record raises a CanonError
    that names its line; with `on_error`, that is called instead and the reading goes on.
    """
    options = ReadOptions(node_labels, edge_labels, limits, encoding, smiles_column, directed)
    with ExitStack() as stack:
        if isinstance(file, str | os.PathLike):
            file = stack.enter_context(open(file, "rb"))
        for raw in split(file, format, str(getattr(file, "name", "")), options):
            try:
                record = parse(raw, options)
            except CanonError as error:
                if on_error is None:
                    raise
                on_error(error)
            else:
                yield record


def split(
    stream: Readable,
    format: str | None = None,
    filename: str | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Iterator[RawRecord]:
    """Cut a stream into records for `parse`, in constant memory and without RDKit.

    A bad record is yielded like any other. A CanonError means that the file cannot be read further.
    """
    name = format_named(format) if format else None
    chunks = decode(stream, options)
    notes: tuple[str, ...] = ()
    if name is None:
        head, chunks = peek(chunks, CHUNK, "")
        name, notes = detect(head, filename, options)
    reader, limit = CATALOGUE[name], options.limits.record_bytes
    for raw in reader.split(chunks, options):
        if "\r" in raw.data or len(raw.data) > limit:
            raw = RawRecord(raw.format, "", raw.line, error=too_long(options.limits))
        if notes:
            raw = raw._replace(warnings=notes + raw.warnings)
        yield repair(raw, affects_key=not reader.molecules)
