"""Adjacency matrices as NumPy, pandas, R and spreadsheets write them. An entry is a weight."""

from collections.abc import Iterator

from canon_core.errors import InvalidInput
from canon_core.formats.graphs import arcs
from canon_core.formats.graphs.builder import NO_ATTRIBUTES, Builder
from canon_core.formats.graphs.edge_groups import whole_table
from canon_core.formats.records import AtLine, RawRecord, ReadOptions, Record, quoted
from canon_core.formats.tables import edge_rows, matrix_layout

_ZEROS = frozenset({"", "0", "0.0", "0.000000000000000000e+00"})


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    if (raw := whole_table("matrix", chunks, options)).data:
        yield raw


def parse(text: str, options: ReadOptions) -> Record:
    head = edge_rows.head_of(text)
    if not head:
        raise InvalidInput("the matrix has no rows")
    delimiter = edge_rows.delimiter_of(head)
    first = [row for _, row in head]
    table = [cells or [""] for cells in matrix_layout.cells_in(first, delimiter, first)]
    layout = matrix_layout.layout_of(table, options.header)
    start = head[0][0] if layout.names else 0
    rows = [r for r in edge_rows.lines_of(text) if r[0] > start and edge_rows.has_cells(r[1])]
    builder, size = Builder(options), len(rows)
    options.limits.check_size(size)
    for name in layout.names or range(size):
        builder.add_node(name)
    entries: list[tuple[int, int, float]] = []
    found = matrix_layout.cells_in((row for _, row in rows), delimiter, first)
    by_any_case = {name.casefold(): name for name in layout.names}
    done: set[int] = set()
    for u, ((at, _), cells) in enumerate(zip(rows, found, strict=True)):
        if len(cells) - layout.row_names != size or len(builder.index) != size:
            cause = (
                f"there are {size:,} rows, and this has {len(cells) - layout.row_names:,} entries"
            )
            raise AtLine(at, f"an adjacency matrix is square, but {cause}")
        if layout.by_name:
            name = by_any_case.get(cells[0].casefold(), cells[0])
            u = builder.known_node(cells[0] if cells[0] in builder.index else name)
            if u in done:
                raise AtLine(at, f"a second row is called {quoted(cells[0])}")
            done.add(u)
        for v, cell in enumerate(cells[layout.row_names :]):
            if cell in _ZEROS:
                continue
            if (weight := matrix_layout.entry(cell, delimiter)) is None:
                raise AtLine(at, f"an entry of a matrix must be a number, not {quoted(cell)}")
            entries.append((u, v, weight))
        options.limits.check_size(0, len(entries) // 2)
    if options.directed is None and len({u < v for u, v, w in entries if w and u != v}) == 1:
        raise InvalidInput(
            "the matrix is triangular, so it is a directed graph or half of an undirected one: "
            "set directed to say which"
        )
    return of_entries(builder, entries, options.directed, options)


def of_entries(
    builder: Builder,
    entries: list[tuple[int, int, float]],
    directed: bool | None,
    options: ReadOptions,
) -> Record:
    """An edge for each entry but 0. Unless told, a symmetric matrix is an undirected graph."""
    weighted = "weight" in options.edge_labels or any(w not in (0, 1) for _, _, w in entries)
    found = [(u, v, {"weight": w} if weighted else NO_ATTRIBUTES) for u, v, w in entries if w]
    if directed is None and (directed := not arcs.is_symmetric(found)):
        builder.warnings.append(
            "the matrix is not symmetric, so edges run from row to column; set directed to "
            "false if they have no direction"
        )
    return arcs.finish(builder, found, bool(directed), options)
