"""The rows of a table with a SMILES column, as spreadsheets and people save them."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from canon_core.errors import InvalidInput
from canon_core.formats.records import RawRecord, quoted
from canon_core.formats.text.cutting import TOO_LONG

Row: TypeAlias = tuple[int, str]
Rows: TypeAlias = Iterator[Row]

DELIMITERS = "\t,;|"
_MAX_ROW_LINES = 200  # a quote that stays open longer is taken for a mistake
_SMILES = re.compile(
    r"(?=[\[A-Za-z*])(?>\[[^\[\]\s]+\]|Cl|Br|[BCNOPSFIbcnops*0-9%()=#$:/\\.~-]|<-|(?<=-)>)++"
    r"(?:\s+\|.*)?"
)
_NAME_HEADERS = (
    re.compile(r"(?:compound|cmpd|molecule|mol|drug)?name|title"),
    re.compile(r"(?:compound|molecule|mol|chembl|moleculechembl|zinc|pubchem|catalog)?c?id"),
)
_WORD = re.compile(r"\S+(?:\s+\|[^|]*\|)?")
_SPREADSHEET_ERRORS = ("#N/A", "#NAME?", "#VALUE!", "#REF!")


@dataclass
class Layout:
    delimiter: str  # a space stands for any blank space
    header: list[str]  # empty if there is none
    header_line: int
    smiles: int
    warnings: tuple[str, ...] = ()


def looks_like_smiles(text: str) -> bool:
    return _SMILES.fullmatch(text) is not None


def records(layout: Layout, rows: Rows) -> Iterator[RawRecord]:
    """A record for each row. What holds for the whole file is a warning on the first."""
    warnings, column = layout.warnings, layout.smiles
    titles = [row for _, (_, row) in zip(range(layout.header_line), rows, strict=False)][:-1]
    titles = [row for row in titles if row.strip(DELIMITERS + " ") and row[0] != "#"]
    if titles and not titles[0].startswith("sep="):
        warnings += (f"text above the header was skipped, starting with {quoted(titles[0])}",)
    names = _unique(layout.header)
    name_column = _name_column(layout)
    for number, cells in cell_rows(layout, rows):
        if isinstance(cells, str):
            error = None if cells == TOO_LONG else InvalidInput("a quote in this row is not closed")
            yield RawRecord("smiles", cells, number, error=error)
            continue
        if not any(cells) or cells == layout.header:
            continue
        if column + 1 < len(cells) and cells[column + 1].startswith("|"):
            _rejoin_extensions(cells, layout)
        name = cells[name_column] if 0 <= name_column < len(cells) else ""
        if column and names and any(cells[len(names) :]):
            cause = f"the row has {len(cells)} cells and the header {len(names)}: quote any cell "
            error = InvalidInput(cause + f"that holds {layout.delimiter!r}")
            yield RawRecord("smiles", "", number, name or None, error=error)
            continue
        smiles = cells[column] if column < len(cells) else ""
        metadata = {
            names[i] if i < len(names) else f"column {i + 1}": cell
            for i, cell in enumerate(cells)
            if cell and i != column and (i != name_column or (names and names[i].lower() != "name"))
        }
        error = InvalidInput("the SMILES cell holds several lines") if "\n" in smiles else None
        yield RawRecord("smiles", smiles, number, name or None, metadata or None, warnings, error)
        warnings = ()


def _rejoin_extensions(cells: list[str], layout: Layout) -> None:
    """CXSMILES extensions that stand in the next cell belong to the SMILES."""
    extensions = cells[layout.smiles + 1]
    cells[layout.smiles] += " " + extensions
    has_own_column = len(cells) == len(layout.header)
    cells[layout.smiles + 1 : layout.smiles + 2] = [""] if has_own_column else []


def _name_column(layout: Layout) -> int:
    if not layout.header:
        return 0 if layout.smiles else 1
    for pattern in _NAME_HEADERS:
        for column, cell in enumerate(layout.header):
            if column != layout.smiles and pattern.fullmatch(letters(cell)):
                return column
    return 1 if layout.delimiter == " " and not layout.smiles else -1


def cell_rows(layout: Layout, rows: Rows) -> Iterator[tuple[int, list[str] | str]]:
    """Each row's cells, or its text if it has none that can be trusted."""
    delimiter, width = layout.delimiter, len(layout.header)
    ahead: deque[Row] = deque()
    while item := ahead.popleft() if ahead else next(rows, None):
        number, row = item[0], item[1].lstrip("\ufeff\x1a")
        if row.startswith("#") and _is_comment(row, layout):
            continue
        if row == TOO_LONG:
            yield number, row
        elif delimiter == " ":
            words = _WORD.findall(row)
            yield number, [*words[: width - 1], " ".join(words[width - 1 :])]
        elif '"' not in row:
            yield number, [cell.strip() for cell in row.split(delimiter)]
        else:
            yield number, _quoted_row(row, delimiter, ahead, rows) or row


def _quoted_row(row: str, delimiter: str, ahead: deque[Row], rows: Rows) -> list[str] | None:
    """A quoted cell may run over lines. If it never ends, they stay in `ahead` as rows."""

    def texts() -> Iterator[str]:
        yield row + "\n"
        for position in range(_MAX_ROW_LINES):
            if position == len(ahead):
                if (following := next(rows, None)) is None:
                    return
                ahead.append(following)
            yield ahead[position][1] + "\n"

    reader = csv.reader(texts(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return cells_of(row, delimiter) if row.count('"') % 2 == 0 else None
    for _ in range(reader.line_num - 1):
        ahead.popleft()
    return [cell.strip() for cell in cells]


def _is_comment(row: str, layout: Layout) -> bool:
    """A first cell such as "#12" or "#N/A" is data."""
    if row.startswith(_SPREADSHEET_ERRORS):
        return False
    cells = cells_of(row, layout.delimiter)[layout.smiles :]
    return not layout.smiles or row.startswith("# ") or not (cells and looks_like_smiles(cells[0]))


def cells_of(row: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=delimiter != " "))
    except csv.Error:
        cells = row.split(delimiter)
    return [cell.strip() for cell in cells]


def letters(cell: str) -> str:
    return re.sub(r"[\s_().-]", "", cell.lower())


def _unique(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for column, cell in enumerate(header, 1):
        name = cell or f"column {column}"
        names[f"{name} (column {column})" if name in names else name] = None
    return list(names)
