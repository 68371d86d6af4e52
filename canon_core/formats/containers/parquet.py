"""Parquet, through pyarrow, which the extra `parquet` installs."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import IO, Any

import msgspec

from canon_core.errors import InvalidInput, TooLarge, Unsupported
from canon_core.formats.containers import grid
from canon_core.formats.records import RawRecord, ReadOptions
from canon_core.formats.text.compression import Allowance

_ROWS_AT_ONCE = 1024
_PANDAS_INDEX = "__index_level_0__"


def open_table(file: IO[bytes], options: ReadOptions) -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise Unsupported(
            "Parquet needs the package pyarrow: install canon-index[parquet], or save it as CSV"
        ) from None
    with _as_input_fault():
        table = pyarrow.parquet.ParquetFile(file, buffer_size=2**20, pre_buffer=False)
        groups = map(table.metadata.row_group, range(table.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
    if size > (limit := options.limits.file_bytes):
        raise TooLarge(f"the file, uncompressed, is larger than the limit of {limit:,} bytes")
    return table


def batches(table: Any) -> Iterator[Any]:
    with _as_input_fault():
        yield from table.iter_batches(_ROWS_AT_ONCE, use_threads=False)


def holds_graphs(table: Any) -> bool:
    """Whether each row is a whole graph, as in the data sets of graph learning."""
    return "edge_index" in table.schema_arrow.names


def graph_records(table: Any, allowance: Allowance) -> Iterator[RawRecord]:
    names = table.schema_arrow.names
    for line, row in enumerate(_rows(table), 2):
        text = msgspec.json.encode(dict(zip(names, row, strict=True)), enc_hook=str).decode()
        allowance.spend(len(text))
        yield RawRecord("edge-index", text, line)


def as_text(table: Any, allowance: Allowance) -> Iterator[str]:
    """The names of the columns are line 1."""
    names, rows = table.schema_arrow.names, _rows(table)
    if names[-1:] == [_PANDAS_INDEX] and len(names) == table.metadata.num_rows + 1:
        # A square frame may be an adjacency matrix, which starts each row with its name.
        names, rows = ["", *names[:-1]], ((row[-1], *row[:-1]) for row in rows)
    return grid.as_text(chain([names], rows), allowance)


def _rows(table: Any) -> Iterator[tuple[Any, ...]]:
    for batch in batches(table):
        with _as_input_fault():
            columns = [column.to_pylist() for column in batch.columns]
        yield from zip(*columns, strict=True)


@contextmanager
def _as_input_fault() -> Iterator[None]:
    import pyarrow

    try:
        yield
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InvalidInput(f"the Parquet file cannot be read: {error}") from None
