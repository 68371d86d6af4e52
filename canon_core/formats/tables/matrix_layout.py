"""Tell an adjacency matrix from other tables of numbers, and find the names around its entries."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from canon_core.errors import InvalidInput
from canon_core.formats.tables.cells import edge_cells
from canon_core.formats.text.values import counts_up, number

Table = Sequence[Sequence[str]]

_WIDEST_EDGE_LIST = 6  # a table of numbers that is wider is hardly a list of edges
_TRUTH = {"true": 1, "false": 0}
_MISSING = ("", "NA", "NaN", "nan")


class MatrixLayout(NamedTuple):
    names: Sequence[str]  # of the columns, if the first row is a header
    row_names: bool
    by_name: bool = False  # the rows have the names of the columns, in any order


def entry(cell: str, delimiter: str = ";") -> float | None:
    """Between semicolons, a comma is the decimal mark."""
    value = number(cell.replace(",", ".") if delimiter == ";" else cell)
    return _TRUTH.get(cell.lower()) if value is None else value


def cells_in(rows: Iterable[str], delimiter: str, first_rows: Sequence[str]) -> Iterator[list[str]]:
    """The cells of each row, less the empty one of a table whose rows all end in a delimiter."""
    has_spare = all(row.endswith(delimiter) for row in first_rows)
    for row in rows:
        yield edge_cells((row.removesuffix(delimiter) if has_spare else row).lstrip(), delimiter)


def layout_of(table: Table, header: bool | None = None) -> MatrixLayout:
    """Whether the first row and the first column hold names. `table` may be the first rows only."""
    first, rest = table[0], table[1:]
    if header is False or not rest:
        return MatrixLayout((), any(entry(row[0]) is None for row in table))
    # The header may lack the cell above the names of the rows, as R's does.
    has_corner = len(first) == len(rest[0])
    names, starts = first[1:] if has_corner else first, {row[0].casefold() for row in rest}
    if len(names) == len(rest[0]) - 1 > 1 and len({row[0] for row in rest}) == len(rest):
        is_named = starts <= {*map(str.casefold, names)}
        if is_named and (header or not has_corner or entry(first[0]) is None):
            return MatrixLayout(names, True, by_name=True)
        if not (has_corner and first[0]) and _follow_columns([row[0] for row in rest], names):
            return MatrixLayout(names, True)
    are_ids = len(set(first)) == len(first) > 3 and all(map(str.isdecimal, first))
    if (
        header
        or all(entry(cell) is None for cell in first)
        or ((are_ids or counts_up(first)) and len(rest) == len(first))
    ):
        return MatrixLayout(first, False)
    return MatrixLayout((), all(entry(row[0]) is None for row in table))


def _follow_columns(rows: Sequence[str], columns: Sequence[str]) -> bool:
    """Whether rows are only numbered, or have the names that R has respelled in the header."""
    respelled = (re.sub(r"^(?=\d)", "X", re.sub(r"\W", ".", name)) for name in rows)
    return counts_up(rows) or list(respelled) == list(columns[: len(rows)])


def is_matrix(table: Table, whole: bool) -> bool:
    """Whether the rows are a matrix. Unless `whole`, they are only the first ones.

    Raises InvalidInput if they are as likely to be edges.
    """
    if not all(table):
        return False
    layout = layout_of(table)
    rows = [row[layout.row_names :] for row in table[bool(layout.names) :]]
    size = len(rows[0]) if rows else 0
    if size < 2 or any(len(row) != size for row in rows):
        return False
    values = [[0 if cell in _MISSING else entry(cell) for cell in row] for row in rows]
    strays = sum(row.count(None) for row in values)
    if layout.by_name:
        # The reader says where the strays are, or that a row is missing.
        return strays < size if len(rows) > 2 else not strays and len(rows) == size
    if strays:
        return False
    if all({0, 1}.issuperset(row) for row in values):
        return size > 3 or size == len(rows) == 3
    if not whole or len(rows) != size:
        return not whole and size > max(len(rows), _WIDEST_EDGE_LIST)
    hollow = all(values[i][i] == 0 for i in range(size))
    symmetric = all(values[i][j] == values[j][i] for i in range(size) for j in range(i))
    if size == 3 and hollow and symmetric:
        raise InvalidInput(
            "this may be an adjacency matrix, or three edges: give the format matrix, or set the "
            "option header to false if the rows are edges"
        )
    return size > _WIDEST_EDGE_LIST or (size > 3 and (hollow or symmetric))
