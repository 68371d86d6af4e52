"""The layout of a table of edges, and the search for the header that gives it."""

import re
from dataclasses import dataclass, field

from canon_core.formats.records import Column, ReadOptions
from canon_core.formats.tables import edge_doubts, edge_rows, headers, matrix_layout
from canon_core.formats.tables.cells import BLANK, DELIMITERS, Row, edge_cells, without_dictionary
from canon_core.formats.tables.edge_rows import Declarations

_TITLE_ROWS = 5  # the header is one of so many first rows


@dataclass
class EdgeLayout:
    delimiter: str
    header: list[str] = field(default_factory=list)
    header_line: int = 0
    title: str | None = None  # the first line, if it stands above the header
    source: int = 0
    target: int = 1
    graph: int | None = None  # the column that says which graph a row belongs to
    name: int | None = None  # the column that names that graph
    attributes: dict[int, str] = field(default_factory=dict)  # the names of the other columns
    width: int = 0  # how many cells most rows have
    declared: Declarations = field(default_factory=Declarations)
    node_marks: tuple[str, ...] = ()  # the marks of a comment with which a node's name starts here

    def cells(self, line: str) -> tuple[list[str], str]:
        """A line's cells, and the dictionary of attributes after them."""
        first_may_be_empty = self.delimiter == "\t" and self.header and self.source and self.target
        line, dictionary = without_dictionary(line if first_may_be_empty else line.lstrip())
        return edge_cells(line, self.delimiter), dictionary

    def attributes_of(self, cells: dict[int, str]) -> dict[str, str]:
        """The cells besides the ends of an edge and the row's own name, under their names."""
        return {
            self.attributes.get(column, f"column {column + 1}"): cell
            for column, cell in cells.items()
            if column not in (self.graph, self.name) and (column or self.header[:1] != [""])
        }

    def is_header(self, cells: list[str]) -> bool:
        """Files that were joined repeat their header."""
        return cells == self.header

    def is_comment(self, line: str) -> bool:
        if not edge_rows.is_comment(line):
            return False
        return not (line.lstrip().startswith(self.node_marks) and self.may_be_edge(line))

    def may_be_edge(self, comment: str) -> bool:
        """Whether a line such as `#a,b` has the form of the other rows."""
        glued = re.match(r"\s*(?:#|%|//)[^\s#%/]", comment)
        return bool(glued) and len(self.cells(comment)[0]) == max(self.width, 2)


def by_header(text: str, options: ReadOptions) -> EdgeLayout | None:
    """The layout under the first row that names the ends of an edge, or a column of the options."""
    if options.header is False:
        return None
    head = edge_rows.head_of(text)
    for position, (line, row) in enumerate(head[:_TITLE_ROWS]):
        for delimiter in (*"\t;,|", BLANK):
            header = edge_cells(row.lstrip(), delimiter)
            layout = EdgeLayout(delimiter, header, line, head[0][1] if position else None)
            if len(header) > 1 and _is_header(layout, head[position + 1 :], text, options):
                return layout
    return _commented_header(text, head, options)


def _is_header(layout: EdgeLayout, below: list[Row], text: str, options: ReadOptions) -> bool:
    header = layout.header
    if any(headers.column_called(name, header) is not None for name in _named(options)):
        return True
    if header == ["", *map(str, range(len(header) - 1))] and len(header) > 2:
        layout.source, layout.target = 1, 2  # as pandas heads its index and unnamed columns
        return not _heads_matrix(layout, below)
    if layout.delimiter == BLANK and any(mark in cell for cell in header for mark in DELIMITERS):
        return False
    if not (pairs := headers.end_columns(header) or _over_numbers(layout, below)):
        return False
    layout.source, layout.target = pairs[0]
    ends = [header[layout.source], header[layout.target]]
    # R's V1, V2, V3 and so on may head a matrix, even one with a faulty cell.
    alike = sum(edge_doubts.has_siblings(ends, [cell]) for cell in header)
    if alike > 2 and (3 < alike == len(below) or _heads_matrix(layout, below)):
        return False
    if options.header or [end.lower() for end in ends] == ["source", "target"]:
        return True
    if not below:  # the name of every source may start like a comment
        lines = edge_rows.lines_of(text)
        below = [row for row in lines if row[0] > layout.header_line and layout.may_be_edge(row[1])]
    # Nodes may be called node1 and node2, or src and dst; then other lines name their like.
    others = [cell for _, row in below for cell in layout.cells(row)[0]]
    if layout.title:
        others += layout.cells(layout.title)[0]
    if not below or edge_doubts.has_siblings(ends, others) or not set(ends).isdisjoint(others):
        return [cell for cell in others if cell in ends] == ends and _repeats_header(layout, below)
    return not edge_doubts.is_named_again(ends, layout.header_line, text)


def _over_numbers(layout: EdgeLayout, below: list[Row]) -> list[tuple[int, int]]:
    """The pairs of columns with short names, such as `u` and `v`, that hold only whole numbers."""
    pairs = headers.short_end_columns(layout.header)
    rows = [layout.cells(row)[0] for _, row in below] if pairs else []
    if (
        not rows
        or any(len(row) < len(layout.header) for row in rows)
        or _heads_matrix(layout, below)
    ):
        return []
    return [pair for pair in pairs if all(row[end].isdecimal() for row in rows for end in pair)]


def _heads_matrix(layout: EdgeLayout, below: list[Row]) -> bool:
    """The rows may be only the first of the file."""
    table = [layout.header, *(layout.cells(row)[0] for _, row in below)]
    return any(matrix_layout.is_matrix(table, whole) for whole in (True, False))


def _repeats_header(layout: EdgeLayout, below: list[Row]) -> bool:
    """Files that were joined keep their headers, which then name no node."""
    rows = [layout.cells(row)[0] for _, row in below]
    return layout.header in rows and any(row != layout.header for row in rows)


def _commented_header(text: str, head: list[Row], options: ReadOptions) -> EdgeLayout | None:
    """A header such as `# source target weight` counts where the rows would be misread without."""
    comments = edge_rows.comments_above(text)
    if not (comments and head):
        return None
    delimiter, (line, row) = edge_rows.delimiter_of(head), comments[-1]
    header = edge_cells(row.lstrip("#%/ \t"), delimiter)
    layout = EdgeLayout(delimiter, header, line)
    if len(header) != len(layout.cells(head[0][1])[0]):
        return None
    if any(headers.column_called(name, header) is not None for name in _named(options)):
        return layout
    if len(pairs := headers.end_columns(header)) != 1:
        return None
    layout.source, layout.target = pairs[0]
    counted = set(options.edge_labels).intersection(header)
    is_needed = options.header or counted or headers.columns_like(headers.GRAPH, header)
    return layout if is_needed or pairs[0] != (0, 1) else None


def _named(options: ReadOptions) -> list[str]:
    """The columns that the options call by their headers."""
    columns = (options.source_column, options.target_column, options.graph_column)
    return [str(column) for column in columns if column and not is_number(column)]


def is_number(column: Column | None) -> bool:
    return column is not None and headers.column_numbered(column) is not None
