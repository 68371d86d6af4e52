"""Cut a table of edges into its graphs. It is one graph, unless a column tells several apart."""

from collections.abc import Iterator
from contextlib import suppress

from canon_core.errors import CanonError
from canon_core.formats.records import AtLine, RawRecord, ReadOptions
from canon_core.formats.tables.edge_header import EdgeLayout
from canon_core.formats.tables.edge_layout import layout_of
from canon_core.formats.tables.edge_rows import comments_above, lines_of
from canon_core.formats.text.cutting import Pile


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    """The rows of a graph may stand anywhere in the table, so the whole of it is held."""
    raw = whole_table("edgelist", chunks, options)
    if not raw.data:
        return
    layout, groups = None, {}
    with suppress(AtLine, CanonError):  # `parse` reports it
        layout = layout_of(raw.data, options)
        groups = rows_by_graph(raw.data, layout) if layout.graph is not None else {}
    if layout is None or layout.graph is None or len(groups) < 2:
        yield raw
        return
    lines = raw.data.split("\n")
    above = lines[: max([layout.header_line, *(at for at, _ in comments_above(raw.data))])]
    settings = {
        "header": bool(layout.header),
        "graph_column": options.graph_column or layout.graph + 1,
    }
    for rows in groups.values():
        text = "\n".join([*above, *(lines[at - 1] for at in rows)])
        line = raw.line + rows[0] - 1
        yield RawRecord("edgelist", text, line, borrowed_lines=len(above), settings=settings)


def whole_table(format: str, chunks: Iterator[str], options: ReadOptions) -> RawRecord:
    """All the text as one record. A tab at its start stays, since it is an empty cell."""
    pile = Pile(options.limits.record_bytes)
    for chunk in chunks:
        pile.add(chunk)
    text = pile.take()[1]
    start = len(text) - len(text.lstrip(" \t\n\ufeff"))
    start -= text[start - 1 : start] == "\t"
    return RawRecord(format, text[start:].rstrip(), 1 + text.count("\n", 0, start))


def rows_by_graph(text: str, layout: EdgeLayout) -> dict[str, list[int]]:
    """The numbers of each graph's lines, the graphs in the order in which they first come."""
    groups: dict[str, list[int]] = {}
    for at, line in lines_of(text):
        if at > layout.header_line and not layout.is_comment(line):
            cells = layout.cells(line)[0]
            if any(cells) and not layout.is_header(cells):
                graph = "" if layout.graph is None else "".join(cells[layout.graph :][:1])
                groups.setdefault(graph, []).append(at)
    return groups
