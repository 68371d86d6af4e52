"""Refuse what can be iterated like a list of edges but may mean something else.

Other libraries' objects are told by their attributes, so that none of them need be imported.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

from canon_core.errors import InvalidInput
from canon_core.wording import quoted

_ROWS = "if each row is an edge, pass a list of tuples"
_PLAIN_IDS = {int, str, tuple}


def is_networkx(value: object) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "nodes")


def is_igraph(value: object) -> bool:
    return hasattr(value, "get_edgelist") and hasattr(value, "vs")


def is_sparse_matrix(value: object) -> bool:
    return hasattr(value, "tocsr")


def is_table(value: object) -> bool:
    """Whether it is a data frame, which yields its columns or their names."""
    return hasattr(value, "columns") and hasattr(value, "shape")


def checked_edges(edges: Any) -> Any:
    """The edges that `Graph(edges)` is to read. The error names the constructor that fits."""
    if type(edges) in (list, tuple):
        if len(edges) in (2, 3) and type(edges[0]) is not tuple:
            _check_few_rows(edges)
        return edges
    for is_other, what, constructor in (
        (is_networkx, "a networkx graph", "from_networkx"),
        (is_igraph, "an igraph graph", "from_igraph"),
        (is_sparse_matrix, "a sparse matrix", "from_scipy"),
        (is_table, "a data frame", "from_pandas"),
        (_is_misleading_view, f"networkx's {type(edges).__name__}", "from_networkx"),
    ):
        if is_other(edges):
            raise InvalidInput(f"expected edges, not {what}: use Graph.{constructor}")
    # A mapping yields its keys. Only in networkx's view of edges, which is a set too, is that all.
    only_keys = isinstance(edges, Mapping) and not isinstance(edges, Set)
    if only_keys or not isinstance(edges, Iterable):
        raise InvalidInput(f"expected a list of edges, not {type(edges).__name__}")
    if _is_array(edges):
        return _rows(edges)
    return edges


def doubts(edges: object) -> tuple[str, ...]:
    """Two lists of three numbers are two labelled edges, as documented, and an edge_index too."""
    if type(edges) is not list or len(edges) != 2:
        return ()
    if all(type(row) is list and list(map(type, row)) == [int] * 3 for row in edges):
        return (
            "2 lists of 3 numbers were read as 2 labelled edges: for an edge_index use "
            f"Graph.from_edge_index; {_ROWS}",
        )
    return ()


def check_edge(edge: object) -> None:
    """Letters, as in "ab" or "abx", are two ends and a label. Other text is a line of a file."""
    if isinstance(edge, str | bytes) and len(edge) != 2 and not (len(edge) == 3 and edge.isalnum()):
        raise InvalidInput(
            f"expected a tuple, not the text {quoted(edge)}; canon_core.read reads files"
        )
    if getattr(edge, "_fields", ())[:1] == ("Index",):
        raise InvalidInput("the row starts with its frame's index: use Graph.from_pandas")


def check_ids(ids: Collection[Hashable]) -> None:
    """NaN and tensors are never found again in a dictionary, so each use would be a new node."""
    if _PLAIN_IDS.issuperset(map(type, ids)):
        return
    for node in ids:
        if _is_array(node) and hasattr(node, "backward"):
            raise InvalidInput("a tensor is no node id: use Graph.from_arrays or from_edge_index")
        if (node != node) is not False and str(node) in ("nan", "<NA>", "NaT"):
            raise InvalidInput(f"an edge has the missing value {node} as one of its ends")


def _is_array(value: object) -> bool:
    return hasattr(value, "shape") and hasattr(value, "tolist")


def _is_misleading_view(value: object) -> bool:
    """A multigraph's edges come with keys that pass for labels, and other views are no edges."""
    kind = type(value)
    if not kind.__module__.startswith("networkx."):
        return False
    return "Edge" not in kind.__name__ or kind.__name__.endswith("MultiEdgeView")


def _rows(array: Any) -> Any:
    dtype = getattr(array, "dtype", None)
    if (getattr(dtype, "names", None) or ())[:1] == ("index",):
        raise InvalidInput("each row starts with its frame's index: use Graph.from_pandas")
    if len(array.shape) != 2:
        return array
    if getattr(dtype, "kind", "i") in "biuf":
        _check_shape(*array.shape)
    return array.tolist()


def _check_shape(rows: int, columns: int) -> None:
    readings = []
    if rows == 2:
        readings.append("for an edge_index use Graph.from_edge_index")
    if rows == columns > 0:
        readings.append("for an adjacency matrix use Graph.from_scipy")
    if readings:
        readings += [_ROWS] if columns in (2, 3) else []
        raise InvalidInput(
            f"a {rows} by {columns} array need not be a list of edges: {'; '.join(readings)}"
        )


def _check_few_rows(rows: Sequence[Any]) -> None:
    """Two or three arrays may be columns, and three short lists may be a matrix."""
    if all(_is_array(row) and len(row.shape) == 1 for row in rows):
        if len(rows) == 2 or len(rows[0]) != 2:
            raise InvalidInput(
                f"{len(rows)} arrays need not be {len(rows)} edges: for sources and targets use "
                f"Graph.from_arrays; {_ROWS}"
            )
    elif len(rows) == 3 and _is_adjacency_matrix(rows):
        raise InvalidInput(
            f"these 3 lists look like an adjacency matrix: use Graph.from_scipy; {_ROWS}"
        )


def _is_adjacency_matrix(rows: Sequence[Any]) -> bool:
    """Whether the diagonal is zero, and the rest symmetric or all zeros and ones."""
    if not all(type(row) is list and len(row) == 3 for row in rows):
        return False
    entries = [entry for row in rows for entry in row]
    if not all(isinstance(entry, int | float) for entry in entries) or any(entries[::4]):
        return False
    return set(entries) <= {0, 1} or list(rows) == list(map(list, zip(*rows, strict=True)))
