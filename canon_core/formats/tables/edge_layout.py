"""Settle what each column of a table of edges holds."""

import re
from collections import Counter

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.records import AtLine, ReadOptions, listed, quoted
from canon_core.formats.tables import edge_doubts, edge_rows, headers, matrix_layout
from canon_core.formats.tables.cells import Row, edge_cells
from canon_core.formats.tables.edge_header import EdgeLayout, by_header, is_number
from canon_core.formats.tables.edge_rows import COMMENT_MARKS
from canon_core.formats.text.values import counts_up


def layout_of(text: str, options: ReadOptions) -> EdgeLayout:
    """The layout of a whole edge list. Raises AtLine or a CanonError if it has two readings."""
    head, declared = edge_rows.head_of(text), edge_rows.declarations_in(text)
    layout = by_header(text, options)
    is_known = layout is not None
    if layout is None:
        layout = EdgeLayout(edge_rows.delimiter_of(head))
        if options.header and head:
            layout.header_line, layout.header = head[0][0], layout.cells(head[0][1])[0]
    layout.declared = declared
    head = [row for row in head if row[0] > layout.header_line]
    table = [layout.cells(row)[0] for _, row in head]
    if table:
        layout.width = Counter(map(len, table)).most_common(1)[0][0]
    ends_given = options.source_column is not None or options.target_column is not None
    if not layout.header and table and options.header is None and not declared.konect:
        if not ends_given and matrix_layout.is_matrix(table, len(table) < edge_rows.HEAD_ROWS):
            raise Unsupported(
                "this may be an adjacency matrix: give the format matrix, or set the option "
                "header to false if the rows are edges"
            )
        if not ends_given:
            edge_doubts.check_width(head[0][0], table)
        edge_doubts.check_first_row(head, _with_ends_first(table, options), text)
    if layout.header and not all(map(is_number, (options.source_column, options.target_column))):
        _allow_for_row_names(layout, text, head)
    elif layout.header and layout.width == len(layout.header) + 1 and _skips_first(options):
        layout.header = ["", *layout.header]
    _choose_columns(layout, table, options, is_known)
    if not (is_known or ends_given) and table and (layout.source, layout.target) == (0, 1):
        edge_doubts.check_ends(head[0][0], table)
    if layout.header and options.header is None:
        edge_doubts.check_second_header(head, table, (layout.source, layout.target), text)
    _name_attributes(layout, table, options)
    layout.node_marks = _node_marks(layout, text)
    return layout


def _with_ends_first(table: list[list[str]], options: ReadOptions) -> list[list[str]]:
    """The rows without the cells before the ends of an edge, such as their own numbers."""
    ends = (options.source_column, options.target_column)
    start = min(headers.column_numbered(end or 1) or 0 for end in ends)
    return [row[start:] or row for row in table]


def _skips_first(options: ReadOptions) -> bool:
    """Whether the columns that the user has numbered leave the first for the rows' own names."""
    columns = (options.source_column, options.target_column, options.graph_column)
    return "1" not in map(str, columns)


def _allow_for_row_names(layout: EdgeLayout, text: str, head: list[Row]) -> None:
    row = text.split("\n", layout.header_line)[layout.header_line - 1]
    rows = [edge_cells(line.lstrip(), layout.delimiter) for _, line in head]
    if edge_doubts.has_row_names((layout.header_line, row), len(layout.header), head, rows):
        layout.header = ["", *layout.header]
        layout.source += 1
        layout.target += 1


def _choose_columns(
    layout: EdgeLayout, table: list[list[str]], options: ReadOptions, is_known: bool
) -> None:
    header, first = layout.header, max(table, key=len, default=[])

    def chosen(option: str) -> int | None:
        wanted = getattr(options, option)
        return headers.chosen_column(option, wanted, header, first) if wanted else None

    source, target = chosen("source_column"), chosen("target_column")
    layout.graph, layout.name = chosen("graph_column"), chosen("name_column")
    if options.graph_column is None:
        layout.graph = _graph_column(layout, table, options, (source, target))
    if source is None or target is None:
        named = header if is_known else []
        pairs = headers.end_columns(named) or headers.short_end_columns(named)
        if source is target is None:
            _check_named_ends(layout, pairs, options)
        order = [*(pairs[0] if pairs else ()), *range(max(len(header), len(first)) + 3)]
        index = 0 if header and not header[0] else None
        free = (c for c in dict.fromkeys(order) if c not in (source, target, layout.graph, index))
        source = next(free) if source is None else source
        target = next(free) if target is None else target
    if len({source, target, layout.graph}) < 3:
        raise InvalidInput("source_column, target_column and graph_column must all differ")
    layout.source, layout.target = source, target


def _check_named_ends(
    layout: EdgeLayout, pairs: list[tuple[int, int]], options: ReadOptions
) -> None:
    advice = "name them in the options source_column and target_column"
    names = [layout.header[column] for pair in pairs for column in pair]
    if len(pairs) > 1:
        raise AtLine(
            layout.header_line, f"which of {listed(names)} hold the nodes? Please {advice}"
        )
    is_directed = layout.declared.directed if options.directed is None else options.directed
    if is_directed and pairs and pairs[0][0] > pairs[0][1] and names[0].lower().startswith("tail"):
        doubt = "does an edge run from its head to its tail, or the other way?"
        raise AtLine(layout.header_line, f"{doubt} Please {advice}")


def _graph_column(
    layout: EdgeLayout, table: list[list[str]], options: ReadOptions, ends: tuple[int | None, ...]
) -> int | None:
    def like(pattern: re.Pattern[str]) -> list[int]:
        found = headers.columns_like(pattern, layout.header)
        return [c for c in found if c not in ends and layout.header[c] not in options.edge_labels]

    if columns := like(headers.GRAPH) or [c for c in like(headers.GRAPH_IF_FIRST) if c == 0]:
        return columns[0]
    for column in like(headers.PERHAPS_GRAPH) + like(headers.GRAPH_IF_FIRST):
        values = [row[column] for row in table if column < len(row) and row[column]]
        if 1 < len(set(values)) < len(values):
            raise AtLine(
                layout.header_line,
                f"does the column {quoted(layout.header[column])} tell several graphs apart? Name "
                "it in the option graph_column, or set that to '' if all the rows are one graph",
            )
    return None


def _name_attributes(layout: EdgeLayout, table: list[list[str]], options: ReadOptions) -> None:
    """With no header, the further columns are those that count: `label`, or what the user names."""
    taken = (layout.source, layout.target, layout.graph, layout.name)
    counted = list(options.edge_labels)
    width = max([len(layout.header), 3, *map(len, table)])
    others = [column for column in range(width) if column not in taken]
    for column in others:
        name = layout.header[column] if column < len(layout.header) else ""
        is_usual = name.lower() in ("label", "weight", "type") and name not in counted
        layout.attributes[column] = name.lower() if is_usual else name or f"column {column + 1}"
    unnamed = [column for column in others if column >= len(layout.header)]
    if unnamed[:1] == [0] and layout.graph is None and counts_up([row[0] for row in table if row]):
        del unnamed[0]  # the rows' own numbers are no labels
    missing = [name for name in counted if name not in layout.attributes.values()]
    if layout.header:
        missing = [name for name in missing if name != "label"]
    elif "label" in missing or not missing:
        missing = ["label", *(name for name in missing if name != "label")]
    layout.attributes.update(zip(unnamed, missing, strict=False))


def _node_marks(layout: EdgeLayout, text: str) -> tuple[str, ...]:
    """A line that starts with "#" is an edge where later cells name nodes such as #python."""
    marks = []
    for mark in COMMENT_MARKS:
        if mark not in text or not re.search(rf'[ \t,;|"]{mark}[^\s#%/]', text):
            continue
        rows = (
            row for at, row in edge_rows.lines_of(text) if at > layout.header_line and mark in row
        )
        found = (
            layout.cells(r)[0] for r in rows if not edge_rows.is_comment(r) or layout.may_be_edge(r)
        )
        ends = (row[c] for row in found for c in (layout.source, layout.target) if 0 < c < len(row))
        if any(end.startswith(mark) for end in ends):
            marks.append(mark)
    return tuple(marks)
