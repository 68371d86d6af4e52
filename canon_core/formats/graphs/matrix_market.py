"""Matrix Market: a square matrix is a graph's adjacency matrix, and any other a bipartite one."""

from collections.abc import Iterator

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.builder import Builder
from canon_core.formats.graphs.matrix import of_entries
from canon_core.formats.records import AtLine, ReadOptions, Record, quoted
from canon_core.formats.tables import edge_rows
from canon_core.formats.text.values import count, number, vertex_number

_WORDS = (
    ("matrix",),
    ("coordinate", "array"),
    ("pattern", "real", "double", "integer", "unsigned-integer"),
    ("general", "symmetric"),
)


def parse(text: str, options: ReadOptions) -> Record:
    is_dense, is_symmetric = _banner(text)
    lines = (row for row in edge_rows.lines_of(text) if not edge_rows.is_comment(row[1]))
    at, line = next(lines, (1, ""))
    builder, entries = Builder(options), []
    try:
        rows, columns, promised = _size(line.split(), is_dense, is_symmetric)
        offset = 0 if rows == columns else rows
        builder.add_numbered_nodes(offset + columns)
        places, found = _dense_places(rows, columns, is_symmetric), 0
        for at, line in lines:  # noqa: B007
            words, found = line.split(), found + 1
            if found > promised:
                raise InvalidInput(f"there are more entries than the {promised:,} promised")
            if len(words) not in ((1,) if is_dense else (2, 3)):
                raise InvalidInput(f"expected an entry of the matrix, not {quoted(line)}")
            if is_dense:
                u, v = next(places)
            else:
                u, v = vertex_number(words.pop(0), rows), vertex_number(words.pop(0), columns)
            if (weight := number(words[0]) if words else 1) is None:
                raise InvalidInput(f"an entry must be a number, not {quoted(words[0])}")
            if weight:
                entries.append((u, offset + v, weight))
                options.limits.check_size(0, len(entries) // 2)
    except CanonError as error:
        raise AtLine(at, error) from None
    if found < promised:
        raise InvalidInput(f"{promised:,} entries are promised, but there are {found:,}")
    directed = options.directed
    if is_symmetric and directed:
        entries += [(v, u, weight) for u, v, weight in entries if u != v]
    if offset:
        builder.warnings.append("the matrix is not square, so rows and columns are different nodes")
    return of_entries(
        builder, entries, bool(directed) if is_symmetric or offset else directed, options
    )


def _banner(text: str) -> tuple[bool, bool]:
    """Whether every entry is listed, and whether only one triangle is."""
    comments = (row for _, row in edge_rows.comments_above(text))
    banner = next(filter(edge_rows.MATRIX_MARKET.match, comments), None)
    if banner is None:
        raise InvalidInput(
            'expected a first line such as "%%MatrixMarket matrix coordinate pattern symmetric"'
        )
    words = banner.lower().partition("market")[2].split()
    if len(words) != len(_WORDS) or any(
        w not in known for w, known in zip(words, _WORDS, strict=True)
    ):
        raise Unsupported(
            f"only a real, integer or pattern matrix that is general or symmetric is a graph, not "
            f"{quoted(' '.join(words))}"
        )
    return words[1] == "array", words[3] == "symmetric"


def _size(words: list[str], is_dense: bool, is_symmetric: bool) -> tuple[int, int, int]:
    if len(words) != (2 if is_dense else 3):
        raise InvalidInput("expected the numbers of rows, of columns and, unless dense, of entries")
    rows, columns, *entries = (count(word, "the size of the matrix") for word in words)
    if is_symmetric and rows != columns:
        raise InvalidInput("a symmetric matrix must be square")
    dense = rows * (rows + 1) // 2 if is_symmetric else rows * columns
    return rows, columns, entries[0] if entries else dense


def _dense_places(rows: int, columns: int, is_symmetric: bool) -> Iterator[tuple[int, int]]:
    return ((u, v) for v in range(columns) for u in range(v if is_symmetric else 0, rows))
