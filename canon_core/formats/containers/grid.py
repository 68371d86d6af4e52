"""The typed cells of a sheet or a Parquet file as CSV, one line for each row.

They then go through the same reader as any other table, and a line's number is its row's.
"""

import datetime
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from canon_core.formats.records import RawRecord
from canon_core.formats.text.compression import Allowance
from canon_core.formats.text.decoding import plain_line_ends

LINE_BREAK = "\u2028"  # stands for a line break inside a cell

_ROWS_AT_ONCE = 500
_NEEDS_QUOTES = re.compile(r'[\s,;|"]|\A(?:%|//)')


def as_text(rows: Iterable[Iterable[object]], allowance: Allowance) -> Iterator[str]:
    found = (",".join(map(_cell, row)) + "\n" for row in rows)
    while chunk := "".join(islice(found, _ROWS_AT_ONCE)):
        allowance.spend(len(chunk))
        yield chunk


def with_line_breaks(raw: RawRecord) -> RawRecord:
    """A row's record with the line breaks of its cells put back."""
    metadata = raw.metadata or {}
    if LINE_BREAK not in "".join((raw.name or "", *metadata, *metadata.values())):
        return raw
    return raw._replace(
        name=raw.name and _restored(raw.name),
        metadata={_restored(name): _restored(cell) for name, cell in metadata.items()} or None,
    )


def _restored(text: str) -> str:
    return text.replace(LINE_BREAK, "\n")


def _cell(value: object) -> str:
    text = value if isinstance(value, str) else _spelled(value)
    if not _NEEDS_QUOTES.search(text):
        return text
    return '"' + plain_line_ends(text).replace("\n", LINE_BREAK).replace('"', '""') + '"'


def _spelled(value: object) -> str:
    """A sheet holds every number as a float, and a data frame a missing value as NaN."""
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
