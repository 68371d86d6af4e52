"""Find a table's delimiter, header and SMILES column from its first rows."""

import re
from collections import Counter
from collections.abc import Callable

from canon_core.errors import InvalidInput
from canon_core.formats.records import ReadOptions, listed, quoted
from canon_core.formats.text.table import (
    DELIMITERS,
    Layout,
    Row,
    cell_rows,
    cells_of,
    letters,
    looks_like_smiles,
)

_SMILES_HEADER = re.compile(
    r"(?:can|canon|canonical|iso|isomeric|connectivity|absolute|std|standard|standardi[sz]ed|"
    r"parent|input|original|pubchem|openeye|rdkit|ligand|drug|compound|mol|molecule|structure|cx)*"
    r"smi(?:les?)?(?:string|code|canonical|isomeric|[0-9])?"
)
_LOOSE_HEADER = re.compile(r".*smiles.*|structure")
_RING_CLOSURE = re.compile(r"\[[^\]]*\]|(%[0-9]{2}|[0-9])")


def is_convincing_smiles(text: str) -> bool:
    """As `looks_like_smiles`, but false for names such as "n1", whose ring is never closed."""
    if not looks_like_smiles(text):
        return False
    closures = Counter(filter(None, _RING_CLOSURE.findall(text.split()[0])))
    return all(count % 2 == 0 for count in closures.values())


def find_header(head: list[Row], options: ReadOptions) -> Layout | None:
    """The layout under the first row that names a SMILES column."""
    wanted = options.smiles_column
    if wanted is None:
        return _header_like(head, _SMILES_HEADER) or _loose_header(head)
    layout = _header_with(head, lambda cell: cell.casefold() == wanted.strip().casefold())
    if layout is None:
        raise InvalidInput(f"no column is called {quoted(wanted)}; {_columns(head)}")
    return layout


def guess_delimited(head: list[Row]) -> Layout | None:
    """The layout of rows such as `CCO,ethanol`, with no header."""
    rows = [row.strip() for _, row in head if row.strip() and not row.startswith("#")]
    for delimiter in ",;":
        delimited = (row for row in rows if delimiter in row or row.startswith('"'))
        firsts = [row.partition(delimiter)[0].strip('"') for row in delimited]
        if sum(looks_like_smiles(cell) and "|" not in cell for cell in firsts) > len(rows) / 2:
            return Layout(delimiter, [], 0, 0)
    return None


def guess_later_column(head: list[Row]) -> Layout | None:
    """The layout of rows such as `ethanol,CCO`, if they cannot well be anything else."""
    try:
        layout = guess_column(head)
    except InvalidInput:
        return None
    cells = _column(layout, head)
    molecules = sum(len(cell) > 2 and is_convincing_smiles(cell) for cell in cells)
    return layout if layout.smiles and molecules > len(cells) / 2 else None


def guess_column(head: list[Row]) -> Layout:
    """The layout of a table in which no header is a usual name for SMILES."""
    delimiter = _commonest_delimiter(head)
    rows = [(n, cells_of(row, delimiter)) for n, row in head if row.strip() and row[0] != "#"]
    columns = _smiles_columns(Layout(delimiter, [], 0, 0), head)
    if len(columns) != 1:
        raise InvalidInput(
            f"cannot tell which column holds SMILES; {_columns(head)}. "
            "Call it smiles, or name it in the option smiles_column. "
            "If the rows are the edges of a graph, give the format edgelist"
        )
    column = columns[0]
    layout = Layout(delimiter, [], 0, column)
    for number, cells in rows:
        if column < len(cells) and looks_like_smiles(cells[column]):
            break
        layout.header, layout.header_line = cells if column < len(cells) else [], number
    return _as_guess(layout)


def _header_like(head: list[Row], pattern: re.Pattern[str]) -> Layout | None:
    return _header_with(head, lambda cell: bool(pattern.fullmatch(letters(cell))))


def _loose_header(head: list[Row]) -> Layout | None:
    """A header such as "SMILES (desalted)" counts only over the one column that holds SMILES."""
    layout = _header_like(head, _LOOSE_HEADER)
    if layout is None or _smiles_columns(layout, head) != [layout.smiles]:
        return None
    return _as_guess(layout)


def _as_guess(layout: Layout) -> Layout:
    shown = quoted(layout.header[layout.smiles]) if layout.header else layout.smiles + 1
    layout.warnings = (f"no column is called smiles; column {shown} was read as SMILES",)
    return layout


def _smiles_columns(layout: Layout, head: list[Row]) -> list[int]:
    """The columns in which at least half of the first cells look like SMILES."""
    rows = _first_rows(layout, head)
    counts = Counter(i for row in rows for i, cell in enumerate(row) if looks_like_smiles(cell))
    return [column for column, count in counts.items() if count >= (len(rows) - 1) / 2]


def _header_with(head: list[Row], is_smiles: Callable[[str], bool]) -> Layout | None:
    spaced = None  # "SMILES export" may be a title, so a header with delimiters goes first
    for number, row in head:
        text = row.strip("\ufeff ")
        for delimiter in DELIMITERS:
            cells = cells_of(text.removeprefix("#"), delimiter)
            if len(cells) > 1 and any(map(is_smiles, cells)) and not _is_prose(text, delimiter):
                return _layout(delimiter, cells, number, is_smiles)
        words = text.removeprefix("#").split()
        if words and looks_like_smiles(re.split("[,;]", words[0])[0]):
            break
        if is_smiles(cell := text.removeprefix("#").strip('"\t')) and not text.startswith("# "):
            spaced = Layout("\t", [cell], number, 0)
        elif any(map(is_smiles, words)) and not text.startswith("# "):
            spaced = _layout(" ", words, number, is_smiles)
    if spaced and spaced.smiles and not any(map(looks_like_smiles, _column(spaced, head))):
        return None
    return spaced


def _is_prose(text: str, delimiter: str) -> bool:
    return text.startswith("# ") and delimiter + " " in text


def _first_rows(layout: Layout, head: list[Row]) -> list[list[str]]:
    rows = cell_rows(layout, iter(head[layout.header_line :]))
    return [cells for _, cells in rows if isinstance(cells, list) and any(cells)]


def _column(layout: Layout, head: list[Row]) -> list[str]:
    """The first cells of the column that should hold SMILES."""
    return [row[layout.smiles] for row in _first_rows(layout, head) if len(row) > layout.smiles]


def _layout(delimiter: str, header: list[str], line: int, test: Callable[[str], bool]) -> Layout:
    columns = [i for i, cell in enumerate(header) if test(cell)]
    if len(columns) == 1:
        return Layout(delimiter, header, line, columns[0])
    names = listed(header[i] for i in columns)
    # PubChem's "canonical" and "connectivity" SMILES lack the stereo that its others have.
    best = [i for i in columns if "isomeric" in letters(header[i])]
    best = best or [i for i in columns if letters(header[i]) == "smiles"]
    if len(best) != 1:
        raise InvalidInput(
            f"line {line}: several columns hold SMILES ({names}): name one in smiles_column"
        )
    warning = f"of the columns {names}, {quoted(header[best[0]])} was read (see smiles_column)"
    return Layout(delimiter, header, line, best[0], (warning,))


def _commonest_delimiter(head: list[Row]) -> str:
    return max("\t,;", key=lambda delimiter: sum(delimiter in row for _, row in head))


def _columns(head: list[Row]) -> str:
    first = next((row for _, row in head if row.strip() and not row.startswith("#")), "")
    return f"the first row has {listed(cells_of(first, _commonest_delimiter(head)))}"
