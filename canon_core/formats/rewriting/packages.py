"""Rewrite an archive, a workbook or a Parquet file, by way of a temporary file."""

import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.containers import archive, grid, opening, parquet, workbook
from canon_core.formats.records import ReadOptions
from canon_core.formats.rewriting import datasets, rows, sheets
from canon_core.formats.rewriting.texts import rewrite_text
from canon_core.formats.rewriting.verdicts import Verdict, Verdicts
from canon_core.formats.splitting import grid_format, member_records, settled
from canon_core.formats.text.compression import Allowance, blocks_of


def rewrite_container(
    content: opening.Unpacked,
    verdicts: Verdicts,
    name: str | None,
    options: ReadOptions,
    allowance: Allowance,
) -> Iterator[bytes]:
    with opening.opened(content) as (kind, file), tempfile.TemporaryFile() as result:
        if kind == "workbook":
            raise Unsupported("only an .xlsx workbook can be written back: save it in that format")
        if kind == "parquet":
            _parquet(file, result, verdicts, name, options, allowance)
        else:
            with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
                if kind == "xlsx":
                    sheet = workbook.sheet_of(file, options, allowance)
                    table = _table(grid.as_text(sheet.rows, allowance), name, options, verdicts)
                    sheets.rewrite_workbook(archive.open_zip(file), target, sheet, table, verdicts)
                elif kind == "tudataset":
                    source = archive.open_zip(file)
                    datasets.rewrite_tudataset(source, target, verdicts, options, allowance)
                else:
                    _archive(archive.open_zip(file), target, verdicts, name, options, allowance)
        result.seek(0)
        yield from blocks_of(result)


def _table(
    chunks: Iterator[str], name: str | None, options: ReadOptions, verdicts: Verdicts
) -> rows.Table:
    name, _, chunks = settled(chunks, grid_format(name), None, options)
    return rows.table_of(name, chunks, options, verdicts)


def _parquet(
    file: IO[bytes],
    result: IO[bytes],
    verdicts: Verdicts,
    name: str | None,
    options: ReadOptions,
    allowance: Allowance,
) -> None:
    table = parquet.open_table(file, options)
    if parquet.holds_graphs(table):
        found: Iterator[tuple[int, Verdict]] = (
            (row + 2, verdicts.take()) for row in range(table.metadata.num_rows)
        )
    else:
        text = parquet.as_text(parquet.open_table(file, options), allowance)
        found = _table(text, name, replace(options, header=True), verdicts).rows
    datasets.rewrite_parquet(table, result, found, verdicts)


def _archive(
    source: zipfile.ZipFile,
    target: zipfile.ZipFile,
    verdicts: Verdicts,
    name: str | None,
    options: ReadOptions,
    allowance: Allowance,
) -> None:
    """Each file is rewritten by itself, and left out if its one record is a repeat."""
    for member in source.infolist():
        blocks = archive.member_blocks(source, member)
        is_data = archive.is_data(member.filename)
        try:
            if is_data:
                next(member_records(source, member, name, options, allowance.anew()), None)
        except InvalidInput:
            is_data = False
            verdicts.take()
        if not is_data:
            archive.write_member(target, member, allowance.counted(blocks))
            continue
        content, taken, dropped = (
            opening.unpack(blocks, allowance),
            verdicts.taken,
            verdicts.dropped,
        )
        blocks = rewrite_text(content.blocks, verdicts, name, member.filename, options)
        with tempfile.SpooledTemporaryFile(2**20) as draft:
            for block in content.compression.compress(blocks) if content.compression else blocks:
                draft.write(block)
            draft.seek(0)
            if not verdicts.taken - taken == verdicts.dropped - dropped == 1:
                archive.write_member(target, member, blocks_of(draft))
