"""Cut a file of any kind into records, cheaply and without RDKit."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import IO

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.catalogue import CATALOGUE, format_named
from canon_core.formats.containers import archive, grid, opening, parquet, tudataset, workbook
from canon_core.formats.detection import detect
from canon_core.formats.graphs.dot import in_its_charset
from canon_core.formats.records import DEFAULT_OPTIONS, RawRecord, ReadOptions, listed
from canon_core.formats.structure import too_long
from canon_core.formats.text.compression import Allowance, Readable, blocks_of
from canon_core.formats.text.decoding import CHUNK, decode, peek, repair

TABLES = ("csv", "smiles", "inchi", "edgelist", "matrix")


def split(
    stream: Readable,
    format: str | None = None,
    filename: str | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
    *,
    check: Callable[[], object] | None = None,
) -> Iterator[RawRecord]:
    """Cut a stream into records for `parse`.

    A bad record is yielded like any other. A CanonError means that the file cannot be read further.
    `check` is called for each block of unpacked bytes, and may raise to stop the reading.
    """
    name = text_format(format)
    allowance = Allowance(options.limits.file_bytes, check)
    content = opening.unpack(blocks_of(stream), allowance)
    if content.kind == "text":
        yield from _text_records(decode(content.blocks, options), name, filename, options)
    else:
        yield from _container_records(content, name, options, allowance.anew())


def text_format(format: str | None) -> str | None:
    """The format that the user gives for the text. A container's name leaves that open."""
    return format_named(format) if format and format.strip().lower() not in opening.NAMES else None


def settled(
    chunks: Iterator[str], name: str | None, filename: str | None, options: ReadOptions
) -> tuple[str, tuple[str, ...], Iterator[str]]:
    """The format of a text, a warning if that is a guess, and all the text again."""
    if name not in (None, "csv", "newick", "edgelist"):
        return name, (), chunks
    head, chunks = peek(chunks, CHUNK, "")
    return *detect(head, name, filename, options), chunks


def grid_format(name: str | None) -> str:
    """The format in which the table of a sheet or a Parquet file is read."""
    if name not in (None, *TABLES):
        raise InvalidInput(f"the file holds a table, which cannot be read as {name}")
    return name if name in ("edgelist", "matrix") else "csv"


def _grid_records(
    chunks: Iterator[str], name: str | None, options: ReadOptions
) -> Iterator[RawRecord]:
    """The records of a sheet or a Parquet file, given as the text that `grid` makes of it."""
    for raw in _text_records(chunks, grid_format(name), None, options):
        if options.header and raw.format in ("edgelist", "matrix"):
            raw = raw._replace(settings={"header": True} | (raw.settings or {}))
        yield grid.with_line_breaks(raw)


def member_records(
    package: zipfile.ZipFile,
    member: zipfile.ZipInfo,
    name: str | None,
    options: ReadOptions,
    allowance: Allowance,
) -> Iterator[RawRecord]:
    content = opening.unpack(archive.member_blocks(package, member), allowance)
    if content.kind != "text":
        raise Unsupported("an archive, workbook or Parquet file inside an archive is not read")
    yield from _text_records(decode(content.blocks, options), name, member.filename, options)


def _text_records(
    chunks: Iterator[str], name: str | None, filename: str | None, options: ReadOptions
) -> Iterator[RawRecord]:
    name, notes, chunks = settled(chunks, name, filename, options)
    reader, limit = CATALOGUE[name], options.limits.record_bytes
    all_ascii = True  # so far; then no record needs `repair`

    def watched(chunk: str) -> str:
        nonlocal all_ascii
        all_ascii = all_ascii and chunk.isascii()
        return chunk

    found = reader.split(map(watched, chunks), options)
    for raw in map(in_its_charset, found) if name == "dot" else found:
        if "\r" in (data := raw.data) or len(data) > limit:
            raw = RawRecord(raw.format, "", raw.line, error=too_long(options.limits))
        if notes:
            raw = raw._replace(warnings=notes + raw.warnings)
        yield raw if all_ascii else repair(raw, affects_key=not reader.molecules)


def _container_records(
    content: opening.Unpacked, name: str | None, options: ReadOptions, allowance: Allowance
) -> Iterator[RawRecord]:
    with opening.opened(content) as (kind, file):
        if kind == "zip":
            yield from _archive_records(archive.open_zip(file), name, options, allowance)
        elif kind == "tudataset":
            yield from tudataset.records(archive.open_zip(file), options, allowance)
        elif kind == "parquet":
            yield from _parquet_records(file, name, options, allowance)
        else:
            sheet = workbook.sheet_of(file, options, allowance)
            records = _grid_records(grid.as_text(sheet.rows, allowance), name, options)
            yield from _with_warnings(records, sheet.warnings)


def _parquet_records(
    file: IO[bytes], name: str | None, options: ReadOptions, allowance: Allowance
) -> Iterator[RawRecord]:
    table = parquet.open_table(file, options)
    if parquet.holds_graphs(table):
        return parquet.graph_records(table, allowance)
    return _grid_records(parquet.as_text(table, allowance), name, replace(options, header=True))


def _archive_records(
    package: zipfile.ZipFile, name: str | None, options: ReadOptions, allowance: Allowance
) -> Iterator[RawRecord]:
    """The records of each file in turn. Of several files, one that cannot be read fails alone."""
    shown = [member for member in package.infolist() if not archive.is_hidden(member.filename)]
    members = [member for member in shown if archive.is_data(member.filename)]
    if not members:
        raise InvalidInput("the ZIP archive holds no file of structures")
    skipped = [member.filename for member in shown if not archive.is_data(member.filename)]
    warnings = (f"skipped in the archive: {listed(skipped)}",) if skipped else ()
    for member in members:
        allowance.check()
        path = member.filename
        records = member_records(package, member, name, options, allowance)
        first: list[RawRecord] = []
        try:
            first += islice(records, 1)
        except InvalidInput as error:
            if len(members) == 1:
                raise
            first = [RawRecord("json", "", error=error)]
        try:
            first += islice(records, 1)
            default = posixpath.basename(path) if len(first) == 1 < len(members) else None
            for raw in _with_warnings(chain(first, records), warnings):
                yield raw._replace(member=path, default_name=default)
                warnings = ()
        except CanonError as error:
            raise type(error)(f"{path}: {error}") from None


def _with_warnings(records: Iterator[RawRecord], warnings: tuple[str, ...]) -> Iterator[RawRecord]:
    """What holds for the whole file is a warning on its first record."""
    first = (raw._replace(warnings=warnings + raw.warnings) for raw in islice(records, 1))
    return chain(first, records)
