"""The layout of a table of molecules, and the record that each of its rows gives."""

from collections.abc import Iterator
from dataclasses import dataclass

from canon_core.errors import InvalidInput
from canon_core.formats.records import RawRecord, quoted
from canon_core.formats.tables.cells import BLANK, DELIMITERS, Row, Rows, cell_rows, cells_of
from canon_core.formats.tables.contents import (
    INCHI,
    adds_stereo,
    is_convincing_smiles,
    looks_like_molecule,
)
from canon_core.formats.text.cutting import TOO_LONG

_SPREADSHEET_ERRORS = ("#N/A", "#NAME?", "#VALUE!", "#REF!")


@dataclass
class MoleculeLayout:
    delimiter: str
    header: list[str]  # empty if there is none
    header_line: int
    column: int  # of the SMILES or InChI
    warnings: tuple[str, ...] = ()
    name: int = -1  # the column that names each record, if any
    rivals: tuple[int, ...] = ()  # other columns of SMILES, where the user did not choose

    def rows(self, lines: Rows) -> Iterator[tuple[int, list[str] | str]]:
        return cell_rows(lines, self.delimiter, self._is_comment)

    def first_rows(self, head: list[Row]) -> list[list[str]]:
        rows = self.rows(iter(head[self.header_line :]))
        return [cells for _, cells in rows if isinstance(cells, list) and any(cells)]

    def first_cells(self, head: list[Row]) -> list[str]:
        """The first cells of the column that should hold molecules."""
        return [row[self.column] for row in self.first_rows(head) if len(row) > self.column]

    def title_of(self, column: int) -> str:
        return quoted(self.header[column]) if column < len(self.header) else str(column + 1)

    def lost_stereo(self, cells: list[str]) -> InvalidInput | None:
        """An error if another cell has the row's molecule with the stereo that ours lacks."""
        for rival in self.rivals:
            if max(rival, self.column) < len(cells) and adds_stereo(
                cells[rival], cells[self.column]
            ):
                return InvalidInput(
                    f"column {self.title_of(rival)} has stereo that column "
                    f"{self.title_of(self.column)} lacks: name the one to read in smiles_column"
                )
        return None

    def _is_comment(self, row: str) -> bool:
        """A first cell such as "#12" or "#N/A" is data."""
        if row.startswith(_SPREADSHEET_ERRORS):
            return False
        cells = cells_of(row, self.delimiter)[self.column :]
        is_data = self.column and cells and looks_like_molecule(cells[0])
        return row.startswith("# ") or not is_data


def records(layout: MoleculeLayout, rows: Rows) -> Iterator[RawRecord]:
    """A record for each row. What holds for the whole file is a warning on the first."""
    warnings, column, name_column = layout.warnings, layout.column, layout.name
    titles = [row for _, (_, row) in zip(range(layout.header_line), rows, strict=False)][:-1]
    titles = [row for row in titles if row.strip(DELIMITERS + " ") and row[0] != "#"]
    if titles and not titles[0].startswith("sep="):
        warnings += (f"text above the header was skipped, starting with {quoted(titles[0])}",)
    names = _unique(layout.header)
    for number, cells in layout.rows(rows):
        if isinstance(cells, str):
            error = None if cells == TOO_LONG else InvalidInput("a quote in this row is not closed")
            yield RawRecord("smiles", cells, number, error=error)
            continue
        if not any(cells) or cells == layout.header:
            continue
        if layout.delimiter == BLANK and len(cells) > len(names) > 0:
            cells[len(names) - 1 :] = [" ".join(cells[len(names) - 1 :])]  # a name with spaces
        if column + 1 < len(cells) and cells[column + 1].startswith("|"):
            _rejoin_extensions(cells, layout)
        name = cells[name_column] if 0 <= name_column < len(cells) else ""
        if column and names and any(cells[len(names) :]):
            cause = f"the row has {len(cells)} cells and the header {len(names)}: quote any cell "
            error = InvalidInput(cause + f"that holds {layout.delimiter!r}")
            yield RawRecord("smiles", "", number, name or None, error=error)
            continue
        text = cells[column] if column < len(cells) else ""
        metadata = {
            names[i] if i < len(names) else f"column {i + 1}": cell
            for i, cell in enumerate(cells)
            if cell and i != column and (i != name_column or (names and names[i].lower() != "name"))
        }
        is_alone = len(cells) == 1 and not is_convincing_smiles(text.replace(" ", ""))
        error = broken_by_space(text, is_alone or layout.delimiter == BLANK)
        if layout.rivals:
            error = error or layout.lost_stereo(cells)
        format = "inchi" if text.startswith(INCHI) else "smiles"
        yield RawRecord(format, text, number, name or None, metadata or None, warnings, error)
        warnings = ()


def broken_by_space(text: str, may_hold_name: bool = False) -> InvalidInput | None:
    """The error for blank space in a molecule's own cell, where a reader of SMILES would stop."""
    if "\n" in text:
        return InvalidInput("the SMILES cell holds several lines")
    rest = "".join(text.split(maxsplit=1)[1:])
    if not rest or rest.startswith("|") or may_hold_name:
        return None
    return InvalidInput(
        f"the SMILES cell has a space before {quoted(rest)}, where a SMILES would end: "
        "remove the space, or give that text a column of its own"
    )


def _rejoin_extensions(cells: list[str], layout: MoleculeLayout) -> None:
    """CXSMILES extensions that stand in the next cell belong to the SMILES."""
    extensions = cells[layout.column + 1]
    cells[layout.column] += " " + extensions
    has_own_column = len(cells) == len(layout.header)
    cells[layout.column + 1 : layout.column + 2] = [""] if has_own_column else []


def _unique(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for column, cell in enumerate(header, 1):
        name = cell or f"column {column}"
        names[f"{name} (column {column})" if name in names else name] = None
    return list(names)
