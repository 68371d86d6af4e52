"""Find the delimiter, header, structure column and name column of a table of molecules."""

import re
from collections import Counter
from collections.abc import Callable

from canon_core.errors import InvalidInput
from canon_core.formats.records import ReadOptions, listed
from canon_core.formats.tables import headers
from canon_core.formats.tables.cells import BLANK, DELIMITERS, Row, cells_of
from canon_core.formats.tables.contents import (
    INCHI,
    is_likely_molecule,
    is_surely_molecule,
    looks_like_molecule,
)
from canon_core.formats.tables.molecule_rows import MoleculeLayout


def by_header(head: list[Row], options: ReadOptions) -> MoleculeLayout | None:
    """The layout under the first row that names a column of molecules, or as the user gives it."""
    if (wanted := options.smiles_column) is not None:
        return _as_given(head, wanted, options)
    if options.header is False:
        return None
    layout = _header_like(head, headers.SMILES)
    if layout is None and (layout := _header_like(head, headers.PERHAPS_SMILES)):
        # A header such as "SMILES (desalted)" counts only over the one column that holds SMILES.
        layout = _as_guess(layout) if _molecule_columns(layout, head) == [layout.column] else None
    return layout or _header_like(head, headers.INCHI)


def by_first_column(head: list[Row]) -> MoleculeLayout | None:
    """The layout of rows such as `CCO,ethanol`, with no header."""
    rows = [row.strip() for _, row in head if row.strip() and not row.startswith("#")]
    for delimiter in ",;":
        delimited = (row for row in rows if delimiter in row or row.startswith('"'))
        firsts = [cells_of(row, delimiter)[0] for row in delimited if not row.startswith(INCHI)]
        if sum(looks_like_molecule(cell) and "|" not in cell for cell in firsts) > len(rows) / 2:
            return MoleculeLayout(delimiter, [], 0, 0)
    return None


def by_later_column(
    head: list[Row], options: ReadOptions, *, is_known: bool
) -> MoleculeLayout | None:
    """The layout of rows such as `ethanol,CCO` or `101 CCO`, if they can be nothing else.

    Unless the file `is_known` to hold molecules, cells such as "C" and "NO" prove nothing.
    """
    for delimiter in (_commonest_delimiter(head), BLANK):
        columns = _molecule_columns(MoleculeLayout(delimiter, [], 0, 0), head)
        if len(columns) != 1 or not columns[0]:
            continue
        layout = _around(columns[0], delimiter, head, options)
        cells = layout.first_cells(head)
        likely = [cell for cell in cells if is_likely_molecule(cell)]
        if not is_known and not any(map(is_surely_molecule, likely)):
            likely = [cell for cell in likely if len(cell) > 2 and delimiter != BLANK]
        if len(likely) > len(cells) / 2:
            return _as_guess(layout)
    return None


def by_contents(head: list[Row], options: ReadOptions) -> MoleculeLayout:
    """The layout of a table in which no header is a usual name for SMILES."""
    delimiter = _commonest_delimiter(head)
    columns = _molecule_columns(MoleculeLayout(delimiter, [], 0, 0), head)
    if len(columns) == 1:
        return _as_guess(_around(columns[0], delimiter, head, options))
    if layout := by_later_column(head, options, is_known=True):
        return layout
    raise InvalidInput(
        f"cannot tell which column holds SMILES; the first row has {listed(_first_row(head))}. "
        "Call it smiles, or name it in the option smiles_column. "
        "If the rows are the edges of a graph, give the format edgelist"
    )


def completed(layout: MoleculeLayout, head: list[Row], options: ReadOptions) -> MoleculeLayout:
    """The layout with its name column, once no other column has the better claim to be read."""
    rows = layout.first_rows(head)
    if options.smiles_column is None:
        titled = headers.columns_like(headers.PERHAPS_SMILES, layout.header)
        layout.rivals = tuple(sorted({*titled, *_molecule_columns(layout, head)} - {layout.column}))
        if error := next(filter(None, map(layout.lost_stereo, rows)), None):
            raise error
        if not layout.warnings and set(titled) - {layout.column}:
            layout.warnings = (
                headers.choice_warning({*titled, layout.column}, layout.column, layout.header),
            )
    if (wanted := options.name_column) is not None:
        first = rows[0] if rows else []
        layout.name = headers.chosen_column("name_column", wanted, layout.header, first)
    elif not layout.header:
        layout.name = 0 if layout.column else 1
    else:
        second = 1 if layout.delimiter == BLANK and not layout.column else -1
        named = (c for c in headers.name_columns(layout.header) if c != layout.column)
        layout.name = next(named, second)
    return layout


def _as_given(head: list[Row], wanted: str | int, options: ReadOptions) -> MoleculeLayout:
    if options.header is not False:
        layout = _header_with(head, lambda cell: headers.column_called(wanted, [cell]) == 0)
        if layout:
            return layout
    delimiter = _commonest_delimiter(head)
    if not any(delimiter in row for _, row in head):
        delimiter = BLANK
    column = headers.chosen_column("smiles_column", wanted, [], _first_row(head, delimiter))
    return _around(column, delimiter, head, options)


def _around(column: int, delimiter: str, head: list[Row], options: ReadOptions) -> MoleculeLayout:
    """The header is the first of the fullest rows above the first molecule, unless the user says.

    Rows between the two are records that have no molecule, and fail.
    """
    layout = MoleculeLayout(delimiter, [], 0, column)
    most = 0  # how many cells of the header are not empty
    for number, row in head if options.header is not False else ():
        cells = cells_of(row, delimiter)
        if not any(cells) or row[0] == "#":
            continue
        is_wide = column < len(cells)
        is_data = is_wide and looks_like_molecule(cells[column])
        if is_data and (layout.header or not options.header):
            break
        filled = sum(map(bool, cells[1:])) if is_wide else 0  # the first may head an index
        if filled > most or not most or delimiter == BLANK:
            layout.header, layout.header_line, most = cells if is_wide else [], number, filled
    else:
        if not (options.header and layout.header):  # it met no molecule at all
            return MoleculeLayout(delimiter, [], 0, column)
    return layout


def _as_guess(layout: MoleculeLayout) -> MoleculeLayout:
    shown = layout.title_of(layout.column)
    layout.warnings = (f"no column is called smiles; column {shown} was read as SMILES",)
    return layout


def _molecule_columns(layout: MoleculeLayout, head: list[Row]) -> list[int]:
    """The columns in which at least half of the first cells look like molecules.

    Names such as "C1" look so too. Those whose rings never close give way to a column of SMILES.
    """
    rows = layout.first_rows(head)
    found = [(i, cell) for row in rows for i, cell in enumerate(row) if looks_like_molecule(cell)]
    counts = Counter(column for column, _ in found)
    columns = [column for column, count in counts.items() if count >= (len(rows) - 1) / 2]
    if len(columns) > 1:
        valid = Counter(i for i, cell in found if is_likely_molecule(cell))
        columns = [column for column in columns if 2 * valid[column] >= counts[column]] or columns
    return columns


def _header_like(head: list[Row], pattern: re.Pattern[str]) -> MoleculeLayout | None:
    return _header_with(head, lambda cell: bool(pattern.fullmatch(headers.letters(cell))))


def _header_with(head: list[Row], is_title: Callable[[str], bool]) -> MoleculeLayout | None:
    spaced = None  # "SMILES export" may be a title, so a header with delimiters goes first
    for number, row in head:
        text = row.strip("\ufeff ")
        bare, is_prose = text.removeprefix("#"), text.startswith("# ")
        for delimiter in DELIMITERS:
            cells = cells_of(bare, delimiter)
            is_sentence = is_prose and delimiter + " " in text
            if len(cells) > 1 and any(map(is_title, cells)) and not is_sentence:
                return _under(delimiter, cells, number, is_title, head)
        words = cells_of(bare, BLANK)
        if words and is_likely_molecule(re.split("[,;]", words[0])[0]):
            break
        if is_title(cell := bare.strip('"\t')) and not is_prose:
            spaced = _under("\t", [cell], number, is_title, head)
        elif any(map(is_title, words)) and not is_prose:
            spaced = _under(BLANK, words, number, is_title, head)
    if spaced and spaced.column and not any(map(looks_like_molecule, spaced.first_cells(head))):
        return None
    return spaced


def _under(
    delimiter: str, header: list[str], line: int, is_title: Callable[[str], bool], head: list[Row]
) -> MoleculeLayout:
    columns = [i for i, cell in enumerate(header) if is_title(cell)]
    layout = MoleculeLayout(delimiter, header, line, columns[0])
    if len(columns) > 1:
        layout.column, layout.warnings = headers.best_smiles(columns, header)
    if _has_row_names(layout, head):
        layout.header = ["", *header]
        layout.column += 1
        if len(header) == 1:
            layout.delimiter = _commonest_delimiter(head[line:], BLANK)
    return layout


def _has_row_names(layout: MoleculeLayout, head: list[Row]) -> bool:
    """R starts each row with its name, and gives that column no cell in the header."""
    delimiter, column, below = layout.delimiter, layout.column, head[layout.header_line :]
    if len(layout.header) == 1:
        delimiter = _commonest_delimiter(below, BLANK)
    rows = [cells_of(row, delimiter) for _, row in below if row.strip()]
    if any(len(row) != len(layout.header) + 1 for row in rows):
        return False
    here, beside = (sum(looks_like_molecule(row[i]) for row in rows) for i in (column, column + 1))
    return beside > max(here, len(rows) / 2)


def _commonest_delimiter(head: list[Row], otherwise: str = "\t") -> str:
    best = max("\t,;", key=lambda delimiter: sum(delimiter in row for _, row in head))
    return best if any(best in row for _, row in head) else otherwise


def _first_row(head: list[Row], delimiter: str | None = None) -> list[str]:
    first = next((row for _, row in head if row.strip() and not row.startswith("#")), "")
    return cells_of(first, delimiter or _commonest_delimiter(head))
