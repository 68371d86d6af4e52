"""The lines of an edge list: which are comments, what those declare, and what parts the cells."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from canon_core.formats.tables.cells import BLANK, FENCE, Row, without_dictionary, without_tuples

COMMENT_MARKS = ("#", "%", "//")
HEAD_ROWS = 200  # how many rows are weighed as evidence

_LINE = re.compile(r".*\n|.+")
_DELIMITER_ROWS = 20
_KONECT = re.compile(r"%[ \t]*(sym|asym|bip)\b")
_DIRECTED = re.compile(r"[#%]+[ \t]*directed(?:[ \t]+(?:graph|network)\b|[ \t]*$)", re.IGNORECASE)
MATRIX_MARKET = re.compile(r"%+[ \t]*MatrixMarket\b", re.IGNORECASE)


class Declarations(NamedTuple):
    """What the comments above the first edge say of the graph."""

    konect: bool = False
    directed: bool = False
    bipartite: bool = False  # the two columns number their nodes apart
    matrix_market: bool = False


def lines_of(text: str) -> Iterator[Row]:
    """Each line that is no blank or fence. A tab at its start stays, since a cell may be empty."""
    for number, line in enumerate(_LINE.finditer(text), 1):
        if (row := line[0].rstrip().lstrip(" \ufeff\x1a")) and not row.startswith(FENCE):
            yield number, row


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_MARKS)


def has_cells(line: str) -> bool:
    return not is_comment(line) and bool(line.strip(",;"))


def head_of(text: str) -> list[Row]:
    """The first lines that hold cells."""
    return list(islice((row for row in lines_of(text) if has_cells(row[1])), HEAD_ROWS))


def comments_above(text: str) -> list[Row]:
    comments = []
    for row in islice(lines_of(text), HEAD_ROWS):
        if not is_comment(row[1]):
            break
        comments.append(row)
    return comments


def declarations_in(text: str) -> Declarations:
    comments = [row.lstrip() for _, row in comments_above(text)]
    kind = next((found[1] for row in comments if (found := _KONECT.match(row))), None)
    return Declarations(
        konect=kind is not None,
        directed=kind == "asym" or any(map(_DIRECTED.match, comments)),
        bipartite=kind == "bip",
        matrix_market=any(map(MATRIX_MARKET.match, comments)),
    )


def starts_with_numbers(row: str) -> bool:
    return re.match(r"\s*[0-9]+[\s,;]+[0-9]+(?![^\s,;])", row) is not None


def delimiter_of(head: list[Row]) -> str:
    """The character that most lines have between their cells."""
    rows = [
        re.sub(r'"[^"]*"', '""', without_tuples(without_dictionary(row.strip())[0]))
        for _, row in head[:_DELIMITER_ROWS]
    ]
    if all(row.isascii() and starts_with_numbers(row) and row.split()[0].isdigit() for row in rows):
        return BLANK
    for delimiter in "\t;,":
        if sum(delimiter in row for row in rows) > len(rows) / 2:
            return delimiter
    return "|" if all("|" in row and len(row.split()) == 1 for row in rows) else BLANK
