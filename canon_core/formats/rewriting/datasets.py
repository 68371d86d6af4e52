"""Rewrite a Parquet file or a TUDataset."""

import csv
import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any

from canon_core.formats.containers import archive, parquet, tudataset
from canon_core.formats.records import ReadOptions
from canon_core.formats.rewriting.verdicts import FIELDS, Verdict, Verdicts, spreadsheet_cell
from canon_core.formats.text.compression import Allowance

_GROUP_BYTES = 2**25  # so much is gathered for one row group


def rewrite_parquet(
    table: Any, target: IO[bytes], rows: Iterator[tuple[int, Verdict]], verdicts: Verdicts
) -> None:
    """`rows` has the line of each row that is a record; the first row is line 2."""
    import pyarrow
    import pyarrow.parquet

    schema, metadata = table.schema_arrow, table.metadata
    own = [name not in FIELDS or not verdicts.adds_keys for name in schema.names]
    added = [pyarrow.field(name, pyarrow.string()) for name in FIELDS if verdicts.adds_keys]
    kept_fields = [field for field, keep in zip(schema, own, strict=True) if keep]
    schema = pyarrow.schema(kept_fields + added, schema.metadata)
    codec = metadata.row_group(0).column(0).compression if metadata.num_row_groups else "SNAPPY"
    codec = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}.get(codec, codec)
    line, pending, held, size = 2, next(rows, None), [], 0
    with pyarrow.parquet.ParquetWriter(target, schema, compression=codec) as writer:
        for batch in parquet.batches(table):
            found = [Verdict()] * batch.num_rows
            while pending and pending[0] < line + batch.num_rows:
                found[pending[0] - line], pending = pending[1], next(rows, None)
            line += batch.num_rows
            columns = [column for column, keep in zip(batch.columns, own, strict=True) if keep]
            for i in range(len(added)):
                texts = [None if verdict[i] is None else str(verdict[i]) for verdict in found]
                columns.append(pyarrow.array(texts, pyarrow.string()))
            batch = pyarrow.RecordBatch.from_arrays(columns, schema=schema)
            held.append(batch.filter([not verdicts.drops(verdict) for verdict in found]))
            if (size := size + batch.nbytes) >= _GROUP_BYTES:
                writer.write_table(pyarrow.Table.from_batches(held, schema))
                held, size = [], 0
        if held:
            writer.write_table(pyarrow.Table.from_batches(held, schema))


def rewrite_tudataset(
    source: zipfile.ZipFile,
    target: zipfile.ZipFile,
    verdicts: Verdicts,
    options: ReadOptions,
    allowance: Allowance,
) -> None:
    """Graphs and nodes are numbered anew where some go. Keys go in a file of their own."""
    for prefix in tudataset.prefixes(source.namelist()):
        graphs = tudataset.graphs(source, prefix, options, allowance)
        with ExitStack() as stack:
            files: dict[str, IO[bytes]] = {}
            for part, text in (_keys if verdicts.adds_keys else _kept)(graphs, verdicts):
                if part not in files:
                    files[part] = stack.enter_context(tempfile.TemporaryFile())
                files[part].write(text.encode("utf-8", "surrogateescape"))
            for part, file in files.items():
                file.seek(0)
                with target.open(f"{prefix}_{part}", "w", force_zip64=True) as member:
                    shutil.copyfileobj(file, member)
    written, allowance = set(target.namelist()), allowance.anew()
    for other in source.infolist():
        if other.filename not in written:
            archive.write_member(
                target, other, allowance.counted(archive.member_blocks(source, other))
            )


def _keys(graphs: Iterator[tudataset.Member], verdicts: Verdicts) -> Iterator[tuple[str, str]]:
    yield "canon_keys.csv", ",".join(("graph", *FIELDS)) + "\r\n"
    for graph in graphs:
        line = io.StringIO()
        csv.writer(line).writerow([graph.number, *map(spreadsheet_cell, verdicts.take().texts())])
        yield "canon_keys.csv", line.getvalue()


def _kept(graphs: Iterator[tudataset.Member], verdicts: Verdicts) -> Iterator[tuple[str, str]]:
    number = first = 1
    for graph in graphs:
        edges = zip(graph.sources, graph.targets, strict=True)
        parts = {
            "A": [f"{first + u}, {first + v}" for u, v in edges],
            "graph_indicator": [str(number)] * graph.size,
            **graph.values,
        }
        is_kept = not verdicts.take().is_repeat
        for part, rows in parts.items():
            yield f"{part}.txt", "".join(f"{row}\n" for row in rows if is_kept)
        if is_kept:
            number, first = number + 1, first + graph.size
