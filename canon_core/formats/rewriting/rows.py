"""Which verdict each row of a table has, and a row of text with the added cells."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from canon_core.errors import CanonError
from canon_core.formats.graphs import edge_groups
from canon_core.formats.molecules import smiles
from canon_core.formats.records import KEY, AtLine, ReadOptions
from canon_core.formats.rewriting.verdicts import FIELDS, Verdict, Verdicts, spreadsheet_cell
from canon_core.formats.tables import edge_header, edge_layout
from canon_core.formats.tables.cells import BLANK, cells_of

_NEEDS_QUOTES = re.compile(r'[\s,;|"]')
_ERROR = re.compile(r'"line [0-9]+\b')


class Table(NamedTuple):
    rows: Iterator[tuple[int, Verdict]]  # the line on which each row starts, in order
    delimiter: str | None = None  # None: a SMILES and its name on each line
    header: Sequence[str] = ()
    header_line: int = 0

    def new_fields(self) -> list[str]:
        """The added columns, less those that are left from an earlier run."""
        return [field for field in FIELDS if field not in self.header]

    def places(self, start: int) -> list[int]:
        """Where each added column is, if the new ones stand from `start` on."""
        old, new = self.header, self.new_fields()
        return [old.index(field) if field in old else start + new.index(field) for field in FIELDS]


def table_of(name: str, chunks: Iterator[str], options: ReadOptions, verdicts: Verdicts) -> Table:
    if name in ("edgelist", "matrix"):
        return _of_graphs(name, chunks, options, verdicts)
    layout, records = smiles.laid_out(chunks, options, is_table=name == "csv")
    rows = ((raw.line, verdicts.take()) for raw in records)
    return (
        Table(rows, layout.delimiter, layout.header, layout.header_line) if layout else Table(rows)
    )


def _of_graphs(name: str, chunks: Iterator[str], options: ReadOptions, verdicts: Verdicts) -> Table:
    """Every row of a graph has that graph's verdict."""
    raw = edge_groups.whole_table(name, chunks, options)
    layout = edge_header.EdgeLayout(BLANK)
    if not raw.data:
        return Table(iter(()))
    if name == "edgelist":
        with suppress(AtLine, CanonError):  # the record has failed, and all its lines stay
            layout = edge_layout.layout_of(raw.data, options)
    rows = []
    for lines in list(edge_groups.rows_by_graph(raw.data, layout).values()) or [[]]:
        verdict = verdicts.take()
        rows += [(raw.line + line - 1, verdict) for line in lines]
    header_line = layout.header_line and raw.line + layout.header_line - 1
    return Table(iter(sorted(rows)), layout.delimiter, layout.header, header_line)


class RowWriter:
    """Adds cells to rows of text, and leaves every other character of them as it is."""

    def __init__(self, table: Table, new_delimiter: str) -> None:
        """`new_delimiter` is used where a table has one column, and so none of its own."""
        self._table, self._new_fields = table, table.new_fields()
        self._new_delimiter = new_delimiter
        self._width = len(table.header)
        self._added = None if table.header else _added_cells(table.delimiter)
        self._has_keys = False
        self._cell = None
        if table.delimiter not in (None, BLANK):
            mark = re.escape(str(table.delimiter))
            quoted = rf' *"(?>[^"]|"")*+"(?=[{mark}\r\n]|\Z)'
            self._cell = re.compile(rf"{quoted}|[^{mark}\r\n]*+")

    def cut(self, text: str) -> tuple[list[str], str]:
        """The cells of the row at the start of `text`, as they are written, and what follows."""
        line = text.partition("\n")[0].partition("\r")[0]
        if not self._cell or '"' not in line:
            return line.split(self._table.delimiter) if self._cell else [line], text[len(line) :]
        cells, at = [], 0
        while True:
            found = self._cell.match(text, at)
            assert found
            cells.append(found[0])
            if text[found.end() : found.end() + 1] != self._table.delimiter:
                return cells, text[found.end() :]
            at = found.end() + 1

    def header(self, cells: list[str]) -> str:
        is_quoted = cells[-1].startswith('"')
        added = [f'"{field}"' if is_quoted else field for field in self._new_fields]
        return self._delimiter().join((*cells, *added))

    def row(self, cells: list[str], verdict: Verdict) -> str:
        cells, texts = self._without_added(cells), list(map(spreadsheet_cell, verdict.texts()))
        if self._table.delimiter is None:
            has_name = len(cells_of(cells[0], BLANK)) > 1
            return "\t".join((cells[0], *[""] * (not has_name), *map(_quoted, texts)))
        if self._table.delimiter == BLANK:
            return self._row_of_words(cells[0], texts)
        self._width = self._width or len(cells)
        delimiter = self._delimiter()
        if delimiter != self._table.delimiter:
            cells = [_quoted(c) if delimiter in c and not c.startswith('"') else c for c in cells]
        cells += [""] * (self._width - len(cells))
        return delimiter.join(self._with_added(cells, list(map(_quoted, texts))))

    def _with_added(self, cells: list[str], texts: list[str]) -> list[str]:
        """A row's surplus cells go last, so that the added ones stand under their headers."""
        end = self._width if self._table.header else len(cells)
        if len(self._new_fields) == len(texts):
            return [*cells[:end], *texts, *cells[end:]]
        cells[end:end] = [""] * len(self._new_fields)
        for place, text in zip(self._table.places(end), texts, strict=True):
            cells[place] = text
        return cells

    def _without_added(self, cells: list[str]) -> list[str]:
        """With no header to name them, the cells of an earlier run are known by their form."""
        delimiter = self._table.delimiter
        line = (delimiter or "").join(cells)
        if not (found := self._added and self._added.search(line)):
            return cells
        self._has_keys |= bool(found["key"])
        if not (self._has_keys or _ERROR.match(found["error"])):  # it may be the user's own text
            return cells
        own = line[: found.start()]
        return self.cut(own if delimiter else own.removesuffix("\t"))[0]

    def _row_of_words(self, line: str, texts: list[str]) -> str:
        """A row whose cells are parted by blank space, so that an empty one needs quotes."""
        words = cells_of(line, BLANK)
        if self._table.header and len(words) > self._width:  # the last cell is a name with spaces
            words[self._width - 1 :] = [" ".join(words[self._width - 1 :])]
            line = " ".join(_quoted(word) or '""' for word in words)
        missing = self._width - len(words)
        if len(self._new_fields) == len(texts):
            return " ".join((line, *['""'] * missing, *(_quoted(text) or '""' for text in texts)))
        words = self._with_added([*words, *[""] * missing], texts)
        return " ".join(_quoted(word) or '""' for word in words)

    def _delimiter(self) -> str:
        own = self._table.delimiter
        return self._new_delimiter if own == "\t" and self._width == 1 else str(own)


def _added_cells(delimiter: str | None) -> re.Pattern[str]:
    """The end of a row that has a key and perhaps its first record, or else an error."""
    mark = re.escape(" " if delimiter == BLANK else delimiter or "\t")
    empty = '(?:"")?'
    first = f'(?:[0-9]+|"against [0-9]+"|{empty})'
    keyed = rf"(?P<key>{KEY.pattern}){mark}{first}{mark}{empty}"
    failed = rf'{empty}{mark}{empty}{mark}(?P<error>"(?>[^"]|"")++")'
    return re.compile(rf"{mark}(?:{keyed}|{failed})\Z")


def _quoted(text: str) -> str:
    """Any delimiter calls for quotes, since a spreadsheet may split at another than the file's."""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
