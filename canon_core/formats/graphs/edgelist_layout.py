"""Find an edge list's delimiter and header from its first lines, and cut a line into cells."""

import re
from itertools import islice
from typing import NamedTuple

from canon_core.errors import Unsupported
from canon_core.formats.records import AtLine, quoted
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.table import cells_of
from canon_core.formats.text.values import number

_HEAD_LINES = 20
_SOURCE = re.compile(
    r"(?:source|src|from|tail)(?:[ _]?node)?(?:[ _]?id)?|(?:node|vertex|id)[ _]?[1a]"
)
_TARGET = re.compile(
    r"(?:target|dst|to|head)(?:[ _]?node)?(?:[ _]?id)?|(?:node|vertex|id)[ _]?[2b]"
)
_WORD = re.compile(r'"([^"]*)"(?!\S)|#(?!\S).*|(\S+)')
_DICTIONARY = re.compile(r"""(?<=[\s,;])\{(?:\s*\}|\s*["'].*\})$""")


class Layout(NamedTuple):
    header_line: int  # 0 if there is none
    delimiter: str  # "" for any blank space
    columns: list[str]
    title: str | None = None  # the first line, if it stands above the header


def layout_of(text: str) -> Layout:
    head = _head(text)
    if layout := _find_header(head):
        return layout
    delimiter = _delimiter(head)
    _check_headless(head, delimiter)
    return Layout(0, delimiter, ["source", "target", "label"])


def has_header(head: str) -> bool:
    return _find_header(_head(head)) is not None


def is_plausible(head: str) -> bool:
    """Whether the first lines all hold two words and perhaps a label, or start with numbers."""
    rows = _head(head)
    delimiter = _delimiter(rows)
    table = [split_cells(without_dictionary(row)[0], delimiter) for _, row in rows]
    words = all(len(cells) in (2, 3) and " " not in cells[0] + cells[1] for cells in table)
    return bool(rows) and (words or all(_is_numeric(row) for _, row in rows))


def _check_headless(head: list[tuple[int, str]], delimiter: str) -> None:
    """Refuse a table with no known header if its first rows may not be edges."""
    if len(head) < 3:
        return
    table = [[number(cell) for cell in split_cells(row, delimiter)] for _, row in head]
    advice = "give the columns a header: source, target and perhaps label"
    width = len(table[0])
    if min(width, _HEAD_LINES) == len(table) and all(
        len(row) == width and {0, 1}.issuperset(row) for row in table
    ):
        raise Unsupported(f"an adjacency matrix is not read; if these are edges, {advice}")
    numeric_ends = [_is_numeric(row) for _, row in head]
    numeric_labels = [row[2:] and row[2] is not None for row in table]
    if (not numeric_ends[0] and all(numeric_ends[1:])) or (
        table[0][:3] == [None] * 3 and all(numeric_labels[1:]) and _stands_alone(head)
    ):
        raise AtLine(
            head[0][0],
            f"is {quoted(head[0][1])} an edge, or a header or title? Every other line holds "
            f'numbers. Start a title with "#", or {advice}',
        )


def _stands_alone(head: list[tuple[int, str]]) -> bool:
    """Whether no other line names a node of the first."""
    first, *others = _ends(head)
    return all(set(first).isdisjoint(row) for row in others)


def _ends(head: list[tuple[int, str]]) -> list[list[str]]:
    return [re.split(r"[\s,;]+", row)[:2] for _, row in head]


def is_comment(line: str) -> bool:
    return line.startswith(("#", "%", "//"))


def _is_numeric(row: str) -> bool:
    return re.match(r"[0-9]+[\s,;]+[0-9]+(?![^\s,;])", row) is not None


def _head(text: str) -> list[tuple[int, str]]:
    rows = (row for row in numbered_lines(text) if not is_comment(row[1]) and row[1].strip(",;"))
    return list(islice(rows, _HEAD_LINES))


def _delimiter(head: list[tuple[int, str]]) -> str:
    """The character that most lines have between their nodes, or "" for blank space."""
    rows = [re.sub(r'"[^"]*"', '""', without_dictionary(row)[0]) for _, row in head]
    for delimiter in "\t;,":
        if sum(delimiter in row for row in rows) > len(rows) / 2:
            if all(row.isascii() and _is_numeric(row) and row.split()[0].isdigit() for row in rows):
                break
            return delimiter
    return ""


def _find_header(head: list[tuple[int, str]]) -> Layout | None:
    for position, (at, row) in enumerate(head[:5]):
        for delimiter in ("\t", ";", ",", ""):
            names = [_column(cell) for cell in split_cells(row, delimiter)]
            if names.count("source") == names.count("target") == 1 and not _is_edge(position, head):
                return Layout(at, delimiter, names, head[0][1] if position else None)
    return None


def _is_edge(position: int, head: list[tuple[int, str]]) -> bool:
    """Nodes may be called node1 and node2, or src and dst; then other lines name them too."""
    words = _ends(head)
    own = words.pop(position)
    if [word.lower() for word in own] == ["source", "target"]:
        return False
    numbered = re.compile(r"(?:node|vertex|id)_?(?:[0-9]+|[a-z])", re.IGNORECASE)
    return not words or any(w in own or numbered.fullmatch(w) for row in words for w in row)


def _column(cell: str) -> str:
    name = cell.lower()
    if _SOURCE.fullmatch(name):
        return "source"
    if _TARGET.fullmatch(name):
        return "target"
    return name if name in ("label", "weight", "type") else cell


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter:
        return cells_of(line, delimiter)
    if '"' not in line and "#" not in line:
        return line.split()
    return [inside or bare for inside, bare in _WORD.findall(line) if inside or bare]


def without_dictionary(line: str) -> tuple[str, str]:
    found = _DICTIONARY.search(line) if line.endswith("}") else None
    return (line[: found.start()].rstrip(" \t,;"), found[0]) if found else (line, "")
