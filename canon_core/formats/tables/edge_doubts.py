"""The signs that the rows of a table are not simply edges from its first column to its second.

Each check raises an error that names the option which settles the doubt.
"""

import re
from collections import Counter
from collections.abc import Sequence

from canon_core.formats.records import AtLine, quoted
from canon_core.formats.tables import headers
from canon_core.formats.tables.cells import DELIMITERS, Row
from canon_core.formats.tables.edge_rows import HEAD_ROWS, is_comment, lines_of, starts_with_numbers
from canon_core.formats.text.values import counts_up, number

Table = Sequence[Sequence[str]]

_MANY_ROWS = 20  # among so many, weights seldom pass for nodes by chance
_WORD = re.compile(r"[A-Za-z][a-z_]{2,}")
_SEPARATORS = r"\s,;|\""


def is_named_again(names: Sequence[str], line: int, text: str) -> bool:
    """Whether any of `names` is a whole cell below `line`, and not just in a copy of that line."""
    lines = text.split("\n", line)
    below = lines[line].replace(lines[line - 1].strip() + "\n", "\n") if lines[line:] else ""
    cell = "(?<![^{0}]){1}(?![^{0}])"
    found = (name for name in names if name and name in below)
    return any(re.search(cell.format(_SEPARATORS, re.escape(name)), below) for name in found)


def has_siblings(names: Sequence[str], others: Sequence[str]) -> bool:
    """Whether other nodes are numbered in the way of `names`, as gene3 is of gene1."""
    stems = {_stem(name) for name in names} - {None}
    return any(_stem(other) in stems for other in others)


def check_first_row(head: list[Row], table: Table, text: str) -> None:
    """Refuse a first row that may be a header or a title, or the size of the graph."""
    (line, row), first = head[0], table[0]
    if len(table) > 1 and _may_be_header(head, table, text):
        raise AtLine(
            line,
            f"is {quoted(row)} an edge, or a header or title? It is unlike the other lines. "
            'Set the option header to true or false, or start a title with "#"',
        )
    if not row.endswith("}") and _may_be_size(first, table[1:], text):
        raise AtLine(
            line,
            f"is {quoted(row)} an edge, or the numbers of nodes and edges? Set the option header "
            'to false if it is an edge; if not, start it with "#"',
        )


def check_second_header(head: list[Row], table: Table, ends: tuple[int, int], text: str) -> None:
    """Refuse a row under the header, such as one of units, whose ends alone are no numbers."""
    if len(table) < 4 or any(len(row) <= max(ends) for row in table):
        return
    first, *rest = ([row[end] for end in ends] for row in table)
    if any(number(cell) is not None for cell in first) or is_named_again(first, head[0][0], text):
        return
    if all(cell.isdecimal() for row in rest for cell in row):
        raise AtLine(
            head[0][0],
            f"is {quoted(head[0][1])} an edge, or more of the header? Set the option header to "
            'true if it is an edge; if not, start it with "#"',
        )


def check_ends(line: int, table: Table) -> None:
    """Refuse rows such as `aspirin treats pain` and `1 a b`, whose third cell may be a node."""
    rows = [row for row in table if len(row) > 2]
    first, second, third = ({row[i] for row in rows} for i in range(3))
    if len(rows) < max(2, len(table)):
        return
    if _are_numbered(rows):
        raise AtLine(
            line,
            "does the first column number the rows, or hold nodes? Give the numbers of the columns "
            "with the nodes in the options source_column and target_column",
        )
    if first & second:
        return
    few_kinds = len(rows) > 5 and 2 * len(second) < len(third)
    if all(number(cell) is None for cell in third):
        is_in_doubt = bool(third & (first | second)) or few_kinds
    else:  # a weight, unless a word stands between two ids of one kind
        ids = first | third
        are_alike = len({*map(len, ids)}) == 1 and len(rows[0][0]) > 3
        is_in_doubt = (
            all(map(str.isdecimal, ids))
            and all(number(cell) is None for cell in second)
            and (are_alike or (few_kinds and bool(first & third)))
        )
    if is_in_doubt:
        raise AtLine(
            line,
            "which two columns hold the nodes? The third looks more like nodes than labels. "
            "Give their numbers in the options source_column and target_column",
        )


def check_width(line: int, table: Table) -> None:
    """Refuse two long rows of whole numbers, as NumPy saves an `edge_index`."""
    is_long = len(table) == 2 and len(table[0]) == len(table[1]) > 4
    if is_long and all(isinstance(number(cell), int) for row in table for cell in row):
        raise AtLine(
            line,
            "are these two edges, or a row of sources and a row of targets? Put each edge on a "
            "line of its own, or set the option header to false if they are two edges",
        )


def has_row_names(header: Row, width: int, head: list[Row], table: Table) -> bool:
    """Whether each row starts with a name of its own that the header leaves out, as R's do."""
    is_indented = any(row.startswith("\t") for _, row in head)
    if header[1].startswith("\t") and (any(len(row) > width for row in table) or not is_indented):
        return all(len(row) > 2 for row in table)
    if not table or any(len(row) != width + 1 for row in table):
        return False
    if any(line.endswith(tuple(DELIMITERS)) for _, line in head):  # the cell more is a spare one
        return False
    names = [row[0] for row in table]
    if len(set(names)) < len(names):
        return False
    numbered = all(name.isdecimal() for name in names)
    second, third = ({row[i] for row in table} for i in (1, 2))
    in_quotes = all(row.startswith('"') for _, row in (header, *head))
    if numbered and (in_quotes or not any(number(cell) is not None for cell in second | third)):
        return True
    from_one = names[0] == "1" and counts_up(names)
    may_be_nodes = second & third or all(cell.isdecimal() for cell in second | third)
    if (in_quotes or from_one) and len(table) > 1 and may_be_nodes:
        raise AtLine(
            header[0],
            "the rows have one cell more than the header: is the first a row's name, or a node? "
            "Give the numbers of the columns in the options source_column and target_column",
        )
    return False


def _are_numbered(rows: Table) -> bool:
    """Whether the first column counts up, and the next two are a simple graph on fewer nodes."""
    if len(rows) < _MANY_ROWS or not counts_up([row[0] for row in rows]):
        return False
    edges = {frozenset(row[1:3]) for row in rows if row[1] != row[2]}
    second, third = ({row[i] for row in rows} for i in (1, 2))
    are_nodes = second | third < {row[0] for row in rows} and 2 * len(third) > len(second)
    return are_nodes and len(edges) == len(rows)


def _may_be_header(head: list[Row], table: Table, text: str) -> bool:
    first, rest = table[0], table[1:]
    numeric = [starts_with_numbers(row) for _, row in head[:20]]
    if len(rest) > 1 and not numeric[0] and all(numeric[1:]):
        return True
    if len(first) < 2 or is_named_again(first[:2], head[0][0], text):
        return False
    others = [cell for row in rest for cell in row[:2]]
    if list(first) == [str(i) for i in range(len(first))]:  # as pandas heads unnamed columns
        return all(number(cell) is None for cell in others)
    if not all(re.match(r"[^\W\d]", cell) for cell in first[:2]) or has_siblings(first[:2], others):
        return False
    weighted = len(rest) > 1 and all(row[2:] and number(row[2]) is not None for row in rest)
    if weighted and first[2:] and number(first[2]) is None:
        return True
    if min(map(len, first[:2])) < 2:  # such as `u v`, above numbers or longer names
        are_letters = max(map(len, first[:2])) < 2
        return all(number(cell) is not None or (are_letters and cell[1:]) for cell in others)
    nouns = frozenset().union(*map(headers.nouns_in, first[:2]))
    stem = _stem(first[0]) or ""
    return (
        bool(nouns.difference(*map(headers.nouns_in, others)))
        or (len(stem) > 3 and stem == _stem(first[1]) and not first[0].isupper())
        or (all(map(_WORD.fullmatch, first[:2])) and len(rest) > 1 and _are_joined(rest))
        or {*map(_shape, first[:2])}.isdisjoint(map(_shape, others))
        or (len(rest) > 2 and len({len(row) for row in rest} | {len(first)}) == 2 and _only(table))
    )


def _are_joined(rows: Table) -> bool:
    """Whether each row shares a node with another, so that an edge by itself stands out."""
    degrees = Counter(cell for row in rows for cell in set(row[:2]))
    return all(any(degrees[cell] > 1 for cell in row[:2]) for row in rows)


def _only(table: Table) -> bool:
    """Whether the first row is the only one of its width."""
    return all(len(row) != len(table[0]) for row in table[1:])


def _may_be_size(first: Sequence[str], rest: Table, text: str) -> bool:
    """Whether the first row is `nodes`, `nodes edges` or `rows columns entries`."""
    cells = [*first, *(cell for row in rest for cell in row[:2])]
    if len(rest) < 2 or len(first) > 3 or not all(c.isdecimal() and len(c) < 19 for c in cells):
        return False
    sizes, highest = list(map(int, first)), max(map(int, cells[len(first) :]), default=0)
    nodes = max(sizes[:2]) if len(sizes) == 3 else sizes[0]
    if highest > nodes or (len(rest) < HEAD_ROWS - 1 and highest < nodes - 1):
        return False
    if len(sizes) == 1:
        return highest < nodes and all(len(row) > 1 for row in rest)
    if len(sizes) == 3 and sizes[0] != sizes[1] and not _only([first, *rest]):
        return False
    if not len(rest) <= sizes[-1] <= text.count("\n"):
        return False
    return sizes[-1] == sum(not is_comment(row) for _, row in lines_of(text)) - 1


def _stem(name: str) -> str | None:
    found = re.fullmatch(r"(\D{1,40}?)[ _.-]?(?:[0-9]+|(?<=[ _.-])[A-Za-z]|(?<=[a-z])[A-Z])", name)
    return found[1].lower() if found else None


def _shape(cell: str) -> tuple[bool, ...]:
    return any(map(str.isdigit, cell)), cell.isupper(), cell.islower()
