"""Cut the lines of a table into cells, as spreadsheets, R, networkx and people write them."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeAlias

from canon_core.formats.text.cutting import TOO_LONG

Row: TypeAlias = tuple[int, str]  # a line and its number
Rows: TypeAlias = Iterator[Row]

DELIMITERS = "\t,;|"
BLANK = " "  # as a delimiter, it stands for any run of blank space
FENCE = "```"  # around a table that was copied from Markdown

_MAX_ROW_LINES = 200  # a quote that stays open longer is taken for a mistake
_QUOTED = r'"((?>[^"]|"")*+)"(?!\S)'
_AS_IN_R = r'"((?>\\"|[^"])*+)"(?!\S)'  # R puts a backslash before a quote in a cell
_WORD = re.compile(rf"{_QUOTED}|{_AS_IN_R}|(\S+(?:\s+\|[^|]*\|)?)")
_EDGE_WORD = re.compile(r'("[^"]*")(?!\S)|#(?!\S).*|(\S+)')
_DICTIONARY = re.compile(r"""(?<=[\s,;|])\{(?:\s*\}|\s*["'].*\})$""")
_BRACKETED = r"\((?>[^()]|\((?>[^()]|\([^()]*+\))*+\))*+\)"
_TUPLE = re.compile(rf"(?<![^\s,;|])(?:frozenset)?(?=\([^)]{{0,999}}[,(]){_BRACKETED}(?![^\s,;|])")
# While a line is cut, noncharacters of Unicode stand in for the separators inside a tuple.
_HIDE = str.maketrans(' ,;|"#', "\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4\ufdd5")
_SHOW = {hidden: shown for shown, hidden in _HIDE.items()}


def cells_of(row: str, delimiter: str) -> list[str]:
    """The cells of one line. Between blanks, CXSMILES extensions stay with the word before them."""
    if delimiter == BLANK:
        return [
            bare or doubled.replace('""', '"') or escaped.replace('\\"', '"')
            for doubled, escaped, bare in _WORD.findall(row)
        ]
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = row.split(delimiter)
    return [cell.strip() for cell in cells]


def cell_rows(
    rows: Rows, delimiter: str, is_comment: Callable[[str], bool]
) -> Iterator[tuple[int, list[str] | str]]:
    """Each row's line and cells, or its text if it has no cells that can be trusted."""
    ahead: deque[Row] = deque()
    while item := ahead.popleft() if ahead else next(rows, None):
        number, row = item[0], item[1].lstrip("\ufeff\x1a")
        if (row.startswith("#") and is_comment(row)) or row.startswith(FENCE):
            continue
        if row == TOO_LONG:
            yield number, row
        elif delimiter == BLANK:
            yield number, cells_of(row, BLANK)
        elif '"' not in row:
            yield number, [cell.strip() for cell in row.split(delimiter)]
        else:
            yield number, _quoted_row(row, delimiter, ahead, rows) or row


def edge_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line of an edge list, in which a tuple such as `(0, 1)` is one node."""
    if "(" in line and (hidden := without_tuples(line)) != line:
        return [cell.translate(_SHOW) for cell in _edge_cells(hidden, delimiter)]
    return _edge_cells(line, delimiter)


def without_tuples(line: str) -> str:
    """The line with the separators inside each tuple hidden."""
    return _TUPLE.sub(lambda found: found[0].translate(_HIDE), line)


def without_dictionary(line: str) -> tuple[str, str]:
    """A line of an edge list, and the dictionary of attributes that networkx puts at its end."""
    found = _DICTIONARY.search(line) if line.endswith("}") else None
    return (line[: found.start()].rstrip(" \t,;|"), found[0]) if found else (line, "")


def _edge_cells(line: str, delimiter: str) -> list[str]:
    if delimiter != BLANK:
        return cells_of(line, delimiter)
    if '"' not in line and "#" not in line:
        return line.split()
    return [bare or quoted[1:-1] for quoted, bare in _EDGE_WORD.findall(line) if quoted or bare]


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
