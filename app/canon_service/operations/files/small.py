"""Small files, read whole into structures that any other operation takes."""

from collections.abc import Mapping
from io import BytesIO
from itertools import islice
from typing import Any

from msgspec import Raw

from canon_core.errors import CanonError, InvalidInput
from canon_core.formats import RawRecord, ReadOptions, Record, parse
from canon_core.limits import Limits
from canon_service.operations import answers
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    ReadFileOptions,
    UploadOptions,
)
from canon_service.operations.reading import remarks

File = tuple[str | None, bytes]  # its name, if it came with one, and its content


def read_file(
    file: File, options: ReadFileOptions, warnings: list[str], scheme: int, limits: Limits
) -> bytes:
    """The first records of a file in any format, as JSON."""
    raws, reading = _first_records(file, options, scheme, limits, options.limit + 1)
    records = [_entry(index, raw, reading) for index, raw in enumerate(raws[: options.limit])]
    truncated = len(raws) > options.limit
    return answers.encode(
        answers.ReadAnswer(records=records, truncated=truncated, warnings=warnings)
    )


def as_body(
    files: Mapping[str, File], options: UploadOptions, named: bool, scheme: int, limits: Limits
) -> bytes:
    """The JSON body that has, in each field, the one record of that field's file.

    If `named`, the body also has the record's name and metadata.
    """
    body: dict[str, Any] = {}
    for field, file in files.items():
        raws, reading = _first_records(file, options, scheme, limits, 2)
        if len(raws) != 1:
            found = "several: deduplicate or import it" if raws else "none"
            raise InvalidInput(f"{field}: the file must hold one record, and it holds {found}")
        record = parse(raws[0], reading)
        body[field] = _source(record)
        if named:
            body |= {k: v for k, v in [("name", record.name), ("metadata", record.metadata)] if v}
    return answers.encode(body)


def _first_records(
    file: File, options: UploadOptions, scheme: int, limits: Limits, count: int
) -> tuple[list[RawRecord], ReadOptions]:
    name, content = file
    opened = InputFile(BytesIO(content), options, limits, name, scheme)
    return list(islice(opened.records(), count)), opened.options


def _entry(
    index: int, raw: RawRecord, reading: ReadOptions
) -> answers.FileRecord | answers.FailedRecord:
    try:
        record = parse(raw, reading)
        return answers.FileRecord(
            index=index,
            format=raw.format,
            name=record.name,
            metadata=record.metadata,
            graph=_source(record),
            **remarks(record),
        )
    except CanonError as error:
        return answers.FailedRecord(index, raw.name, answers.Failure(error.code, str(error)))


def _source(record: Record) -> Raw:
    assert record.source is not None  # only an already decoded structure has none
    return Raw(record.source)
